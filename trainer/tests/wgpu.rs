//! Short fits through `--device wgpu`, on whatever device wgpu finds.
#![cfg(feature = "wgpu")]

use std::cell::RefCell;
use std::fs;
use std::process::Command;

use gfnet_gpu::{Gpu, Traffic};
use gfnet_green::model::Model;
use gfnet_learn::choose::{self, Overrides};
use gfnet_learn::trainer::Event;
use gfnet_problem::input::ProblemFile;

/// Trains on the square. A missed tolerance still leaves a model, and is no fault here.
fn train(settings: &str, device: &str) -> Model {
    let folder = tempfile::tempdir().unwrap();
    let problem = format!("[domain]\nshape = 'square'\n[training]\nblocks = [1, 1]\n{settings}");
    fs::write(folder.path().join("problem.toml"), problem).unwrap();
    let run = Command::new(env!("CARGO_BIN_EXE_gfnet"))
        .args(["train", "problem.toml", "-o", "model.gfnet", "--device", device])
        .current_dir(&folder)
        .output()
        .unwrap();
    let said = String::from_utf8_lossy(&run.stderr);
    assert_eq!(said.contains("on the CPU"), device == "cpu", "{said}");
    let bytes = fs::read(folder.path().join("model.gfnet")).expect(&said);
    Model::from_bytes(&bytes).unwrap()
}

#[test]
fn a_gated_fit_learns_as_it_does_on_the_cpu() {
    let settings = |steps| {
        format!("width = 8\ndepth = 2\ngrow = false\nnetwork_tolerance = 1e-3\nsteps = {steps}")
    };
    let start = train(&settings(1), "cpu").network_error();
    let [gpu, cpu] = ["wgpu", "cpu"].map(|device| train(&settings(20), device).network_error());
    assert!(gpu < start / 3.0, "from {start:e} only to {gpu:e}");
    assert!((gpu / cpu - 1.0).abs() < 0.2, "{gpu:e}, but {cpu:e} on the CPU");
}

#[test]
fn a_gaussian_fit_follows_the_same_losses_as_on_the_cpu() {
    let settings = "method = 'gaussian'\nlayers = 2\nwidth = 8\ns = 0.15\nsources = 10\n\
                    meshes = [300, 200, 100]\nadam_steps = 10\nlbfgs_steps = 0";
    let [gpu, cpu] = ["wgpu", "cpu"].map(|on| train(settings, on).blocks()[0].curve.clone());
    assert_eq!(gpu.len(), cpu.len());
    assert!(gpu[gpu.len() - 1].1 < 0.99 * gpu[0].1, "{gpu:?}");
    for ((step, gpu), (_, cpu)) in gpu.iter().zip(&cpu) {
        assert!((gpu / cpu - 1.0).abs() < 1e-4, "step {step}: {gpu}, but {cpu} on the CPU");
    }
}

fn gfnet(folder: &tempfile::TempDir, arguments: &str) -> String {
    let mut command = Command::new(env!("CARGO_BIN_EXE_gfnet"));
    let run = command.args(arguments.split(' ')).current_dir(folder).output().unwrap();
    assert!(run.status.success(), "{}", String::from_utf8_lossy(&run.stderr));
    String::from_utf8(run.stdout).unwrap()
}

#[test]
fn a_model_trained_on_wgpu_meets_its_tolerance() {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("l.toml"), "[domain]\nshape = 'lshape'").unwrap();
    gfnet(&folder, "train l.toml -o l.gfnet --device wgpu:0");
    let answer =
        gfnet(&folder, "solve l.gfnet --exact sin(2x+1)exp(y) --at -0.5,0.5 --at -0.1,-0.1 --json");
    let answer: serde_json::Value = serde_json::from_str(&answer).unwrap();
    assert!(answer["relative_l2_error"].as_f64().unwrap() < 1e-4, "{answer}");
    let model = Model::from_bytes(&fs::read(folder.path().join("l.gfnet")).unwrap()).unwrap();
    assert!(model.network_error() < 1e-2, "{}", model.network_error());
}

#[test]
fn the_table_of_speeds_has_the_cpu_and_an_adapter_that_agrees_with_it() {
    let report = gfnet(&tempfile::tempdir().unwrap(), "bench --json");
    let devices = &serde_json::from_str::<serde_json::Value>(&report).unwrap()["devices"];
    assert!(devices[1]["name"].as_str().unwrap().starts_with("wgpu:0, "), "{report}");
    assert!((1e-9..1e-5).contains(&devices[1]["difference"].as_f64().unwrap()), "{report}");
}

#[test]
fn a_step_of_either_method_takes_30_launches_and_2_read_backs() {
    let gpu = Gpu::wgpu().unwrap();
    let gaussian = "method = 'gaussian'\ns = 0.15\nsources = 10\nmeshes = [300, 200, 100]\n\
                    adam_steps = 5\nlbfgs_steps = 0";
    for settings in ["steps = 10\ngrow = false", gaussian] {
        let text = format!("[domain]\nshape = 'square'\n[training]\nblocks = [1, 1]\n{settings}");
        let trainer =
            choose::trainer(ProblemFile::parse(text.as_bytes()).unwrap(), Overrides::default())
                .unwrap();
        let steps = RefCell::new(Vec::new());
        let count = |event| {
            steps.borrow_mut().extend(matches!(event, Event::Step { .. }).then(|| gpu.traffic()));
            Ok(())
        };
        trainer.fit(0, &gpu, &count).unwrap();
        // The first count holds what comes before the steps.
        let steps = &steps.take()[1..];
        println!("{steps:?}");
        let is_few = |step: &Traffic| (1..=30).contains(&step.launches) && step.read_backs <= 2;
        assert!(steps.len() > 2 && steps.iter().all(is_few), "{steps:?}");
    }
}
