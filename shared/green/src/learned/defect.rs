//! Derivatives of `G` at many targets and a few sources: the residual `R(x, ξ) = Lₓ G(x, ξ)` for defect
//! correction, and the gradient.
//!
//! Targets are taken a pack at a time. What no source changes is worked out once for all the
//! sources.

use gfnet_geometry::C;
use gfnet_network::{Cpu, Jets};
use pulp::{Arch, Simd, WithSimd};

use super::green::Green;
use super::lanes::{Images, LANES, Lanes, Origin, add_product, levelled_lanes, put};
use super::pairs::source_inputs;
use super::plain;
use super::residual::Pair;
use super::targets::TargetJets;
use crate::ansatz::{Coordinate, Gate, Input, local, mapped, squared_distance};
use crate::model::{Block, Method};
use crate::numeric::Jet;
use crate::numeric::elementary::ln;
use crate::prior::{Image, combined};

/// Targets at a time, so that their jets stay in the cache. A power of two would alias there.
const CHUNK: usize = 7 * LANES;

struct Source {
    xi: C,
    /// For each piece, `w(ξ)` and `1/h(ξ)`.
    images: Vec<(Origin, f64)>,
    /// Each coordinate `ζ(ξ)`.
    zetas: Vec<[f64; 2]>,
    /// The same, as the network takes them.
    rounded: Vec<[f32; 2]>,
    screening: f64,
    /// `1/√a(ξ)`.
    unit: f64,
}

impl Source {
    fn new(green: &Green, block: &Block, xi: C) -> Self {
        let (images, pieces) = (green.prior.images(xi), green.prior.pieces());
        let zeta = |c: &Coordinate| c.jets(pieces, xi, &images).map(|part| part.value);
        let image = |(k, image): (usize, &Image)| {
            (Origin::new(green, k, image.w), image.height.value.recip())
        };
        let a = green.problem.a().value(green.problem.domain().frame().outward(xi));
        let zetas: Vec<_> = block.ansatz.coordinates.iter().map(zeta).collect();
        Self {
            xi,
            images: images.iter().enumerate().map(image).collect(),
            rounded: zetas.iter().map(|zeta| zeta.map(|part| part as f32)).collect(),
            zetas,
            screening: green.screenings(&[xi])[0],
            unit: a.sqrt().recip(),
        }
    }
}

/// What no source changes about some targets.
#[derive(Clone)]
struct Pack {
    z: [[f64; LANES]; 2],
    images: Vec<Images>,
    /// Both parts of each coordinate.
    zetas: Vec<[Lanes; 2]>,
}

struct Work<'a> {
    green: &'a Green,
    block: &'a Block,
    sources: Vec<Source>,
    /// Of each coordinate that is mapped.
    centres: Vec<Option<Origin>>,
    targets: &'a TargetJets,
    indices: &'a [usize],
    /// The network's, for each source, if a GPU has found them.
    outputs: Option<&'a [Jets]>,
}

impl Green {
    /// For each source, `R` at the targets of these indices.
    pub fn residuals(
        &self,
        block: &Block,
        sources: &[C],
        targets: &TargetJets,
        indices: &[usize],
    ) -> Vec<Vec<f64>> {
        Arch::new()
            .dispatch(Each(Work::new(self, block, sources, (targets, indices), None), Residual))
    }

    /// The same, from the network's `outputs` for each source.
    pub fn residuals_with(
        &self,
        block: &Block,
        sources: &[C],
        targets: (&TargetJets, &[usize]),
        outputs: &[Jets],
    ) -> Vec<Vec<f64>> {
        Arch::new()
            .dispatch(Each(Work::new(self, block, sources, targets, Some(outputs)), Residual))
    }

    /// `∇ₓG` in the frame, at every target.
    pub fn gradients(&self, block: &Block, xi: C, targets: &TargetJets) -> Vec<C> {
        if let Method::Gaussian { .. } = self.method {
            return plain::gradients(&block.network, targets.z.iter().map(|&x| [x, xi]));
        }
        let all = Vec::from_iter(0..targets.z.len());
        let work = Work::new(self, block, &[xi], (targets, &all), None);
        Arch::new().dispatch(Each(work, Gradient)).swap_remove(0)
    }

    /// The network's inputs that follow `x`, for a whole number of packs.
    pub(super) fn target_inputs(
        &self,
        block: &Block,
        targets: &TargetJets,
        indices: &[usize],
    ) -> Jets {
        let work = Work::new(self, block, &[], (targets, indices), None);
        let mut inputs =
            Jets::zeros(block.ansatz.features(), indices.len().next_multiple_of(LANES));
        let mut pack = work.empty_pack();
        for (k, indices) in indices.chunks(LANES).enumerate() {
            work.fill(&mut pack, indices);
            work.put_targets(&pack, &mut inputs, k * LANES);
        }
        inputs
    }
}

/// What is made of one pair, from the exponents `n` and `m`. The `index` is its target's.
trait Quantity {
    type Value: Clone;

    fn of(pair: Pair, exponents: [Jet; 2], targets: &TargetJets, index: usize) -> Self::Value;
}

struct Residual;
struct Gradient;

impl Quantity for Residual {
    type Value = f64;

    #[inline(always)]
    fn of(pair: Pair, [n, m]: [Jet; 2], _: &TargetJets, _: usize) -> f64 {
        let residual = (pair.residual(n, m).0 * pair.weight) as f32;
        // Deep in a sharp tip the prior underflows. `G` is nothing there, and so is `R`.
        if pair.excess.value > 0.0 && residual.is_finite() { residual.into() } else { 0.0 }
    }
}

impl Quantity for Gradient {
    type Value = C;

    #[inline(always)]
    fn of(pair: Pair, [n, m]: [Jet; 2], targets: &TargetJets, index: usize) -> C {
        let (v, slope) = pair.value_and_gradient(n, m);
        let gradient = (slope - targets.relative_slopes[index] * (v / 2.0))
            * (pair.weight / targets.roots[index].powi(2));
        if pair.excess.value > 0.0 && gradient.is_finite() { gradient } else { C::ZERO }
    }
}

/// Compiles the work for a quantity once for each instruction set.
struct Each<'a, Q>(Work<'a>, Q);

impl<Q: Quantity> WithSimd for Each<'_, Q> {
    type Output = Vec<Vec<Q::Value>>;

    #[inline(always)]
    fn with_simd<S: Simd>(self, _: S) -> Self::Output {
        self.0.run::<Q>()
    }
}

impl Work<'_> {
    /// For each source, the quantity at each target.
    #[inline(always)]
    fn run<Q: Quantity>(self) -> Vec<Vec<Q::Value>> {
        let ansatz = &self.block.ansatz;
        let (mut packs, mut inputs) = (vec![self.empty_pack(); CHUNK / LANES], Jets::zeros(0, 0));
        let mut found = vec![Vec::new(); self.sources.len()];
        for (chunk, indices) in self.indices.chunks(CHUNK).enumerate() {
            let width = indices.len().next_multiple_of(LANES);
            if inputs.parts[0].columns != width {
                inputs = Jets::zeros(ansatz.features(), width);
            }
            for (k, (pack, indices)) in packs.iter_mut().zip(indices.chunks(LANES)).enumerate() {
                self.fill(pack, indices);
                self.put_targets(pack, &mut inputs, k * LANES);
            }
            for (j, (source, found)) in self.sources.iter().zip(&mut found).enumerate() {
                let own;
                let (outputs, first) = match self.outputs {
                    Some(outputs) => (&outputs[j], chunk * CHUNK),
                    None => {
                        // The derivatives in `x` of what follows `ξ` stay zero.
                        let put = |row, value| inputs.parts[0].row_mut(row).fill(value);
                        source_inputs(ansatz, &source.rounded, put);
                        own = Jets { parts: Cpu::outputs(&self.block.network, &inputs.parts) };
                        (&own, 0)
                    }
                };
                for (k, (pack, indices)) in packs.iter().zip(indices.chunks(LANES)).enumerate() {
                    let excess = self.excess(pack, source);
                    let [n, m] = self.gated(pack, source, &excess, (outputs, first + k * LANES));
                    for (s, &index) in indices.iter().enumerate() {
                        let pair = self.pair(source, index, excess.at(s));
                        found.push(Q::of(pair, [n.at(s), m.at(s)], self.targets, index));
                    }
                }
            }
        }
        found
    }
}

impl<'a> Work<'a> {
    fn new(
        green: &'a Green,
        block: &'a Block,
        sources: &[C],
        (targets, indices): (&'a TargetJets, &'a [usize]),
        outputs: Option<&'a [Jets]>,
    ) -> Self {
        let centre = |coordinate: &Coordinate| match *coordinate {
            Coordinate::Mapped { piece, centre } => Some(Origin::new(green, piece, centre)),
            Coordinate::Local { .. } => None,
        };
        let centres = block.ansatz.coordinates.iter().map(centre).collect();
        let sources = sources.iter().map(|&xi| Source::new(green, block, xi)).collect();
        Self { green, block, sources, centres, targets, indices, outputs }
    }

    fn empty_pack(&self) -> Pack {
        Pack {
            z: Default::default(),
            images: vec![Images::default(); self.green.prior.pieces().len()],
            zetas: vec![Default::default(); self.block.ansatz.coordinates.len()],
        }
    }

    /// Lanes past the last target repeat it.
    #[inline(always)]
    fn fill(&self, pack: &mut Pack, indices: &[usize]) {
        let pieces = self.green.prior.pieces();
        for s in 0..LANES {
            let index = indices[s.min(indices.len() - 1)];
            (pack.z[0][s], pack.z[1][s]) = (self.targets.z[index].re, self.targets.z[index].im);
            let images = &self.targets.images[index * pieces.len()..];
            pack.images.iter_mut().zip(images).for_each(|(lanes, &image)| lanes.set(s, image));
        }
        let coordinates = self.block.ansatz.coordinates.iter().zip(&self.centres);
        for ((coordinate, origin), [re, im]) in coordinates.zip(&mut pack.zetas) {
            let mut put = |s: usize, jets: [Jet; 2]| {
                re.set(s, jets[0]);
                im.set(s, jets[1]);
            };
            match (*coordinate, origin) {
                (Coordinate::Mapped { piece, centre }, Some(origin)) => {
                    let (region, images) = (&pieces[piece].region, &pack.images[piece]);
                    let [u, v] = origin.differences(images);
                    for s in 0..LANES {
                        put(s, mapped(region, C::new(u[s], v[s]), centre, images.at(s).slope));
                    }
                }
                (Coordinate::Local { centre, gain, bend }, _) => {
                    for s in 0..LANES {
                        put(s, local(C::new(pack.z[0][s], pack.z[1][s]) - centre, gain, bend));
                    }
                }
                _ => {}
            }
        }
    }

    /// Writes the network's inputs that follow `x`, from the column `start` on.
    #[inline(always)]
    fn put_targets(&self, pack: &Pack, inputs: &mut Jets, start: usize) {
        let mut row = 0;
        for input in &self.block.ansatz.inputs {
            match *input {
                Input::Point(k) => {
                    put(inputs, [row, start], &pack.zetas[k][0]);
                    put(inputs, [row + 1, start], &pack.zetas[k][1]);
                }
                Input::Logarithm(k) => {
                    let ([re, im], mut log) = (&pack.zetas[k], Lanes::default());
                    for s in 0..LANES {
                        let square = squared_distance([re.at(s), im.at(s)], [0.0; 2]);
                        let value = ln(square.value as f32).into();
                        log.set(
                            s,
                            (square * square.value.recip()).compose(value, 1.0, -1.0) * 0.25,
                        );
                    }
                    put(inputs, [row, start], &log);
                }
                Input::Source(_) | Input::SourceLogarithm(_) => {}
            }
            row += input.features();
        }
    }

    /// The prior's `E₀`.
    #[inline(always)]
    fn excess(&self, pack: &Pack, source: &Source) -> Lanes {
        let mut total = Lanes::default();
        let pieces = self.green.prior.pieces().iter().zip(&pack.images).zip(&source.images);
        for ((piece, images), (origin, unit)) in pieces {
            let [re, im] = origin.differences(images);
            for s in 0..LANES {
                let p = images.at(s).remoteness(*unit, C::new(re[s], im[s]));
                total.set(s, combined(total.at(s), p, piece.multiplicity));
            }
        }
        for s in 0..LANES {
            total.set(s, pack.squared_distance(s, source) * total.at(s).recip());
        }
        total
    }

    /// The exponents `Σ gateⱼ Nⱼ` and `ρ² M`, from the `outputs` from the column `start` on.
    #[inline(always)]
    fn gated(
        &self,
        pack: &Pack,
        source: &Source,
        excess: &Lanes,
        (outputs, start): (&Jets, usize),
    ) -> [Lanes; 2] {
        let [mut t, mut mirror, mut stretch, mut gate, mut n, mut m] = [Lanes::default(); 6];
        for s in 0..LANES {
            t.set(s, pack.squared_distance(s, source));
            mirror.set(s, t.at(s) + excess.at(s));
            stretch.set(s, mirror.at(s) * t.at(s).recip());
        }
        let ansatz = &self.block.ansatz;
        for (j, kind) in ansatz.gates.iter().enumerate() {
            let (plain, level) = match *kind {
                Gate::Mirror { level } | Gate::MirrorLog { level } => (&mirror, level),
                Gate::Mapped { coordinate, level } => {
                    let ([re, im], at_source) = (&pack.zetas[coordinate], source.zetas[coordinate]);
                    for s in 0..LANES {
                        let distance = squared_distance([re.at(s), im.at(s)], at_source);
                        gate.set(s, stretch.at(s) * distance);
                    }
                    (&gate, level)
                }
            };
            let mut gate = levelled_lanes(plain, level);
            if let Gate::MirrorLog { .. } = kind {
                (0..LANES).for_each(|s| gate.set(s, gate.at(s) * gate.at(s).ln()));
            }
            add_product(&mut n, &gate, outputs, [j, start]);
        }
        if let Some(level) = ansatz.amplitude {
            add_product(&mut m, &levelled_lanes(&t, level), outputs, [ansatz.gates.len(), start]);
        }
        [n, m]
    }

    #[inline(always)]
    fn pair(&self, source: &Source, index: usize, excess: Jet) -> Pair {
        Pair {
            offset: self.targets.z[index] - source.xi,
            excess,
            potential: self.targets.potentials[index],
            screening: source.screening,
            weight: self.targets.roots[index] * source.unit,
        }
    }
}

impl Pack {
    /// `ρ²`.
    #[inline(always)]
    fn squared_distance(&self, s: usize, source: &Source) -> Jet {
        Jet::norm_sqr(C::new(self.z[0][s], self.z[1][s]) - source.xi, C::ONE)
    }
}
