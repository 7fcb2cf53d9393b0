//! A domain and an operator whose coefficients have been checked.

use gfnet_base::{Error, refuse};
use gfnet_formula::Formula;
use gfnet_geometry::{C, Domain, drawing};

use crate::coefficient::Coefficient;

/// Outlines and coefficients that differ by less than this fraction are the same to a network.
const ALIKE: f64 = 1e-6;
/// Where each curve is compared: three points fix a circle.
const PROBES: [f64; 3] = [0.0, 0.3, 0.7];
/// Coefficients are compared at so many points.
const SAMPLES: usize = 2000;

/// `-∇·(a∇u) + r u` on a domain.
#[derive(Clone, Debug, PartialEq)]
pub struct Problem {
    name: String,
    domain: Domain,
    a: Formula,
    r: Formula,
}

impl Problem {
    /// Refuses `a ≤ 0`, `r < 0`, and coefficients that are not finite or that jump; `a` must
    /// have no crease either.
    pub fn new(name: String, domain: Domain, a: Formula, r: Formula) -> Result<Self, Error> {
        let problem = Self::stored(name, domain, a, r)?;
        problem.coefficients().iter().try_for_each(Coefficient::search)?;
        Ok(problem)
    }

    /// With a spot check only, so that a later, stricter search cannot shut out a stored model.
    pub fn stored(name: String, domain: Domain, a: Formula, r: Formula) -> Result<Self, Error> {
        let problem = Self { name, domain, a, r };
        problem.coefficients().iter().try_for_each(Coefficient::spot_check)?;
        Ok(problem)
    }

    fn coefficients(&self) -> [Coefficient<'_>; 2] {
        [("a", &self.a), ("r", &self.r)].map(|(name, formula)| Coefficient {
            name,
            formula,
            domain: &self.domain,
        })
    }

    /// Refuses a problem that no model file could hold.
    pub fn check_storable(&self) -> Result<(), Error> {
        if let Some(data) = self.a.measured().iter().chain(self.r.measured()).next() {
            refuse!(
                Coefficient,
                "a coefficient calls the data {}, and a model holds only formulas; solve the problem \
                 without training, or fit a formula to the data",
                data.name()
            );
        }
        Ok(())
    }

    /// The same problem, with its curves cut into polygons fine enough for a tolerance.
    pub fn for_tolerance(self, tolerance: f64) -> Result<Self, Error> {
        Ok(Self { domain: drawing::for_tolerance(&self.domain, tolerance)?, ..self })
    }

    pub fn renamed(self, name: String) -> Self {
        Self { name, ..self }
    }

    pub fn name(&self) -> &str {
        &self.name
    }

    pub fn domain(&self) -> &Domain {
        &self.domain
    }

    pub fn a(&self) -> &Formula {
        &self.a
    }

    pub fn r(&self) -> &Formula {
        &self.r
    }

    /// `r/a` at points of the frame: `G` decays over the length `1/√(r/a)`.
    pub fn reactions(&self, points: &[C]) -> Vec<f64> {
        let frame = self.domain.frame();
        let points: Vec<_> = points.iter().map(|&z| frame.outward(z)).collect();
        let (a, r) = (self.a.values(&points), self.r.values(&points));
        r.iter().zip(a).map(|(r, a)| (r / a).max(0.0) * frame.scale * frame.scale).collect()
    }

    /// Whether the two have one Green's function, however each is spelled and its curves are cut.
    pub fn resembles(&self, other: &Self) -> bool {
        let lies_on = |own: &Domain, other: &Domain| {
            let mut places = own.curves().flat_map(|curve| PROBES.map(|t| curve.point(t)));
            let gap = ALIKE + 2.0 * (own.straying() + other.straying());
            places.all(|z| other.distance(other.frame().inward(own.frame().outward(z))) < gap)
        };
        let points = self.domain.scattered(SAMPLES);
        let agree = |own: &Formula, other: &Formula| {
            let mut pairs = own.values(&points).into_iter().zip(other.values(&points));
            pairs.all(|(own, other)| (own - other).abs() <= ALIKE * own.abs())
        };
        lies_on(&self.domain, &other.domain)
            && lies_on(&other.domain, &self.domain)
            && agree(&self.a, &other.a)
            && agree(&self.r, &other.r)
    }

    /// Whether `a` is constant and `r` is zero.
    pub fn is_poisson(&self) -> bool {
        self.a.as_constant().is_some() && self.r.as_constant() == Some(0.0)
    }
}
