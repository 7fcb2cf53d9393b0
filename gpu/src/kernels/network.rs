//! A tile's way through all the layers, and its way back.

use cubecl::prelude::*;

use super::activation::{activate, pull_back};
use super::{LANES, Quad, quad};

/// The plan starts with a record for each tile. Those of the networks follow.
pub(crate) const TILE_RECORD: usize = 7;
/// Where its network's record is, where its targets' and its source's shares are among the numbers,
/// and where its outputs go.
const NETWORK: usize = 0;
const INPUT: usize = 1;
const SOURCE: usize = 2;
const OUTPUT: usize = 3;
/// The targets of its pairing, the first that is its own, and their parts.
const TARGETS: usize = 4;
const FIRST: usize = 5;
const PARTS: usize = 6;

/// A network's record is its number of layers and its activation, and then a record for each layer.
const HEADING: usize = 2;
pub(crate) const LAYER_RECORD: usize = 6;
const INPUTS: usize = 0;
const OUTPUTS: usize = 1;
/// Where its weights are, and those of its transpose.
const WEIGHTS: usize = 2;
const TRANSPOSED: usize = 3;
/// The first slot of its inputs, and that of its sums.
const H: usize = 4;
const Z: usize = 5;

/// In training, the tape's first slots hold what multiplies a bias, and the sample's residual.
pub(crate) const ONE: usize = 0;
pub(crate) const RESIDUAL: usize = 1;

#[cube]
fn field(plan: &[u32], record: usize, #[comptime] offset: usize) -> usize {
    plan[record + offset] as usize
}

/// What multiplies a bias.
#[cube]
fn one(is_jet: bool) -> Quad {
    select(is_jet, quad(1.0, 0.0, 0.0, 0.0), Quad::new(1.0f32))
}

/// Four neurons' sums, of `count` slots of the tape from `from` on. A weight is a quad of all four.
#[cube]
fn band(
    weights: &[Quad],
    at: usize,
    tape: &[Quad],
    from: usize,
    count: usize,
    one: Quad,
) -> Array<Quad> {
    let (mut sums, biases) = (Array::<Quad>::new(4usize), weights[at + count]);
    #[unroll]
    for n in 0..4usize {
        sums[n] = one * Quad::new(biases.extract(n));
    }
    for k in 0..count {
        let (column, h) = (weights[at + k], tape[from + k * LANES]);
        #[unroll]
        for n in 0..4usize {
            sums[n] = fma(Quad::new(column.extract(n)), h, sums[n]);
        }
    }
    sums
}

/// Each cube takes every so many of the tiles from `first` to `end`, on `slots` of the tape.
#[cube(launch)]
pub(crate) fn forward(
    plan: &[u32],
    weights: &[Quad],
    numbers: &[f32],
    tape: &mut [Quad],
    outputs: &mut [f32],
    span: &[u32],
) {
    let (lane, cubes) = (UNIT_POS as usize, CUBE_COUNT_X as usize);
    let own = CUBE_POS_X as usize * span[2] as usize * LANES + lane;
    for index in range_stepped(span[0] as usize + CUBE_POS_X as usize, span[1] as usize, cubes) {
        let tile = index * TILE_RECORD;
        let (network, targets) = (field(plan, tile, NETWORK), field(plan, tile, TARGETS));
        let (layers, activation) = (plan[network] as usize, plan[network + 1]);
        let (is_jet, target) = (field(plan, tile, PARTS) > 1, field(plan, tile, FIRST) + lane);
        // From one part of the quad to the next: along the targets, or to another matrix.
        let along = select(is_jet, 0usize, LANES);
        let one = one(is_jet);

        let layer = network + HEADING;
        let features = field(plan, layer, INPUTS);
        let stride = select(is_jet, features * targets, LANES);
        for feature in 0..features {
            let (at, mut h) =
                (field(plan, tile, INPUT) + feature * targets + target, Quad::new(0.0f32));
            #[unroll]
            for k in 0..4usize {
                if target + k * along < targets {
                    h.insert(k, numbers[at + k * stride]);
                }
            }
            let share = Quad::new(numbers[field(plan, tile, SOURCE) + feature]);
            tape[own + (field(plan, layer, H) + feature) * LANES] = h + one * share;
        }

        for l in 0..layers {
            let layer = layer + l * LAYER_RECORD;
            let (count, neurons) = (field(plan, layer, INPUTS), field(plan, layer, OUTPUTS));
            let (from, to) =
                (own + field(plan, layer, H) * LANES, own + field(plan, layer, Z) * LANES);
            for b in 0..neurons.div_ceil(4) {
                let at = field(plan, layer, WEIGHTS) + b * (count + 1);
                let sums = band(weights, at, &*tape, from, count, one);
                #[unroll]
                for n in 0..4usize {
                    tape[to + (4 * b + n) * LANES] = sums[n];
                }
            }
            if l + 1 < layers {
                let next = own + field(plan, layer + LAYER_RECORD, H) * LANES;
                for n in 0..neurons {
                    tape[next + n * LANES] = activate(activation, is_jet, tape[to + n * LANES]);
                }
            }
        }

        let layer = layer + (layers - 1) * LAYER_RECORD;
        let count = field(plan, layer, OUTPUTS);
        let stride = select(is_jet, count * targets, LANES);
        for n in 0..count {
            let z = tape[own + (field(plan, layer, Z) + n) * LANES];
            let at = field(plan, tile, OUTPUT) + n * targets + target;
            #[unroll]
            for k in 0..4usize {
                if target + k * along < targets {
                    outputs[at + k * stride] = z.extract(k);
                }
            }
        }
    }
}

/// Replaces each layer's sums by their cotangents, on the tape that [`forward`] has left with a cube
/// for each tile. The `seeds` go by part, output and sample, and the residuals follow those of jets.
/// A unit with no sample has no seed, and so adds nothing to any sum.
#[cube(launch)]
pub(crate) fn backward(
    plan: &[u32],
    weights: &[Quad],
    seeds: &[f32],
    tape: &mut [Quad],
    span: &[u32],
) {
    let (lane, tile) = (UNIT_POS as usize, CUBE_POS_X as usize * TILE_RECORD);
    let own = CUBE_POS_X as usize * span[2] as usize * LANES + lane;
    let (network, samples) = (field(plan, tile, NETWORK), field(plan, tile, TARGETS));
    let (layers, activation) = (plan[network] as usize, plan[network + 1]);
    let (sample, last) =
        (field(plan, tile, FIRST) + lane, network + HEADING + (layers - 1) * LAYER_RECORD);

    let (count, is_jet) = (field(plan, last, OUTPUTS), field(plan, tile, PARTS) > 1);
    let (along, stride) = (select(is_jet, 0usize, LANES), select(is_jet, count * samples, LANES));
    for n in 0..count {
        let mut seed = Quad::new(0.0f32);
        #[unroll]
        for k in 0..4usize {
            if sample + k * along < samples {
                seed.insert(k, seeds[n * samples + sample + k * stride]);
            }
        }
        tape[own + (field(plan, last, Z) + n) * LANES] = seed;
    }
    let mut residual = 0.0f32;
    if is_jet && sample < samples {
        residual = seeds[4 * count * samples + sample];
    }
    tape[own + ONE * LANES] = one(is_jet);
    tape[own + RESIDUAL * LANES] = quad(residual, 0.0, 0.0, 0.0);

    for back in 0..layers - 1 {
        let layer = last - back * LAYER_RECORD;
        let (count, neurons) = (field(plan, layer, OUTPUTS), field(plan, layer, INPUTS));
        let from = own + field(plan, layer, Z) * LANES;
        let to = own + field(plan, layer - LAYER_RECORD, Z) * LANES;
        for b in 0..neurons.div_ceil(4) {
            let at = field(plan, layer, TRANSPOSED) + b * (count + 1);
            let pulled = band(weights, at, &*tape, from, count, Quad::new(0.0f32));
            #[unroll]
            for n in 0..4usize {
                let slot = to + (4 * b + n) * LANES;
                tape[slot] = pull_back(activation, is_jet, tape[slot], pulled[n]);
            }
        }
    }
}
