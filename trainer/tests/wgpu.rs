//! Short fits through `--device wgpu`, on whatever device wgpu finds.
#![cfg(feature = "wgpu")]

use std::fs;
use std::process::Command;

use gfnet_green::model::Model;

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
