//! The mesh that carries the energy stays sound however it is refined.

use fastrand::Rng;
use gfnet_geometry::{C, Conforming, Domain, Finished, Outline, REFERENCE, cross};

#[test]
fn no_element_folds_over_beside_an_arc() {
    let square = Outline::Polygon(vec![[-1.0, -1.0], [1.0, -1.0], [1.0, 1.0], [-1.0, 1.0]]);
    let mut rng = Rng::with_seed(4);
    for round in 0..150 {
        let centre = [0.8 * rng.f64() - 0.4, 0.8 * rng.f64() - 0.4];
        let hole = Outline::Circle { centre, radius: 0.03 + 0.5 * rng.f64().powi(2) };
        let domain = Domain::new(square.clone(), vec![hole]).unwrap();
        let cuts = [4.0 + 0.5 * rng.f64(), 4.5 + 0.5 * rng.f64()];
        let mut mesh = Conforming::new(&domain, 0.3, &cuts).unwrap();
        let spot = domain.point_at(4.0 + rng.f64());
        mesh.refine(&|[a, ..]: [C; 3], size| size > 0.01 + 0.6 * (a - spot).norm(), 3000);
        for station in [4.0, cuts[0], cuts[1], 4.0] {
            mesh.grade(station, 10f64.powf(-4.0 * rng.f64()), 0.9);
        }
        let Finished { elements, boundary, inner } = mesh.finish();
        assert_eq!(3 * elements.len(), boundary.len() + 2 * inner.len());
        for element in &elements {
            let jacobians = REFERENCE.map(|q| element.map(q).1).map(|[u, v]| cross(u, v));
            assert!(jacobians.iter().all(|&own| own > 0.0), "round {round}: {element:?}");
        }
    }
}
