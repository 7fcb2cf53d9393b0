//! The source `f` and the boundary values `g`, each a formula or a caller's closure; or `g` in
//! pieces, as boundary conditions leave it.

use std::fmt;
use std::sync::Arc;

use gfnet_base::{Error, refuse};
use gfnet_formula::{Formula, Name};
use gfnet_geometry::{C, Domain, Panel, Station, Stretch};
use gfnet_problem::Problem;

use super::Piecewise;
use crate::stretches::SAME_STATION;

/// The letters that a study may leave free.
pub const TIME: Name = Name::plain('t');
pub use gfnet_problem::UNKNOWN;

/// A closure's work cannot be counted. It is taken for that of a formula of this many operations.
const CLOSURE_COST: usize = 50;

/// A real function of x and y.
#[derive(Clone)]
pub enum Function<'a> {
    Formula(Formula),
    /// It writes its value at each of some points.
    Closure(&'a Closure<'a>),
    /// At the nearest point of the boundary.
    Pieces(Arc<OnBoundary<'a>>),
    /// Made from another solution.
    Computed(Arc<Values>),
    /// A closure, but for the materials that have a source of their own. The formula has those, and the
    /// letter `u` in the place of the closure.
    Overlaid(&'a Closure<'a>, Formula),
}

type Closure<'a> = dyn Fn(&[[f64; 2]], &mut [f64]) + Sync + 'a;
type Values = dyn Fn(&[[f64; 2]]) -> Vec<f64> + Send + Sync;

/// A function of the boundary.
pub struct OnBoundary<'a> {
    pub domain: Arc<Domain>,
    pub pieces: Piecewise<Function<'a>>,
    /// What messages call it.
    pub name: &'static str,
}

/// The right-hand sides of one solve.
#[derive(Clone, Debug, PartialEq)]
pub struct Data<'a> {
    pub f: Function<'a>,
    pub g: Function<'a>,
}

impl<'a> Function<'a> {
    pub fn value(&self, point: [f64; 2]) -> f64 {
        self.values(&[point])[0]
    }

    pub fn values(&self, points: &[[f64; 2]]) -> Vec<f64> {
        match self {
            Self::Formula(formula) => formula.values(points),
            Self::Closure(closure) => {
                let mut values = vec![f64::NAN; points.len()];
                closure(points, &mut values);
                values
            }
            Self::Pieces(own) => {
                let one =
                    |&point: &[f64; 2]| own.beside(own.domain.frame().inward(point)).value(point);
                points.iter().map(one).collect()
            }
            Self::Computed(own) => own(points),
            Self::Overlaid(closure, formula) => {
                formula.values_with(points, UNKNOWN, &Self::Closure(*closure).values(points))
            }
        }
    }

    /// This source, but for the materials of a problem that have their own.
    pub fn with_materials(self, problem: &Problem) -> Result<Self, Error> {
        let mut sources = problem
            .physics()
            .materials
            .iter()
            .filter_map(|material| material.f.as_ref())
            .peekable();
        Ok(match self {
            Self::Formula(f) => problem.source(&f).into(),
            Self::Closure(closure) if sources.peek().is_some() => {
                if sources.any(|f| !f.letters().is_empty()) {
                    refuse!(
                        Input,
                        "a material whose f holds t or u is not supported beside an f that is a function; give f as a formula"
                    );
                }
                Self::Overlaid(
                    closure,
                    problem.source(&Formula::parse("u").unwrap_or(Formula::constant(f64::NAN))),
                )
            }
            other => other,
        })
    }

    /// As [`Formula::check_data`], for a function with no free letter.
    pub fn check_data(&self, name: &str, point: [f64; 2]) -> Result<(), Error> {
        self.formula().map_or(Ok(()), |own| own.check_data(name, point, f64::NAN))
    }

    pub fn formula(&self) -> Option<&Formula> {
        if let Self::Formula(own) = self { Some(own) } else { None }
    }

    /// What is given on each stretch of the boundary.
    pub fn along(&self, domain: &Domain) -> Vec<(Stretch, &Self)> {
        let Self::Pieces(own) = self else {
            return vec![(domain.whole(), self)];
        };
        own.pieces.iter().collect()
    }

    /// The piece that holds at a station.
    pub fn at(&self, station: Station) -> &Self {
        if let Self::Pieces(own) = self { own.pieces.at(station) } else { self }
    }

    pub fn is_zero(&self) -> bool {
        self.formula().and_then(Formula::as_constant) == Some(0.0)
    }

    /// Whether a letter is free in it.
    pub fn has(&self, letter: Name) -> bool {
        self.formula().is_some_and(|own| own.has(letter))
    }

    /// With a number in the place of a letter.
    pub fn bind(&self, letter: Name, value: f64) -> Self {
        match self {
            Self::Formula(formula) => formula.bind(&[(letter, value)]).into(),
            Self::Pieces(own) => {
                let bound = |piece: &Self| piece.bind(letter, value);
                let (domain, pieces) = (own.domain.clone(), own.pieces.map(bound));
                Self::Pieces(Arc::new(OnBoundary { domain, pieces, name: own.name }))
            }
            _ => self.clone(),
        }
    }

    pub fn pieces(&self) -> Option<&OnBoundary<'_>> {
        if let Self::Pieces(own) = self { Some(own) } else { None }
    }

    /// What messages call it, as `g`.
    pub fn name(&self) -> &'static str {
        self.pieces().map_or("g", |own| own.name)
    }

    /// How many operations a value takes.
    pub fn cost(&self) -> usize {
        match self {
            Self::Formula(formula) => formula.cost(),
            _ => CLOSURE_COST,
        }
    }
}

impl<'a> OnBoundary<'a> {
    /// The piece that is nearest to a point of the frame.
    pub fn beside(&self, z: C) -> &Function<'a> {
        self.pieces.at(self.domain.station(z))
    }

    /// The station at which a panel's curve starts, and the indices of its first and last piece.
    pub fn under(&self, panel: &Panel) -> (Station, [usize; 2]) {
        let curve = self.domain.station(panel.point(0.5)).floor();
        let ends = [panel.span[0] + SAME_STATION, panel.span[1] - SAME_STATION];
        (curve, ends.map(|t| self.pieces.index(curve + t)))
    }

    /// A panel in two, parted where pieces meet if they do.
    pub fn split(&self, panel: &Panel) -> [Panel; 2] {
        let (curve, [first, last]) = self.under(panel);
        if first >= last {
            return panel.halves();
        }
        let at = self.pieces.piece(first.midpoint(last)).0[1] - curve;
        [[panel.span[0], at], [at, panel.span[1]]].map(|span| Panel { span, ..*panel })
    }
}

impl From<Formula> for Function<'_> {
    fn from(formula: Formula) -> Self {
        Self::Formula(formula)
    }
}

/// No closure is known to equal another.
impl PartialEq for Function<'_> {
    fn eq(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::Formula(a), Self::Formula(b)) => a == b,
            (Self::Pieces(a), Self::Pieces(b)) => Arc::ptr_eq(a, b),
            (Self::Computed(a), Self::Computed(b)) => Arc::ptr_eq(a, b),
            _ => false,
        }
    }
}

impl fmt::Debug for Function<'_> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Formula(formula) => formula.fmt(formatter),
            Self::Closure(_) | Self::Overlaid(..) => formatter.write_str("Closure"),
            Self::Pieces(_) => formatter.write_str("Pieces"),
            Self::Computed(_) => formatter.write_str("Computed"),
        }
    }
}

impl Data<'_> {
    pub fn new(f: Formula, g: Formula) -> Self {
        Self { f: f.into(), g: g.into() }
    }

    pub fn zero() -> Self {
        Self::new(Formula::constant(0.0), Formula::constant(0.0))
    }

    /// Refuses any free letter, but for `u` in `f`.
    pub fn check(&self) -> Result<(), Error> {
        for (name, function) in [("f", &self.f), ("g", &self.g)] {
            if let Function::Formula(formula) = function
                && let Some(letter) =
                    formula.letters().iter().find(|&&l| (name, l) != ("f", UNKNOWN))
            {
                refuse!(
                    Formula,
                    "{name} uses the letter {letter}, which has no value; give it one"
                );
            }
        }
        Ok(())
    }
}
