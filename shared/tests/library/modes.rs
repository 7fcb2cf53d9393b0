//! Eigenvalues and modes, against published and closed-form ones.

use std::f64::consts::PI;

use gfnet_shared::{
    Conditions, Domain, ErrorKind, Modes, Options, Outline, Problem, Solver, WarningKind,
};

use crate::{assert_refused, builtin, scattered, untrained};

fn fixed(solver: &Solver, count: usize) -> Modes {
    solver.modes(count, &Conditions::new(0.0), Options::default()).unwrap()
}

#[track_caller]
fn assert_eigenvalues(modes: &Modes, exact: &[f64], bound: f64) {
    assert_eq!(modes.eigenvalues.len(), exact.len());
    for ((found, estimate), exact) in modes.eigenvalues.iter().zip(&modes.errors).zip(exact) {
        let error = (found - exact).abs();
        assert!(
            error <= bound * exact && error <= 3.0 * estimate,
            "{found} ± {estimate:e} is not {exact}"
        );
    }
}

/// Trefethen and Betcke (2006) have the first, and Dauge's benchmarks the second.
#[test]
fn the_l_shape_fixed_and_insulated() {
    let solver = builtin("lshape-poisson");
    let modes = fixed(&solver, 4);
    assert_eigenvalues(
        &modes,
        &[9.639_723_844, 15.197_251_926_5, 2.0 * PI * PI, 29.521_481_114_1],
        1e-5,
    );
    assert_eq!(modes.diagnostics, []);
    let insulated =
        solver.modes(3, &Conditions::new(0.0).and("all: insulated"), Options::default());
    assert_eigenvalues(&insulated.unwrap(), &[0.0, 1.475_621_824_08, 3.534_031_366_78], 1e-5);
}

#[test]
fn the_square_has_two_hundred_with_none_missed_and_none_spurious() {
    let mut exact: Vec<_> = (1..20)
        .flat_map(|m| (1..20).map(move |n| f64::from(m * m + n * n) * PI * PI / 4.0))
        .collect();
    exact.sort_by(f64::total_cmp);
    let options = Options::default().tolerance(1e-4);
    let modes = builtin("square-poisson").modes(200, &Conditions::new(0.0), options).unwrap();
    assert_eigenvalues(&modes, &exact[..200], 1e-4);
}

#[test]
fn double_eigenvalues_come_out_double_with_the_textbooks_shapes() {
    let zeros = [
        2.404_825_557_696,
        3.831_705_970_208,
        3.831_705_970_208,
        5.135_622_301_841,
        5.135_622_301_841,
    ];
    assert_eigenvalues(&fixed(&builtin("disc-poisson"), 5), &zeros.map(|j: f64| j * j), 1e-5);

    let modes = fixed(&builtin("square-poisson"), 3);
    assert_eigenvalues(&modes, &[2.0, 5.0, 5.0].map(|k| k * PI * PI / 4.0), 1e-5);
    for (k, [m, n]) in [[1.0, 1.0], [2.0, 1.0], [1.0, 2.0]].into_iter().enumerate() {
        let exact = |[x, y]: [f64; 2]| {
            ((m * PI * (x + 1.0) / 2.0).sin() * (n * PI * (y + 1.0) / 2.0).sin()).abs()
        };
        let miss = |at| (modes.fields[k].value(at).unwrap().abs() - exact(at)).powi(2);
        let error = 2.0 * (scattered().into_iter().map(miss).sum::<f64>() / 20.0).sqrt();
        assert!(error < 1e-4 && error < 3.0 * modes.field_errors[k], "mode {k}: {error:e}");
    }
    assert!(modes.fields[0].value([0.0; 2]).unwrap() > 0.0);
}

#[test]
fn a_robin_edge_has_the_roots_of_its_tangent() {
    // u = cos(k (x + 1)), and k tan(2k) = 3.
    let k = (0..99).fold(0.5f64, |k, _| (3.0 / k).atan() / 2.0);
    let conditions = Conditions::new(0.0).and("all: insulated").and("right: flux = 3 (u - 20)");
    let modes = builtin("square-poisson").modes(1, &conditions, Options::default()).unwrap();
    assert_eigenvalues(&modes, &[k * k], 1e-5);
    assert_eq!(modes.diagnostics[0].kind(), WarningKind::DataIgnored);
}

#[test]
fn eigenvalues_that_crowd_far_from_zero_are_told_apart() {
    for (length, r) in [(150.0, "0"), (2.0, "1e6")] {
        let strip = Domain::new(Outline::rectangle([0.0; 2], [length, 1.0]), []).unwrap();
        let solver = untrained(Problem::new(strip, "1", r).unwrap());
        let squares = (1..9).flat_map(|m| [1.0, 4.0].map(|n| (f64::from(m) / length).powi(2) + n));
        let mut exact = Vec::from_iter(squares.map(|k| k * PI * PI + r.parse::<f64>().unwrap()));
        exact.sort_by(f64::total_cmp);
        let options = Options::default().tolerance(1e-7);
        let modes = solver.modes(6, &Conditions::new(0.0), options).unwrap();
        assert_eigenvalues(&modes, &exact[..6], 1e-7);
    }
}

/// Driscoll (1997) has their eigenvalues.
#[test]
fn the_two_drums_sound_alike() {
    for path in ["M0,0V2L4,6V4H6L4,2H2V0Z", "M2,0L0,2V4H4V6L6,4L4,2H2Z"] {
        let domain = Domain::new(Outline::path(path).unwrap(), []).unwrap();
        let solver = untrained(Problem::new(domain, "1", "0").unwrap());
        let exact = [2.537_943_999_80, 3.655_509_713_52, 5.175_559_356_22, 6.537_557_443_76];
        assert_eigenvalues(&fixed(&solver, 4), &exact, 1e-4);
    }
}

#[test]
fn what_has_no_modes_is_refused() {
    let (solver, none) = (builtin("square-poisson"), Conditions::new(0.0));
    assert_refused(solver.modes(0, &none, Options::default()), ErrorKind::Input, "1 to 500");
    assert_refused(solver.modes(1, &none, Options::default().totals()), ErrorKind::Input, "steady");
}

#[test]
fn a_gaussian_model_has_modes_by_elements() {
    let modes = fixed(&builtin("square-poisson-gaussian"), 1);
    assert_eigenvalues(&modes, &[std::f64::consts::PI.powi(2) / 2.0], 1e-4);
}
