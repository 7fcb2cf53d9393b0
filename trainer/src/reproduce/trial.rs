//! One exact solution on one mesh, solved in each of several ways.

use std::time::Instant;

use gfnet_formula::Formula;
use gfnet_geometry::{C, Mesh, dot};
use gfnet_green::learned::plain::{features, jets};
use gfnet_network::Cpu;
use gfnet_problem::Problem;
use gfnet_solve::executor::complete;
use gfnet_solve::fem::Fem;
use gfnet_solve::solver::{Answer, Data, Goal, Solver, Wanted};

use super::quoted::Case;
use super::rules::Rules;
use crate::failure::Failure;

pub struct Trial<'a> {
    solver: &'a Solver,
    pub mesh: Mesh,
    /// `g` is the exact solution.
    data: Data<'a>,
}

pub struct Outcome {
    /// In the paper's norm.
    pub error: f64,
    pub seconds: f64,
}

impl<'a> Trial<'a> {
    pub fn new(solver: &'a Solver, (_, exact): Case, vertices: usize) -> Result<Self, Failure> {
        let problem = solver.model().problem();
        let g = Formula::parse(exact).map_err(Failure::input)?;
        let f = Formula::operator(problem.a(), problem.r(), &g);
        let mesh = Mesh::with_vertices(problem.domain(), vertices)?;
        Ok(Self { solver, mesh, data: Data::new(f, g) })
    }

    fn problem(&self) -> &Problem {
        self.solver.model().problem()
    }

    fn measure(
        &self,
        solve: impl FnOnce() -> Result<Vec<f64>, Failure>,
    ) -> Result<Outcome, Failure> {
        let start = Instant::now();
        let u = solve()?;
        let seconds = start.elapsed().as_secs_f64();
        let error = self.mesh.relative_l2_error(&u, &self.data.g.values(&self.mesh.vertices));
        Ok(Outcome { error, seconds })
    }

    /// By the model, as `gfnet solve` does it.
    pub fn adaptive(&self) -> Result<Outcome, Failure> {
        self.by_model(Goal::default())
    }

    /// By the network alone, which is what the paper measures.
    pub fn uncorrected(&self) -> Result<Outcome, Failure> {
        self.by_model(Goal { uncorrected: true, ..Goal::default() })
    }

    fn by_model(&self, goal: Goal) -> Result<Outcome, Failure> {
        // A solver of its own, so that no time is the shorter for an earlier trial's work.
        let solver = Solver::new(self.solver.model().clone())?;
        self.measure(|| {
            let posed = solver.elements().pose(&self.data.clone().into())?;
            let wanted = Wanted { points: &self.mesh.vertices, ..Wanted::default() };
            let Answer { values, .. } = complete(solver.solve(&Cpu, &posed, wanted, goal))?;
            Ok(values.iter().map(|value| value.map_or(f64::NAN, |value| value.u())).collect())
        })
    }

    /// By linear finite elements, with assembly and factorisation.
    pub fn elements(&self) -> Result<Outcome, Failure> {
        self.measure(|| {
            let fem = Fem::new(self.problem(), self.mesh.clone())?;
            Ok(fem.solve(&self.data)?)
        })
    }

    /// By the paper's fixed rules, for a `gaussian` model.
    pub fn fixed(&self) -> Result<Outcome, Failure> {
        self.measure(|| {
            let (model, frame) = (self.solver.model(), self.problem().domain().frame());
            let Rules { points, weights, boundary_points, normals } = Rules::new(&self.mesh);
            let f = self.data.f.values(&points);
            let (g, a) =
                (self.data.g.values(&boundary_points), self.problem().a().values(&boundary_points));
            let u = |&xi: &[f64; 2]| {
                let network = &model.blocks()[model.block_at(xi)].network;
                let pair = |&x: &[f64; 2]| [frame.inward(x), frame.inward(xi)];
                let green =
                    &Cpu::outputs(network, &[features(network, points.iter().map(pair))])[0];
                let source =
                    (0..points.len()).map(|q| weights[q] * f[q] * f64::from(green.data[q]));
                let boundary =
                    Cpu::outputs(network, &jets(network, boundary_points.iter().map(pair)).parts);
                let slope =
                    |q: usize| C::new(boundary[1].data[q].into(), boundary[2].data[q].into());
                let flux = (0..normals.len()).map(|q| g[q] * a[q] * dot(slope(q), normals[q]));
                source.sum::<f64>() - flux.sum::<f64>() / frame.scale
            };
            Ok(self.mesh.vertices.iter().map(u).collect())
        })
    }
}
