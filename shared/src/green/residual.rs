//! The equation's residual at one pair `(x, ξ)`, and its derivative in the network's outputs.
//!
//! `v = √(a(x)a(ξ))·G` solves `-Δv + Vv = 0` for `x ≠ ξ`, with `V = r/a + Δ√a/√a`. The ansatz is
//! `v = (H(ρ²) - H(T))·exp(m)` with `T = ρ² + E`, where `H(t)` is the free-space solution at the
//! squared distance `t`. `H(ρ²)` solves its own equation exactly and `T` is smooth, so nothing
//! here is singular but a logarithm.

use std::f64::consts::PI;

use super::{Ansatz, Gate, Green, Input};
use crate::formula::Formula;
use crate::geometry::{C, dot};
use crate::network::Jets;
use crate::numeric::Jet;
use crate::numeric::bessel::{k0_and_xk1, k0_drop};
use crate::problem::Problem;

/// All about some pairs that does not depend on the weights.
pub struct Samples {
    pub inputs: Jets,
    pairs: Vec<Pair>,
    /// For each pair, the factor of each output.
    gates: Vec<Jet>,
    /// Whether the last output is `M`.
    amplitude: bool,
}

struct Pair {
    /// `x - ξ`.
    offset: C,
    excess: Jet,
    potential: f64,
    /// `k²`.
    screening: f64,
    weight: f64,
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

    fn values(&self, points: &[[f64; 2]], scale: f64) -> Vec<f64> {
        let [a, axx, ayy, ax, ay, r] = self.terms.each_ref().map(|term| term.values(points));
        let at = |s: usize| {
            (r[s] + 0.5 * (axx[s] + ayy[s])) / a[s]
                - 0.25 * C::new(ax[s] / a[s], ay[s] / a[s]).norm_sqr()
        };
        (0..points.len()).map(|s| at(s) * scale * scale).collect()
    }
}

impl Green {
    /// Prepares `(x, ξ, weight)` triples of the frame.
    pub fn samples(&self, ansatz: &Ansatz, triples: &[(C, C, f64)]) -> Samples {
        let (frame, pieces) = (self.problem.domain().frame(), self.prior.pieces());
        let points: Vec<_> = triples.iter().map(|&(x, ..)| frame.outward(x)).collect();
        let potentials = self
            .potential
            .get_or_init(|| Potential::new(&self.problem))
            .values(&points, frame.scale);
        let screenings = self.screenings(&triples.iter().map(|&(_, xi, _)| xi).collect::<Vec<_>>());
        let mut samples = Samples {
            inputs: Jets::zeros(ansatz.features(), triples.len()),
            pairs: Vec::with_capacity(triples.len()),
            gates: Vec::with_capacity(triples.len() * ansatz.outputs()),
            amplitude: ansatz.amplitude.is_some(),
        };
        let (mut zetas, mut features) = (Vec::new(), Vec::new());
        for (s, &(x, xi, weight)) in triples.iter().enumerate() {
            let (at_x, at_xi) = (self.prior.images(x), self.prior.images(xi));
            let excess = self.prior.excess_of(x - xi, &at_x, &at_xi);
            zetas.clear();
            zetas.extend(ansatz.coordinates.iter().map(|c| {
                (c.jets(pieces, x, &at_x), c.jets(pieces, xi, &at_xi).map(|part| part.value))
            }));
            features.clear();
            for input in &ansatz.inputs {
                match *input {
                    Input::Point(k) => features.extend(zetas[k].0),
                    Input::Source(k) => features.extend(zetas[k].1.map(Jet::constant)),
                    Input::SourceLogarithm(k) => {
                        features.push(Jet::constant(0.5 * zetas[k].1[0].hypot(zetas[k].1[1]).ln()))
                    }
                    Input::Logarithm(k) => {
                        features.push(squared_distance(zetas[k].0, [0.0; 2]).ln() * 0.25)
                    }
                }
            }
            let t = Jet::norm_sqr(x - xi, C::ONE);
            let levelled = |jet: Jet, level: f64| jet * (jet * level + 1.0).recip() * (1.0 + level);
            let start = samples.gates.len();
            samples.gates.extend(ansatz.gates.iter().map(|gate| match *gate {
                Gate::Mirror { level } => levelled(t + excess, level),
                Gate::MirrorLog { level } => {
                    levelled(t + excess, level) * levelled(t + excess, level).ln()
                }
                Gate::Mapped { coordinate: k, level } => levelled(
                    (t + excess) * squared_distance(zetas[k].0, zetas[k].1) * t.recip(),
                    level,
                ),
            }));
            samples.gates.extend(ansatz.amplitude.map(|level| levelled(t, level)));

            let mut pair = Pair {
                offset: x - xi,
                excess,
                potential: potentials[s],
                screening: screenings[s],
                weight,
            };
            let all = features.iter().chain(&samples.gates[start..]).chain([&excess]);
            let total = all.flat_map(|jet| jet.parts()).sum::<f64>() + pair.potential;
            // Deep in a sharp tip the prior underflows. `G` is nothing there, and so is the pair.
            if !(excess.value > 0.0 && total.is_finite()) {
                pair = Pair { excess: Jet::constant(1.0), potential: 0.0, weight: 0.0, ..pair };
                samples.gates[start..].fill(Jet::default());
                features.clear();
            }
            for (row, feature) in features.iter().enumerate() {
                samples
                    .inputs
                    .parts
                    .iter_mut()
                    .zip(feature.parts())
                    .for_each(|(part, value)| part[[row, s]] = value as f32);
            }
            samples.pairs.push(pair);
        }
        samples
    }
}

fn squared_distance([re, im]: [Jet; 2], [x, y]: [f64; 2]) -> Jet {
    (re + -x) * (re + -x) + (im + -y) * (im + -y)
}

impl Samples {
    /// The weighted residuals for the network's `outputs`, and into `seeds` their derivatives.
    pub fn residuals(&self, outputs: &Jets, mut seeds: Option<&mut Jets>) -> Vec<f32> {
        let count = outputs.features();
        let plain = count - usize::from(self.amplitude);
        let residual = |(s, (pair, gates)): (usize, (&Pair, &[Jet]))| {
            let term = |j: usize| {
                let part = |k: usize| f64::from(outputs.parts[k][[j, s]]);
                gates[j] * Jet::new(part(0), C::new(part(1), part(2)), part(3))
            };
            let n = (0..plain).map(term).fold(Jet::default(), |sum, term| sum + term);
            let (residual, slopes) =
                pair.residual(n, if self.amplitude { term(plain) } else { Jet::default() });
            if let Some(seeds) = seeds.as_deref_mut() {
                for (j, &gate) in gates.iter().enumerate() {
                    let seed = slopes[usize::from(j == plain)].pull_back(gate) * pair.weight;
                    seeds
                        .parts
                        .iter_mut()
                        .zip(seed.parts())
                        .for_each(|(part, value)| part[[j, s]] = value as f32);
                }
            }
            (residual * pair.weight) as f32
        };
        self.pairs.iter().zip(self.gates.chunks(count)).enumerate().map(residual).collect()
    }
}

impl Pair {
    /// `-Δv + Vv` for `E = E₀·exp(n)`, and its derivatives in the parts of `n` and of `m`.
    fn residual(&self, n: Jet, m: Jet) -> (f64, [Jet; 2]) {
        let (k2, t) = (self.screening, self.offset.norm_sqr());
        let excess = self.excess * n.exp();
        let mirror = Jet::norm_sqr(self.offset, C::ONE) + excess;
        let (big_t, step) = (mirror.value, 0.5 * (excess.value / t).ln_1p());
        // `H` and the flux `-t H'(t)` at the source and at its image, and their difference `Φ`.
        let ([h_near, flux_near], [h, flux], phi) = if k2 > 0.0 {
            let s = 0.5 * (k2 * t).ln();
            let scaled = |[k0, xk1]: [f64; 2]| [k0 / (2.0 * PI), xk1 / (4.0 * PI)];
            (scaled(k0_and_xk1(s)), scaled(k0_and_xk1(s + step)), k0_drop(s, step) / (2.0 * PI))
        } else {
            ([0.0, 0.25 / PI], [0.0, 0.25 / PI], step / (2.0 * PI))
        };
        let (slope, curl) = (mirror.gradient / big_t, mirror.laplacian / big_t);
        let (speed, drain) = (slope.norm_sqr(), 0.25 * k2 * h * big_t);
        let gradient = slope * flux - self.offset * (2.0 * flux_near / t);
        let laplacian = k2 * h_near + flux * (curl - speed) - drain * speed;
        let potential = self.potential - m.laplacian - m.gradient.norm_sqr();
        let bracket = potential * phi - laplacian - 2.0 * dot(gradient, m.gradient);

        let by_value = potential * flux
            + (drain + flux) * (curl - 2.0 * speed + 2.0 * dot(slope, m.gradient))
            - 0.25 * k2 * big_t * flux * speed;
        let by_mirror =
            Jet::new(by_value, (slope * (flux + drain) - m.gradient * flux) * 2.0, -flux)
                * big_t.recip();
        let by_m = Jet::new(bracket, (m.gradient * phi + gradient) * -2.0, -phi);
        let amplitude = m.value.exp();
        (bracket * amplitude, [by_mirror.pull_back(excess) * amplitude, by_m * amplitude])
    }
}
