//! The tables that tell the kernels what to do, and the weights in the order that they read them.

use gfnet_network::{Network, Pairings};

use crate::kernels::LANES;
use crate::kernels::network::{LAYER_RECORD, ONE, RESIDUAL, TILE_RECORD};

pub(crate) struct Plan {
    pub table: Vec<u32>,
    pub weights: Vec<f32>,
    pub tiles: usize,
    /// Of the tape, for one cube.
    pub slots: usize,
    /// The most turns of its loops that a tile takes.
    pub turns: usize,
}

/// The first slot of each layer's inputs and that of its sums, and how many slots there are.
pub(crate) fn slots(network: &Network, for_training: bool) -> (Vec<[usize; 2]>, usize) {
    let room = |width: usize| width.next_multiple_of(4);
    let layers = network.layers();
    if !for_training {
        // Two halves in turn. The activations replace the sums.
        let half = room(network.widths.iter().copied().max().unwrap_or(0));
        return ((0..layers.len()).map(|l| [l % 2 * half, (l + 1) % 2 * half]).collect(), 2 * half);
    }
    let mut end = RESIDUAL + 1;
    let mut take = |count: usize| {
        end += count;
        end - count
    };
    (layers.iter().map(|layer| [take(layer.inputs), take(room(layer.outputs))]).collect(), end)
}

/// The two slots whose dot product is each column of `J`, and then the residual's, up to a whole
/// number of quads.
pub(crate) fn factors(network: &Network) -> Vec<u32> {
    let mut columns = Vec::new();
    for (layer, [h, z]) in network.layers().iter().zip(slots(network, true).0) {
        for neuron in z..z + layer.outputs {
            columns.extend((h..h + layer.inputs).chain([ONE]).map(|input| [neuron, input]));
        }
    }
    columns.resize((columns.len() + 1).next_multiple_of(4), [RESIDUAL, ONE]);
    columns.into_iter().flatten().map(|slot| slot as u32).collect()
}

impl Plan {
    /// The outputs go from `first_output` on.
    pub fn new(pairings: &Pairings, first_output: usize, for_training: bool) -> Self {
        let size = |parts: usize| 4 * LANES / parts;
        let tiles = pairings
            .entries
            .iter()
            .map(|own| own.sources * own.targets.div_ceil(size(own.parts)))
            .sum();
        let mut plan = Self {
            table: vec![0; tiles * TILE_RECORD],
            weights: Vec::new(),
            tiles,
            slots: 0,
            turns: 1,
        };
        let records: Vec<_> =
            pairings.networks.iter().map(|own| plan.add(own, for_training)).collect();
        let mut free = plan.table.as_chunks_mut::<TILE_RECORD>().0.iter_mut();
        for own in &pairings.entries {
            let features = pairings.networks[own.network].inputs();
            for source in 0..own.sources {
                let share = own.input + features * (own.parts * own.targets + source);
                let output = first_output + own.output + source * pairings.stride(own);
                for (first, record) in (0..own.targets).step_by(size(own.parts)).zip(&mut free) {
                    *record = [
                        records[own.network],
                        own.input,
                        share,
                        output,
                        own.targets,
                        first,
                        own.parts,
                    ]
                    .map(|number| number as u32);
                }
            }
        }
        plan
    }

    /// Returns where the network's record is.
    fn add(&mut self, network: &Network, for_training: bool) -> usize {
        let (start, layers, (places, count)) =
            (self.table.len(), network.layers(), slots(network, for_training));
        self.table.extend([layers.len() as u32, network.activation as u32]);
        for (layer, [h, z]) in layers.iter().zip(places) {
            let weights = self.pack(&network.weights[layer.range()], layer.inputs);
            let transposed =
                if for_training { self.pack(&network.transposed(layer), layer.outputs) } else { 0 };
            let record: [usize; LAYER_RECORD] =
                [layer.inputs, layer.outputs, weights, transposed, h, z];
            self.table.extend(record.map(|number| number as u32));
        }
        let turns =
            layers.iter().map(|layer| (layer.outputs.div_ceil(4) + 1) * (layer.inputs + 6)).sum();
        (self.slots, self.turns) = (self.slots.max(count), self.turns.max(turns));
        start
    }

    /// Adds a layer's weights, four neurons side by side. Returns the first quad.
    fn pack(&mut self, weights: &[f32], inputs: usize) -> usize {
        let (start, stride) = (self.weights.len() / 4, inputs + 1);
        for band in weights.chunks(4 * stride) {
            let places = (0..stride).flat_map(|column| (0..4).map(move |n| n * stride + column));
            self.weights.extend(places.map(|place| band.get(place).copied().unwrap_or(0.0)));
        }
        start
    }
}
