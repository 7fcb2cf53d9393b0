//! Cuts of no width, which have the domain on both sides.

use std::f64::consts::TAU;

use gfnet_base::{Error, place, refuse};

use crate::curve::{Corner, Curve};
use crate::frame::Frame;
use crate::plane::length;

/// An edge that is shorter in the frame could not be told from its ends.
const SHORTEST: f64 = 1e-5;

/// The edges of each polyline in the frame.
pub(crate) fn edges(polylines: &[Vec<[f64; 2]>], frame: Frame) -> Result<Vec<Vec<Curve>>, Error> {
    let of_slit = |(points, number): (&Vec<[f64; 2]>, usize)| {
        let mut points = points.clone();
        points.dedup();
        if points.len() < 2 {
            refuse!(Domain, "slit{number} has no length; give two or more different points");
        }
        let edge = |ends: &[[f64; 2]]| {
            let [from, to] = [0, 1].map(|k| Corner { at: frame.inward(ends[k]), angle: TAU });
            if length(to.at - from.at) < SHORTEST {
                let at = place(ends[0]);
                refuse!(
                    Domain,
                    "slit{number} has an edge at {at} that is too short to mesh; remove it"
                );
            }
            Ok(Curve::Edge { from, to })
        };
        points.windows(2).map(edge).collect()
    };
    polylines.iter().zip(1..).map(of_slit).collect()
}
