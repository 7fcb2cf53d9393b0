//! What the network earns: on one mesh, the error of elements alone, and of Green's formula corrected
//! against them, with the prior and with the trained network.

use std::sync::Arc;

use anyhow::{Context, Result};
use gfnet_elements::mesh::Mesh;
use gfnet_elements::{Care, Pair, Samples};
use gfnet_formula::Formula;
use gfnet_geometry::norm::relative_error;
use gfnet_quadrature::rows::{BATCH, Sites};
use gfnet_solve::solver::{Data, Solver};

use crate::arguments::Bench;
use crate::measure::{heading, median, short, spread};
use crate::sketches::{Sketch, sketches};

/// The degree of each mesh, and the fraction of the energy that its corners may leave out. The last is
/// the one that a solve begins with.
const MESHES: [(usize, f64); 3] = [(2, 1.0), (3, 1e-2), (4, 1e-3)];
const SIZE: f64 = 0.5;

/// The number of unknowns, and the error without the solver's `G` and with it.
fn errors(sketch: &Sketch, solver: &Solver, (degree, left_out): (usize, f64)) -> Result<[f64; 3]> {
    let (problem, case) = (solver.problem(), &sketch.cases[2]);
    let data = Data::new(Formula::parse(&case.f)?, Formula::parse(&case.g)?);
    let posed = solver.elements().pose(&data.into())?;
    let even = Mesh::new(problem, SIZE, Vec::new())?;
    let mut refinement = even.refinement();
    refinement.grade_singular_points(&posed, degree, left_out);
    let mesh = Arc::new(refinement.apply().unwrap_or(even));
    let pair = Arc::new(Pair::new(problem, &mesh, (degree, 0.0), Some(&posed))?);
    let (a, sites) = (pair.fine.form.a[0], Sites::new(solver.learned().0, pair));
    let samples = Samples::new(problem.domain(), sites.rule(), (&posed, a), Care::Glance)?;
    let sampled = sites.sampled(&samples);
    let error = |learned| {
        let found =
            sketch.points.chunks(BATCH).flat_map(|own| sites.rows(learned, own).apply(&sampled));
        let u: Vec<_> = found.map(|own| own.value.u() + samples.level).collect();
        relative_error(&vec![1.0; u.len()], &u, &case.u).context("u is zero")
    };
    Ok([mesh.nodes(degree) as f64, error(None)?, error(Some(solver.learned()))?])
}

pub fn report(bench: &Bench) -> Result<()> {
    let mut tables = MESHES.map(|_| Vec::new());
    for sketch in sketches()? {
        let solver = |settings: &str| -> Result<_> {
            Ok(Solver::new(gfnet::builtin::open(sketch.learn(bench, settings)?.model)?)?)
        };
        let (prior, network) = (solver("steps = 0")?, solver("")?);
        for (table, mesh) in tables.iter_mut().zip(MESHES) {
            let [unknowns, alone, with_prior] = errors(&sketch, &prior, mesh)?;
            table.push([unknowns, alone, with_prior, errors(&sketch, &network, mesh)?[2]]);
        }
    }
    heading(&["Degree", "Unknowns", "Elements alone", "With the prior", "With the network"]);
    for (table, (degree, _)) in tables.iter().zip(MESHES) {
        let column = |k: usize| Vec::from_iter(table.iter().map(|row| row[k]));
        let errors = [1, 2, 3].map(|k| spread(column(k), short)).join(" | ");
        println!("| {degree} | {} | {errors} |", median(column(0)));
    }
    Ok(())
}
