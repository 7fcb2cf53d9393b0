//! Networks' outputs: any number of networks, targets and sources, with one read-back.

use cubecl::CubeCount;
use gfnet_network::{DeviceError, Pairings};

use crate::buffers::{Buffer, lanes};
use crate::device::Gpu;
use crate::kernels::{LANES, network};
use crate::plan::Plan;

/// Cubes at once: enough to fill a large card, and few enough that their tape is mostly in its cache.
const CUBES: usize = 1024;
/// Mesa's software adapter silently ends a unit's loops after 65,535 turns in all. Short launches also
/// leave a card's watchdog content.
pub(crate) const MOST_TURNS: usize = 50_000;

impl Gpu {
    pub async fn paired(&self, pairings: &Pairings) -> Result<Vec<f32>, DeviceError> {
        let count = pairings.outputs();
        if count == 0 {
            return Ok(Vec::new());
        }
        self.check_fits(1, count)?;
        let outputs = self.reserve(count);
        self.launch_pairs(pairings, &outputs, 0)?;
        self.read(outputs, count).await
    }

    /// The outputs go from `first` on.
    pub(crate) fn launch_pairs(
        &self,
        pairings: &Pairings,
        outputs: &Buffer,
        first: usize,
    ) -> Result<(), DeviceError> {
        let plan = self.plan(pairings, first, false)?;
        if plan.tiles == 0 {
            return Ok(());
        }
        let each = 4 * LANES * plan.slots;
        let cubes = CUBES.min(plan.tiles).min(self.piece() / each).max(1);
        let (table, weights) = (self.upload(&plan.table), self.upload(&plan.weights));
        let (numbers, tape) = (self.upload(&pairings.numbers), self.reserve(cubes * each));
        let step = cubes * (MOST_TURNS / plan.turns).max(1);
        for start in (0..plan.tiles).step_by(step) {
            network::forward::launch(
                self.launcher(),
                CubeCount::Static(cubes as u32, 1, 1),
                lanes(),
                table.arg(),
                weights.arg(),
                numbers.arg(),
                tape.arg(),
                outputs.arg(),
                self.sizes([start, plan.tiles.min(start + step), plan.slots]).arg(),
            );
        }
        Ok(())
    }

    /// A plan that this device can follow.
    pub(crate) fn plan(
        &self,
        pairings: &Pairings,
        first: usize,
        for_training: bool,
    ) -> Result<Plan, DeviceError> {
        let plan = Plan::new(pairings, first, for_training);
        self.check_fits(plan.slots, 4 * LANES)?;
        self.check_fits(1, pairings.numbers.len().max(plan.weights.len()).max(plan.table.len()))?;
        if plan.turns > MOST_TURNS && self.is_software() {
            return Err(crate::device::failure("the network is too large for a software adapter"));
        }
        Ok(plan)
    }
}
