//! The parts of a formula that depend on one letter alone, as a switch or a pulse does on time.

use super::graph::Graph;
use super::name::Name;
use super::node::{Node, Symbol};

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum DependsOn {
    Nothing,
    TheLetter,
    More,
}

/// The largest of them, with x in the letter's place.
pub(super) fn in_letter(nodes: &[Node], letter: Name) -> Vec<Vec<Node>> {
    let (mut depends, mut roots) = (Vec::new(), Vec::new());
    for &node in nodes {
        let own = match node {
            Node::Symbol(Symbol::Letter(own)) if own == letter => DependsOn::TheLetter,
            Node::Symbol(Symbol::Pi | Symbol::E) => DependsOn::Nothing,
            Node::Symbol(_) => DependsOn::More,
            _ => node.operands().map(|a| depends[a]).max().unwrap_or(DependsOn::Nothing),
        };
        roots.extend(node.operands().filter(|_| own == DependsOn::More));
        depends.push(own);
    }
    roots.push(nodes.len() - 1);
    let is_part = |&id: &usize| depends[id] == DependsOn::TheLetter && roots.contains(&id);
    let part = |id: usize| {
        let mut graph = Graph::default();
        let root = graph.substitute(&nodes[..=id], |graph, _| Some(graph.symbol(Symbol::X)));
        graph.extract(root)
    };
    (0..nodes.len()).filter(is_part).map(part).collect()
}
