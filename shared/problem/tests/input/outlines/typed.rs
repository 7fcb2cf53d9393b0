//! `ellipse`, `path` and `file` in a problem file.

use std::f64::consts::PI;

use gfnet_base::{Error, ErrorKind};
use gfnet_geometry::{Outline, Place, drawing};
use gfnet_problem::input::ProblemFile;

use super::{BRACKET, Read, SAMPLES, assert_domain, holds};
use crate::assert_refused;

fn typed(keys: &str) -> Read {
    let files = |name: &str| {
        let sample = SAMPLES.iter().find(|sample| sample.0.ends_with(name));
        sample.map(|sample| sample.1.to_vec()).ok_or(Error::new(ErrorKind::Io, "no such file"))
    };
    let file = ProblemFile::parse_with(format!("[domain]\n{keys}").as_bytes(), &files)?;
    Ok((file.problem.domain().clone(), file.notes))
}

#[test]
fn each_serves_as_the_domain_or_as_a_hole() {
    for (keys, area, holes) in [
        ("ellipse = [1, 1, 2, 1, 90]", 2.0 * PI, 0),
        ("path = 'M 0 0 H 2 A 0.5 0.5 0 0 1 2 1 H 0 Z'", 2.0 + PI / 8.0, 0),
        ("file = 'foil-selig.dat'", 0.075, 0),
        ("file = 'bracket.dxf'", BRACKET, 2),
    ] {
        assert_domain(typed(keys), area, holes, "");
        if holes == 0 {
            let around = format!("rectangle = [-5, -5, 5, 5]\nholes = [{{ {keys} }}]");
            assert_domain(typed(&around), 100.0 - area, 1, "");
        }
    }
    let turned = typed("ellipse = [0, 0, 2, 1, 45]").unwrap().0;
    assert!(holds(&turned, [1.3, 1.3]) && !holds(&turned, [1.3, -1.3]));
    assert_domain(typed("path = 'M0 0H3V3H0Z M1 1H2V2Z'"), 8.5, 1, "");
    let drilled = "file = 'bracket.dxf'\nholes = [{ circle = [10, 10, 2] }]";
    assert_domain(typed(drilled), BRACKET - 4.0 * PI, 3, "");
}

#[test]
fn a_drawn_circle_stays_a_circle() {
    let domain = typed("path = 'M 2 1 A 1 1 0 0 0 0 1 A 1 1 0 0 0 2 1 Z'").unwrap().0;
    assert!(matches!(domain.outlines(), [Outline::Circle { .. }]));
}

#[test]
fn a_polygon_is_as_near_as_it_says_at_any_tolerance_and_keeps_to_the_vertex_limit() {
    let holes = (0..30).map(|k| format!("{{ ellipse = [{}, {}, 0.4, 0.2, {k}] }},", k % 6, k / 6));
    let keys = format!("ellipse = [2.5, 2, 6, 5]\nholes = [{}]", String::from_iter(holes));
    let (usual, notes) = typed(&keys).unwrap();
    assert!(notes.is_empty());
    for tolerance in [1e-2, 1e-4, 1e-9] {
        let domain = drawing::for_tolerance(&usual, tolerance).unwrap();
        for angle in (0..500).map(f64::from) {
            let point = [2.5 + 6.0 * angle.cos(), 2.0 + 5.0 * angle.sin()];
            assert_eq!(domain.locate(point), Place::Boundary);
            assert!(domain.distance(domain.frame().inward(point)) <= 1.1 * domain.straying());
        }
    }
}

#[test]
fn a_fault_names_its_line_and_its_file() {
    for (keys, cause) in [
        ("ellipse = [0, 0, 1]", "line 2|rx, ry"),
        ("ellipse = [0, 0, 1, 0]", "line 2|above 0"),
        ("path = 'M 0 0 L 1'", "line 2|`path`"),
        ("file = 'lost.dxf'", "line 2|lost.dxf|no such file"),
        ("file = 'bracket.dxf'\nlayer = 'outline'", "line 2|bracket.dxf|open at"),
        ("circle = [0, 0, 1]\nregion = 2", "line 3|`file`"),
        ("polygon = [[0, 0], [2, 0], [2, 1], [1, 1], [2, 1], [2, 2], [0, 2]]", "slit|1/100"),
        ("circle = [0, 0, 2]\nholes = [{ polygon = [[0, 0], [1, 0]] }]", "slit|1/100"),
    ] {
        assert_refused(typed(keys), cause);
    }
}
