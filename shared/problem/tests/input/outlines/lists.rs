//! GeoJSON, `.poly` files and tables of points.

use gfnet_import::outline::Choice;

use super::{SAMPLES, assert_domain, length_of, read, read_part};
use crate::assert_refused;

const TRIANGLE: &str = "[[[0,0,7],[2,0,7],[2,0,7],[0,1,7]]]";

#[test]
fn a_polygon_may_be_bare_or_in_features() {
    let bare = format!(r#"{{"type":"Polygon","coordinates":{TRIANGLE}}}"#);
    for text in [
        bare.clone(),
        format!(r#"{{"geometry":{bare},"type":"Feature"}}"#),
        format!(r#"{{"type":"MultiPolygon","coordinates":[{TRIANGLE}]}}"#),
        format!(r#"{{"type":"GeometryCollection","geometries":[{{"type":"Point"}},{bare}]}}"#),
    ] {
        assert_domain(read("map.json", text), 1.0, 0, "repeated points");
    }
    let two =
        format!(r#"{{"type":"MultiPolygon","coordinates":[{TRIANGLE},[[[5,0],[9,0],[5,1]]]]}}"#);
    assert_refused(read("map.json", &two), "2 separate regions");
    let largest = Choice { region: Some(1), layers: Vec::new() };
    assert_domain(read_part("map.json", &two, &largest), 2.0, 0, "");
}

#[test]
fn a_poly_file_has_a_hole_only_where_it_has_a_hole_point() {
    let (name, bytes, ..) = SAMPLES[7];
    assert_eq!(length_of(&read(name, bytes).unwrap().0, "marker1"), 13.0);
    let filled = str::from_utf8(bytes).unwrap().replace("1\n1 1.2 0.7", "0");
    assert_domain(read(name, filled), 9.0, 0, "no hole point");
}

#[test]
fn a_poly_file_may_have_segments_inside_it() {
    let vertices = "0 0,4 0,4 4,0 4,2 0,2 4,1 1,3 3,1 3,3 1";
    let poly = |inner: &str, holes: &str| {
        let list = |rows: &str| {
            let rows = rows.split(',').filter(|row| !row.is_empty());
            let rows = Vec::from_iter(rows.zip(1..).map(|(row, k)| format!("{k} {row}\n")));
            format!("{}\n{}", rows.len(), rows.concat())
        };
        read("a.poly", [vertices, &format!("1 2 7,2 3,3 4,4 1,{inner}"), holes].map(list).concat())
    };
    for (inner, points, area, holes) in [
        ("1 3,2 4", "", 16.0, 0),
        ("5 6", "", 16.0, 0),
        ("5 6", "3 2", 8.0, 0),
        ("7 10,10 8,8 9,9 7,1 7", "2 2", 12.0, 1),
        ("7 10,10 8,8 9,9 7,7 8", "2.5 1.5", 14.0, 1),
        ("7 10,10 8,8 9,9 7,7 8", "2.5 1.5,1.5 2.5", 12.0, 1),
    ] {
        println!("{inner}; {points}");
        let domain = assert_domain(poly(inner, points), area, holes, "");
        assert_eq!(length_of(&domain, "marker7"), if area == 8.0 { 2.0 } else { 4.0 });
    }
    assert_refused(poly("7 10,10 8,8 9", "2 2"), "open at");
}

#[test]
fn remarks_after_an_airfoil_are_passed_over_and_a_damaged_point_is_not() {
    for (name, bytes, ..) in &SAMPLES[8..] {
        let with = |end: &str| read(name, format!("{}\n{end}\n", str::from_utf8(bytes).unwrap()));
        for remark in [
            "By A. Smith, 1931\nt/c = 0.12, Re 100000",
            "12 percent thick",
            "-----\nhttp://a.b/c 2",
        ] {
            assert_domain(with(remark), 0.075, 0, "remarks after the points");
        }
        for fault in ["1.0 -0.O1", "1.O -0.01", "NaN NaN", "Flap\n1.1 0\n1.2 0\n1.2 0.1"] {
            assert_refused(with(fault), "line");
        }
    }
}

#[test]
fn both_orders_of_an_airfoil_give_one_outline() {
    let [selig, lednicer] = [8, 9].map(|k| read(SAMPLES[k].0, SAMPLES[k].1).unwrap().0);
    assert_eq!(selig, lednicer);
    assert_domain(read("points.csv", "y;x\n0;0\n0;2,5\n2;0\n"), 2.5, 0, "");
}

#[test]
fn a_faulty_list_is_refused_with_its_cause() {
    for (name, text, cause) in [
        ("a.geojson", r#"{"type":"LineString","coordinates":[]}"#, "no Polygon"),
        ("a.geojson", r#"{"type":"Polygon","coordinates":[[0,0],[1,0]]}"#, "nested wrongly"),
        ("a.geojson", r#"{"type":"Polygon","coordinates":[[["0","0"]]]}"#, "no position"),
        ("a.geojson", "{\n\"type\":", "line 2|JSON"),
        ("a.json", r#"{"type":"Topology"}"#, "TopoJSON"),
        ("a.poly", "0 2 0 0\n3 0\n", "line 1|.node"),
        ("a.poly", "3 2\n1 0 0\n2 1 0\n3 0 1\n1 0\n1 1 4\n", "line 6|no vertex 4"),
        ("a.poly", "3 2\n1 0 0\n2 1 0\n3 0 1\n2 0\n1 1 2\n2 2 3\n0\n", "open at"),
        ("a.dat", "0 0\n1 1\n1 0\n0 1\n", "(0.5, 0.5)"),
        ("a.dat", "0 0\n1 1\n", "2 distinct points"),
    ] {
        assert_refused(read(name, text), cause);
    }
}
