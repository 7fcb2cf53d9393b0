//! Arithmetic on expressions that tidies as it goes, so that derivatives stay small and readable.

use super::graph::Graph;
use super::node::{Binary, Id, Node, Unary};

/// Longer sums and products are left whole, which bounds the work of each operation.
const MAX_OPENED: usize = 12;
/// The relative difference within which two coefficients are the same but for rounding.
const ROUNDING: f64 = 4.0 * f64::EPSILON;
/// A number is a fraction that someone typed if these bound its denominator and its numerator.
const DENOMINATORS: i32 = 36;
const NUMERATORS: f64 = 1e6;

/// A number times powers of distinct bases, in a fixed order.
struct Term {
    coefficient: f64,
    powers: Vec<(Id, f64)>,
}

/// `value` as a ratio of small whole numbers, if it is one to rounding.
fn ratio(value: f64) -> Option<(f64, f64)> {
    let mut candidates = (1..=DENOMINATORS).map(|q| ((value * f64::from(q)).round(), f64::from(q)));
    candidates
        .find(|(p, q)| p.abs() < NUMERATORS && (p / q - value).abs() <= ROUNDING * value.abs())
}

/// `a + b`, in which 2/3 - 2/9 - 4/9 is zero.
fn sum(a: f64, b: f64) -> f64 {
    match (ratio(a), ratio(b)) {
        (Some((p, q)), Some((m, n))) => (p * n + m * q) / (q * n),
        _ => a + b,
    }
}

impl Graph {
    pub fn is(&self, id: Id, value: f64) -> bool {
        self.facts(id).constant == Some(value)
    }

    pub fn add(&mut self, a: Id, b: Id) -> Id {
        self.combine(&[(1.0, a), (1.0, b)])
    }

    pub fn sub(&mut self, a: Id, b: Id) -> Id {
        self.combine(&[(1.0, a), (-1.0, b)])
    }

    pub fn neg(&mut self, a: Id) -> Id {
        self.combine(&[(-1.0, a)])
    }

    pub fn scale(&mut self, factor: f64, a: Id) -> Id {
        let factor = self.number(factor);
        self.mul(factor, a)
    }

    pub fn mul(&mut self, a: Id, b: Id) -> Id {
        if self.is(a, 0.0) || self.is(b, 0.0) {
            return self.number(0.0);
        }
        self.write(self.term(&[a, b]))
    }

    pub fn div(&mut self, a: Id, b: Id) -> Id {
        if self.is(a, 0.0) {
            return a;
        }
        let quotient = self.binary(Binary::Div, a, b);
        self.write(self.term(&[quotient]))
    }

    pub fn power(&mut self, a: Id, exponent: f64) -> Id {
        match exponent {
            0.0 => self.number(1.0),
            1.0 => a,
            _ => {
                let exponent = self.write(Term { coefficient: exponent, powers: Vec::new() });
                self.binary(Binary::Pow, a, exponent)
            }
        }
    }

    /// Builds an expression again by this arithmetic.
    pub fn simplified(&mut self, nodes: &[Node]) -> Id {
        let mut ids = Vec::<Id>::with_capacity(nodes.len());
        for &node in nodes {
            let id = match node.renumbered(&ids) {
                Node::Unary(Unary::Neg, a) => self.neg(a),
                Node::Binary(Binary::Add, a, b) => self.add(a, b),
                Node::Binary(Binary::Sub, a, b) => self.sub(a, b),
                Node::Binary(Binary::Mul, a, b) => self.mul(a, b),
                Node::Binary(Binary::Div, a, b) => self.div_terms(a, b),
                other => self.insert(other),
            };
            ids.push(id);
        }
        ids[nodes.len() - 1]
    }

    pub fn branch(&mut self, condition: Id, a: Id, b: Id) -> Id {
        if a == b { a } else { self.insert(Node::If(condition, a, b)) }
    }

    /// The terms of signed `parts` from left to right, with like terms collected.
    fn terms(&self, parts: &[(f64, Id)]) -> Vec<Term> {
        let mut terms: Vec<Term> = Vec::new();
        let mut pending: Vec<_> = parts.iter().rev().copied().collect();
        while let Some((sign, id)) = pending.pop() {
            match self[id] {
                _ if self.is(id, 0.0) => {}
                Node::Binary(op @ (Binary::Add | Binary::Sub), a, b)
                    if terms.len() + pending.len() < MAX_OPENED =>
                {
                    pending.extend([(if op == Binary::Add { sign } else { -sign }, b), (sign, a)]);
                }
                _ => {
                    let Term { coefficient, powers } = self.term(&[id]);
                    match terms.iter_mut().find(|term| term.powers == powers) {
                        Some(like) => like.coefficient = sum(like.coefficient, sign * coefficient),
                        None => terms.push(Term { coefficient: sign * coefficient, powers }),
                    }
                }
            }
        }
        terms.retain(|term| term.coefficient != 0.0);
        terms
    }

    fn combine(&mut self, parts: &[(f64, Id)]) -> Id {
        let mut terms = self.terms(parts).into_iter();
        let Some(first) = terms.next() else { return self.number(0.0) };
        terms.fold(self.write(first), |left, term| {
            let op = if term.coefficient < 0.0 { Binary::Sub } else { Binary::Add };
            let right = self.write(Term { coefficient: term.coefficient.abs(), ..term });
            self.binary(op, left, right)
        })
    }

    /// `a / b`, term by term, so that like terms can meet.
    pub fn div_terms(&mut self, a: Id, b: Id) -> Id {
        let terms = self.terms(&[(1.0, a)]);
        let quotient = |term| {
            let above = self.write(term);
            (1.0, self.div(above, b))
        };
        let parts: Vec<_> = terms.into_iter().map(quotient).collect();
        self.combine(&parts)
    }

    /// The product of `factors`.
    fn term(&self, factors: &[Id]) -> Term {
        let mut term = Term { coefficient: 1.0, powers: Vec::new() };
        // Each with the exponent 1 or -1.
        let mut pending: Vec<_> = factors.iter().map(|&id| (id, 1.0)).collect();
        let mut opened = 0;
        while let Some((id, sign)) = pending.pop() {
            let room = opened < 2 * MAX_OPENED;
            opened += 1;
            match self[id] {
                Node::Number(bits) if sign > 0.0 => term.coefficient *= f64::from_bits(bits),
                Node::Number(bits) => term.coefficient /= f64::from_bits(bits),
                Node::Unary(Unary::Neg, a) if room => {
                    term.coefficient = -term.coefficient;
                    pending.push((a, sign));
                }
                Node::Binary(Binary::Mul, a, b) if room => pending.extend([(a, sign), (b, sign)]),
                // Other divisors stay apart: collecting powers of `1 + exp(x)` invites overflow.
                Node::Binary(Binary::Div, a, b) if room && self.facts(b).monomial => {
                    pending.extend([(a, sign), (b, -sign)]);
                }
                _ => {
                    let (base, n) = self.as_power(id);
                    match term.powers.iter_mut().find(|power| power.0 == base) {
                        Some(power) => power.1 = sum(power.1, sign * n),
                        None => term.powers.push((base, sign * n)),
                    }
                }
            }
        }
        term.powers.retain(|power| power.1 != 0.0);
        let key = |&(base, _): &(Id, f64)| {
            let symbol = if let Node::Symbol(symbol) = self[base] { Some(symbol) } else { None };
            (self.facts(base).varies, symbol.is_none(), symbol, base)
        };
        gfnet_base::sort_by(&mut term.powers, |a, b| key(a).cmp(&key(b)));
        term
    }

    fn as_power(&self, id: Id) -> (Id, f64) {
        if let Node::Binary(Binary::Pow, base, exponent) = self[id]
            && let Some(n) = self.facts(exponent).constant
            && let Some((p, q)) = ratio(n)
            && (n > 0.0 || matches!(self[base], Node::Symbol(_)))
        {
            return (base, p / q);
        }
        (id, 1.0)
    }

    fn write(&mut self, Term { coefficient, powers }: Term) -> Id {
        // Thirds and sevenths are written as fractions, and halves and fifths as decimals.
        let fraction = ratio(coefficient).map(|(p, q)| match 1e5 % q {
            0.0 => (p / q, 1.0),
            _ => (p, q),
        });
        let (p, q) = fraction.unwrap_or((coefficient, 1.0));
        let above = self.write_product(p, powers.iter().copied().filter(|power| power.1 > 0.0));
        let divisors = powers.iter().filter(|power| power.1 < 0.0).map(|&(base, n)| (base, -n));
        let below = self.write_product(q, divisors);
        if p == 0.0 || self.is(below, 1.0) { above } else { self.binary(Binary::Div, above, below) }
    }

    fn write_product(&mut self, number: f64, mut powers: impl Iterator<Item = (Id, f64)>) -> Id {
        let first = match (number, powers.next().map(|(base, n)| self.power(base, n))) {
            (0.0, _) | (_, None) => return self.number(number),
            (1.0, Some(first)) => first,
            (-1.0, Some(first)) => self.unary(Unary::Neg, first),
            (_, Some(first)) => {
                let number = self.number(number);
                self.binary(Binary::Mul, number, first)
            }
        };
        powers.fold(first, |product, (base, n)| {
            let factor = self.power(base, n);
            self.binary(Binary::Mul, product, factor)
        })
    }
}
