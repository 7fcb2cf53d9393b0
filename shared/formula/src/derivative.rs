//! Symbolic derivatives.

use std::f64::consts::{FRAC_2_SQRT_PI, LN_2, LN_10};

use super::bessel::Bessel;
use super::graph::Graph;
use super::node::{Binary, Id, Lookup, Node, Symbol, Unary};

impl Graph {
    /// `-∇·(a∇u) + r u`, as `r u - a Δu - ∇a·∇u`.
    pub fn operator(&mut self, a: Id, r: Id, u: Id) -> Id {
        let [mut laplacian, mut drift] = [self.number(0.0); 2];
        for along in [Symbol::X, Symbol::Y] {
            let [da, du] = [a, u].map(|v| self.derivative(v, along));
            let (second, product) = (self.derivative(du, along), self.mul(da, du));
            laplacian = self.add(laplacian, second);
            drift = self.add(drift, product);
        }
        let laplacian = self.polar_laplacian(u).unwrap_or(laplacian);
        let (reaction, diffusion) = (self.mul(r, u), self.mul(a, laplacian));
        let rest = self.sub(reaction, diffusion);
        self.sub(rest, drift)
    }

    /// Δu of a formula in r and θ alone. In this form the terms of `log r` or `r^(2/3) sin(2θ/3)`
    /// cancel exactly, where in x and y they leave rounding noise that is singular at the origin.
    fn polar_laplacian(&mut self, u: Id) -> Option<Id> {
        let u = self.in_polar_form(u);
        let nodes = self.extract(u);
        let mentions = |symbol| nodes.contains(&Node::Symbol(symbol));
        if mentions(Symbol::X) || mentions(Symbol::Y) {
            return None;
        }
        let [u_r, u_theta] = [Symbol::R, Symbol::Theta].map(|along| self.derivative(u, along));
        let u_rr = self.derivative(u_r, Symbol::R);
        let u_theta_theta = self.derivative(u_theta, Symbol::Theta);
        let r = self.symbol(Symbol::R);
        let turning = self.div_terms(u_theta_theta, r);
        let first_order = self.add(u_r, turning);
        let first_order = self.div_terms(first_order, r);
        let laplacian = self.add(u_rr, first_order);
        // A radial u may well be smooth at the origin, where this form would be 0/0.
        (mentions(Symbol::Theta) || self.is(laplacian, 0.0)).then_some(laplacian)
    }

    /// With r and θ wherever they are spelled out, and roots of r as its powers.
    fn in_polar_form(&mut self, root: Id) -> Id {
        let [x, y, r] = [Symbol::X, Symbol::Y, Symbol::R].map(|symbol| self.symbol(symbol));
        let squares = [x, y].map(|v| [self.power(v, 2.0), self.binary(Binary::Mul, v, v)]);
        let are_squares = |a, b| squares[0].contains(&a) && squares[1].contains(&b);
        let mut new = vec![0; root + 1];
        for id in self.needed(root) {
            let node = self[id].renumbered(&new);
            let exponent = |a: Id| match self[a] {
                Node::Binary(Binary::Pow, base, n) if base == r => self.facts(n).constant,
                _ => (a == r).then_some(1.0),
            };
            let power = match node {
                Node::Binary(Binary::Add, a, b) if are_squares(a, b) || are_squares(b, a) => {
                    Some(2.0)
                }
                Node::Binary(Binary::Pow, a, n) if a != r => {
                    exponent(a).zip(self.facts(n).constant).map(|(inner, outer)| inner * outer)
                }
                Node::Unary(Unary::Sqrt, a) => exponent(a).map(|n| n / 2.0),
                Node::Unary(Unary::Cbrt, a) => exponent(a).map(|n| n / 3.0),
                _ => None,
            };
            new[id] = match power {
                Some(n) => self.power(r, n),
                None if node == Node::Binary(Binary::Atan2, y, x) => self.symbol(Symbol::Theta),
                None => self.insert(node),
            };
        }
        new[root]
    }

    /// Along x or y; or along r or θ, if `root` mentions neither x nor y.
    pub fn derivative(&mut self, root: Id, along: Symbol) -> Id {
        let cartesian = matches!(along, Symbol::X | Symbol::Y);
        let (zero, along) = (self.number(0.0), self.symbol(along));
        let is_radius = |graph: &Self, id: Id| cartesian && graph[id] == Node::Symbol(Symbol::R);
        let mut d = vec![zero; root + 1];
        for id in self.needed(root) {
            d[id] = match self[id] {
                Node::Symbol(Symbol::R) if cartesian => self.div(along, id),
                Node::Symbol(Symbol::Theta) if cartesian => self.of_theta(along),
                Node::Number(_) | Node::Symbol(_) => self.number(f64::from(id == along)),
                Node::Binary(Binary::Pow, r, n) if is_radius(self, r) && d[n] == zero => {
                    self.of_radial_power(r, n, along)
                }
                Node::Binary(Binary::Mul, r, s) if is_radius(self, r) && r == s => {
                    self.scale(2.0, along)
                }
                node if node.operands().all(|a| d[a] == zero) => zero,
                Node::Unary(op, a) => self.of_unary(op, id, a, d[a]),
                Node::Binary(op, a, b) => self.of_binary(op, id, [a, b], [d[a], d[b]]),
                Node::If(c, a, b) => self.branch(c, d[a], d[b]),
                Node::Lookup(lookup, a, b) => self.of_lookup(lookup, [a, b], [d[a], d[b]]),
            };
        }
        d[root]
    }

    fn of_lookup(&mut self, lookup: Lookup, [a, b]: [Id; 2], slopes: [Id; 2]) -> Id {
        let mut sum = self.number(0.0);
        for (axis, slope) in
            slopes.into_iter().enumerate().take(if lookup.is_series { 1 } else { 2 })
        {
            let mut partial = lookup;
            partial.orders[axis] += 1;
            let partial = self.insert(Node::Lookup(partial, a, b));
            let term = self.mul(partial, slope);
            sum = self.add(sum, term);
        }
        sum
    }

    /// By the recurrence between neighbouring orders, which has no division by the argument.
    fn of_bessel(&mut self, kind: Bessel, order: Id, x: Id) -> Id {
        let [below, above] = [-1.0, 1.0].map(|step| {
            let order = match self.facts(order).constant {
                Some(order) => self.number(order + step),
                None => self.with_number(Binary::Add, order, step),
            };
            self.binary(Binary::Bessel(kind), order, x)
        });
        let twice = match kind {
            Bessel::J | Bessel::Y => self.sub(below, above),
            Bessel::I | Bessel::K => self.add(below, above),
        };
        self.scale(if kind == Bessel::K { -0.5 } else { 0.5 }, twice)
    }

    fn of_theta(&mut self, along: Id) -> Id {
        let [x, y, r] = [Symbol::X, Symbol::Y, Symbol::R].map(|s| self.symbol(s));
        let across = if along == x { self.neg(y) } else { x };
        let square = self.power(r, 2.0);
        self.div(across, square)
    }

    /// ∂(rⁿ) = n rⁿ⁻² x, which unlike the chain rule holds at the origin too.
    fn of_radial_power(&mut self, r: Id, n: Id, along: Id) -> Id {
        let factor = self.lowered_power(r, n, 2.0);
        let slope = self.mul(factor, along);
        match self.facts(n).constant {
            // The second derivative vanishes at the origin, but its terms would be 0/0.
            Some(n) if 2.0 < n && n < 4.0 => self.zero_where(r, 0.0, slope),
            _ => slope,
        }
    }

    /// `n a^(n - by)`.
    fn lowered_power(&mut self, a: Id, n: Id, by: f64) -> Id {
        let power = match self.facts(n).constant {
            Some(value) if value.fract() == 0.0 => self.power(a, value - by),
            _ => {
                let by = self.number(by);
                let exponent = self.sub(n, by);
                self.binary(Binary::Pow, a, exponent)
            }
        };
        self.mul(n, power)
    }

    fn zero_where(&mut self, a: Id, value: f64, slope: Id) -> Id {
        let (there, zero) = (self.with_number(Binary::Equal, a, value), self.number(0.0));
        self.branch(there, zero, slope)
    }

    /// A function of `a` is infinitely steep at `value`. If `a` can rest there, as `max(0, x)`
    /// does under a root, the slope is 0 and not the chain rule's ∞·0.
    fn steep_at(&mut self, a: Id, value: f64, slope: Id) -> Id {
        if self.facts(a).piecewise { self.zero_where(a, value, slope) } else { slope }
    }

    /// `constant + sign a²`.
    fn quadratic(&mut self, constant: f64, sign: f64, a: Id) -> Id {
        let (constant, square) = (self.number(constant), self.power(a, 2.0));
        let term = self.scale(sign, square);
        self.add(constant, term)
    }

    /// The derivative of `value`, which is `op(a)`.
    fn of_unary(&mut self, op: Unary, value: Id, a: Id, da: Id) -> Id {
        use Unary::*;
        let negative = matches!(op, Neg | Cos | Csc | Cot | Acos | Sech | Csch | Coth | Erfc);
        let da = if negative { self.neg(da) } else { da };
        let mut times = |factors: &[Unary]| {
            factors.iter().fold(da, |product, &op| {
                let factor = self.unary(op, a);
                self.mul(product, factor)
            })
        };
        match op {
            Neg => da,
            Sin => times(&[Cos]),
            Cos => times(&[Sin]),
            Tan => times(&[Sec, Sec]),
            Sec => times(&[Sec, Tan]),
            Csc => times(&[Csc, Cot]),
            Cot => times(&[Csc, Csc]),
            Sinh => times(&[Cosh]),
            Cosh => times(&[Sinh]),
            Tanh => times(&[Sech, Sech]),
            Sech => times(&[Sech, Tanh]),
            Csch => times(&[Csch, Coth]),
            Coth => times(&[Csch, Csch]),
            Exp => times(&[Exp]),
            Log => self.div(da, a),
            Log2 | Log10 => {
                let below = self.scale(if op == Log2 { LN_2 } else { LN_10 }, a);
                self.div(da, below)
            }
            Atan | Atanh => {
                let below = self.quadratic(1.0, if op == Atan { 1.0 } else { -1.0 }, a);
                self.div(da, below)
            }
            Asin | Acos | Asinh | Acosh => {
                let sign = if matches!(op, Asin | Acos) { -1.0 } else { 1.0 };
                let radicand = self.quadratic(if op == Acosh { -1.0 } else { 1.0 }, sign, a);
                let root = self.unary(Sqrt, radicand);
                let slope = self.div(da, root);
                self.steep_at(radicand, 0.0, slope)
            }
            Sqrt | Cbrt => {
                let n = if op == Sqrt { 2.0 } else { 3.0 };
                let power = self.power(value, n - 1.0);
                let below = self.scale(n, power);
                let slope = self.div(da, below);
                self.steep_at(a, 0.0, slope)
            }
            Erf | Erfc => {
                let exponent = self.quadratic(0.0, -1.0, a);
                let (bell, factor) = (self.unary(Exp, exponent), self.scale(FRAC_2_SQRT_PI, da));
                self.mul(factor, bell)
            }
            // One-sided at the kink, so that |x|² has the second derivative 2 there too.
            Abs => {
                let (left, minus) = (self.with_number(Binary::Less, a, 0.0), self.neg(da));
                self.branch(left, minus, da)
            }
            Sign | Heaviside | Floor | Ceil | Round => self.number(0.0),
        }
    }

    /// The derivative of `value`, which is `a op b`.
    fn of_binary(&mut self, op: Binary, value: Id, [a, b]: [Id; 2], [da, db]: [Id; 2]) -> Id {
        use Binary::*;
        match op {
            Add => self.add(da, db),
            Sub => self.sub(da, db),
            Mul => {
                let (left, right) = (self.mul(da, b), self.mul(a, db));
                self.add(left, right)
            }
            // (a' - (a/b) b')/b has no b² to overflow.
            Div => {
                let right = self.mul(value, db);
                let above = self.sub(da, right);
                self.div(above, b)
            }
            Pow => self.of_power(value, [a, b], [da, db]),
            Min | Max => {
                let first = self.binary(if op == Min { LessEqual } else { GreaterEqual }, a, b);
                self.branch(first, da, db)
            }
            Mod => {
                let quotient = self.div(a, b);
                let whole = self.unary(Unary::Floor, quotient);
                let right = self.mul(whole, db);
                self.sub(da, right)
            }
            Atan2 => {
                let [left, right, aa, bb] =
                    [(b, da), (a, db), (a, a), (b, b)].map(|(p, q)| self.mul(p, q));
                let (above, below) = (self.sub(left, right), self.add(aa, bb));
                self.div(above, below)
            }
            Binary::Bessel(kind) => {
                let slope = self.of_bessel(kind, a, b);
                self.mul(slope, db)
            }
            Less | LessEqual | Greater | GreaterEqual | Equal | NotEqual | And | Or
            | BesselZero => self.number(0.0),
        }
    }

    /// The logarithm appears only if the exponent varies, so a negative base is no trouble.
    fn of_power(&mut self, value: Id, [a, b]: [Id; 2], [da, db]: [Id; 2]) -> Id {
        let factor = self.lowered_power(a, b, 1.0);
        let through_base = self.mul(factor, da);
        let mut through_exponent = self.mul(value, db);
        if self[a] != Node::Symbol(Symbol::E) {
            let log = self.unary(Unary::Log, a);
            through_exponent = self.mul(through_exponent, log);
        }
        let slope = self.add(through_base, through_exponent);
        let whole = self.facts(b).constant.is_some_and(|n| n.fract() == 0.0);
        if whole { slope } else { self.steep_at(a, 0.0, slope) }
    }
}
