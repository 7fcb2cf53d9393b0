//! Points of the plane as complex numbers.

pub type C = num_complex::Complex64;

/// Positive when `b` points to the left of `a`.
pub fn cross(a: C, b: C) -> f64 {
    a.re * b.im - a.im * b.re
}

pub fn dot(a: C, b: C) -> f64 {
    a.re * b.re + a.im * b.im
}

/// `|z|`. The frame rules out the overflow that makes `hypot` slow.
pub fn length(z: C) -> f64 {
    z.norm_sqr().sqrt()
}

/// The point of the segment from `a` to `b` nearest to `z`, as a fraction of the way.
#[inline]
pub fn along(a: C, b: C, z: C) -> f64 {
    (dot(z - a, b - a) / (b - a).norm_sqr()).clamp(0.0, 1.0)
}

#[inline]
pub fn segment_distance(a: C, b: C, z: C) -> f64 {
    length(z - a - (b - a) * along(a, b, z))
}
