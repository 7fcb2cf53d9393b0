//! Materials from files, and what is said of equations beyond the paper's.

use crate::{Folder, assert_near, assert_warns, gfnet, u};

/// Each is the rectangle from (0, 0) to (2, 1), whose right half is called `steel`.
const GMSH: &str = "$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$PhysicalNames\n2\n2 1 \"wool\"\n2 2 \"steel\"\n\
    $EndPhysicalNames\n$Nodes\n6\n1 0 0 0\n2 1 0 0\n3 2 0 0\n4 2 1 0\n5 1 1 0\n6 0 1 0\n$EndNodes\n$Elements\n3\n\
    1 3 2 1 1 1 2 5 6\n2 2 2 2 2 2 3 4\n3 2 2 2 2 2 4 5\n$EndElements\n";
const SVG: &str = r#"<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 2 1">
    <rect width="2" height="1"/><rect id="steel" x="1" width="1" height="1" fill="red"/></svg>"#;
const ACROSS: &str = r#"--bc "left: u = 4" --bc "top, bottom: insulated" --totals --json"#;

fn dxf() -> String {
    let rectangle = |layer: &str, left: u8| {
        let corners =
            [(left, 0), (2, 0), (2, 1), (left, 1)].map(|(x, y)| format!("10\n{x}\n20\n{y}\n"));
        format!("0\nLWPOLYLINE\n8\n{layer}\n90\n4\n70\n1\n{}", corners.concat())
    };
    format!(
        "0\nSECTION\n2\nENTITIES\n{}{}0\nENDSEC\n0\nEOF\n",
        rectangle("wall", 0),
        rectangle("steel", 1)
    )
}

#[test]
fn a_group_a_layer_or_an_id_is_a_material() {
    let folder = Folder::new();
    for (name, text) in [("wall.msh", GMSH), ("wall.svg", SVG), ("wall.dxf", &dxf())] {
        folder.write(name, text);
        let file = format!("[domain]\nfile = '{name}'\n[[materials]]\nname = 'steel'\na = 3\n");
        folder.write("wall.toml", &file);
        let totals = &folder.run(&format!("solve wall.toml {ACROSS}")).json()["totals"];
        assert_near(totals["flux"]["right"].as_f64().unwrap(), 3.0, 1e-8);
        assert_near(totals["materials"]["steel"]["mean"].as_f64().unwrap(), 0.5, 1e-8);
        folder.write("wall.toml", file.replace("steel", "steal"));
        folder.run("solve wall.toml").refused("steal|steel");
    }
    let note = folder.run("solve wall.msh --f 1").succeeded().err;
    assert!(note.contains("steel") && note.contains("[[materials]]"), "{note}");
}

#[test]
fn a_typed_jump_is_followed_at_any_slope() {
    let folder = Folder::new();
    for slope in [0.04, -0.3, 1.0, 1.56, -25.0] {
        // The flux of this u is the same on both sides.
        let (level, file) = (format!("(y + ({slope}) x - 0.071)"), "[domain]\nshape = 'square'");
        folder.write("p.toml", format!("a = 'if({level} < 0, 1, 3)'\n{file}"));
        let line = format!(
            r#"solve p.toml --g "{level}/if({level} < 0, 1, 3)" --at 0,0.671 --at 0,0.07 --json"#
        );
        let answer = folder.run(&line).json();
        assert_near(u(&answer, 0), 0.2, 1e-9);
        assert_near(u(&answer, 1), -0.001, 1e-9);
    }
}

#[test]
fn materials_may_touch_each_other_and_the_boundary() {
    let (folder, circle) =
        (Folder::new(), |at: &str| format!("[[materials]]\ncircle = [{at}]\na = 1\n"));
    for circles in [&["0.3, 0.4, 0.5"][..], &["0.18, 0.24, 0.3", "-0.24, -0.32, 0.4"]] {
        folder.write(
            "p.toml",
            String::from_iter(circles.iter().map(|at| circle(at))) + "[domain]\nshape = 'disc'",
        );
        assert_near(u(&folder.run("solve p.toml --f 4 --at 0.3,0.4 --json").json(), 0), 0.75, 1e-5);
    }
}

#[test]
fn a_crossing_that_no_mesh_resolves_says_so_with_an_honest_estimate() {
    let folder = Folder::new();
    for contrast in [100.0f64, 1e6] {
        folder.write(
            "p.toml",
            format!("a = 'if(x y > 0, {contrast}, 1)'\n[domain]\nshape = 'square'"),
        );
        let answer = folder.run(&format!("solve p.toml {ACROSS} --at 0.3,0.1")).json();
        // A checkerboard conducts as the geometric mean of its two materials does.
        let error =
            answer["totals"]["flux"]["right"].as_f64().unwrap() / (4.0 * contrast.sqrt()) - 1.0;
        assert!(error.abs() < 3.0 * answer["totals"]["estimated_error"].as_f64().unwrap());
        assert_warns(&answer, "over the tolerance");
    }
}

#[test]
fn periodic_sides_make_a_torus_and_a_resonance_is_told() {
    let line = r#"modes square-poisson -n 6 --bc "left, right: periodic" --bc "top, bottom: periodic" --json"#;
    let modes = gfnet(line).json();
    for (found, multiple) in modes["eigenvalues"].as_array().unwrap().iter().zip([0, 1, 1, 1, 1, 2])
    {
        assert_near(
            found.as_f64().unwrap(),
            f64::from(multiple) * std::f64::consts::PI.powi(2),
            1e-4,
        );
    }
    let folder = Folder::new();
    folder.write("p.toml", "r = -4.93\n[domain]\nshape = 'square'");
    assert_warns(&folder.run("solve p.toml --f 1 --at 0,0 --json").json(), "resonance");
}

#[test]
fn a_nonlinear_law_with_no_data_leaves_zero() {
    for law in [r#"--bc "left: flux = u^4""#, "--f u^2"] {
        assert_eq!(
            u(&gfnet(&format!("solve square-poisson {law} --at 0,0 --json")).json(), 0),
            0.0
        );
    }
}

#[test]
fn the_greatest_u_lies_between_the_vertices() {
    let line =
        r#"solve square-poisson --exact "exp(-9 ((x - 0.123)^2 + (y + 0.456)^2))" --totals --json"#;
    let greatest = &gfnet(line).json()["totals"]["greatest"];
    for (key, right, within) in [("u", 1.0, 1e-4), ("x", 0.123, 1e-3), ("y", -0.456, 1e-3)] {
        assert_near(greatest[key].as_f64().unwrap(), right, within);
    }
}

#[test]
fn a_refusal_names_the_combination_or_the_key() {
    let folder = Folder::new();
    folder.write("p.toml", "[domain]\nshape = 'square'");
    folder.write("flow.toml", "b = [1, 0]\n[domain]\nshape = 'square'");
    folder.write("wall.toml", "a = 'if(x < 0, 1, 10)'\n[domain]\nshape = 'square'");
    for (line, parts) in [
        (r#"solve p.toml --a "[[4,0],[0,1]]""#, "xx = 4"),
        (r#"solve p.toml --f "1 - 10 du/dx""#, "--b"),
        ("train flow.toml -o m.gfnet", "velocity b|gfnet solve"),
        ("train wall.toml -o m.gfnet", "jumps|gfnet solve"),
        ("solve flow.toml --engine green", "paper's operator"),
        ("modes flow.toml", "velocity b"),
        (r#"modes p.toml --a "1 + u""#, "holds u"),
        (r#"green p.toml --source 0,0 --a "1 + u""#, "holds u"),
        (r#"solve p.toml --bc "left, top: periodic""#, "translate"),
        (r#"solve p.toml --a "{ xx = 1, yy = 1, xy = 2 }""#, "determinant of a"),
        ("heat p.toml --time 1 --c 0", "c "),
    ] {
        folder.run(line).refused(parts);
    }
    folder.write("p.toml", "axisymmetric = true\n[domain]\nshape = 'square'");
    folder.run("solve p.toml").refused("axis");
}
