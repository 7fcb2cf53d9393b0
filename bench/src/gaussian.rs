//! One full-batch step of the paper's method, against PyTorch.

use std::cell::RefCell;
use std::time::Instant;

use anyhow::Result;
use gfnet_geometry::C;
use gfnet_learn::gaussian::collocation::CollocationPoints;
use gfnet_learn::gaussian::fit::fit;
use gfnet_learn::gaussian::loss::Loss;
use gfnet_learn::gaussian::options::Options;
use gfnet_network::Backend;

use crate::arguments::Bench;
use crate::measure::{heading, median, time};

/// About the interior pairs of a block, when the paper cuts the square 4 × 4.
const PAIRS: usize = 71_500;

pub fn report(bench: &Bench, backend: &dyn Backend) -> Result<()> {
    let options = Options { adam_steps: 7, lbfgs_steps: 0, ..Options::default() };
    let collocation =
        CollocationPoints::new(gfnet::builtin::open("square-poisson")?.problem(), &options, 1.0)?;
    let (mut rng, mut sources) = (fastrand::Rng::with_seed(0), Vec::new());
    while collocation.pairs(&sources).interior.len() < PAIRS {
        sources.push(C::new(rng.f64(), rng.f64()) / 2.0);
    }
    let loss = Loss { options: &options, collocation: &collocation, sources: &sources, backend };
    let moments = RefCell::new(Vec::new());
    fit(&loss, None, &mut rng, &|_| {
        moments.borrow_mut().push(Instant::now());
        Ok(())
    })?;
    let steps = moments.take().windows(2).map(|ends| (ends[1] - ends[0]).as_secs_f64()).collect();

    let pairs = collocation.pairs(&sources);
    let counts = [pairs.interior.len(), pairs.boundary.len()].map(|count| count.to_string());
    heading(&[&format!("A `gaussian` step on {} pairs", counts.join(" + ")), "Time"]);
    println!("| GF-Net | {} |", time(median(steps)));
    if let Some(seconds) = bench.rival("gaussian_step", &counts.each_ref().map(String::as_str))? {
        println!("| PyTorch, on one CPU thread | {} |", time(seconds));
    }
    Ok(())
}
