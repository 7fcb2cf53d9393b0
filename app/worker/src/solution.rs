//! The solution as piecewise polynomials: from a coarse kernel at once, from a fine one when that
//! is built, and point by point where f or g is too fine for either. Work that is interrupted
//! goes on later from where it was.

use std::rc::Rc;

use gfnet_scene::Point;
use gfnet_shared::field::{Detail, KernelBuilder, Space};
use gfnet_shared::solver::{Data, Load, Solver};

use crate::device::{Device, Held};
use crate::grid::Grid;
use crate::mail::{self, Stop, now};

/// How many accurate values to find between two looks for a newer job.
const CHUNK: usize = 4;

/// The values at a grid's nodes.
pub struct Nodal {
    pub grid: Rc<Grid>,
    /// The source part and the boundary part.
    pub parts: [Vec<f64>; 2],
    /// Whether the grid is fine enough for these data.
    pub resolved: bool,
    /// The milliseconds spent on the kernel, and on these data.
    pub cost: [f64; 2],
}

impl Nodal {
    pub fn whole(&self) -> Vec<f64> {
        self.parts[0].iter().zip(&self.parts[1]).map(|(source, wall)| source + wall).collect()
    }

    pub fn parts_at(&self, point: Point) -> Option<[f64; 2]> {
        let [source, wall] = self.parts.each_ref().map(|part| self.grid.space.value(part, point));
        Some([source?, wall?])
    }
}

/// A kernel, or one in the making, and the milliseconds that it has taken.
struct Stage<K> {
    grid: Rc<Grid>,
    kernel: K,
    cost: f64,
}

/// What is known for one f and g.
struct Case {
    data: Data,
    load: Option<Rc<Load>>,
    nodal: Option<Rc<Nodal>>,
    adapting: Option<Nodal>,
    adapted: bool,
}

pub struct Solutions {
    solver: Rc<Solver>,
    built: Option<(Detail, Stage<Held>)>,
    building: Option<Stage<KernelBuilder>>,
    case: Option<Case>,
}

impl Solutions {
    pub fn new(solver: Rc<Solver>) -> Self {
        Self { solver, built: None, building: None, case: None }
    }

    /// The best solution that can be had within a frame.
    pub async fn quick(&mut self, device: &Device, data: &Data) -> Result<Rc<Nodal>, Stop> {
        let stage = loop {
            match &self.built {
                Some((_, stage)) => break stage,
                None => mail::progress(self.build(device).await).await?,
            }
        };
        let case = case(&mut self.case, data);
        if let Some(nodal) = &case.nodal {
            return Ok(nodal.clone());
        }
        let start = now();
        let sampled = stage.grid.space.sample(&self.solver, data)?;
        let (source, wall) = device.products(&stage.kernel, &sampled).await;
        let parts = stage.kernel.kernel().fields(&sampled, &source, &wall).into();
        let (grid, cost) = (stage.grid.clone(), [stage.cost, now() - start]);
        let nodal = Nodal { grid, parts, resolved: sampled.resolved, cost };
        Ok(case.nodal.insert(Rc::new(nodal)).clone())
    }

    /// The best solution there is. An emulated GPU would take minutes over it, and stays coarse.
    pub async fn best(&mut self, device: &Device, data: &Data) -> Result<Rc<Nodal>, Stop> {
        while !self.is_built(device) {
            mail::progress(self.build(device).await).await?;
        }
        let quick = self.quick(device, data).await?;
        // Data that are resolved may still leave a boundary layer that is not.
        let enough = || quick.resolved && quick.grid.space.resolves(&quick.whole());
        if device.is_software() || case(&mut self.case, data).adapted || enough() {
            return Ok(quick);
        }
        let (load, case) = (self.load(data)?, case(&mut self.case, data));
        let mut nodal = case.adapting.take().unwrap_or_else(|| Nodal {
            grid: Grid::new(Space::adapted(&self.solver, &load)),
            parts: Default::default(),
            resolved: false,
            cost: [0.0; 2],
        });
        let grid = nodal.grid.clone();
        let nodes = grid.space.nodes();
        for chunk in nodes[nodal.parts[0].len()..].chunks(CHUNK) {
            let start = now();
            for value in self.solver.values(device, &load, chunk).await {
                // A node that rounding puts outside is on the wall.
                let on_wall = || [0.0, data.g.value(nodes[nodal.parts[0].len()])];
                let parts = value.map_or_else(on_wall, |value| [value.source, value.boundary]);
                nodal.parts.iter_mut().zip(parts).for_each(|(part, value)| part.push(value));
            }
            nodal.cost[1] += now() - start;
            if let Err(stop) =
                mail::progress(nodal.parts[0].len() as f32 / nodes.len() as f32).await
            {
                case.adapting = Some(nodal);
                return Err(stop);
            }
        }
        nodal.resolved = grid.space.resolves(&nodal.whole());
        case.adapted = true;
        Ok(case.nodal.insert(Rc::new(nodal)).clone())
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

    fn is_built(&self, device: &Device) -> bool {
        let built = self.built.as_ref();
        built.is_some_and(|(detail, _)| matches!(detail, Detail::Fine) || device.is_software())
    }

    /// One step towards the next kernel, and the fraction of it that is done.
    async fn build(&mut self, device: &Device) -> f32 {
        let start = now();
        let detail = if self.built.is_none() { Detail::Coarse } else { Detail::Fine };
        let mut stage = self.building.take().unwrap_or_else(|| {
            let grid = Grid::new(Space::new(&self.solver, detail));
            Stage { kernel: KernelBuilder::new(&self.solver, &grid.space), grid, cost: 0.0 }
        });
        let done = stage.kernel.step(&self.solver, &stage.grid.space, device).await;
        stage.cost += now() - start;
        if done < 1.0 {
            self.building = Some(stage);
        } else {
            let Stage { grid, kernel, cost } = stage;
            self.built = Some((detail, Stage { grid, kernel: device.hold(kernel.finish()), cost }));
            self.case.iter_mut().for_each(|case| case.nodal = None);
        }
        done
    }
}

fn case<'a>(known: &'a mut Option<Case>, data: &Data) -> &'a mut Case {
    known.take_if(|case| (&case.data.f, &case.data.g) != (&data.f, &data.g));
    known.get_or_insert_with(|| Case {
        data: data.clone(),
        load: None,
        nodal: None,
        adapting: None,
        adapted: false,
    })
}
