//! A hole's prevertices as seen from its pole, which is to say on a circle.
//!
//! Gaps are poor unknowns for a hole. The pole must sit just so among the prevertices, and a small
//! change in a wide, distant gap carries them all far past it, so a fit can take only tiny steps.
//! The angles that the sides subtend at the pole are their harmonic measures, and act locally.

use std::f64::consts::PI;

use faer::Mat;

use super::PolygonMap;

pub(super) struct Arcs {
    /// Of each side, starting with the one from infinity. They sum to π.
    pub angles: Vec<f64>,
    /// Each finite prevertex less the pole's real part.
    places: Vec<f64>,
}

impl Arcs {
    /// `None` unless the map is a hole's.
    pub fn of(map: &PolygonMap) -> Option<Self> {
        let pole = map.pole?;
        let places: Vec<f64> = map.prevertices(0).iter().map(|x| x - pole).collect();
        let finite = map.gaps.iter().zip(&places).map(|(gap, x)| gap.atan2(1.0 + x * (x + gap)));
        let [first, last] = [pole, places[map.gaps.len()]].map(|x| 1f64.atan2(x));
        Some(Self { angles: [first].into_iter().chain(finite).chain([last]).collect(), places })
    }

    /// From a Jacobian in the log gaps and the pole, the one in the log angles.
    pub fn chain(&self, jacobian: &Mat<f64>) -> Mat<f64> {
        let (n, gaps) = (self.angles.len(), self.angles.len() - 2);
        let cotangents: Vec<f64> = self.angles.iter().map(|angle| angle.tan().recip()).collect();
        let mut chained = Mat::zeros(jacobian.nrows(), n);
        for row in 0..jacobian.nrows() {
            let by_gap = |k: usize| if k < gaps { jacobian[(row, k)] } else { 0.0 };
            // An angle widens its own gap, and turns every prevertex after it.
            let (mut slopes, mut turned) = (vec![0.0; n], 0.0);
            for (k, x) in self.places.iter().enumerate().rev() {
                turned += x * by_gap(k);
                slopes[k] = if k == 0 {
                    turned - (1.0 + x * x) * jacobian[(row, gaps)]
                } else {
                    turned += x * by_gap(k - 1);
                    turned + cotangents[k] * by_gap(k - 1)
                };
            }
            // The others shrink to keep the sum.
            let mean = slopes.iter().zip(&self.angles).map(|(s, a)| s * a).sum::<f64>() / PI;
            (0..n).for_each(|k| chained[(row, k)] = self.angles[k] * (slopes[k] - mean));
        }
        chained
    }
}

impl PolygonMap {
    /// The hole's map whose sides subtend angles in these proportions.
    pub(super) fn with_arcs(&self, shares: &[f64]) -> Self {
        let unit = PI / shares.iter().sum::<f64>();
        // Of the bearing of the prevertex before side `k`, summed from the nearer end.
        let sine = |k: usize| {
            let [before, after] = [&shares[..k], &shares[k..]].map(|part| part.iter().sum::<f64>());
            (before.min(after) * unit).sin()
        };
        let gap = |k: usize| (shares[k] * unit).sin() / (sine(k) * sine(k + 1));
        Self {
            gaps: (1..shares.len() - 1).map(gap).collect(),
            pole: Some((shares[0] * unit).tan().recip()),
            ..self.clone()
        }
    }
}
