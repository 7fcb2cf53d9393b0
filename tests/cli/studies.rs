//! `modes`, `heat` and `wave`, and `u` in f: what they print, write and refuse.

use std::f64::consts::PI;

use crate::{Folder, TORSION, assert_near, assert_warns, gfnet, u};

/// The square's first mode, which is 1 at the centre, and its eigenvalue.
const MODE: &str = "\"cos(pi x/2) cos(pi y/2)\"";
const FIRST: f64 = PI * PI / 2.0;

fn number(value: &serde_json::Value) -> f64 {
    value.as_f64().unwrap()
}

fn rows(table: &str) -> Vec<Vec<&str>> {
    table.lines().map(|line| line.split(',').collect()).collect()
}

#[test]
fn modes_are_listed_tabled_and_drawn() {
    let folder = Folder::new();
    let line = "modes square-poisson --count 2 --at 0,0 --at 3,0 --json -o m.csv -o m.vtu -o m.png";
    let answer = folder.run(line).json();
    assert_eq!(answer["eigenvalues"].as_array().unwrap().len(), 2);
    assert_near(number(&answer["eigenvalues"][1]), 2.5 * FIRST, 1e-4);
    assert_near(number(&answer["points"][0]["u"][0]), 1.0, 1e-4);
    assert!(answer["points"][1]["u"][0].is_null());
    assert_warns(&answer, "outside the domain");
    assert_eq!(rows(&folder.text("m.csv"))[0], ["x", "y", "u_1", "u_2"]);
    assert!(folder.text("m.vtu").contains("Name=\"u_2\"") && folder.path("m.png").exists());
    let text = gfnet("modes square-poisson --bc \"all: insulated\"").succeeded().out;
    let words = |line: usize| Vec::from_iter(text.lines().nth(line).unwrap().split_whitespace());
    assert_eq!(
        (text.lines().count(), &words(1)[..], &words(2)[1][..6]),
        (7, &["1", "0"][..], "2.4674")
    );
}

#[test]
fn frames_go_into_json_a_table_a_collection_and_two_films() {
    let folder = Folder::new();
    let line = format!(
        "heat square-poisson --initial {MODE} --time 0.2 --frames 5 --at 0,0 --at 2,0 --mesh 30 --json"
    );
    let answer = folder.run(&(line + " -o u.csv -o u.pvd -o u.png -o u.gif")).json();
    let (table, collection) = (folder.text("u.csv"), folder.text("u.pvd"));
    let table = rows(&table);
    assert_eq!((&table[0][..], table.len()), (&["t", "u_1", "u_2"][..], 6));
    for (k, row) in table[1..].iter().enumerate() {
        let (time, frame) = (0.05 * k as f64, &answer["frames"][k]);
        assert_near(row[0].parse().unwrap(), time, 1e-15);
        assert_near(row[1].parse().unwrap(), (-FIRST * time).exp(), 2e-5);
        assert_near(number(&frame["u"][0]), (-FIRST * time).exp(), 2e-5);
        assert!(
            row[2].is_empty()
                && collection.contains(&format!("timestep=\"{}\" file=\"u_000{k}.vtu\"", row[0]))
        );
        assert!(folder.text(&format!("u_000{k}.vtu")).contains("Name=\"u\""));
    }
    assert_near(u(&answer, 0), (-FIRST * 0.2).exp(), 1e-5);

    let file = |name| std::io::Cursor::new(std::fs::read(folder.path(name)).unwrap());
    let png = png::Decoder::new(file("u.png")).read_info().unwrap();
    assert_eq!(png.info().animation_control.unwrap().num_frames, 5);
    let mut options = gif::DecodeOptions::new();
    options.set_color_output(gif::ColorOutput::RGBA);
    // One range of colours serves all the frames, so the middle darkens.
    let green = |frame: gif::Frame| frame.buffer[4 * (340 * usize::from(frame.width) + 360) + 1];
    let greens: Vec<_> = options
        .read_info(file("u.gif"))
        .unwrap()
        .into_iter()
        .map(|own| green(own.unwrap()))
        .collect();
    assert!(greens.len() == 5 && greens.is_sorted_by(|a, b| a > b), "{greens:?}");
}

#[test]
fn a_wave_has_its_energy_and_an_exact_solution_gives_all_its_data() {
    let answer =
        gfnet(&format!("wave square-poisson --velocity {MODE} --time pi/4 --at 0,0 --json")).json();
    assert_near(u(&answer, 0), (FIRST.sqrt() * PI / 4.0).sin() / FIRST.sqrt(), 1e-5);
    ["initial", "final"]
        .iter()
        .for_each(|key| assert_near(number(&answer["energy"][key]), 0.5, 1e-6));
    for command in ["heat", "wave"] {
        let line =
            "annulus-reaction --exact \"sin(x + k t) y\" --set k=2 --time 1 --mesh 50 --json";
        let error = number(&gfnet(&format!("{command} {line}")).json()["relative_l2_error"]);
        assert!(error < 1e-4, "{command}: {error:e}");
    }
}

#[test]
fn a_t_or_u_that_is_set_stays_that_constant() {
    assert_near(
        u(&gfnet("solve square-poisson --f \"u t\" --set u=2 --set t=3 --at 0,0 --json").json(), 0),
        6.0 * TORSION,
        1e-5,
    );
    let settled =
        gfnet("heat square-poisson --f \"u t\" --set u=2 --set t=3 --time 9 --at 0,0 --json")
            .json();
    assert_near(u(&settled, 0), 6.0 * TORSION, 1e-4);
}

#[test]
fn no_solution_is_no_answer_and_a_status_of_one() {
    for (line, words) in [
        ("solve square-poisson --f \"1.75 exp(u)\" --at 0,0 --json", "no solution was found"),
        ("heat square-poisson --f \"3 exp(u)\" --time 9 --at 0,0", "blows up at about t = 0.49"),
    ] {
        let run = gfnet(line);
        assert!(
            run.code == Some(1) && run.out.is_empty() && run.err.contains(words),
            "{}",
            run.err
        );
    }
    let missed = gfnet("heat square-poisson --initial \"x > 0\" --time 1e-9 --tolerance 1e-6");
    assert!(missed.code == Some(1) && missed.err.contains("too little time"), "{}", missed.err);
    assert_warns(
        &gfnet("solve square-poisson --f 1 --initial x --at 0,0 --json").json(),
        "no effect",
    );
}

#[test]
fn bad_input_names_its_mend() {
    gfnet("solve square-poisson --f t").refused("--set t=2|gfnet heat");
    gfnet("heat square-poisson --time 1 --g u").refused("--g|Only the f");
    gfnet("heat square-poisson --time -1").refused("above 0");
    gfnet("wave square-poisson --initial x").refused("--time");
    gfnet("heat square-poisson --time 1 --frames 3 -o u.csv").refused("u.csv|--at");
    gfnet("modes square-poisson -o m.gif").refused(".png, .csv or .vtu");
    gfnet("modes square-poisson --count 0").refused("1..=500");
    gfnet("modes square-poisson --bc \"lft: insulated\"").refused("left");
}
