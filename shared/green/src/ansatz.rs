//! What a `gated` block's network sees, and how its outputs correct the prior.
//!
//! The outputs `Nⱼ` scale the prior's excess, `E = E₀·exp(Σ gateⱼ Nⱼ)`, and one more output `M` may
//! scale the whole of `G` by `exp(ρ² M)`.

use gfnet_base::at_most;
use gfnet_geometry::C;
use serde::{Deserialize, Serialize};

use crate::numeric::Jet;
use crate::prior::{Anchored, Image, Piece, Region};

/// A stored level or gain must fit `f32`, with room to be multiplied.
const LARGEST_LEVEL: f64 = 1e30;
/// A stored centre lies in the frame; one this far off is damage.
const FARTHEST_SQUARED: f64 = 1e6;
/// Keeps a height that has underflowed from being divided by.
const LEAST_HEIGHT: f64 = 1e-300;

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Ansatz {
    #[serde(deserialize_with = "at_most::<_, _, 64>")]
    pub coordinates: Vec<Coordinate>,
    #[serde(deserialize_with = "at_most::<_, _, 128>")]
    pub inputs: Vec<Input>,
    #[serde(deserialize_with = "at_most::<_, _, 64>")]
    pub gates: Vec<Gate>,
    /// If the last output is `M`: the `level` of its factor `ρ²(1 + level)/(1 + level·ρ²)`.
    pub amplitude: Option<f64>,
}

/// A map `ζ` of the domain into the plane.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub enum Coordinate {
    /// `gain·d / √(1 + bend·|d|²)` with `d = z - centre`.
    Local { centre: C, gain: f64, bend: f64 },
    /// From a piece's `w`, in which its corners are straight: `w` itself for a wedge, `radius/w`
    /// for a circle, and `(w - centre)/(w - conj centre)` for a polygon.
    Mapped { piece: usize, centre: Anchored },
}

/// Network inputs, from the coordinate of this index.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub enum Input {
    /// Both parts of `ζ(x)`.
    Point(usize),
    /// Both parts of `ζ(ξ)`.
    Source(usize),
    /// `log |ζ(x)| / 2`, which is how solutions behave around a small hole.
    Logarithm(usize),
    /// `log |ζ(ξ)| / 2`.
    SourceLogarithm(usize),
}

/// Each vanishes where `x` and `ξ` meet on the boundary, since the prior is already exact there.
/// With `T = ρ² + E₀`, `γ` is `T(1 + level)/(1 + level·T)`.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub enum Gate {
    /// `γ`.
    Mirror { level: f64 },
    /// `γ log γ`.
    MirrorLog { level: f64 },
    /// As `Mirror`, with `T·|ζ(x) - ζ(ξ)|²/ρ²` for `T`.
    Mapped { coordinate: usize, level: f64 },
}

impl Input {
    /// How many of the network's inputs it is.
    pub(crate) fn features(&self) -> usize {
        if matches!(self, Self::Point(_) | Self::Source(_)) { 2 } else { 1 }
    }
}

impl Ansatz {
    /// The number of network inputs.
    pub fn features(&self) -> usize {
        self.inputs.iter().map(Input::features).sum()
    }

    pub fn outputs(&self) -> usize {
        self.gates.len() + usize::from(self.amplitude.is_some())
    }

    pub fn is_sound(&self, pieces: &[Piece]) -> bool {
        let count = self.coordinates.len();
        let size = |level: f64| (0.0..LARGEST_LEVEL).contains(&level);
        let coordinate = |coordinate: &Coordinate| match *coordinate {
            Coordinate::Local { centre, gain, bend } => {
                centre.norm_sqr() < FARTHEST_SQUARED && size(gain) && size(bend)
            }
            Coordinate::Mapped { piece, centre } => pieces.get(piece).is_some_and(|piece| {
                centre.offset.is_finite()
                    && (centre.anchor as usize) < piece.region.anchors(Anchored::default()).len()
            }),
        };
        let gate = |gate: &Gate| match *gate {
            Gate::Mirror { level } | Gate::MirrorLog { level } => size(level),
            Gate::Mapped { coordinate, level } => coordinate < count && size(level),
        };
        self.coordinates.iter().all(coordinate)
            && self.inputs.iter().all(
                |&(Input::Point(k)
                 | Input::Source(k)
                 | Input::Logarithm(k)
                 | Input::SourceLogarithm(k))| k < count,
            )
            && self.gates.iter().all(gate)
            && self.amplitude.is_none_or(size)
    }
}

impl Coordinate {
    /// Both parts of `ζ` at `z`, whose images under the pieces are given.
    pub(crate) fn jets(&self, pieces: &[Piece], z: C, images: &[Image]) -> [Jet; 2] {
        match *self {
            Self::Local { centre, gain, bend } => local(z - centre, gain, bend),
            Self::Mapped { piece, centre } => {
                let (region, image) = (&pieces[piece].region, images[piece]);
                mapped(region, region.difference(image.w, centre), centre, image.slope)
            }
        }
    }
}

/// A local coordinate, from `z - centre`.
#[inline(always)]
pub(crate) fn local(offset: C, gain: f64, bend: f64) -> [Jet; 2] {
    let shrink = (Jet::norm_sqr(offset, C::ONE) * bend + 1.0).sqrt().recip() * gain;
    let [re, im] = Jet::analytic(offset, C::ONE);
    [re * shrink, im * shrink]
}

/// A mapped coordinate, from `w - centre` and `w'`.
#[inline(always)]
pub(crate) fn mapped(region: &Region, w: C, centre: Anchored, slope: C) -> [Jet; 2] {
    let (zeta, by_w) = straightened(region, w, centre);
    Jet::analytic(zeta, by_w * slope)
}

/// A mapped coordinate and its derivative in `w`, from `w - centre`.
#[inline(always)]
pub(crate) fn straightened(region: &Region, w: C, centre: Anchored) -> (C, C) {
    match *region {
        Region::Circle { radius, .. } => (w.inv() * radius, w.inv() * w.inv() * -radius),
        Region::Polygon(_) => {
            // In a sharp tip these are so small that their squares would underflow.
            let height = (2.0 * centre.offset.im).max(LEAST_HEIGHT);
            let unit = (w.l1_norm() + height).recip();
            let twice = C::new(0.0, height * unit);
            let inverse = (w * unit + twice).inv();
            (w * unit * inverse, twice * inverse * inverse * unit)
        }
        _ => (w, C::ONE),
    }
}

/// `T(1 + level)/(1 + level·T)`, for the jet of `T`.
#[inline(always)]
pub(crate) fn levelled(jet: Jet, level: f64) -> Jet {
    let shrink = (1.0 + level * jet.value).recip();
    let slope = (1.0 + level) * shrink * shrink;
    jet.compose((1.0 + level) * jet.value * shrink, slope, -2.0 * level * slope * shrink)
}

/// `|ζ(x) - ζ(ξ)|²`.
#[inline(always)]
pub(crate) fn squared_distance([re, im]: [Jet; 2], [x, y]: [f64; 2]) -> Jet {
    (re + -x) * (re + -x) + (im + -y) * (im + -y)
}
