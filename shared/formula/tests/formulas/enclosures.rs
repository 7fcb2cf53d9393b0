//! Bounds on boxes, and the features that they must reveal.

use fastrand::Rng;

use crate::{parse, random};

const SQUARE: [f64; 4] = [-1.0, -1.0, 1.0, 1.0];
const AWAY: [f64; 4] = [0.5, 0.5, 0.75, 0.75];

#[test]
fn samples_lie_within_the_bounds() {
    let mut rng = Rng::with_seed(5);
    let mut bounded = 0;
    for round in 0..20_000 {
        let formula = parse(&random::formula(&mut rng, 1 + round % 4));
        // Half the boxes have edges on the axes and at whole numbers, where cuts and poles lie.
        let snap = |v: f64| if round % 8 < 4 { v.round() } else { v };
        let ([x, y], size) = (random::point(&mut rng).map(snap), 0.5_f64.powi(rng.i32(-1..6)));
        let [x, y] = [x, y].map(|v| if rng.bool() { v - size } else { v });
        let bounds = [x, y, x + size, y + size];
        let enclosure = formula.enclose(bounds);
        assert!(enclosure.low <= enclosure.high && !(enclosure.smooth && enclosure.may_jump));
        for value in formula.values(&random::grid(bounds, 5)) {
            let slack = 1e-9 * value.abs().clamp(1.0, f64::MAX);
            let inside = enclosure.low - slack <= value && value <= enclosure.high + slack;
            let excused = value.is_nan() && !enclosure.smooth;
            assert!(inside || excused, "{formula} is {value} on {bounds:?}: {enclosure:?}");
        }
        bounded += usize::from((enclosure.high - enclosure.low).is_finite());
    }
    assert!(bounded > 14_000, "{bounded}");
}

#[test]
fn where_a_box_is_smooth_few_samples_see_the_whole_range() {
    let mut rng = Rng::with_seed(9);
    let mut smooth = 0;
    for _ in 0..4000 {
        let formula = parse(&random::formula(&mut rng, 3).replace("(x", "(30x"));
        let ([x, y], size) = (random::point(&mut rng), 0.5_f64.powi(rng.i32(0..5)));
        let bounds = [x - size, y - size, x + size, y + size];
        if formula.as_constant().is_none() && formula.enclose(bounds).smooth {
            let [few, many] = [6, 31].map(|n| {
                let values = formula.values(&random::grid(bounds, n));
                [f64::min, f64::max].map(|pick| values.iter().copied().reduce(pick).unwrap())
            });
            let missed = (few[0] - many[0]).max(many[1] - few[1]);
            let noise = 1e-9 * few[1].abs().max(1.0);
            assert!(missed <= 0.5 * (few[1] - few[0]) + noise, "{formula} on {bounds:?}");
            smooth += 1;
        }
    }
    assert!(smooth > 1000, "{smooth}");
}

#[test]
fn what_is_not_finite_somewhere_is_not_smooth() {
    for text in ["(y > 2) log(x^2)", "x log(0)", "cos(1/x) > 2", "mod(x, 1/0)", "sqrt(x) > -1", "k"]
    {
        assert!(!parse(text).enclose(SQUARE).smooth, "{text}");
    }
    assert_eq!(parse("1/-x").enclose([0.0, 0.0, 1.0, 1.0]).high, parse("1/-x").value([0.0, 0.0]));
}

#[test]
fn simple_bounds_are_tight() {
    for (text, low, high) in [
        ("1 + 2y^2", 1.0, 3.0),
        ("x*x + y^4", 0.0, 2.0),
        ("r^2", 0.0, 2.0),
        ("r", 0.0, 2_f64.sqrt()),
        ("2 + sin(2x)", 1.0, 3.0),
        ("cos(x)", 1_f64.cos(), 1.0),
        ("1/x^2", 1.0, f64::INFINITY),
        ("if(x < 2, y, 1/x)", -1.0, 1.0),
        ("sqrt(x)", 0.0, 1.0),
    ] {
        let enclosure = parse(text).enclose(SQUARE);
        assert_eq!([enclosure.low, enclosure.high], [low, high], "{text}");
    }
}

/// Each of `texts` has a feature in the square, and none in a box away from it.
fn check_features(texts: &str, jumps: bool) {
    for text in texts.split("; ") {
        let [near, away] = [SQUARE, AWAY].map(|bounds| parse(text).enclose(bounds));
        assert_eq!((near.smooth, near.may_jump), (false, jumps), "{text}");
        assert_eq!((away.smooth, away.may_jump), (true, false), "{text}");
    }
}

#[test]
fn jumps_are_found() {
    check_features(
        "x > 0.1; if(r < 0.01, 1, x); sign(y); floor(x); mod(x, 0.4); theta; sin(y heaviside(x))",
        true,
    );
}

#[test]
fn kinks_peaks_and_singularities_are_found() {
    check_features("|x|; max(x, 0.1); r; log(r); 1/x; x^-2; (x + 1)^1.5; tan(2x - 1.2)", false);
    check_features("exp(-r^2/1e-4); 1/(1 + 1000x^2); 1/(1 + e^(1000x)); sech(1000x)", false);
    check_features("tanh(100x); erf(100x); atan(100x); sin(20x); x^400; 2^(-1000y^2)", false);
}

#[test]
fn gentle_formulas_are_smooth() {
    let texts = "1; x^3 y - x^8; r^2; exp(-(r/2)^2); |x|^2; sin(πx) cos(πy); 1/(2 + x); \
                 tanh(1000(x + 2)); if(x < 2, y, |x|); (r < 2) x; max(x, -3 + |y|)";
    for text in texts.split("; ") {
        assert!(parse(text).enclose(SQUARE).smooth, "{text}");
    }
}
