//! Cuts the true boundary and the borders into the sides of a first mesh.

use std::collections::BTreeMap;

use gfnet_base::{Error, refuse};
use gfnet_geometry::{C, Domain, cross, length, segment_distance};

use super::curves::{Curves, Position, SNAP};
use crate::conditions::Period;
use crate::stretches::equal_parts;

/// A side leaves its chord at no wider angle, in radians. That gives a circle eight sides.
const WIDEST_BULGE: f64 = 0.4;
/// The area between a side and the polynomial that stands for it, in the frame, is below this.
const MISSED_AREA: f64 = 1e-11;
/// Where that polynomial is compared with the curve. It errs most near the ends.
const CHECKS: [f64; 3] = [0.004, 0.47, 0.996];
/// A side is halved if another lies in front of it within this fraction of its length, which keeps
/// the triangles across a narrow part about as long as they are wide.
const NARROW: f64 = 0.45;
/// A side that is further behind than this fraction of the length lies across a hole, and does not count.
const BEHIND: f64 = 0.1;
/// A side is also halved if it is this many times longer than another within the next fraction of
/// its length, so that the sizes of triangles change gradually.
const UNEVEN: f64 = 4.0;
const BESIDE: f64 = 0.7;
/// No side is halved below this length in the frame, and a cut this near to a vertex is that vertex.
const SHORTEST: f64 = 1e-8;
/// More sides than this mean a sliver.
const MOST_SIDES: usize = 40_000;

#[derive(Clone, Copy)]
pub(super) struct Chord {
    pub stretch: [Position; 2],
    pub ends: [C; 2],
    /// Whether it starts at a corner or a cut, where `u` may be singular.
    pub starts_at_a_joint: bool,
    /// Whether it is yet to be compared with the other sides.
    is_new: bool,
    /// Whether it lies on a border, and so has the domain on both sides.
    is_inner: bool,
    /// The two joints that it lies between.
    tips: [C; 2],
}

impl Chord {
    /// The whole of a smooth stretch between two joints.
    fn new(curves: &Curves, stretch: [Position; 2]) -> Self {
        let (ends, is_inner) = (
            [0.0, 1.0].map(|s| curves.at(stretch, s).0),
            stretch[0] as usize >= curves.angles.len(),
        );
        Self { stretch, ends, starts_at_a_joint: true, is_new: true, is_inner, tips: ends }
    }

    fn part(&self, curves: &Curves, stretch: [Position; 2]) -> Self {
        let starts_at_a_joint = self.starts_at_a_joint && stretch[0] == self.stretch[0];
        Self { starts_at_a_joint, tips: self.tips, ..Self::new(curves, stretch) }
    }

    fn length(&self) -> f64 {
        length(self.ends[1] - self.ends[0])
    }

    fn halves(&self, curves: &Curves, middle: Position) -> [Self; 2] {
        let [from, to] = self.stretch;
        [[from, middle], [middle, to]].map(|stretch| self.part(curves, stretch))
    }

    /// Whether one side of an element cannot follow the curve here.
    fn is_too_curved(&self, curves: &Curves) -> bool {
        let is_wide = |angle: &f64| angle.is_nan() || angle.abs() > WIDEST_BULGE;
        let middle =
            (curves.at(self.stretch, 0.5).0 - self.ends[0]) / (self.ends[1] - self.ends[0]);
        if curves.bulge_angles(self.stretch).iter().any(is_wide)
            || is_wide(&middle.arg())
            || middle.re >= 1.0
        {
            return true;
        }
        let chord = self.ends[1] - self.ends[0];
        curves.bulge(self.stretch).filter(|_| !curves.is_plain(self.stretch)).is_some_and(|bulge| {
            let miss = |s: f64| cross(chord, bulge.offset(s) - curves.offset(self.stretch, s));
            CHECKS.into_iter().any(|s| miss(s).abs() > MISSED_AREA)
        })
    }

    /// Whether another side has a vertex between this chord and its curve, as where two circles touch.
    fn cuts_off<'a>(&self, curves: &Curves, others: impl Iterator<Item = &'a Placed<'a>>) -> bool {
        let ([a, b], margin) = (self.ends, 1e-6);
        let is_cut_off = |z: C| {
            let place = (z - a) / (b - a);
            let height = || (curves.offset(self.stretch, place.re) / (b - a)).im;
            (margin..1.0 - margin).contains(&place.re)
                && (-margin..1.0).contains(&(place.im / height()))
        };
        !curves.is_straight(self.stretch) && others.flat_map(|other| other.2.ends).any(is_cut_off)
    }

    /// Whether it is too long for the width of the domain there, or for the sides around it.
    fn is_crowded<'a>(&self, mut others: impl Iterator<Item = &'a Placed<'a>>) -> bool {
        let ([a, b], size) = (self.ends, self.length());
        let middle = (a + b) / 2.0;
        let touches = |p: C, q: C| (p - q).norm_sqr() < SHORTEST * SHORTEST;
        others.any(|&(centre, own_size, other @ &Self { ends: [c, d], stretch, .. })| {
            if (centre - middle).norm_sqr() > (size + own_size).powi(2) || stretch == self.stretch {
                return false;
            }
            let distance = segment_distance(c, d, middle);
            let is_in_front = self.is_inner
                || [c, d].into_iter().any(|z| cross(b - a, z - a) > -BEHIND * size * size);
            // A border may meet another curve at any angle, and no halving would make that wedge stout.
            let shares_a_tip =
                || self.tips.iter().any(|&p| other.tips.iter().any(|&q| touches(p, q)));
            let is_next = touches(b, c)
                || touches(d, a)
                || (self.is_inner || other.is_inner) && shares_a_tip();
            size > UNEVEN * own_size && distance < BESIDE * size
                || !is_next && is_in_front && distance < NARROW * size
        })
    }
}

/// The sides of each outline in order, and then those of each border. They are no longer than `size`, and have
/// a vertex at each of the `cuts`.
pub(super) fn chords(
    (domain, curves): (&Domain, &Curves),
    size: f64,
    (mut cuts, periods): (Vec<Position>, &[Period]),
) -> Result<Vec<Vec<Chord>>, Error> {
    // With the same cuts, two periodic parts are halved at the same places.
    for cut in cuts.clone() {
        let z = curves.point(cut);
        let shift = (cut < curves.angles.len() as f64)
            .then(|| Period::shift_at(periods, domain.station(z)));
        shift.flatten().inspect(|shift| _ = curves.landing(z + shift, &mut cuts));
    }
    cuts.sort_by(f64::total_cmp);
    let of_piece = |piece: usize| {
        let [start, end] = [piece as f64, piece as f64 + 1.0];
        let speed = length(curves.at([start, end], 0.5).1);
        let mut joints = vec![start];
        for &cut in cuts.iter().filter(|&&cut| (start..end).contains(&cut)) {
            let gap = (cut - joints[joints.len() - 1]).min(end - cut);
            joints.extend((gap * speed > SHORTEST).then_some(cut));
        }
        joints.push(end);
        joints
            .windows(2)
            .flat_map(|own| followed(curves, [own[0], own[1]], size))
            .collect::<Vec<_>>()
    };
    let mut loops: Vec<Vec<_>> =
        curves.loops.iter().map(|own| own.0.clone().flat_map(of_piece).collect()).collect();
    for &(piece, is_slit) in &curves.borders {
        // The two sides of a slit can part only at a vertex between its tips.
        loops.push(match of_piece(piece)[..] {
            [only] if is_slit => only.halves(curves, piece as f64 + 0.5).into(),
            ref chords => chords.into(),
        });
    }
    settled((domain, curves), periods, loops)
}

/// The same sides, halved until none is too long for those around it.
pub(super) fn settled(
    (domain, curves): (&Domain, &Curves),
    periods: &[Period],
    mut loops: Vec<Vec<Chord>>,
) -> Result<Vec<Vec<Chord>>, Error> {
    while let Some(newest) = loops.iter().flatten().find(|chord| chord.is_new) {
        let all = loops.iter().flatten();
        let all: Vec<_> =
            all.map(|own| ((own.ends[0] + own.ends[1]) / 2.0, own.length(), own)).collect();
        if all.len() > MOST_SIDES {
            let at = domain.frame().place(newest.ends[0]);
            let what = if curves.borders.is_empty() {
                "the domain"
            } else {
                "a material, or a gap beside one,"
            };
            refuse!(Domain, "{what} is a sliver near {at}, too thin to mesh; widen it there");
        }
        let neighbours = Neighbours::new(&all);
        let is_crowded = |chord: &Chord| {
            chord.length() > SHORTEST
                && (chord.is_new && chord.is_crowded(neighbours.of(chord))
                    || !curves.borders.is_empty() && chord.cuts_off(curves, neighbours.of(chord)))
        };
        loops = matched((domain, curves), periods, halved(curves, &loops, is_crowded));
    }
    Ok(loops)
}

/// The same sides, cut so that two periodic parts have the same vertices.
pub(super) fn matched(
    (domain, curves): (&Domain, &Curves),
    periods: &[Period],
    mut loops: Vec<Vec<Chord>>,
) -> Vec<Vec<Chord>> {
    let outer = loops[..curves.loops.len()].iter().flatten().filter(|_| !periods.is_empty());
    let image = |chord: &Chord| {
        let shift = Period::shift_at(periods, curves.station(domain, chord.stretch))?;
        Some(chord.ends.map(|end| curves.nearest(end + shift)))
    };
    let mut images = Vec::from_iter(outer.filter_map(image).flatten());
    images.sort_by(f64::total_cmp);
    for chords in loops.iter_mut().take(curves.loops.len()).filter(|_| !images.is_empty()) {
        for mut rest in std::mem::take(chords) {
            let [first, last] = rest.stretch.map(|end| images.partition_point(|&at| at < end));
            for &at in &images[first..last] {
                if rest.ends.iter().all(|&end| length(curves.point(at) - end) > SNAP) {
                    let [before, after] = rest.halves(curves, at);
                    chords.push(before);
                    rest = after;
                }
            }
            chords.push(rest);
        }
    }
    loops
}

/// A side, with its middle and its length.
type Placed<'a> = (C, f64, &'a Chord);

/// The sides by the power of two that bounds their length, and by the square of that size in which they lie.
struct Neighbours<'a>(BTreeMap<i32, BTreeMap<[i64; 2], Vec<Placed<'a>>>>);

impl<'a> Neighbours<'a> {
    fn square(z: C, power: i32) -> [i64; 2] {
        [z.re, z.im].map(|value| (value / 2f64.powi(power)).floor() as i64)
    }

    fn new(all: &[Placed<'a>]) -> Self {
        let mut filed = BTreeMap::<_, BTreeMap<_, Vec<_>>>::new();
        for &placed in all {
            let power = placed.1.max(SHORTEST).log2().ceil() as i32;
            filed
                .entry(power)
                .or_default()
                .entry(Self::square(placed.0, power))
                .or_default()
                .push(placed);
        }
        Self(filed)
    }

    /// At least those whose middles are nearer to that of a `chord` than the sum of their lengths.
    fn of(&self, chord: &Chord) -> impl Iterator<Item = &Placed<'a>> {
        let (middle, size) = ((chord.ends[0] + chord.ends[1]) / 2.0, chord.length());
        self.0.iter().flat_map(move |(&power, squares)| {
            let reach = C::new(1.0, 1.0) * (size + 2f64.powi(power));
            let [low, high] = [middle - reach, middle + reach].map(|z| Self::square(z, power));
            let columns = squares.range(low..=high);
            columns
                .filter(move |square| (low[1]..=high[1]).contains(&square.0[1]))
                .flat_map(|square| square.1)
        })
    }
}

/// The same sides, with each that is too long cut in two. Only those halves count as new.
pub(super) fn halved(
    curves: &Curves,
    loops: &[Vec<Chord>],
    is_too_long: impl Fn(&Chord) -> bool,
) -> Vec<Vec<Chord>> {
    let next = |chord: &Chord| match is_too_long(chord) {
        true => chord.halves(curves, curves.between(chord.stretch, 0.5)).to_vec(),
        false => vec![Chord { is_new: false, ..*chord }],
    };
    loops.iter().map(|own| own.iter().flat_map(&next).collect()).collect()
}

/// Sides that follow a smooth stretch.
fn followed(curves: &Curves, stretch: [Position; 2], size: f64) -> Vec<Chord> {
    let whole = Chord::new(curves, stretch);
    let count = match curves.is_straight(stretch) {
        true => (whole.length() / size).round().max(1.0),
        false => 1.0,
    };
    let even = equal_parts(stretch, count as usize).map(|part| whole.part(curves, part));
    let (mut open, mut done): (Vec<_>, _) = (even.rev().collect(), Vec::new());
    while let Some(chord) = open.pop() {
        let [from, to] = chord.stretch;
        let is_long = || chord.length() > size || chord.is_too_curved(curves);
        if !curves.is_straight(stretch) && to - from > SHORTEST && is_long() {
            open.extend(chord.halves(curves, from.midpoint(to)).into_iter().rev());
        } else {
            done.push(chord);
        }
    }
    done
}
