use std::fs;

use gfnet_green::model::Model;
use gfnet_problem::input::{ProblemFile, Settings};
use tempfile::TempDir;

use crate::{Run, gfnet};

const SQUARE: &str = "[domain]\nshape = 'square'";
/// A small network and a wide Gaussian, which train in a second.
const SMALL: [&str; 7] = [
    "method = 'gaussian'",
    "layers = 2",
    "width = 16",
    "s = 0.15",
    "sources = 100",
    "meshes = [300, 200, 100]",
    "tolerance = 1e8",
];
const THRIFTY: &str = "batch = 128\ndecay = 'linear'\nlearning_rate = 0.01\nprecondition = true\n\
                       adam_tolerance = 0\nlbfgs_steps = 0\nmirror = true\nwarm_start = true";

struct Bench(TempDir);

impl Bench {
    fn new() -> Self {
        Self(TempDir::new().unwrap())
    }

    /// `settings` take the place of those in [`SMALL`].
    fn run(&self, problem: &str, settings: &str, options: &str) -> Run {
        let key = |line: &str| line.split(' ').next().map(String::from);
        let rest = SMALL.iter().filter(|line| settings.lines().all(|own| key(own) != key(line)));
        let lines: Vec<_> = [problem, "[training]", settings].iter().chain(rest).copied().collect();
        fs::write(self.0.path().join("p.toml"), lines.join("\n")).unwrap();
        gfnet(&self.0, &format!("train p.toml --device cpu {options}"))
    }

    fn train(&self, problem: &str, settings: &str, options: &str) -> Model {
        let run = self.run(problem, settings, format!("-o m.gfnet {options}").trim());
        assert_eq!(run.code, Some(0), "{}", run.err);
        Model::from_bytes(&fs::read(self.0.path().join("m.gfnet")).unwrap()).unwrap()
    }
}

/// The first and the last loss of the first block.
fn losses(model: &Model) -> [f32; 2] {
    let curve = &model.blocks()[0].curve;
    [curve[0].1, curve[curve.len() - 1].1]
}

#[test]
fn a_model_of_any_scale_and_units_solves() {
    let bench = Bench::new();
    let problem = "a = '1000 + 20(y - 5)^2'\nr = 100\n[domain]\nrectangle = [10, 2, 16, 8]";
    let settings = format!(
        "{THRIFTY}\nblocks = [4, 4]\nlayers = 3\nadam_steps = 4000\ns = 0.07\nsources = 900\n\
         meshes = [1000, 500, 300]\nmesh_weights = [0.1, 0.3, 1]"
    );
    bench.train(problem, &settings, "");
    let line = "solve m.gfnet --exact x*y/20+cos(x/2)+(y-5)^2/4 --json \
                --at 12,4 --at 14.5,4.5 --at 11,6.5 --at 13.5,7 --at 15,6";
    let error = gfnet(&bench.0, line).json()["relative_l2_error"].as_f64().unwrap();
    assert!(error < 0.05, "{error}");
}

#[test]
fn lbfgs_takes_over_from_adam_and_each_stops_at_its_tolerance() {
    let bench = Bench::new();
    let train =
        |settings| bench.train(SQUARE, &format!("blocks = [1, 1]\nsources = 10\n{settings}"), "");
    let adam = train("lbfgs_steps = 0");
    let both = train("lbfgs_tolerance = 0.1");
    assert!((0.45..=0.5).contains(&losses(&adam)[1]), "{:?}", losses(&adam));
    assert!((0.08..=0.1).contains(&losses(&both)[1]), "{:?}", losses(&both));
    assert!(adam.blocks()[0].steps < both.blocks()[0].steps);
}

#[test]
fn a_run_that_diverges_goes_back_and_says_so() {
    let bench = Bench::new();
    let settings =
        "blocks = [1, 1]\nsources = 10\nlearning_rate = 100\nadam_steps = 3\nlbfgs_steps = 0";
    let run = bench.run(SQUARE, settings, "-o wild.gfnet");
    assert!(run.err.contains("diverged") && run.err.contains("best weights"), "{}", run.err);
    let wild = Model::from_bytes(&fs::read(bench.0.path().join("wild.gfnet")).unwrap()).unwrap();
    let untrained = bench.train(SQUARE, &settings.replace("= 3", "= 0"), "");
    assert_eq!(wild.blocks()[0].network, untrained.blocks()[0].network);
}

#[test]
fn shards_with_warm_starts_make_the_same_model() {
    let (bench, settings) = (Bench::new(), format!("{THRIFTY}\nblocks = [3, 3]\nadam_steps = 30"));
    let whole = bench.train(SQUARE, &settings, "--threads 2");
    assert_eq!(whole.blocks().len(), 9);
    for shard in 1..=2 {
        bench.run(SQUARE, &settings, &format!("-o {shard}.shard --shard {shard}/2 --threads 1"));
    }
    assert_eq!(gfnet(&bench.0, "merge 2.shard 1.shard -o joined.gfnet").code, Some(0));
    assert!(fs::read(bench.0.path().join("joined.gfnet")).unwrap() == whole.to_bytes());
}

#[test]
fn fine_tuning_starts_from_the_models_weights() {
    let (bench, settings) = (Bench::new(), format!("{THRIFTY}\nblocks = [2, 2]\nadam_steps = 800"));
    let [random, trained] = losses(&bench.train(SQUARE, &settings, ""));
    fs::rename(bench.0.path().join("m.gfnet"), bench.0.path().join("wide.gfnet")).unwrap();
    let tuned = bench.train(SQUARE, &format!("{settings}\ns = 0.14"), "--from wide.gfnet");
    let [first, last] = losses(&tuned);
    assert!(first < 2.0 * trained && first < random / 10.0 && last < first, "{first} {last}");

    let from = |problem, settings, model| {
        bench.run(problem, settings, &format!("-o x.gfnet --from {model}"))
    };
    from(SQUARE, "width = 9", "wide.gfnet").refused("other networks");
    from("[domain]\nshape = 'disc'", "", "wide.gfnet").refused("another domain");
    from(SQUARE, "", "square-poisson").refused("not trained by the gaussian method");
    from(SQUARE, "method = 'gated'", "wide.gfnet").refused("--from needs");
    bench.run(SQUARE, "", "-o wide.gfnet --from wide.gfnet").refused("would be lost");
}

#[test]
fn bad_settings_are_refused_by_name() {
    let bench = Bench::new();
    for (settings, words) in [
        ("s = 0", "must be from 0.001 to 0.5"),
        ("c1 = 11", "at most c2"),
        ("meshes = [100, 50]", "three numbers"),
        ("activation = 'relu'", "sin, tanh, sigmoid"),
        ("adam_step = 5", "did you mean `adam_steps`"),
        ("layers = 100", "from 1 to 16"),
        ("c1 = 0\nc2 = 0\nblocks = [1, 1]\nsources = 9000\nmeshes = [10, 10, 9000]", "50 million"),
    ] {
        bench.run(SQUARE, settings, "-o m.gfnet").refused(words);
    }
    bench.run(&format!("a = 1e-9\n{SQUARE}"), "", "-o m.gfnet").refused("use the gated method");
}

#[test]
fn the_built_in_model_has_the_settings_of_its_problem_file() {
    let model = gfnet::builtin::open("square-poisson-gaussian").unwrap();
    let text = include_str!("../../../examples/square-poisson-gaussian.toml");
    assert!(ProblemFile::parse(text.as_bytes()).unwrap().problem == *model.problem());
    let value = |line: &str| {
        let settings = Settings::parse(line.as_bytes()).unwrap();
        let key = line.split(' ').next().unwrap();
        (settings.number(key).ok(), settings.numbers(key).ok(), settings.word(key).ok())
    };
    let manual = include_str!("../../../docs/paper.md");
    for (key, stored) in &model.training().settings {
        // A key that the file leaves out has the default that the manual gives.
        let row = manual.lines().find_map(|line| line.strip_prefix(&format!("| `{key}` | `")));
        let default = format!("{key} = {}", row.expect(key).split('`').next().unwrap());
        let written = text.lines().find(|line| line.starts_with(&format!("{key} =")));
        assert_eq!(
            value(written.unwrap_or(&default)),
            value(&format!("{key} = {stored}")),
            "{key}"
        );
    }
}
