//! Points `x`, with everything about them that no source changes.

use gfnet_geometry::C;

use super::Green;
use super::residual::Potential;
use crate::prior::Image;

/// Stored by quantity, so that loops over them vectorise.
#[derive(Clone, Default)]
pub struct Targets {
    pub(super) z: [Vec<f64>; 2],
    pub(super) images: Vec<Images>,
    /// `√(typical a / a)`, which stays in the range of `f32` whatever the units.
    pub(super) amplitude: Vec<f32>,
    pub a: Vec<f64>,
    /// `r`, in the frame.
    pub r: Vec<f64>,
}

/// The targets as one piece sees them.
#[derive(Clone, Default)]
pub(super) struct Images {
    pub offset: [Vec<f64>; 2],
    pub anchor: Vec<u32>,
    /// Not a number outside the piece.
    pub inverse_height: Vec<f64>,
}

/// The same, with the derivatives that the residual needs.
pub struct TargetJets {
    pub(super) z: Vec<C>,
    /// Point by point, under each piece.
    pub(super) images: Vec<Image>,
    pub(super) potentials: Vec<f64>,
    /// `√a`.
    pub(super) roots: Vec<f64>,
    /// `∇a/a`.
    pub(super) relative_slopes: Vec<C>,
}

impl Targets {
    pub fn len(&self) -> usize {
        self.a.len()
    }

    pub fn is_empty(&self) -> bool {
        self.a.is_empty()
    }

    /// The targets of these indices.
    pub fn pick(&self, indices: &[usize]) -> Self {
        fn pick<T: Copy>(values: &[T], indices: &[usize]) -> Vec<T> {
            indices.iter().map(|&index| values[index]).collect()
        }
        let both = |pair: &[Vec<f64>; 2]| [pick(&pair[0], indices), pick(&pair[1], indices)];
        let images = |images: &Images| Images {
            offset: both(&images.offset),
            anchor: pick(&images.anchor, indices),
            inverse_height: pick(&images.inverse_height, indices),
        };
        Self {
            z: both(&self.z),
            images: self.images.iter().map(images).collect(),
            amplitude: pick(&self.amplitude, indices),
            a: pick(&self.a, indices),
            r: pick(&self.r, indices),
        }
    }
}

impl Green {
    pub fn targets(&self, points: &[C]) -> Targets {
        self.targets_by(points, |piece, s| self.prior.image(piece, points[s]))
    }

    pub fn target_jets(&self, points: Vec<C>) -> TargetJets {
        let frame = self.problem.domain().frame();
        let users: Vec<_> = points.iter().map(|&z| frame.outward(z)).collect();
        let potential = self.potential.get_or_init(|| Potential::new(&self.problem));
        let mut images = Vec::with_capacity(points.len() * self.prior.pieces().len());
        for &z in &points {
            images.extend((0..self.prior.pieces().len()).map(|piece| self.prior.image(piece, z)));
        }
        TargetJets {
            z: points,
            images,
            potentials: potential.values(&users, frame.scale),
            relative_slopes: potential.relative_slopes(&users, frame.scale),
            roots: self.problem.a().values(&users).into_iter().map(f64::sqrt).collect(),
        }
    }

    /// The same points, without mapping them again.
    pub fn targets_of(&self, jets: &TargetJets) -> Targets {
        self.targets_by(&jets.z, |piece, s| jets.images[s * self.prior.pieces().len() + piece])
    }

    fn targets_by(&self, points: &[C], image: impl Fn(usize, usize) -> Image) -> Targets {
        let frame = self.problem.domain().frame();
        let users: Vec<_> = points.iter().map(|&z| frame.outward(z)).collect();
        // A node of a thinned mesh may lie just outside, where a coefficient need not exist.
        let or = |value: f64, default: f64| {
            if value > 0.0 && value.is_finite() { value } else { default }
        };
        let a: Vec<f64> =
            self.problem.a().values(&users).into_iter().map(|a| or(a, self.typical_a)).collect();
        let r = self
            .problem
            .r()
            .values(&users)
            .into_iter()
            .map(|r| or(r, 0.0) * frame.scale * frame.scale)
            .collect();
        let images = |piece: usize| {
            let zeros = || vec![0.0; points.len()];
            let mut images = Images {
                offset: [zeros(), zeros()],
                anchor: vec![0; points.len()],
                inverse_height: zeros(),
            };
            for s in 0..points.len() {
                let image = image(piece, s);
                (images.offset[0][s], images.offset[1][s]) = (image.w.offset.re, image.w.offset.im);
                images.anchor[s] = image.w.anchor;
                images.inverse_height[s] = or(image.height.value, f64::NAN).recip();
            }
            images
        };
        Targets {
            z: [points.iter().map(|z| z.re).collect(), points.iter().map(|z| z.im).collect()],
            images: (0..self.prior.pieces().len()).map(images).collect(),
            amplitude: a.iter().map(|a| (self.typical_a / a).sqrt() as f32).collect(),
            a,
            r,
        }
    }
}
