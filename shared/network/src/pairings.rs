//! Many networks' work, laid out to cross to a GPU at once.
//!
//! Each input of a network is a target's share plus a source's. So targets and sources are sent
//! once each, and the device makes the pairs.

use serde::{Deserialize, Serialize};

use crate::matrix::Matrix;
use crate::network::Network;

#[derive(Default, Serialize, Deserialize)]
pub struct Pairings {
    pub networks: Vec<Network>,
    pub entries: Vec<Pairing>,
    /// Too many to serialise one by one, so they travel beside the rest.
    #[serde(skip)]
    pub numbers: Vec<f32>,
}

/// Every one of some targets with every one of some sources, through one network.
#[derive(Clone, Copy, Serialize, Deserialize)]
pub struct Pairing {
    pub network: usize,
    /// One, or the four of a jet.
    pub parts: usize,
    pub targets: usize,
    pub sources: usize,
    /// Where its numbers start: the targets' shares by part, feature and target, and then the
    /// sources' by source and feature, which add to the first part.
    pub input: usize,
    /// Where its outputs start. They go by source, part, output and target.
    pub output: usize,
}

impl Pairings {
    /// `sources` has a row for each source.
    pub fn push(&mut self, network: &Network, targets: &[Matrix], sources: &Matrix) {
        let known = self.networks.iter().rposition(|known| known == network);
        self.entries.push(Pairing {
            network: known.unwrap_or(self.networks.len()),
            parts: targets.len(),
            targets: targets[0].columns,
            sources: sources.rows,
            input: self.numbers.len(),
            output: self.outputs(),
        });
        self.networks.extend(known.is_none().then(|| network.clone()));
        targets.iter().chain([sources]).for_each(|part| self.numbers.extend(&part.data));
    }

    /// Inputs that are whole already.
    pub fn push_whole(&mut self, network: &Network, inputs: &[Matrix]) {
        self.push(network, inputs, &Matrix::zeros(1, network.inputs()));
    }

    /// How many outputs there are in all.
    pub fn outputs(&self) -> usize {
        self.entries.last().map_or(0, |last| last.output + last.sources * self.stride(last))
    }

    /// How many of them belong to each source of a pairing.
    pub fn stride(&self, pairing: &Pairing) -> usize {
        pairing.parts * self.networks[pairing.network].outputs() * pairing.targets
    }

    /// The network's inputs for one source.
    pub fn inputs(&self, pairing: &Pairing, source: usize) -> Vec<Matrix> {
        let features = self.networks[pairing.network].inputs();
        let mut parts = pairing.cut(&self.numbers[pairing.input..], features);
        let first = pairing.input + features * (pairing.parts * pairing.targets + source);
        for (row, share) in self.numbers[first..][..features].iter().enumerate() {
            parts[0].row_mut(row).iter_mut().for_each(|input| *input += share);
        }
        parts
    }

    /// The parts of the `outputs` that belong to one source of an entry.
    pub fn pick(&self, outputs: &[f32], entry: usize, source: usize) -> Vec<Matrix> {
        let pairing = &self.entries[entry];
        let own = &outputs[pairing.output + source * self.stride(pairing)..];
        pairing.cut(own, self.networks[pairing.network].outputs())
    }
}

impl Pairing {
    fn cut(&self, numbers: &[f32], rows: usize) -> Vec<Matrix> {
        let (columns, size) = (self.targets, rows * self.targets);
        let part = |k: usize| Matrix { rows, columns, data: numbers[k * size..][..size].to_vec() };
        (0..self.parts).map(part).collect()
    }
}
