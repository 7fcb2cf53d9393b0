//! A formula as a sum of products, each of a factor without some letter and a factor with it.

use super::graph::Graph;
use super::name::Name;
use super::node::{Binary, Id, Node, Symbol, Unary};

/// A longer sum is left whole, since each of its terms would be integrated by itself.
const MOST_TERMS: usize = 12;

/// The two factors of each term. A sum is multiplied out only by a factor that is the same at every
/// point, so that terms which cancel within a narrow feature stay together.
pub(super) fn terms(nodes: &[Node], letter: Name) -> Vec<[Vec<Node>; 2]> {
    let mut graph = Graph::default();
    let root = graph.import(nodes, &[]);
    let [zero, one] = [0.0, 1.0].map(|value| graph.number(value));
    let mut sums: Vec<Vec<[Id; 2]>> = Vec::new();
    for id in 0..=root {
        let node = graph[id];
        let is_free = |a: Id| sums[a] == [[a, one]];
        let is_test = |a: Id| matches!(graph[a], Node::Binary(op, ..) if op.is_condition());
        let has_letter =
            node == Node::Symbol(Symbol::Letter(letter)) || !node.operands().all(is_free);
        let varies = |a: Id| graph.facts(a).varies;
        // The terms of one operand of a product, where the other is `by`.
        let beside = |a: Id, by: Id| match sums[a].len() > 1 && varies(by) {
            true => vec![[one, a]],
            false => sums[a].clone(),
        };
        let is_multiple = match node {
            Node::Binary(Binary::Mul, a, b) => is_free(a) || is_free(b),
            other => matches!(other, Node::Unary(Unary::Neg, _)),
        };
        let mut terms = Vec::new();
        match node {
            _ if !has_letter => terms.push([id, one]),
            // Numbers go with the first factor, so that multiples of one function of the letter are one term.
            _ if !varies(id) && !is_multiple => {}
            Node::Unary(Unary::Neg, a) => {
                terms.extend(sums[a].iter().map(|&[free, rest]| [graph.neg(free), rest]));
            }
            Node::Binary(op @ (Binary::Add | Binary::Sub), a, b) => {
                terms.clone_from(&sums[a]);
                for &[free, rest] in &sums[b] {
                    let free = if op == Binary::Sub { graph.neg(free) } else { free };
                    match terms.iter_mut().find(|term| term[1] == rest) {
                        Some(term) => term[0] = graph.binary(Binary::Add, term[0], free),
                        None => terms.push([free, rest]),
                    }
                }
            }
            Node::Binary(op, a, b)
                if op == Binary::Mul || op == Binary::And && is_test(a) && is_test(b) =>
            {
                let (left, right) = (beside(a, b), beside(b, a));
                for (p, q) in left.iter().flat_map(|p| right.iter().map(move |q| (p, q))) {
                    terms.push([0, 1].map(|k| times(&mut graph, p[k], q[k])));
                }
            }
            Node::Binary(Binary::Div, a, b) => {
                let side = usize::from(!is_free(b));
                for mut term in beside(a, b) {
                    term[side] = graph.binary(Binary::Div, term[side], b);
                    terms.push(term);
                }
            }
            Node::If(test, a, b) if is_free(test) || !varies(test) => {
                let side = usize::from(!is_free(test));
                for (branch, is_first) in
                    [(a, true), (b, false)].into_iter().filter(|b| b.0 != zero)
                {
                    for mut term in sums[branch].clone() {
                        let [a, b] = if is_first { [term[side], zero] } else { [zero, term[side]] };
                        term[side] = graph.insert(Node::If(test, a, b));
                        match terms.iter_mut().find(|other| side == 0 && other[1] == term[1]) {
                            Some(other) => other[0] = graph.binary(Binary::Add, other[0], term[0]),
                            None => terms.push(term),
                        }
                    }
                }
            }
            _ => {}
        }
        sums.push(if (1..=MOST_TERMS).contains(&terms.len()) { terms } else { vec![[one, id]] });
    }
    sums[root].iter().map(|term| term.map(|factor| graph.extract(factor))).collect()
}

fn times(graph: &mut Graph, a: Id, b: Id) -> Id {
    match [a, b].map(|factor| graph.is(factor, 1.0)) {
        [true, _] => b,
        [_, true] => a,
        _ => graph.binary(Binary::Mul, a, b),
    }
}
