//! Two parts of the boundary that are one, since the domain repeats across them.

use gfnet_base::{Error, refuse};
use gfnet_geometry::{C, Domain, Station, Stretch, bounding_box, dot, length};

use super::boundary::SIX_DIGITS;
use crate::stretches::{holds, on_curves};

#[derive(Clone, Debug, PartialEq)]
pub struct Period {
    pub sides: [Vec<Stretch>; 2],
    /// From the first to the second, in the frame.
    pub shift: C,
}

impl Period {
    /// Messages call the two sides by their `names`.
    pub fn new(domain: &Domain, sides: [Vec<Stretch>; 2], names: &[String]) -> Result<Self, Error> {
        let names = names.join(" and ").replace(char::is_control, " ");
        if sides.iter().flatten().any(|stretch| stretch[1] > domain.curves().len() as f64) {
            refuse!(Condition, "{names} cannot be periodic, since a slit is no side of the domain");
        }
        // The ends of the parts lie on the true curves, where the vertices of a polygon may not.
        let [first, second] = sides.each_ref().map(|side| {
            let ends = side.iter().flat_map(|&[from, to]| {
                [domain.point_at(from), domain.panel([to - 1e-9, to]).point(1.0)]
            });
            let [low, high] = bounding_box(ends);
            (low + high) / 2.0
        });
        // Each side may be typed to six digits, and its polygon may stray.
        let (shift, gap) = (second - first, 2.0 * SIX_DIGITS + 4.0 * domain.straying());
        let fits = |side: usize, shift: C| {
            sides[side]
                .iter()
                .copied()
                .flat_map(on_curves)
                .flat_map(|part| [0.02, 0.5, 0.98].map(|s| domain.panel(part).point(s)))
                .all(|z| {
                    let image = z + shift;
                    domain.distance(image) < gap
                        && holds(&sides[1 - side], domain.station(image))
                        && dot(domain.foot(z).1, domain.foot(image).1) < 0.0
                })
        };
        if !(length(shift) > gap && fits(0, shift) && fits(1, -shift)) {
            refuse!(
                Condition,
                "{names} cannot be periodic, since one is no translate of the other with the domain between \
                 them. They need the same shape and length, and no later condition may cover just one"
            );
        }
        Ok(Self { sides, shift })
    }

    /// From a station to the point that some `periods` make it one with, if they do.
    pub(crate) fn shift_at(periods: &[Self], station: Station) -> Option<C> {
        let of = |period: &Self| {
            let side = period.sides.iter().position(|side| holds(side, station))?;
            Some(if side == 0 { period.shift } else { -period.shift })
        };
        periods.iter().find_map(of)
    }
}
