//! A formula as plain text, with just the brackets that reading it back needs.

use super::measured::Measured;
use super::node::{Binary, Id, Node, Symbol, Unary};
use super::read::{Function, name_of};

/// Shared subexpressions are written out each time, so a derived formula's text is cut here.
const MAX_PRINTED: usize = 1 << 20;

/// How tightly an expression holds together.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Binding {
    Or,
    And,
    Comparison,
    Sum,
    Product,
    Sign,
    Power,
    Atom,
}

/// An operator written between its operands.
pub(super) struct Infix {
    pub text: &'static str,
    pub binding: Binding,
    /// The loosest operands that need no brackets.
    pub left: Binding,
    pub right: Binding,
}

pub(super) fn infix(op: Binary) -> Option<Infix> {
    use Binding::*;
    let comparison = |text| (text, Comparison, Sum, Sum);
    let (text, binding, left, right) = match op {
        Binary::Or => (" or ", Or, Or, And),
        Binary::And => (" and ", And, And, Comparison),
        Binary::Less => comparison(" < "),
        Binary::LessEqual => comparison(" <= "),
        Binary::Greater => comparison(" > "),
        Binary::GreaterEqual => comparison(" >= "),
        Binary::Equal => comparison(" == "),
        Binary::NotEqual => comparison(" != "),
        Binary::Add => (" + ", Sum, Sum, Product),
        Binary::Sub => (" - ", Sum, Sum, Product),
        Binary::Mul => ("*", Product, Product, Sign),
        Binary::Div => ("/", Product, Product, Sign),
        Binary::Pow => ("^", Power, Atom, Sign),
        Binary::Min | Binary::Max | Binary::Mod | Binary::Atan2 => return None,
        Binary::Bessel(_) | Binary::BesselZero => return None,
    };
    Some(Infix { text, binding, left, right })
}

pub(super) fn binding(node: Node) -> Binding {
    match node {
        Node::Unary(Unary::Neg, _) => Binding::Sign,
        Node::Binary(op, ..) => infix(op).map_or(Binding::Atom, |infix| infix.binding),
        _ => Binding::Atom,
    }
}

/// The shortest text that reads back as exactly `value`.
pub(super) fn number(value: f64) -> String {
    let moderate = value == 0.0 || (1e-4..1e9).contains(&value);
    if moderate { format!("{value}") } else { format!("{value:e}") }
}

enum Piece {
    Text(&'static str),
    /// A node, in brackets if it binds more loosely than this.
    Operand(Id, Binding),
}

pub(super) fn plain(nodes: &[Node], measured: &[Measured]) -> String {
    use Piece::{Operand, Text};
    let mut text = String::new();
    // What is left to write, last first.
    let mut stack = vec![Operand(nodes.len() - 1, Binding::Or)];
    while let Some(piece) = stack.pop() {
        if text.len() > MAX_PRINTED {
            return text + "…";
        }
        match piece {
            Text(piece) => text += piece,
            Operand(id, least) if binding(nodes[id]) < least => {
                stack.extend([Text(")"), Operand(id, Binding::Or), Text("(")]);
            }
            Operand(id, _) => match nodes[id] {
                Node::Number(bits) => text += &number(f64::from_bits(bits)),
                Node::Symbol(Symbol::Pi) => text += "pi",
                Node::Symbol(Symbol::Theta) => text += "theta",
                Node::Symbol(Symbol::Letter(name)) => text += &name.to_string(),
                Node::Symbol(symbol) => text.push(symbol.letter()),
                Node::Unary(Unary::Neg, a) => stack.extend([Operand(a, Binding::Sign), Text("-")]),
                Node::Binary(op, a, b) if let Some(infix) = infix(op) => {
                    stack.extend([Operand(b, infix.right), Text(infix.text)]);
                    stack.push(Operand(a, infix.left));
                }
                Node::Lookup(lookup, a, b) => {
                    text += lookup.among(measured).map_or("", Measured::name);
                    // A derivative has no spelling that reads back, so it is only marked.
                    text += &"'".repeat(lookup.orders.iter().sum::<u8>().into());
                    text += "(";
                    stack.extend([Text(")"), Operand(b, Binding::Or)]);
                    if !lookup.is_series {
                        stack.extend([Text(", "), Operand(a, Binding::Or)]);
                    }
                }
                call => {
                    text.extend([function_name(call), "("]);
                    for (position, a) in call.operands().rev().enumerate() {
                        let after = Text(if position == 0 { ")" } else { ", " });
                        stack.extend([after, Operand(a, Binding::Or)]);
                    }
                }
            },
        }
    }
    text
}

pub(super) fn function_name(call: Node) -> &'static str {
    name_of(match call {
        Node::Unary(op, _) => Function::Unary(op),
        Node::Binary(op, ..) => Function::Binary(op),
        Node::Lookup(lookup, ..) => Function::Lookup(lookup),
        _ => Function::If,
    })
}

impl Symbol {
    pub fn letter(self) -> char {
        match self {
            Self::Pi => 'π',
            Self::E => 'e',
            Self::Letter(name) => name.letter(),
            Self::X => 'x',
            Self::Y => 'y',
            Self::R => 'r',
            Self::Theta => 'θ',
        }
    }
}
