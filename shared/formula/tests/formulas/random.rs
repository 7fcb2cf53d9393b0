//! Random formulas and points for the property tests.

use fastrand::Rng;

const LEAVES: &str = "x y x y x y r theta pi e 0 1 2 3 0.5 0.3 1.7 1e-5";
const FUNCTIONS: &str = "- - sin cos tan sec csc cot asin acos atan sinh cosh tanh sech csch coth \
                         asinh acosh atanh exp log log2 log10 sqrt cbrt erf erfc abs sign \
                         heaviside floor ceil round";
const OPERATORS: &str = "+ + - - * * * / / ^ < <= > >= == != and or";
const EXPONENTS: &str = "2 3 4 -1 -2 0.5 1.5 (2/3) 0 1";

pub fn pick<'a>(rng: &mut Rng, words: &'a str) -> &'a str {
    rng.choice(words.split(' ').collect::<Vec<_>>()).unwrap()
}

/// Text that uses every operation, fully bracketed.
pub fn formula(rng: &mut Rng, depth: u32) -> String {
    if depth == 0 {
        return pick(rng, LEAVES).into();
    }
    let [a, b, c] = [1, rng.u32(1..=depth), depth].map(|less| formula(rng, depth - less));
    let [a, b] = if rng.bool() { [a, b] } else { [b, a] };
    match rng.u8(..12) {
        0..4 => format!("{}({a})", pick(rng, FUNCTIONS)),
        4..9 => format!("({a}) {} ({b})", pick(rng, OPERATORS)),
        9 => format!("({a})^{}", pick(rng, EXPONENTS)),
        10 => format!("{}({a}, {b})", pick(rng, "min max mod atan2")),
        _ => format!("if(({a}) > {c}, {b}, {})", formula(rng, depth - 1)),
    }
}

pub fn point(rng: &mut Rng) -> [f64; 2] {
    [(); 2].map(|()| 4.0 * rng.f64() - 2.0)
}

/// `n` × `n` points of a box, its corners among them.
pub fn grid([x0, y0, x1, y1]: [f64; 4], n: usize) -> Vec<[f64; 2]> {
    let between = |a: f64, b: f64, i| (a + (b - a) * i as f64 / (n - 1) as f64).min(b);
    (0..n * n).map(|i| [between(x0, x1, i % n), between(y0, y1, i / n)]).collect()
}
