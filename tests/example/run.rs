//! The program in `examples/library` runs, and passes its own check.

#[test]
fn the_example_trains_saves_and_solves() {
    let folder = tempfile::tempdir().unwrap();
    let mut program = std::process::Command::new(env!("CARGO_BIN_EXE_plate"));
    let run = program.current_dir(&folder).output().unwrap();
    assert!(run.status.success() && run.stdout.starts_with(b"u = 1.7"), "{run:?}");
    assert!(folder.path().join("plate.gfnet").exists());
}
