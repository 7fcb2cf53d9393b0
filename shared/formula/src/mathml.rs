//! A formula typeset as it was read, in MathML Core.

use super::node::{Binary, Id, Node, Symbol, Unary};
use super::print::{self, Binding};

/// Beyond this many operations, or this depth, the rest is shown as an ellipsis.
const MAX_SHOWN: usize = 600;
const MAX_LEVELS: usize = 32;

type Attributes = &'static [(&'static str, &'static str)];

/// A MathML element, which has either text or children. The text is never markup.
#[derive(Clone, Debug, PartialEq)]
pub struct Math {
    /// The element's name in the MathML namespace, such as `mfrac`.
    pub tag: &'static str,
    /// Names and values.
    pub attributes: Attributes,
    /// The content of `mi`, `mn`, `mo` and `mtext`.
    pub text: String,
    /// The content of all others.
    pub children: Vec<Math>,
}

impl Math {
    fn with(self, attributes: Attributes) -> Self {
        Self { attributes, ..self }
    }

    /// Whether it would run into a number written before it.
    fn begins_with_number(&self) -> bool {
        match (self.tag, self.children.first()) {
            ("mrow" | "msup" | "mfrac", Some(first)) => first.begins_with_number(),
            _ => self.tag == "mn",
        }
    }
}

impl Math {
    pub fn leaf(tag: &'static str, text: impl Into<String>) -> Self {
        Self { tag, attributes: &[], text: text.into(), children: Vec::new() }
    }

    pub fn parent(tag: &'static str, children: impl Into<Vec<Self>>) -> Self {
        Self { children: children.into(), ..Self::leaf(tag, "") }
    }
}

fn row(children: impl Into<Vec<Math>>) -> Math {
    Math::parent("mrow", children)
}

fn fenced(open: &str, inside: Math, close: &str) -> Math {
    row([Math::leaf("mo", open), inside, Math::leaf("mo", close)])
}

/// Rounded to twelve digits, which hides the dust of derived coefficients such as 0.1·3.
fn number(value: f64) -> Math {
    let text = print::number(format!("{value:.11e}").parse().unwrap_or(value));
    let Some((mantissa, exponent)) = text.split_once('e') else { return Math::leaf("mn", text) };
    let power = Math::parent(
        "msup",
        [Math::leaf("mn", "10"), Math::leaf("mn", exponent.replace('-', "−"))],
    );
    if mantissa == "1" {
        power
    } else {
        row([Math::leaf("mn", mantissa), Math::leaf("mo", "×"), power])
    }
}

pub(super) fn typeset(nodes: &[Node]) -> Math {
    row([Typesetter { nodes, shown: 0, level: 0 }.operand(nodes.len() - 1, Binding::Or)])
}

struct Typesetter<'a> {
    nodes: &'a [Node],
    shown: usize,
    level: usize,
}

impl Typesetter<'_> {
    /// As in plain text, but a sign or a brace may not follow an operator, and `1e-9` is a power.
    fn binding(&self, id: Id) -> Binding {
        match self.nodes[id] {
            Node::If(..) => Binding::Or,
            _ if self.is_negative(id) => Binding::Sum,
            Node::Number(bits) if number(f64::from_bits(bits)).tag != "mn" => Binding::Product,
            node => print::binding(node),
        }
    }

    fn is_negative(&self, mut id: Id) -> bool {
        while let Node::Binary(Binary::Mul, first, _) = self.nodes[id] {
            id = first;
        }
        matches!(self.nodes[id], Node::Unary(Unary::Neg, _))
    }

    /// The node `id`, in brackets if it binds more loosely than `least`.
    fn operand(&mut self, id: Id, least: Binding) -> Math {
        if self.shown >= MAX_SHOWN || self.level >= MAX_LEVELS {
            return Math::leaf("mi", "…");
        }
        self.shown += 1;
        self.level += 1;
        let math = self.node(id);
        self.level -= 1;
        if self.binding(id) < least { fenced("(", math, ")") } else { math }
    }

    fn whole(&mut self, id: Id) -> Math {
        self.operand(id, Binding::Or)
    }

    fn node(&mut self, id: Id) -> Math {
        match self.nodes[id] {
            Node::Number(bits) => number(f64::from_bits(bits)),
            Node::Symbol(Symbol::E) => Math::leaf("mi", "e").with(&[("mathvariant", "normal")]),
            Node::Symbol(Symbol::Letter(name)) if !name.subscript().is_empty() => {
                let tag = if name.subscript().starts_with(|c: char| c.is_ascii_digit()) {
                    "mn"
                } else {
                    "mi"
                };
                Math::parent(
                    "msub",
                    vec![Math::leaf("mi", name.letter()), Math::leaf(tag, name.subscript())],
                )
            }
            Node::Symbol(symbol) => Math::leaf("mi", symbol.letter()),
            Node::Unary(Unary::Neg, a) => {
                row([Math::leaf("mo", "−"), self.operand(a, Binding::Product)])
            }
            Node::Unary(Unary::Sqrt, a) => Math::parent("msqrt", [self.whole(a)]),
            Node::Unary(Unary::Cbrt, a) => Math::parent("mroot", [self.whole(a), number(3.0)]),
            Node::Unary(Unary::Abs, a) => fenced("|", self.whole(a), "|"),
            Node::Unary(Unary::Floor, a) => fenced("⌊", self.whole(a), "⌋"),
            Node::Unary(Unary::Ceil, a) => fenced("⌈", self.whole(a), "⌉"),
            Node::Binary(Binary::Div, a, b) => {
                Math::parent("mfrac", [self.whole(a), self.whole(b)])
            }
            Node::Binary(Binary::Pow, a, b) => self.power(a, b),
            Node::Binary(op, ..) if print::infix(op).is_some() => self.chain(id),
            Node::Binary(Binary::Bessel(kind), order, x) => {
                let name = [Math::leaf("mi", kind.letter()), self.whole(order)];
                self.call(Math::parent("msub", name), &[x])
            }
            Node::If(..) => self.cases(id),
            call => self.call(
                Math::leaf("mi", print::function_name(call)),
                &Vec::from_iter(call.operands()),
            ),
        }
    }

    fn call(&mut self, name: Math, arguments: &[Id]) -> Math {
        let arguments = arguments.iter().flat_map(|&a| [Math::leaf("mo", ","), self.whole(a)]);
        let arguments: Vec<_> = arguments.skip(1).collect();
        row([name, Math::leaf("mo", "\u{2061}"), fenced("(", row(arguments), ")")])
    }

    fn power(&mut self, base: Id, exponent: Id) -> Math {
        use Unary::{Cos, Cosh, Sec, Sech, Sin, Sinh, Tan, Tanh};
        let is_count = self.nodes[exponent].as_number().is_some_and(|n| n.fract() == 0.0);
        match self.nodes[base] {
            call @ Node::Unary(Sin | Cos | Tan | Sec | Sinh | Cosh | Tanh | Sech, x)
                if is_count =>
            {
                let name = [Math::leaf("mi", print::function_name(call)), self.whole(exponent)];
                self.call(Math::parent("msup", name), &[x])
            }
            _ => Math::parent("msup", [self.operand(base, Binding::Atom), self.whole(exponent)]),
        }
    }

    /// Operators of one binding in one row, so that a long sum is wide and not deep.
    fn chain(&mut self, id: Id) -> Math {
        let binding = print::binding(self.nodes[id]);
        let (mut first, mut least, mut links) = (id, binding, Vec::new());
        while let Node::Binary(op, a, b) = self.nodes[first]
            && let Some(infix) = print::infix(op)
            && (infix.binding == binding && binding >= least && op != Binary::Div)
        {
            links.push((op, b, infix.right.min(Binding::Product)));
            (first, least) = (a, infix.left);
        }
        let is_sign = matches!(self.nodes[first], Node::Unary(Unary::Neg, _));
        let mut items = vec![self.operand(first, if is_sign { Binding::Sum } else { least })];
        for (op, b, least) in links.into_iter().rev() {
            let is_last = self.shown >= MAX_SHOWN;
            let right = self.operand(b, least);
            items.extend([self.sign(op, b, &right), right]);
            if is_last {
                break;
            }
        }
        row(items)
    }

    /// The operator before `right`, which shows the node `id`.
    fn sign(&self, op: Binary, id: Id, right: &Math) -> Math {
        let is_word = |math: &Math| math.children.get(1).is_some_and(|mo| mo.text == "\u{2061}");
        let invisible = Math::leaf("mo", "\u{2062}");
        let text = match op {
            Binary::Mul if right.begins_with_number() => "⋅",
            Binary::Mul if is_word(right) => return invisible.with(&[("rspace", "0.17em")]),
            Binary::Mul if print::binding(self.nodes[id]) == Binding::Product => "⋅",
            Binary::Mul => return invisible,
            Binary::Sub => "−",
            Binary::LessEqual => "≤",
            Binary::GreaterEqual => "≥",
            Binary::Equal => "=",
            Binary::NotEqual => "≠",
            _ => print::infix(op).map_or("", |infix| infix.text.trim()),
        };
        Math::leaf("mo", text)
    }

    /// One brace for a whole ladder of `if`s.
    fn cases(&mut self, mut id: Id) -> Math {
        let case = |value, condition| {
            let cell = |math| Math::parent("mtd", [math]).with(&[("columnalign", "left")]);
            Math::parent("mtr", [cell(value), cell(condition)])
        };
        let mut rows = Vec::new();
        while let Node::If(condition, value, rest) = self.nodes[id]
            && self.shown < MAX_SHOWN
        {
            let value = self.whole(value);
            rows.push(case(value, row([Math::leaf("mtext", "if\u{a0}"), self.whole(condition)])));
            id = rest;
        }
        rows.push(case(self.whole(id), Math::leaf("mtext", "otherwise")));
        row([Math::leaf("mo", "{"), Math::parent("mtable", rows)])
    }
}
