//! Files of outlines, given to `info`, `train` and `solve`, or named in a problem file.

use std::f64::consts::PI;

use crate::{BRACKET, Folder, assert_near, u};

const TWO: &str = r#"<svg xmlns="http://www.w3.org/2000/svg">
    <circle id="&lt;b&gt;&#x9b;2J" r="1"/><rect id="bar" x="5" width="4" height="2"/></svg>"#;

#[test]
fn info_describes_and_draws_a_file_and_trains_nothing() {
    let folder = Folder::new();
    folder.write("PART.DXF", BRACKET);
    let run = folder.run("info PART.DXF --json --out outline.png");
    assert!(run.err.contains("note: `TEXT` is passed over") && !run.err.contains("training"));
    let info = run.json();
    assert_near(info["area"].as_f64().unwrap(), 5400.0 - 25.0 * PI, 1e-3);
    assert_eq!(info["holes"], 2);
    let clamp = serde_json::json!({ "name": "clamp", "length": 60.0 });
    assert!(info["boundaries"].as_array().unwrap().contains(&clamp), "{info}");
    assert!(std::fs::read(folder.path("outline.png")).unwrap().starts_with(b"\x89PNG"));
    folder.run("info PART.DXF --out outline.pdf").refused(".png|.svg");
    let square = folder.run("info square-poisson --json").json();
    assert_eq!((square["area"].as_f64(), square["holes"].as_u64()), (Some(4.0), Some(0)));
}

#[test]
fn a_problem_file_finds_its_outline_beside_itself_and_never_overwrites_it() {
    let folder = Folder::new();
    std::fs::create_dir(folder.path("parts")).unwrap();
    folder.write("parts/bracket.dxf", BRACKET);
    folder.write("parts/p.toml", "[domain]\nfile = 'bracket.dxf'");
    assert_eq!(folder.run("info parts/p.toml --json").json()["holes"], 2);
    folder.run("train parts/p.toml -o parts/bracket.dxf").refused("bracket.dxf");
    assert_eq!(std::fs::read(folder.path("parts/bracket.dxf")).unwrap(), BRACKET);
    folder.write("p.toml", "[domain]\nfile = 'bracket.dxf'");
    folder.run("info p.toml").refused("line 2|cannot read|bracket.dxf");
}

#[test]
fn a_coefficient_on_the_command_line_replaces_a_bad_one_in_the_file() {
    let folder = Folder::new();
    folder.write("p.toml", "a = '1 +'\nr = '1/'\n[domain]\nshape = 'square'");
    folder.run("info p.toml --a 2").refused("r");
    assert_eq!(folder.run("info p.toml --a 2 --r 3 --json").json()["r"], "3");
}

#[test]
fn a_point_just_outside_a_distant_domain_is_named_as_it_was_typed() {
    let folder = Folder::new();
    folder.write("site.csv", "500000,4000000\n501000,4000000\n501000,4001000\n500000,4001000");
    let run = folder.run("solve site.csv --f 1 --at 499999.7,4000500");
    assert!(run.err.contains("(499999.7, 4000500) is outside"), "{}", run.err);
}

#[test]
fn a_region_or_a_layer_is_picked_and_the_model_keeps_the_operator_and_the_names() {
    let folder = Folder::new();
    folder.write("two.svg", TWO);
    folder.run("train two.svg -o m.gfnet").refused("2 separate regions|--region");
    assert_eq!(folder.run("info two.svg --layer bar --json").json()["area"], 8.0);
    folder.run("train two.svg --region 2 --a 2 --r 0 -o m.gfnet --device cpu").succeeded();
    let info = folder.run("info m.gfnet --json").json();
    assert_eq!((&info["a"], &info["format_version"]), (&"2".into(), &3.into()));
    assert!(folder.run("info m.gfnet").succeeded().out.contains("<b>"));
    assert_near(u(&folder.run("solve m.gfnet --f 8 --at 0,0 --json").json(), 0), 1.0, 1e-6);
    assert_near(
        u(&folder.run("solve two.svg --region 2 --f 4 --at 0,0 --json").json(), 0),
        1.0,
        1e-6,
    );
    folder.run("solve m.gfnet --a 3").refused("its own domain and coefficients");
    folder.run("train two.svg --region 2 --a x -o n.gfnet").refused("a ");
}
