//! Looks for the place where a coefficient is negative, unbounded or broken.

use std::f64::consts::FRAC_PI_4;

use gfnet_base::{Error, brief, refuse};
use gfnet_formula::{Enclosure, Formula};
use gfnet_geometry::{C, Domain, length};

/// Boxes are halved this many times.
const LEVELS: i32 = 26;
/// And all of them for this many.
const EVEN_LEVELS: i32 = 5;
/// The boundary is tried at four times this many points a unit of length, so that a circle's
/// quarters are among them.
const PROBES: f64 = 8.0;
/// This share of the size, or this much below zero for `r`, is zero but for rounding.
const AS_ZERO: f64 = 1e-12;
/// Below this, `G` would overflow.
const LEAST_A: f64 = 1e-100;
/// Puts a box that may hold a jump before all other suspects.
const JUMP_FIRST: f64 = 1e9;
/// A little over √2: a box meets the domain if that is within this many half sides.
const CIRCUMRADIUS: f64 = 1.5;
/// Turns the ring of probes, in radians, so that none lies on a level or diagonal jump.
const ASKEW: f64 = 0.3;
/// A place is shown to one part in this many, which is about how well it is known.
const SHOWN: f64 = 1e6;
/// Over the last box, 3e-8 across, a smooth function hardly changes. It has a pole if it is so many
/// times its size and still changes by this share; a zero likewise; and else a jump, or a crease.
const POLE: [f64; 2] = [2.0, 1e-3];
const ZERO: [f64; 2] = [1e-3, 1e-2];
const JUMP: f64 = 1e-4;
const CREASE: f64 = 1e-3;

/// What a coefficient must be, beside finite.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Demand {
    Finite,
    Positive,
    /// For a learned `G`: an `a` that is above 0 and has no crease, and a continuous `r` of 0 or more.
    SmoothDiffusion,
    SmoothReaction,
}

pub(super) struct Coefficient<'a> {
    /// What messages call it.
    pub name: &'a str,
    pub formula: &'a Formula,
    pub domain: &'a Domain,
    pub demand: Demand,
    /// Whether it holds at a point of the frame, where another material's may.
    pub applies: &'a dyn Fn(C) -> bool,
}

impl Coefficient<'_> {
    fn is_positive(&self) -> bool {
        matches!(self.demand, Demand::Positive | Demand::SmoothDiffusion)
    }

    fn may_jump(&self) -> bool {
        matches!(self.demand, Demand::Finite | Demand::Positive)
    }

    pub fn spot_check(&self) -> Result<(), Error> {
        if let Some(letter) = self.formula.letters().first() {
            refuse!(
                Coefficient,
                "{} uses the letter {letter}; a coefficient depends on x and y alone, so put a \
                 number in its place",
                self.name
            );
        }
        self.value(self.domain.frame().inward(self.domain.inner_point())).map(drop)
    }

    pub fn search(&self) -> Result<(), Error> {
        if self.formula.as_constant().is_some() {
            return Ok(());
        }
        // The greatest value on the boundary and on an even grid: what "large" and "small" mean
        // here.
        let mut size = 0.0f64;
        for curve in self.domain.curves() {
            let steps = (curve.length() * PROBES).ceil() * 4.0;
            for k in 0..steps as u32 {
                size = size.max(self.value(curve.point(f64::from(k) / steps))?);
            }
        }
        // How suspect a box is, if at all. One that may hold a jump outranks the rest.
        let doubt = |level: i32, z: C, range: Enclosure| {
            let value = self.value(z)?;
            if level <= EVEN_LEVELS {
                size = size.max(value);
            }
            let suspect = range.low < 0.0 && self.demand != Demand::Finite
                || (self.is_positive() && range.low <= AS_ZERO * size)
                || !range.smooth;
            let extreme = (range.high / size).max(size / value);
            Ok(if value.is_nan() {
                (level < EVEN_LEVELS + 3 && suspect).then_some(0.0)
            } else if range.may_jump && !self.may_jump() {
                Some(JUMP_FIRST * (range.high - range.low))
            } else {
                suspect.then_some(extreme)
            })
        };
        for z in self.narrow(self.formula, doubt)? {
            self.judge(z, size)?;
        }
        if self.demand == Demand::SmoothDiffusion { self.find_crease() } else { Ok(()) }
    }

    /// The magnitude at a point of the closed domain, if the value is allowed. NaN where it does not apply.
    fn value(&self, z: C) -> Result<f64, Error> {
        let (name, frame) = (self.name, self.domain.frame());
        let value = self.formula.value(self.domain.boundary_point(z));
        if self.formula.as_constant().is_none() && !(self.applies)(z) {
            return Ok(f64::NAN);
        } else if !value.is_finite() {
            self.formula.check_data(name, self.domain.boundary_point(z), f64::NAN)?;
            refuse!(
                Coefficient,
                "{name} is not finite at {}; give a formula that is finite on the whole domain",
                frame.place(z)
            );
        }
        if self.demand == Demand::Finite {
            return Ok(value.abs());
        }
        // Rounding may take a formula that vanishes on the boundary just below zero.
        let rounded =
            || !self.is_positive() && value > -AS_ZERO && self.formula.as_constant().is_none();
        if (value < 0.0 && !rounded()) || (self.is_positive() && value < LEAST_A) {
            let rule = if self.is_positive() { "above 0" } else { "0 or more" };
            refuse!(
                Coefficient,
                "{name} is {} at {}; it must be {rule} on the whole domain",
                brief(value),
                frame.place(z)
            );
        }
        Ok(value)
    }

    /// Quarters the boxes that interval arithmetic leaves in `doubt`, so that a fault between
    /// samples is found too, and returns the points still in doubt at the end.
    fn narrow(
        &self,
        formula: &Formula,
        mut doubt: impl FnMut(i32, C, Enclosure) -> Result<Option<f64>, Error>,
    ) -> Result<Vec<C>, Error> {
        let frame = self.domain.frame();
        let (mut open, mut suspects) = (vec![C::ZERO], Vec::new());
        for level in 0..=LEVELS {
            let half = 0.5f64.powi(level);
            suspects.clear();
            for centre in open {
                let z =
                    if self.domain.contains(centre) { centre } else { self.domain.project(centre) };
                if length(z - centre) <= CIRCUMRADIUS * half {
                    let [low, high] =
                        [-half, half].map(|side| frame.outward(centre + C::new(side, side)));
                    let doubt =
                        doubt(level, z, formula.enclose([low[0], low[1], high[0], high[1]]))?;
                    if doubt.is_some() || level < EVEN_LEVELS {
                        suspects.push(Suspect { doubt: doubt.unwrap_or(0.0), centre, z });
                    }
                }
            }
            thin_out(&mut suspects);
            let quarters = [[1.0, 1.0], [-1.0, 1.0], [-1.0, -1.0], [1.0, -1.0]]
                .map(|[x, y]| C::new(x, y) * half / 2.0);
            open = suspects
                .iter()
                .flat_map(|suspect| quarters.map(|step| suspect.centre + step))
                .collect();
        }
        // The middle one makes the plainest message.
        let middle = suspects.len() / 2;
        suspects.rotate_left(middle);
        Ok(suspects.into_iter().map(|suspect| suspect.z).collect())
    }

    /// The least and greatest of `value` just around `z`.
    fn range_around(
        &self,
        z: C,
        value: impl Fn(C) -> Result<f64, Error>,
    ) -> Result<[f64; 2], Error> {
        let radius = 0.5f64.powi(LEVELS - 1);
        let around = (0..8).map(|k| z + C::from_polar(radius, ASKEW + f64::from(k) * FRAC_PI_4));
        let mut inside = around.filter(|&z| self.domain.contains(z));
        inside.try_fold([f64::MAX, f64::MIN], |[low, high], z| {
            value(z).map(|v| [low.min(v), high.max(v)])
        })
    }

    fn place(&self, z: C) -> String {
        self.domain.frame().place(C::new((z.re * SHOWN).round(), (z.im * SHOWN).round()) / SHOWN)
    }

    /// Refuses a pole, a zero of `a` or a jump at a point that stayed in doubt.
    fn judge(&self, z: C, size: f64) -> Result<(), Error> {
        let (name, at) = (self.name, self.place(z));
        let around = self.formula.enclose(self.domain.hull(&[z], 0.5f64.powi(LEVELS - 2)));
        if self.may_jump() && around.may_jump && (around.high - around.low).is_finite() {
            return Ok(());
        }
        let [low, high] = self.range_around(z, |z| self.value(z))?;
        if high > POLE[0] * size && high - low > POLE[1] * high {
            refuse!(
                Coefficient,
                "{name} is not finite at {at}, or jumps there; give a formula that is finite and \
                 smooth on the whole domain"
            );
        }
        if self.is_positive() && high < ZERO[0] * size && high - low > ZERO[1] * high {
            refuse!(
                Coefficient,
                "{name} falls to 0 at {at}; it must be above 0 on the whole domain"
            );
        }
        if !self.may_jump() && high - low > JUMP * if self.is_positive() { high } else { size } {
            refuse!(
                Coefficient,
                "{name} jumps from {} to {} at {at}; a learned G needs smooth coefficients",
                brief(low),
                brief(high)
            );
        }
        Ok(())
    }

    /// The residual holds `Δa`, and would never see the line source that a crease puts in it.
    fn find_crease(&self) -> Result<(), Error> {
        let frame = self.domain.frame();
        for slope in [0, 1].map(|axis| self.formula.derivative(axis)) {
            for z in self.narrow(&slope, |_, _, range| {
                Ok(range.may_jump.then_some(range.high - range.low))
            })? {
                let [low, high] = self.range_around(z, |z| Ok(slope.value(frame.outward(z))))?;
                if (high - low) * frame.scale > CREASE * self.value(z)? {
                    refuse!(
                        Coefficient,
                        "the slope of a jumps at {}; a must be smooth, so round the crease off, \
                         for example with sqrt(x^2 + 0.01) for |x|",
                        self.place(z)
                    );
                }
            }
        }
        Ok(())
    }
}

/// A box that may hold a fault.
#[derive(Clone, Copy)]
struct Suspect {
    doubt: f64,
    centre: C,
    /// The point of the domain nearest to its centre.
    z: C,
}

/// Keeps only the worst suspects and a spread of the rest, which bounds the work.
fn thin_out(suspects: &mut Vec<Suspect>) {
    /// Enough to follow a jump along a curve across the whole domain.
    const KEPT: usize = 128;
    if suspects.len() > 2 * KEPT {
        let spread: Vec<_> = suspects.iter().step_by(suspects.len() / KEPT).copied().collect();
        suspects.sort_by(|a, b| b.doubt.total_cmp(&a.doubt));
        suspects.truncate(KEPT);
        suspects.extend(spread);
        suspects.sort_by(|Suspect { centre: a, .. }, Suspect { centre: b, .. }| {
            a.re.total_cmp(&b.re).then(a.im.total_cmp(&b.im))
        });
        suspects.dedup_by_key(|suspect| suspect.centre);
    }
}
