//! The equation's residual at one pair `(x, ξ)`, and its derivative in the network's outputs.
//!
//! `v = √(a(x)a(ξ))·G` solves `-Δv + Vv = 0` for `x ≠ ξ`, with `V = r/a + Δ√a/√a`. The ansatz is
//! `v = (H(ρ²) - H(T))·exp(m)` with `T = ρ² + E`, where `H(t)` is the free-space solution at the
//! squared distance `t`. `H(ρ²)` solves its own equation exactly and `T` is smooth, so nothing
//! here is singular but a logarithm.
//!
//! The change from `G` to `v` is Liouville's transformation.

use std::f64::consts::PI;

use gfnet_formula::Formula;
use gfnet_geometry::{C, dot};
use gfnet_problem::Problem;

use crate::numeric::Jet;
use crate::numeric::bessel::{SMALL_STEP, k0_and_xk1, k0_drop};

pub(super) struct Pair {
    /// `x - ξ`.
    pub offset: C,
    pub excess: Jet,
    pub potential: f64,
    /// `k²`.
    pub screening: f64,
    pub weight: f64,
}

/// `V` in the frame.
pub(super) struct Potential {
    /// `a`, its gradient and its second derivatives, and `r`.
    terms: [Formula; 6],
}

impl Potential {
    pub fn new(problem: &Problem) -> Self {
        let [ax, ay] = [0, 1].map(|axis| problem.a().derivative(axis));
        Self {
            terms: [
                problem.a().clone(),
                ax.derivative(0),
                ay.derivative(1),
                ax,
                ay,
                problem.r().clone(),
            ],
        }
    }

    /// `∇a/a` in the frame.
    pub fn relative_slopes(&self, points: &[[f64; 2]], scale: f64) -> Vec<C> {
        let [a, ax, ay] = [0, 3, 4].map(|k| self.terms[k].values(points));
        (0..points.len()).map(|s| C::new(ax[s], ay[s]) * (scale / a[s])).collect()
    }

    pub fn values(&self, points: &[[f64; 2]], scale: f64) -> Vec<f64> {
        let [a, axx, ayy, ax, ay, r] = self.terms.each_ref().map(|term| term.values(points));
        let at = |s: usize| {
            (r[s] + 0.5 * (axx[s] + ayy[s])) / a[s]
                - 0.25 * C::new(ax[s] / a[s], ay[s] / a[s]).norm_sqr()
        };
        (0..points.len()).map(|s| at(s) * scale * scale).collect()
    }
}

impl Pair {
    /// `H` and the flux `-t H'(t)` at the source and at its image, and the difference `Φ` of the two `H`.
    /// The `step` is the logarithm of the ratio of their distances.
    #[inline(always)]
    fn free_space(&self, t: f64, step: f64) -> ([f64; 2], [f64; 2], f64) {
        let k2 = self.screening;
        if k2 > 0.0 {
            let s = 0.5 * (k2 * t).ln();
            let scaled = |[k0, xk1]: [f64; 2]| [k0 / (2.0 * PI), xk1 / (4.0 * PI)];
            let [near, far] = [k0_and_xk1(s), k0_and_xk1(s + step)];
            let drop = if step > SMALL_STEP { near[0] - far[0] } else { k0_drop(s, step) };
            (scaled(near), scaled(far), drop / (2.0 * PI))
        } else {
            ([0.0, 0.25 / PI], [0.0, 0.25 / PI], step / (2.0 * PI))
        }
    }

    /// `v` and its gradient, for `E = E₀·exp(n)`.
    pub fn value_and_gradient(&self, n: Jet, m: Jet) -> (f64, C) {
        let (t, excess) = (self.offset.norm_sqr(), self.excess * n.exp());
        let mirror = Jet::norm_sqr(self.offset, C::ONE) + excess;
        let ([_, flux_near], [_, flux], phi) = self.free_space(t, 0.5 * (excess.value / t).ln_1p());
        let gradient =
            mirror.gradient * (flux / mirror.value) - self.offset * (2.0 * flux_near / t);
        (phi * m.value.exp(), (gradient + m.gradient * phi) * m.value.exp())
    }

    /// `-Δv + Vv` for `E = E₀·exp(n)`, and its derivatives in the parts of `n` and of `m`.
    #[inline(always)]
    pub fn residual(&self, n: Jet, m: Jet) -> (f64, [Jet; 2]) {
        let (k2, t) = (self.screening, self.offset.norm_sqr());
        let excess = self.excess * n.exp();
        let mirror = Jet::norm_sqr(self.offset, C::ONE) + excess;
        let (big_t, step) = (mirror.value, 0.5 * (excess.value / t).ln_1p());
        let ([h_near, flux_near], [h, flux], phi) = self.free_space(t, step);
        // `∇T/T` and `ΔT/T`, then `|∇T/T|²` and the part of `H''` that the reaction gives.
        let (slope, relative_laplacian) = (mirror.gradient / big_t, mirror.laplacian / big_t);
        let (slope_squared, reaction_term) = (slope.norm_sqr(), 0.25 * k2 * h * big_t);
        let gradient = slope * flux - self.offset * (2.0 * flux_near / t);
        let laplacian = k2 * h_near + flux * (relative_laplacian - slope_squared)
            - reaction_term * slope_squared;
        let potential = self.potential - m.laplacian - m.gradient.norm_sqr();
        let bracket = potential * phi - laplacian - 2.0 * dot(gradient, m.gradient);

        let by_value = potential * flux
            + (reaction_term + flux)
                * (relative_laplacian - 2.0 * slope_squared + 2.0 * dot(slope, m.gradient))
            - 0.25 * k2 * big_t * flux * slope_squared;
        let by_mirror =
            Jet::new(by_value, (slope * (flux + reaction_term) - m.gradient * flux) * 2.0, -flux)
                * big_t.recip();
        let by_m = Jet::new(bracket, (m.gradient * phi + gradient) * -2.0, -phi);
        let amplitude = m.value.exp();
        (bracket * amplitude, [by_mirror.pull_back(excess) * amplitude, by_m * amplitude])
    }
}
