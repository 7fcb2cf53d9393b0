//! The formula language of f, g, u, a and r.
//!
//! Text is read into a list of nodes in which operands come first and equal subexpressions are
//! stored once. Every later pass is a loop over that list, so no formula can exhaust the stack.

mod algebra;
mod angles;
mod comparisons;
mod derivative;
mod enclose;
mod error;
mod graph;
mod interval;
mod limits;
mod linear;
mod mathml;
mod name;
mod node;
mod parts;
mod print;
mod read;
mod tape;
mod vector;

use std::fmt;
use std::sync::Arc;

use graph::Graph;
use limits::MAX_DEPTH;
use node::{Node, Symbol};
use tape::Tape;

pub use comparisons::Relation;
pub use enclose::Enclosure;
pub use error::FormulaError;
pub use mathml::Math;
pub use name::Name;
pub use read::begins_a_name;

/// A real function of x and y, which may have free letters. Cloning it is cheap.
///
/// Two formulas are equal when they read the same: `2x` equals `2*x`, but not `x*2`.
#[derive(Clone)]
pub struct Formula(Arc<Parts>);

struct Parts {
    /// The expression as it was read, root last, in the order of [`Graph::extract`].
    nodes: Vec<Node>,
    /// The same with its tests of θ on the turn that they speak of, if that is another.
    turned: Option<Vec<Node>>,
    tape: Tape,
    typed: Option<String>,
}

impl Formula {
    fn new(nodes: Vec<Node>, typed: Option<&str>) -> Self {
        let turned = angles::turned(&nodes);
        let tape = Tape::new(turned.as_ref().unwrap_or(&nodes));
        Self(Arc::new(Parts { nodes, turned, tape, typed: typed.map(str::to_owned) }))
    }

    /// The nodes as they are evaluated.
    fn meant(&self) -> &[Node] {
        self.0.turned.as_ref().unwrap_or(&self.0.nodes)
    }

    /// Reads a formula, in which a letter with a subscript, or with no meaning of its own, is free.
    pub fn parse(text: &str) -> Result<Self, FormulaError> {
        Ok(Self::new(read::read(text)?.nodes, Some(text)))
    }

    /// Reads a formula and binds its letters. One that has no value is an error at its place.
    pub fn parse_with(text: &str, values: &[(Name, f64)]) -> Result<Self, FormulaError> {
        Self::parse_in(text, values, &[])
    }

    /// The same, but that the `free` letters may stay so.
    pub fn parse_in(
        text: &str,
        values: &[(Name, f64)],
        free: &[Name],
    ) -> Result<Self, FormulaError> {
        let reading = read::read(text)?;
        let unbound = |letter| !free.contains(&letter) && values.iter().all(|own| own.0 != letter);
        match reading.letters.into_iter().find(|&(letter, _)| unbound(letter)) {
            Some((letter, span)) => Err(FormulaError::unbound(letter, span)),
            None => Ok(Self::new(reading.nodes, Some(text)).bind(values)),
        }
    }

    /// The formula that is `value` everywhere.
    pub fn constant(value: f64) -> Self {
        let mut graph = Graph::default();
        let root = graph.number(value);
        Self::new(graph.extract(root), None)
    }

    /// The free letters, each once, from left to right.
    pub fn letters(&self) -> Vec<Name> {
        let letter = |node: &Node| match *node {
            Node::Symbol(Symbol::Letter(letter)) => Some(letter),
            _ => None,
        };
        self.0.nodes.iter().filter_map(letter).collect()
    }

    pub fn has(&self, letter: Name) -> bool {
        self.0.nodes.contains(&Node::Symbol(Symbol::Letter(letter)))
    }

    /// Whether it has `r`, the distance from the origin.
    pub fn has_radius(&self) -> bool {
        self.0.nodes.contains(&Node::Symbol(Symbol::R))
    }

    /// Puts numbers in the place of letters; a letter's last value counts. Those left are NaN.
    pub fn bind(&self, values: &[(Name, f64)]) -> Self {
        if !values.iter().any(|&(c, _)| self.has(c)) {
            return self.clone();
        }
        let mut graph = Graph::default();
        let root = graph.import(&self.0.nodes, values);
        Self::new(graph.extract(root), None)
    }

    /// Puts formulas in the place of letters, all at once.
    pub fn substitute(&self, meanings: &[(Name, &Self)]) -> Self {
        let mut graph = Graph::default();
        let root = graph.substitute(&self.0.nodes, |graph, letter| {
            let given = meanings.iter().find(|given| given.0 == letter)?;
            Some(graph.import(&given.1.0.nodes, &[]))
        });
        Self::new(graph.extract(root), None)
    }

    /// The coefficient of each of these letters, and then the rest; `None` unless it is linear in
    /// them.
    pub fn linear_in(&self, letters: &[Name]) -> Option<Vec<Self>> {
        let terms = linear::terms(&self.0.nodes, letters)?;
        Some(terms.into_iter().map(|nodes| Self::new(nodes, None)).collect())
    }

    /// The difference of the two sides of each comparison.
    pub fn comparisons(&self) -> Vec<(Self, Relation)> {
        let differences = comparisons::differences(self.meant()).into_iter();
        differences.map(|(nodes, relation)| (Self::new(nodes, None), relation)).collect()
    }

    /// The formula where the sides are equal of each of its [`Self::comparisons`] that is `tied`.
    pub fn settled(&self, tied: &[bool]) -> Self {
        Self::new(comparisons::settled(self.meant(), tied), None)
    }

    /// The tests in it that are meant to hold somewhere, and whether each has an equation in it.
    pub fn tests(&self) -> Vec<(Self, bool)> {
        let tests = comparisons::tests(&self.0.nodes).into_iter();
        tests.map(|(nodes, equates)| (Self::new(nodes, None), equates)).collect()
    }

    /// The value, if the formula depends on neither the point nor a free letter.
    pub fn as_constant(&self) -> Option<f64> {
        self.0.tape.as_constant()
    }

    /// How many operations a value takes.
    pub fn cost(&self) -> usize {
        self.0.tape.steps().len()
    }

    /// The value at one point, which is NaN where the formula is not defined.
    pub fn value(&self, point: [f64; 2]) -> f64 {
        self.values(&[point])[0]
    }

    /// The values at many points: far quicker than one by one.
    pub fn values(&self, points: &[[f64; 2]]) -> Vec<f64> {
        self.0.tape.values(points, None)
    }

    /// The same, for a letter that has a value of its own at each point.
    pub fn values_with(&self, points: &[[f64; 2]], letter: Name, values: &[f64]) -> Vec<f64> {
        self.0.tape.values(&points[..points.len().min(values.len())], Some((letter, values)))
    }

    /// Its largest parts that depend on this letter alone, each with x in the letter's place.
    pub fn parts_in(&self, letter: Name) -> Vec<Self> {
        let parts = parts::in_letter(self.meant(), letter).into_iter();
        parts.map(|nodes| Self::new(nodes, None)).collect()
    }

    /// The partial derivative along x (`axis` 0) or y (`axis` 1), taken branch by branch.
    pub fn derivative(&self, axis: usize) -> Self {
        self.along(if axis == 0 { Symbol::X } else { Symbol::Y })
    }

    /// The same by a letter.
    pub fn derivative_by(&self, letter: Name) -> Self {
        self.along(Symbol::Letter(letter))
    }

    fn along(&self, symbol: Symbol) -> Self {
        let mut graph = Graph::default();
        let u = graph.import(self.meant(), &[]);
        let root = graph.derivative(u, symbol);
        Self::new(graph.extract(root), None)
    }

    /// `-∇·(a∇u) + r u`.
    pub fn operator(a: &Self, r: &Self, u: &Self) -> Self {
        let mut graph = Graph::default();
        let [a, r, u] = [a, r, u].map(|formula| graph.import(formula.meant(), &[]));
        let root = graph.operator(a, r, u);
        Self::new(graph.extract(root), None)
    }

    /// What the formula can do on the box `[x0, y0, x1, y1]`, by interval arithmetic.
    pub fn enclose(&self, bounds: [f64; 4]) -> Enclosure {
        enclose::enclose(self.0.tape.steps(), bounds)
    }

    /// The formula typeset: an `mrow` to put in a `math` element. A very long one ends in "…".
    pub fn mathml(&self) -> Math {
        mathml::typeset(&self.0.nodes)
    }
}

impl Name {
    /// The parameter that `text` is, in any spelling.
    pub fn parse(text: &str) -> Option<Self> {
        match read::read(text).ok()?.nodes[..] {
            [Node::Symbol(Symbol::Letter(name))] => Some(name),
            _ => None,
        }
    }
}

impl PartialEq for Formula {
    fn eq(&self, other: &Self) -> bool {
        self.0.nodes == other.0.nodes
    }
}

/// Prints text that parses to an equal formula. Only a derived one can be too long for that.
impl fmt::Display for Formula {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let plain = print::plain(&self.0.nodes);
        match &self.0.typed {
            // Spelling out products and brackets can pass a limit that the typed text kept.
            Some(typed) if plain.len() > MAX_DEPTH && read::read(&plain).is_err() => f.pad(typed),
            _ => f.pad(&plain),
        }
    }
}

impl fmt::Debug for Formula {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Formula({self})")
    }
}
