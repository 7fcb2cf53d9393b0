//! The estimated error against the true one, on random problems.

use std::fs;

use anyhow::Result;
use gfnet_bench::random::{Case, Finding, Quantity, findings_of_all};

use crate::answers::honesty;
use crate::arguments::Bench;
use crate::measure::{heading, short, spread, time};

pub fn report(bench: &Bench) -> Result<()> {
    let seeds = bench.first_seed..bench.first_seed + bench.problems;
    for seed in seeds.clone() {
        let Case { name, text, f, g, laws, points, .. } = Case::new(seed)?;
        let data = format!("# f = {f}\n# g = {g}\n# h: {laws:?}\n# points: {points:?}\n");
        fs::write(bench.folder.join(name).with_extension("toml"), data + &text)?;
    }
    let findings = findings_of_all(seeds)?;
    heading(&["Random problem", "Quantity", "Time", "Error", "Estimate", "Doubt", ""]);
    for Finding { name, quantity, error, estimate, doubt, has_warned, seconds } in &findings {
        let errors = [*error, *estimate, *doubt].map(short).join(" | ");
        let remark = if *has_warned { "warned" } else { "" };
        println!("| {name} | {quantity:?} | {} | {errors} | {remark} |", time(*seconds));
    }
    for quantity in Quantity::ALL {
        let own = || findings.iter().filter(|own| own.quantity == quantity);
        println!(
            "\n{quantity:?}, {} of which {} warned. Error: {}. {}",
            own().count(),
            own().filter(|own| own.has_warned).count(),
            spread(own().map(|own| own.error).collect(), short),
            honesty(own().filter_map(Finding::ratio).collect())
        );
    }
    Ok(())
}
