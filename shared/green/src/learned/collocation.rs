//! Pairs `(x, ξ)` made ready for the residual and its derivative in the weights, for training.

use gfnet_geometry::C;
use gfnet_network::Jets;

use super::Green;
use super::residual::Pair;
use crate::ansatz::{Ansatz, Gate, Input, levelled, squared_distance};
use crate::numeric::Jet;

/// All about some pairs that does not depend on the weights.
pub struct Collocation {
    pub inputs: Jets,
    pairs: Vec<Pair>,
    /// For each pair, the factor of each output.
    gates: Vec<Jet>,
    /// Whether the last output is `M`.
    amplitude: bool,
}

/// A coordinate `ζ`: its jets at `x`, and its value at `ξ`.
type Zeta = ([Jet; 2], [f64; 2]);

impl Green {
    /// Prepares `(x, ξ, weight)` triples of the frame.
    pub fn collocation(&self, ansatz: &Ansatz, triples: &[(C, C, f64)]) -> Collocation {
        let pieces = self.prior.pieces();
        let targets = self.target_jets(triples.iter().map(|&(x, ..)| x).collect());
        let screenings = self.screenings(&triples.iter().map(|&(_, xi, _)| xi).collect::<Vec<_>>());
        let (mut batch, mut zetas) = (Collocation::new(ansatz, triples.len()), Vec::new());
        for (s, &(x, xi, weight)) in triples.iter().enumerate() {
            let (at_x, at_xi) = (&targets.images[s * pieces.len()..], self.prior.images(xi));
            let apart = |k: usize| pieces[k].region.difference(at_x[k].w, at_xi[k].w);
            zetas.clear();
            zetas.extend(ansatz.coordinates.iter().map(|c| {
                (c.jets(pieces, x, at_x), c.jets(pieces, xi, &at_xi).map(|part| part.value))
            }));
            let pair = Pair {
                offset: x - xi,
                excess: self.prior.excess_of(x - xi, at_x, &at_xi, apart),
                potential: targets.potentials[s],
                screening: screenings[s],
                weight,
            };
            batch.push(ansatz, pair, &zetas);
        }
        batch
    }
}

impl Collocation {
    fn new(ansatz: &Ansatz, count: usize) -> Self {
        Self {
            inputs: Jets::zeros(ansatz.features(), count),
            pairs: Vec::with_capacity(count),
            gates: Vec::with_capacity(count * ansatz.outputs()),
            amplitude: ansatz.amplitude.is_some(),
        }
    }

    fn push(&mut self, ansatz: &Ansatz, mut pair: Pair, zetas: &[Zeta]) {
        let (s, start) = (self.pairs.len(), self.gates.len());
        let (mut row, mut total) = (0, pair.excess + pair.potential);
        let mut feature = |jet: Jet| {
            for (part, value) in self.inputs.parts.iter_mut().zip(jet.parts()) {
                part[[row, s]] = value as f32;
            }
            (row, total) = (row + 1, total + jet);
        };
        for input in &ansatz.inputs {
            match *input {
                Input::Point(k) => zetas[k].0.into_iter().for_each(&mut feature),
                Input::Source(k) => {
                    zetas[k].1.map(Jet::constant).into_iter().for_each(&mut feature)
                }
                Input::SourceLogarithm(k) => {
                    feature(Jet::constant(0.5 * zetas[k].1[0].hypot(zetas[k].1[1]).ln()))
                }
                Input::Logarithm(k) => feature(squared_distance(zetas[k].0, [0.0; 2]).ln() * 0.25),
            }
        }
        let t = Jet::norm_sqr(pair.offset, C::ONE);
        let mirror = t + pair.excess;
        let stretch = mirror * t.recip();
        self.gates.extend(ansatz.gates.iter().map(|gate| match *gate {
            Gate::Mirror { level } => levelled(mirror, level),
            Gate::MirrorLog { level } => {
                let gamma = levelled(mirror, level);
                gamma * gamma.ln()
            }
            Gate::Mapped { coordinate: k, level } => {
                levelled(stretch * squared_distance(zetas[k].0, zetas[k].1), level)
            }
        }));
        self.gates.extend(ansatz.amplitude.map(|level| levelled(t, level)));

        let total = self.gates[start..].iter().fold(total, |sum, &gate| sum + gate);
        // Deep in a sharp tip the prior underflows. `G` is nothing there, and so is the pair.
        if !(pair.excess.value > 0.0 && total.parts().iter().sum::<f64>().is_finite()) {
            pair = Pair { excess: Jet::constant(1.0), potential: 0.0, weight: 0.0, ..pair };
            self.gates[start..].fill(Jet::default());
            for part in &mut self.inputs.parts {
                (0..row).for_each(|row| part[[row, s]] = 0.0);
            }
        }
        self.pairs.push(pair);
    }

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
            let m = if self.amplitude { term(plain) } else { Jet::default() };
            // Inlined apart, so that the derivatives cost nothing where they are not wanted.
            let Some(seeds) = seeds.as_deref_mut() else {
                return (pair.residual(n, m).0 * pair.weight) as f32;
            };
            let (residual, slopes) = pair.residual(n, m);
            for (j, &gate) in gates.iter().enumerate() {
                let seed = slopes[usize::from(j == plain)].pull_back(gate) * pair.weight;
                for (part, value) in seeds.parts.iter_mut().zip(seed.parts()) {
                    part[[j, s]] = value as f32;
                }
            }
            (residual * pair.weight) as f32
        };
        self.pairs.iter().zip(self.gates.chunks(count)).enumerate().map(residual).collect()
    }
}
