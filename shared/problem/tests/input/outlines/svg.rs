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

const PLATE: &str = "<rect width='100' height='60'/>";

#[test]
fn an_id_names_the_closing_side_too() {
    for shape in ["path d='M0 90 V40 L100 40 V90 Z'", "polygon points='0 90 0 40 100 40 100 90'"] {
        let domain = assert_domain(svg(&format!("<{shape} id='plate'/>")), 5000.0, 0, "");
        assert_eq!(length_of(&domain, "plate"), 300.0);
    }
}

#[test]
fn a_transform_in_css_turns_about_its_origin() {
    for (style, bounds) in [
        ("transform: rotate(90deg); transform-origin: 50px 30px", [20.0, -80.0, 80.0, 20.0]),
        (
            "rotate: 0.25turn; transform-origin: center; transform-box: fill-box",
            [20.0, -80.0, 80.0, 20.0],
        ),
        ("transform: translate(50%, 10%)", [100.0, -70.0, 200.0, -10.0]),
        ("transform: translate(50%, 10%); transform-box: fill-box", [50.0, -66.0, 150.0, -6.0]),
        ("scale: 2 1; translate: 5px", [5.0, -60.0, 205.0, 0.0]),
        ("transform: none", [0.0, -60.0, 100.0, 0.0]),
    ] {
        let reset = if style.contains("transform:") { "transform='scale(3)'" } else { "" };
        let found = svg(&format!("<g {reset} style='{style}'>{PLATE}</g>")).unwrap().0.bounds();
        assert!((0..4).all(|k| (found[k] - bounds[k]).abs() < 1e-9), "{style}: {found:?}");
    }
    let disc = "<ellipse rx='2' ry='1' transform='rotate(30)'/>";
    let moved = format!("<g style='transform-box: fill-box; translate: 50%'>{disc}</g>");
    assert!(svg(&moved).unwrap().0.bounds()[0].abs() < 1e-3);
    assert_refused(
        svg(&format!("<g style='transform: perspective(9px)'>{PLATE}</g>")),
        "transform|plain SVG",
    );
}

#[test]
fn fills_and_strokes_mean_what_they_show() {
    let (notch, hole) =
        ("rect x='80' y='20' width='40' height='20'", "rect x='9' y='9' width='10' height='10'");
    let outline = "<rect width='100' height='60' fill='none' stroke='black'/>";
    for (body, area, holes) in [
        (format!("{PLATE}<{notch} fill='white' stroke='black'/>"), 5600.0, 0),
        (format!("{PLATE}<{hole} fill='none' stroke='red' stroke-width='0'/>"), 6000.0, 0),
        (format!("{PLATE}<{hole} fill='none' stroke='#0000'/>"), 6000.0, 0),
        (format!("{PLATE}<{notch} fill-opacity='0.01'/>"), 6000.0, 0),
        (
            format!(
                "{PLATE}<rect x='-5' y='-5' width='150' height='90' fill='none' stroke='white'/>"
            ),
            6000.0,
            0,
        ),
        (format!("{PLATE}<{hole} fill='white' style='fill: plaid(1)'/>"), 5900.0, 1),
        (
            format!(
                "<style>.a {{ fill: #fff !important }}</style>{PLATE}<{hole} class='a' style='fill: red'/>"
            ),
            5900.0,
            1,
        ),
        (format!("{outline}<{notch} fill='white' stroke='black'/>"), 5600.0, 0),
        (
            format!("{outline}<rect x='100' width='10' height='10' fill='white' stroke='black'/>"),
            6100.0,
            0,
        ),
        (format!("{outline}<path d='M0 0.001H100' stroke='black'/>"), 6000.0, 0),
        (
            format!("{outline}<path d='M0 0.001H100.001V60H0Z' fill='none' stroke='black'/>"),
            6000.0,
            0,
        ),
        // The fill and the stroke of one shape, written apart.
        (format!("{PLATE}{outline}"), 6000.0, 0),
        (
            format!(
                "{PLATE}<path d='M0 0H100V60' fill='none' stroke='red'/><path d='M0 0V60H100' fill='none' stroke='red'/>"
            ),
            6000.0,
            0,
        ),
        (
            format!("{outline}{outline}<{hole} fill='white'/><{hole} fill='none' stroke='red'/>"),
            5900.0,
            1,
        ),
        ("<rect width='9' height='9' style='width: 100px; height: 60px'/>".into(), 6000.0, 0),
    ] {
        println!("{body}");
        assert_domain(svg(&body), area, holes, "");
    }
}

#[test]
fn what_may_change_the_shape_and_is_not_applied_draws_a_note() {
    for (before, attributes, note) in [
        ("", "fill='plaid(1)'", "`plaid(1)` is not understood"),
        ("", "fill='var(--ink)'", "variable"),
        ("", "filter='url(#blur)'", "filter"),
        ("", "clip-path='url(#c)'", "clipping"),
        ("", "marker-end='url(#m)'", "markers"),
        ("", "stroke='red' stroke-width='8'", "up to 8 wide"),
        ("", "stroke='red' stroke-dasharray='2'", "dashed"),
        ("", "style='transform: translate(3, 4)'", "a browser would pass over"),
        ("", "transform='translate(150)'", "off its page"),
        ("<pattern id='p'/>", "fill='url(#p)'", "pattern"),
        ("<set attributeName='x'/>", "", "animation"),
        ("<foreignObject/>", "", "`foreignObject`"),
        ("<style>@import url(a.css);</style>", "", "another file"),
        ("<style>g:nth-child(2) { fill: none }</style>", "", "`g:nth-child(2)`"),
        ("<style>@media (min-width: 9px) { g { fill: none } }</style>", "", "@media"),
    ] {
        assert_domain(svg(&format!("{before}<g {attributes}>{PLATE}</g>")), 6000.0, 0, note);
    }
    assert_domain(svg(&format!("<svg width='9'>{PLATE}</svg>")), 6000.0, 0, "not cut off");
    assert_eq!(svg(PLATE).unwrap().1, [""; 0]);
}

#[test]
fn a_drawing_in_real_units_says_what_one_of_its_own_is() {
    let notes =
        |size: &str| read("a.svg", format!("<svg {size}>{PLATE}</svg>")).unwrap().1.concat();
    assert!(notes("width='100mm' viewBox='0 0 10000 6000'").ends_with("drawn as 0.01 mm"));
    assert!(notes("width='2in' height='1in'").ends_with("drawn as 0.0104167 in"));
    assert_eq!(notes("width='100mm' height='60mm' viewBox='0 0 100 60'"), "");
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
