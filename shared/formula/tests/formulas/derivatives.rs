//! Symbolic derivatives, and the f that they derive from u.

use fastrand::Rng;
use gfnet_formula::Formula;

use crate::{close, parse, random};

fn minus_laplacian(u: &str) -> Formula {
    Formula::operator(&Formula::constant(1.0), &Formula::constant(0.0), &parse(u))
}

/// The central difference, where it can be trusted: `u` is smooth and moderate near `p`.
fn difference(u: &Formula, p: [f64; 2], axis: usize) -> Option<f64> {
    let at = |step: f64| u.value([0, 1].map(|i| p[i] + if i == axis { step } else { 0.0 }));
    let [coarse, fine] = [1e-4, 1e-5].map(|h| (at(h) - at(-h)) / (2.0 * h));
    let around = u.enclose([p[0] - 1e-3, p[1] - 1e-3, p[0] + 1e-3, p[1] + 1e-3]);
    (around.smooth && at(0.0).abs() < 1e3 && close(coarse, fine, 1e-6)).then_some(fine)
}

#[test]
fn first_and_second_derivatives_match_differences() {
    let mut rng = Rng::with_seed(3);
    let mut sloping = 0;
    for _ in 0..10_000 {
        let mut u = parse(&random::formula(&mut rng, 3));
        let p = random::point(&mut rng);
        for _ in 0..2 {
            let axis = rng.usize(..2);
            let (du, Some(expected)) = (u.derivative(axis), difference(&u, p, axis)) else { break };
            // A part that is infinite everywhere, as in atan(x/0), has no derivative.
            if du.value(p).is_finite() {
                assert!(close(du.value(p), expected, 1e-5), "∂{axis} {u} = {du} at {p:?}");
                sloping += usize::from(expected != 0.0);
            }
            u = du;
        }
    }
    assert!(sloping > 2000, "{sloping}");
}

#[test]
fn the_operator_is_the_divergence_of_the_flux() {
    let (a, r) = (parse("1 + 2y^2 + sin x"), parse("1 + x^2"));
    let mut rng = Rng::with_seed(4);
    let polar = ["r^(2/3) sin(2θ/3) (1 - r^2)", "(r + 1/r) cos θ", "θ log r", "exp(-r^2)", "r^3"];
    for text in polar.into_iter().chain(["sin(πx) e^y", "(x - 3)^-3 y^5", "x r θ", "(2 + x)^y"]) {
        let (u, p) = (parse(text), random::point(&mut rng));
        let flux = |axis| parse(&format!("({a})*({})", u.derivative(axis)));
        let divergence: f64 = (0..2).map(|i| difference(&flux(i), p, i).unwrap()).sum();
        let expected = r.value(p) * u.value(p) - divergence;
        assert!(close(Formula::operator(&a, &r, &u).value(p), expected, 1e-7), "{text}");
    }
}

#[test]
fn branches_not_taken_do_no_harm() {
    let ramp = "(x - 0.6(y+1))";
    for power in [
        format!("if(x > 0.6(y+1), {ramp}^1.5, 0)"),
        format!("max(0, {ramp})^1.5"),
        format!("sqrt(max({ramp}, 0))^3"),
        format!("(({ramp} > 0) {ramp})^(3/2)"),
        format!("(({ramp} + abs{ramp})/2)^1.5"),
    ] {
        let f = minus_laplacian(&format!("cos(pi y/2) + {power}"));
        let smooth_part = std::f64::consts::PI.powi(2) / 4.0;
        assert!(close(f.value([-0.5, 0.0]), smooth_part, 1e-14), "{f}");
        assert!(close(f.value([0.85, 0.0]), smooth_part - 0.75 * 1.36 / 0.5, 1e-14), "{f}");
    }
    assert_eq!(minus_laplacian("asin(min(x, 1))").value([2.0, 0.0]), 0.0);
}

#[test]
fn smooth_formulas_are_right_at_the_origin() {
    for (u, f) in [
        ("r^2", -4.0),
        ("r*r", -4.0),
        ("r^3", 0.0),
        ("r^4", 0.0),
        ("exp(-r^2)", 4.0),
        ("exp(-(r/0.5)^2)", 16.0),
        ("(1 - r^2)^2", 8.0),
        ("r^2 cos(2 theta)", 0.0),
        ("r^2 cos(theta)^2", -2.0),
        ("|x|^2", -2.0),
        ("x^1 + y^2 + x^0", -2.0),
        ("tanh(1000(x + 2))", 0.0),
    ] {
        assert_eq!(minus_laplacian(u).value([0.0, 0.0]), f, "{u}");
    }
}

#[test]
fn derived_sources_are_tidy() {
    for (u, f) in [
        ("sin(2πx) cos(2πy)", "8*pi^2*sin(2*pi*x)*cos(2*pi*y)"),
        ("(1 - x^2 - y^2)/4", "1"),
        ("x(1-x) y(1-y)", "2*y*(1 - y) + 2*x*(1 - x)"),
        ("sin(kx)", "k^2*sin(k*x)"),
        ("x^3 - 3x y^2 + e^x sin y", "0"),
        ("r^(2/3) sin(2θ/3)", "0"),
        ("r^(2/3) sin(2/3 (θ + π/2))", "0"),
        ("log(r/2)/log(2)", "0"),
    ] {
        assert_eq!(minus_laplacian(u).to_string(), f, "{u}");
    }
}
