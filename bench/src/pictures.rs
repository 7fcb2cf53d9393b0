//! The learned G's pictures of the sketches and of a snowflake, against point values.

use std::time::Instant;

use anyhow::{Context, Result};
use gfnet_bench::random::snowflake;
use gfnet_formula::Formula;
use gfnet_geometry::norm::relative_error;
use gfnet_network::Cpu;
use gfnet_solve::executor::complete;
use gfnet_solve::field::Field;
use gfnet_solve::solver::{Data, Engine, Goal, Posed, Solver, Wanted};

use crate::arguments::Bench;
use crate::measure::{heading, spread, time};
use crate::sketches::sketches;

/// With fewer, one that falls beside a re-entrant corner outweighs the rest.
const POINTS: usize = 800;

/// At the centres of some of the flat triangles that are drawn, where they stray most.
fn error(solver: &Solver, posed: &Posed, field: &Field) -> Option<f64> {
    let (lattice, mut rng) = (field.space.sharp_lattice(), fastrand::Rng::with_seed(0));
    let values = lattice.values(&field.space, &field.whole());
    let (mut points, mut areas, mut drawn) = (Vec::new(), Vec::new(), Vec::new());
    for _ in 0..POINTS {
        let corners = rng.choice(&lattice.triangles)?.map(|k| k as usize);
        let [a, b, c] = corners.map(|k| lattice.points[k]);
        points.push([0, 1].map(|axis| (a[axis] + b[axis] + c[axis]) / 3.0));
        areas.push(((b[0] - a[0]) * (c[1] - a[1]) - (b[1] - a[1]) * (c[0] - a[0])).abs());
        drawn.push(corners.iter().map(|&k| f64::from(values[k])).sum::<f64>() / 3.0);
    }
    let wanted = Wanted { points: &points, ..Wanted::default() };
    let goal = Goal { tolerance: Some(1e-5), ..Goal::default() };
    let answer = complete(solver.elements().solve(&Cpu, posed, wanted, goal)).ok()?;
    // A thinned mesh may reach just outside.
    let u = answer.values.iter().zip(&drawn).map(|(value, &own)| value.map_or(own, |v| v.u()));
    relative_error(&areas, &drawn, &u.collect::<Vec<_>>())
}

pub fn report(bench: &Bench) -> Result<()> {
    let all = sketches()?;
    let problems = all.iter().map(|sketch| (&sketch.name[..], sketch.problem.clone()));
    let (mut errors, mut firsts, mut by_green) = (Vec::new(), Vec::new(), 0);
    heading(&["Picture", "The first takes", "Errors", ""]);
    for (name, problem) in problems.chain([("snowflake", snowflake(4))]) {
        let model = bench.learn(&bench.folder.join(name), &problem, &[])?.model;
        let solver = Solver::new(gfnet::builtin::open(model)?)?;
        let (mut row, mut first, mut warned) = (Vec::new(), None, false);
        for given in &all[0].cases {
            let start = Instant::now();
            let data = Data::new(Formula::parse(&given.f)?, Formula::parse(&given.g)?);
            let posed = solver.elements().pose(&data.into())?;
            let goal = Goal { engine: Some(Engine::Green), ..Goal::default() };
            let picture = complete(solver.picture(&Cpu, &posed, goal))?;
            first.get_or_insert(start.elapsed().as_secs_f64());
            let error = error(&solver, &posed, &picture.field).context("u is zero")?;
            row.push(format!("{error:.1e} by {}", picture.engine.name()));
            by_green += usize::from(picture.engine == Engine::Green);
            errors.push(error);
            warned |= !picture.warnings.is_empty();
        }
        let remark = if warned { "warned" } else { "" };
        println!("| {name} | {} | {} | {remark} |", time(first.unwrap_or(0.0)), row.join(" "));
        firsts.extend(first);
    }
    println!("\nThe learned G drew {by_green} of {}.", errors.len());
    let errors = spread(errors, |error| format!("{error:.1e}"));
    println!("\nThe first picture: {}. Error: {errors}.", spread(firsts, time));
    Ok(())
}
