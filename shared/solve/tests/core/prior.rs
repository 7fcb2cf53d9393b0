//! The prior on plain, awkward and random domains.

use std::f64::consts::PI;

use gfnet_geometry::{C, Curve, Domain, Mesh};
use gfnet_green::prior::{Prior, choose};

use crate::geometry::check_mesh;
use crate::shapes::{awkward, circle, named, polar, polygon, random_polygon, rectangle, scatter};

fn prior(domain: &Domain) -> Result<Prior, gfnet_base::Error> {
    choose(domain, false).and_then(|pieces| Prior::new(pieces, domain.frame()))
}

/// The power of the distance with which the prior vanishes on the way from `start` to `end`.
fn exponent(prior: &Prior, end: C, start: C) -> f64 {
    let [near, nearer] = [1e-4, 5e-5].map(|t| {
        let x = end + (start - end) * t;
        prior.excess(x, start).value / (x - start).norm_sqr()
    });
    (near / nearer).log2()
}

fn check(name: &str, domain: &Domain, prior: &Prior) {
    let clearance = |z: C| {
        domain.curves().map(|curve| curve.distance(z)).filter(|&d| d > 1e-12).fold(0.1, f64::min)
    };
    for curve in domain.curves() {
        let (z, tangent) = curve.at(0.37);
        let inward = C::I * tangent / tangent.norm();
        let found = exponent(prior, z, z + inward * 0.3 * clearance(z).min(curve.length()));
        assert!((found - 1.0).abs() < 1e-2, "{name}: exponent {found} at the boundary {z}");
        if let &Curve::Edge { from, .. } = curve
            && from.angle > 0.1
        {
            let bisector = tangent / tangent.norm() * C::cis(from.angle / 2.0);
            let found = exponent(prior, from.at, from.at + bisector * 0.3 * clearance(from.at));
            assert!(
                (found * from.angle / PI - 1.0).abs() < 2e-2,
                "{name}: exponent {found} at {from:?}"
            );
        }
    }
    let points: Vec<C> =
        scatter(domain, 100).into_iter().map(|p| domain.frame().inward(p)).collect();
    for pair in points.chunks(2) {
        let [there, back] = [[0, 1], [1, 0]].map(|[i, j]| prior.excess(pair[i], pair[j]).value);
        assert!(
            there > 0.0 && (there / back - 1.0).abs() < 1e-8,
            "{name}: {there} and {back} at {pair:?}"
        );
    }
}

#[test]
fn it_is_positive_and_symmetric_and_vanishes_as_each_boundary_and_corner_demands() {
    let hexagon = Domain::new(polar(6, |_| 1.0), vec![]).unwrap();
    let papers = ["square", "annulus", "lshape", "disc"].map(|name| (name, named(name)));
    for (name, domain) in awkward().into_iter().chain(papers).chain([("hexagon", hexagon)]) {
        check(name, &domain, &prior(&domain).expect(name));
    }
}

#[test]
fn random_polygons_and_holes_get_a_valid_prior() {
    let mut checked = 0;
    for seed in 0..40 {
        let (outer, holes) = match seed % 2 {
            0 => (random_polygon(seed), vec![]),
            _ => (circle(0.5, 0.5, 1.0), vec![random_polygon(seed)]),
        };
        if let Ok((prior, domain)) =
            Domain::new(outer, holes).and_then(|domain| Ok((prior(&domain)?, domain)))
        {
            check(&format!("seed {seed}"), &domain, &prior);
            checked += 1;
        }
    }
    assert!(checked >= 38, "{checked} of 40 were accepted");
}

/// Vertices on a coarse lattice, or just off it, so that edges cross, touch, overlap and line up.
#[test]
fn careless_polygons_get_a_valid_prior_and_mesh_or_a_refusal() {
    let (mut rng, mut valid, mut refused) = (fastrand::Rng::with_seed(2), 0, 0);
    for _ in 0..300 {
        let (count, blur) = (rng.usize(3..8), [0.0, 0.0, 1e-13, 1e-7, 1e-2][rng.usize(..5)]);
        let mut coordinate = || f64::from(rng.u8(..4)) + blur * rng.f64();
        let vertices: Vec<_> = (0..count).map(|_| [coordinate(), coordinate()]).collect();
        let name = format!("{vertices:?}");
        let built = Domain::new(polygon(&vertices), vec![])
            .and_then(|domain| Ok((prior(&domain)?, Mesh::with_vertices(&domain, 100)?, domain)));
        match built {
            Ok((prior, mesh, domain)) => {
                check(&name, &domain, &prior);
                check_mesh(&name, &domain, &mesh);
                valid += 1;
            }
            Err(error) => {
                assert!(error.to_string().contains("; "), "{name}: no mend in {error}");
                refused += 1;
            }
        }
    }
    assert!(valid > 50 && refused > 50, "{valid} valid and {refused} refused");
}

#[test]
fn inlets_and_strips_are_refused_at_about_the_stated_lengths() {
    let row_block = |length: f64| rectangle(0., 0., length, 1.);
    let inlet = |depth: f64| {
        let end = 5. + depth;
        polygon(&[[0., 0.], [5., 0.], [5., 2.], [end, 2.], [end, 3.], [5., 3.], [5., 5.], [0., 5.]])
    };
    let verdict = |outline| prior(&Domain::new(outline, vec![]).unwrap()).err();
    assert_eq!([inlet(105.), row_block(200.)].map(verdict), [None, None]);
    for outline in [inlet(130.), row_block(230.)] {
        let message = verdict(outline).unwrap().to_string();
        assert!(message.contains("110 to 1 for an inlet, and 200 to 1 for a strip"), "{message}");
    }
}

#[test]
fn the_jet_agrees_with_finite_differences() {
    const H: f64 = 1e-4;
    let plate = awkward()
        .into_iter()
        .filter(|(name, _)| ["plate", "star"].contains(name))
        .map(|(_, domain)| domain);
    for domain in plate.chain([named("lshape"), Domain::new(polar(5, |_| 1.0), vec![]).unwrap()]) {
        let prior = prior(&domain).unwrap();
        let points = scatter(&domain, 60).into_iter().map(|p| domain.frame().inward(p));
        let points: Vec<C> = points.filter(|&z| domain.distance(z) > 0.05).collect();
        for pair in points.windows(2) {
            let jet = prior.excess(pair[0], pair[1]);
            let [east, north, west, south] = [C::ONE, C::I, -C::ONE, -C::I]
                .map(|step| prior.excess(pair[0] + step * H, pair[1]).value);
            let size = jet.value + jet.gradient.norm();
            assert!(
                (C::new(east - west, north - south) / (2.0 * H) - jet.gradient).norm()
                    < 1e-5 * size
            );
            assert!(
                ((east + north + west + south - 4.0 * jet.value) / (H * H) - jet.laplacian).abs()
                    < 1e-2 * size
            );
        }
    }
}

#[test]
fn an_outline_of_the_most_vertices_is_one_piece() {
    let domain = Domain::new(polar(2000, |t| 1.0 + 0.2 * (3.0 * t).cos()), vec![]).unwrap();
    assert_eq!(choose(&domain, false).unwrap().len(), 1);
}
