use std::f64::consts::PI;

use gfnet_import::outline::Choice;

use super::{Read, SAMPLES, assert_domain, holds, length_of, read, read_part};
use crate::assert_refused;

pub fn document(body: &str) -> String {
    format!(r#"<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 200 100">{body}</svg>"#)
}

fn svg(body: &str) -> Read {
    read("drawing.svg", document(body))
}

#[test]
fn each_shape_and_command_has_its_area() {
    for (body, area) in [
        ("<rect width='4' height='3'/>", 12.0),
        ("<rect width='50%' height='1in'/>", 9600.0),
        ("<rect width='4' height='3' rx='1'/>", 8.0 + PI),
        ("<rect width='4' height='2' rx='9' ry='9'/>", 2.0 * PI),
        ("<circle r='2'/>", 4.0 * PI),
        ("<ellipse rx='2' ry='3' transform='skewX(30)'/>", 6.0 * PI),
        ("<polygon points='0,0 4,0 0,3'/>", 6.0),
        ("<polyline points='0 0 4 0 0 3'/>", 6.0),
        ("<path d='m1 1h2v2l-2-.0'/>", 4.0),
        ("<path d='M-1 0Q0 2 1 0T3 0V-2H-1z'/>", 8.0),
        ("<path d='M0 0C0 1 1 1 1 0S2-1 2 0v-2H0z'/>", 4.0),
        ("<path d='M1 0a1 1 0 11-1-1v1z'/>", 0.75 * PI),
        ("<path d='M-1 0A.1.1 0 0 0 1 0z'/>", PI / 2.0),
        (
            "<g transform='scale(2)'><g transform='matrix(0 3 1 0 5 5)'><circle r='1'/></g></g>",
            12.0 * PI,
        ),
        (
            "<symbol id='s' viewBox='0 0 1 1'><circle r='.5'/></symbol><use href='#s' width='4' height='4'/>",
            4.0 * PI,
        ),
    ] {
        assert_domain(svg(body), area, 0, "");
    }
}

#[test]
fn a_drawing_stands_upright_in_its_own_units() {
    let domain = assert_domain(svg("<polygon points='10,10 14,13 10,13'/>"), 6.0, 0, "");
    assert_eq!(domain.bounds(), [10.0, -13.0, 14.0, -10.0]);
    assert!(holds(&domain, [13.0, -12.9]) && !holds(&domain, [13.0, -10.1]));
}

#[test]
fn the_fill_rule_decides_what_is_a_hole() {
    let (outer, same_way, other_way) = ("M0 0H4V4H0z", "M1 1H2V2H1z", "M1 1V2H2V1z");
    for (rule, inner, holes) in
        [("nonzero", same_way, 0), ("nonzero", other_way, 1), ("evenodd", same_way, 1)]
    {
        let body = format!("<g style='fill-rule:{rule}'><path d='{outer}{inner}'/></g>");
        assert_domain(svg(&body), 16.0 - holes as f64, holes, "");
    }
}

#[test]
fn the_domain_is_what_is_painted() {
    let square = "<rect width='4' height='4'/>";
    for (more, area, holes, note) in [
        ("<circle cx='4' cy='2' r='1'/>", 16.0 + PI / 2.0, 0, ""),
        ("<rect x='4' width='2' height='1'/>", 18.0, 0, ""),
        ("<circle r='1' fill='white'/>", 16.0 - PI / 4.0, 0, ""),
        ("<circle cx='2' cy='2' r='1' fill='none' stroke='red'/>", 16.0 - PI, 1, ""),
        ("<circle cx='2' cy='2' r='1' fill='red'/>", 16.0, 0, "fill it white"),
        ("<circle cx='9' r='1' display='none'/><g opacity='0'><circle r='9'/></g>", 16.0, 0, ""),
        ("<line x2='9' stroke='red'/><text>x</text>", 16.0, 0, "do not close|`text`"),
    ] {
        assert_domain(svg(&format!("{square}{more}")), area, holes, note);
    }
    let strokes = "<g fill='none' stroke='black'><line x2='2'/><path d='M0 0A1 1 0 0 0 2 0'/></g>";
    assert_domain(svg(strokes), PI / 2.0, 0, "");
}

#[test]
fn ids_name_the_edges_and_pick_shapes() {
    let (name, bytes, ..) = SAMPLES[1];
    assert!((length_of(&read(name, bytes).unwrap().0, "slot") - 40.0 - 10.0 * PI).abs() < 1e-5);
    let only = |id: &str| read_part(name, bytes, &Choice { layers: vec![id.into()], region: None });
    assert_domain(only("Plate"), 5600.0 + 100.0 * PI, 0, "");
    assert_refused(only("plates"), "`plates`|plate");
}

#[test]
fn one_of_several_regions_can_be_picked() {
    let two = document("<rect width='1' height='1'/><rect x='5' width='2' height='2'/>");
    let region = |region| read_part("two.svg", &two, &Choice { region, layers: Vec::new() });
    assert_refused(region(None), "2 separate regions|--region|1: area 4|2: area 1, from (0, -1)");
    assert_refused(region(Some(3)), "no region 3");
    assert_domain(region(Some(2)), 1.0, 0, "region 2 of 2");
}

#[test]
fn a_faulty_drawing_is_refused_with_its_cause() {
    for (body, cause) in [
        ("<text>Plate</text>", "no shape|into paths"),
        ("\n<path d='M0 0 L1 x'/>", "line 2"),
        ("<use href='other.svg#a'/>", "`other.svg#a`|embed"),
        ("<g><rect></g>", "line 1|XML"),
        ("<path fill='none' stroke='red' d='M0 0H4V4H0V1'/>", "open at (0, "),
        ("<polygon points='0,0 2,2 2,0 0,2'/>", "(1, -1)"),
    ] {
        assert_refused(svg(body), cause);
    }
}
