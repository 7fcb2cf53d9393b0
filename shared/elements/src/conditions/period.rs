//! Two parts of the boundary that are one, since the domain repeats across them.

use gfnet_base::{Error, refuse};
use gfnet_geometry::{C, Domain, Station, Stretch, bounding_box, dot, length};

/// Two parts are translates if they agree this closely in the frame, beside what their polygons stray.
const SIX_DIGITS: f64 = 2e-6;

#[derive(Clone, Debug, PartialEq)]
pub struct Period {
    pub sides: [Vec<Stretch>; 2],
    /// From the first to the second, in the frame.
    pub shift: C,
}

/// Each part of a curve that some stretches cover.
fn on_curves(stretches: &[Stretch]) -> impl Iterator<Item = Stretch> {
    stretches.iter().flat_map(|&[from, to]| {
        (from as usize..to.ceil() as usize)
            .map(move |curve| [from.max(curve as f64), to.min(curve as f64 + 1.0)])
    })
}

fn holds(stretches: &[Stretch], station: Station) -> bool {
    stretches.iter().any(|&[from, to]| (from..=to).contains(&station))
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
        let (shift, gap) = (second - first, SIX_DIGITS + 4.0 * domain.straying());
        let fits = |side: usize, shift: C| {
            on_curves(&sides[side])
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
