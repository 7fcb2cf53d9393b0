//! Arithmetic on a few numbers side by side, as a vector register holds them.
//!
//! A native build leaves it to the compiler to find the vectors. At the level of optimisation that the
//! page's download allows it finds none, so there the lanes go two at a time by name.

macro_rules! lanewise {
    ($name:ident, $operator:tt, $in_pairs:ident) => {
        #[inline(always)]
        pub fn $name<const N: usize>(mut a: [f64; N], b: [f64; N]) -> [f64; N] {
            #[cfg(target_arch = "wasm32")]
            for (a, b) in a.as_chunks_mut::<2>().0.iter_mut().zip(b.as_chunks::<2>().0) {
                *a = pulp::cast(std::arch::wasm32::$in_pairs(pulp::cast(*a), pulp::cast(*b)));
            }
            let done = if cfg!(target_arch = "wasm32") { N / 2 * 2 } else { 0 };
            for k in done..N {
                a[k] $operator b[k];
            }
            a
        }
    };
}

lanewise!(plus, +=, f64x2_add);
lanewise!(minus, -=, f64x2_sub);
lanewise!(times, *=, f64x2_mul);
