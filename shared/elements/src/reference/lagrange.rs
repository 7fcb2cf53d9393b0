//! Polynomials on the reference triangle, by their values at evenly spaced nodes.

use gfnet_geometry::C;

/// The nodes `(i, j)/degree` with `i + j ≤ degree`, row by row in `j`.
pub fn indices(degree: usize) -> impl Iterator<Item = [usize; 2]> {
    (0..=degree).flat_map(move |j| (0..=degree - j).map(move |i| [i, j]))
}

pub fn nodes(degree: usize) -> impl Iterator<Item = C> {
    indices(degree).map(move |[i, j]| C::new(i as f64, j as f64) / degree as f64)
}

/// The number of nodes.
pub const fn count(degree: usize) -> usize {
    (degree + 1) * (degree + 2) / 2
}

/// The place of the node `(i, j)` in that order.
fn index(degree: usize, i: usize, j: usize) -> usize {
    j * (2 * degree + 3 - j) / 2 + i
}

/// The nodes along the side from vertex `k` to the next.
pub fn side(degree: usize, k: usize) -> impl DoubleEndedIterator<Item = usize> {
    (0..=degree).map(move |step| {
        let [i, j] = [[step, 0], [degree - step, step], [0, degree - step]][k];
        index(degree, i, j)
    })
}

/// A polynomial is a product of binomial coefficients of `degree·λ`, one for each barycentric
/// coordinate `λ`. This gives those three for each node, each with its first `D - 1` derivatives at `q`.
fn factors<const D: usize>(degree: usize, q: C) -> impl Iterator<Item = [[f64; D]; 3]> {
    let p = degree as f64;
    let [a, b, c] = [q.re, q.im, 1.0 - q.re - q.im].map(|lambda| {
        let mut jets = [[0.0; D]; 16];
        jets[0][0] = 1.0;
        for k in 1..=degree {
            let (last, factor) = (jets[k - 1], p * lambda - (k - 1) as f64);
            let lower = |d: usize| if d == 0 { 0.0 } else { d as f64 * last[d - 1] * p };
            jets[k] = std::array::from_fn(|d| (last[d] * factor + lower(d)) / k as f64);
        }
        jets
    });
    indices(degree).map(move |[i, j]| [a[i], b[j], c[degree - i - j]])
}

/// Each node's polynomial at `q`.
pub fn basis(degree: usize, q: C) -> impl Iterator<Item = f64> {
    factors(degree, q).map(|[[a], [b], [c]]| a * b * c)
}

/// Those of a side's nodes, at the share `s` of the way along it.
pub fn along_a_side(degree: usize, s: f64) -> impl Iterator<Item = f64> {
    basis(degree, s.into()).take(degree + 1)
}

/// The gradient of each node's polynomial at `q`.
pub fn gradients(degree: usize, q: C) -> impl Iterator<Item = C> {
    factors(degree, q)
        .map(|[[a, da], [b, db], [c, dc]]| C::new(da * b * c - a * b * dc, a * db * c - a * b * dc))
}

/// The second derivatives `uu`, `uv` and `vv` of each node's polynomial at `q`.
pub fn hessians(degree: usize, q: C) -> impl Iterator<Item = [f64; 3]> {
    factors::<3>(degree, q).map(|[a, b, c]| {
        let [ac, bc, cc] = [a[1] * b[0] * c[1], a[0] * b[1] * c[1], a[0] * b[0] * c[2]];
        [
            a[2] * b[0] * c[0] - 2.0 * ac + cc,
            a[1] * b[1] * c[0] - ac - bc + cc,
            a[0] * b[2] * c[0] - 2.0 * bc + cc,
        ]
    })
}

/// The small triangles between the nodes.
pub fn triangles(degree: usize) -> Vec<[u32; 3]> {
    let index = |i: usize, j: usize| index(degree, i, j) as u32;
    let pair = |[i, j]: [usize; 2]| {
        let down =
            (i + j + 1 < degree).then(|| [index(i + 1, j), index(i + 1, j + 1), index(i, j + 1)]);
        [[index(i, j), index(i + 1, j), index(i, j + 1)]].into_iter().chain(down)
    };
    indices(degree - 1).flat_map(pair).collect()
}
