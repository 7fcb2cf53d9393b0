//! Refuses outlines that do not bound one region, and says where.

use std::f64::consts::TAU;

use gfnet_base::{Error, ErrorKind, refuse};

use super::curve::encloses;
use super::{Corner, Curve, Frame};
use crate::advice::{SLIT, name};

/// Curves nearer than this, in the frame, count as touching.
const GAP: f64 = 1e-6;
/// The sharpest corner or notch, in radians.
const SHARPEST: f64 = 0.005;

/// No curve is tiny, and none meets another but at a shared corner.
pub(super) fn curves(loops: &[Vec<Curve>], frame: Frame) -> Result<(), Error> {
    let mut earlier: Vec<(usize, &Curve)> = Vec::new();
    for (i, outline) in loops.iter().enumerate() {
        for curve in outline {
            if curve.length() < GAP {
                refuse!(
                    Domain,
                    "{} has an edge or circle at {} under a millionth of the domain's size; \
                     remove or enlarge it",
                    name(i),
                    frame.place(curve.point(0.0))
                );
            }
            for (k, &(j, other)) in earlier.iter().enumerate() {
                let size = curve.length() + other.length() + GAP;
                let apart = (curve.point(0.0) - other.point(0.0)).norm_sqr() > size * size;
                let neighbours = i == j && [1, outline.len() - 1].contains(&(earlier.len() - k));
                if !apart
                    && !neighbours
                    && let Some(z) = curve.meets(other, GAP)
                {
                    return Err(Error::new(ErrorKind::Domain, contact(j, i, &frame.place(z))));
                }
            }
            earlier.push((i, curve));
        }
    }
    Ok(())
}

/// What to say when the outlines `first ≤ second` meet.
fn contact(first: usize, second: usize, at: &str) -> String {
    if first == second {
        let name = name(first);
        format!(
            "{name} crosses or touches itself at {at}; list its vertices in order along the boundary. {SLIT}"
        )
    } else if first == 0 {
        format!(
            "hole {second} touches or crosses the outer boundary at {at}; move it inside, or make it \
             smaller"
        )
    } else {
        format!(
            "holes {first} and {second} touch or overlap at {at}; move them apart, or give them \
             as one"
        )
    }
}

pub(super) fn corners(mut all: impl Iterator<Item = Corner>, frame: Frame) -> Result<(), Error> {
    if let Some(corner) = all.find(|corner| corner.angle.min(TAU - corner.angle) < SHARPEST) {
        refuse!(
            Domain,
            "the boundary doubles back at {}, making a sliver sharper than 0.3 degrees; widen it or \
             cut off its tip. {SLIT}",
            frame.place(corner.at)
        );
    }
    Ok(())
}

/// Since no curves cross, one point of each hole tells where all of it lies.
pub(super) fn holes(loops: &[Vec<Curve>], frame: Frame) -> Result<(), Error> {
    for (i, hole) in loops.iter().enumerate().skip(1) {
        let z = hole[0].point(0.0);
        let at = frame.place(z);
        if !encloses(&loops[0], z) {
            refuse!(
                Domain,
                "hole {i} lies outside the domain, at {at}; move it inside the outline"
            );
        }
        if let Some(j) = (1..loops.len()).find(|&j| j != i && encloses(&loops[j], z)) {
            refuse!(Domain, "hole {i} lies inside hole {j}, at {at}; remove one of them");
        }
    }
    Ok(())
}
