//! The kernels of the learned G, and their products with the data. A build that is interrupted goes
//! on later from where it was.

use std::rc::Rc;
use std::sync::Arc;

use gfnet_scene::engine::Painter;
use gfnet_solve::executor::Executor;
use gfnet_solve::field::{Field, Kernel};
use gfnet_solve::solver::{Detail, Posed, Solver};
use wasm_split_helpers::wasm_split;

use crate::channel::Stop;
use crate::device::{Device, DeviceKernel};
use crate::grid::Grid;
use crate::lazy::{self, Loaded};
use crate::nodal::{DRAFT, FINISHED, NodalSolution, UNRESOLVED};

/// A kernel with more numbers than this cannot follow a gesture.
const MOST_LIVE_ENTRIES: usize = 6_000_000;

/// Which kernel: its detail, and whether it is that of the network alone.
pub type Choice = (Detail, bool);

/// A kernel, as far as it is built, and the milliseconds that it has taken.
struct Stage {
    /// Several choices may come to one kernel.
    choices: Vec<Choice>,
    on_device: DeviceKernel,
    grid: Rc<Grid>,
    cost: f64,
}

pub struct Kernels {
    solver: Rc<Solver>,
    stages: Vec<Stage>,
    /// Whether its model is the one that helpers build rows for.
    pub is_helped: bool,
}

impl Kernels {
    pub fn new(solver: Rc<Solver>) -> Self {
        Self { solver, stages: Vec::new(), is_helped: false }
    }

    /// The kernel, if it is built.
    pub fn built(&self, choice: Choice) -> Option<&Arc<Kernel>> {
        let stage = self.stages.iter().find(|stage| stage.choices.contains(&choice))?;
        Some(stage.on_device.kernel()).filter(|kernel| kernel.progress() == 1.0)
    }

    /// Whether it is built, and its product takes no longer than a frame.
    pub fn is_live(&self, choice: Choice) -> bool {
        self.built(choice).is_some_and(|kernel| kernel.entries() <= MOST_LIVE_ENTRIES)
    }

    /// Builds what the kernel lacks. The page hears of the progress unless the device is quiet.
    pub async fn complete(&mut self, device: &Device, choice: Choice) -> Result<(), Stop> {
        // A GPU takes the whole kernel at once.
        let groups = if device.builds_on_gpu() { usize::MAX } else { 1 };
        while let done @ ..1.0 = self.build(device, choice, groups).await? {
            device.pause(done).await?;
        }
        Ok(())
    }

    /// The solution with no point sources, corrected if the kernel has the rows for that.
    pub async fn product(
        &mut self,
        device: &Device,
        choice @ (detail, alone): Choice,
        posed: &Posed<'static>,
    ) -> Result<NodalSolution, Stop> {
        self.complete(device, choice).await?;
        let (solver, start) = (self.solver.clone(), device.now());
        let stage = self.stage(choice)?;
        let kernel = stage.on_device.kernel();
        let projection = kernel.interpolate(solver.problem().domain(), &posed.data)?;
        let mut field =
            kernel.field(&projection, &device.products(&stage.on_device, &projection).await);
        if kernel.is_corrected() {
            lazy::run(correct(&solver, kernel, posed, &mut field)).await?;
        }
        let of_kernel = match detail {
            _ if !field.is_resolved => UNRESOLVED,
            Detail::Draft => DRAFT,
            Detail::Fine => FINISHED,
        };
        let of_network = if kernel.is_corrected() { 0.0 } else { solver.model().network_error() };
        Ok(NodalSolution {
            grid: stage.grid.clone(),
            field: Arc::new(field),
            posed: posed.clone(),
            painter: if alone { Painter::Network } else { Painter::Green },
            uncertainty: of_kernel.max(of_network),
            warnings: Vec::new(),
            cost: [stage.cost, device.now() - start],
        })
    }

    /// Builds so many more groups of a kernel, and gives the fraction of it that is done.
    pub async fn build(
        &mut self,
        device: &Device,
        choice: Choice,
        groups: usize,
    ) -> Result<f32, Stop> {
        let (solver, is_helped, start) = (self.solver.clone(), self.is_helped, device.now());
        let stage = self.stage(choice)?;
        let (kernel, host) = (stage.on_device.kernel(), &device.channel.host);
        // While a request waits, the helpers' rows may be for a model that it opens.
        if choice == (Detail::Fine, false) && is_helped && !host.has_requests() {
            for bytes in host.take_rows() {
                postcard::from_bytes(&bytes).into_iter().for_each(|group| kernel.adopt(group));
            }
        }
        if kernel.progress() < 1.0 {
            let device = if groups == 1 { &device.quiet() } else { device };
            solver.build(device, kernel, groups).await?;
            stage.cost += device.now() - start;
        }
        Ok(kernel.progress())
    }

    fn stage(&mut self, choice @ (detail, alone): Choice) -> Result<&mut Stage, Stop> {
        if let Some(index) = self.stages.iter().position(|own| own.choices.contains(&choice)) {
            return Ok(&mut self.stages[index]);
        }
        let kernel = self.solver.picture_kernel(detail, alone)?;
        let twin = self.stages.iter().position(|own| Arc::ptr_eq(own.on_device.kernel(), &kernel));
        let index = twin.unwrap_or_else(|| {
            let (grid, on_device) = (Grid::new(kernel.space().clone()), DeviceKernel::new(kernel));
            self.stages.push(Stage { choices: Vec::new(), on_device, grid, cost: 0.0 });
            self.stages.len() - 1
        });
        self.stages[index].choices.push(choice);
        Ok(&mut self.stages[index])
    }
}

#[wasm_split(refining, fallible)]
fn correct<'a>(
    solver: &'a Solver,
    kernel: &'a Kernel,
    posed: &'a Posed<'static>,
    field: &'a mut Field,
) -> Loaded<'a, ()> {
    Ok(Box::pin(async move { Ok(solver.correct(kernel, posed, field)?) }))
}
