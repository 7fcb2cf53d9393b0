//! Evaluation at many points: each step runs over a chunk of them before the next begins.

use super::graph::Graph;
use super::measured::Measured;
use super::name::Name;
use super::node::{Binary, Id, Node, Symbol, Unary, choose, divide};

/// The most points in a chunk, and the most values held at once; both keep the work in cache.
const CHUNK: usize = 128;
const REGISTERS: usize = 1 << 15;
/// Whole powers up to this are taken by multiplication.
const MAX_MULTIPLIED: f64 = 64.0;

/// A formula rewritten for evaluation: constants folded, and cheaper forms chosen.
pub(super) struct Tape {
    steps: Vec<Node>,
    measured: Vec<Measured>,
}

impl Tape {
    pub fn new(nodes: &[Node], measured: Vec<Measured>) -> Self {
        let mut graph = Graph::default();
        let mut new = Vec::with_capacity(nodes.len());
        for node in nodes {
            new.push(lower(&mut graph, node.renumbered(&new)));
        }
        Self { steps: graph.extract(new[nodes.len() - 1]), measured }
    }

    pub fn steps(&self) -> &[Node] {
        &self.steps
    }

    pub fn measured(&self) -> &[Measured] {
        &self.measured
    }

    /// The first data that has no value at a point, and why. Any free letter has the given value.
    pub fn missing_data(&self, point: [f64; 2], letter: f64) -> Option<String> {
        self.measured.first()?;
        let mut values = Vec::with_capacity(self.steps.len());
        for &step in &self.steps {
            let is_letter = matches!(step, Node::Symbol(Symbol::Letter(_)));
            let mut value = [if is_letter { letter } else { step.as_number().unwrap_or(f64::NAN) }];
            self.run(step, &[point], |a| &values[a..=a], &mut value);
            values.extend(value);
        }
        // An `if` hides the branch that it does not choose, so the search follows the chosen one.
        let mut id = values.len() - 1;
        loop {
            let is_undefined = |&a: &Id| values[a].is_nan();
            id = match self.steps[id] {
                _ if !is_undefined(&id) => return None,
                Node::If(c, a, b) if !is_undefined(&c) => [a, b][usize::from(values[c] == 0.0)],
                Node::Lookup(lookup, a, b) if ![a, b].iter().any(is_undefined) => {
                    let data = lookup.among(&self.measured)?;
                    let why = data.table.why_missing([values[a], values[b]]);
                    return Some(format!("the data {} {why}", data.name()));
                }
                step => step.operands().find(is_undefined)?,
            };
        }
    }

    pub fn as_constant(&self) -> Option<f64> {
        self.steps.last()?.as_number()
    }

    /// `letter` is one that has a value at each point.
    pub fn values(&self, points: &[[f64; 2]], letter: Option<(Name, &[f64])>) -> Vec<f64> {
        let width = (REGISTERS / self.steps.len()).min(points.len()).clamp(1, CHUNK);
        let mut registers = Vec::with_capacity(self.steps.len() * width);
        for step in &self.steps {
            registers.resize(registers.len() + width, step.as_number().unwrap_or(f64::NAN));
        }
        let mut values = Vec::with_capacity(points.len());
        for chunk in points.chunks(width) {
            for (id, &step) in self.steps.iter().enumerate() {
                let (earlier, rest) = registers.split_at_mut(id * width);
                let operand = |a: Id| &earlier[a * width..][..chunk.len()];
                let out = &mut rest[..chunk.len()];
                match letter.filter(|own| step == Node::Symbol(Symbol::Letter(own.0))) {
                    Some((_, given)) => map(out, &given[values.len()..], |value| value),
                    None => self.run(step, chunk, operand, out),
                }
            }
            values.extend_from_slice(&registers[registers.len() - width..][..chunk.len()]);
        }
        values
    }

    fn run<'a>(
        &self,
        step: Node,
        points: &[[f64; 2]],
        operand: impl Fn(Id) -> &'a [f64],
        out: &mut [f64],
    ) {
        match step {
            Node::Symbol(Symbol::X) => map(out, points, |p| p[0]),
            Node::Symbol(Symbol::Y) => map(out, points, |p| p[1]),
            Node::Number(_) | Node::Symbol(_) => {}
            Node::Unary(op, a) => unary(op, operand(a), out),
            Node::Binary(op, a, b) => match self.steps[b].as_number() {
                Some(n) if op == Binary::Pow && n.fract() == 0.0 && n.abs() <= MAX_MULTIPLIED => {
                    whole_power(operand(a), n as i32, out);
                }
                _ => binary(op, operand(a), operand(b), out),
            },
            Node::Lookup(lookup, a, b) => {
                if let Some(data) = lookup.among(&self.measured) {
                    data.table.values(lookup.orders, [operand(a), operand(b)], out);
                }
            }
            Node::If(c, a, b) => {
                let branches = operand(a).iter().zip(operand(b));
                for ((out, &c), (&a, &b)) in out.iter_mut().zip(operand(c)).zip(branches) {
                    *out = choose(c, a, b);
                }
            }
        }
    }
}

/// Inserts what the tape does for `node`, whose operands are lowered already.
fn lower(graph: &mut Graph, node: Node) -> Id {
    if let Some(value) = graph.fold(node) {
        return graph.insert(Node::number(value));
    }
    match node {
        Node::Symbol(Symbol::R) => {
            let square = radius_squared(graph);
            graph.unary(Unary::Sqrt, square)
        }
        Node::Symbol(Symbol::Theta) => {
            let [x, y] = [Symbol::X, Symbol::Y].map(|s| graph.symbol(s));
            graph.binary(Binary::Atan2, y, x)
        }
        Node::Binary(Binary::Mul, a, b) if a == b => lower_power(graph, a, 2.0),
        Node::Binary(Binary::Pow, a, b) if graph.is(a, std::f64::consts::E) => {
            graph.unary(Unary::Exp, b)
        }
        Node::Binary(Binary::Pow, a, b) if let Some(n) = graph[b].as_number() => {
            lower_power(graph, a, n)
        }
        Node::If(c, a, b) if let Some(c) = graph[c].as_number().filter(|c| !c.is_nan()) => {
            if c == 0.0 { b } else { a }
        }
        _ => graph.insert(node),
    }
}

fn radius_squared(graph: &mut Graph) -> Id {
    let [xx, yy] = [Symbol::X, Symbol::Y].map(|s| {
        let coordinate = graph.symbol(s);
        graph.power(coordinate, 2.0)
    });
    graph.binary(Binary::Add, xx, yy)
}

/// Even powers of a multiple of r, or of |a|, lose their root or kink, and so are seen as smooth.
fn lower_power(graph: &mut Graph, a: Id, n: f64) -> Id {
    let square = radius_squared(graph);
    let r = graph.unary(Unary::Sqrt, square);
    let scaled = |graph: &mut Graph, op, factor: f64| {
        let factor = graph.insert(Node::number(factor * factor));
        (graph.binary(op, square, factor), n / 2.0)
    };
    let (base, n) = match graph[a] {
        _ if n == 0.5 => return graph.unary(Unary::Sqrt, a),
        _ if n % 2.0 != 0.0 => (a, n),
        _ if a == r => (square, n / 2.0),
        Node::Unary(Unary::Abs, b) => (b, n),
        Node::Binary(op @ Binary::Mul, k, b)
        | Node::Binary(op @ (Binary::Mul | Binary::Div), b, k)
            if let Some(k) = graph[k].as_number().filter(|_| b == r) =>
        {
            scaled(graph, op, k)
        }
        _ => (a, n),
    };
    let exponent = graph.insert(Node::number(n));
    if n == 1.0 { base } else { graph.binary(Binary::Pow, base, exponent) }
}

#[inline(always)]
fn map<T: Copy>(out: &mut [f64], a: &[T], f: impl Fn(T) -> f64) {
    out.iter_mut().zip(a).for_each(|(out, &a)| *out = f(a));
}

#[inline(always)]
fn map2(out: &mut [f64], a: &[f64], b: &[f64], f: impl Fn(f64, f64) -> f64) {
    out.iter_mut().zip(a.iter().zip(b)).for_each(|(out, (&a, &b))| *out = f(a, b));
}

// In these two the cheap operations get loops of their own, which the compiler vectorises.
fn unary(op: Unary, a: &[f64], out: &mut [f64]) {
    match op {
        Unary::Neg => map(out, a, |a| -a),
        Unary::Abs => map(out, a, f64::abs),
        Unary::Sin | Unary::Cos | Unary::Exp => super::vector::apply(op, a, out),
        Unary::Sqrt => map(out, a, f64::sqrt),
        _ => map(out, a, |a| op.apply(a)),
    }
}

fn binary(op: Binary, a: &[f64], b: &[f64], out: &mut [f64]) {
    match op {
        Binary::Add => map2(out, a, b, |a, b| Binary::Add.apply(a, b)),
        Binary::Sub => map2(out, a, b, |a, b| Binary::Sub.apply(a, b)),
        Binary::Mul => map2(out, a, b, |a, b| Binary::Mul.apply(a, b)),
        Binary::Div => map2(out, a, b, |a, b| Binary::Div.apply(a, b)),
        _ => map2(out, a, b, |a, b| op.apply(a, b)),
    }
}

/// Square and multiply, from the exponent's highest bit down.
fn whole_power(a: &[f64], n: i32, out: &mut [f64]) {
    let Some(bits) = n.unsigned_abs().checked_ilog2() else {
        return map(out, a, |a| Binary::Pow.apply(a, 0.0));
    };
    out.copy_from_slice(a);
    for bit in (0..bits).rev() {
        out.iter_mut().for_each(|power| *power *= *power);
        if n.unsigned_abs() >> bit & 1 == 1 {
            out.iter_mut().zip(a).for_each(|(power, a)| *power *= a);
        }
    }
    if n < 0 {
        out.iter_mut().for_each(|power| *power = divide(1.0, *power));
    }
}
