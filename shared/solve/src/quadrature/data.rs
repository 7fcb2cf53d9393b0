//! The source `f` and the boundary values `g`, each a formula or a caller's closure; or `g` in
//! pieces, as boundary conditions leave it.

use std::fmt;
use std::sync::Arc;

use gfnet_base::{Error, refuse};
use gfnet_formula::{Formula, Name};
use gfnet_geometry::{C, Domain, Panel, Station, Stretch};
use gfnet_green::numeric::gauss::orthonormal;

use super::Piecewise;

/// A closure's work cannot be counted. It is taken for that of a formula of this many operations.
const CLOSURE_COST: usize = 50;
/// A piece that ends this near to a panel's end, in stations, ends there.
const SAME_STATION: f64 = 1e-11;

/// A real function of x and y.
#[derive(Clone)]
pub enum Function<'a> {
    Formula(Formula),
    Closure(&'a (dyn Fn(f64, f64) -> f64 + Sync)),
    /// At the nearest point of the boundary.
    Pieces(Arc<OnBoundary<'a>>),
    /// An `f` that holds `u`, with the solution in its place.
    Frozen(Arc<Frozen>),
}

pub struct Frozen {
    pub(crate) values: Box<Values>,
    /// The share of `u` that is in doubt, as the solution in it is not exact.
    pub(crate) uncertainty: f64,
    /// That of the solution, which fluxes alone would leave open.
    pub(crate) mean: f64,
}

type Values = dyn Fn(&[[f64; 2]]) -> Vec<f64> + Send + Sync;

/// A function of the boundary.
pub struct OnBoundary<'a> {
    pub(crate) domain: Arc<Domain>,
    pub(crate) pieces: Piecewise<Piece<'a>>,
    /// What messages call it.
    pub(crate) name: &'static str,
    pub(crate) doubt: Option<Doubt>,
}

/// What the pieces that were solved for may put `u` off by at a point of the domain: through their
/// mesh, and through the polygon that stands in for a curve.
pub(crate) type Doubt = Box<dyn Fn([f64; 2]) -> [f64; 2] + Send + Sync>;

#[derive(Clone)]
pub(crate) enum Piece<'a> {
    Given(Function<'a>),
    /// Solved for: the coefficients of Legendre's polynomials along the piece.
    Found(Vec<f64>),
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
            Self::Closure(closure) => points.iter().map(|&[x, y]| closure(x, y)).collect(),
            Self::Pieces(own) => {
                let one = |&point: &[f64; 2]| {
                    own.value(own.domain.frame().inward(point), |given| given.value(point))
                };
                points.iter().map(one).collect()
            }
            Self::Frozen(own) => (own.values)(points),
        }
    }

    pub(crate) fn formula(&self) -> Option<&Formula> {
        if let Self::Formula(own) = self { Some(own) } else { None }
    }

    pub(crate) fn frozen(&self) -> Option<&Frozen> {
        if let Self::Frozen(own) = self { Some(own) } else { None }
    }

    /// What is given on each stretch of the boundary.
    pub(crate) fn along(&self, domain: &Domain) -> Vec<(Stretch, &Self)> {
        let Self::Pieces(own) = self else {
            return vec![([0.0, domain.curves().len() as f64], self)];
        };
        let given = own.pieces.iter().filter_map(|(stretch, piece)| match piece {
            Piece::Given(function) => Some((stretch, function)),
            Piece::Found(_) => None,
        });
        given.collect()
    }

    pub(crate) fn is_zero(&self) -> bool {
        self.formula().and_then(Formula::as_constant) == Some(0.0)
    }

    /// Whether a letter is free in it.
    pub fn has(&self, letter: Name) -> bool {
        self.formula().is_some_and(|own| own.has(letter))
    }

    /// With a number in the place of a letter.
    pub(crate) fn bind(&self, letter: Name, value: f64) -> Self {
        match self {
            Self::Formula(formula) => formula.bind(&[(letter, value)]).into(),
            Self::Pieces(own) => {
                let bound = |piece: &Piece<'a>| match piece {
                    Piece::Given(function) => Piece::Given(function.bind(letter, value)),
                    found => found.clone(),
                };
                let (domain, pieces) = (own.domain.clone(), own.pieces.map(bound));
                Self::Pieces(Arc::new(OnBoundary { domain, pieces, name: own.name, doubt: None }))
            }
            _ => self.clone(),
        }
    }

    pub(crate) fn pieces(&self) -> Option<&OnBoundary<'_>> {
        if let Self::Pieces(own) = self { Some(own) } else { None }
    }

    /// Whether it was solved for beside a point of the frame, rather than given.
    pub(crate) fn is_found(&self, z: C) -> bool {
        self.pieces()
            .is_some_and(|own| matches!(own.pieces.at(own.domain.station(z)), Piece::Found(_)))
    }

    /// What messages call it, as `g`.
    pub(super) fn name(&self) -> &'static str {
        self.pieces().map_or("g", |own| own.name)
    }

    /// How many operations a value takes.
    pub(super) fn cost(&self) -> usize {
        match self {
            Self::Formula(formula) => formula.cost(),
            _ => CLOSURE_COST,
        }
    }
}

impl OnBoundary<'_> {
    /// Beside a point of the frame. `given` evaluates a piece that is a function.
    pub(super) fn value(&self, z: C, given: impl Fn(&Function) -> f64) -> f64 {
        let station = self.domain.station(z);
        match self.pieces.piece(self.pieces.index(station)) {
            (_, Piece::Given(function)) => given(function),
            ([from, to], Piece::Found(coefficients)) => {
                let basis = orthonormal((station - from) / (to - from));
                coefficients.iter().zip(basis).map(|(c, basis)| c * basis).sum()
            }
        }
    }

    /// The station at which a panel's curve starts, and the indices of its first and last piece.
    pub(super) fn under(&self, panel: &Panel) -> (Station, [usize; 2]) {
        let curve = self.domain.station(panel.point(0.5)).floor();
        let ends = [panel.span[0] + SAME_STATION, panel.span[1] - SAME_STATION];
        (curve, ends.map(|t| self.pieces.index(curve + t)))
    }

    /// A panel in two, parted where pieces meet if they do.
    pub(super) fn split(&self, panel: &Panel) -> [Panel; 2] {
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
            (Self::Frozen(a), Self::Frozen(b)) => Arc::ptr_eq(a, b),
            _ => false,
        }
    }
}

impl fmt::Debug for Function<'_> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Formula(formula) => formula.fmt(formatter),
            Self::Closure(_) => formatter.write_str("Closure"),
            Self::Pieces(_) => formatter.write_str("Pieces"),
            Self::Frozen(_) => formatter.write_str("Frozen"),
        }
    }
}

impl Data<'_> {
    pub fn new(f: Formula, g: Formula) -> Self {
        Self { f: f.into(), g: g.into() }
    }

    pub(crate) fn check(&self) -> Result<(), Error> {
        for (name, function) in [("f", &self.f), ("g", &self.g)] {
            if let Function::Formula(formula) = function
                && let Some(letter) = formula.letters().first()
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
