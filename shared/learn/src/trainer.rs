//! What a training method gives to the machinery that shards, resumes and runs it.

use gfnet_base::{Error, ErrorKind, Warning};
use gfnet_green::model::{Block, Model, Training};
use gfnet_network::Backend;
use gfnet_solve::solver::Integrator;

/// What happens in the course of a task.
#[derive(Clone, Debug)]
pub enum Event {
    Step {
        step: u32,
        loss: f64,
    },
    /// The block as it now stands, for those who watch. Its error is not yet known.
    Draft(Box<Block>),
    Warning(Warning),
}

/// Hears of each event, and stops the task by returning an error.
pub type Observer<'a> = &'a dyn Fn(Event) -> Result<(), Error>;

/// A training, cut into tasks that need nothing from each other.
pub trait Trainer: Sync {
    /// It holds the problem and the method.
    fn integrator(&self) -> &Integrator;

    /// Every setting that bears on the result, since shards and saved work are matched by it.
    fn training(&self) -> Training;

    fn tasks(&self) -> usize;

    /// About how many steps a task takes, for a first estimate of the time.
    fn usual_steps(&self) -> u32;

    /// The validated blocks of one task, which depend on the seed and the task alone.
    fn fit(
        &self,
        task: usize,
        backend: &dyn Backend,
        observer: Observer,
    ) -> Result<Vec<Block>, Error>;

    /// The model of these blocks, given in the order of their tasks.
    fn assemble(&self, blocks: Vec<Block>) -> Result<Model, Error> {
        let green = &self.integrator().green;
        Model::new(green.problem().clone(), green.method().clone(), self.training(), blocks)
            .map_err(unusable)
    }
}

/// The error for blocks that make no model, as when their numbers are not finite.
pub fn unusable(cause: Error) -> Error {
    Error::new(ErrorKind::Training, format!("training gave no usable model: {cause}"))
}
