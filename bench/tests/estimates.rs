//! The estimate holds from both sides, on random problems. `cargo xtask bench estimates` lists them.

use gfnet_bench::random::{Finding, Quantity, findings_of_all};

#[test]
fn the_estimate_is_never_under_a_third_of_the_error_and_seldom_thirty_times_it() {
    let findings = findings_of_all(0..500).unwrap();
    for quantity in Quantity::STEADY {
        let own: Vec<_> = findings.iter().filter(|own| own.quantity == quantity).collect();
        let told: Vec<_> = own.iter().filter_map(|own| Some((own.ratio()?, own))).collect();
        assert!(own.len() > 150 && 10 * told.len() > 8 * own.len(), "{quantity:?}: {}", told.len());
        let hopeful: Vec<_> = told.iter().filter(|own| own.0 < 1.0 / 3.0).collect();
        assert!(hopeful.is_empty(), "{hopeful:#?}");
        let close = told.iter().filter(|own| own.0 <= 30.0).count();
        // One number's error is far more often small by chance than that of thirty is.
        let tenths = if quantity == Quantity::Totals { 8 } else { 9 };
        assert!(10 * close >= tenths * told.len(), "{quantity:?}: {close} of {}", told.len());
    }
    let ratios: Vec<_> = findings.iter().filter_map(Finding::ratio).collect();
    assert!(10 * ratios.iter().filter(|&&ratio| ratio <= 30.0).count() >= 9 * ratios.len());
    let is_silently_off = |own: &&Finding| own.error > 3e-4 && !own.has_warned;
    let off: Vec<_> = findings.iter().filter(is_silently_off).collect();
    assert!(off.is_empty(), "{off:#?}");
}
