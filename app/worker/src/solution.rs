//! The solution as piecewise polynomials: from a coarse kernel at once, from a fine one when that
//! is built, and point by point where f or g is too fine for either. Work that is interrupted
//! goes on later from where it was.

use std::rc::Rc;

use gfnet_shared::field::{Detail, KernelBuilder, Space};
use gfnet_shared::solver::{Data, Load, Solver};

use crate::device::{Device, Held};
use crate::grid::Grid;
use crate::mail::{self, Stop, now};
use crate::nodal::{Nodal, Pointwise};

/// A kernel, or one in the making, and the milliseconds that it has taken.
struct Stage<K> {
    detail: Detail,
    grid: Rc<Grid>,
    kernel: K,
    cost: f64,
}

/// What is known for one f and g.
struct Case {
    data: Data,
    load: Option<Rc<Load>>,
    /// From the kernel that is built.
    product: Option<Rc<Nodal>>,
    pointwise: Option<Pointwise>,
}

pub struct Solutions {
    solver: Rc<Solver>,
    /// The coarse kernel, and later the fine one.
    built: Option<Stage<Held>>,
    building: Option<Stage<KernelBuilder>>,
    case: Option<Case>,
}

impl Solutions {
    pub fn new(solver: Rc<Solver>) -> Self {
        Self { solver, built: None, building: None, case: None }
    }

    /// The best solution that can be had within a frame.
    pub async fn quick(&mut self, device: &Device, data: &Data) -> Result<Rc<Nodal>, Stop> {
        while self.built.is_none() {
            mail::progress(self.build(device).await).await?;
        }
        match &case(&mut self.case, data).pointwise {
            Some(Pointwise::Done(known)) => Ok(known.clone()),
            _ => self.product(device, data).await,
        }
    }

    /// From the fine kernel. An emulated GPU would take minutes, and stays coarse.
    pub async fn fine(&mut self, device: &Device, data: &Data) -> Result<Rc<Nodal>, Stop> {
        while !self.is_built(device) {
            mail::progress(self.build(device).await).await?;
        }
        self.product(device, data).await
    }

    /// Betters a kernel's solution by adaptive quadrature at each node, if that is affordable.
    pub async fn refine(
        &mut self,
        device: &Device,
        data: &Data,
        nodal: Rc<Nodal>,
    ) -> Result<Rc<Nodal>, Stop> {
        if device.is_software() {
            return Ok(nodal);
        }
        let (load, case) = (self.load(data)?, case(&mut self.case, data));
        let pointwise =
            case.pointwise.get_or_insert_with(|| Pointwise::plan(&self.solver, &load, &nodal));
        Ok(pointwise.finish(&self.solver, device, &load, &data.g).await?.unwrap_or(nodal))
    }

    /// The quadrature that suits these data.
    pub fn load(&mut self, data: &Data) -> Result<Rc<Load>, Stop> {
        let case = case(&mut self.case, data);
        if let Some(load) = &case.load {
            return Ok(load.clone());
        }
        Ok(case.load.insert(Rc::new(self.solver.load(data)?)).clone())
    }

    /// One step towards the fine kernel, so that it comes even while a slider plays.
    pub async fn advance(&mut self, device: &Device) {
        if !self.is_built(device) {
            self.build(device).await;
        }
    }

    async fn product(&mut self, device: &Device, data: &Data) -> Result<Rc<Nodal>, Stop> {
        let stage = self.built.as_ref().ok_or(Stop::Superseded)?;
        let known = &mut case(&mut self.case, data).product;
        if let Some(nodal) = known {
            return Ok(nodal.clone());
        }
        let start = now();
        let sampled = stage.grid.space.sample(&self.solver, data)?;
        let (source, wall) = device.products(&stage.kernel, &sampled).await;
        let parts = stage.kernel.kernel().fields(&sampled, &source, &wall).into();
        let cost = [stage.cost, now() - start];
        let nodal = Nodal::new(&self.solver, stage.grid.clone(), parts, sampled.resolved, cost);
        Ok(known.insert(nodal).clone())
    }

    fn is_built(&self, device: &Device) -> bool {
        self.built
            .as_ref()
            .is_some_and(|built| built.detail == Detail::Fine || device.is_software())
    }

    /// One step towards the next kernel, and the fraction of it that is done.
    async fn build(&mut self, device: &Device) -> f32 {
        let start = now();
        let detail = if self.built.is_none() { Detail::Coarse } else { Detail::Fine };
        let mut stage = self.building.take().unwrap_or_else(|| {
            let grid = Grid::new(Space::new(&self.solver, detail));
            Stage { detail, kernel: KernelBuilder::new(&self.solver, &grid.space), grid, cost: 0.0 }
        });
        let done = stage.kernel.step(&self.solver, &stage.grid.space, device).await;
        stage.cost += now() - start;
        if done < 1.0 {
            self.building = Some(stage);
        } else {
            let Stage { detail, grid, kernel, cost } = stage;
            self.built = Some(Stage { detail, grid, kernel: device.hold(kernel.finish()), cost });
            self.case.iter_mut().for_each(|case| case.product = None);
        }
        done
    }
}

fn case<'a>(known: &'a mut Option<Case>, data: &Data) -> &'a mut Case {
    known.take_if(|case| (&case.data.f, &case.data.g) != (&data.f, &data.g));
    known.get_or_insert_with(|| Case {
        data: data.clone(),
        load: None,
        product: None,
        pointwise: None,
    })
}
