//! A new `f` and `g`, from their text to a field, against finite elements.

use std::collections::HashSet;

use anyhow::{Context, Result};
use gfnet_shared::Solver;
use gfnet_shared::field::{Detail, Kernel, Lattice, Space};
use gfnet_shared::formula::Formula;
use gfnet_shared::norm::relative_error;
use gfnet_shared::solver::Data;
use serde::Deserialize;

use crate::Bench;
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
    space: Space,
    kernel: Kernel,
    lattice: Lattice,
}

impl Field {
    fn new(detail: Detail) -> Result<Self> {
        let solver = Solver::new(gfnet::builtin::open("square-poisson")?)?;
        let space = Space::new(&solver, detail);
        Ok(Self {
            kernel: Kernel::new(&solver, &space),
            lattice: space.lattice(SPACING),
            solver,
            space,
        })
    }

    fn solve(&self) -> Result<Vec<f32>> {
        let data = Data { f: Formula::parse(F)?, g: Formula::parse(U)? };
        let nodal = self.kernel.solve(&self.space.sample(&self.solver, &data)?);
        Ok(self.lattice.values(&self.space, &nodal))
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
        Field::new(Detail::UpTo(degree))
            .and_then(|field| field.error())
            .is_ok_and(|error| error <= 1e-4)
    };
    let least = (1..=7).find(reaches).context("no degree reaches 1e-4")?;
    heading(&["The square, Case II", "Values", "Error", "Set-up", "A new f and g", "Tuned"]);
    for (name, detail) in
        [(format!("degree {least}"), Detail::UpTo(least)), ("as in the page".into(), Detail::Fine)]
    {
        let field = Field::new(detail)?;
        let (values, error) = (field.distinct_points(), field.error()?);
        let times = [seconds(5, || Field::new(detail))?, seconds(3001, || field.solve())?];
        println!("| GF-Net, {name} | {values} | {error:.1e} | {} | |", times.map(time).join(" | "));
        let goal = if detail == Detail::Fine { error } else { 1e-4 };
        for degree in [2, 4] {
            let found = bench.rival("elements", [degree.to_string(), goal.to_string()])?;
            if let Some(Elements { values, error, set_up, assembled, tuned }) = found {
                let times = [set_up, assembled, tuned].map(time).join(" | ");
                println!("| scikit-fem, P{degree} | {values} | {error:.1e} | {times} |");
            }
        }
    }
    Ok(())
}
