//! What is known of `G` before training: its singularity, and how it vanishes on the boundary.
//!
//! With `ρ = |x - ξ|` and `1 + P = ∏ (1 + pᵢ)^kᵢ` over the pieces, the prior is
//! `log(1 + E/ρ²) / 4π` with `E = ρ²/P`. The *excess* `E` is smooth at `x = ξ`: `ρ² + E` plays the
//! squared distance from `x` to a mirror image of `ξ`.
//!
//! For a half-plane this is the method of images, and for a disc, a wedge or a polygon it is that
//! after a conformal map, under which Laplace's Green's function is invariant (Nehari, *Conformal
//! Mapping*, 1952).

mod choose;
mod conformal;
mod piece;

pub use choose::choose;
pub use conformal::Anchored;
use conformal::{Atlas, Uncharted};
use gfnet_base::{Error, refuse};
use gfnet_geometry::{C, Frame};

use crate::numeric::Jet;

pub(crate) use piece::Image;
pub use piece::{Piece, Region};

/// Pieces that are ready to evaluate.
pub struct Prior {
    pieces: Vec<Piece>,
    atlases: Vec<Option<Atlas>>,
}

/// For messages. Wherever a polygon is mapped, the pieces are the outlines in order.
fn outline_name(index: usize) -> String {
    if index == 0 { "the outline".into() } else { format!("hole {index}") }
}

impl Prior {
    pub fn new(pieces: Vec<Piece>, frame: Frame) -> Result<Self, Error> {
        let atlas = |(index, piece): (usize, &Piece)| match &piece.region {
            Region::Polygon(map) => match Atlas::new(map) {
                Ok(atlas) => Ok(Some(atlas)),
                Err(Uncharted::TooMany) => refuse!(
                    Domain,
                    "{} has too many corners and narrow passages to map; simplify it, or widen \
                     the passages",
                    outline_name(index)
                ),
                Err(Uncharted::TooSmall) => refuse!(
                    Domain,
                    "{} tapers to a sliver too long and thin to map, near {}; widen it or cut off its tip",
                    outline_name(index),
                    frame.place(map.sharpest_corner())
                ),
            },
            _ => Ok(None),
        };
        let atlases = pieces.iter().enumerate().map(atlas).collect::<Result<_, _>>()?;
        Ok(Self { pieces, atlases })
    }

    pub fn pieces(&self) -> &[Piece] {
        &self.pieces
    }

    /// Inlined all the way down, so that a caller with no use for the slope does not pay for it.
    #[inline(always)]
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
        let (at_x, at_xi) = (self.images(x), self.images(xi));
        let apart = |k: usize| self.pieces[k].region.difference(at_x[k].w, at_xi[k].w);
        self.excess_of(x - xi, &at_x, &at_xi, apart)
    }

    /// `apart` gives `w(x) - w(ξ)` for the piece of an index.
    #[inline(always)]
    pub(crate) fn excess_of(
        &self,
        offset: C,
        x: &[Image],
        xi: &[Image],
        apart: impl Fn(usize) -> C,
    ) -> Jet {
        let mut total = Jet::default();
        for (k, ((piece, x), xi)) in self.pieces.iter().zip(x).zip(xi).enumerate() {
            let p = x.remoteness(xi.height.value.recip(), apart(k));
            total = combined(total, p, piece.multiplicity);
        }
        Jet::norm_sqr(offset, C::ONE) * total.recip()
    }
}

/// `P` with one more piece's `p`.
#[inline(always)]
pub(crate) fn combined(total: Jet, p: Jet, multiplicity: i8) -> Jet {
    match multiplicity {
        1 => total + p + total * p,
        _ => (total - p) * (p + 1.0).recip(),
    }
}
