//! What formulas are worth.

use std::f64::consts::{E, FRAC_1_SQRT_2, LN_2, PI};

use fastrand::Rng;
use gfnet_formula::Formula;

use crate::{close, parse, random};

const POINT: [f64; 2] = [0.5, -1.0];

#[test]
fn typed_formulas_have_their_values() {
    let bell = (-0.25_f64).exp();
    let rows: [(f64, &[&str]); 20] = [
        (-0.25, &["-x^2", "x.^2.*y"]),
        (bell, &["exp(-x^2)", "e^{-x^2}"]),
        (512.0, &["2^3^2"]),
        (FRAC_1_SQRT_2, &["2^-x"]),
        (-0.75, &["x**2 - y**2"]),
        (-1.0, &["y^3", "y^-3", "sin(πx)·cos(πy)", "cbrt(y)", "sign(y)", "floor(-x)"]),
        (16.0, &["(3)(5)+1"]),
        (0.25, &["1/2x", "x(1-x)", ".5x", r"\frac{x}{2}", "mod(y, 1.25)"]),
        (-2.0, &["2x+3y"]),
        (-0.5, &["xy", "x[0]*x[1]", "g = x + y"]),
        (PI, &["2pi x", "atan2(-(y+1), y)"]),
        (3.0, &["2(x+1)", "(x>0)*3"]),
        (-0.3, &["2e-1 − x"]),
        (2.0 * E, &["2e"]),
        (1.25, &["x² + y²", "x1^2+x_2^2", "r^2", "(2r)^2/4", "(r/2)^4*16/r^2"]),
        (1.5, &["3×x", "|y|+|x|", " x + 1 "]),
        (1.0, &["√(x+0.5)", "np.sin(np.pi*x)", "Sin[Pi x]", r"\sin(\pi x)", "tanh(1000*(x+2))"]),
        (0.5, &["max(x,y)", "r cos theta", "heaviside(y+1)", "sin^2(x) + cos(2X)/2"]),
        (-LN_2, &["ln(x)", "log(x)"]),
        (7.0, &["if(x<0, sqrt(-x), 7)", "7 + (0<y<1)", "7 + (y>0 and log(y)<1)"]),
    ];
    for (expected, texts) in rows {
        for text in texts {
            assert!(close(parse(text).value(POINT), expected, 1e-15), "{text}");
        }
    }
}

#[test]
fn functions_written_with_others_have_their_values() {
    for (text, expected) in [
        (r"\sqrt[5]{32y} + nthroot(81, 4) + Surd[8y, 3]", -1.0),
        ("sind(30) + 2cosd(60) + 4tand(45)", 5.5),
        ("radians(180) + asec(2) + acsc(y)", 5.0 * PI / 6.0),
        ("sinpi(x) + 2cospi(y)", -1.0),
        ("fix(2.7y) + int(1.9) + copysign(3, y)", -4.0),
        ("rem(7y, 3) + 10remainder(7y, 3)", 19.0),
        ("exp2(3) + square(3) + hypot(3, 4)", 22.0),
        ("expm1(1) + log1p(1)", E - 1.0 + LN_2),
        ("clip(y, 0, 1) + relu(x) + 2relu(y) + 4step(0)", 4.5),
        ("subtract(divide(1, x), multiply(x, add(y, 2)))", 1.5),
        ("lt(x, x) + 2le(x, x) + 4gt(x, y) + 8ge(y, x) + 16eq(x, y) + 32ne(x, y)", 38.0),
        ("logical_not(y > 0) + full_like(x, 2) + zeros_like(x)", 3.0),
    ] {
        assert!(close(parse(text).value(POINT), expected, 1e-14), "{text}");
    }
}

#[test]
fn what_is_undefined_stays_so() {
    for text in ["sqrt(y)", "y^x", "max(0, log(y))", "sqrt(y) > 0", "if(sqrt(y), 1, 2)", "k^0"] {
        assert!(parse(text).value(POINT).is_nan(), "{text}");
    }
    assert_eq!(parse("1/0").as_constant(), Some(f64::INFINITY));
}

#[test]
fn the_error_function_has_full_precision() {
    for (text, expected) in [
        ("erf(1e-9)", 1.128_379_167_095_512_7e-9),
        ("erf(-0.5)", -0.520_499_877_813_046_5),
        ("erf(1.99)", 0.995_111_413_199_617),
        ("erfc(2)", 4.677_734_981_047_265e-3),
        ("erfc(3.5)", 7.430_983_723_414_128e-7),
        ("erfc(10)", 2.088_487_583_762_545e-45),
        ("erfc(-3)", 1.999_977_909_503_001_5),
        ("erf(1/0)", 1.0),
    ] {
        assert!(close(parse(text).value(POINT) / expected, 1.0, 4e-15), "{text}");
    }
}

#[test]
fn vector_functions_agree_with_the_standard_library() {
    let mut rng = Rng::with_seed(8);
    let random = (0..100_000).map(|_| (rng.f64() - 0.5) * 10_f64.powi(rng.i32(-9..9)));
    let special = [0.0, 709.7, 710.0, -745.0, 1e300, f64::NEG_INFINITY, f64::NAN];
    let quarter_turns = (-1000..1000).map(|n| f64::from(n) * PI / 2.0);
    let points: Vec<_> = random.chain(special).chain(quarter_turns).map(|x| [x, 0.0]).collect();
    let functions = [f64::sin, f64::cos, f64::exp];
    for (text, function) in ["sin x", "cos x", "e^x"].into_iter().zip(functions) {
        for (value, [x, _]) in parse(text).values(&points).into_iter().zip(&points) {
            let exact = function(*x);
            let ulps = value.to_bits().abs_diff(exact.to_bits());
            // At the zeros of a wave, what counts is the rounding of the multiple of π.
            let at_zero = text != "e^x" && (value - exact).abs() < 1e-30 * x.abs().min(1e6);
            assert!(
                ulps <= 2 || at_zero || (value.is_nan() && exact.is_nan()),
                "{text} at {x}: {value}"
            );
        }
    }
}

#[test]
fn letters_are_listed_and_bound() {
    let formula = parse("b x^a + b alpha");
    assert_eq!(formula.letters(), ['b', 'a', 'α']);
    assert_eq!((formula.as_constant(), parse("k").as_constant()), (None, None));
    let bound = formula.bind(&[('a'.into(), 2.0), ('b'.into(), -4.0)]);
    assert_eq!((bound.letters(), bound.value(POINT).is_nan()), (vec!['α'.into()], true));
    assert_eq!(bound.bind(&[('α'.into(), 1.0)]).value(POINT), -5.0);
    assert_eq!(Formula::parse_with("k^2", &[('k'.into(), -3.0)]).unwrap().to_string(), "(-3)^2");
}

#[test]
fn a_batch_agrees_with_single_points() {
    let mut rng = Rng::with_seed(1);
    let points: Vec<_> = (0..300).map(|_| random::point(&mut rng)).collect();
    for _ in 0..100 {
        let formula = parse(&random::formula(&mut rng, 4));
        let single: Vec<_> = points.iter().map(|&p| formula.value(p)).collect();
        assert_eq!(format!("{:?}", formula.values(&points)), format!("{single:?}"), "{formula}");
    }
    assert!(parse("x").values(&[]).is_empty());
}

#[test]
fn printed_text_parses_to_the_same() {
    let mut rng = Rng::with_seed(2);
    for _ in 0..2000 {
        let formula = parse(&random::formula(&mut rng, 4));
        let constant = Formula::constant(f64::from_bits(rng.u64(..)));
        for formula in [formula.derivative(0), formula, constant] {
            assert_eq!(parse(&formula.to_string()), formula);
        }
    }
    for value in [0.1 + 0.2, -5e-324, f64::MAX, f64::NEG_INFINITY] {
        assert_eq!(parse(&Formula::constant(value).to_string()).as_constant(), Some(value));
    }
    assert_ne!(parse("x - (y - 1)"), parse("x - y - 1"));
}

#[test]
fn a_parameter_may_have_a_subscript_in_any_spelling() {
    for (spellings, printed) in [
        (r"q_0|q0|q₀|q_{0}|q_{\rm 0}", "q_0"),
        (r"eps0|epsilon_0|ε₀|\varepsilon_0|\epsilon_{0}", "ε_0"),
        (r"T_inf|T_∞|T_\infty|T_{\infty}|T_\text{inf}|T_{\mathrm{inf}}", "T_inf"),
        ("2q_0x|2 q0 x", "2*q_0*x"),
        ("k1 + k2|k_1 + k2", "k_1 + k_2"),
        ("M_0 M_PI + M_{A}", "M_0*pi + M_{A}"),
        ("k2 - k1", "k_2 - k_1"),
        ("(x - x0)/r_0 + E0 e_0 theta0", "(x - x_0)/r_0 + E_0*e_0*θ_0"),
        ("q0(1 - x_1^2) + c_{1a}", "q_0*(1 - x^2) + c_{1a}"),
    ] {
        for text in spellings.split('|') {
            let formula = Formula::parse(text).expect(text);
            assert_eq!(formula.to_string(), printed, "{text}");
            assert_eq!(Formula::parse(printed).unwrap(), formula);
        }
    }
    let values = [("q0", 6.0), ("q", 5.0), ("eps_0", 2.0)];
    let values = values.map(|(name, value)| (gfnet_formula::Name::parse(name).unwrap(), value));
    assert_eq!(Formula::parse_with("q + q_0/eps0", &values).unwrap().as_constant(), Some(8.0));
}
