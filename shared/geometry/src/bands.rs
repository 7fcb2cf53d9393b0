//! A domain's curves, filed by the level bands that they meet, so that a question about one point
//! need not visit them all.

use crate::curve::{Curve, encloses};
use crate::plane::C;

/// There is a band for each so many curves, up to the most.
const CURVES_A_BAND: usize = 8;
const MOST: usize = 128;

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Bands(Vec<Vec<(usize, Curve)>>);

impl Bands {
    /// The curves lie in the frame.
    pub fn new(curves: &[Curve]) -> Self {
        let mut bands = Self(vec![Vec::new(); (curves.len() / CURVES_A_BAND).clamp(1, MOST)]);
        for (index, curve) in curves.iter().enumerate() {
            let [a, b] = match *curve {
                Curve::Edge { from, to } => [from.at.im, to.at.im],
                Curve::Circle { centre, radius, .. } => [centre.im - radius, centre.im + radius],
            };
            let met = bands.at(a.min(b))..=bands.at(a.max(b));
            bands.0[met].iter_mut().for_each(|band| band.push((index, *curve)));
        }
        bands
    }

    fn at(&self, y: f64) -> usize {
        (((y + 1.0) / 2.0 * self.0.len() as f64) as usize).min(self.0.len() - 1)
    }

    pub fn encloses(&self, z: C) -> bool {
        encloses(self.0[self.at(z.im)].iter().map(|filed| &filed.1), z)
    }

    /// How far the nearest curve is, and that curve with its index.
    pub fn nearest(&self, z: C) -> (f64, Option<&(usize, Curve)>) {
        let (own, mut best) = (self.at(z.im), (f64::INFINITY, None));
        for step in 0..self.0.len() {
            let reached = self.at(z.im - best.0)..=self.at(z.im + best.0);
            let bands = [own.checked_sub(step), (step > 0).then_some(own + step)];
            let bands = bands.map(|band| band.filter(|band| reached.contains(band)));
            if bands == [None; 2] {
                break;
            }
            for band in bands.into_iter().flatten() {
                for filed in &self.0[band] {
                    let distance = filed.1.distance(z);
                    best = if distance < best.0 { (distance, Some(filed)) } else { best };
                }
            }
        }
        best
    }
}
