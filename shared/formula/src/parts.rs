//! The parts of a formula that depend on one letter alone, as a switch or a pulse does on time.

use super::graph::Graph;
use super::name::Name;
use super::node::{Node, Symbol};

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Depends {
    OnNothing,
    OnTheLetter,
    OnMore,
}

/// The largest of them, with x in the letter's place.
pub(super) fn in_letter(nodes: &[Node], letter: Name) -> Vec<Vec<Node>> {
    let (mut depends, mut roots) = (Vec::new(), Vec::new());
    for &node in nodes {
        let own = match node {
            Node::Symbol(Symbol::Letter(own)) if own == letter => Depends::OnTheLetter,
            Node::Symbol(Symbol::Pi | Symbol::E) => Depends::OnNothing,
            Node::Symbol(_) => Depends::OnMore,
            _ => node.operands().map(|a| depends[a]).max().unwrap_or(Depends::OnNothing),
        };
        roots.extend(node.operands().filter(|_| own == Depends::OnMore));
        depends.push(own);
    }
    roots.push(nodes.len() - 1);
    let is_part = |&id: &usize| depends[id] == Depends::OnTheLetter && roots.contains(&id);
    let part = |id: usize| {
        let mut graph = Graph::default();
        let root = graph.substitute(&nodes[..=id], |graph, _| Some(graph.symbol(Symbol::X)));
        graph.extract(root)
    };
    (0..nodes.len()).filter(is_part).map(part).collect()
}
