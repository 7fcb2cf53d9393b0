//! The estimated error against the true one, on random problems.

use std::fs;

use anyhow::Result;
use gfnet_bench::random::{Case, Finding, Part, Quantity, Study, findings_of_all, on_every_core};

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
    tabulate(&findings_of_all(seeds)?, Quantity::STEADY);
    Ok(())
}

/// The same in time and with `u` in `f`. Each problem file starts with the options that pose it.
pub fn of_studies(bench: &Bench) -> Result<()> {
    let findings = on_every_core(bench.first_seed..bench.first_seed + bench.problems, |seed| {
        let study = Study::new(seed)?;
        let options = study.options.iter().map(|(key, value)| format!("# --{key}={value}\n"));
        let points = study.points.iter().map(|[x, y]| format!("# --at={x:?},{y:?}\n"));
        let text = String::from_iter(options.chain(points)) + &study.text;
        fs::write(bench.folder.join(&study.name).with_extension("toml"), text)?;
        study.findings(None)
    })?;
    tabulate(&findings, Quantity::OF_STUDIES);
    Ok(())
}

/// The same for case files, which `gfnet solve`, `heat` or `wave` runs as they are.
pub fn of_parts(bench: &Bench) -> Result<()> {
    let findings = on_every_core(bench.first_seed..bench.first_seed + bench.problems, |seed| {
        let part = Part::new(seed)?;
        fs::write(bench.folder.join(&part.name).with_extension("toml"), &part.text)?;
        part.findings()
    })?;
    tabulate(&findings, Quantity::OF_PARTS);
    Ok(())
}

fn tabulate(findings: &[Finding], quantities: impl IntoIterator<Item = Quantity>) {
    heading(&["Random problem", "Quantity", "Time", "Error", "Estimate", "Doubt", ""]);
    for Finding { name, quantity, error, estimate, doubt, has_warned, seconds } in findings {
        let errors = [*error, *estimate, *doubt].map(short).join(" | ");
        let remark = if *has_warned { "warned" } else { "" };
        println!("| {name} | {quantity:?} | {} | {errors} | {remark} |", time(*seconds));
    }
    for quantity in
        quantities.into_iter().filter(|&kind| findings.iter().any(|own| own.quantity == kind))
    {
        let own = || findings.iter().filter(|own| own.quantity == quantity);
        println!(
            "\n{quantity:?}, {} of which {} warned. Time: {}. Error: {}. {}",
            own().count(),
            own().filter(|own| own.has_warned).count(),
            spread(own().map(|own| own.seconds).collect(), time),
            spread(own().map(|own| own.error).collect(), short),
            honesty(own().filter_map(Finding::ratio).collect())
        );
    }
}
