//! The operator on its domain.

use gfnet_base::Error;
use gfnet_problem::input::problem_name;

use crate::definitions::Definitions;
use crate::domain::Domain;
use crate::formula::Formula;

/// The operator `-∇·(a∇u) + r u` on a domain: all that a Green's function depends on.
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
    /// [`ErrorKind::Coefficient`](crate::ErrorKind::Coefficient) unless `a > 0` and `r ≥ 0` are
    /// finite and continuous on the whole domain, and `a` has no crease.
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
        let read = |name, text| Formula::named(name, text, &definitions.0, &[]);
        let (a, r) = (read("a", a)?, read("r", r)?);
        gfnet_problem::Problem::new(problem_name(""), domain.region, a, r).map(Self)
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

    /// The conductivity.
    pub fn a(&self) -> Formula {
        Formula(self.0.a().clone())
    }

    /// The reaction.
    pub fn r(&self) -> Formula {
        Formula(self.0.r().clone())
    }

    /// The `f` for which `u` is the exact solution, to check a solver against.
    pub fn source_for(&self, u: &Formula) -> Formula {
        Formula(gfnet_formula::Formula::operator(self.0.a(), self.0.r(), &u.0))
    }
}
