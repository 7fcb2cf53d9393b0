//! A domain and an operator whose coefficients have been checked.

use std::sync::Arc;

use gfnet_base::{Error, refuse};
use gfnet_formula::{Formula, Region};
use gfnet_geometry::{C, Domain, drawing};

use crate::borders::{Border, TOUCHING, borders};
use crate::checks;
use crate::coefficient::{Coefficient, Demand};
use crate::physics::{Conductivity, Material, Medium, Physics, UNKNOWN};

/// Outlines and coefficients that differ by less than this fraction are the same to a network.
const ALIKE: f64 = 1e-6;
/// Where each curve is compared: three points fix a circle.
const PROBES: [f64; 3] = [0.0, 0.3, 0.7];
/// Coefficients are compared at so many points.
const SAMPLES: usize = 2000;
/// The material at a point of the boundary is that which lies this far inside, in the frame.
const INWARD: f64 = 4.0 * TOUCHING;

/// An equation on a domain.
#[derive(Clone, Debug, PartialEq)]
pub struct Problem {
    name: String,
    domain: Domain,
    physics: Arc<Physics>,
    /// What holds outside the materials, and then in each of them.
    media: Arc<[Medium]>,
    borders: Arc<[Border]>,
    /// Why it is not the paper's problem, if it is not.
    obstacle: Option<String>,
}

impl Problem {
    /// The paper's problem. It refuses `a ≤ 0`, `r < 0`, and coefficients that are not finite or that jump;
    /// `a` must have no crease either.
    pub fn new(name: String, domain: Domain, a: Formula, r: Formula) -> Result<Self, Error> {
        let problem = Self::stored(name, domain, a, r)?;
        problem.coefficients().iter().try_for_each(Coefficient::search)?;
        Ok(problem)
    }

    /// With a spot check only, so that a later, stricter search cannot shut out a stored model.
    pub fn stored(name: String, domain: Domain, a: Formula, r: Formula) -> Result<Self, Error> {
        let problem = Self::unchecked(name, domain, Physics::plain(a, r));
        problem.coefficients().iter().try_for_each(Coefficient::spot_check)?;
        Ok(problem)
    }

    /// Any problem that elements can solve.
    pub fn general(name: String, domain: Domain, physics: Physics) -> Result<Self, Error> {
        let mut problem = Self::unchecked(name, domain, physics);
        let Self { domain, physics, media, .. } = &problem;
        let feature = checks::beyond_the_paper(domain, physics)
            .map(|what| format!("this problem has {what}"));
        let fault = || {
            let check = |coefficient: &Coefficient| {
                coefficient.spot_check().and_then(|()| coefficient.search())
            };
            problem
                .coefficients()
                .iter()
                .try_for_each(check)
                .err()
                .map(|fault| format!("for that, {fault}"))
        };
        if let Some(obstacle) = feature.or_else(fault) {
            checks::for_elements(domain, physics, media)?;
            problem.borders = borders(domain, physics, media)?.into();
            problem.obstacle = Some(obstacle);
        }
        Ok(problem)
    }

    fn unchecked(name: String, domain: Domain, physics: Physics) -> Self {
        let media = physics.media().into();
        Self { name, domain, physics: physics.into(), media, borders: [].into(), obstacle: None }
    }

    fn coefficients(&self) -> [Coefficient<'_>; 2] {
        let all =
            [("a", self.a(), Demand::SmoothDiffusion), ("r", self.r(), Demand::SmoothReaction)];
        all.map(|(name, formula, demand)| Coefficient {
            name,
            formula,
            domain: &self.domain,
            demand,
            applies: &|_| true,
        })
    }

    /// Why it is not the paper's problem, if it is not. This continues "G is learned for …, and".
    pub fn obstacle(&self) -> Option<&str> {
        self.obstacle.as_deref()
    }

    /// Refuses a problem that no model file could hold.
    pub fn check_storable(&self) -> Result<(), Error> {
        if let Some(obstacle) = &self.obstacle {
            refuse!(
                Coefficient,
                "G is learned only for the paper's operator, -∇·(a∇u) + r u, and {obstacle}. `gfnet \
                 solve` and `gfnet green` take this problem as it is, with no training"
            );
        }
        if let Some(data) = self.a().measured().iter().chain(self.r().measured()).next() {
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

    /// That of the paper's problem. For any other, see [`Self::media`].
    pub fn a(&self) -> &Formula {
        &self.physics.medium.a.entries()[0]
    }

    pub fn r(&self) -> &Formula {
        &self.physics.medium.r
    }

    pub fn physics(&self) -> &Physics {
        &self.physics
    }

    /// What holds outside the materials, and then in each of them.
    pub fn media(&self) -> &[Medium] {
        &self.media
    }

    pub fn medium_at(&self, point: [f64; 2]) -> &Medium {
        &self.media[self.physics.material_at(point)]
    }

    pub fn borders(&self) -> &[Border] {
        &self.borders
    }

    /// Whether some `a` holds `u`.
    pub fn is_nonlinear(&self) -> bool {
        self.media.iter().any(|medium| medium.a.is_nonlinear())
    }

    /// A formula that is another in each material for whose index `of_material` gives one. A point is
    /// first moved by `shift`.
    fn by_materials(
        &self,
        elsewhere: &Formula,
        of_material: impl Fn(usize) -> Option<Formula>,
        shift: fn(&Domain, [f64; 2]) -> [f64; 2],
    ) -> Formula {
        let (domain, margin) =
            (Arc::new(self.domain.clone()), 2.0 * INWARD * self.domain.frame().scale);
        let region = |(index, material): (usize, &Material)| {
            let (physics, domain, [x0, y0, x1, y1]) =
                (self.physics.clone(), domain.clone(), material.figure.bounds());
            let contains =
                Box::new(move |point| physics.material_at(shift(&domain, point)) == index + 1);
            let bounds = [x0 - margin, y0 - margin, x1 + margin, y1 + margin];
            Some((
                Region { bounds, contains },
                of_material(index).filter(|formula| formula != elsewhere)?,
            ))
        };
        match Vec::from_iter(self.physics.materials.iter().enumerate().filter_map(region)) {
            regions if regions.is_empty() => elsewhere.clone(),
            regions => elsewhere.except_in(regions),
        }
    }

    /// A formula that is made from the coefficients of whichever medium a point lies in.
    pub fn by_media(&self, of_medium: impl Fn(&Medium) -> Formula) -> Formula {
        self.by_materials(
            &of_medium(&self.media[0]),
            |k| Some(of_medium(&self.media[k + 1])),
            |_, point| point,
        )
    }

    /// The source that is `f`, but in the materials that have their own.
    pub fn source(&self, f: &Formula) -> Formula {
        self.by_materials(f, |k| self.physics.materials[k].f.clone(), |_, point| point)
    }

    /// An isotropic `a` at points of the boundary, which is that of the material just inside.
    pub fn a_on_the_boundary(&self) -> Formula {
        let inward = |domain: &Domain, point: [f64; 2]| {
            let z = domain.frame().inward(point);
            domain.frame().outward(z + domain.foot(z).1 * INWARD)
        };
        self.by_materials(self.a(), |k| Some(self.media[k + 1].a.entries()[0].clone()), inward)
    }

    /// `-∇·(a∇u) + b·∇u + r u`, within each material.
    pub fn operator(&self, u: &Formula) -> Formula {
        if self.obstacle.is_none() {
            return Formula::operator(self.a(), self.r(), u);
        }
        let ([u_x, u_y], [b_x, b_y]) = ([0, 1].map(|axis| u.derivative(axis)), &self.physics.b);
        self.by_media(|Medium { a, r, .. }| {
            let [along_x, along_y] = match a.map(|entry| entry.substitute(&[(UNKNOWN, u)])) {
                Conductivity::Isotropic(a) => [a.times(&u_x), a.times(&u_y)],
                Conductivity::Tensor([xx, yy, xy]) => {
                    [xx.times(&u_x).plus(&xy.times(&u_y)), xy.times(&u_x).plus(&yy.times(&u_y))]
                }
            };
            let mut divergence = along_x.derivative(0).plus(&along_y.derivative(1));
            if self.physics.axisymmetric
                && let Ok(x) = &Formula::parse("x")
            {
                divergence = divergence.plus(&along_x.over(x));
            }
            b_x.times(&u_x).plus(&b_y.times(&u_y)).plus(&r.times(u)).minus(&divergence)
        })
    }

    /// `r/a` at points of the frame: `G` decays over the length `1/√(r/a)`.
    pub fn reactions(&self, points: &[C]) -> Vec<f64> {
        let frame = self.domain.frame();
        let points: Vec<_> = points.iter().map(|&z| frame.outward(z)).collect();
        let (a, r) = (self.a().values(&points), self.r().values(&points));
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
            && agree(self.a(), other.a())
            && agree(self.r(), other.r())
            && self.obstacle == other.obstacle
    }

    /// Whether `a` is constant and `r` is zero.
    pub fn is_poisson(&self) -> bool {
        self.a().as_constant().is_some() && self.r().as_constant() == Some(0.0)
    }
}
