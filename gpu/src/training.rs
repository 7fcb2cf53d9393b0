//! Derivatives in the weights. Sums over the samples stay on the device until they are complete.

use std::ops::Range;

use cubecl::{CubeCount, CubeDim};
use gfnet_network::bench::Arithmetic;
use gfnet_network::{DeviceError, Jets, Matrix, Network, Pairings};

use crate::buffers::{Buffer, cubes, lanes};
use crate::device::Gpu;
use crate::kernels::sums::SIDE;
use crate::kernels::{LANES, network, sums};
use crate::pairs::MOST_TURNS;
use crate::plan::{factors, slots};
use crate::resident::Resident;

/// Some samples after the way forward and back.
struct Tape {
    quads: Buffer,
    tiles: usize,
    /// The first tile, the end of them, and the slots of each.
    span: Buffer,
}

/// Some samples, in so many `parts`. In four, values alone become jets with no derivatives.
fn cut(jets: &Jets, samples: &Range<usize>, parts: usize) -> Vec<Matrix> {
    let mut own: Vec<_> = jets.parts.iter().map(|part| part.columns_in(samples)).collect();
    own.resize(parts, Matrix::zeros(jets.features(), samples.len()));
    own
}

/// The samples of each in turn.
fn joined(all: &[&Jets]) -> Option<Jets> {
    let (first, columns) = (all.first()?, all.iter().map(|jets| jets.samples()).sum());
    let rows = first.features();
    let part = |k: usize| {
        let data =
            (0..rows).flat_map(|row| all.iter().flat_map(move |jets| jets.parts[k].row(row)));
        Matrix { rows, columns, data: data.copied().collect() }
    };
    Some(Jets { parts: (0..first.parts.len()).map(part).collect() })
}

impl Gpu {
    /// Cuts samples of so many `parts` into pieces whose tape fits, and whose Jacobian of so many
    /// `columns` does.
    fn pieces(
        &self,
        network: &Network,
        [samples, parts, columns]: [usize; 3],
    ) -> Vec<Range<usize>> {
        let each = LANES * columns.max(4 * slots(network, true).1);
        let step = 4 * LANES / parts * (self.piece() / each).clamp(1, MOST_TURNS / (LANES + 2));
        (0..samples).step_by(step).map(|start| start..samples.min(start + step)).collect()
    }

    fn record(
        &self,
        network: &Network,
        (inputs, seeds): (&Jets, &Jets),
        (samples, parts): (&Range<usize>, usize),
        residuals: &[f32],
    ) -> Result<Tape, DeviceError> {
        let mut pairings = Pairings::default();
        pairings.push_whole(network, &cut(inputs, samples, parts));
        let plan = self.plan(&pairings, 0, true)?;
        let mut numbers: Vec<_> =
            cut(seeds, samples, parts).into_iter().map(|part| part.data).collect();
        numbers.push(residuals.get(samples.clone()).map_or(vec![0.0; samples.len()], Vec::from));

        let (table, weights) = (self.upload(&plan.table), self.upload(&plan.weights));
        let quads = self.reserve(plan.tiles * plan.slots * 4 * LANES);
        let span = self.sizes([0, plan.tiles, plan.slots]);
        let count = CubeCount::Static(plan.tiles as u32, 1, 1);
        network::forward::launch(
            self.launcher(),
            count.clone(),
            lanes(),
            table.arg(),
            weights.arg(),
            self.upload(&pairings.numbers).arg(),
            quads.arg(),
            self.reserve(pairings.outputs()).arg(),
            span.arg(),
        );
        let (client, seeds) = (self.launcher(), self.upload(&numbers.concat()));
        network::backward::launch(
            client,
            count,
            lanes(),
            table.arg(),
            weights.arg(),
            seeds.arg(),
            quads.arg(),
            span.arg(),
        );
        Ok(Tape { quads, tiles: plan.tiles, span })
    }

    /// `JᵀJ` and `Jᵀ·residuals`, and the outputs of some pairings `beside` them.
    pub(crate) async fn normal_beside(
        &self,
        network: &Network,
        seeded: (&Jets, &Jets),
        residuals: &[f32],
        beside: &Pairings,
    ) -> Result<((Matrix, Vec<f32>), Vec<f32>), DeviceError> {
        // With the residuals as one more column of J, a single product holds both results.
        let (count, factors) = (network.weights.len(), factors(network));
        let size = factors.len() / 2;
        self.check_fits(size, size.max(LANES))?;
        let length = size * size + beside.outputs();
        self.check_fits(1, length)?;
        let results = match residuals {
            [] => self.upload(&vec![0.0f32; length]),
            _ => self.reserve(length),
        };
        let factors = self.upload(&factors);
        // A row of J is the sum over a quad, so each sample needs a whole one.
        for (k, samples) in self.pieces(network, [residuals.len(), 4, size]).iter().enumerate() {
            let Tape { quads, tiles, span } =
                self.record(network, seeded, (samples, 4), residuals)?;
            let (rows, width) = (self.reserve(tiles * LANES * size), size / 4);
            let count = CubeCount::Static(width as u32, tiles as u32, 1);
            sums::jacobian::launch(
                self.launcher(),
                count,
                lanes(),
                factors.arg(),
                quads.arg(),
                rows.arg(),
                span.arg(),
            );
            let (side, shape) = (width.div_ceil(SIDE) as u32, self.sizes([tiles, width, k]));
            let (count, dim) =
                (CubeCount::Static(side, side, 1), CubeDim::new_2d(SIDE as u32, SIDE as u32));
            sums::gram::launch(self.launcher(), count, dim, rows.arg(), results.arg(), shape.arg());
        }
        self.launch_pairs(beside, &results, size * size)?;

        let (found, mut normal) = (self.read(results, length).await?, Matrix::zeros(count, count));
        for row in 0..count {
            normal.row_mut(row)[..=row].copy_from_slice(&found[row * size..][..=row]);
        }
        Ok(((normal, found[count * size..][..count].to_vec()), found[size * size..].to_vec()))
    }

    /// The sum of the rows of `J`, over several inputs with their seeds.
    pub async fn summed(
        &self,
        network: &Network,
        terms: &[(&Jets, &Jets)],
    ) -> Result<Vec<f32>, DeviceError> {
        let count = network.weights.len();
        self.check_fits(2, count + 4)?;
        let (factors, total) = (self.upload(&factors(network)), self.upload(&vec![0.0f32; count]));
        for parts in [4, 1] {
            // Terms of a kind share their launches.
            let (inputs, seeds): (Vec<_>, Vec<_>) =
                terms.iter().copied().filter(|term| term.0.parts.len() == parts).unzip();
            let (Some(inputs), Some(seeds)) = (joined(&inputs), joined(&seeds)) else { continue };
            let seeded = (&inputs, &seeds);
            for samples in self.pieces(network, [inputs.samples(), parts, 0]) {
                let Tape { quads, span, .. } =
                    self.record(network, seeded, (&samples, parts), &[])?;
                sums::gradient::launch(
                    self.launcher(),
                    cubes(count),
                    lanes(),
                    factors.arg(),
                    quads.arg(),
                    total.arg(),
                    span.arg(),
                );
            }
        }
        self.read(total, count).await
    }
}

impl Arithmetic for Gpu {
    type Held = Resident;

    async fn paired(&self, pairings: &Pairings) -> Result<Vec<f32>, DeviceError> {
        self.paired(pairings).await
    }

    async fn normal(
        &self,
        network: &Network,
        seeded: (&Jets, &Jets),
        residuals: &[f32],
    ) -> Result<(Matrix, Vec<f32>), DeviceError> {
        Ok(self.normal_beside(network, seeded, residuals, &Pairings::default()).await?.0)
    }

    fn hold(&self, matrix: &Matrix) -> Result<Resident, DeviceError> {
        self.hold(matrix)
    }

    async fn product(&self, matrix: &Resident, vector: &[f32]) -> Result<Vec<f32>, DeviceError> {
        self.products(&[(matrix, vector)]).await
    }
}
