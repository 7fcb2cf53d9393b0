//! What is known of `G` before training: its singularity, and how it vanishes on the wall.
//!
//! With `ρ = |x - ξ|` and `1 + P = ∏ (1 + pᵢ)^kᵢ` over the pieces, the prior is
//! `log(1 + E/ρ²) / 4π` with `E = ρ²/P`. The *excess* `E` is smooth at `x = ξ`: `ρ² + E` plays the
//! squared distance from `x` to a mirror image of `ξ`.

mod choose;
mod conformal;
mod piece;

pub use choose::choose;
pub use conformal::Anchored;
use conformal::Atlas;
pub(crate) use piece::Image;
pub use piece::{Piece, Region};

use crate::error::{Error, refuse};
use crate::geometry::C;
use crate::numeric::Jet;

/// Pieces that are ready to evaluate.
pub struct Prior {
    pieces: Vec<Piece>,
    atlases: Vec<Option<Atlas>>,
}

impl Prior {
    pub fn new(pieces: Vec<Piece>) -> Result<Self, Error> {
        let atlas = |piece: &Piece| match &piece.region {
            Region::Polygon(map) => match Atlas::new(map) {
                None => {
                    refuse!("an outline has a sliver or a slit too long and thin to map; widen it")
                }
                atlas => Ok(atlas),
            },
            _ => Ok(None),
        };
        Ok(Self { atlases: pieces.iter().map(atlas).collect::<Result<_, _>>()?, pieces })
    }

    pub fn pieces(&self) -> &[Piece] {
        &self.pieces
    }

    pub(crate) fn image(&self, piece: usize, z: C) -> Image {
        self.pieces[piece].region.image(self.atlases[piece].as_ref(), z)
    }

    /// Where a piece's map takes `z`.
    pub fn mapped(&self, piece: usize, z: C) -> Anchored {
        self.image(piece, z).w
    }

    pub(crate) fn images(&self, z: C) -> Vec<Image> {
        (0..self.pieces.len()).map(|piece| self.image(piece, z)).collect()
    }

    /// The jet of `E` in `x`.
    pub fn excess(&self, x: C, xi: C) -> Jet {
        self.excess_of(x - xi, &self.images(x), &self.images(xi))
    }

    pub(crate) fn excess_of(&self, offset: C, x: &[Image], xi: &[Image]) -> Jet {
        let mut total = Jet::default();
        for ((piece, x), xi) in self.pieces.iter().zip(x).zip(xi) {
            let unit = xi.height.value.recip();
            let apart = piece.region.difference(x.w, xi.w);
            let p = Jet::norm_sqr(apart * unit, x.slope * unit) * (x.height * unit).recip();
            total = match piece.multiplicity {
                1 => total + p + total * p,
                _ => (total - p) * (p + 1.0).recip(),
            };
        }
        Jet::norm_sqr(offset, C::ONE) * total.recip()
    }
}
