//! Many groups of a kernel's rows, with all their network's work in one piece, for a GPU.

use std::collections::VecDeque;

use gfnet_green::learned::{Green, Targets};
use gfnet_green::model::{Block, Model};
use gfnet_network::{Jets, Pairings};

use super::matrices::Kernel;
use super::remote::Remote;
use super::rules::Scope;
use super::sparse::HEIGHT;
use super::sums::{Plain, Polar, Sums, Values};
use crate::rules::Pole;

/// It grows a group at a time. When the outputs of its pairings have come, it settles them in the
/// same way, so that the work can pause between any two.
pub struct Batch<'a> {
    kernel: &'a Kernel,
    learned: (&'a Green, &'a Model),
    pairings: Pairings,
    waiting: VecDeque<Order<'a>>,
}

/// A group that waits for its outputs.
struct Order<'a> {
    group: usize,
    poles: Vec<Pole>,
    remote: Remote,
    row_blocks: Vec<(Plain, Vec<Run<'a>>)>,
}

/// The poles of a row block that share a network.
struct Run<'a> {
    block: &'a Block,
    /// The first entry of the plain rules, among the pairings.
    entry: usize,
    /// Each pole's place in the row block, its rules, and their first entry.
    members: Vec<(usize, Polar, usize)>,
}

/// A rule's entries are for the cells, for the panels, and then for `R`.
const RESIDUAL: usize = 2;

impl<'a> Batch<'a> {
    pub fn new(kernel: &'a Kernel, learned: (&'a Green, &'a Model)) -> Self {
        Self { kernel, learned, pairings: Pairings::default(), waiting: VecDeque::new() }
    }

    pub fn pairings(&self) -> &Pairings {
        &self.pairings
    }

    /// Takes in the next group that is missing, and says whether there was one.
    pub fn grow(&mut self) -> bool {
        let (Kernel { rules, .. }, last) =
            (self.kernel, self.waiting.back().map(|last| last.group));
        let Some(group) = self.kernel.missing().find(|&group| Some(group) > last) else {
            return false;
        };
        let poles = rules.poles(self.learned.0, &self.kernel.points(group));
        let remote = rules.remote(self.learned, &poles, self.kernel.aim());
        let row_blocks = poles.chunks(HEIGHT).map(|own| self.order(own, &remote.rest)).collect();
        self.waiting.push_back(Order { group, poles, remote, row_blocks });
        true
    }

    fn order(&mut self, poles: &[Pole], scope: &Scope) -> (Plain, Vec<Run<'a>>) {
        let (rules, aim, (green, model)) = (&self.kernel.rules, self.kernel.aim(), self.learned);
        let (plain, into) = (rules.plain(self.learned, (poles, scope), aim), &mut self.pairings);
        let (sources, mut runs) = (Vec::from_iter(poles.iter().map(|pole| pole.at)), Vec::new());
        for (block, places) in rules.by_block(model, &sources) {
            let (entry, own) =
                (into.entries.len(), Vec::from_iter(places.iter().map(|&k| sources[k])));
            plain.targets.iter().for_each(|targets| green.pair(block, &own, targets, into));
            if let Some(far) = &plain.residual {
                green.pair_jets(block, &own, (rules.far_field.jets(green), &far.indices), into);
            }
            let member = |k: usize| {
                let (polar, entry) =
                    (rules.polar(green, poles[k], scope, aim.1), into.entries.len());
                for targets in polar.targets() {
                    green.pair(block, &sources[k..=k], targets, into);
                }
                if let Some(jets) = &polar.residual {
                    green.pair_jets(block, &sources[k..=k], (jets, &polar.indices()), into);
                }
                (k, polar, entry)
            };
            runs.push(Run { block, entry, members: places.into_iter().map(member).collect() });
        }
        (plain, runs)
    }

    /// Puts the first group that waits into the kernel, and says whether there was one.
    pub fn settle(&mut self, outputs: &[f32]) -> bool {
        let Some(Order { group, poles, remote, row_blocks }) = self.waiting.pop_front() else {
            return false;
        };
        let (rules, mut row_blocks) = (&self.kernel.rules, row_blocks.iter());
        let rows = rules.assemble(&poles, remote, self.kernel.aim(), &mut |(poles, _), keep| {
            let Some((plain, runs)) = row_blocks.next() else { return };
            runs.iter().for_each(|run| self.sum(outputs, (plain, run), poles, keep));
        });
        self.kernel.put(group, rows);
        true
    }

    fn sum(
        &self,
        outputs: &[f32],
        (plain, Run { block, entry, members }): (&Plain, &Run),
        poles: &[Pole],
        keep: &mut dyn FnMut(usize, Sums),
    ) {
        let (rules, green) = (&self.kernel.rules, self.learned.0);
        let jets = |entry: usize, source| Jets {
            parts: self.pairings.pick(outputs, entry + RESIDUAL, source),
        };
        let mut far = plain.residual.iter().flat_map(|far| {
            let sources: Vec<_> = members.iter().map(|member| poles[member.0].at).collect();
            let found: Vec<_> = (0..sources.len()).map(|source| jets(*entry, source)).collect();
            green.residuals_with(
                block,
                &sources,
                (rules.far_field.jets(green), &far.indices),
                &found,
            )
        });
        for (source, (k, polar, own)) in members.iter().enumerate() {
            let xi = poles[*k].at;
            let evaluate = |targets: [&Targets; 2], entry: usize, source: usize| {
                let found = |j: usize| self.pairings.pick(outputs, entry + j, source);
                [0, 1].map(|j| green.evaluate_with(block, (xi, targets[j]), &found(j)[0]))
            };
            let near = polar.residual.as_ref().map(|targets| {
                green
                    .residuals_with(block, &[xi], (targets, &polar.indices()), &[jets(*own, 0)])
                    .swap_remove(0)
            });
            let values = Values {
                plain: evaluate(plain.targets.each_ref(), *entry, source),
                polar: evaluate(polar.targets(), *own, 0),
                residuals: far.next().zip(near).map(Into::into),
            };
            keep(*k, rules.sums(xi, (plain, polar), values));
        }
    }
}
