//! The comparisons in a formula, for those who know where it will be evaluated.
//!
//! On the circle `r == 1` is true or false as rounding falls. A caller who finds that the two sides
//! agree all along a curve can have the comparison settled there.

use super::graph::Graph;
use super::node::{Binary, Id, Node, Unary};

/// What a comparison makes of sides that are equal.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Relation {
    /// `==` or `!=`: equality is the whole question.
    Equation,
    /// `<=` or `>=`, which take it in.
    Weak,
    /// `<`, `>` or a step, which set it apart.
    Strict,
}

fn is_condition(node: Node) -> bool {
    matches!(node, Node::Binary(op, ..) if op.is_condition())
}

/// The relation of a node that compares two numbers, and not two truths as `not` does.
fn relation(nodes: &[Node], id: Id) -> Option<Relation> {
    let node = nodes[id];
    if node.operands().any(|a| is_condition(nodes[a])) {
        return None;
    }
    match node {
        Node::Binary(Binary::Equal | Binary::NotEqual, ..) => Some(Relation::Equation),
        Node::Binary(Binary::LessEqual | Binary::GreaterEqual, ..)
        | Node::Unary(Unary::Floor | Unary::Ceil, _) => Some(Relation::Weak),
        _ => node.compared().map(|_| Relation::Strict),
    }
}

/// A graph in which each node has its own place in the list.
fn graph_of(nodes: &[Node]) -> Graph {
    let mut graph = Graph::default();
    graph.import(nodes, &[]);
    graph
}

/// The difference of the sides of each comparison.
pub(super) fn differences(nodes: &[Node]) -> Vec<(Vec<Node>, Relation)> {
    let mut graph = graph_of(nodes);
    let difference = |id: Id| {
        let relation = relation(nodes, id)?;
        let root = match nodes[id] {
            Node::Binary(_, a, b) => graph.binary(Binary::Sub, a, b),
            Node::Unary(Unary::Floor | Unary::Ceil, a) => {
                let whole = graph.unary(Unary::Round, a);
                graph.binary(Binary::Sub, a, whole)
            }
            node => node.operands().next()?,
        };
        Some((graph.extract(root), relation))
    };
    (0..nodes.len()).filter_map(difference).collect()
}

/// With equal sides in each of the [`differences`] that is `tied`.
pub(super) fn settled(nodes: &[Node], tied: &[bool]) -> Vec<Node> {
    let (mut graph, mut new, mut tied) = (Graph::default(), Vec::new(), tied.iter());
    for (id, node) in nodes.iter().enumerate() {
        let is_tied = relation(nodes, id).is_some() && tied.next() == Some(&true);
        let node = node.renumbered(&new);
        new.push(match node {
            Node::Unary(Unary::Floor | Unary::Ceil, a) if is_tied => graph.unary(Unary::Round, a),
            Node::Unary(op, _) if is_tied => graph.number(op.apply(0.0)),
            Node::Binary(op, ..) if is_tied => graph.number(op.apply(0.0, 0.0)),
            _ => graph.insert(node),
        });
    }
    graph.extract(new[nodes.len() - 1])
}

/// With the difference of this `index` taken to have the given sign.
pub(super) fn side(nodes: &[Node], index: usize, sign: f64) -> Option<Vec<Node>> {
    let chosen = (0..nodes.len()).filter(|&id| relation(nodes, id).is_some()).nth(index)?;
    let (mut graph, mut new) = (Graph::default(), Vec::new());
    for (id, node) in nodes.iter().enumerate() {
        new.push(match node.renumbered(&new) {
            node if id != chosen => graph.insert(node),
            Node::Binary(op, ..) => graph.number(op.apply(sign, 0.0)),
            Node::Unary(op @ (Unary::Sign | Unary::Heaviside), _) => graph.number(op.apply(sign)),
            _ => return None,
        });
    }
    Some(graph.extract(new[nodes.len() - 1]))
}

/// Each test that is meant to hold somewhere, and whether it has an equation in it. Tests that are
/// joined by `and` count as one. One that guards a quotient or a logarithm need never hold.
pub(super) fn tests(nodes: &[Node]) -> Vec<(Vec<Node>, bool)> {
    let graph = graph_of(nodes);
    let varies = |id: Id| graph.facts(id).varies;
    let has = |root: Id, wanted: &dyn Fn(Id) -> bool| graph.needed(root).into_iter().any(wanted);
    let can_fail = |id: Id| match nodes[id] {
        Node::Binary(Binary::Div, _, a) | Node::Unary(Unary::Log | Unary::Sqrt, a) => varies(a),
        _ => false,
    };
    let mut excused = vec![false; nodes.len()];
    for (id, &node) in nodes.iter().enumerate().rev() {
        match node {
            Node::If(c, _, otherwise) => excused[c] |= has(otherwise, &can_fail),
            Node::Binary(op, a, b) if op.is_condition() => {
                let passed_on = op != Binary::Or || excused[id];
                [a, b].into_iter().for_each(|operand| excused[operand] |= passed_on);
            }
            _ => {}
        }
    }
    let is_test = |&id: &Id| {
        let is_choice = matches!(nodes[id], Node::Binary(Binary::Or, ..));
        is_condition(nodes[id]) && !is_choice && varies(id) && !excused[id]
    };
    let equates = |id: Id| relation(nodes, id) == Some(Relation::Equation);
    (0..nodes.len()).filter(is_test).map(|id| (graph.extract(id), has(id, &equates))).collect()
}
