use std::process::Stdio;

use serde_json::{Value, json};

use crate::{Folder, TORSION, assert_near, assert_warns, gfnet, u};

fn error(answer: &Value) -> f64 {
    answer["relative_l2_error"].as_f64().unwrap()
}

#[test]
fn json_holds_the_points_the_error_and_the_warnings() {
    let answer = gfnet("solve square-poisson --f 1 --at 0,0 --json").json();
    assert_near(u(&answer, 0), TORSION, 1e-7);
    let estimate = answer["estimated_error"].as_f64().unwrap();
    assert!((1e-9..1e-6).contains(&estimate), "{estimate}");
    let points = json!([{"x": 0.0, "y": 0.0, "u": u(&answer, 0)}]);
    assert_eq!(
        answer,
        json!({"engine": "green", "points": points, "estimated_error": estimate, "relative_l2_error": null, "warnings": []})
    );
}

#[test]
fn a_problem_file_is_solved_in_one_step_as_its_model_would_be() {
    let folder = Folder::new();
    folder.write("p.toml", "r = 3\n[domain]\nshape = 'square'");
    let query = "--exact \"exp(x) cos(2y)\" --at 0.2,0.3 --at -0.7,0.5 --json";
    let answer = folder.run(&format!("solve p.toml {query}")).json();
    assert!(error(&answer) < 1e-4 && answer["warnings"] == json!([]), "{answer}");
    assert!(u(&folder.run("green p.toml --source 0,0 --at 0.5,0 --json").json(), 0) > 0.0);
    assert_eq!(std::fs::read_dir(folder.path("")).unwrap().count(), 1, "it keeps no file");
    folder.run("train p.toml -o m").succeeded();
    let trained_first = folder.run(&format!("solve p.toml {query} --engine green")).json();
    assert_eq!(folder.run(&format!("solve m {query}")).json(), trained_first);
    assert_eq!([&answer["engine"], &trained_first["engine"]], ["elements", "green"]);

    folder.write("bad.toml", "[domain]\nshape = 'sqare'");
    folder.run("solve bad.toml").refused("bad.toml|square");
    let run = folder.run("solve p.toml --points absent.csv");
    assert!(!run.err.contains("training"), "{}", run.err);
    run.refused("absent.csv");
}

#[test]
fn text_has_the_digits_that_the_estimate_supports() {
    let folder = Folder::new();
    folder.write("p.toml", "[domain]\nshape = 'square'\n[training]\nsteps = 0");
    folder.run("train p.toml -o m").succeeded();
    let shown = |line: &str| {
        let text = folder.run(&format!("solve {line} --f 1 --at 0,0")).succeeded().out;
        let number = text.split_whitespace().last().unwrap().to_owned();
        let decimals = number.len() as i32 - 2;
        assert_near(number.parse().unwrap(), TORSION, 1.5 * 0.1f64.powi(decimals));
        decimals
    };
    let decimals = ["m --uncorrected", "m", "square-poisson"].map(shown);
    assert!(decimals[0] <= 2 && decimals[1] >= 4 && decimals[2] >= 7, "{decimals:?}");
}

#[test]
fn a_missed_tolerance_fails_only_if_it_was_asked_for() {
    let line = "solve square-poisson --f 1 --at 0,0 --json --tolerance";
    assert_eq!(gfnet(&format!("{line} 1e-7")).json()["warnings"], json!([]));
    let run = gfnet(&format!("{line} 1e-15"));
    let answer: Value = serde_json::from_str(&run.out).unwrap();
    assert_eq!(run.code, Some(1));
    assert_near(u(&answer, 0), TORSION, 1e-7);
    assert_warns(&answer, "over the tolerance of 1e-15");
    gfnet(&format!("{line} 0")).refused("above 0");
}

#[test]
fn values_may_begin_with_a_minus() {
    let answer =
        gfnet("solve square-poisson --f -0 --g -x --at -0.5,-0.5 --at -1,0.3 --json").json();
    assert_near(u(&answer, 0), 0.5, 1e-4);
    assert_eq!(u(&answer, 1), 1.0, "u is g on the boundary");
}

#[test]
fn a_point_outside_has_no_value_and_draws_a_warning() {
    let run = gfnet("solve square-poisson --g 1 --at 2,0 --at 1e308,-1e308 --at 0,0 --json");
    assert!(run.err.contains("warning: 2 points are outside"), "{}", run.err);
    let answer = run.json();
    assert_eq!(answer["points"][0], json!({"x": 2.0, "y": 0.0, "u": null}));
    assert_near(u(&answer, 2), 1.0, 1e-4);
    assert_warns(&answer, "(2, 0)");
    assert_eq!(gfnet("solve square-poisson --at 2,0").succeeded().out, "x  y  u\n2  0  -\n");
}

#[test]
fn what_is_not_given_is_derived_from_the_exact_solution() {
    let exact = "solve square-poisson --exact \"k(x^2 + y^2)\" --set k=3 --json";
    let answer = gfnet(&format!("{exact} --mesh 30")).json();
    assert!(error(&answer) < 1e-4 && answer["points"].as_array().unwrap().len() > 20);
    // Without its f = -12, u at the centre is too large by 12 times the torsion function there.
    let answer = gfnet(&format!("{exact} --f 0 --at 0,0")).json();
    assert_near(u(&answer, 0), 12.0 * TORSION, 1e-3);
    assert_warns(&answer, "no relative error");
    let answer = gfnet("solve square-poisson --exact 4 --g 5 --at 0,0 --at 1,1 --json").json();
    assert_near(error(&answer), 0.25, 1e-4);
}

#[test]
fn with_no_points_the_text_is_a_summary() {
    let run = gfnet("solve square-poisson --exact x+2y --mesh 30").succeeded();
    for part in ["-3 at (-1, -1)", " 3 at (1, 1)", "relative l2 error: "] {
        assert!(run.out.contains(part), "{}", run.out);
    }
    assert!(run.err.contains("estimated error"), "{}", run.err);
}

#[test]
fn a_singular_point_of_g_is_refused_only_when_it_is_asked_for() {
    let line = "solve square-poisson --g log((x-1)^2+(y-1)^2) --json";
    gfnet(&format!("{line} --at 1,1")).refused("g is not finite at (1, 1)");
    let answer = gfnet(&format!("{line} --mesh 30")).json();
    assert_warns(&answer, "g is not finite at (1, 1)");
    assert!(answer["points"].as_array().unwrap().contains(&json!({"x": 1.0, "y": 1.0, "u": null})));
}

#[test]
fn points_come_from_tables_and_node_files() {
    let folder = Folder::new();
    folder.write("p.csv", b"Messpunkte f\xfcr u\r\n\r\nY;X;Notiz\r\n0,25;-0,5;a\r\n0,5;1;b\r\n");
    folder.write("p.node", "2 2 0 1\n1 -0.5 0.25 0\n2 1.0000000001 0.5 1\n# made by Triangle\n");
    for name in ["p.csv", "p.node"] {
        let answer =
            folder.run(&format!("solve square-poisson --g xy --points {name} --json")).json();
        assert_near(u(&answer, 0), -0.125, 1e-4);
        assert_near(u(&answer, 1), 0.5, 1e-9);
    }
    folder.write("bad.csv", "x,y\n0,0\n\u{1b}[2J,1\n");
    folder.run("solve square-poisson --points bad.csv").refused("bad.csv: line 3");
}

#[test]
fn bad_arguments_are_refused_with_their_cause() {
    for (arguments, cause) in [
        ("--at 0.5", "two numbers"),
        ("--f x + y", "quotes"),
        ("--at 0,5,0,5", "decimal commas"),
        ("--at nan,\u{1b}[2J", "finite"),
        ("--f kx", "--set k="),
        ("--f kx --set k=1 --set k=2", "twice"),
        ("--set x=1", "free letter"),
        ("--exact log(x) --f 0 --g 0 --at -0.5,0", "--exact is not finite at (-0.5, 0)"),
        ("--points absent.csv", "absent.csv|cannot read"),
        ("--pionts p.csv", "--points"),
    ] {
        gfnet(&format!("solve square-poisson {arguments}")).refused(cause);
    }
    assert_warns(
        &gfnet("solve square-poisson --set k=1 --at 1,1 --json").json(),
        "no formula uses",
    );
}

#[test]
fn a_closed_pipe_is_no_failure() {
    let folder = Folder::new();
    for line in
        ["solve square-poisson --at 2,0", "info square-poisson", "completions zsh", "--help"]
    {
        let (reader, writer) = std::io::pipe().unwrap();
        drop(reader);
        let mut command = folder.command(line);
        command.stdin(Stdio::null()).stdout(writer.try_clone().unwrap()).stderr(writer);
        assert_eq!(command.status().unwrap().code(), Some(0), "{line}");
    }
}
