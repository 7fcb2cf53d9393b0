//! Makes a model of the weights that a user has opened, or finds what must first be asked of them.

use std::convert::Infallible;

use gfnet_base::{Error, refuse};
use gfnet_network::Activation;
use gfnet_problem::input::problem_name;
use gfnet_scene::design::Design;
use gfnet_scene::importing::{Answers, Offer, is_table, is_weights};
use gfnet_scene::protocol::sentence;
use gfnet_scene::training::Report;
use gfnet_sketch::files::{self, File};
use gfnet_sketch::problem::checked;
use gfnet_solve::executor::Executor;
use gfnet_weights::{Checkpoint, Choices, Imported};

/// Tells the page how far validation has come.
struct Reporter<'a>(&'a dyn Fn(Report));

impl Executor for Reporter<'_> {
    type Stop = Infallible;

    async fn pause(&self, done: f32) -> Result<(), Infallible> {
        (self.0)(Report::Validated(done));
        Ok(())
    }
}

/// The `files` are the weights, and perhaps a problem file or an outline. `name` is the model's.
pub fn import(name: &str, files: &[File], answers: Answers, report: &dyn Fn(Report)) {
    let checkpoint = match checkpoint(files) {
        Ok(checkpoint) => checkpoint,
        Err(error) => {
            return report(Report::Failed(format!("The weights could not be opened: {error}.")));
        }
    };
    let mut offer = Offer { bounds: checkpoint.bounds(), answers };
    report(match model(name, (&checkpoint, files), &mut offer.answers, report) {
        Ok(Some(Imported { model, notes })) => {
            Report::Imported { model: model.to_bytes(), offer, notes }
        }
        Ok(None) => Report::Asks(offer, None),
        Err(error) => Report::Asks(offer, Some(sentence(&error.to_string()))),
    });
}

fn checkpoint(files: &[File]) -> Result<Checkpoint, Error> {
    let weights = Vec::from_iter(files.iter().filter(|file| is_weights(&file.0)));
    if let ([(name, bytes)], false) = (&weights[..], files.iter().any(|file| is_table(&file.0))) {
        return Checkpoint::from_file(name, bytes.clone());
    }
    let read = |name: &str| match files.iter().find(|file| file.0 == name) {
        Some(file) => Ok(file.1.clone()),
        None => refuse!(Io, "{name} is not among the files"),
    };
    Checkpoint::from_folder(&Vec::from_iter(files.iter().map(|file| file.0.clone())), &read)
}

/// `None` if the user has yet to give the problem. The `answers` gain whatever the files say.
fn model(
    name: &str,
    (checkpoint, files): (&Checkpoint, &[File]),
    answers: &mut Answers,
    report: &dyn Fn(Report),
) -> Result<Option<Imported>, Error> {
    let activation = answers.activation.as_deref().and_then(Activation::named);
    let mut choices = Choices { activation, scale: answers.scale, ..Choices::default() };
    let problem = match (&answers.design, files::among(files)) {
        (Some(design), _) => checked(design)?.0,
        (None, Some(file)) => {
            let named = |error: Error| Error::new(error.kind(), format!("“{}”: {error}", file.0));
            if !files::is_problem(file) {
                // An outline has no coefficients, so those are asked for.
                answers.design = Some(files::read(file, &[]).map_err(named)?.0);
                return Ok(None);
            }
            let own = files::problem_file(&file.1, files).map_err(named)?;
            answers.design = Some(files::design_of(&own.problem));
            choices = choices.or_from(&own.training).map_err(named)?;
            own.problem
        }
        (None, None) => {
            let Some(own) = checkpoint.problem() else { return Ok(None) };
            answers.design = Some(files::design_of(own));
            own.clone()
        }
    };
    let is_unnamed =
        problem.name() == problem_name("") || problem.name() == Design::default().title();
    let problem = if is_unnamed { problem.renamed(problem_name(name)) } else { problem };
    let imported = pollster::block_on(gfnet_weights::import(
        checkpoint,
        Some(&problem),
        choices,
        &Reporter(report),
    ))?;
    answers.activation = Some(imported.model.blocks()[0].network.activation.name().into());
    Ok(Some(imported))
}
