//! The examples of docs/formulas.md are true.

use gfnet_formula::Formula;

use crate::parse;

/// The cells of the table under a heading.
fn table(heading: &str) -> Vec<[String; 2]> {
    let path = concat!(env!("CARGO_MANIFEST_DIR"), "/../../docs/formulas.md");
    let page = std::fs::read_to_string(path).unwrap();
    let section = page.split("\n## ").find(|section| section.starts_with(heading)).unwrap();
    let cells = |row: &str| {
        let (left, right) = row.strip_prefix("| ")?.strip_suffix(" |")?.split_once(" | ")?;
        Some([left, right].map(|cell| cell.replace("\\|", "|")))
    };
    let rows: Vec<_> = section.lines().filter_map(cells).skip(1).collect();
    assert!(rows.len() > 3, "{heading}");
    rows
}

#[test]
fn examples_are_read_as_shown() {
    for [typed, plain] in table("Examples") {
        assert_eq!(format!("`{}`", parse(typed.trim_matches('`'))), plain);
    }
}

#[test]
fn refusals_say_what_is_shown() {
    for [typed, words] in table("Refusals") {
        let error = Formula::parse(typed.trim_matches('`')).unwrap_err();
        assert!(error.message.contains(&words), "{typed}: {error}");
    }
}

#[test]
fn listed_names_are_known() {
    for [_, names] in table("Names").into_iter().filter(|row| row[0] != "Parameters") {
        for name in names.split('`').skip(1).step_by(2) {
            let calls = ["", "(x)", "(x, y)", "(x, 0, 1)"].map(|call| format!("{name}{call}"));
            let known = |text: &String| {
                Formula::parse_with(text, &[('a'.into(), 0.), ('b'.into(), 0.), ('c'.into(), 0.)])
            };
            assert!(calls.iter().any(|text| known(text).is_ok()), "{name}");
        }
    }
}
