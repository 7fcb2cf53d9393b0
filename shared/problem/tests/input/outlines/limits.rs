//! Each limit refuses by name. A file that got past one would take hours, or all the stack.

use std::f64::consts::{PI, TAU};

use super::{dxf, read, svg};
use crate::assert_refused;

#[test]
fn size_and_nesting_are_limited() {
    assert_refused(read("a.svg", vec![b' '; (64 << 20) + 1]), "limit of 64 MB");
    for depth in [70, 200_000] {
        let groups = "<g>".repeat(depth) + &"</g>".repeat(depth);
        assert_refused(read("a.svg", svg::document(&groups)), "limit of 64 levels");
    }
    assert_refused(read("a.json", "[".repeat(200_000)), "recursion limit");
    let itself = svg::document("<g id='a'><use href='#a'/></g>");
    assert_refused(read("a.svg", itself), "holds itself");
    let itself = dxf::document("BLOCK 2=a;INSERT 2=a;ENDBLK", "INSERT 2=a");
    assert_refused(read("a.dxf", itself), "holds itself");
}

#[test]
fn expansion_is_limited() {
    let level =
        |k: u32| format!("<g id='g{k}'>{}</g>", format!("<use href='#g{}'/>", k + 1).repeat(10));
    let uses = String::from_iter((0..12).map(level)) + "<circle id='g12' r='1'/>";
    assert_refused(read("a.svg", svg::document(&uses)), "limit of 1,000,000");

    let entity = |k: u32| format!("<!ENTITY e{k} '{}'>", format!("&e{};", k + 1).repeat(10));
    let entities = String::from_iter((0..12).map(entity)) + "<!ENTITY e12 'x'>";
    let laughs = format!("<!DOCTYPE svg [{entities}]>{}", svg::document("<text>&e0;</text>"));
    assert_refused(read("a.svg", laughs), "entit");

    let array = dxf::document("BLOCK 2=a;CIRCLE 40=1;ENDBLK", "INSERT 2=a 70=30000 71=30000");
    assert_refused(read("a.dxf", array), "limit of 1,000,000");
    let promised = "$MeshFormat\n4.1 0 8\n$EndMeshFormat\n$Nodes\n1 1 1 1\n2 1 0 999999999999\n1\n";
    assert_refused(read("a.msh", promised), "cut short");
    assert_refused(read("a.poly", "999999999999 2 0 0\n"), "limit of 1,000,000");
}

#[test]
fn an_outline_of_too_many_vertices_is_simplified_within_the_distance_stated() {
    let point = |k: u32| {
        let angle = f64::from(k) * TAU / 20_000.0;
        let radius = 1.0 + 0.1 * (9.0 * angle).cos();
        [radius * angle.cos(), radius * angle.sin()]
    };
    let table: String = (0..20_000).map(point).map(|[x, y]| format!("{x} {y}\n")).collect();
    let (domain, notes) = read("coast.dat", table).unwrap();
    let stated = notes[0].split("within ").nth(1).and_then(|rest| rest.split(' ').next());
    let stated: f64 = stated.unwrap().parse().unwrap();
    let frame = domain.frame();
    let away = (0..20_000).map(|k| domain.distance(frame.inward(point(k))) * frame.scale);
    let furthest = away.fold(0.0, f64::max);
    assert!(furthest <= stated && stated < 1e-3, "{furthest} for {stated}");
    assert!((domain.true_area() / (1.005 * PI) - 1.0).abs() < 1e-4);
}
