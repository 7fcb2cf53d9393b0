//! `--bc`, `--totals` and `--gradient`; and boundaries that are named by a test in g.

use serde_json::Value;

use crate::{Folder, TORSION, assert_near, assert_warns, gfnet, u};

const TRIANGLE: &str = "[domain]\npolygon = [[0, 0], [1, 0], [0, 1]]";

/// The answer on a problem of its own.
fn solve(problem: &str, options: &str) -> Value {
    let folder = Folder::new();
    folder.write("p.toml", problem);
    folder.run(&format!("solve p.toml {options} --json")).json()
}

#[track_caller]
fn assert_quietly(answer: &Value, expected: f64, tolerance: f64) {
    assert_eq!(answer["warnings"].to_string(), "[]");
    assert_near(u(answer, 0), expected, tolerance);
}

#[test]
fn a_boundary_named_by_its_equation_is_not_lost_to_rounding() {
    let ring = gfnet("solve annulus-poisson --g \"if(r == 1, 1, 0)\" --at 0.75,0 --json").json();
    assert_quietly(&ring, 1.5f64.log2(), 1e-6);
    assert_quietly(&solve(TRIANGLE, "--g \"y == 1 - x\" --at 0.7,0.1"), 0.40606, 1e-5);
    let channel =
        "[domain]\nrectangle = [0, 0, 2.5, 0.41]\nholes = [{ circle = [0.2, 0.2, 0.05] }]";
    for (test, expected) in [("<=", 0.5251), ("==", 0.5251), (">", 0.4749)] {
        let options = format!("--g \"(x-0.2)^2 + (y-0.2)^2 {test} 0.05^2\" --at 0.1,0.2");
        assert_quietly(&solve(channel, &options), expected, 1e-4);
    }
}

#[test]
fn a_test_that_holds_nowhere_is_told() {
    for (option, test) in [
        ("--g \"y == pi\"", "in g, `y == pi`"),
        ("--g \"5 (x > 2)\"", "in g, `x > 2`"),
        ("--f \"r > 3\"", "in f, `r > 3`"),
        ("--f \"x == 0.3\"", "in f, `x == 0.3`"),
        ("--bc \"left where x > 0: u = 1\"", "`x > 0` holds nowhere on left"),
    ] {
        assert_warns(
            &gfnet(&format!("solve square-poisson {option} --at 0,0 --json")).json(),
            test,
        );
    }
}

#[test]
fn an_angle_may_be_compared_past_pi() {
    for (g, expected) in [
        ("pi < theta < 2pi", 0.5),
        ("theta > 3pi/2", 0.25),
        ("pi/2 <= theta <= 3pi/2", 0.5),
        ("-pi/2 < theta < 0", 0.25),
        ("theta^2", std::f64::consts::PI.powi(2) / 3.0),
    ] {
        let answer = gfnet(&format!("solve disc-poisson --g \"{g}\" --at 0,0 --json")).json();
        assert_quietly(&answer, expected, 1e-6);
    }
}

#[test]
fn a_heading_that_names_a_derivative_points_to_the_flag() {
    for heading in ["u_n", "u_r", "flux", "u_t", "du/dn", r"\frac{\partial u}{\partial n}"] {
        gfnet(&format!("solve disc-poisson --g \"{heading} = cos(2 theta)\"")).refused("--g|--bc");
    }
}

#[test]
fn neither_a_missed_peak_nor_a_thin_notch_raises_a_false_alarm() {
    let peak = "--exact \"exp(-1e5 ((x - 0.123)^2 + (y - 0.217)^2))\" --mesh 60 --json";
    let answer = gfnet(&format!("solve square-poisson {peak}")).json();
    assert!(answer["relative_l2_error"].is_null());
    assert_warns(&answer, "a narrow peak may lie between the points");
    let notched = "[domain]\npath = 'M 0 0 L 1 0.005 V 1 H -1 V -1 H 1 V -0.005 Z'";
    let answer =
        solve(notched, "--exact \"sqrt(r) sin(mod(theta, 2pi)/2)\" --at -0.25,0 --tolerance 1e-6");
    assert_quietly(&answer, 0.5, 1e-6);
}

#[test]
fn edges_are_numbered_as_they_were_written_whichever_way_they_wind() {
    for (outline, hypotenuse) in [
        (TRIANGLE, 2),
        ("[domain]\npolygon = [[1, 0], [0, 0], [0, 1]]", 3),
        ("[domain]\npath = 'M 0 1 L 1 0 H 0 Z'", 1),
    ] {
        let answer = solve(outline, &format!("--bc \"outer.{hypotenuse}: u = 1\" --at 0.7,0.1"));
        assert_quietly(&answer, 0.40606, 1e-5);
    }
}

#[test]
fn a_later_condition_overrides_and_g_holds_on_the_rest() {
    let conditions = "--bc \"top, bottom, right: u = 9\" --bc \"top, bottom: insulated\" \
                      --bc \"right: flux = h (u - 5)\" --set h=2 --g 1";
    let answer =
        gfnet(&format!("solve square-poisson {conditions} --at 1,0.3 --totals --gradient --json"))
            .json();
    assert_quietly(&answer, 4.2, 1e-5);
    let (point, totals) = (&answer["points"][0], &answer["totals"]);
    for (found, expected) in [
        (&point["u_x"], 1.6),
        (&point["u_y"], 0.0),
        (&totals["area"], 4.0),
        (&totals["integral"], 10.4),
        (&totals["energy"], 10.24),
        (&totals["flux"]["left"], 3.2),
        (&totals["flux"]["right"], -3.2),
        (&totals["flux"]["top"], 0.0),
        (&totals["flux"]["outer"], 0.0),
    ] {
        assert_near(found.as_f64().unwrap(), expected, 1e-4);
    }
}

#[test]
fn the_gradient_joins_the_tables() {
    let folder = Folder::new();
    for file in ["u.csv", "u.vtu"] {
        folder
            .run(&format!("solve square-poisson --f 1 --gradient --mesh 20 --out {file}"))
            .succeeded();
    }
    assert!(folder.text("u.csv").starts_with("x,y,u,u_x,u_y\n"));
    assert!(
        ["u_x", "u_y"]
            .iter()
            .all(|name| folder.text("u.vtu").contains(&format!("Name=\"{name}\"")))
    );
    let answer = gfnet("solve square-poisson --f 1 --at 0,0 --at 1,0 --gradient --json").json();
    assert_near(u(&answer, 0), TORSION, 1e-6);
    // The greatest shear stress in a square bar, from its series.
    assert_near(answer["points"][1]["u_x"].as_f64().unwrap(), -0.675_314_5, 1e-5);
}

#[test]
fn faulty_conditions_are_refused_with_the_mend() {
    for (options, cause) in [
        ("--bc \"lft: u = 1\"", "`lft`|left, right, bottom, top, outer.1 to outer.4"),
        ("--bc \"left: u^4 = 1\"", "not linear in u|^^^"),
        ("--bc \"left: flux = 750 (20 - u)\"", "h is negative: -750|check the sign"),
        ("--bc \"all: insulated\" --f 1", "do not balance|imbalance of 4"),
        ("--bc \"left: u = k\"", "--set"),
    ] {
        gfnet(&format!("solve square-poisson {options}")).refused(cause);
    }
}

#[test]
fn a_file_brings_its_names() {
    let folder = Folder::new();
    folder.write("pipe.msh", include_bytes!("../outlines/pipe-4.1-text.msh"));
    let listed = folder.run("info pipe.msh --json").json();
    let pipe = listed["boundaries"].as_array().unwrap().iter().find(|own| own["name"] == "pipe");
    let length = pipe.unwrap()["length"].as_f64().unwrap();
    let conditions = "--bc \"all: insulated\" --bc \"Hot side: u = 1\" --bc \"pipe: flux = 2\"";
    let answer =
        folder.run(&format!("solve pipe.msh {conditions} --totals --mesh 20 --json")).json();
    assert_near(answer["totals"]["flux"]["hot side"].as_f64().unwrap(), -2.0 * length, 1e-5);
}
