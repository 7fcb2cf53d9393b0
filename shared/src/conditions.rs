//! What holds on each part of the boundary.

use gfnet_base::{Error, ErrorKind};
use gfnet_formula::{FormulaError, Name, Scope};
use gfnet_problem::Problem;
use gfnet_problem::condition::{self, Kind, Law, Selector};
use gfnet_solve::solver::{Condition, Data, ElementSolver, Posed, Statement, UNKNOWN};

use crate::definitions::Definitions;
use crate::function::Function;

/// Boundary conditions of any kind. A later one overrides an earlier one.
///
/// ```
/// use gfnet_shared::Conditions;
///
/// let typed = Conditions::new(0.0).and("left: u = 100").and("top, bottom: flux = 750 (u - 20)");
/// let computed = Conditions::new(0.0).value("left", |_: f64, y: f64| y).flux("top", 750.0, "x");
/// ```
///
/// [`Domain::boundaries`](crate::Domain::boundaries) has the names. Text is read by the solver,
/// which reports any fault in it.
#[derive(Debug)]
pub struct Conditions<'a> {
    g: Function<'a>,
    /// A whole condition, or where one holds and what.
    given: Vec<(String, Option<Law<Function<'a>>>)>,
    pub(crate) scope: Scope,
}

impl<'a> Conditions<'a> {
    /// `u = g` wherever no other condition holds.
    pub fn new(g: impl Into<Function<'a>>) -> Self {
        Self { g: g.into(), given: Vec::new(), scope: Scope::default() }
    }

    /// Gives names a meaning in every text of a solve under these conditions: theirs, that of `f`, and those
    /// of a [`Transient`](crate::Transient).
    #[must_use]
    pub fn defining(self, definitions: &Definitions) -> Self {
        Self { scope: definitions.0.clone(), ..self }
    }

    /// A condition as `gfnet solve --bc` takes it, such as `"hole1: du/dn = sin(theta)"`,
    /// `"bottom where x < 0: insulated"`, `"left, right: periodic"`, `"top: flux = 5.67e-8 (u^4 - 300^4)"` or, for a wave, `"right: absorbing"`.
    #[must_use]
    pub fn and(mut self, condition: &str) -> Self {
        self.given.push((condition.into(), None));
        self
    }

    /// `u` is given on `names`, which is what comes before the colon of a typed condition.
    #[must_use]
    pub fn value(mut self, names: &str, u: impl Into<Function<'a>>) -> Self {
        self.given.push((names.into(), Some(Law::Value(u.into()))));
        self
    }

    /// The flux `-a ∂u/∂n` that leaves through `names` is `h u - q`, with `h ≥ 0`. So `q` is what
    /// enters where `h` is zero, and convection to surroundings at `T` has `q = h T`.
    #[must_use]
    pub fn flux(
        mut self,
        names: &str,
        h: impl Into<Function<'a>>,
        q: impl Into<Function<'a>>,
    ) -> Self {
        self.given.push((names.into(), Some(Law::Flux { h: h.into(), q: q.into() })));
        self
    }

    /// With a source `f`, on the domain of some `elements`.
    pub(crate) fn pose<'b>(
        &'b self,
        f: &'b Function,
        elements: &ElementSolver,
    ) -> Result<Posed<'b>, Error> {
        let posed = elements.pose(&self.statement(f, elements.problem(), &[])?)?;
        elements.check_sources(&posed, f.sources.iter().map(|source| source.0))?;
        Ok(Posed { guess: f.guess(&self.scope)?, ..posed })
    }

    /// The data may hold the `free` letters, and `f` may hold `u` too.
    pub(crate) fn statement<'b>(
        &'b self,
        f: &'b Function,
        problem: &Problem,
        free: &[Name],
    ) -> Result<Statement<'b>, Error> {
        let scope = &self.scope;
        let source = f.read("f", scope, &[free, &[UNKNOWN]].concat())?;
        let mut statement = Statement::from(Data {
            f: if f.is_everywhere { source } else { source.with_materials(problem)? },
            g: self.g.read("g", scope, free)?,
        });
        statement.sources.clone_from(&f.sources);
        for (text, law) in &self.given {
            let misread = |error: FormulaError| Error::new(ErrorKind::Formula, error.render(text));
            let law = match law {
                None => {
                    let typed =
                        condition::Condition::parse_in(text, scope, free).map_err(misread)?;
                    statement.conditions.push(Condition::new(&typed, problem)?);
                    continue;
                }
                Some(Law::Value(u)) => Law::Value(u.read("u", scope, free)?),
                Some(Law::Flux { h, q }) => {
                    Law::Flux { h: h.read("h", scope, free)?, q: q.read("q", scope, free)? }
                }
            };
            let selector = Selector::read(text, scope).map_err(misread)?.bind(&scope.values);
            if let Some(&letter) = selector.letters().first() {
                return Err(misread(FormulaError::unbound(letter, 0..text.len())));
            }
            statement.conditions.push(Condition { selector, law, kind: Kind::Linear });
        }
        Ok(statement)
    }
}
