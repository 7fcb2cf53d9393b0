//! The estimate holds with materials, flow, symmetry and nonlinear laws. `cargo xtask bench random-parts` lists the problems.

use gfnet_bench::random::{Finding, Part, Quantity, on_every_core};

#[test]
fn no_error_is_three_times_its_estimate_and_fluxes_balance() {
    let findings = on_every_core(0..200, |seed| Part::new(seed)?.findings()).unwrap();
    for quantity in Quantity::OF_PARTS {
        assert!(
            findings.iter().filter(|found| found.quantity == quantity).count() > 15,
            "{quantity:?}"
        );
    }
    let is_sound = |found: &&Finding| {
        found.ratio().is_none_or(|ratio| ratio > 1.0 / 3.0)
            && (found.error < 3e-4 || found.has_warned)
    };
    let unsound = Vec::from_iter(findings.iter().filter(|found| !is_sound(found)));
    assert!(unsound.is_empty(), "{unsound:#?}");
    assert!(findings.iter().filter(|found| found.has_warned).count() < 10);
}
