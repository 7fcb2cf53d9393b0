//! Arithmetic on expressions that tidies as it goes, so that derivatives stay small and readable.

use super::graph::Graph;
use super::node::{Binary, Id, Node, Symbol, Unary};

/// Longer products are left whole, which bounds the work of each operation.
const MAX_FACTORS: usize = 8;

/// A number times positive powers of distinct bases, in a fixed order.
struct Product {
    coefficient: f64,
    powers: Vec<(Id, f64)>,
}

impl Graph {
    pub fn is(&self, id: Id, value: f64) -> bool {
        self.facts(id).constant == Some(value)
    }

    pub fn neg(&mut self, a: Id) -> Id {
        self.scale(-1.0, a)
    }

    pub fn scale(&mut self, factor: f64, a: Id) -> Id {
        let factor = self.number(factor);
        self.mul(factor, a)
    }

    pub fn add(&mut self, a: Id, b: Id) -> Id {
        if self.is(a, 0.0) || self.is(b, 0.0) {
            return if self.is(a, 0.0) { b } else { a };
        }
        let (left, right) = (self.product(&[a]), self.product(&[b]));
        if left.powers == right.powers {
            self.write(Product { coefficient: left.coefficient + right.coefficient, ..left })
        } else if right.coefficient < 0.0 {
            let b = self.neg(b);
            self.binary(Binary::Sub, a, b)
        } else {
            self.binary(Binary::Add, a, b)
        }
    }

    pub fn sub(&mut self, a: Id, b: Id) -> Id {
        let b = self.neg(b);
        self.add(a, b)
    }

    pub fn mul(&mut self, a: Id, b: Id) -> Id {
        if self.is(a, 0.0) || self.is(b, 0.0) {
            return self.number(0.0);
        }
        self.write(self.product(&[a, b]))
    }

    pub fn div(&mut self, a: Id, b: Id) -> Id {
        if self.is(a, 0.0) || self.is(b, 1.0) { a } else { self.binary(Binary::Div, a, b) }
    }

    pub fn power(&mut self, a: Id, exponent: f64) -> Id {
        match exponent {
            0.0 => self.number(1.0),
            1.0 => a,
            _ => self.with_number(Binary::Pow, a, exponent),
        }
    }

    pub fn branch(&mut self, condition: Id, a: Id, b: Id) -> Id {
        if a == b { a } else { self.insert(Node::If(condition, a, b)) }
    }

    fn product(&self, factors: &[Id]) -> Product {
        let mut product = Product { coefficient: 1.0, powers: Vec::new() };
        let mut pending = factors.to_vec();
        let mut opened = 0;
        while let Some(id) = pending.pop() {
            let room = opened < MAX_FACTORS;
            match self[id] {
                Node::Number(bits) => product.coefficient *= f64::from_bits(bits),
                Node::Unary(Unary::Neg, a) if room || self[a].as_number().is_some() => {
                    product.coefficient = -product.coefficient;
                    pending.push(a);
                    opened += 1;
                }
                Node::Binary(Binary::Mul, a, b) if room => {
                    pending.extend([a, b]);
                    opened += 1;
                }
                _ => {
                    let (base, n) = self.as_whole_power(id);
                    match product.powers.iter_mut().find(|power| power.0 == base) {
                        Some(power) => power.1 += n,
                        None => product.powers.push((base, n)),
                    }
                }
            }
        }
        product.powers.sort_by_key(|&(base, _)| {
            let symbol: Option<Symbol> =
                if let Node::Symbol(symbol) = self[base] { Some(symbol) } else { None };
            (self.facts(base).varies, symbol.is_none(), symbol, base)
        });
        product
    }

    fn as_whole_power(&self, id: Id) -> (Id, f64) {
        if let Node::Binary(Binary::Pow, base, exponent) = self[id]
            && let Some(n) = self[exponent].as_number().filter(|n| *n >= 1.0 && n.fract() == 0.0)
        {
            return (base, n);
        }
        (id, 1.0)
    }

    fn write(&mut self, Product { coefficient, powers }: Product) -> Id {
        if coefficient == 0.0 || powers.is_empty() {
            return self.number(coefficient);
        }
        let first = self.power(powers[0].0, powers[0].1);
        let first = match coefficient {
            1.0 => first,
            -1.0 => self.unary(Unary::Neg, first),
            _ => {
                let number = self.number(coefficient);
                self.binary(Binary::Mul, number, first)
            }
        };
        powers[1..].iter().fold(first, |product, &(base, n)| {
            let factor = self.power(base, n);
            self.binary(Binary::Mul, product, factor)
        })
    }
}
