//! Linear finite elements, set beside the picture on one mesh.

use std::collections::BTreeSet;
use std::rc::Rc;

use gfnet_geometry::Mesh;
use gfnet_scene::Point;
use gfnet_scene::protocol::{Comparison, Score};
use gfnet_solve::fem::Fem;

use crate::channel::Stop;
use crate::grid::{DisplayMesh, Field};
use crate::nodal::NodalSolution;
use crate::task::Task;

struct Factorised {
    /// The number of vertices asked for.
    size: usize,
    fem: Fem,
    mesh: Rc<DisplayMesh>,
    milliseconds: f64,
}

/// The elements for the last size of mesh.
#[derive(Default)]
pub struct Elements(Option<Factorised>);

impl Elements {
    pub fn compare(&mut self, task: Task, nodal: &NodalSolution) -> Result<Comparison, Stop> {
        let Factorised { fem, milliseconds, .. } = self.factorised(task)?;
        let (mesh, data) = (fem.mesh(), &nodal.data());
        let exact = task.parsed.exact.as_ref().map(|exact| exact.values(&mesh.vertices));
        let score = |u: &[f64], [set_up, solve]: [f64; 2]| Score {
            error: exact.as_ref().map(|exact| mesh.relative_l2_error(u, exact)),
            set_up,
            solve,
        };
        let start = task.device.now();
        let solved = fem.solve(data);
        let cost = [*milliseconds, task.device.now() - start];
        Ok(Comparison {
            vertices: mesh.vertices.len(),
            picture: score(&at_vertices(nodal, mesh), nodal.cost),
            engine: nodal.painter.engine(),
            elements: solved.ok().map(|u| score(&u, cost)),
        })
    }

    /// The elements' solution less the exact one, or failing that the picture's.
    pub fn field(&mut self, task: Task, nodal: &NodalSolution) -> Result<Field, Stop> {
        let Factorised { fem, mesh, .. } = self.factorised(task)?;
        let solved = fem.solve(&nodal.data())?;
        let reference = match &task.parsed.exact {
            Some(exact) => exact.values(&mesh.points),
            None => at_vertices(nodal, fem.mesh()),
        };
        let values = solved.iter().zip(reference).map(|(u, reference)| (u - reference) as f32);
        Ok(Field { mesh: mesh.clone(), values: values.collect(), singular: false })
    }

    fn factorised(&mut self, task: Task) -> Result<&Factorised, Stop> {
        let (problem, size) = (task.solver.model().problem(), task.job.vertices);
        let factorised = match self.0.take().filter(|kept| kept.size == size) {
            Some(kept) => kept,
            None => {
                let mesh = Mesh::with_vertices(problem.domain(), size)?;
                let display = DisplayMesh::new(mesh.vertices.clone(), mesh.triangles.clone());
                let start = task.device.now();
                let fem = Fem::new(problem, mesh)?;
                Factorised { size, fem, mesh: display, milliseconds: task.device.now() - start }
            }
        };
        Ok(self.0.insert(factorised))
    }
}

fn at_vertices(nodal: &NodalSolution, mesh: &Mesh) -> Vec<f64> {
    let (u, g) = (nodal.field.whole(), nodal.data().g);
    let value = |(&point, &on_boundary): (&Point, &bool)| match on_boundary {
        true => g.value(point),
        false => nodal.grid.space.value(&u, point).unwrap_or(f64::NAN),
    };
    mesh.vertices.iter().zip(&mesh.on_boundary).map(value).collect()
}

/// Each edge of a display mesh, once.
pub fn edges(mesh: &DisplayMesh) -> Vec<Vec<Point>> {
    let sides = mesh.triangles.iter().flat_map(|&[a, b, c]| [[a, b], [b, c], [c, a]]);
    let edges: BTreeSet<_> = sides.map(|[p, q]| [p.min(q), p.max(q)]).collect();
    edges.into_iter().map(|ends| ends.map(|end| mesh.points[end as usize]).into()).collect()
}
