//! Tests of the angle that reach past ±π, such as `pi < theta < 2pi`.
//!
//! θ lies in (-π, π], so such a test would hold nowhere, or on half of what was meant. Within the
//! tests of that formula, and only there, θ is taken on the turn that holds all their bounds.

use std::f64::consts::{PI, TAU};

use super::graph::Graph;
use super::node::{Binary, Id, Node, Symbol, choose};

/// Bounds are sought within this many turns to each side of zero, in so many steps a turn.
const TURNS: usize = 2;
const STEPS: usize = 512;
/// Keeps the steps off the round angles at which tests change.
const OFFSET: f64 = 0.382;
/// A bound this near to π is π, even if it was typed as 3.1416.
const NEAR: f64 = 1e-4;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Dependence {
    Nothing,
    Angle,
    More,
}

struct Angles<'a> {
    nodes: &'a [Node],
    dependences: Vec<Dependence>,
}

/// The nodes with their tests on the turn that they speak of; `None` if that is the usual one.
pub(super) fn turned(nodes: &[Node]) -> Option<Vec<Node>> {
    let angles = Angles::new(nodes);
    let tests: Vec<_> = (0..nodes.len()).filter(|&id| angles.is_test(id)).collect();
    let start = angles.start(&tests)?;
    let mut graph = Graph::default();
    // Each node as it stands in the formula, and as it stands in a test.
    let (mut plain, mut tested) = (Vec::new(), Vec::new());
    for (id, node) in nodes.iter().enumerate() {
        let mut within = graph.insert(node.renumbered(&tested));
        if angles.is_angle(id) {
            let past = graph.with_number(Binary::Sub, within, start);
            let wrapped = graph.with_number(Binary::Mod, past, TAU);
            within = graph.with_number(Binary::Add, wrapped, start);
        }
        tested.push(within);
        plain.push(if angles.is_test(id) { within } else { graph.insert(node.renumbered(&plain)) });
    }
    Some(graph.extract(plain[nodes.len() - 1]))
}

impl<'a> Angles<'a> {
    fn new(nodes: &'a [Node]) -> Self {
        let mut angles = Self { nodes, dependences: Vec::with_capacity(nodes.len()) };
        for (id, node) in nodes.iter().enumerate() {
            let of_operands = node.operands().map(|a| angles.dependences[a]).max();
            angles.dependences.push(match node {
                _ if angles.is_angle(id) => Dependence::Angle,
                Node::Symbol(Symbol::Pi | Symbol::E) => Dependence::Nothing,
                Node::Symbol(_) | Node::Lookup(..) => Dependence::More,
                _ => of_operands.unwrap_or(Dependence::Nothing),
            });
        }
        angles
    }

    fn is_angle(&self, id: Id) -> bool {
        match self.nodes[id] {
            Node::Binary(Binary::Atan2, y, x) => {
                [self.nodes[y], self.nodes[x]] == [Symbol::Y, Symbol::X].map(Node::Symbol)
            }
            node => node == Node::Symbol(Symbol::Theta),
        }
    }

    fn is_test(&self, id: Id) -> bool {
        self.dependences[id] == Dependence::Angle && self.nodes[id].compared().is_some()
    }

    /// The values at this angle of the nodes that depend on no more.
    fn values(&self, angle: f64) -> Vec<f64> {
        let mut values = Vec::<f64>::with_capacity(self.nodes.len());
        for (id, &node) in self.nodes.iter().enumerate() {
            values.push(match node {
                _ if self.is_angle(id) => angle,
                _ if self.dependences[id] == Dependence::More => f64::NAN,
                Node::Number(bits) => f64::from_bits(bits),
                Node::Symbol(Symbol::Pi) => PI,
                Node::Symbol(_) => std::f64::consts::E,
                Node::Unary(op, a) => op.apply(values[a]),
                Node::Binary(op, a, b) => op.apply(values[a], values[b]),
                Node::If(c, a, b) => choose(values[c], values[a], values[b]),
                Node::Lookup(..) => f64::NAN,
            });
        }
        values
    }

    /// For each test, whether its first side is the greater at this angle.
    fn signs(&self, tests: &[Id], angle: f64) -> Vec<bool> {
        let values = self.values(angle);
        let sides = tests.iter().filter_map(|&id| self.nodes[id].compared());
        sides.map(|(a, b)| values[a] > b.map_or(0.0, |b| values[b])).collect()
    }

    /// Where the turn begins that holds every bound of these tests, unless that is at -π.
    fn start(&self, tests: &[Id]) -> Option<f64> {
        tests.first()?;
        let angle = |step: usize| TAU * ((step as f64 + OFFSET) / STEPS as f64 - TURNS as f64);
        let signs: Vec<_> = (0..2 * TURNS * STEPS).map(|k| self.signs(tests, angle(k))).collect();
        // A periodic test means the same on every turn.
        let repeats =
            |test: usize| signs.iter().zip(&signs[STEPS..]).all(|(a, b)| a[test] == b[test]);
        let bounded: Vec<_> = (0..tests.len()).filter(|&test| !repeats(test)).collect();
        let differ = |a: &[bool], b: &[bool]| bounded.iter().any(|&test| a[test] != b[test]);
        let changes = || (1..signs.len()).filter(|&k| differ(&signs[k - 1], &signs[k]));
        let bound = |k: usize| {
            let is_same = |at: f64| !differ(&signs[k - 1], &self.signs(tests, at));
            gfnet_base::bisect([angle(k - 1), angle(k)], &is_same)[0]
        };
        let (least, most) = (bound(changes().next()?), bound(changes().next_back()?));
        // With no bound past it, `theta < pi` would hold everywhere and `theta > pi` nowhere.
        let [below, above] = [-2.0, 2.0].map(|side| self.values(PI + side * NEAR));
        let begins = tests.iter().any(|&id| above[id] > below[id]);
        let ends_at_pi = most > PI - NEAR && (least > NEAR || least > -NEAR && begins);
        let usual = match () {
            _ if most - least > TAU + NEAR => return None,
            _ if most > PI + NEAR || ends_at_pi => 0.0,
            _ if least < -PI - NEAR => -TAU,
            _ => return None,
        };
        let held = most - TAU - NEAR < usual && usual < least + NEAR;
        Some(if held { usual } else { usual.max(most - TAU).min(least) })
    }
}
