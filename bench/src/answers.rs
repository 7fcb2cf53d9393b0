//! `gfnet train` and `gfnet solve` on one thread, with the errors of their answers.

use std::fs::{self, File};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use gfnet_geometry::norm::relative_error;
use serde::Deserialize;
use serde::de::DeserializeOwned;

use crate::arguments::Bench;

/// A problem's files, and the CPU seconds of its training.
pub struct Trained<'a> {
    bench: &'a Bench,
    pub model: PathBuf,
    pub cpu: f64,
    /// Its peak megabytes.
    pub memory: f64,
    /// Whether it met its tolerance.
    pub passed: bool,
}

pub struct Solved {
    pub cpu: f64,
    pub error: f64,
    pub estimate: f64,
    pub warned: bool,
    /// If the totals were asked for.
    pub integral: Option<f64>,
}

#[derive(Deserialize)]
struct Json {
    points: Vec<Point>,
    estimated_error: f64,
    warnings: Vec<String>,
    totals: Option<Totals>,
}

#[derive(Deserialize)]
struct Totals {
    integral: f64,
}

#[derive(Deserialize)]
struct Point {
    u: f64,
}

impl Bench {
    /// `stem` is the files' path, less their extensions.
    pub fn learn(&self, stem: &Path, problem: &str, points: &[[f64; 2]]) -> Result<Trained<'_>> {
        let [file, model] = ["toml", "gfnet"].map(|end| stem.with_extension(end));
        fs::write(&file, problem)?;
        let rows = points.iter().map(|[x, y]| format!("{x:?},{y:?}\n"));
        fs::write(stem.with_extension("csv"), "x,y\n".to_owned() + &rows.collect::<String>())?;
        let (cost, passed) = self.attempt(|gfnet| {
            gfnet.arg("train").arg(&file).arg("-o").arg(&model);
            gfnet.args(["--threads", "1", "--device", &self.device])
        })?;
        Ok(Trained { bench: self, model, cpu: cost.cpu, memory: cost.memory, passed })
    }
}

impl Trained<'_> {
    /// The same with the problem file in the model's place.
    pub fn unlearned(&self) -> Self {
        Self { model: self.model.with_extension("toml"), ..*self }
    }

    /// At the points, where the answer should be `truth`.
    pub fn solve(&self, arguments: &[&str], truth: &[f64]) -> Result<Solved> {
        self.answer("solve", arguments, truth)
    }

    /// What a command prints for the points, and its CPU seconds.
    pub fn run<T: DeserializeOwned>(&self, command: &str, arguments: &[&str]) -> Result<(T, f64)> {
        let [points, output] = ["csv", "json"].map(|end| self.model.with_extension(end));
        let file = File::create(&output)?;
        let (cost, _) = self.bench.attempt(|gfnet| {
            gfnet.arg(command).arg(&self.model).arg("--points").arg(points).args(arguments);
            gfnet.arg("--json").env("RAYON_NUM_THREADS", "1").stdout(file)
        })?;
        let json = serde_json::from_slice(&fs::read(output)?)
            .with_context(|| format!("{} gave no answer", self.model.display()))?;
        Ok((json, cost.cpu))
    }

    /// As [`Self::solve`], for any command that gives u.
    pub fn answer(&self, command: &str, arguments: &[&str], truth: &[f64]) -> Result<Solved> {
        let (json, cpu): (Json, _) = self.run(command, arguments)?;
        let u: Vec<_> = json.points.iter().map(|point| point.u).collect();
        Ok(Solved {
            cpu,
            error: relative_error(&vec![1.0; u.len()], &u, truth).context("u is zero")?,
            estimate: json.estimated_error,
            warned: !json.warnings.is_empty(),
            integral: json.totals.map(|totals| totals.integral),
        })
    }
}

/// How the estimates compare with the true errors, from each one's ratio to it.
pub fn honesty(mut ratios: Vec<f64>) -> String {
    ratios.sort_by(f64::total_cmp);
    let (count, within) = (ratios.len(), ratios.iter().filter(|&&ratio| ratio <= 30.0).count());
    let [least, median, most] = [0, count / 2, count - 1].map(|k| ratios[k]);
    format!(
        "Estimate over error: least {least:.2}, median {median:.1}, most {most:.0}; at most 30 in \
         {within} of {count}."
    )
}
