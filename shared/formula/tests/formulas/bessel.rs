//! Bessel functions: their values, spellings, derivatives and bounds.

use fastrand::Rng;
use gfnet_formula::Formula;

use crate::{parse, random};

/// From SciPy.
const VALUES: [(&str, f64); 24] = [
    ("besselj(0, 2.5)", -0.04838377646819792),
    ("besselj(3, 17)", 0.13493057304919326),
    ("besselj(-2, 4)", 0.3641281458520728),
    ("besselj(20, 9)", 1.7766747419149064e-06),
    ("bessely(0, 1e-7)", -10.334902679420647),
    ("bessely(3, 17)", -0.14077953509904728),
    ("bessely(20, 9)", -10036.402327722033),
    ("besseli(0, 2.5)", 3.2898391440501262),
    ("besseli(1, -0.3)", -0.15169384000359276),
    ("besseli(-2, 4)", 6.422189375284105),
    ("besseli(20, 9)", 1.2252054557712195e-05),
    ("besseli(2, 300)", 4.446058158701473e+128),
    ("besselk(0, 1e-7)", 16.234027166616773),
    ("besselk(0, 2.5)", 0.062347553200366196),
    ("besselk(1, 0.3)", 3.0559920334573247),
    ("besselk(3, 17)", 1.615286688676332e-08),
    ("besselk(-2, 4)", 0.017401425529487237),
    ("besselk(20, 9)", 1860.4952747935204),
    ("besselk(2, 300)", 3.748560827278026e-132),
    ("besseljzero(0, 1)", 2.4048255576957724),
    ("besseljzero(1, 2)", 7.015586669815619),
    ("besseljzero(7, 30)", 104.22400771876029),
    ("besseljzero(100, 1)", 108.83616589840977),
    ("J0(0)", 1.0),
];

#[test]
fn the_values_are_scipys() {
    for (text, expected) in VALUES {
        let found = parse(text).as_constant().unwrap();
        assert!((found / expected - 1.0).abs() < 1e-12, "{text} is {found}");
    }
    assert!(parse("K0(-1)").value([0.0; 2]).is_nan());
    assert_eq!(parse("I0(1e300)").as_constant(), Some(f64::INFINITY));
}

#[test]
fn each_program_has_its_spelling() {
    for text in [
        "J1(2r)",
        "J_1(2r)",
        r"J_{1}(2r)",
        "J₁(2r)",
        "j1(2r)",
        "BesselJ[1, 2r]",
        "scipy.special.jv(1, 2*r)",
    ] {
        assert_eq!(parse(text).to_string(), "besselj(1, 2*r)", "{text}");
    }
    assert_eq!(parse("special.k0(r)"), parse("besselk(0, r)"));
    // These two were products before there were Bessel functions.
    assert_eq!(parse("k0(x + 1)"), parse("k_0 * (x + 1)"));
    assert_eq!(parse("J_0 (x + 1)"), parse("J_0 * (x + 1)"));
    let mode = Formula::parse_with("besselj(n, besseljzero(n, 2) r)", &[('n'.into(), 3.0)]);
    assert!(mode.unwrap().value([0.6, 0.8]).abs() < 1e-14);
}

#[test]
fn each_solves_its_equation() {
    let (one, zero) = (Formula::constant(1.0), Formula::constant(0.0));
    for (name, eigenvalue) in [("J", 9.0), ("Y", 9.0), ("I", -9.0), ("K", -9.0)] {
        for u in [format!("{name}0(3r)"), format!("{name}2(3r) cos(2θ)")].map(|u| parse(&u)) {
            let f = Formula::operator(&one, &zero, &u).value([0.3, -0.5]);
            assert!((f / u.value([0.3, -0.5]) - eigenvalue).abs() < 1e-11, "{u}");
        }
    }
}

#[test]
fn samples_lie_within_the_bounds() {
    let mut rng = Rng::with_seed(1);
    for _ in 0..4000 {
        let kind = random::pick(&mut rng, "j y i k");
        let formula = parse(&format!("bessel{kind}({}, x)", rng.i32(-3..8)));
        let (x, width) = (14.0 * rng.f64() - 3.0, 0.5f64.powi(rng.i32(-3..5)));
        let range = formula.enclose([x, 0.0, x + width, 0.0]);
        for value in formula.values(&random::grid([x, 0.0, x + width, 0.0], 9)[..9]) {
            let slack = 1e-12 * value.abs();
            let is_inside = range.low - slack <= value && value <= range.high + slack;
            assert!(is_inside || value.is_nan() && !range.smooth, "{formula} from {x}: {range:?}");
        }
    }
}
