//! No text panics, and whatever is accepted prints as itself.

use fastrand::Rng;
use gfnet_formula::Formula;

use crate::{parse, random};

const PIECES: &str = "x x y r e k pi θ A 0 1 2 2.5 . , ; + - * / ^ ** ( ( ) ) [ ] { } | | < <= = \
    == ! ~ & ? : _ # $ \" ' @ % ² ⁻ ₁ ½ √ ° ⌊ ⌋ 𝑥 \u{200b} \u{1b} \n é sin log max if else not and \
    mod lambda def np. ArcTan Piecewise \\ \\\\ \\[ \\] \\( \\frac \\sqrt \\left \\right \\sin \
    \\text \\lvert \\begin{cases} \\end{cases} -> f( x[ ... \
    (* *) // \\begin{align} \\left\\{\\begin{array}{ \\end{array} \\chi ones( root which and Ω ∈ − ` text";

fn check(text: &str) -> bool {
    match Formula::parse(text) {
        Ok(formula) => {
            assert_eq!(parse(&formula.to_string()), formula, "{text:?}");
            assert!(!formula.derivative(0).mathml().children.is_empty());
            true
        }
        Err(error) => {
            assert!(text.get(error.span.clone()).is_some(), "{text:?}: {error:?}");
            let controls = error.render(text).matches(char::is_control).count();
            assert_eq!(controls, 2, "{text:?}");
            false
        }
    }
}

#[test]
fn jumbled_pieces() {
    let mut rng = Rng::with_seed(6);
    let mut accepted = 0;
    for _ in 0..60_000 {
        let pieces: Vec<_> = (0..rng.usize(..8)).map(|_| random::pick(&mut rng, PIECES)).collect();
        accepted += usize::from(check(&pieces.join(if rng.bool() { " " } else { "" })));
    }
    assert!(accepted > 1000, "{accepted}");
}

#[test]
fn damaged_examples() {
    let mut rng = Rng::with_seed(7);
    let examples: Vec<_> = include_str!("spellings.rs").lines().collect();
    for example in examples.iter().filter_map(|row| row.split_once('⇒')) {
        for _ in 0..300 {
            let mut chars: Vec<char> = example.0.trim().chars().collect();
            let at = rng.usize(..chars.len());
            let end = rng.usize(at..=chars.len());
            let patch = [random::pick(&mut rng, PIECES).into(), rng.char(..).into(), String::new()];
            chars.splice(at..end, rng.choice(patch).unwrap().chars());
            check(&String::from_iter(chars));
        }
    }
}
