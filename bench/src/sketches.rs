//! The sketches of `tests/problems`, at default settings, against their finite-element answers.

use std::fs;

use anyhow::{Context, Result};
use gfnet_bench::random::perforated_plate;
use gfnet_formula::Formula;
use serde::Deserialize;

use crate::answers::{Solved, Trained, honesty};
use crate::arguments::Bench;
use crate::measure::{heading, median, spread, time};

#[derive(Deserialize)]
pub struct Sketch {
    pub name: String,
    pub problem: String,
    pub points: Vec<[f64; 2]>,
    pub cases: Vec<Case>,
    pub mixed: Case,
    /// `∫ u` for `f = 1` and `g = 0`.
    integral: f64,
    pub eigenvalues: Vec<f64>,
}

#[derive(Deserialize)]
pub struct Case {
    pub f: String,
    pub g: String,
    #[serde(default)]
    bc: Vec<String>,
    /// The reference's own relative error.
    pub doubt: f64,
    pub u: Vec<f64>,
}

pub fn sketches() -> Result<Vec<Sketch>> {
    Ok(serde_json::from_slice(&fs::read("tests/problems/sketches.json")?)?)
}

impl Case {
    /// As `gfnet solve` takes it.
    pub fn arguments(&self) -> Vec<&str> {
        let conditions = self.bc.iter().flat_map(|condition| ["--bc", condition]);
        ["--f", &self.f, "--g", &self.g].into_iter().chain(conditions).collect()
    }
}

impl Sketch {
    pub fn learn<'a>(&self, bench: &'a Bench, settings: &str) -> Result<Trained<'a>> {
        let stem = bench.folder.join(&self.name);
        bench.learn(&stem, &format!("{}\n[training]\n{settings}", self.problem), &self.points)
    }

    pub fn solve(&self, trained: &Trained, more: &[&str]) -> Result<Vec<Solved>> {
        let solve = |case: &Case| trained.solve(&[&case.arguments(), more].concat(), &case.u);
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

/// The case that has flux conditions, and `∫ u` under a uniform source.
pub fn mixed(bench: &Bench) -> Result<()> {
    let [mut solves, mut errors, mut ratios, mut integrals] = [(); 4].map(|()| Vec::new());
    heading(&["Sketch", "Solving", "Error", "Estimate", "The reference's doubt", "Integral", ""]);
    for sketch in sketches()? {
        let (trained, Case { doubt, u, .. }) = (sketch.learn(bench, "")?, &sketch.mixed);
        let arguments = sketch.mixed.arguments();
        let Solved { cpu, error, estimate, warned, .. } = trained.solve(&arguments, u)?;
        let whole = trained.solve(&["--f", "1", "--totals"], &sketch.cases[0].u)?;
        let integral = (whole.integral.context("no totals")? / sketch.integral - 1.0).abs();
        println!(
            "| {} | {} | {error:.1e} | {estimate:.1e} | {doubt:.0e} | {integral:.1e} in {} | {} |",
            sketch.name,
            time(cpu),
            time(whole.cpu),
            if warned || whole.warned { "warned" } else { "" },
        );
        solves.push(cpu);
        errors.push(error);
        integrals.push(integral);
        ratios.extend((error.max(estimate) > 3.0 * doubt).then_some(estimate / error));
    }
    let [errors, integrals] = [errors, integrals].map(|own| spread(own, |e| format!("{e:.1e}")));
    println!("\nSolving: {}. Error: {errors}. Integral: {integrals}.", spread(solves, time));
    println!("{}", honesty(ratios));
    Ok(())
}

/// A plate with 25 holes, and a solution that is known.
pub fn plate(bench: &Bench) -> Result<()> {
    const EXACT: &str = "cos(5x - 3y) + x y";
    let between_holes = |k: u32| [k % 6, k / 6].map(|along| 0.36 * f64::from(along) - 0.9);
    let points: Vec<_> = (0..30).map(between_holes).collect();
    let truth = Formula::parse(EXACT)?.values(&points);
    let trained = bench.learn(&bench.folder.join("plate"), &perforated_plate(), &points)?;
    heading(&["A plate with 25 holes", "CPU time", "Error", "Estimate"]);
    println!("| Training, in {:.0} MB | {} | | |", trained.memory, time(trained.cpu));
    for (name, from) in [("From its file", &trained.unlearned()), ("From its model", &trained)] {
        let Solved { cpu, error, estimate, .. } = from.solve(&["--exact", EXACT], &truth)?;
        println!("| {name} | {} | {error:.1e} | {estimate:.1e} |", time(cpu));
    }
    Ok(())
}
