//! Smooth functions whose zeros cover all the curves along which a formula may jump.
//!
//! Each branch of an `abs`, a `min` or an `if` gives a function of its own, and so does each factor of a
//! product. Their curves therefore have no corners or crossings, though they reach further than the jumps.

use super::graph::Graph;
use super::node::{Binary, Id, Node, Symbol, Unary};

/// An expression with more branches than this is left whole.
const MOST_BRANCHES: usize = 64;

pub(super) fn of_jumps(nodes: &[Node]) -> Vec<Vec<Node>> {
    let mut graph = Graph::default();
    graph.import(nodes, &[]);
    let (mut branches, mut levels) = (Vec::<Vec<Id>>::new(), Vec::new());
    for (id, &node) in nodes.iter().enumerate() {
        let mut found = Vec::new();
        // A staircase steps where the sine of π times its argument is zero.
        let stairs = |graph: &mut Graph, a: Id, wave: Unary| {
            let angle = graph.with_number(Binary::Mul, a, std::f64::consts::PI);
            graph.unary(wave, angle)
        };
        match node {
            _ if !graph.facts(id).varies => {}
            Node::Symbol(Symbol::Theta) => levels.push(graph.symbol(Symbol::Y)),
            Node::Unary(Unary::Sign | Unary::Heaviside, a) | Node::Binary(Binary::Atan2, a, _) => {
                levels.extend(&branches[a]);
            }
            Node::Unary(op @ (Unary::Floor | Unary::Ceil | Unary::Round), a) => {
                let wave = if op == Unary::Round { Unary::Cos } else { Unary::Sin };
                levels.extend(branches[a].iter().map(|&a| stairs(&mut graph, a, wave)));
            }
            Node::Binary(Binary::Mod, a, b) => {
                for &a in &branches[a] {
                    let quotient = graph.binary(Binary::Div, a, b);
                    levels.push(stairs(&mut graph, quotient, Unary::Sin));
                }
            }
            Node::Binary(_, a, b) if node.compared().is_some() => {
                for (&a, &b) in
                    branches[a].iter().flat_map(|a| branches[b].iter().map(move |b| (a, b)))
                {
                    levels.push(match (graph.is(a, 0.0), graph.is(b, 0.0)) {
                        (_, true) => a,
                        (true, _) => b,
                        _ => graph.binary(Binary::Sub, a, b),
                    });
                }
            }
            _ => {}
        }
        match node {
            _ if !graph.facts(id).varies => {}
            Node::Unary(Unary::Abs, a) => {
                found.extend(branches[a].iter().flat_map(|&a| [a, graph.unary(Unary::Neg, a)]));
            }
            Node::Binary(Binary::Min | Binary::Max, a, b) | Node::If(_, a, b) => {
                found.extend(branches[a].iter().chain(&branches[b]));
            }
            Node::Unary(op, a) => found.extend(branches[a].iter().map(|&a| graph.unary(op, a))),
            Node::Binary(op, a, b) if branches[a].len() * branches[b].len() <= MOST_BRANCHES => {
                for &a in &branches[a] {
                    found.extend(branches[b].iter().map(|&b| graph.binary(op, a, b)));
                }
            }
            _ => {}
        }
        branches.push(if (1..=MOST_BRANCHES).contains(&found.len()) { found } else { vec![id] });
    }
    let mut factors = Vec::new();
    while let Some(id) = levels.pop() {
        match graph[id] {
            _ if !graph.facts(id).varies => {}
            Node::Binary(Binary::Mul | Binary::Div, a, b) => levels.extend([a, b]),
            Node::Unary(Unary::Neg, a) => levels.push(a),
            Node::Binary(Binary::Pow, a, b) if !graph.facts(b).varies => levels.push(a),
            _ => factors.push(id),
        }
    }
    factors.sort_unstable();
    factors.dedup();
    factors.into_iter().map(|id| graph.extract(id)).collect()
}
