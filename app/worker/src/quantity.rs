//! Each quantity as values on a display mesh.

use gfnet_geometry::Corner;
use gfnet_green::model::Model;
use gfnet_scene::Point;
use gfnet_scene::engine::{Engine, Painter};
use gfnet_scene::quantity::Quantity;
use gfnet_solve::field::{drawn, drawn_boundary_part};
use wasm_split_helpers::wasm_split;

use crate::channel::Stop;
use crate::check::Ribbon;
use crate::compare::Elements;
use crate::green::{Greens, Kind};
use crate::grid::{DisplayMesh, Field, Quality};
use crate::lazy::{self, Loaded};
use crate::nodal::NodalSolution;
use crate::task::Task;

/// The ribbon is cut off within this distance of a re-entrant corner, where the kernel is infinite and
/// would dwarf all else.
const CORNER_GAP: f64 = 0.015;
/// And no more than this around all together, since an outline with many needs its samples.
const ALL_GAPS: f64 = 0.1;

impl Task<'_> {
    /// `u`, but for any point sources that the `nodal` solution leaves to `G`.
    pub fn solution(self, nodal: &NodalSolution, quality: Quality) -> Field {
        let laid = nodal.grid.laid(quality);
        let values = drawn(self.solver.problem(), &nodal.posed, &nodal.field, &laid.lattice);
        Field { mesh: laid.mesh.clone(), values, singular: !self.parsed.sources.is_empty() }
    }

    async fn field(
        self,
        nodal: &NodalSolution,
        quality: Quality,
        greens: &mut Greens,
        elements: &mut Elements,
    ) -> Result<Field, Stop> {
        let Self { solver, job, parsed, .. } = self;
        let mesh = match job.show {
            Quantity::Fem => return lazy::run(of_elements(elements, self, nodal)).await,
            Quantity::BlockError => return Ok(block_errors(solver.model())),
            _ => nodal.grid.mesh(quality),
        };
        let mut green = async |kind, xi| greens.over(self, (nodal, quality), kind, xi).await;
        let whole = if job.engine == Engine::Network { Kind::Network } else { Kind::Whole };
        let combine = |p: &[f64], q: &[f64], how: fn(f64, f64) -> f64| {
            p.iter().zip(q).map(|(&p, &q)| how(p, q) as f32).collect::<Vec<_>>()
        };
        let (values, singular) = match job.show {
            Quantity::Green | Quantity::Prior => {
                let kind = if job.show == Quantity::Green { whole } else { Kind::Prior };
                (green(kind, job.probe).await?.iter().map(|&value| value as f32).collect(), true)
            }
            Quantity::Integrands => {
                let f = nodal.data().f.values(&mesh.points);
                // An integrable singularity of f may fall on a point of the display mesh.
                let product = |f: f64, green| if f.is_finite() { f * green } else { 0.0 };
                (combine(&f, &green(whole, job.probe).await?, product), true)
            }
            Quantity::Correction | Quantity::Asymmetry => {
                let kind =
                    if job.show == Quantity::Correction { Kind::Prior } else { Kind::Transposed };
                let (whole, other) =
                    (green(Kind::Network, job.probe).await?, green(kind, job.probe).await?);
                (combine(&whole, &other, |whole, other| whole - other), false)
            }
            Quantity::BoundaryPart => {
                let lattice = &nodal.grid.laid(quality).lattice;
                (drawn_boundary_part(solver.problem(), &nodal.posed, &nodal.field, lattice), false)
            }
            show => {
                let (field, grid) = (&nodal.field, &nodal.grid);
                let mut values = match (show, &parsed.exact) {
                    (Quantity::SourcePart, _) => grid.interpolate(quality, &field.parts[0]),
                    // At the nodes, since between them interpolation errs more than the network
                    // does.
                    (Quantity::Error, Some(exact)) => {
                        let mut error = field.whole();
                        let exact = exact.values(grid.space.nodes());
                        error.iter_mut().zip(exact).for_each(|(u, exact)| *u -= exact);
                        grid.interpolate(quality, &error)
                    }
                    _ => self.solution(nodal, quality).values,
                };
                for source in self.sources_beside(nodal) {
                    let green = green(whole, source.at).await?;
                    let shares = green.iter().map(|green| (source.strength * green) as f32);
                    values.iter_mut().zip(shares).for_each(|(value, share)| *value += share);
                }
                (values, !parsed.sources.is_empty())
            }
        };
        Ok(Field { mesh, values, singular })
    }

    /// What the picture of the job's quantity is by. Views of G show the model, whatever solves for u.
    pub fn painter(self, nodal: &NodalSolution) -> Painter {
        let is_alone = self.job.engine == Engine::Network || self.solver.is_provisional();
        match self.job.show {
            show if show.depends_on_u() => nodal.painter,
            Quantity::Green | Quantity::Integrands if !is_alone => Painter::Green,
            _ => Painter::Network,
        }
    }

    /// The Poisson kernel, or with it the boundary's integrand, where the quantity has one.
    fn boundary(self, nodal: &NodalSolution) -> Result<Ribbon, Stop> {
        if !matches!(self.job.show, Quantity::Green | Quantity::Integrands) {
            return Ok(Vec::new());
        }
        let mut boundary = self.solver.poisson_kernel(self.job.probe)?;
        for samples in boundary.iter_mut().filter(|_| self.job.show == Quantity::Integrands) {
            let points: Vec<_> = samples.iter().map(|sample| sample.0).collect();
            let g = nodal.data().g.values(&points);
            samples.iter_mut().zip(g).for_each(|(sample, g)| sample.1 *= g);
        }
        let domain = self.solver.model().problem().domain();
        let corners: Vec<_> = domain.corners().filter(Corner::is_reentrant).collect();
        let reach = CORNER_GAP.min(ALL_GAPS / corners.len() as f64);
        let kept = |&(point, value): &(Point, f64)| {
            let z = domain.frame().inward(point);
            value.is_finite()
                && corners.iter().all(|corner| (corner.at - z).norm_sqr() > reach * reach)
        };
        let most = boundary.iter().flatten().filter(|sample| kept(sample));
        let most = most.fold(0.0, |most, sample| sample.1.abs().max(most));
        for samples in &mut boundary {
            samples.retain(|sample| !sample.1.is_nan());
            samples.iter_mut().for_each(|sample| sample.1 = sample.1.clamp(-most, most));
        }
        Ok(boundary)
    }
}

/// Any quantity, and what is drawn along the boundary with it.
#[wasm_split(views, fallible)]
pub fn view<'a>(
    task: Task<'a>,
    solution: (&'a NodalSolution, Quality),
    kept: (&'a mut Greens, &'a mut Elements),
) -> Loaded<'a, (Field, Ribbon)> {
    Ok(Box::pin(async move {
        Ok((task.field(solution.0, solution.1, kept.0, kept.1).await?, task.boundary(solution.0)?))
    }))
}

#[wasm_split(views, fallible)]
pub fn quadrature_points<'a>(task: Task<'a>, nodal: &'a NodalSolution) -> Loaded<'a, Vec<Point>> {
    Ok(Box::pin(async move { Ok(task.solver.quadrature_points(&nodal.data(), task.job.probe)?) }))
}

#[wasm_split(refining, fallible)]
fn of_elements<'a>(
    elements: &'a mut Elements,
    task: Task<'a>,
    nodal: &'a NodalSolution,
) -> Loaded<'a, Field> {
    Ok(Box::pin(async move { elements.field(task, nodal) }))
}

fn block_errors(model: &Model) -> Field {
    let (mut points, mut triangles, mut values) = (Vec::new(), Vec::new(), Vec::new());
    for block in model.blocks() {
        let ([x0, y0, x1, y1], first) = (block.bounds, points.len() as u32);
        points.extend([[x0, y0], [x1, y0], [x1, y1], [x0, y1]]);
        triangles.extend([[0, 1, 2], [0, 2, 3]].map(|corners| corners.map(|i| first + i)));
        values.extend([block.error.clamp(1e-16, 1.0).log10() as f32; 4]);
    }
    Field { mesh: DisplayMesh::new(points, triangles), values, singular: false }
}
