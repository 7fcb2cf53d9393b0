//! Domains and their meshes.

use gfnet_geometry::{Domain, Mesh, Outline, Place};

use crate::shapes::{awkward, circle, polar, polygon, random_polygon, rectangle};

#[test]
fn bad_domains_are_refused_with_cause_and_place() {
    let square = || rectangle(0., 0., 4., 4.);
    let cases: Vec<(Outline, Vec<Outline>, &str)> = vec![
        (polygon(&[[0., 0.], [2., 2.], [2., 0.], [0., 2.]]), vec![], "touches itself at (1, 1)"),
        (polygon(&[[0., 0.], [4., 0.], [4., 4.], [2., 0.], [0., 4.]]), vec![], "itself at (2, 0)"),
        (polygon(&[[0., 0.], [1., 1.], [2., 2.]]), vec![], "no area"),
        (polygon(&[[1., 1.], [1., 1.], [1., 1.]]), vec![], "no area"),
        (polygon(&[[0., 0.], [1., 1.]]), vec![], "at least 3"),
        (polygon(&[[0., 0.], [1., 0.], [0., f64::NAN]]), vec![], "finite"),
        (polygon(&[[0., 0.], [1., 0.], [1., 1e-4]]), vec![], "(0, 0), making a sliver"),
        (circle(0., 0., -1.), vec![], "radius above 0"),
        (circle(1e12, 0., 1e-3), vec![], "nearer the origin"),
        (polar(2001, |_| 1.), vec![], "limit of 2,000"),
        (square(), vec![circle(9., 9., 1.)], "hole 1 lies outside"),
        (square(), vec![circle(2., 2., 9.)], "hole 1 lies outside"),
        (square(), vec![circle(3., 2., 1.)], "outer boundary at (4, 2)"),
        (square(), vec![rectangle(3., 1., 5., 2.)], "outer boundary at (4, "),
        (
            square(),
            vec![circle(1.5, 2., 0.5), circle(2.5, 2., 0.5)],
            "holes 1 and 2 touch or overlap at (2, 2)",
        ),
        (square(), vec![circle(2., 2., 1.), circle(2., 2., 0.5)], "hole 2 lies inside hole 1"),
        (circle(0., 0., 1.), vec![circle(0.5, 0., 0.5)], "outer boundary at (1, 0)"),
        (circle(0., 0., 1.), vec![circle(0., 0., 1.)], "outer boundary"),
    ];
    for (outer, holes, expected) in cases {
        let message = Domain::new(outer, holes).expect_err(expected).to_string();
        assert!(message.contains(expected), "{message:?} lacks {expected:?}");
    }
}

#[test]
fn winding_closure_and_idle_vertices_do_not_matter() {
    let untidy =
        polygon(&[[0., 1.], [1., 1.], [1., 1.], [1., -1.], [-1., -1.], [-1., 1.], [0., 1.]]);
    let domain = Domain::new(untidy, vec![]).unwrap();
    assert_eq!(domain.corners().count(), 4);
    assert!((domain.area() - 4.0).abs() < 1e-14);
}

#[test]
fn points_are_located_to_rounding() {
    let annulus = Domain::named("annulus").unwrap();
    let places = [
        [0.0, 0.0],
        [0.7, 0.0],
        [0.6, 0.8],
        [0.353553, 0.353553],
        [0.999999, 0.0],
        [1.001, 0.0],
        [f64::NAN, 0.0],
    ];
    let expected = [
        Place::Outside,
        Place::Inside,
        Place::Boundary,
        Place::Boundary,
        Place::Inside,
        Place::Outside,
        Place::Outside,
    ];
    assert_eq!(places.map(|p| annulus.locate(p)), expected);
}

#[test]
fn meshes_have_about_the_size_asked_for() {
    for name in ["square", "annulus", "lshape", "disc"] {
        for about in [145, 545] {
            let count =
                Mesh::with_vertices(&Domain::named(name).unwrap(), about).unwrap().vertices.len();
            assert!(count.abs_diff(about) * 20 < about, "{name}: {count} for {about}");
        }
    }
}

/// It covers the domain, and knows which of its vertices are on the boundary.
pub fn check_mesh(name: &str, domain: &Domain, mesh: &Mesh) {
    let area = mesh.dual_areas().iter().sum::<f64>() / domain.frame().scale.powi(2);
    assert!((area / domain.area() - 1.0).abs() < 5e-3, "{name}: area {area}");
    for (&vertex, &on_boundary) in mesh.vertices.iter().zip(&mesh.on_boundary) {
        assert_eq!(
            domain.locate(vertex),
            if on_boundary { Place::Boundary } else { Place::Inside },
            "{name}"
        );
    }
    assert_eq!(domain.locate(domain.inner_point()), Place::Inside, "{name}");
}

#[test]
fn meshes_fill_awkward_and_random_domains() {
    let random = (0..60).filter_map(|seed| Domain::new(random_polygon(seed), vec![]).ok());
    let domains: Vec<_> =
        awkward().into_iter().chain(random.map(|domain| ("random", domain))).collect();
    assert!(domains.len() > 60);
    for (name, domain) in domains {
        check_mesh(name, &domain, &Mesh::with_vertices(&domain, 400).unwrap());
    }
}

#[test]
fn a_sliver_ends_in_a_refusal() {
    let domain = Domain::new(rectangle(0., 0., 1., 1e-5), vec![]).unwrap();
    assert!(Mesh::with_vertices(&domain, 545).unwrap_err().to_string().contains("sliver near"));
}
