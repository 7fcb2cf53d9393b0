//! The training that a problem file describes.

use gfnet_base::{Error, refuse};
use gfnet_green::model::Model;
use gfnet_problem::input::ProblemFile;

use crate::gated::Gated;
use crate::gaussian::Gaussian;
use crate::gaussian::options::Options;
use crate::settings::Common;
use crate::trainer::Trainer;

/// What the caller puts in place of the file's settings.
#[derive(Default)]
pub struct Overrides {
    pub tolerance: Option<f64>,
    pub seed: Option<u64>,
    /// A `gaussian` model to fine-tune.
    pub from: Option<Model>,
}

/// Checks every setting, and prepares the domain.
pub fn trainer(file: ProblemFile, given: Overrides) -> Result<Box<dyn Trainer>, Error> {
    let ProblemFile { problem, training, .. } = file;
    problem.check_storable()?;
    let common = Common::read(&training, given.tolerance, given.seed)?;
    if training.choice("method", &["gated", "gaussian"])? == Some("gaussian") {
        return Ok(Box::new(Gaussian::new(
            problem,
            Options::read(&training)?,
            common,
            given.from,
        )?));
    }
    if given.from.is_some() {
        refuse!(Input, "--from needs method = \"gaussian\" under [training]");
    }
    Ok(Box::new(Gated::new(problem, &training, common)?))
}

/// The tolerance that a problem file asks of its answers, for a solve that needs no training.
pub fn tolerance(file: &ProblemFile) -> Result<f64, Error> {
    Ok(Common::read(&file.training, None, None)?.tolerance.unwrap_or(crate::gated::TOLERANCE))
}
