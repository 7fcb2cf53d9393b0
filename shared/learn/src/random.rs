//! Random choices that a seed fixes on every target.

use fastrand::Rng;

/// The golden ratio in 64 bits, which spreads consecutive tasks over all seeds.
const GOLDEN: u64 = 0x9e37_79b9_7f4a_7c15;

/// A stream of its own for each task, whatever ran before it.
pub fn stream(seed: u64, task: usize) -> Rng {
    let key = Rng::with_seed(seed).u64(..);
    Rng::with_seed(key ^ (task as u64 + 1).wrapping_mul(GOLDEN)).fork()
}

/// One of the items. `Rng::choice` draws a `usize`, and so picks another in WebAssembly.
pub fn pick<'a, T>(items: &'a [T], rng: &mut Rng) -> Option<&'a T> {
    (!items.is_empty()).then(|| &items[rng.u64(..items.len() as u64) as usize])
}

#[cfg(test)]
#[test]
fn a_seed_fixes_the_choices() {
    let (items, mut rng) = (Vec::from_iter(0..1000), stream(1 << 40, 3));
    assert_eq!([(); 4].map(|()| pick(&items, &mut rng).copied()), [196, 275, 140, 926].map(Some));
    assert_eq!(pick(&items[..0], &mut rng), None);
}
