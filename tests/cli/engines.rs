//! Which engine answers, what it tells of its work, and totals that are hard to get right.

use std::f64::consts::{PI, TAU};
use std::io::{BufRead, BufReader};
use std::process::Stdio;

use crate::{Folder, TORSION, assert_near, gfnet, u};

const SQUARE: &str = "[domain]\nshape = 'square'";

#[test]
fn every_answer_names_its_engine_and_either_can_be_chosen() {
    let folder = Folder::new();
    folder.write("p.toml", SQUARE);
    for (words, engine) in [
        ("square-poisson", "green"),
        ("square-poisson --engine elements", "elements"),
        ("square-poisson --totals", "elements"),
        ("square-poisson --gradient", "elements"),
        ("square-poisson-gaussian --totals", "elements"),
        ("p.toml", "elements"),
        ("p.toml --engine green", "green"),
    ] {
        let answer = folder.run(&format!("solve {words} --f 1 --at 0,0 --json")).json();
        assert_eq!(answer["engine"], engine, "{words}");
        assert_near(u(&answer, 0), TORSION, 1e-4 * TORSION);
    }
    for (line, engine) in [
        ("green square-poisson --source 0,0", "green"),
        ("modes square-poisson --count 1", "elements"),
        ("heat disc-poisson --initial 1-r^2 --time 0.1", "elements"),
        ("wave disc-poisson --initial 0 --time 0.1", "elements"),
    ] {
        assert_eq!(gfnet(&format!("{line} --at 0.5,0 --json")).json()["engine"], engine, "{line}");
    }
    let text = gfnet("solve square-poisson --f 1 --at 0,0").succeeded();
    assert!(text.err.contains("solved by the learned G"), "{}", text.err);
}

#[test]
fn the_learned_g_is_refused_with_the_reason_where_it_cannot_serve() {
    for (words, reason) in [
        ("--bc \"top: insulated\"", "condition on the flux"),
        ("--totals", "no totals"),
        ("--gradient", "no gradients"),
        ("--f \"exp(u)\"", "does not hold u"),
    ] {
        gfnet(&format!("solve square-poisson --at 0,0 --engine green {words}"))
            .refused(&format!("{reason}|`elements`"));
    }
    gfnet("solve square-poisson --engine fem").refused("auto|green|elements");
    let noted = gfnet("solve square-poisson --f 1 --bc \"top: insulated\" --at 0,0 --uncorrected");
    assert!(noted.succeeded().err.contains("no network takes part"));
}

#[test]
fn verbose_lists_each_mesh_on_standard_error() {
    let line = "solve lshape-poisson --g \"(x+1)^2\" --at -0.01,-0.01 --tolerance 1e-9 --json";
    let run = gfnet(&format!("{line} --verbose"));
    let meshes: Vec<_> = run.err.lines().filter(|line| line.starts_with("mesh ")).collect();
    let is_told =
        |line: &&str| [" ms: ", " unknowns", "error: mesh "].iter().all(|own| line.contains(own));
    assert!(!meshes.is_empty() && meshes.iter().all(is_told), "{}", run.err);
    let answer = run.json();
    // The value is Gopal and Trefethen's.
    assert_near(u(&answer, 0), 1.026_791_926_1, 1e-9);
    assert_eq!(answer, gfnet(line).json());
}

/// So many points take the learned G a minute, and the solve is stopped at its first report.
#[test]
fn a_long_solve_tells_a_log_of_its_progress() {
    let folder = Folder::new();
    let line = "solve annulus-reaction --f 1 --engine green --mesh 100000 --out u.csv";
    let mut command = folder.command(line);
    let mut solving = command.env("RAYON_NUM_THREADS", "1").stderr(Stdio::piped()).spawn().unwrap();
    let mut log = BufReader::new(solving.stderr.take().unwrap()).lines().map(Result::unwrap);
    assert!(log.any(|line| line.starts_with("progress: solving for ")));
    solving.kill().unwrap();
    solving.wait().unwrap();
}

#[test]
fn an_ellipse_has_its_area_and_the_integral_of_a_constant_to_every_digit() {
    let folder = Folder::new();
    folder.write("oval.toml", "[domain]\npath = 'M -2 0 A 2 1 0 0 0 2 0 A 2 1 0 0 0 -2 0 Z'");
    let totals = &folder.run("solve oval.toml --g 300 --totals --json").json()["totals"];
    assert_near(totals["area"].as_f64().unwrap(), TAU, 1e-13);
    assert_near(totals["integral"].as_f64().unwrap() / 300.0, TAU, 1e-13);
}

#[test]
fn totals_hold_under_a_large_level_a_weak_h_a_tiny_hole_and_a_steep_a() {
    let folder = Folder::new();
    folder.write(
        "well.toml",
        "[domain]\ncircle = [500000, 4000000, 1000]\nholes = [{ circle = [500000, 4000000, 0.1] }]",
    );
    folder.write(
        "wall.toml",
        "a = '0.04 + 0.83 (1 - tanh((x - 0.2)/0.005))'\n[domain]\nrectangle = [0, 0, 0.3, 0.3]",
    );
    let sealed = r#"--bc "top, bottom: insulated""#;
    let slight = r#"--bc "left: u = 293.15" --bc "right: u = 293.151""#;
    // Each has its energy, the level of u, and how far above that u lies at the point.
    for (words, energy, level, rise) in [
        (r#"disc-poisson --f 1 --bc "all: flux = 1e-8 u" --at 0,0"#.into(), PI / 8.0, 0.0, 5e7),
        (r#"lshape-poisson --g "293.15 + 1e-4 x" --at -0.5,-0.5"#.into(), 3e-8, 293.15, -5e-5),
        (format!("square-poisson {slight} {sealed} --at 0.5,0"), 1e-6, 293.15, 7.5e-4),
        (
            r#"well.toml --bc "hole1: flux = 10" --at 500000.1,4000000"#.into(),
            TAU * 1e4f64.ln(),
            0.0,
            -1e4f64.ln(),
        ),
        (
            format!(r#"wall.toml --bc "left: u = 20" {sealed} --at 0.22,0.15"#),
            50.234_069_19,
            0.0,
            16.737_456_343,
        ),
    ] {
        let answer = folder.run(&format!("solve {words} --totals --json")).json();
        assert_near((u(&answer, 0) - level) / rise, 1.0, 1e-4);
        let [found, estimate] =
            ["energy", "estimated_error"].map(|key| answer["totals"][key].as_f64().unwrap());
        let error = (found / energy - 1.0).abs();
        assert!(error < 1e-4 && error < 3.0 * estimate + 1e-9, "{words}: {error:e}, {answer}");
        assert_eq!(answer["warnings"].to_string(), "[]", "{words}");
    }
}
