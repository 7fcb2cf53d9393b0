//! Polynomials on the reference triangle, by their values at evenly spaced nodes.

use gfnet_geometry::C;

/// The nodes `(i, j)/degree` with `i + j ≤ degree`, row by row in `j`.
pub(super) fn indices(degree: usize) -> impl Iterator<Item = [usize; 2]> {
    (0..=degree).flat_map(move |j| (0..=degree - j).map(move |i| [i, j]))
}

pub(super) fn nodes(degree: usize) -> impl Iterator<Item = C> {
    indices(degree).map(move |[i, j]| C::new(i as f64, j as f64) / degree as f64)
}

/// Each node's polynomial at `q`.
pub(super) fn basis(degree: usize, q: C) -> impl Iterator<Item = f64> {
    // For each barycentric coordinate λ, the binomial coefficients of degree·λ.
    let [a, b, c] = [q.re, q.im, 1.0 - q.re - q.im].map(|lambda| {
        let mut factors = [1.0; 16];
        (1..=degree).for_each(|k| {
            factors[k] = factors[k - 1] * (degree as f64 * lambda - (k - 1) as f64) / k as f64
        });
        factors
    });
    indices(degree).map(move |[i, j]| a[i] * b[j] * c[degree - i - j])
}

/// The small triangles between the nodes.
pub(super) fn triangles(degree: usize) -> Vec<[u32; 3]> {
    let index = |i: usize, j: usize| (j * (2 * degree + 3 - j) / 2 + i) as u32;
    let pair = |[i, j]: [usize; 2]| {
        let down =
            (i + j + 1 < degree).then(|| [index(i + 1, j), index(i + 1, j + 1), index(i, j + 1)]);
        [[index(i, j), index(i + 1, j), index(i, j + 1)]].into_iter().chain(down)
    };
    indices(degree - 1).flat_map(pair).collect()
}
