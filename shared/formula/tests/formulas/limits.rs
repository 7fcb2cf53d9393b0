//! The largest formulas are handled on a small stack, and larger ones are refused by name.

use gfnet_formula::Formula;

use crate::parse;

const MAX_LENGTH: usize = 10_000;
const MAX_DEPTH: usize = 200;
/// Half of the stack that a browser gives to WebAssembly.
const STACK: usize = 512 << 10;

const NESTS: [(&str, &str); 10] = [
    ("(", ")"),
    ("sin(", ")"),
    ("hypot(y,", ")"),
    ("sin ", ""),
    ("√", ""),
    ("|", "|"),
    ("\\frac{1}{2+", "}"),
    ("if(x>0,1,", ")"),
    ("(0<", "<1)"),
    ("\\begin{cases}", "&x>0\\end{cases}"),
];

fn nest((open, close): (&str, &str), levels: usize) -> String {
    format!("{}x{}", open.repeat(levels), close.repeat(levels))
}

/// Runs every pass over each text.
fn exercise(texts: Vec<String>) {
    let run = move || {
        for text in texts {
            let u = parse(&text);
            assert!(parse(&u.to_string()) == u, "{text:.20}");
            let f = Formula::operator(&u, &u, &u);
            for formula in [u, f] {
                let (value, bounds) = (formula.value([0.9, 0.9]), formula.enclose([0.9; 4]));
                let slack = 1e-6 * value.abs();
                assert!(!(value + slack < bounds.low || bounds.high < value - slack), "{text:.20}");
                assert!(format!("{formula}{:?}", formula.mathml()).len() < 2 << 20, "{text:.20}");
            }
        }
    };
    std::thread::Builder::new().stack_size(STACK).spawn(run).unwrap().join().unwrap();
}

#[test]
fn the_longest_chains_are_read() {
    let links = ["x+", "-", "x^", "x^-", "xy", "(x+y)/", "x<", "!", "1 if x<0 else ", "f=", " "];
    exercise(links.map(|link| link.repeat((MAX_LENGTH - 1) / link.len()) + "x").into());
    assert_eq!(parse(&("x+".repeat(4999) + "10")).value([1.0, 0.0]), 5009.0);
}

#[test]
fn the_deepest_nests_are_read() {
    exercise(NESTS.map(|pair| nest(pair, MAX_DEPTH)).into());
}

#[test]
fn passing_a_limit_is_refused_by_name() {
    let message = |text: String| Formula::parse(&text).unwrap_err().message;
    for pair in NESTS {
        assert!(message(nest(pair, MAX_DEPTH + 1)).contains("200 levels"), "{pair:?}");
    }
    assert!(message("(".repeat(MAX_LENGTH)).contains("200 levels"));
    assert!(message("π".repeat(MAX_LENGTH + 1)).contains("10,000 characters"));
    assert!(message(nest(NESTS[0], 20_000)).contains("10,000 characters"));
}
