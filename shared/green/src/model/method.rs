//! The two ways in which networks make `G`.

use gfnet_base::at_most;
use gfnet_geometry::MAX_VERTICES;
use serde::{Deserialize, Serialize};

use crate::prior::Piece;

/// How the networks' outputs make `G`. Points are in the domain's frame.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum Method {
    /// A prior with a learned correction; each block's `ansatz` has the rest.
    Gated {
        #[serde(deserialize_with = "at_most::<_, _, MAX_VERTICES>")]
        pieces: Vec<Piece>,
        /// Whether the singularity is `K₀(kρ)` with `k² = r(ξ)/a(ξ)`, rather than `-log ρ`.
        screened: bool,
    },
    /// The paper's: the one output is `G`, for a Gaussian source of this `width`.
    Gaussian {
        width: f64,
        /// Whether the inputs `x, ξ` are followed by `x - ξ`.
        auxiliary: bool,
    },
}

impl Method {
    /// Whether the two are the same but for rounding, which differs between processors.
    pub fn resembles(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::Gated { pieces, screened }, Self::Gated { pieces: others, screened: too }) => {
                screened == too
                    && pieces.len() == others.len()
                    && pieces.iter().zip(others).all(|(a, b)| a.resembles(b))
            }
            _ => self == other,
        }
    }
}
