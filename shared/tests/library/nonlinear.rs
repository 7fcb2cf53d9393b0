//! Sources that hold `u`.

use gfnet_shared::{Conditions, Domain, ErrorKind, Function, Options, Outline, Problem};

use crate::{assert_honest, assert_refused, builtin, scattered, untrained};

#[test]
fn bratus_problem_has_two_solutions_and_then_none() {
    let square = Domain::new(Outline::rectangle([0.0; 2], [1.0; 2]), []).unwrap();
    let solver = untrained(Problem::new(square, "1", "0").unwrap());
    let solve = |f: Function| solver.solve_with(f, 0.0, &[[0.5; 2]], Options::default());
    assert_honest(&solve("exp(u)".into()).unwrap(), &[0.078_101_022_7], 1e-5);
    assert_honest(&solve("6 exp(u)".into()).unwrap(), &[0.797_109_062_8], 1e-5);
    assert!(solve("6.8 exp(u)".into()).unwrap().u[0].is_some_and(|u| (1.3..1.39).contains(&u)));
    assert_refused(solve("7 exp(u)".into()), ErrorKind::NoSolution, "about 0.97 times this f");
    let upper = solve(Function::from("6 exp(u)").starting_from("2.5 sin(pi x) sin(pi y)"));
    assert!(upper.unwrap().u[0].is_some_and(|u| (u - 2.24).abs() < 0.001));
}

#[test]
fn liouvilles_two_solutions_on_the_disc_are_exact() {
    // u = log(8b / (1 + b r²)²) for each root of 8b = (1 + b)².
    let (solver, points) = (builtin("disc-poisson"), [[0.0, 0.0], [0.3, -0.4], [-0.9, 0.1]]);
    for (b, guess) in [(3.0 - 8f64.sqrt(), "0"), (3.0 + 8f64.sqrt(), "4 (1 - r)")] {
        let exact = points.map(|[x, y]| (8.0 * b / (1.0 + b * (x * x + y * y)).powi(2)).ln());
        let f = Function::from("exp(u)").starting_from(guess);
        assert_honest(
            &solver.solve_with(f, 0.0, &points, Options::default().tolerance(1e-5)).unwrap(),
            &exact,
            1e-5,
        );
    }
}

#[test]
fn f_alone_fixes_the_level_under_insulation() {
    let (u, options) = ("(2 + cos(pi x) cos(pi y))", Options::default().tolerance(1e-5).totals());
    let (f, insulated) =
        (format!("2 pi^2 ({u} - 2) + {u}^3 - u^3"), Conditions::new(0.0).and("all: insulated"));
    let solver = builtin("square-poisson");
    let solution = solver.solve_under(f, &insulated, &scattered(), options).unwrap();
    let cos = |along: f64| (std::f64::consts::PI * along).cos();
    assert_honest(
        &solution,
        &Vec::from_iter(scattered().iter().map(|&[x, y]| 2.0 + cos(x) * cos(y))),
        1e-5,
    );
    assert!((solution.totals.unwrap().integral - 8.0).abs() < 1e-4);
    assert_refused(
        solver.solve_under("1 + u^2", &insulated, &[], options),
        ErrorKind::NoSolution,
        "none",
    );
}

#[test]
fn a_cold_start_gets_past_a_fold_to_the_branch_beyond() {
    // The hot branch has f within a tenth of its limit, 8 exp(1/0.15), over most of the square.
    let solver = builtin("square-poisson");
    let options = Options::default().tolerance(1e-3);
    let u =
        solver.solve_with("8 exp(u/(1 + 0.15u))", 0.0, &[[0.0; 2]], options).unwrap().u[0].unwrap();
    assert!((0.9..1.0).contains(&(u / (0.294_685 * 8.0 * (1.0f64 / 0.15).exp()))), "{u}");
    assert_refused(solver.solve("log(u)", "0", &[]), ErrorKind::Data, "first guess");
    assert_refused(solver.solve("1", "u", &[]), ErrorKind::Formula, "`u` has no value");
}
