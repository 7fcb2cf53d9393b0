//! A formula as a linear function of some of its letters.

use super::graph::Graph;
use super::name::Name;
use super::node::{Binary, Node, Symbol, Unary};

/// Stands for every degree above one, and for what is no polynomial.
const NONLINEAR: u8 = 2;

/// The coefficient of each letter, and then what is left; `None` unless that is all there is.
pub(super) fn terms(nodes: &[Node], letters: &[Name]) -> Option<Vec<Vec<Node>>> {
    let mut degrees = Vec::<u8>::with_capacity(nodes.len());
    for &node in nodes {
        let highest = node.operands().map(|a| degrees[a]).max().unwrap_or(0);
        degrees.push(match node {
            Node::Symbol(Symbol::Letter(letter)) => letters.contains(&letter).into(),
            Node::Unary(Unary::Neg, _) | Node::Binary(Binary::Add | Binary::Sub, ..) => highest,
            Node::Binary(Binary::Mul, a, b) => (degrees[a] + degrees[b]).min(NONLINEAR),
            Node::Binary(Binary::Div, _, by) | Node::If(by, ..) if degrees[by] == 0 => highest,
            _ if highest == 0 => 0,
            _ => NONLINEAR,
        });
    }
    if degrees.last() == Some(&NONLINEAR) {
        return None;
    }
    let mut graph = Graph::default();
    let root = graph.import(nodes, &[]);
    let slope = |&letter: &Name| graph.derivative(root, Symbol::Letter(letter));
    let mut roots: Vec<_> = letters.iter().map(slope).collect();
    roots.push(graph.import(nodes, &Vec::from_iter(letters.iter().map(|&letter| (letter, 0.0)))));
    Some(roots.into_iter().map(|root| graph.extract(root)).collect())
}
