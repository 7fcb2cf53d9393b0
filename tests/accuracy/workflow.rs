//! Seeds, shards, resuming, and what `train` and `merge` refuse.

use std::io::{BufRead, BufReader};
use std::process::Stdio;

use crate::support::{Folder, open};

const QUICK: &str = "[domain]\nshape = 'square'\n[training]\nblocks = [3, 2]\n\
                     width = 8\nsteps = 10\ntolerance = 0.02\n";
const TRAIN: &str = "train p.toml --device cpu";

#[test]
fn one_seed_gives_one_model_whatever_the_threads_or_shards() {
    let folder = Folder::with(QUICK);
    folder.run(&format!("{TRAIN} -o one --threads 1"), 0);
    folder.run(&format!("{TRAIN} -o three --threads 3"), 0);
    folder.run(&format!("{TRAIN} -o other --seed 1"), 0);
    // With more shards than blocks, the last is empty.
    (1..=7).for_each(|k| drop(folder.run(&format!("{TRAIN} -o s{k} --shard {k}/7"), 0)));
    folder.run("merge s3 s1 s7 s2 s6 s5 s4 -o merged", 0);
    assert!(
        folder.read("one") == folder.read("three") && folder.read("one") == folder.read("merged")
    );
    assert_ne!(
        open(&folder.path("one")).model().blocks(),
        open(&folder.path("other")).model().blocks()
    );
    assert!(!folder.path("one.parts").exists());
}

#[test]
fn the_library_trains_the_same_model() {
    let folder = Folder::with(QUICK);
    folder.run(&format!("{TRAIN} -o m"), 0);
    let model = gfnet_shared::Training::from_toml(QUICK).unwrap().run().unwrap();
    assert!(model.to_bytes() == folder.read("m"));
}

#[test]
fn merge_refuses_missing_doubled_and_mismatched_shards() {
    let folder = Folder::with(QUICK);
    std::fs::write(folder.path("q.toml"), format!("a = 2\n{QUICK}")).unwrap();
    for options in
        ["a --shard 1/2", "b --shard 2/2", "seeded --shard 2/2 --seed 5", "third --shard 2/3"]
    {
        folder.run(&format!("{TRAIN} -o {options}"), 0);
    }
    folder.run("train q.toml --device cpu -o foreign --shard 2/2", 0);
    std::fs::write(folder.path("cut"), &folder.read("b")[..100]).unwrap();
    let cases = [
        ("a", "missing shards: 2/2"),
        ("a a b", "give each shard once"),
        ("a seeded", "in its seed"),
        ("a third", "in its number of shards"),
        ("a foreign", "in its problem"),
        ("a cut", "truncated"),
    ];
    for (shards, expected) in cases {
        let message = folder.run(&format!("merge {shards} -o m"), 2);
        assert!(message.contains(expected) && !folder.path("m").exists(), "{message}");
    }
    assert!(folder.run("info a", 2).contains("gfnet merge"));
}

#[test]
fn a_killed_run_resumes_to_the_same_model() {
    let folder = Folder::with(&QUICK.replace("[3, 2]", "[4, 4]"));
    let line = format!("{TRAIN} -o m --threads 1");
    let mut child = folder.command(&line).stderr(Stdio::piped()).spawn().unwrap();
    let mut lines = BufReader::new(child.stderr.take().unwrap()).lines();
    assert!(lines.any(|line| line.unwrap().starts_with("block 2/")));
    child.kill().unwrap();
    child.wait().unwrap();
    assert!(!folder.path("m").exists());
    // Another training of the same output neither uses that work nor destroys it.
    assert!(!folder.run(&format!("{line} --seed 1"), 0).contains("resuming"));
    let progress = folder.run(&line, 0);
    assert!(progress.contains("resuming") && !progress.contains("block 1/"), "{progress}");
    folder.run(&format!("{TRAIN} -o whole"), 0);
    assert!(folder.read("m") == folder.read("whole"));
}

#[test]
fn progress_is_told_inside_a_block() {
    let folder = Folder::with(
        "[domain]\nshape = 'square'\n[training]\nblocks = [1, 1]\nsteps = 10000\nnetwork_tolerance = 1e-12",
    );
    let mut child =
        folder.command(&format!("{TRAIN} -o m")).stderr(Stdio::piped()).spawn().unwrap();
    let lines = BufReader::new(child.stderr.take().unwrap()).lines();
    let told = lines.map(Result::unwrap).find(|line| line.contains("block 1"));
    child.kill().unwrap();
    child.wait().unwrap();
    let told = told.unwrap();
    assert!(
        told.starts_with("progress: 0 of 1 done, about ") && told.contains(" at step "),
        "{told}"
    );
}

#[test]
fn a_block_that_fails_is_widened_and_split_and_the_best_is_kept() {
    let folder = Folder::with(
        "[domain]\nshape = 'lshape'\n[training]\n\
         blocks = [1, 1]\nwidth = 2\nsteps = 3\ntolerance = 1e-10\nnetwork_tolerance = 1e-5",
    );
    let message = folder.run(&format!("{TRAIN} -o m"), 1);
    assert!(
        message.contains("missed the tolerance")
            && message.contains("in the block from (-1, -1) to (0, 0)"),
        "{message}"
    );
    let solver = open(&folder.path("m"));
    let blocks = solver.model().blocks();
    assert!(
        blocks.len() == 3
            && blocks.iter().all(|block| block.network.widths[1] > 2 && block.error > 1e-5)
    );
}

#[test]
fn bad_input_is_refused_before_any_training() {
    let square = "[domain]\nshape = 'square'\n";
    let cases = [
        (format!("a = 'x'\n{square}"), "-o m", "must be above 0"),
        ("[domain]\npolygon = [[0, 0], [2, 2], [2, 0], [0, 2]]".into(), "-o m", "itself at (1, 1)"),
        ("[domain]\nrectangle = [0, 0, 1, 1e-5]".into(), "-o m", "sliver"),
        (format!("{square}[training]\nwidht = 3"), "-o m", "width"),
        (format!("{square}[training]\nblocks = [0, 4]"), "-o m", "two whole numbers"),
        (format!("{square}[training]\nnetwork_tolerance = 0"), "-o m", "above 0"),
        (square.into(), "-o m --tolerance -1", "above 0"),
        (square.into(), "-o m --shard 0/2", "from 1 to N"),
        (square.into(), "-o m --shard 1/5000", "at most 4096"),
        (square.into(), "-o p.toml", "would be lost"),
        (square.into(), "-o nowhere/m", "no folder"),
    ];
    for (problem, options, expected) in cases {
        let folder = Folder::with(&problem);
        let message = folder.run(&format!("{TRAIN} {options}"), 2);
        assert!(message.contains(expected) && !message.contains("training:"), "{message}");
        assert_eq!(std::fs::read_dir(&folder.0).unwrap().count(), 1);
    }
}
