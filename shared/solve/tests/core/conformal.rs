//! Maps of the inside and outside of polygons give the true Green's function.

use std::f64::consts::TAU;

use gfnet_geometry::{C, Domain, Outline};
use gfnet_green::prior::{Prior, choose};

use crate::outlines::{KINDS, airfoil, ellipse, outline, placed, slot};
use crate::shapes::{polygon, rectangle};

/// How far the prior of the last outline alone is from being zero on it, and positive and harmonic
/// beside it. Any one series is harmonic, so the test is the mean on circles that cross several.
fn defect(domain: &Domain, prior: &Prior) -> f64 {
    const RADIUS: f64 = 0.7;
    const NODES: u32 = 96;
    let xi = domain.frame().inward(domain.inner_point());
    let green = |z: C| (prior.excess(z, xi).value / (z - xi).norm_sqr()).ln_1p();
    let curves = domain.loops().last().unwrap();
    let (mut worst, mut rng) = (0.0, fastrand::Rng::with_seed(1));
    for curve in curves.iter().cycle().take(curves.len().max(40)) {
        let (foot, tangent) = curve.at(rng.f64());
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

/// The defect of a hole's own map, or why it has none.
fn hole_defect(hole: Outline) -> Result<f64, gfnet_base::Error> {
    let domain = Domain::new(rectangle(-2., -2., 2., 2.), vec![hole])?;
    let own = choose(&domain, false)?.split_off(1);
    Ok(defect(&domain, &Prior::new(own, domain.frame())?))
}

#[test]
fn thin_chamfered_and_smooth_holes_are_mapped() {
    let chamfered = [[1.4, -0.25], [-1.4, -0.25], [-1.5, -0.15], [-1.5, 0.15]];
    let chamfered = [chamfered, chamfered.map(|[x, y]: [f64; 2]| [-x, -y])].concat();
    for (name, hole) in [
        ("bar", rectangle(-1., -0.0333, 1., 0.0333)),
        ("chamfered", polygon(&chamfered)),
        ("ellipse", outline(ellipse(32, 0.5))),
        ("airfoil", outline(airfoil(40, 0.02, 0.12))),
        ("slot", outline(slot(8, 0.15))),
    ] {
        let defect = hole_defect(hole).expect(name);
        assert!(defect < 1e-6, "{name}: {defect:e}");
    }
}

#[test]
fn random_holes_of_every_kind_are_mapped_or_refused_for_a_true_cause() {
    let mut refused = Vec::new();
    for ((name, draw), seed) in KINDS.iter().cycle().zip(0..8 * KINDS.len() as u64) {
        let rng = &mut fastrand::Rng::with_seed(seed).fork();
        match hole_defect(placed(draw(rng), 1.5, rng)) {
            Ok(defect) => assert!(defect < 1e-5, "{name} {seed}: {defect:e}"),
            Err(error) => refused.push(format!("{name} {seed}: {error}")),
        }
    }
    assert!(refused.len() <= 2, "{refused:#?}");
}
