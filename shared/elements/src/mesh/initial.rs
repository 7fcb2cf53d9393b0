//! Cuts the true boundary into the sides of a first mesh.

use gfnet_base::{Error, refuse};
use gfnet_geometry::{C, Domain, Station, cross, length, segment_distance};

use super::curves::{Curves, Position};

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
}

impl Chord {
    fn new(curves: &Curves, stretch: [Position; 2], starts_at_a_joint: bool) -> Self {
        let ends = [0.0, 1.0].map(|s| curves.at(stretch, s).0);
        Self { stretch, ends, starts_at_a_joint, is_new: true }
    }

    fn length(&self) -> f64 {
        length(self.ends[1] - self.ends[0])
    }

    fn halves(&self, curves: &Curves, middle: Position) -> [Self; 2] {
        let [from, to] = self.stretch;
        [
            Self::new(curves, [from, middle], self.starts_at_a_joint),
            Self::new(curves, [middle, to], false),
        ]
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

    /// Whether it is too long for the width of the domain there, or for the sides around it.
    fn is_crowded(&self, others: &[(C, f64, &Self)]) -> bool {
        let ([a, b], size) = (self.ends, self.length());
        let middle = (a + b) / 2.0;
        let touches = |p: C, q: C| (p - q).norm_sqr() < SHORTEST * SHORTEST;
        others.iter().any(|&(centre, own_size, &Self { ends: [c, d], stretch, .. })| {
            if (centre - middle).norm_sqr() > (size + own_size).powi(2) || stretch == self.stretch {
                return false;
            }
            let distance = segment_distance(c, d, middle);
            let is_in_front =
                [c, d].into_iter().any(|z| cross(b - a, z - a) > -BEHIND * size * size);
            let is_next = touches(b, c) || touches(d, a);
            size > UNEVEN * own_size && distance < BESIDE * size
                || !is_next && is_in_front && distance < NARROW * size
        })
    }
}

/// The sides of each outline, in order: no longer than `size`, and with a vertex at each of the `cuts`.
pub(super) fn chords(
    domain: &Domain,
    curves: &Curves,
    size: f64,
    cuts: &[Station],
) -> Result<Vec<Vec<Chord>>, Error> {
    let mut cuts: Vec<_> = cuts.iter().filter_map(|&cut| curves.position(domain, cut)).collect();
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
    while let Some(newest) = loops.iter().flatten().find(|chord| chord.is_new) {
        let all = loops.iter().flatten();
        let all: Vec<_> =
            all.map(|own| ((own.ends[0] + own.ends[1]) / 2.0, own.length(), own)).collect();
        if all.len() > MOST_SIDES {
            let at = domain.frame().place(newest.ends[0]);
            refuse!(Domain, "the domain is a sliver near {at}, too thin to mesh; widen it there");
        }
        let is_crowded =
            |chord: &Chord| chord.is_new && chord.length() > SHORTEST && chord.is_crowded(&all);
        loops = halved(curves, &loops, is_crowded);
    }
    Ok(loops)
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
fn followed(curves: &Curves, stretch @ [from, to]: [Position; 2], size: f64) -> Vec<Chord> {
    let count = match curves.is_straight(stretch) {
        true => (Chord::new(curves, stretch, true).length() / size).round().max(1.0),
        false => 1.0,
    };
    let at =
        |k: u32| if f64::from(k) == count { to } else { from + (to - from) * f64::from(k) / count };
    let even = (0..count as u32).map(|k| Chord::new(curves, [at(k), at(k + 1)], k == 0));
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
