//! A formula, and what can be asked of it or made from it.

use std::fmt;
use std::sync::Arc;

use gfnet_base::{Error, refuse};

use super::comparisons::{self, Relation};
use super::enclose;
use super::graph::Graph;
use super::interval::Enclosure;
use super::limits::MAX_DEPTH;
use super::mathml::{self, Math};
use super::measured::Measured;
use super::name::Name;
use super::node::{Binary, Node, Symbol};
use super::region::Region;
use super::tape::Tape;
use super::{angles, levels, linear, parts, print, products, read};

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
    /// It keeps those of the `known` data that it calls.
    pub(super) fn new(nodes: Vec<Node>, typed: Option<&str>, known: &[Measured]) -> Self {
        let mut measured = Vec::new();
        for node in &nodes {
            let Node::Lookup(lookup, ..) = node else { continue };
            measured.extend(lookup.among(known).filter(|own| !measured.contains(*own)).cloned());
        }
        let turned = angles::turned(&nodes);
        let tape = Tape::new(turned.as_ref().unwrap_or(&nodes), measured);
        Self(Arc::new(Parts { nodes, turned, tape, typed: typed.map(str::to_owned) }))
    }

    /// A formula that is made from this one.
    fn derived(&self, nodes: Vec<Node>) -> Self {
        Self::new(nodes, None, self.measured())
    }

    /// A formula that is made from several.
    fn combined<'a>(nodes: Vec<Node>, from: impl IntoIterator<Item = &'a Self>) -> Self {
        Self::new(nodes, None, &Vec::from_iter(from.into_iter().flat_map(Self::measured).cloned()))
    }

    /// The measured data that it calls.
    pub fn measured(&self) -> &[Measured] {
        self.0.tape.measured()
    }

    /// Whether it calls any, beside telling regions apart.
    pub fn calls_data(&self) -> bool {
        self.measured().iter().any(|data| !data.lookup.is_region)
    }

    /// Refuses a point at which it has no value because some measured data has none. Messages call the
    /// formula by `name`, and its free letter has the given value.
    pub fn check_data(&self, name: &str, point: [f64; 2], letter: f64) -> Result<(), Error> {
        match self.0.tape.missing_data(point, letter) {
            Some(why) => refuse!(Data, "{name} has no value, since {why}"),
            None => Ok(()),
        }
    }

    /// The nodes as they are evaluated.
    fn meant(&self) -> &[Node] {
        self.0.turned.as_ref().unwrap_or(&self.0.nodes)
    }

    /// The formula that is `value` everywhere.
    pub fn constant(value: f64) -> Self {
        let mut graph = Graph::default();
        let root = graph.number(value);
        Self::new(graph.extract(root), None, &[])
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

    /// Whether it has a coordinate.
    pub fn varies(&self) -> bool {
        self.0.tape.steps().iter().any(|step| matches!(step, Node::Symbol(Symbol::X | Symbol::Y)))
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
        self.derived(graph.extract(root))
    }

    /// Puts formulas in the place of letters, all at once.
    pub fn substitute(&self, meanings: &[(Name, &Self)]) -> Self {
        let mut graph = Graph::default();
        let root = graph.substitute(&self.0.nodes, |graph, letter| {
            let given = meanings.iter().find(|given| given.0 == letter)?;
            Some(graph.import(&given.1.0.nodes, &[]))
        });
        Self::combined(graph.extract(root), meanings.iter().map(|own| own.1).chain([self]))
    }

    pub fn plus(&self, other: &Self) -> Self {
        self.joined(Binary::Add, other)
    }

    pub fn times(&self, other: &Self) -> Self {
        self.joined(Binary::Mul, other)
    }

    pub fn minus(&self, other: &Self) -> Self {
        self.joined(Binary::Sub, other)
    }

    pub fn over(&self, other: &Self) -> Self {
        self.joined(Binary::Div, other)
    }

    /// This formula, but for another in each of some regions that do not overlap.
    pub fn except_in(&self, regions: Vec<(Region, Self)>) -> Self {
        let (mut graph, mut known) = (Graph::default(), self.measured().to_vec());
        let mut root = graph.import(self.meant(), &[]);
        let [x, y] = [Symbol::X, Symbol::Y].map(|symbol| graph.symbol(symbol));
        for (region, formula) in regions {
            let region = Measured::named("inside", Arc::new(region), true);
            let test = graph.insert(Node::Lookup(region.lookup, x, y));
            let inside = graph.import(formula.meant(), &[]);
            root = graph.insert(Node::If(test, inside, root));
            known.extend(formula.measured().iter().cloned().chain([region]));
        }
        Self::new(graph.extract(root), None, &known)
    }

    /// Smooth functions of x and y alone, on whose zeros lie all its jumps that keep their place.
    pub fn jump_levels(&self) -> Vec<Self> {
        let levels = levels::of_jumps(self.meant()).into_iter().map(|nodes| self.derived(nodes));
        levels.filter(|level| level.letters().is_empty()).collect()
    }

    fn joined(&self, op: Binary, other: &Self) -> Self {
        let mut graph = Graph::default();
        let [a, b] = [self, other].map(|formula| graph.import(formula.meant(), &[]));
        let root = graph.binary(op, a, b);
        Self::combined(graph.extract(root), [self, other])
    }

    /// The coefficient of each of these letters, and then the rest; `None` unless it is linear in
    /// them.
    pub fn linear_in(&self, letters: &[Name]) -> Option<Vec<Self>> {
        let terms = linear::terms(&self.0.nodes, letters)?;
        Some(terms.into_iter().map(|nodes| self.derived(nodes)).collect())
    }

    /// The difference of the two sides of each comparison.
    pub fn comparisons(&self) -> Vec<(Self, Relation)> {
        let differences = comparisons::differences(self.meant()).into_iter();
        differences.map(|(nodes, relation)| (self.derived(nodes), relation)).collect()
    }

    /// The formula where the sides are equal of each of its [`Self::comparisons`] that is `tied`.
    pub fn settled(&self, tied: &[bool]) -> Self {
        self.derived(comparisons::settled(self.meant(), tied))
    }

    /// The formula where the difference of one of its [`Self::comparisons`] is negative, and where it
    /// is positive. `None` for a staircase, which has more than two sides.
    pub fn sides(&self, comparison: usize) -> Option<[Self; 2]> {
        let side = |sign| Some(self.derived(comparisons::side(self.meant(), comparison, sign)?));
        Some([side(-1.0)?, side(1.0)?])
    }

    /// The tests in it that are meant to hold somewhere, and whether each has an equation in it.
    pub fn tests(&self) -> Vec<(Self, bool)> {
        let tests = comparisons::tests(&self.0.nodes).into_iter();
        tests.map(|(nodes, equates)| (self.derived(nodes), equates)).collect()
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
        parts.map(|nodes| self.derived(nodes)).collect()
    }

    /// Its terms, each as a factor without this letter and one that has the rest.
    pub fn products(&self, letter: Name) -> Vec<[Self; 2]> {
        let terms = products::terms(self.meant(), letter).into_iter();
        terms.map(|term| term.map(|nodes| self.derived(nodes))).collect()
    }

    /// With its numbers worked out, and its like terms collected.
    pub fn simplified(&self) -> Self {
        let mut graph = Graph::default();
        let root = graph.simplified(self.meant());
        self.derived(graph.extract(root))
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
        self.derived(graph.extract(root))
    }

    /// `-∇·(a∇u) + r u`.
    pub fn operator(a: &Self, r: &Self, u: &Self) -> Self {
        let mut graph = Graph::default();
        let parts = [a, r, u];
        let [a, r, u] = parts.map(|formula| graph.import(formula.meant(), &[]));
        let root = graph.operator(a, r, u);
        Self::combined(graph.extract(root), parts)
    }

    /// What the formula can do on the box `[x0, y0, x1, y1]`, by interval arithmetic.
    pub fn enclose(&self, bounds: [f64; 4]) -> Enclosure {
        self.enclose_over(bounds, [f64::NAN; 2])
    }

    /// The same, while its free letter runs over a `span`.
    pub fn enclose_over(&self, bounds: [f64; 4], span: [f64; 2]) -> Enclosure {
        enclose::enclose(self.0.tape.steps(), self.measured(), bounds, span)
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
        let plain = print::plain(&self.0.nodes, self.measured());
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
