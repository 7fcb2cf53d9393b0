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
