//! The examples in the manual and in `--help` run.

use crate::{Folder, gfnet};

const MANUAL: &str = include_str!("../../docs/command-line.md");

/// Whether two outputs have the same words, and the same numbers to what any good model gives.
fn agree(shown: &str, printed: &str) -> bool {
    let words = |text: &str| -> Vec<String> {
        let words = text.split(|c: char| c.is_whitespace() || ",:{}[]()".contains(c));
        words.filter(|word| !word.is_empty()).map(String::from).collect()
    };
    let same = |(a, b): (&String, &String)| match (a.parse::<f64>(), b.parse::<f64>()) {
        (Ok(a), Ok(b)) => (a - b).abs() < 2e-4,
        _ => a == b,
    };
    let (shown, printed) = (words(shown), words(printed));
    shown.len() == printed.len() && shown.iter().zip(&printed).all(same)
}

#[test]
fn the_manual_shows_what_the_commands_print() {
    let folder = Folder::new();
    let sessions = MANUAL.split("```console").skip(1).flat_map(|rest| rest.split("```").next());
    let examples: Vec<_> = sessions.flat_map(|session| session.split("\n$ ").skip(1)).collect();
    assert!(examples.len() >= 8);
    for example in examples {
        let (line, shown) = example.split_once('\n').unwrap_or((example, ""));
        match line.split_once(' ').unwrap() {
            ("cat", name) => folder.write(name, shown),
            (_, arguments) => {
                let printed = folder.run(arguments).succeeded().out;
                assert!(shown.is_empty() || agree(shown, &printed), "{line}\n{printed}");
            }
        }
    }
}

#[test]
fn each_command_has_examples_and_completions() {
    let completions = gfnet("completions bash").succeeded().out;
    for command in ["solve", "green", "info", "serve", "completions"] {
        let help = gfnet(&format!("{command} --help")).succeeded().out;
        assert!(help.contains("Example") && completions.contains(command), "{help}");
    }
}

#[test]
fn the_examples_in_the_help_run() {
    for command in ["solve", "green"] {
        let help = gfnet(&format!("{command} --help")).out;
        for arguments in help.lines().filter_map(|line| line.strip_prefix("  gfnet ")) {
            // Pictures and whole meshes take a while, and have tests of their own.
            gfnet(&format!("{} --mesh 20", arguments.replace(".png", ".csv"))).succeeded();
        }
    }
}
