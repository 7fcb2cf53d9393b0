//! Pairs `(x, ξ)` made ready for the residual: at random for training, and at the nodes of a rule
//! for defect correction.

use gfnet_geometry::C;
use gfnet_network::{Cpu, Jets};

use super::Green;
use super::residual::{Pair, Potential};
use super::targets::Targets;
use crate::ansatz::{Ansatz, Coordinate, Gate, Input};
use crate::model::Block;
use crate::numeric::Jet;
use crate::prior::{Anchored, Image};

/// Pairs at a time, so that their jets stay in the cache. A power of two would alias there.
const CHUNK: usize = 15 * 16;

/// All about some pairs that does not depend on the weights.
pub struct Collocation {
    pub inputs: Jets,
    pairs: Vec<Pair>,
    /// For each pair, the factor of each output.
    gates: Vec<Jet>,
    /// Whether the last output is `M`.
    amplitude: bool,
}

/// Points `x`, with all that the residual needs of them and no source changes.
pub struct TargetJets {
    pub(super) z: Vec<C>,
    /// Point by point, under each piece.
    pub(super) images: Vec<Image>,
    potentials: Vec<f64>,
    /// `√a`.
    roots: Vec<f64>,
}

/// A coordinate `ζ`: its jets at `x`, and its value at `ξ`.
type Zeta = ([Jet; 2], [f64; 2]);

impl Green {
    pub fn target_jets(&self, points: Vec<C>) -> TargetJets {
        let frame = self.problem.domain().frame();
        let users: Vec<_> = points.iter().map(|&z| frame.outward(z)).collect();
        let potential = self.potential.get_or_init(|| Potential::new(&self.problem));
        let mut images = Vec::with_capacity(points.len() * self.prior.pieces().len());
        for &z in &points {
            images.extend((0..self.prior.pieces().len()).map(|piece| self.prior.image(piece, z)));
        }
        TargetJets {
            z: points,
            images,
            potentials: potential.values(&users, frame.scale),
            roots: self.problem.a().values(&users).into_iter().map(f64::sqrt).collect(),
        }
    }

    /// The same points, without mapping them again.
    pub fn targets_of(&self, jets: &TargetJets) -> Targets {
        self.targets_by(&jets.z, |piece, s| jets.images[s * self.prior.pieces().len() + piece])
    }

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

    /// `R(x, ξ) = Lₓ G(x, ξ)` at the targets of these indices.
    pub fn residuals(
        &self,
        block: &Block,
        xi: C,
        targets: &TargetJets,
        indices: &[usize],
    ) -> Vec<f64> {
        let (ansatz, pieces, at_xi) = (&block.ansatz, self.prior.pieces(), self.prior.images(xi));
        let screening = self.screenings(&[xi])[0];
        let unit = self.problem.a().value(self.problem.domain().frame().outward(xi)).sqrt().recip();
        // A table spares each pair a sum over a polygon's prevertices.
        let from = |piece: usize, origin: Anchored| {
            let anchors = pieces[piece].region.anchors(origin);
            move |w: Anchored| w.offset - origin.offset + anchors[w.anchor as usize]
        };
        let from_source: Vec<_> = (0..pieces.len()).map(|k| from(k, at_xi[k].w)).collect();
        let from_centre = |coordinate: &Coordinate| match *coordinate {
            Coordinate::Mapped { piece, centre } => Some(from(piece, centre)),
            Coordinate::Local { .. } => None,
        };
        let from_centres: Vec<_> = ansatz.coordinates.iter().map(from_centre).collect();
        let at_source = |c: &Coordinate| c.jets(pieces, xi, &at_xi);
        let mut zetas: Vec<Zeta> =
            ansatz.coordinates.iter().map(at_source).map(|z| (z, z.map(|z| z.value))).collect();

        let mut residuals = Vec::with_capacity(indices.len());
        for indices in indices.chunks(CHUNK) {
            let mut batch = Collocation::new(ansatz, indices.len());
            for &s in indices {
                let (x, at_x) = (targets.z[s], &targets.images[s * pieces.len()..]);
                for ((c, from), zeta) in
                    ansatz.coordinates.iter().zip(&from_centres).zip(&mut zetas)
                {
                    let difference = |_: &_, w, _| from.as_ref().map_or(C::ZERO, |from| from(w));
                    zeta.0 = c.jets_by(pieces, x, at_x, difference);
                }
                let apart = |k: usize| from_source[k](at_x[k].w);
                let pair = Pair {
                    offset: x - xi,
                    excess: self.prior.excess_of(x - xi, at_x, &at_xi, apart),
                    potential: targets.potentials[s],
                    screening,
                    weight: targets.roots[s] * unit,
                };
                batch.push(ansatz, pair, &zetas);
            }
            let outputs = Jets { parts: Cpu::outputs(&block.network, &batch.inputs.parts) };
            let finite = |residual: f32| if residual.is_finite() { residual.into() } else { 0.0 };
            residuals.extend(batch.residuals(&outputs, None).into_iter().map(finite));
        }
        residuals
    }
}

fn squared_distance([re, im]: [Jet; 2], [x, y]: [f64; 2]) -> Jet {
    (re + -x) * (re + -x) + (im + -y) * (im + -y)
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
        let (mirror, levelled) = (t + pair.excess, |jet: Jet, level: f64| {
            let shrink = (1.0 + level * jet.value).recip();
            let slope = (1.0 + level) * shrink * shrink;
            jet.compose((1.0 + level) * jet.value * shrink, slope, -2.0 * level * slope * shrink)
        });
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
