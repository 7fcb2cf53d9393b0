//! The solution as piecewise polynomials: from the draft's kernel at once, from the fine one when
//! that is built, and then as the solver finishes it. Work that is interrupted goes on later from
//! where it was.

use std::rc::Rc;
use std::sync::Arc;

use gfnet_solve::solver::{Case, Data, Detail, Finish, Solver};

use crate::channel::Stop;
use crate::device::{Device, DeviceKernel};
use crate::grid::Grid;
use crate::nodal::NodalSolution;

/// A kernel with more numbers than this cannot follow a gesture, and the draft's does that.
const MOST_LIVE_ENTRIES: usize = 6_000_000;

/// A kernel, as far as it is built, and the milliseconds that it has taken.
struct Stage {
    on_device: DeviceKernel,
    grid: Rc<Grid>,
    cost: f64,
}

/// What is known for one f and g.
struct Known {
    data: Data<'static>,
    case: Option<Rc<Case<'static>>>,
    /// For each [`Detail`].
    products: [Option<Rc<NodalSolution>>; 2],
    finished: Vec<(Finish, Rc<NodalSolution>)>,
}

pub struct Solutions {
    solver: Rc<Solver>,
    /// For each [`Detail`].
    stages: [Option<Stage>; 2],
    known: Option<Known>,
    /// Whether its model is the one that helpers build rows for.
    pub is_helped: bool,
}

impl Solutions {
    pub fn new(solver: Rc<Solver>) -> Self {
        Self { solver, stages: [None, None], known: None, is_helped: false }
    }

    /// The best solution that can be had within a frame.
    pub async fn quick(
        &mut self,
        device: &Device,
        data: &Data<'static>,
    ) -> Result<Rc<NodalSolution>, Stop> {
        let Known { finished, products, .. } = known(&mut self.known, data);
        if let Some(nodal) = finished.last().map(|last| &last.1).or(products[1].as_ref()) {
            return Ok(nodal.clone());
        }
        let fine = self.stages[1].as_ref().map(|stage| stage.on_device.kernel());
        let live =
            fine.is_some_and(|fine| fine.progress() == 1.0 && fine.entries() <= MOST_LIVE_ENTRIES);
        self.product(device, data, if live { Detail::Fine } else { Detail::Draft }).await
    }

    /// From the fine kernel. An emulated GPU would take minutes, and stays with the draft.
    pub async fn fine(
        &mut self,
        device: &Device,
        data: &Data<'static>,
    ) -> Result<Rc<NodalSolution>, Stop> {
        self.product(device, data, finest(device)).await
    }

    pub async fn finished(
        &mut self,
        device: &Device,
        data: &Data<'static>,
        finish: Finish,
    ) -> Result<Rc<NodalSolution>, Stop> {
        let fine = self.fine(device, data).await?;
        let finished = &known(&mut self.known, data).finished;
        match finished.iter().find(|done| done.0 == finish) {
            Some((_, nodal)) => return Ok(nodal.clone()),
            None if device.is_software() => return Ok(fine),
            None => (),
        }
        let (case, start) = (self.case(data)?, device.now());
        let picture =
            self.solver.finish(device, &case, (&fine.kernel, fine.field.clone()), finish).await?;
        let (field, warning) = (picture.field, picture.warning);
        let nodal = if Arc::ptr_eq(&field, &fine.field) && warning.is_none() {
            fine
        } else {
            let same = Arc::ptr_eq(&field.space, &fine.grid.space);
            Rc::new(NodalSolution {
                grid: if same { fine.grid.clone() } else { Grid::new(field.space.clone()) },
                kernel: fine.kernel.clone(),
                uncertainty: self.solver.uncertainty(&field),
                cost: [fine.cost[0], fine.cost[1] + device.now() - start],
                field,
                warning,
            })
        };
        known(&mut self.known, data).finished.push((finish, nodal.clone()));
        Ok(nodal)
    }

    /// The quadrature that suits these data, and what has been worked out with it.
    pub fn case(&mut self, data: &Data<'static>) -> Result<Rc<Case<'static>>, Stop> {
        let known = known(&mut self.known, data);
        if let Some(case) = &known.case {
            return Ok(case.clone());
        }
        Ok(known.case.insert(Rc::new(self.solver.case(data)?)).clone())
    }

    /// One step towards the fine kernel, so that it comes even while a slider plays.
    pub async fn advance(&mut self, device: &Device) -> Result<(), Stop> {
        self.build(device, finest(device), 1).await.map(drop)
    }

    async fn product(
        &mut self,
        device: &Device,
        data: &Data<'static>,
        detail: Detail,
    ) -> Result<Rc<NodalSolution>, Stop> {
        // A GPU takes the whole kernel at once.
        let groups = if device.builds_on_gpu() { usize::MAX } else { 1 };
        while let done @ ..1.0 = self.build(device, detail, groups).await? {
            device.channel.progress(done).await?;
        }
        let stage = self.stages[detail as usize].as_ref().ok_or(Stop::Superseded)?;
        let product = &mut known(&mut self.known, data).products[detail as usize];
        if let Some(nodal) = product {
            return Ok(nodal.clone());
        }
        let (kernel, start) = (stage.on_device.kernel().clone(), device.now());
        let projection = kernel.interpolate(self.solver.model().problem().domain(), data)?;
        let field =
            kernel.field(&projection, &device.products(&stage.on_device, &projection).await);
        let nodal = NodalSolution {
            grid: stage.grid.clone(),
            cost: [stage.cost, device.now() - start],
            uncertainty: self.solver.uncertainty(&field),
            field: Arc::new(field),
            warning: None,
            kernel,
        };
        Ok(product.insert(Rc::new(nodal)).clone())
    }

    /// Builds so many more groups of a kernel, and gives the fraction of it that is done.
    async fn build(&mut self, device: &Device, detail: Detail, groups: usize) -> Result<f32, Stop> {
        let start = device.now();
        let stage = match &mut self.stages[detail as usize] {
            Some(stage) => stage,
            empty => {
                let kernel = self.solver.picture_kernel(detail)?;
                let grid = Grid::new(kernel.space().clone());
                empty.insert(Stage { on_device: DeviceKernel::new(kernel), grid, cost: 0.0 })
            }
        };
        let kernel = stage.on_device.kernel();
        // While a request waits, they may be for a model that it opens.
        let host = &device.channel.host;
        if detail == Detail::Fine && self.is_helped && !host.has_requests() {
            let groups = host.take_rows();
            groups
                .iter()
                .flat_map(|bytes| postcard::from_bytes(bytes))
                .for_each(|group| kernel.adopt(group));
        }
        if kernel.progress() < 1.0 {
            let device = if groups == 1 { &device.quiet() } else { device };
            self.solver.build(device, kernel, groups).await?;
            stage.cost += device.now() - start;
        }
        Ok(kernel.progress())
    }
}

fn finest(device: &Device) -> Detail {
    if device.is_software() { Detail::Draft } else { Detail::Fine }
}

fn known<'a>(known: &'a mut Option<Known>, data: &Data<'static>) -> &'a mut Known {
    known.take_if(|known| known.data != *data);
    known.get_or_insert_with(|| Known {
        data: data.clone(),
        case: None,
        products: [None, None],
        finished: Vec::new(),
    })
}
