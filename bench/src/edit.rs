//! A new `f` and `g`, from their text to a field, against finite elements.

use std::collections::HashSet;
use std::sync::Arc;

use anyhow::{Context, Result};
use gfnet_formula::Formula;
use gfnet_geometry::norm::relative_error;
use gfnet_network::Cpu;
use gfnet_solve::executor::complete;
use gfnet_solve::field::{Kernel, Lattice, Resolution};
use gfnet_solve::solver::{Data, Detail, Solver};
use serde::Deserialize;

use crate::arguments::Bench;
use crate::measure::{heading, seconds, time};

/// The paper's Case II.
const F: &str = "2 pi^2 cos(pi x) cos(pi y)";
const U: &str = "cos(pi x) cos(pi y)";
/// It gives the square about 2,000 values.
const SPACING: f64 = 1.0 / 30.0;

/// The times are in seconds.
#[derive(Deserialize)]
struct Elements {
    values: usize,
    error: f64,
    set_up: f64,
    assembled: f64,
    tuned: f64,
}

/// The solver with polynomials of one degree.
struct Field {
    solver: Solver,
    kernel: Arc<Kernel>,
    lattice: Lattice,
}

impl Field {
    /// With no `degree`, as the page has it.
    fn new(degree: Option<usize>) -> Result<Self> {
        let solver = Solver::new(gfnet::builtin::open("square-poisson")?)?;
        let kernel = match degree {
            Some(degree) => solver.kernel(Resolution::new(degree, degree), false)?,
            None => solver.picture_kernel(Detail::Fine, false)?,
        };
        complete(solver.build(&Cpu, &kernel, usize::MAX));
        Ok(Self { lattice: kernel.space().lattice(SPACING), kernel, solver })
    }

    fn solve(&self) -> Result<Vec<f32>> {
        let data = Data::new(Formula::parse(F)?, Formula::parse(U)?);
        let projection = self.kernel.interpolate(self.solver.model().problem().domain(), &data)?;
        Ok(self.lattice.values(self.kernel.space(), &self.kernel.solve(&projection).whole()))
    }

    fn error(&self) -> Result<f64> {
        let u: Vec<_> = self.solve()?.into_iter().map(f64::from).collect();
        let exact = Formula::parse(U)?.values(&self.lattice.points);
        relative_error(&vec![1.0; u.len()], &u, &exact).context("u is zero")
    }

    /// Neighbouring cells both list the points of their common side.
    fn distinct_points(&self) -> usize {
        let key = |point: &[f64; 2]| point.map(|along| (along * 1e9).round() as i64);
        self.lattice.points.iter().map(key).collect::<HashSet<_>>().len()
    }
}

/// Each method at the least size that reaches 1e-4, and then at the page's accuracy.
pub fn report(bench: &Bench) -> Result<()> {
    let reaches = |&degree: &usize| {
        Field::new(Some(degree)).and_then(|field| field.error()).is_ok_and(|error| error <= 1e-4)
    };
    let least = (1..=7).find(reaches).context("no degree reaches 1e-4")?;
    heading(&["The square, Case II", "Values", "Error", "Set-up", "A new f and g", "Tuned"]);
    for (name, degree) in
        [(format!("degree {least}"), Some(least)), ("as in the page".into(), None)]
    {
        let field = Field::new(degree)?;
        let (values, error) = (field.distinct_points(), field.error()?);
        let times = [seconds(5, || Field::new(degree))?, seconds(3001, || field.solve())?];
        println!("| GF-Net, {name} | {values} | {error:.1e} | {} | |", times.map(time).join(" | "));
        let goal = if degree.is_none() { error } else { 1e-4 };
        for degree in [2, 4] {
            let found = bench.rival("elements", &[&degree.to_string(), &goal.to_string()])?;
            if let Some(Elements { values, error, set_up, assembled, tuned }) = found {
                let times = [set_up, assembled, tuned].map(time).join(" | ");
                println!("| scikit-fem, P{degree} | {values} | {error:.1e} | {times} |");
            }
        }
    }
    Ok(())
}
