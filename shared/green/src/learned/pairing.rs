//! What a GPU needs to make the pairs of some targets and some sources itself.
//!
//! It makes the network's inputs and runs the network. The prior and the gates take differences that
//! need double precision, and stay on the CPU.

use gfnet_geometry::C;
use gfnet_network::{Matrix, Pairings};

use super::green::Green;
use super::pairs::{put_targets, source_inputs, source_zetas, zetas};
use super::targets::{TargetJets, Targets};
use super::values::plain_input;
use crate::model::{Block, Method};

impl Green {
    /// Adds an entry whose outputs are for [`Self::evaluate_with`].
    pub fn pair(&self, block: &Block, sources: &[C], targets: &Targets, into: &mut Pairings) {
        let mut inputs = Matrix::zeros(block.network.inputs(), targets.len());
        if let Method::Gated { .. } = self.method {
            let zetas = zetas(self, &block.ansatz, (targets, &(0..targets.len())), &|_| true);
            put_targets(&block.ansatz, &zetas, &mut inputs);
        } else {
            for row in 0..inputs.rows {
                let slots = inputs.row_mut(row).iter_mut().zip(&targets.z[row % 2]);
                slots.for_each(|(slot, &x)| *slot = plain_input(row, x, C::ZERO));
            }
        }
        into.push(&block.network, &[inputs], &self.shares(block, sources));
    }

    /// Adds an entry whose outputs are for [`Self::residuals_with`].
    pub fn pair_jets(
        &self,
        block: &Block,
        sources: &[C],
        (targets, indices): (&TargetJets, &[usize]),
        into: &mut Pairings,
    ) {
        let inputs = self.target_inputs(block, targets, indices);
        into.push(&block.network, &inputs.parts, &self.shares(block, sources));
    }

    /// Each source's share of the network's inputs, as a row.
    fn shares(&self, block: &Block, sources: &[C]) -> Matrix {
        let mut shares = Matrix::zeros(sources.len(), block.network.inputs());
        for (k, &xi) in sources.iter().enumerate() {
            let share = shares.row_mut(k);
            if let Method::Gated { .. } = self.method {
                let zetas = source_zetas(self, &block.ansatz, xi, &self.prior.images(xi));
                source_inputs(&block.ansatz, &zetas, |row, value| share[row] = value);
            } else {
                (0..share.len()).for_each(|row| share[row] = plain_input(row, 0.0, xi));
            }
        }
        shares
    }
}
