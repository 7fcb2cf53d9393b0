//! Heat and waves, against series and manufactured solutions.

use std::f64::consts::PI;

use gfnet_shared::{Conditions, ErrorKind, Evolution, Options, Solver, Transient};

use crate::{assert_honest, assert_refused, builtin, scattered};

fn evolve(solver: &Solver, transient: &Transient) -> Evolution {
    solver.evolve(transient, &scattered(), Options::default()).unwrap()
}

fn exact(u: impl Fn(f64, f64) -> f64) -> Vec<f64> {
    scattered().into_iter().map(|[x, y]| u(x, y)).collect()
}

/// The sine series on the square, from the coefficients along each axis and each eigenvalue's factor.
fn series([along_x, along_y]: [&dyn Fn(f64) -> f64; 2], factor: impl Fn(f64) -> f64) -> Vec<f64> {
    let waves = || (1..200).map(|n| f64::from(n) * PI / 2.0);
    exact(|x, y| {
        let term = |k: f64, l: f64| {
            along_x(k)
                * (k * (x + 1.0)).sin()
                * along_y(l)
                * (l * (y + 1.0)).sin()
                * factor(k * k + l * l)
        };
        waves().flat_map(|k| waves().map(move |l| term(k, l))).sum()
    })
}

/// The coefficient of a constant.
fn even(k: f64) -> f64 {
    (1.0 - (2.0 * k).cos()) / k
}

#[test]
fn the_eighth_of_siams_hundred_digit_challenges() {
    let plate =
        Transient::heat(0.0, 0.424_011_387_034).under(Conditions::new(0.0).and("left: u = 5"));
    let solution = builtin("square-poisson")
        .evolve(&plate, &[[0.0; 2]], Options::default())
        .unwrap()
        .solution();
    assert_honest(&solution, &[1.0], 1e-5);
    assert_eq!(solution.warnings, [""; 0]);
}

#[test]
fn f_g_and_a_robin_condition_may_all_vary_in_time() {
    let (solver, u) = (builtin("square-poisson"), "sin(2x + t) exp(y t/2)");
    let f = format!("cos(2x + t) exp(y t/2) + (y/2 + 4 - t^2/4) {u}");
    for h in ["2", "(1 + t)"] {
        let robin = format!("right: du/dn + {h} u = 2 cos(2x + t) exp(y t/2) + {h} {u}");
        let evolution = evolve(
            &solver,
            &Transient::heat(u, 2.0).source(&f).under(Conditions::new(u).and(&robin)),
        );
        assert_honest(&evolution.solution(), &exact(|x, y| (2.0 * x + 2.0).sin() * y.exp()), 1e-4);
        let [inside, given, outside] =
            evolution.values(&[[0.3, 0.4], [-1.0, 0.0], [2.0, 0.0]], 1.0).unwrap()[..]
        else {
            panic!()
        };
        assert!((inside.unwrap() - 1.6f64.sin() * 0.2f64.exp()).abs() < 1e-4);
        assert_eq!((given, outside), (Some((-1.0f64).sin()), None));
    }
}

#[test]
fn the_estimate_of_a_field_holds_on_a_steady_state() {
    let u = "sin(2x + 1) cos(y) + x";
    let steady = Transient::heat(u, 2.0).source("5 sin(2x + 1) cos(y)").under(Conditions::new(u));
    let evolution = evolve(&builtin("lshape-poisson"), &steady);
    let vertices = evolution.field(2.0).unwrap().mesh().0;
    let squares = evolution.values(&vertices, 2.0).unwrap().into_iter().zip(&vertices).map(
        |(found, [x, y])| {
            let exact = (2.0 * x + 1.0).sin() * y.cos() + x;
            [(found.unwrap() - exact).powi(2), exact * exact]
        },
    );
    let [missed, whole] = squares.fold([0.0; 2], |a, b| [a[0] + b[0], a[1] + b[1]]);
    let error = (missed / whole).sqrt();
    assert!(error < 1e-4 && error < 2.0 * evolution.field_error(), "{error:e}");
}

#[test]
fn a_pulse_swings_to_five_and_keeps_its_energy() {
    let drum = Transient::wave("exp(-25 ((x - 0.2)^2 + (y + 0.1)^2))", 0.0, 5.0);
    let evolution = evolve(&builtin("square-poisson"), &drum);
    let bump = |centre: f64| {
        move |k: f64| (PI / 25.0).sqrt() * (-k * k / 100.0).exp() * (k * (centre + 1.0)).sin()
    };
    assert_honest(
        &evolution.solution(),
        &series([&bump(0.2), &bump(-0.1)], |value| (5.0 * value.sqrt()).cos()),
        1e-3,
    );
    for time in [0.0, 1.7, 5.0] {
        assert!((evolution.energy(time).unwrap() / (PI / 2.0) - 1.0).abs() < 1e-6, "{time}");
    }
}

#[test]
fn a_wave_follows_a_shaken_edge_and_resonates() {
    let solver = builtin("square-poisson");
    let conditions = Conditions::new("sin(3x - 3t)")
        .and("top, bottom: insulated")
        .and("right: du/dn = 3 cos(3 - 3t)");
    let travelling = Transient::wave("sin(3x)", "-3 cos(3x)", 4.0).under(conditions);
    assert_honest(
        &evolve(&solver, &travelling).solution(),
        &exact(|x, _| (3.0 * x - 12.0).sin()),
        2e-4,
    );

    let (omega, driven) = (PI / 2f64.sqrt(), "cos(pi x/2) cos(pi y/2) cos(pi t/sqrt(2))");
    let growing = |x: f64, y: f64| {
        (PI * x / 2.0).cos() * (PI * y / 2.0).cos() * 15.0 * (30.0 * omega).sin() / omega
    };
    assert_honest(
        &evolve(&solver, &Transient::wave(0.0, 0.0, 30.0).source(driven)).solution(),
        &exact(growing),
        1e-4,
    );
}

#[test]
fn no_pulse_in_time_is_too_short_to_count() {
    let flash = Transient::heat(0.0, 1.0).source("1e6 (abs(t - 0.7) < 5e-7)");
    let decayed = series([&even, &even], |value| (-0.3 * value).exp());
    assert_honest(&evolve(&builtin("square-poisson"), &flash).solution(), &decayed, 1e-4);
}

#[test]
fn an_insulated_plate_keeps_all_that_a_moving_source_gives() {
    let source = "exp(-20 ((x - 0.2 cos(3t))^2 + (y - 0.2 sin(3t))^2)) (t < 1)";
    let weld =
        Transient::heat("x", 50.0).source(source).under(Conditions::new(0.0).and("all: insulated"));
    assert_honest(
        &evolve(&builtin("square-poisson"), &weld).solution(),
        &exact(|_, _| PI / 80.0),
        1e-4,
    );
}

#[test]
fn rough_initial_values_stay_bounded_at_the_shortest_and_longest_times() {
    let solver = builtin("square-poisson");
    let at = |time: f64| evolve(&solver, &Transient::heat("x > 0", time)).solution();
    let early = at(1e-12);
    assert_honest(&early, &exact(|x, _| f64::from(x > 0.0)), 1e-6);
    assert!(early.u.iter().flatten().all(|u| (0.0..=1.0).contains(u)));
    let step = |k: f64| (k.cos() - (2.0 * k).cos()) / k;
    for time in [0.02, 40.0] {
        assert_honest(&at(time), &series([&step, &even], |value| (-time * value).exp()), 1e-4);
    }
    let late = at(1e12);
    assert!(late.u.iter().all(|&u| u == Some(0.0)) && late.warnings.is_empty(), "{late:?}");
}

#[test]
fn fishers_front_keeps_its_shape() {
    // Ablowitz and Zeppetella's solution.
    let u = "(1 + exp(2x - 20t))^-2";
    let front = Transient::heat(u, 0.1)
        .source("24 u (1 - u)")
        .under(Conditions::new(u).and("top, bottom: insulated"));
    let solution = evolve(&builtin("square-poisson"), &front).solution();
    assert_honest(&solution, &exact(|x, _| (1.0 + (2.0 * x - 2.0).exp()).powi(-2)), 1e-4);
}

#[test]
fn a_wave_may_have_u_in_f_and_last_for_hundreds_of_periods() {
    let mode = |x: f64, y: f64| (PI * x / 2.0).cos() * (PI * y / 2.0).cos();
    for (f, square, end) in [("-3u", PI * PI / 2.0 + 3.0, 2.0), ("0", PI * PI / 2.0, 1000.0)] {
        let swing = Transient::wave(mode, 0.0, end).source(f);
        let solution = evolve(&builtin("square-poisson"), &swing).solution();
        assert_honest(&solution, &exact(|x, y| mode(x, y) * (end * square.sqrt()).cos()), 1e-4);
        assert_eq!(solution.warnings, [""; 0]);
    }
}

#[test]
fn a_layer_is_seen_however_short_the_time() {
    // erfc(1/2), half a diffusion length from a wall and from a step.
    let (solver, tail) = (builtin("square-poisson"), 0.479_500_122_186_953_5);
    let start = Transient::heat("2 (x < 0.3)", 1e-10).under(Conditions::new("(x > 0)"));
    let points = [[-1.0 + 1e-5, 0.2], [0.3 + 1e-5, -0.4], [1.0 - 1e-5, 0.0]];
    let solution = solver.evolve(&start, &points, Options::default()).unwrap().solution();
    assert_honest(&solution, &[2.0 - 2.0 * tail, tail, tail], 1e-4);
}

#[test]
fn a_spot_that_crosses_between_two_steps_leaves_its_heat() {
    let flash = "exp(-((x - 3000 (t - 0.37))^2 + y^2)/0.05^2)";
    let plate =
        Transient::heat(0.0, 1.0).source(flash).under(Conditions::new(0.0).and("all: insulated"));
    let evolution = builtin("square-poisson")
        .evolve(&plate.frames(3), &[], Options::default().totals())
        .unwrap();
    let stored = Vec::from_iter(
        evolution.frames().into_iter().map(|(t, frame)| (t, frame.totals.unwrap().integral)),
    );
    let heat = PI * 0.05 * 0.05 * 2.0 / 3000.0;
    assert!(stored[0] == (0.0, 0.0) && stored[1].0 == 0.5, "{stored:?}");
    assert!(stored[1..].iter().all(|frame| (frame.1 / heat - 1.0).abs() < 1e-5), "{stored:?}");
}

#[test]
fn what_cannot_be_followed_is_refused() {
    let solver = builtin("square-poisson");
    let with = |condition: &str| Conditions::new(0.0).and(condition);
    let (heat, wave) = (|| Transient::heat(1.0, 3.0), || Transient::wave(0.0, 0.0, 3.0));
    for (transient, kind, words) in [
        (
            heat().source("u^2").under(with("all: insulated")),
            ErrorKind::NoSolution,
            "blows up at about t = 1;",
        ),
        (heat().source("x sqrt(2 - t)"), ErrorKind::Data, "f is not finite"),
        (heat().under(with("top: flux = (1 - t) u")), ErrorKind::Condition, "negative"),
        (
            heat().under(with("top where x < t: u = 1")),
            ErrorKind::Condition,
            "cannot change with t",
        ),
        (wave().impulse([0.0; 2], 1.0), ErrorKind::Input, "short pulse"),
        (heat().damping(1.0), ErrorKind::Input, "only a wave"),
        (wave().point_source([0.0; 2], |x: f64, _: f64| x), ErrorKind::Input, "closure"),
        (wave().source("sin(1e9 t)"), ErrorKind::Input, "too quickly"),
        (Transient::heat("log(x)", 1.0), ErrorKind::Data, "the initial u is not finite"),
        (Transient::heat(0.0, f64::NAN), ErrorKind::Input, "above 0"),
    ] {
        assert_refused(solver.evolve(&transient, &[], Options::default()), kind, words);
    }
    assert_refused(evolve(&solver, &wave()).field(3.1), ErrorKind::Input, "from t = 0 to 3");
}
