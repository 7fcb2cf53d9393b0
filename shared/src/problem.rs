//! The operator on its domain.

use gfnet_base::Error;
use gfnet_problem::input::problem_name;

use crate::definitions::Definitions;
use crate::domain::Domain;
use crate::equation::Equation;
use crate::formula::Formula;

/// The operator `-∇·(a∇u) + r u` on a domain, or any other [`Equation`]: all that a Green's function depends on.
///
/// `a` and `r` are formulas and not closures, since training needs their derivatives and a model
/// file must hold them.
#[derive(Clone, Debug, PartialEq)]
pub struct Problem(pub(crate) gfnet_problem::Problem);

impl Problem {
    /// `a` is the conductivity and `r` the reaction; `"1"` and `"0"` make Poisson's equation.
    ///
    /// # Errors
    ///
    /// [`ErrorKind::Formula`](crate::ErrorKind::Formula) if one cannot be read.
    /// [`ErrorKind::Coefficient`](crate::ErrorKind::Coefficient) unless both are finite and `a > 0` on the whole
    /// domain. [`Training`](crate::Training) also needs `r ≥ 0`, both continuous, and no crease in `a`.
    pub fn new(domain: Domain, a: &str, r: &str) -> Result<Self, Error> {
        Self::defined(domain, a, r, &Definitions::default())
    }

    /// The same, for coefficients that may use some parameters and measured data. No model can hold data,
    /// so with that only elements solve it.
    ///
    /// # Errors
    ///
    /// As [`Problem::new`].
    pub fn defined(
        domain: Domain,
        a: &str,
        r: &str,
        definitions: &Definitions,
    ) -> Result<Self, Error> {
        Self::of(domain, &Equation::default().a(a).r(r).defining(definitions))
    }

    /// Any equation that finite elements can solve.
    ///
    /// # Errors
    ///
    /// As [`Problem::new`], and [`ErrorKind::Domain`](crate::ErrorKind::Domain) for a material's outline that
    /// describes nothing, or a body of revolution that crosses its axis.
    pub fn of(domain: Domain, equation: &Equation) -> Result<Self, Error> {
        gfnet_problem::Problem::general(problem_name(""), domain.region, equation.physics()?)
            .map(Self)
    }

    /// Whether it is the paper's problem, whose Green's function can be learned.
    pub fn is_learnable(&self) -> bool {
        self.0.check_storable().is_ok()
    }

    /// Whether `G(x, ξ) = G(ξ, x)`, as it is unless there is a flow.
    pub fn is_symmetric(&self) -> bool {
        !self.0.physics().has_flow()
    }

    /// The names of its materials, in order.
    pub fn materials(&self) -> Vec<&str> {
        self.0.physics().materials.iter().map(|material| &material.name[..]).collect()
    }

    /// The slits, and the curves along which a coefficient jumps, as polylines to draw.
    pub fn borders(&self) -> Vec<Vec<[f64; 2]>> {
        self.0.borders().iter().map(|border| border.polyline(self.0.domain().frame())).collect()
    }

    /// The same problem, under the name that the page and `gfnet info` show. It is put on one line,
    /// and cut to 200 characters.
    #[must_use]
    pub fn named(self, name: &str) -> Self {
        Self(self.0.renamed(problem_name(name)))
    }

    /// Its name, which is `Untitled` if none was given.
    pub fn name(&self) -> &str {
        self.0.name()
    }

    /// Its domain.
    pub fn domain(&self) -> Domain {
        Domain { region: self.0.domain().clone(), notes: Vec::new() }
    }

    /// The entries `xx`, `yy` and `xy` of an anisotropic conductivity, outside any materials.
    pub fn anisotropy(&self) -> Option<[Formula; 3]> {
        <&[_; 3]>::try_from(self.0.physics().medium.a.entries())
            .ok()
            .map(|entries| entries.clone().map(Formula))
    }

    /// The conductivity outside any materials, or the entry `xx` of an anisotropic one.
    pub fn a(&self) -> Formula {
        Formula(self.0.a().clone())
    }

    /// The reaction outside any materials.
    pub fn r(&self) -> Formula {
        Formula(self.0.r().clone())
    }

    /// The `f` for which `u` is the exact solution, to check a solver against. If a
    /// material has a source of its own, see [`Function::everywhere`](crate::Function::everywhere).
    pub fn source_for(&self, u: &Formula) -> Formula {
        Formula(self.0.operator(&u.0))
    }
}
