//! The estimate holds in time and with `u` in `f`. `cargo xtask bench random-studies` lists the problems.

use gfnet_bench::random::{Finding, Quantity, Study, on_every_core};

#[test]
fn no_error_is_three_times_its_estimate_and_heat_is_kept() {
    let findings = on_every_core(0..300, |seed| Study::new(seed)?.findings(None)).unwrap();
    for quantity in Quantity::OF_STUDIES {
        assert!(
            findings.iter().filter(|found| found.quantity == quantity).count() > 30,
            "{quantity:?}"
        );
    }
    let is_hopeful = |found: &&Finding| found.ratio().is_some_and(|ratio| ratio < 1.0 / 3.0);
    let is_off = |found: &&Finding| match found.quantity {
        Quantity::StoredHeat => found.error > 1e-4,
        _ => found.error > 3e-4 && !found.has_warned,
    };
    let hopeful = Vec::from_iter(findings.iter().filter(is_hopeful));
    assert!(hopeful.is_empty(), "{hopeful:#?}");
    // By default, values far below those elsewhere in the domain are held only to a share of those.
    // Their estimate says so, and a tolerance that is named holds them to their own size.
    let off = Vec::from_iter(findings.iter().filter(is_off));
    assert!(off.len() < 3, "{off:#?}");
    for found in off {
        let seed = found.name.split('-').next().unwrap().parse().unwrap();
        let again = Study::new(seed).unwrap().findings(Some(1e-4)).unwrap();
        let is_told = found.quantity != Quantity::StoredHeat && found.estimate > found.error;
        assert!(is_told && !again.iter().any(|own| is_off(&own) || is_hopeful(&own)), "{again:#?}");
    }
    assert!(findings.iter().filter(|found| found.has_warned).count() < 10);
}

/// Each of these is a trap that is met about once in some hundreds of problems.
#[test]
fn the_estimate_holds_inside_a_narrow_source_and_in_its_trail() {
    let inside_a_source = [13942, 10662, 15922, 12464];
    let (in_a_thin_trail, evenly_spread, far_up_an_exponential) = (11116, 11438, 5273);
    for seed in
        inside_a_source.into_iter().chain([in_a_thin_trail, evenly_spread, far_up_an_exponential])
    {
        for found in Study::new(seed).unwrap().findings(None).unwrap() {
            assert!(found.error < (3.0 * found.estimate).min(1e-4), "{found:?}");
        }
    }
}
