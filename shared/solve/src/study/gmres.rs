//! Solves `δ + M δ = b` by GMRES (Saad and Schultz, 1986).

use gfnet_elements::dense::dot;

/// `δ` and the norm of its residual, which is at most `allowed` unless the `most` products with `M` run out.
pub(crate) fn gmres(
    most: usize,
    product: &dyn Fn(&[f64]) -> Vec<f64>,
    b: Vec<f64>,
    allowed: f64,
) -> (Vec<f64>, f64) {
    let (mut next, mut delta) = (b, Vec::new());
    let mut norm = dot(&next, &next).sqrt();
    delta.resize(next.len(), 0.0);
    // Arnoldi's basis, and the Hessenberg matrix made triangular by Givens rotations.
    let (mut basis, mut triangle) = (Vec::<Vec<f64>>::new(), Vec::new());
    let mut rotations: Vec<[f64; 2]> = Vec::new();
    let mut right = vec![norm];
    while right[basis.len()].abs() > allowed && basis.len() < most && norm.is_normal() {
        let k = basis.len();
        basis.push(next.iter().map(|entry| entry / norm).collect::<Vec<_>>());
        next = product(&basis[k]).iter().zip(&basis[k]).map(|(swept, own)| swept + own).collect();
        let mut column = Vec::with_capacity(k + 1);
        for vector in &basis {
            let share = dot(&next, vector);
            next.iter_mut().zip(vector).for_each(|(entry, vector)| *entry -= share * vector);
            column.push(share);
        }
        norm = dot(&next, &next).sqrt();
        for (i, &[cos, sin]) in rotations.iter().enumerate() {
            let [a, b] = [column[i], column[i + 1]];
            (column[i], column[i + 1]) = (cos * a + sin * b, cos * b - sin * a);
        }
        let length = column[k].hypot(norm);
        let [cos, sin] = [column[k] / length, norm / length];
        if !(cos + sin).is_finite() {
            basis.pop();
            break;
        }
        column[k] = length;
        right.push(-sin * right[k]);
        right[k] *= cos;
        rotations.push([cos, sin]);
        triangle.push(column);
    }
    for (k, (column, vector)) in triangle.iter().zip(&basis).enumerate().rev() {
        let share = right[k] / column[k];
        (0..k).for_each(|i| right[i] -= share * column[i]);
        delta.iter_mut().zip(vector).for_each(|(entry, vector)| *entry += share * vector);
    }
    (delta, right[basis.len()].abs())
}

#[cfg(test)]
#[test]
fn it_converges_where_fixed_point_steps_diverge_and_says_where_it_does_not() {
    // The steps of a fixed-point iteration would grow fivefold each time.
    let product = |x: &[f64]| vec![5.0 * x[1], 5.0 * x[0], 0.1 * x[2]];
    let (delta, residual) = gmres(30, &product, vec![11.0, 7.0, 3.3], 1e-12);
    assert!(residual <= 1e-12 && delta.iter().zip(1..).all(|(d, k)| (d - k as f64).abs() < 1e-12));
    // For a cyclic shift nothing is gained before the last of 100 steps.
    let shift = |x: &[f64]| (0..100).map(|k| x[(k + 1) % 100] - x[k]).collect();
    let unit = (0..100).map(|k| f64::from(k == 0)).collect();
    assert_eq!(gmres(30, &shift, unit, 1e-6).1, 1.0);
}
