//! The sketches beside NGSolve, sketch by sketch, so that both meet the machine in the same state.

use anyhow::Result;
use gfnet_shared::{Engine, Model, Options, Solver};
use serde::Deserialize;

use crate::answers::Trained;
use crate::arguments::Bench;
use crate::measure::{heading, median, seconds, short, spread, time};
use crate::sketches::{Case, Sketch, sketches};

/// Each time is the median of so many runs, and that of a further solve of the next number.
const RUNS: usize = 3;
const FURTHER_RUNS: usize = 41;

/// Seconds, and the relative error.
type Row = (&'static str, f64, Option<f64>);

#[derive(Deserialize)]
pub struct Timed {
    pub first: f64,
    further: f64,
    pub error: f64,
}

fn command(name: &'static str, from: &Trained, case: &Case, more: &[&str]) -> Result<Row> {
    let once = |_| from.solve(&[&case.arguments(), more].concat(), &case.u);
    let runs: Vec<_> = (0..RUNS).map(once).collect::<Result<_>>()?;
    Ok((name, median(runs.iter().map(|own| own.cpu).collect()), Some(runs[0].error)))
}

/// The seconds that the library takes for a case on one thread, after it has solved another.
pub fn further(sketch: &Sketch, trained: &Trained, engine: Engine) -> Result<f64> {
    let solver = Solver::new(Model::load(&trained.model)?)?;
    let options = Options::default().engine(engine);
    let solve = |case: &Case| Ok(solver.solve_with(&case.f, &case.g, &sketch.points, options)?);
    rayon::ThreadPoolBuilder::new().num_threads(1).build()?.install(|| {
        solve(&sketch.cases[0])?;
        seconds(FURTHER_RUNS, || solve(&sketch.cases[2]))
    })
}

fn rows(bench: &Bench, sketch: &Sketch) -> Result<Vec<Row>> {
    let (trained, steady) = (sketch.learn(bench, "")?, &sketch.cases[2]);
    let file = trained.unlearned();
    let mut rows = vec![
        ("Training", trained.cpu, None),
        command("From a model, by the learned G", &trained, steady, &["--engine", "green"])?,
        command("From the problem file, by elements", &file, steady, &[])?,
        command("The same to 1e-5", &file, steady, &["--tolerance", "1e-5"])?,
        ("A further f and g, by the learned G", further(sketch, &trained, Engine::Green)?, None),
        ("A further f and g, by elements", further(sketch, &trained, Engine::Elements)?, None),
        command("Flux conditions, from the problem file", &file, &sketch.mixed, &[])?,
        command("The same with totals", &file, &sketch.mixed, &["--totals"])?,
    ];
    if let Some([rough, fine, mixed]) = bench.rival::<[Timed; 3]>("hp_elements", &[&sketch.name])? {
        rows.extend([
            ("NGSolve to 1e-4", rough.first, Some(rough.error)),
            ("NGSolve to 1e-5", fine.first, Some(fine.error)),
            ("NGSolve to 1e-5, a further f and g", fine.further, None),
            ("NGSolve under flux conditions, to 1e-4", mixed.first, Some(mixed.error)),
        ]);
    }
    Ok(rows)
}

pub fn report(bench: &Bench) -> Result<()> {
    let all: Vec<_> = sketches()?.iter().map(|own| rows(bench, own)).collect::<Result<_>>()?;
    heading(&["The sketches, at 30 points", "CPU time", "Error"]);
    for (k, (name, _, error)) in all[0].iter().enumerate() {
        let times = spread(all.iter().map(|rows| rows[k].1).collect(), time);
        let errors = error.map(|_| spread(all.iter().flat_map(|rows| rows[k].2).collect(), short));
        println!("| {name} | {times} | {} |", errors.unwrap_or_default());
    }
    Ok(())
}
