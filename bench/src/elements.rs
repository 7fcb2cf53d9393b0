//! The sketches from problem file to answer, and each further answer, against finite elements.

use std::time::Instant;

use anyhow::{Context, Result};
use gfnet_formula::Formula;
use gfnet_geometry::norm::relative_error;
use gfnet_network::Cpu;
use gfnet_solve::executor::complete;
use gfnet_solve::solver::{Data, Detail, Goal, Solver};
use serde::Deserialize;

use crate::arguments::Bench;
use crate::measure::{heading, median, seconds, spread, time};
use crate::sketches::{Case, Sketch, sketches};

/// No method can be shown to err by less than so many times the reference's own doubt.
const OF_THE_DOUBT: f64 = 3.0;

/// The times are in seconds.
#[derive(Deserialize)]
struct Elements {
    degree: usize,
    values: usize,
    error: f64,
    first: f64,
    assembled: f64,
    tuned: f64,
}

/// How the answers at the points are found.
#[derive(Clone, Copy, PartialEq)]
enum Way {
    /// As `gfnet solve` does, each with its estimated error.
    Values,
    /// From the picture's kernel, as the page follows an edit.
    Kernel,
}

fn answer(solver: &Solver, way: Way, case: &Case, points: &[[f64; 2]]) -> Result<Vec<f64>> {
    let data = Data::new(Formula::parse(&case.f)?, Formula::parse(&case.g)?);
    let u: Option<_> = if way == Way::Values {
        let answer = complete(solver.values(&Cpu, &solver.case(&data)?, points, Goal::default()));
        answer.values.iter().map(|value| value.map(|value| value.u())).collect()
    } else {
        let kernel = solver.picture_kernel(Detail::Fine)?;
        complete(solver.build(&Cpu, &kernel, usize::MAX));
        let field = kernel.solve(&kernel.interpolate(solver.model().problem().domain(), &data)?);
        points.iter().map(|&point| field.parts_at(point).map(|[f, g]| f + g)).collect()
    };
    u.context("a point is outside")
}

/// The seconds to the first answer and for a further one, and the worst error.
fn measure(sketch: &Sketch, trained: &(Vec<u8>, f64), way: Way) -> Result<[f64; 3]> {
    let start = Instant::now();
    let solver = Solver::new(gfnet_green::model::Model::from_bytes(&trained.0)?)?;
    answer(&solver, way, &sketch.cases[0], &sketch.points)?;
    let (first, mut worst) = (trained.1 + start.elapsed().as_secs_f64(), 0.0);
    for case in &sketch.cases {
        let u = answer(&solver, way, case, &sketch.points)?;
        worst = relative_error(&vec![1.0; u.len()], &u, &case.u).context("u is zero")?.max(worst);
    }
    let last = sketch.cases.last().context("no case")?;
    Ok([first, seconds(3, || answer(&solver, way, last, &sketch.points))?, worst])
}

/// The number of solves from which GF-Net has taken no longer in all; infinite if there is none.
fn level([first, further]: [f64; 2], [their_first, their_further]: [f64; 2]) -> f64 {
    if further < their_further {
        1.0 + ((first - their_first) / (their_further - further)).max(0.0).ceil()
    } else {
        f64::INFINITY
    }
}

pub fn report(bench: &Bench) -> Result<()> {
    const COLUMNS: [&str; 5] = ["First", "Further", "scikit-fem: first", "Further", "Tuned"];
    let mut rows = [Vec::new(), Vec::new()];
    heading(&[&["Sketch", "Errors", "Elements"][..], &COLUMNS, &["Level at"]].concat());
    for sketch in sketches()? {
        let trained = sketch.learn(bench, "")?;
        let trained = (std::fs::read(&trained.model)?, trained.cpu);
        let doubt = sketch.cases.iter().map(|case| case.doubt).fold(0.0, f64::max);
        for (way, word) in [(Way::Values, "values"), (Way::Kernel, "kernel")] {
            let [first, further, error] = measure(&sketch, &trained, way)?;
            let arguments = [sketch.name.clone(), error.max(OF_THE_DOUBT * doubt).to_string()];
            let Some(rival) = bench.rival::<Option<Elements>>("sketches", arguments)?.flatten()
            else {
                println!(
                    "| {}, {word} | {error:.1e} | none | {} | {} |",
                    sketch.name,
                    time(first),
                    time(further)
                );
                continue;
            };
            let times = [first, further, rival.first, rival.assembled, rival.tuned];
            let levels = [rival.assembled, rival.tuned]
                .map(|own| level([first, further], [rival.first, own]));
            let Elements { degree, values, error: theirs, .. } = rival;
            let shown = times.map(time).join(" | ");
            println!(
                "| {}, {word} | {error:.1e}; {theirs:.1e} | {values} of P{degree} | {shown} | {levels:?} |",
                sketch.name
            );
            rows[way as usize].push((error, times, levels));
        }
    }
    for (rows, word) in rows.iter().zip(["Values", "The kernel"]).filter(|own| !own.0.is_empty()) {
        let errors = spread(rows.iter().map(|row| row.0).collect(), |error| format!("{error:.1e}"));
        println!("\n{word}, on {} sketches. Error: {errors}.", rows.len());
        for (k, name) in COLUMNS.iter().enumerate() {
            println!("{name}: {}.", spread(rows.iter().map(|row| row.1[k]).collect(), time));
        }
        for (k, name) in ["as usually written", "tuned"].iter().enumerate() {
            let levels: Vec<_> =
                rows.iter().map(|row| row.2[k]).filter(|level| level.is_finite()).collect();
            let (count, usual) = (levels.len(), (!levels.is_empty()).then(|| median(levels)));
            let at =
                usual.map(|usual| format!(", at a median of {usual} solves")).unwrap_or_default();
            println!("Level with scikit-fem {name} on {count}{at}.");
        }
    }
    Ok(())
}
