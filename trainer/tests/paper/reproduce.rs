use serde_json::Value;

use crate::gfnet;

fn rows<'a>(report: &'a Value, name: &str) -> &'a [Value] {
    let table = report["tables"].as_array().unwrap().iter().find(|table| table["name"] == name);
    table.expect(name)["rows"].as_array().unwrap()
}

fn number(row: &Value, key: &str) -> f64 {
    row[key].as_f64().unwrap_or_else(|| panic!("no {key} in {row}"))
}

#[test]
fn the_built_in_models_reach_the_papers_tables() {
    let report = gfnet(".", "reproduce --json").json();
    let [poisson, times, reaction, appendix, gaussian] =
        ["poisson", "times", "reaction", "appendix", "gaussian"].map(|name| rows(&report, name));
    assert_eq!([poisson, times, reaction, appendix, gaussian].map(<[_]>::len), [18, 18, 9, 9, 6]);
    for row in poisson.iter().chain(reaction) {
        assert!(number(row, "gated") < number(row, "quoted_gfnet") / 10.0, "{row}");
        assert!((number(row, "vertices") / number(row, "quoted_vertices") - 1.0).abs() < 0.1);
    }
    // Linear elements converge as the number of vertices, which more than triples.
    for meshes in poisson.chunks(3) {
        assert!(number(&meshes[2], "fem") < number(&meshes[0], "fem") / 2.0, "{meshes:?}");
    }
    for row in appendix {
        assert!(number(row, "gated") < if row["case"] == "B.2" { 1e-2 } else { 3e-4 }, "{row}");
    }
    for row in [&gaussian[2], &gaussian[5]] {
        assert_eq!(row["quoted_vertices"], 545);
        assert!(number(row, "fixed_rules").max(number(row, "adaptive_rule")) < 1.3e-2, "{row}");
    }
}

#[test]
fn the_papers_numbers_are_labelled_as_quoted() {
    let text = gfnet(".", "reproduce --table reaction").out;
    let column = |words| text.lines().skip(3).find_map(|line| line.rfind(words));
    assert!(column("quoted").is_some() && column("quoted") == column("4.82e-3"), "{text}");
}

/// The budget only caps the run: Adam reaches its tolerance sooner, and L-BFGS the end of `f32`.
#[test]
fn the_papers_settings_learn_g_on_the_disc() {
    let report = gfnet(".", "reproduce --study disc --budget 0.04 --json").json();
    let row = &rows(&report, "disc")[0];
    assert!(number(row, "error") < 2e-3, "{row}");
}

#[test]
fn the_studies_run_from_end_to_end() {
    let folder = tempfile::tempdir().unwrap();
    let line = "reproduce --study disc,ablations,partition,s --budget 2e-4 --curves c.svg --json";
    let report = gfnet(&folder, line).json();
    for (study, count) in [("disc", 1), ("ablations", 5), ("partition", 18), ("s", 12)] {
        assert_eq!(rows(&report, study).len(), count);
    }
    let mut losses: Vec<_> =
        rows(&report, "ablations").iter().map(|row| number(row, "loss")).collect();
    losses.sort_by(f64::total_cmp);
    assert!(losses.windows(2).all(|pair| pair[0] < pair[1]), "two variants are one: {losses:?}");
    let svg = std::fs::read_to_string(folder.path().join("c.svg")).unwrap();
    assert!(svg.contains(">no symmetry loss<") && svg.contains(">6x6<") && !svg.contains("NaN"));
}

#[test]
fn bad_options_are_refused_before_any_training() {
    gfnet(".", "reproduce --study disc --curves c.png").refused("ends in .svg");
    gfnet(".", "reproduce --study disc --budget -1").refused("such as 0.5");
    gfnet(".", "reproduce --study disc --model square-poisson").refused("gated model");
}
