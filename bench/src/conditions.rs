//! Random problems under random kinds of boundary condition, through the library: values,
//! gradients and totals against those of a known solution.

use std::time::Instant;

use anyhow::{Context, Result};
use fastrand::Rng;
use gfnet_geometry::norm::relative_error;
use gfnet_geometry::parts::{Kind, Parts};
use gfnet_problem::input::ProblemFile;
use gfnet_shared::{Conditions, Options, Solution, Solver, Totals, Training};

use crate::answers::honesty;
use crate::arguments::Bench;
use crate::curved;
use crate::drawn::{Drawn, between};
use crate::manufactured::Manufactured;
use crate::measure::{heading, spread, time};

/// An outline of more edges than this is split by a line, and not edge by edge.
const FEW_EDGES: usize = 14;
const KINDS: [&str; 3] = ["Values", "Gradients", "Totals"];

/// The parts that each get a condition.
fn selectors(parts: &Parts, rng: &mut Rng) -> Vec<String> {
    let named = |kind: Kind| parts.iter().filter(move |part| part.kind == kind);
    let mut selectors: Vec<_> = named(Kind::Outline).map(|part| part.name.clone()).collect();
    let edges = named(Kind::Edge).map(|part| part.name.clone());
    let edges: Vec<_> = edges.filter(|name| name.starts_with("outer.")).collect();
    match edges.len() {
        ..=FEW_EDGES => selectors.extend(edges),
        _ => selectors.push(format!("outer where x > {:.2}", between(rng, -0.4, 0.4))),
    }
    selectors
}

fn conditions<'a>(known: &'a Manufactured, exact: &'a str, rng: &mut Rng) -> Conditions<'a> {
    let mut conditions = Conditions::new(exact);
    for names in &selectors(&known.parts, rng) {
        let h = if rng.bool() { 0.0 } else { 10f64.powf(between(rng, -1.0, 2.0)) };
        conditions = match rng.u8(..3) {
            0 => conditions.value(names, exact),
            _ => conditions.flux(names, h, move |x: f64, y: f64| known.q(h, [x, y])),
        };
    }
    conditions
}

/// The worst of their errors, each as the estimate measures it.
fn error_of_totals(known: &Manufactured, totals: &Totals, mean: f64) -> Result<f64> {
    let [integral, bulk, energy, flow] = known.totals(mean);
    let mut worst = (totals.integral - integral).abs() / bulk;
    worst = worst.max((totals.energy.context("no energy")? / energy - 1.0).abs());
    for part in known.parts.iter().filter(|part| totals.flux.contains_key(&part.name)) {
        let flux = totals.flux[&part.name].context("no flux")?;
        worst = worst.max((flux - known.flux(&part.stretches)).abs() / flow);
    }
    Ok(worst)
}

/// The error, its estimate and the seconds, for each of the [`KINDS`]; and whether any warned.
fn measure(
    Drawn { text, exact, points, .. }: &Drawn,
    rng: &mut Rng,
) -> Result<([[f64; 3]; 3], bool)> {
    let known = Manufactured::new(ProblemFile::parse(text.as_bytes())?.problem, exact)?;
    let solver = Solver::new(Training::from_toml(text)?.run()?)?;
    let (f, conditions, mut warned) = (known.f.to_string(), conditions(&known, exact, rng), false);
    let mut solve = |points: &[[f64; 2]], options| -> Result<(Solution, f64)> {
        let start = Instant::now();
        let solution = solver.solve_under(&f, &conditions, points, options)?;
        warned |= !solution.warnings.is_empty();
        Ok((solution, start.elapsed().as_secs_f64()))
    };
    let apart = |found: &[f64], truth: &[f64]| {
        relative_error(&vec![1.0; truth.len()], found, truth).context("the truth is zero")
    };
    let (values, of_values) = solve(points, Options::default())?;
    let near = known.up_to_the_boundary(rng);
    let (slopes, of_slopes) = solve(&near, Options::default().gradient())?;
    let (whole, of_totals) = solve(&[], Options::default().totals())?;
    let (gradient, totals) = slopes.gradient.zip(whole.totals).context("nothing came")?;

    // With fluxes alone the mean is zero, and the known solution's is not.
    let floats = totals.integral.abs() < 1e-9;
    let mean = if floats { known.totals(0.0)[0] / totals.area } else { 0.0 };
    let u: Vec<_> = values.u.iter().flatten().copied().collect();
    let truth: Vec<_> = known.u.values(points).iter().map(|u| u - mean).collect();
    let found: Vec<_> = gradient.values.iter().flat_map(|own| own.unwrap_or([0.0; 2])).collect();
    let true_slopes: Vec<_> = near.iter().flat_map(|&point| known.gradient(point)).collect();
    let measured = [
        [apart(&u, &truth)?, values.estimated_error, of_values],
        [apart(&found, &true_slopes)?, gradient.estimated_error, of_slopes],
        [error_of_totals(&known, &totals, mean)?, totals.estimated_error, of_totals],
    ];
    Ok((measured, warned))
}

pub fn report(bench: &Bench) -> Result<()> {
    let mut all = Vec::new();
    heading(&[&["Error, estimate, time"], &KINDS[..], &[""]].concat());
    for seed in (bench.first_seed..).take(bench.problems.unwrap_or(21)) {
        let drawn = if seed % 3 == 2 { curved::drawn(seed) } else { Drawn::new(seed) };
        let text = format!("# u = {}\n{}", drawn.exact, drawn.text);
        std::fs::write(bench.folder.join(format!("{}.toml", drawn.name)), text)?;
        let (measured, warned) = measure(&drawn, &mut Rng::with_seed(!seed).fork())
            .with_context(|| drawn.name.clone())?;
        let cell = |[error, estimate, seconds]: [f64; 3]| {
            format!("{error:.1e} {estimate:.1e} {}", time(seconds))
        };
        let remark = if warned { "warned" } else { "" };
        println!("| {} | {} | {remark} |", drawn.name, measured.map(cell).join(" | "));
        all.push(measured);
    }
    for (k, kind) in KINDS.iter().enumerate() {
        let each = |read: fn([f64; 3]) -> f64| all.iter().map(|own| read(own[k])).collect();
        println!(
            "\n{kind}. Error: {}. Time: {}. {}",
            spread(each(|own| own[0]), |error| format!("{error:.1e}")),
            spread(each(|own| own[2]), time),
            honesty(each(|own| own[1] / own[0]))
        );
    }
    Ok(())
}
