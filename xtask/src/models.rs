//! Trains the built-in models.

use anyhow::Result;

use crate::workspace::{Workspace, run};

/// The slowest by far comes last.
pub const NAMES: [&str; 8] = [
    "square-poisson",
    "annulus-poisson",
    "lshape-poisson",
    "square-reaction",
    "annulus-reaction",
    "lshape-reaction",
    "disc-poisson",
    "square-poisson-gaussian",
];

/// Trains the `chosen` models, or all when none is.
pub fn train(workspace: &Workspace, chosen: &[String]) -> Result<()> {
    let binary = workspace.binary(false)?;
    for name in NAMES.iter().filter(|name| chosen.is_empty() || chosen.iter().any(|c| c == *name)) {
        let (problem, model) =
            (format!("examples/{name}.toml"), format!("trainer/models/{name}.gfnet"));
        run(workspace.command(&binary).args(["train", &problem, "-o", &model, "--device", "cpu"]))?;
    }
    Ok(())
}
