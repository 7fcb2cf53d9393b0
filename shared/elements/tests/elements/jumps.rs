//! Sources that jump along a curve, or that are far narrower than a cell.

use std::f64::consts::PI;
use std::sync::Arc;

use gfnet_elements::mesh::Mesh;
use gfnet_elements::{Care, Rule, Samples, features};
use gfnet_geometry::Domain;

use crate::{formula, problem};

#[test]
fn moments_are_right_to_eight_digits_and_a_narrow_feature_gets_a_focus() {
    let problem = problem(Domain::named("square").unwrap(), "1", "0");
    let (domain, mesh) =
        (problem.domain(), Arc::new(Mesh::new(&problem, 0.5, Vec::new()).unwrap()));
    let rule = Arc::new(Rule::new(domain, mesh.clone(), 7));
    for (f, integral, centre, is_narrow) in [
        ("x > 0.123", 2.0 * 0.877, 0.5615, false),
        ("hypot(x - 0.313, y + 0.217) < 0.003", PI * 9e-6, 0.313, true),
        ("if((x - 0.1)^2 + 4y^2 < 0.25, 3, 0)", 3.0 * PI / 8.0, 0.1, false),
        ("(abs(x + 0.4) < 0.01) (abs(y) < 0.02)", 8e-4, -0.4, true),
    ] {
        let f = formula(f).into();
        let samples = Samples::of_source(domain, &rule, &f, (Care::Adaptive(1e-5), 0.0)).unwrap();
        let weighted = || samples.source.iter().zip(&rule.weights).map(|(f, weight)| f * weight);
        let moment: f64 = weighted().zip(&rule.points).map(|(f, [x, _])| f * x).sum();
        let errors = [weighted().sum::<f64>() / integral - 1.0, moment / integral - centre];
        assert!(errors.iter().all(|error| error.abs() < 1e-8), "{f:?}: {errors:?}");
        let foci = features(domain, &mesh, &f);
        assert_eq!(
            foci.iter().any(|([x, _], size)| (x - centre).abs() < 0.05 && *size < 0.05),
            is_narrow,
            "{f:?}"
        );
    }
}
