//! The unit disc with its one source at the origin, where `G = -log|x| / 2π`.

use std::f64::consts::TAU;

use gfnet_geometry::{C, Mesh};
use gfnet_green::learned::plain::features;
use gfnet_learn::gaussian::collocation::CollocationPoints;
use gfnet_learn::gaussian::fit::fit;
use gfnet_learn::gaussian::loss::Loss;
use gfnet_learn::gaussian::options::Options;
use gfnet_learn::trainer::Event;
use gfnet_network::{Activation, Cpu, Network};
use rayon::prelude::*;

use super::curves::Curve;
use super::quoted;
use super::study::{Budget, Findings, poisson_on};
use super::table::{Cell, Row, Table};
use crate::failure::Failure;
use crate::terminal;

/// Vertices of the mesh on which `G` is measured, which is none of those trained on.
const MEASURED_ON: usize = 5000;
/// The ablations' steps of Adam and of L-BFGS.
const SMALL: [usize; 2] = [2000, 50];

fn settings(steps: [usize; 2], budget: Budget) -> Options {
    let [adam_steps, lbfgs_steps] = steps.map(|steps| budget.steps(steps));
    Options { meshes: [31_213, 7_842, 1_982], adam_steps, lbfgs_steps, ..Options::default() }
}

pub fn accuracy(budget: Budget) -> Result<Findings, Failure> {
    let paper = Options::default();
    let options = settings([paper.adam_steps, paper.lbfgs_steps], budget);
    let title = "G on the unit disc, by the paper's recipe (Section 6.2)";
    run("disc", title, &[("sin", options, Some(quoted::DISC[0]))], budget)
}

pub fn ablations(budget: Budget) -> Result<Findings, Failure> {
    let sin = settings(SMALL, budget);
    let with = |activation| Options { activation, ..sin.clone() };
    let variants = [
        ("sin", sin.clone(), Some(quoted::DISC[0])),
        ("tanh", with(Activation::Tanh), Some(quoted::DISC[1])),
        ("sigmoid", with(Activation::Sigmoid), Some(quoted::DISC[2])),
        ("no auxiliary layer", Options { auxiliary: false, ..sin.clone() }, None),
        ("no symmetry loss", Options { symmetry_weight: 0.0, ..sin.clone() }, None),
    ];
    let title = "Ablations on the unit disc (Table 6), at a small budget";
    run("ablations", title, &variants, budget)
}

/// A name, its settings, and the paper's error.
type Variant = (&'static str, Options, Option<f64>);

fn run(
    name: &'static str,
    title: &str,
    variants: &[Variant],
    budget: Budget,
) -> Result<Findings, Failure> {
    let (problem, shared) = (poisson_on("disc")?, &variants[0].1);
    let collocation = CollocationPoints::new(&problem, shared, 1.0)?;
    let mesh = Mesh::with_vertices(problem.domain(), MEASURED_ON)?;
    let train = |(label, options, paper): &Variant| -> Result<(Row, Curve), Failure> {
        let loss = Loss { options, collocation: &collocation, sources: &[C::ZERO], backend: &Cpu };
        let progress = |event| {
            if let Event::Step { step, loss } = event
                && step.is_multiple_of(1000)
            {
                terminal::report(label, &format!("step {step}, loss {loss:.1e}"));
            }
            Ok(())
        };
        let fit = fit(&loss, None, &mut fastrand::Rng::with_seed(budget.seed), &progress)?;
        if let Some(warning) = fit.warning() {
            terminal::report("warning", &format!("{label}: {warning}"));
        }
        let error = |pair| error(&fit.network, &mesh, 3.0 * options.s, pair).into();
        let row = vec![
            ("variant", (*label).into()),
            ("adam_steps", (fit.steps[0] as usize).into()),
            ("lbfgs_iterations", (fit.steps[1] as usize).into()),
            ("loss", fit.loss.into()),
            ("quoted_error", Cell::Small(*paper)),
            ("error", error(|x| [x, C::ZERO])),
            ("swapped_error", error(|x| [C::ZERO, x])),
        ];
        Ok((row, Curve { label: (*label).into(), points: fit.curve }))
    };
    let (rows, curves) = variants.par_iter().map(train).collect::<Result<_, _>>()?;
    let caption = format!(
        "{title}\nAt most {} steps of Adam and {} of L-BFGS, of 20 iterations each. The error is \
         that of G(x, 0)\noutside radius 3s, and the swapped error that of G(0, x).",
        shared.adam_steps, shared.lbfgs_steps
    );
    Ok(Findings { tables: vec![Table { name, caption, rows }], curves })
}

/// The relative l2 error outside `radius`, when `pair` gives the network's arguments for `x`.
fn error(network: &Network, mesh: &Mesh, radius: f64, pair: fn(C) -> [C; 2]) -> f64 {
    let points: Vec<_> = mesh.vertices.iter().map(|&[x, y]| C::new(x, y)).collect();
    let green = &Cpu::outputs(network, &[features(network, points.iter().map(|&x| pair(x)))])[0];
    let outside = |(x, &value): (&C, &f32)| match x.norm() > radius {
        true => (f64::from(value), -x.norm().ln() / TAU),
        false => (0.0, 0.0),
    };
    let (learned, exact): (Vec<_>, Vec<_>) = points.iter().zip(&green.data).map(outside).unzip();
    mesh.relative_l2_error(&learned, &exact)
}
