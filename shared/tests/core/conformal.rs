//! Maps of the inside and outside of polygons give the true Green's function.

use std::f64::consts::TAU;

use gfnet_shared::geometry::{C, Domain};
use gfnet_shared::prior::Prior;

/// How far the prior of the last outline alone is from being zero on it, and positive and harmonic
/// beside it. Any one series is harmonic, so the test is the mean on circles that cross several.
pub fn defect(domain: &Domain, prior: &Prior) -> f64 {
    const RADIUS: f64 = 0.7;
    const NODES: u32 = 96;
    let xi = domain.frame().inward(domain.inner_point());
    let green = |z: C| (prior.excess(z, xi).value / (z - xi).norm_sqr()).ln_1p();
    let walls = domain.loops().last().unwrap();
    let (mut worst, mut rng) = (0.0, fastrand::Rng::with_seed(1));
    for wall in walls.iter().cycle().take(walls.len().max(40)) {
        let (foot, tangent) = wall.at(rng.f64());
        let steps = (0..12).map(|k| foot + C::I * tangent * 0.3f64.powi(k - 3));
        for z in steps.filter(|&z| domain.contains(z) && domain.distance(z) > 1e-5) {
            let radius = RADIUS * domain.distance(z).min((z - xi).norm());
            let rim =
                (0..NODES).map(|k| C::from_polar(radius, TAU * f64::from(k) / f64::from(NODES)));
            let mean = rim.map(|step| green(z + step)).sum::<f64>() / f64::from(NODES);
            let miss = (mean / green(z) - 1.0).abs();
            worst =
                if green(z) > 0.0 && miss.is_finite() { miss.max(worst) } else { f64::INFINITY };
        }
        // The distance to the zero of the height, from its growth over a short step.
        let step = C::I * tangent / tangent.norm() * 1e-8;
        let [on, off] = [foot, foot + step].map(|z| prior.mapped(0, z).offset.im);
        worst = if off > on { worst.max(1e-8 * on.abs() / (off - on)) } else { f64::INFINITY };
    }
    worst
}
