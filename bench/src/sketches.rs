//! The sketches of `tests/problems`, at default settings: against their finite-element answers,
//! against the prior alone, and as pictures.

use std::fs;

use anyhow::Result;
use gfnet_shared::Solver;
use gfnet_shared::executor::complete;
use gfnet_shared::formula::Formula;
use gfnet_shared::network::Cpu;
use gfnet_shared::norm::relative_error;
use gfnet_shared::solver::{Data, Finish, Goal};
use serde::Deserialize;

use crate::answers::{Solved, Trained, honesty};
use crate::measure::{heading, median, spread, time};
use crate::{Bench, drawn};

#[derive(Deserialize)]
struct Sketch {
    name: String,
    problem: String,
    points: Vec<[f64; 2]>,
    cases: Vec<Case>,
}

#[derive(Deserialize)]
struct Case {
    f: String,
    g: String,
    /// The reference's own relative error.
    doubt: f64,
    u: Vec<f64>,
}

fn sketches() -> Result<Vec<Sketch>> {
    Ok(serde_json::from_slice(&fs::read("tests/problems/sketches.json")?)?)
}

impl Sketch {
    fn learn<'a>(&self, bench: &'a Bench, settings: &str) -> Result<Trained<'a>> {
        let stem = bench.folder.join(&self.name);
        bench.learn(&stem, &format!("{}\n[training]\n{settings}", self.problem), &self.points)
    }

    fn solve(&self, trained: &Trained, more: &[&str]) -> Result<Vec<Solved>> {
        let solve =
            |Case { f, g, u, .. }: &Case| trained.solve(&[&["--f", f, "--g", g], more].concat(), u);
        self.cases.iter().map(solve).collect()
    }
}

fn worst(solved: &[Solved]) -> f64 {
    solved.iter().map(|solved| solved.error).fold(0.0, f64::max)
}

fn usual_time(solved: &[Solved]) -> f64 {
    median(solved.iter().map(|solved| solved.cpu).collect())
}

pub fn report(bench: &Bench) -> Result<()> {
    let [mut trainings, mut solves, mut errors, mut ratios] = [(); 4].map(|()| Vec::new());
    heading(&["Sketch", "Training", "Solving", "Network alone", "Errors", "Estimates", ""]);
    for sketch in sketches()? {
        let trained = sketch.learn(bench, "")?;
        let solved = sketch.solve(&trained, &[])?;
        let alone = worst(&sketch.solve(&trained, &["--uncorrected"])?);
        let each = |read: fn(&Solved) -> f64| {
            solved
                .iter()
                .map(|solved| format!("{:.1e}", read(solved)))
                .collect::<Vec<_>>()
                .join(" ")
        };
        let warned = !trained.passed || solved.iter().any(|solved| solved.warned);
        println!(
            "| {} | {} | {alone:.1e} | {} | {} | {} |",
            sketch.name,
            [trained.cpu, usual_time(&solved)].map(time).join(" | "),
            each(|solved| solved.error),
            each(|solved| solved.estimate),
            if warned { "warned" } else { "" },
        );
        trainings.push(trained.cpu);
        solves.extend(solved.iter().map(|solved| solved.cpu));
        errors.push(worst(&solved));
        // An error near the reference's own says nothing of the estimate.
        let known = solved
            .iter()
            .zip(&sketch.cases)
            .filter(|(s, case)| s.error.max(s.estimate) > 3.0 * case.doubt);
        ratios.extend(known.map(|(solved, _)| solved.estimate / solved.error));
    }
    let errors = spread(errors, |error| format!("{error:.1e}"));
    println!(
        "\nTraining: {}. Solving: {}. Error: {errors}.",
        spread(trainings, time),
        spread(solves, time)
    );
    println!("{}", honesty(ratios));
    Ok(())
}

/// What the network saves: with no step taken, the sweeps have only the prior to start from.
pub fn prior(bench: &Bench) -> Result<()> {
    let (mut solves, mut within) = (Vec::new(), 0);
    heading(&["The prior alone", "Solving", "Worst error", ""]);
    for sketch in sketches()? {
        let solved = sketch.solve(&sketch.learn(bench, "steps = 0")?, &[])?;
        let remark = if solved.iter().any(|solved| solved.warned) { "warned" } else { "" };
        let (seconds, error) = (time(usual_time(&solved)), worst(&solved));
        println!("| {} | {seconds} | {error:.1e} | {remark} |", sketch.name);
        solves.extend(solved.iter().map(|solved| solved.cpu));
        within += usize::from(error <= 1e-4);
    }
    println!("\nSolving: {}. Within 1e-4: {within}.", spread(solves, time));
    Ok(())
}

/// The flat triangles of the page's sharpest picture, at their centres, against point values.
pub fn pictures(bench: &Bench) -> Result<()> {
    const POINTS: usize = 200;
    let mut all = sketches()?;
    let cases = sketches()?.swap_remove(0).cases;
    all.push(Sketch {
        name: "snowflake".into(),
        problem: drawn::snowflake(4),
        points: Vec::new(),
        cases,
    });
    let mut errors = Vec::new();
    heading(&["Picture", "Nodes", "The first", "Errors", ""]);
    for sketch in all {
        let solver = Solver::new(gfnet::builtin::open(sketch.learn(bench, "")?.model)?)?;
        let (mut rng, mut row) = (fastrand::Rng::with_seed(0), Vec::new());
        let (mut first, mut warned) = (None, false);
        for Case { f, g, .. } in &sketch.cases {
            let start = std::time::Instant::now();
            let case = solver.case(&Data { f: Formula::parse(f)?, g: Formula::parse(g)? })?;
            let picture = complete(solver.picture(&Cpu, &case, Finish::Usual))?;
            let space = &picture.field.space;
            first.get_or_insert((space.nodes().len(), start.elapsed().as_secs_f64()));
            let lattice = space.sharp_lattice();
            let values = lattice.values(space, &picture.field.whole());
            let chosen: Vec<_> = (0..POINTS)
                .map(|_| lattice.triangles[rng.usize(..lattice.triangles.len())])
                .collect();
            let mean = |of: &dyn Fn(usize) -> f64, corners: [u32; 3]| {
                corners.map(|k| of(k as usize)).iter().sum::<f64>() / 3.0
            };
            let centre = |&corners: &[u32; 3]| {
                [0, 1].map(|axis| mean(&|k| lattice.points[k][axis], corners))
            };
            let area = |corners: &[u32; 3]| {
                let [a, b, c] = corners.map(|k| lattice.points[k as usize]);
                ((b[0] - a[0]) * (c[1] - a[1]) - (b[1] - a[1]) * (c[0] - a[0])).abs()
            };
            let drawn: Vec<_> =
                chosen.iter().map(|&corners| mean(&|k| values[k].into(), corners)).collect();
            let points: Vec<_> = chosen.iter().map(centre).collect();
            let answer = complete(solver.values(&Cpu, &case, &points, Goal::default()));
            let u: Vec<_> = answer
                .values
                .iter()
                .zip(&drawn)
                .map(|(value, &drawn)| value.map_or(drawn, |value| value.u()))
                .collect();
            let error = relative_error(&chosen.iter().map(area).collect::<Vec<_>>(), &drawn, &u)
                .unwrap_or(f64::NAN);
            row.push(format!("{error:.1e}"));
            errors.push(error);
            warned |= picture.warning.is_some();
        }
        let (nodes, seconds) = first.unwrap_or_default();
        let remark = if warned { "warned" } else { "" };
        println!(
            "| {} | {nodes} | {} | {} | {remark} |",
            sketch.name,
            time(seconds),
            row.join(" ")
        );
    }
    println!("\nError: {}.", spread(errors, |error| format!("{error:.1e}")));
    Ok(())
}
