//! Expressions under construction, with each distinct subexpression stored once.

use std::collections::HashMap;
use std::f64::consts::{E, PI};
use std::ops::Index;

use super::name::Name;
use super::node::{Binary, Id, Node, Symbol, Unary, choose};

#[derive(Default)]
pub(super) struct Graph {
    nodes: Vec<Node>,
    facts: Vec<Facts>,
    ids: HashMap<Node, Id>,
}

/// What is known of a node without a point to evaluate it at.
#[derive(Clone, Copy)]
pub(super) struct Facts {
    pub constant: Option<f64>,
    /// It mentions a coordinate.
    pub varies: bool,
    /// It has branches, so it may be constant on just a part of the plane.
    pub piecewise: bool,
    /// It is a constant times powers of coordinates.
    pub monomial: bool,
}

impl Graph {
    pub fn insert(&mut self, node: Node) -> Id {
        if let Some(&id) = self.ids.get(&node) {
            return id;
        }
        let coordinate =
            matches!(node, Node::Symbol(Symbol::X | Symbol::Y | Symbol::R | Symbol::Theta));
        let branches = match node {
            Node::Unary(op, _) => op == Unary::Abs || op.is_step(),
            Node::Binary(op, ..) => matches!(op, Binary::Min | Binary::Max) || op.is_condition(),
            _ => matches!(node, Node::If(..)),
        };
        let varies = coordinate || node.operands().any(|a| self.facts[a].varies);
        let piecewise = varies && (branches || node.operands().any(|a| self.facts[a].piecewise));
        let multiplies = matches!(node, Node::Binary(Binary::Mul | Binary::Div, ..))
            || matches!(node, Node::Binary(Binary::Pow, _, n) if !self.facts[n].varies);
        let monomial = !varies
            || coordinate
            || (multiplies && node.operands().all(|a| self.facts[a].monomial));
        self.facts.push(Facts { constant: self.fold(node), varies, piecewise, monomial });
        self.ids.insert(node, self.nodes.len());
        self.nodes.push(node);
        self.nodes.len() - 1
    }

    /// The value of `node`, if its operands are constant.
    pub fn fold(&self, node: Node) -> Option<f64> {
        let value = |id: Id| self.facts[id].constant;
        match node {
            Node::Number(_) => node.as_number(),
            Node::Symbol(Symbol::Pi) => Some(PI),
            Node::Symbol(Symbol::E) => Some(E),
            Node::Symbol(_) | Node::Lookup(..) => None,
            Node::Unary(op, a) => Some(op.apply(value(a)?)),
            Node::Binary(op, a, b) => Some(op.apply(value(a)?, value(b)?)),
            Node::If(c, a, b) => Some(choose(value(c)?, value(a)?, value(b)?)),
        }
    }

    pub fn facts(&self, id: Id) -> Facts {
        self.facts[id]
    }

    /// Any `value`, in the form in which its printed text is read.
    pub fn number(&mut self, value: f64) -> Id {
        if value < 0.0 {
            let magnitude = self.number(-value);
            self.unary(Unary::Neg, magnitude)
        } else if value.is_finite() {
            self.insert(Node::number(value.abs()))
        } else {
            let [above, zero] = [f64::from(!value.is_nan()), 0.0].map(|v| self.number(v));
            self.binary(Binary::Div, above, zero)
        }
    }

    pub fn symbol(&mut self, symbol: Symbol) -> Id {
        self.insert(Node::Symbol(symbol))
    }

    pub fn unary(&mut self, op: Unary, a: Id) -> Id {
        self.insert(Node::Unary(op, a))
    }

    pub fn binary(&mut self, op: Binary, a: Id, b: Id) -> Id {
        self.insert(Node::Binary(op, a, b))
    }

    /// `a op value`.
    pub fn with_number(&mut self, op: Binary, a: Id, value: f64) -> Id {
        let b = self.number(value);
        self.binary(op, a, b)
    }

    /// Copies a formula in, with numbers in the place of the given letters, and returns its root.
    pub fn import(&mut self, nodes: &[Node], values: &[(Name, f64)]) -> Id {
        self.substitute(nodes, |graph, letter| {
            values.iter().rfind(|given| given.0 == letter).map(|given| graph.number(given.1))
        })
    }

    /// As `import`, with whatever `meaning` gives in the place of a letter.
    pub fn substitute(
        &mut self,
        nodes: &[Node],
        meaning: impl Fn(&mut Self, Name) -> Option<Id>,
    ) -> Id {
        let mut new = Vec::with_capacity(nodes.len());
        for &node in nodes {
            let given = match node {
                Node::Symbol(Symbol::Letter(letter)) => meaning(self, letter),
                _ => None,
            };
            new.push(given.unwrap_or_else(|| self.insert(node.renumbered(&new))));
        }
        new[nodes.len() - 1]
    }

    /// The nodes that `root` needs, depth first from the left: an order that depends only on the
    /// expression, and not on how it was built.
    pub fn needed(&self, root: Id) -> Vec<Id> {
        let mut done = vec![false; root + 1];
        let (mut order, mut stack) = (Vec::new(), vec![root]);
        while let Some(&id) = stack.last() {
            if let Some(operand) = self[id].operands().find(|&a| !done[a]) {
                stack.push(operand);
            } else {
                done[id] = true;
                order.extend(stack.pop());
            }
        }
        order
    }

    /// The expression at `root` as a list of its own.
    pub fn extract(&self, root: Id) -> Vec<Node> {
        let mut new = vec![0; root + 1];
        let renumber = |(position, id): (Id, Id)| {
            new[id] = position;
            self[id].renumbered(&new)
        };
        self.needed(root).into_iter().enumerate().map(renumber).collect()
    }
}

impl Index<Id> for Graph {
    type Output = Node;

    fn index(&self, id: Id) -> &Node {
        &self.nodes[id]
    }
}
