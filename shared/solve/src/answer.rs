//! What a solve gives, and the verdict on it.

use gfnet_base::{Error, Warning, WarningKind, place, refuse};
use gfnet_elements::Totals;
use gfnet_elements::size::norm;
use gfnet_geometry::{Domain, Place};
use gfnet_quadrature::Value;

use crate::goal::{Engine, Sizes, Target};

/// An estimate stays finite, as JSON needs.
pub(crate) const WORST: f64 = 1e9;

#[derive(Clone, Debug)]
pub struct Answer {
    /// What gave the values.
    pub engine: Engine,
    /// `None` outside the domain.
    pub values: Vec<Option<Value>>,
    /// The estimated root mean square error of the values, but for those that are given.
    pub error: f64,
    /// The same, relative to the values less the value of `u` that is nearest to zero. Where they are
    /// zero to within their error, it is relative to `u` over the domain.
    pub relative_error: f64,
    pub(crate) sizes: Sizes,
    /// These two are there if they were wanted, and always come from elements.
    pub gradients: Option<Gradients>,
    pub totals: Option<Totals>,
    /// Whether all of it meets the goal.
    pub reached: bool,
    pub warnings: Vec<Warning>,
}

#[derive(Clone, Debug)]
pub struct Gradients {
    /// `None` outside the domain, and NaN at a point where it is infinite.
    pub values: Vec<Option<[f64; 2]>>,
    /// The estimated error of each.
    pub errors: Vec<f64>,
    /// The estimated relative l2 error, of those that are not beside a corner if any are not.
    pub relative_error: f64,
}

/// The parts of an answer's error, each a root mean square.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Errors {
    /// What a finer mesh would mend.
    pub mesh: f64,
    /// Of a network that is not corrected.
    pub network: f64,
    /// Of `f` and `g` that no rule resolves.
    pub data: f64,
    /// Of the polygons that stand in for curves in the learned `G`.
    pub polygons: f64,
    /// Of layers at jumps of the initial values that are still too thin for any mesh.
    pub layers: f64,
    pub rounding: f64,
}

impl Errors {
    fn named(&self) -> [(&'static str, f64); 6] {
        let Self { mesh, network, data, polygons, layers, rounding } = *self;
        [
            ("mesh", mesh),
            ("network", network),
            ("data", data),
            ("polygons", polygons),
            ("layers", layers),
            ("rounding", rounding),
        ]
    }

    pub fn total(&self) -> f64 {
        norm(self.named().map(|part| part.1))
    }

    /// Those of a sum of two answers.
    pub fn with(self, other: Self) -> Self {
        Self {
            mesh: self.mesh.hypot(other.mesh),
            network: self.network.hypot(other.network),
            data: self.data.hypot(other.data),
            polygons: self.polygons.hypot(other.polygons),
            layers: self.layers.hypot(other.layers),
            rounding: self.rounding.hypot(other.rounding),
        }
    }

    /// Those that are not zero, by name and relative to the values.
    pub fn relative(&self, sizes: Sizes) -> Vec<(&'static str, f64)> {
        let scale = sizes.scale(self.total()).max(f64::MIN_POSITIVE);
        self.named()
            .into_iter()
            .filter(|part| part.1 != 0.0)
            .map(|(name, own)| (name, own / scale))
            .collect()
    }

    /// The mesh's error over what the other parts leave of the allowed error. Where they leave
    /// nothing, it is enough for the mesh's part to be small beside them.
    pub fn error_ratio(&self, target: Target, sizes: Sizes) -> f64 {
        let (lasting, allowed) =
            (Self { mesh: 0.0, ..*self }.total(), target.allowed(sizes, self.total()));
        let left = allowed * (1.0 - (lasting / allowed).powi(2)).sqrt();
        self.mesh / left.max(lasting / 2.0).max(f64::MIN_POSITIVE)
    }

    /// Why the error is no smaller, and the mend.
    fn cause(&self, engine: Engine) -> &'static str {
        let largest = self.named().into_iter().max_by(|a, b| a.1.total_cmp(&b.1));
        match (largest.map_or("mesh", |part| part.0), engine) {
            ("network", _) => "the network alone is no better",
            ("data", _) => "the quadrature cannot follow f and g more closely",
            ("polygons", _) => {
                "a polygon stands in for each curve in the learned G, and errs most right beside \
                 it; train to a smaller tolerance, or let elements answer"
            }
            ("layers", _) => {
                "u has had too little time to spread from where it starts with a jump; give a later \
                 time, or ask for values at points"
            }
            ("rounding", Engine::Green) => {
                "the network computes in single precision; ask for less, or let elements answer"
            }
            ("rounding", Engine::Elements) => "rounding leaves no more digits; ask for less",
            _ => {
                "no mesh that can be afforded follows u more closely; smooth the data, or ask for less"
            }
        }
    }
}

pub(crate) fn tolerance_missed(what: &str, error: f64, tolerance: f64, cause: &str) -> Warning {
    let message = format!(
        "the estimated error{what} is {error:.1e}, over the tolerance of {tolerance:e}, since {cause}"
    );
    Warning::new(WarningKind::ToleranceMissed, message)
}

impl Answer {
    /// `warnings` are those of `f` and `g`.
    pub(crate) fn new(
        engine: Engine,
        values: Vec<Option<Value>>,
        (errors, sizes): (Errors, Sizes),
        target: Target,
        mut warnings: Vec<Warning>,
    ) -> Self {
        let error = errors.total();
        let relative = error / sizes.scale(error).max(f64::MIN_POSITIVE);
        let relative_error = if relative.is_nan() { 1.0 } else { relative.min(WORST) };
        let reached = error <= target.allowed(sizes, error);
        // Rough data has had its say, and no tolerance was promised for the network alone.
        let is_told = errors.data > errors.mesh && !warnings.is_empty() || errors.network > 0.0;
        if !reached && (target.is_explicit || !is_told) {
            warnings.push(tolerance_missed(
                "",
                relative_error,
                target.tolerance,
                errors.cause(engine),
            ));
        }
        Self {
            engine,
            values,
            error,
            relative_error,
            sizes,
            gradients: None,
            totals: None,
            reached,
            warnings,
        }
    }

    /// The answer of values that are given, as those on the boundary are.
    pub fn exact(engine: Engine, values: Vec<Option<Value>>) -> Self {
        Self::new(
            engine,
            values,
            Default::default(),
            Target { tolerance: 0.0, is_explicit: false },
            Vec::new(),
        )
    }

    /// Its values. Only one on the boundary can be infinite, where `g` is not finite, or one at a
    /// point source.
    pub fn finite(
        &self,
        domain: &Domain,
        points: &[[f64; 2]],
        sources: &[([f64; 2], f64)],
    ) -> Result<Vec<Option<f64>>, Error> {
        let is_free = |point: [f64; 2]| {
            domain.locate(point) == Place::Inside && sources.iter().all(|own| own.0 != point)
        };
        let checked = |(value, &point): (&Option<Value>, &[f64; 2])| match value.map(|v| v.u()) {
            Some(u) if !u.is_finite() && is_free(point) => refuse!(
                Data,
                "u is not finite at {}; f or g is too large, or not finite nearby",
                place(point)
            ),
            Some(u) if u.is_nan() => Ok(Some(f64::INFINITY)),
            u => Ok(u),
        };
        self.values.iter().zip(points).map(checked).collect()
    }
}
