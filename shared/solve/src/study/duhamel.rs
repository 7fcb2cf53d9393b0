//! Duhamel's integral for one component and a polynomial force, exact for any rate and any time.

use gfnet_geometry::C;
use gfnet_geometry::gauss::Gauss;

/// A force is known by its values at so many Gauss nodes of an interval of time.
pub(super) const NODES: usize = 8;
/// Up to this exponent the next rule is exact to rounding, and past it integration by parts is.
const MILD: f64 = 8.0;
const RULE: usize = 16;

/// By rising powers of the share of its interval that has passed.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Polynomial(pub [f64; NODES]);

impl Polynomial {
    pub const ONE: Self = Self([1.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0]);

    /// Through values at the Gauss nodes, by Newton's divided differences.
    pub fn through(mut values: [f64; NODES]) -> Self {
        let nodes = &Gauss::rule(NODES).nodes;
        for gap in 1..NODES {
            for k in (gap..NODES).rev() {
                values[k] = (values[k] - values[k - 1]) / (nodes[k] - nodes[k - gap]);
            }
        }
        for first in (0..NODES - 1).rev() {
            (first..NODES - 1).for_each(|k| values[k] -= nodes[first] * values[k + 1]);
        }
        Self(values)
    }

    pub fn value(&self, s: f64) -> f64 {
        self.0.iter().rfold(0.0, |sum, coefficient| sum * s + coefficient)
    }

    pub fn derivative(&self) -> Self {
        Self(std::array::from_fn(|k| self.0.get(k + 1).map_or(0.0, |c| c * (k + 1) as f64)))
    }

    /// `w(s)`, where `w' = z w + force` and `w(0)` is `start`, all in the interval's own time.
    pub fn drive(&self, z: C, start: C, s: f64) -> C {
        let free = (z * s).exp();
        if self.0 == [0.0; NODES] {
            return free * start;
        }
        if z.l1_norm() * s <= MILD {
            let term = |(node, weight): (f64, f64)| {
                (z * (s * (1.0 - node))).exp() * (s * weight * self.value(s * node))
            };
            return free * start + Gauss::rule(RULE).points().map(term).sum::<C>();
        }
        let (mut sum, mut force, mut power) = (free * start, *self, C::ONE);
        for _ in 0..NODES {
            power *= z.finv();
            sum += (free * force.value(0.0) - force.value(s)) * power;
            force = force.derivative();
        }
        sum
    }
}

#[cfg(test)]
#[test]
fn a_polynomial_is_driven_to_itself_at_every_rate() {
    let w = |s: f64| 1.0 + s - 3.0 * s.powi(7);
    let slope = |s: f64| 1.0 - 21.0 * s.powi(6);
    for rate in [0.0, -1e-9, -7.9, -8.1, -30.0, -1e12] {
        let nodes = &Gauss::rule(NODES).nodes;
        let force =
            Polynomial::through(std::array::from_fn(|k| slope(nodes[k]) - rate * w(nodes[k])));
        for s in [0.0, 1e-6, 0.4, 1.0] {
            let found = force.drive(rate.into(), C::ONE, s);
            assert!((found.re - w(s)).abs() < 1e-11, "{rate}, {s}: {found}");
        }
    }
    for frequency in [1e-9, 3.0, 500.0] {
        let found = Polynomial::ONE.drive(C::I * frequency, C::ZERO, 1.0).im / frequency;
        let exact = 2.0 * ((frequency / 2.0f64).sin() / frequency).powi(2);
        assert!((found / exact - 1.0).abs() < 1e-10, "{frequency}: {found}");
    }
}
