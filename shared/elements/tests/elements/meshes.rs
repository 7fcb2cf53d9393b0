use fastrand::Rng;
use gfnet_elements::data::Data;
use gfnet_elements::mesh::Mesh;
use gfnet_geometry::{Domain, Outline, REFERENCE, cross};

use crate::{formula, posed, problem};

#[test]
fn no_element_folds_over_beside_a_hole_however_the_mesh_is_refined() {
    let plate = Outline::Polygon(vec![[1.0, 0.7], [-1.0, 0.7], [-1.0, -0.7], [1.0, -0.7]]);
    let mut rng = Rng::with_seed(4);
    for round in 0..3000 {
        let centre = [1.4 * rng.f64() - 0.7, 0.8 * rng.f64() - 0.4];
        let hole = Outline::Circle { centre, radius: 0.002 + 0.28 * rng.f64().powi(2) };
        let problem = problem(Domain::new(plate.clone(), vec![hole]).unwrap(), "1", "0");
        let half = format!("hole1 where y > {}: insulated", centre[1] + 0.001 * rng.f64());
        let conditions = [&half[..]];
        let data = Data::new(formula("1"), formula("0"));
        let posed = posed(&problem, data, &conditions[..usize::from(round % 10 == 0)]);
        let mut mesh = Mesh::new(&problem, 0.5, posed.cuts(false)).unwrap();
        for _ in 0..if round % 10 == 0 { 3 } else { 0 } {
            let mut refinement = mesh.refinement();
            refinement.approach(problem.domain().point_at(4.0 + rng.f64()), 0.01, 2.0);
            refinement.grade_singular_points(&posed, 4, 10f64.powf(-6.0 * rng.f64()));
            mesh = refinement.apply().unwrap_or(mesh);
        }
        assert_eq!(3 * mesh.elements.len(), mesh.segments.len() + 2 * mesh.inner.len());
        for element in &mesh.elements {
            let jacobians = REFERENCE.map(|q| element.map(q).1).map(|[u, v]| cross(u, v));
            assert!(jacobians.iter().all(|&own| own > 0.0), "round {round}: {element:?}");
        }
    }
}
