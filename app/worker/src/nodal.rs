//! The solution at the nodes of a grid, and the slow and sure way to find it.

use std::rc::Rc;

use gfnet_scene::Point;
use gfnet_shared::field::Space;
use gfnet_shared::formula::Formula;
use gfnet_shared::solver::{Load, Solver};

use crate::device::Device;
use crate::grid::Grid;
use crate::mail::{self, Stop, now};

/// The most work worth waiting for, some ten seconds. A value of G costs a unit for each weight of
/// its network, and [`PRIOR_WORK`] more.
const AFFORDABLE: f64 = 8e10;
const PRIOR_WORK: f64 = 700.0;
/// A model that errs by more than this leaves kinks between blocks that no finer grid removes.
const ROUGH_MODEL: f64 = 2e-3;

pub struct Nodal {
    pub grid: Rc<Grid>,
    /// The source part and the boundary part.
    pub parts: [Vec<f64>; 2],
    /// Whether the polynomials follow the values.
    pub smooth: bool,
    /// Whether the grid is fine enough, for the data and for any boundary layer.
    pub resolved: bool,
    /// The milliseconds spent on the kernel, and on these data.
    pub cost: [f64; 2],
}

impl Nodal {
    pub fn new(
        solver: &Solver,
        grid: Rc<Grid>,
        parts: [Vec<f64>; 2],
        data_resolved: bool,
        cost: [f64; 2],
    ) -> Rc<Self> {
        let smooth = grid.space.resolves(&sum(&parts));
        let resolved = data_resolved && (smooth || solver.model().estimated_error() > ROUGH_MODEL);
        Rc::new(Self { grid, parts, smooth, resolved, cost })
    }

    pub fn whole(&self) -> Vec<f64> {
        sum(&self.parts)
    }

    pub fn parts_at(&self, point: Point) -> Option<[f64; 2]> {
        let [source, wall] = self.parts.each_ref().map(|part| self.grid.space.value(part, point));
        Some([source?, wall?])
    }
}

fn sum([source, wall]: &[Vec<f64>; 2]) -> Vec<f64> {
    source.iter().zip(wall).map(|(source, wall)| source + wall).collect()
}

/// Adaptive quadrature at every node, which leaves only the network's own error.
pub enum Pointwise {
    TooCostly,
    Begun { grid: Rc<Grid>, parts: [Vec<f64>; 2], milliseconds: f64 },
    Done(Rc<Nodal>),
}

impl Pointwise {
    /// On an adapted grid if the kernel's is too coarse, and failing that on the kernel's own if
    /// it was only the quadrature that fell short.
    pub fn plan(solver: &Solver, load: &Load, rough: &Nodal) -> Self {
        let blocks = solver.model().blocks();
        let weights: usize = blocks.iter().map(|block| block.network.weights.len()).sum();
        let xi = solver.model().problem().domain().inner_point();
        let each = solver.quadrature_points(load, xi).len() as f64
            * (PRIOR_WORK + weights as f64 / blocks.len() as f64);
        let adapted = (!rough.resolved).then(|| Grid::new(Space::adapted(solver, load)));
        let same = (rough.smooth || rough.resolved).then(|| rough.grid.clone());
        let affordable = |grid: &Rc<Grid>| each * grid.space.nodes().len() as f64 <= AFFORDABLE;
        match adapted.into_iter().chain(same).find(affordable) {
            Some(grid) => Self::Begun { grid, parts: Default::default(), milliseconds: 0.0 },
            None => Self::TooCostly,
        }
    }

    pub async fn finish(
        &mut self,
        solver: &Solver,
        device: &Device,
        load: &Load,
        g: &Formula,
    ) -> Result<Option<Rc<Nodal>>, Stop> {
        if let Self::Begun { grid, parts, milliseconds } = self {
            let nodes = grid.space.nodes();
            // A GPU needs many at once to be worth asking.
            for chunk in nodes[parts[0].len()..].chunks(if device.on_gpu() { 32 } else { 2 }) {
                let start = now();
                for (value, &node) in solver.values(device, load, chunk).await.iter().zip(chunk) {
                    // A node that rounding puts outside is on the wall.
                    parts[0].push(value.as_ref().map_or(0.0, |value| value.source));
                    parts[1]
                        .push(value.as_ref().map_or_else(|| g.value(node), |value| value.boundary));
                }
                *milliseconds += now() - start;
                mail::progress(parts[0].len() as f32 / nodes.len() as f32).await?;
            }
            // A node may sit on a singularity of g, which has no place in a picture.
            parts[1].iter_mut().filter(|g| !g.is_finite()).for_each(|g| *g = 0.0);
            let (parts, cost) = (std::mem::take(parts), [0.0, *milliseconds]);
            *self = Self::Done(Nodal::new(solver, grid.clone(), parts, true, cost));
        }
        Ok(if let Self::Done(nodal) = self { Some(nodal.clone()) } else { None })
    }
}
