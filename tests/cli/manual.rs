//! The examples in the README, in docs/ and in `--help` run, read from where they stand.

use std::path::{Path, PathBuf};

use gfnet_problem::input::ProblemFile;

use crate::{BRACKET, Folder, gfnet};

/// Settings with which each method trains in a moment, to whatever error.
const CHEAP_GATED: &str = "blocks = [2, 1]\ntolerance = 1e9\nwidth = 4\ndepth = 1\nsteps = 2";
const CHEAP_GAUSSIAN: &str = "blocks = [2, 1]\ntolerance = 1e9\nlayers = 1\nwidth = 4\ns = 0.15\n\
    sources = 10\nmeshes = [300, 200, 100]\nadam_steps = 2\nlbfgs_steps = 0";

fn repository() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("..")
}

fn read(path: impl AsRef<Path>) -> String {
    std::fs::read_to_string(repository().join(path)).unwrap().replace("\r\n", "\n")
}

fn pages() -> Vec<String> {
    let docs = std::fs::read_dir(repository().join("docs")).unwrap().map(|e| e.unwrap().path());
    let docs = docs.filter(|path| path.extension().is_some_and(|extension| extension == "md"));
    docs.chain(["README.md".into()]).map(read).collect()
}

/// The code blocks of a page, fenced or indented, in order.
fn blocks(page: &str) -> Vec<String> {
    let mut blocks = Vec::new();
    for (i, part) in page.split("```").enumerate() {
        if i % 2 == 1 {
            blocks.push(part.split_once('\n').unwrap().1.to_owned());
            continue;
        }
        let lines: Vec<_> = part.lines().collect();
        let is_code = |line: &str| line.is_empty() || line.starts_with("    ");
        for run in lines.chunk_by(|a, b| is_code(a) == is_code(b)).filter(|run| is_code(run[0])) {
            blocks.push(run.iter().flat_map(|line| [line.trim_start(), "\n"]).collect());
        }
    }
    blocks
}

fn is_problem(block: &str) -> bool {
    !block.starts_with("$ ") && block.lines().any(|line| line == "[domain]")
}

/// A sound problem file, with cheap settings in the place of its own.
fn cheap(problem: &str) -> String {
    let training =
        ProblemFile::parse_with(problem.as_bytes(), &|_| Ok(BRACKET.into())).unwrap().training;
    let is_gaussian = training.word("method").unwrap().is_some_and(|method| method == "gaussian");
    let settings = if is_gaussian { CHEAP_GAUSSIAN } else { CHEAP_GATED };
    let key = |line: &str| line.split(' ').next().map(String::from);
    let kept = problem.lines().filter(|&line| settings.lines().all(|new| key(new) != key(line)));
    let table = if problem.contains("[training]") { "" } else { "[training]\n" };
    kept.flat_map(|line| [line, "\n"]).chain([table, settings]).collect()
}

/// Asserts that the command and its options exist, and that their values can be read.
fn check_arguments(arguments: &str) {
    gfnet(&format!("{arguments} --help")).succeeded();
}

/// Runs one example in `folder`, and gives what it printed. A problem file that it names is the
/// repository's, or else `problem`.
fn run(folder: &Folder, arguments: &str, problem: &str) -> String {
    let words: Vec<_> = arguments.split(' ').collect();
    // These need hardware, never end, or take long, and each has tests of its own.
    let is_apart = ["serve", "reproduce", "merge"].contains(&words[0]);
    if is_apart || ["cuda", "wgpu"].iter().any(|device| arguments.contains(device)) {
        check_arguments(arguments);
        return String::new();
    }
    std::fs::create_dir_all(folder.path("examples")).unwrap();
    folder.write("bracket.dxf", BRACKET);
    folder.write("examples/bracket.dxf", BRACKET);
    if words[0] == "import" {
        folder.weights("trained.pt", "network.pt");
        folder.weights("authors", "checkpoints");
        folder.weights("bracket.toml", "bracket.toml");
    }
    if let ["train" | "solve" | "green" | "modes" | "heat" | "wave" | "info", file, ..] = words[..]
        && file.ends_with(".toml")
    {
        let is_shipped = file.starts_with("examples/");
        folder.write(file, cheap(&if is_shipped { read(file) } else { problem.to_owned() }));
        for pair in words.windows(2).filter(|pair| pair[0] == "--from") {
            folder.run(&format!("train {file} -o {} --device cpu", pair[1])).succeeded();
        }
    }
    folder.run(arguments).succeeded().out
}

/// Whether the text that is shown is what was printed. `…` stands for the rest of a number's
/// digits, or after `±` for a margin.
fn agree(shown: &str, printed: &str) -> bool {
    // Columns are as wide as their numbers.
    let plain = |text: &str| -> String {
        let words = |line: &str| Vec::from_iter(line.split_whitespace()).join(" ");
        let cut = |line: &str| {
            words(line.split('±').next().filter(|_| shown.contains("± …")).unwrap_or(line))
        };
        text.lines().map(|line| cut(line) + "\n").collect()
    };
    let (shown, printed) = (plain(shown), plain(printed));
    let mut parts = shown.trim_end().split('…');
    let rest = printed.trim_end().strip_prefix(parts.next().unwrap());
    let skipped =
        |rest: &str| rest.len() - rest.trim_start_matches(|c: char| c.is_ascii_digit()).len();
    let rest = parts
        .fold(rest, |rest, part| rest.and_then(|rest| rest[skipped(rest)..].strip_prefix(part)));
    rest == Some("")
}

#[test]
fn an_output_must_agree_to_the_last_digit_shown() {
    assert!(agree("u 1.02…e-7, 3\n", "u 1.0279e-7, 3") && agree("0.125", "0.125\n"));
    let wrong =
        [("1.03…", "1.0279"), ("0.29468541", "0.29468641"), ("1.02", "1.027"), ("1.…", "1.2e-7")];
    assert!(wrong.iter().all(|(shown, printed)| !agree(shown, printed)));
}

#[test]
fn the_commands_run_and_print_what_is_shown() {
    let (mut count, mut wrong) = (0, Vec::new());
    for page in pages() {
        let (folder, mut problem, mut is_worked) = (Folder::new(), String::new(), false);
        for block in blocks(&page) {
            if is_problem(&block) {
                problem.clone_from(&block);
            }
            for line in block.lines().filter_map(|line| line.strip_prefix("gfnet ")) {
                run(&folder, line.split(" #").next().unwrap(), &problem);
                count += 1;
            }
            // After a prompt come the command and its output.
            for example in format!("\n{block}").split("\n$ ").skip(1) {
                let (line, shown) = example.split_once('\n').unwrap_or((example, ""));
                if let Some(name) = line.strip_prefix("cat ") {
                    if name.starts_with("examples/") {
                        assert_eq!(shown.trim_end(), read(name).trim_end());
                        std::fs::create_dir_all(folder.path("examples")).unwrap();
                    }
                    folder.write(name, shown);
                    is_worked = true;
                } else if let Some(arguments) = line.strip_prefix("gfnet ") {
                    // Once a page has shown a file, its examples are worked ones, and are run in full.
                    let printed = match is_worked {
                        true => folder.run(arguments).succeeded().out,
                        false => run(&folder, arguments, &problem),
                    };
                    if !(shown.is_empty() || agree(shown, &printed)) {
                        wrong.push(format!("{line}\n{printed}"));
                    }
                    count += 1;
                }
            }
        }
    }
    assert!(count >= 12 && wrong.is_empty(), "{count}\n{}", wrong.join("\n"));
}

#[test]
fn the_problem_files_train() {
    let problems = pages().iter().flat_map(|page| blocks(page)).collect::<Vec<_>>();
    let problems: Vec<_> = problems.iter().filter(|block| is_problem(block)).collect();
    assert!(problems.len() >= 2);
    for problem in problems {
        assert!(run(&Folder::new(), "train p.toml -o p.gfnet", problem).contains("Wrote p.gfnet"));
    }
}

#[test]
fn the_commands_named_in_passing_exist() {
    let text = pages().concat().replace('\n', " ");
    let named = text.split("`gfnet ").skip(1).filter_map(|rest| rest.split('`').next());
    // Capitals stand for the reader's own values.
    let named: Vec<_> = named.filter(|line| !line.contains(char::is_uppercase)).collect();
    assert!(named.len() >= 10);
    named.into_iter().for_each(check_arguments);
}

#[test]
fn the_rust_examples_are_ones_that_run() {
    let squeezed = |text: &str| -> String {
        let lines = text.lines().map(|line| line.trim_start().trim_start_matches("///").trim());
        lines.filter(|line| !line.starts_with("# ")).collect()
    };
    let sources =
        ["examples/library/src/main.rs", "shared/src/training.rs", "shared/src/operator.rs"]
            .map(read);
    assert!(sources[0].lines().count() <= 25);
    let (text, sources) = (pages().concat(), squeezed(&sources.concat()));
    let examples = text.split("```rust\n").skip(1).filter_map(|rest| rest.split("```").next());
    let examples: Vec<_> = examples.map(squeezed).collect();
    assert!(examples.len() >= 2 && examples.iter().all(|example| sources.contains(example)));
}

#[cfg(unix)]
#[test]
fn the_slurm_example_makes_a_model() {
    // Stands in for Slurm, with a job array of two tasks.
    const SBATCH: &str = r#"sbatch() {
        if [ "$2" = --wrap ]; then eval "$3"; return; fi
        local tasks=(1 2)
        if [[ $1 = --array=* ]]; then tasks=("${1#*=}"); fi
        for task in "${tasks[@]}"; do
            SLURM_ARRAY_TASK_ID=$task SLURM_ARRAY_TASK_COUNT=${#tasks[@]} SLURM_CPUS_PER_TASK=1 bash "${@:2}"
        done
    }"#;
    let blocks = blocks(&read("docs/training.md"));
    let example = blocks.iter().find(|block| block.contains("sbatch")).unwrap();
    let folder = Folder::new();
    std::os::unix::fs::symlink(repository().join("examples"), folder.path("examples")).unwrap();
    std::os::unix::fs::symlink(env!("CARGO_BIN_EXE_gfnet"), folder.path("gfnet")).unwrap();
    folder.write("plate.toml", cheap("[domain]\nshape = 'square'"));
    let shell = |script: &str| {
        let mut bash = std::process::Command::new("bash");
        bash.args(["-ec", &format!("PATH=$PWD:$PATH\n{SBATCH}\n{script}")]);
        bash.current_dir(folder.path("")).output().unwrap()
    };
    let output = shell(example);
    assert!(output.status.success(), "{output:?}");

    // One shard again, and a pattern that no shell has expanded.
    for task in [1, 2] {
        let again =
            format!("rm -f plate-{task}.shard; sbatch --array={task} examples/slurm.sh plate.toml");
        assert!(String::from_utf8_lossy(&shell(&again).stderr).contains("their whole number"));
        let output = shell(&format!(
            "{again} 2; gfnet merge 'plate-*.shard' -o again.gfnet; cmp again.gfnet plate.gfnet"
        ));
        assert!(output.status.success(), "{output:?}");
    }
    let refusal = shell("gfnet merge 'none-?.shard' -o again.gfnet");
    assert!(String::from_utf8_lossy(&refusal.stderr).contains("no file has such a name"));
    assert_eq!(folder.run("info plate.gfnet --json").json()["blocks"].as_array().unwrap().len(), 2);
}

#[test]
fn every_command_has_completions_and_examples_that_run() {
    let (folder, completions) = (Folder::new(), gfnet("completions bash").succeeded().out);
    let overview = gfnet("--help").succeeded().out;
    let listed = overview.lines().skip_while(|&line| line != "Commands:").skip(1);
    let commands = listed.map_while(|line| line.split_whitespace().next());
    let commands: Vec<_> = commands.filter(|&command| command != "help").collect();
    assert!(commands.len() >= 8, "{overview}");
    for command in [""].into_iter().chain(commands) {
        let help = gfnet(&format!("{command} --help")).succeeded().out;
        assert!(completions.contains(command), "{command}");
        let (_, examples) = help.split_once("\nExample").expect(command);
        for arguments in examples.lines().filter_map(|line| line.strip_prefix("  gfnet ")) {
            // Pictures and whole meshes take a while, and have tests of their own.
            let solves = arguments.starts_with("solve") || arguments.starts_with("green");
            let quick = arguments.replace(".png", ".csv") + " --mesh 20";
            run(&folder, if solves { &quick } else { arguments }, "[domain]\nshape = 'square'");
        }
    }
}
