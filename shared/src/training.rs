//! From a problem to a model.

use std::fmt::Display;
use std::ops::ControlFlow;
use std::path::Path;
use std::sync::{Mutex, PoisonError};

use gfnet_base::{Error, file, refuse};
use gfnet_green::model::{Block, MAX_BYTES};
use gfnet_import::limits::{MAX_OUTLINE_BYTES, MAX_PROBLEM_BYTES};
use gfnet_learn::assess::assess;
use gfnet_learn::choose::{self, Overrides};
use gfnet_learn::trainer::{Event, Trainer};
use gfnet_network::Cpu;
use gfnet_problem::input::{Additions, ProblemFile};
use rayon::prelude::*;

use crate::definitions::Definitions;
use crate::domain::Domain;
use crate::files;
use crate::formula::Formula;
use crate::interrupt::Interrupt;
use crate::model::Model;
use crate::problem::Problem;
use crate::progress::Progress;
use crate::threads::Threads;

/// Hears of progress, and fails once the work is cancelled.
type Report<'a> = &'a (dyn Fn(Progress) -> Result<(), Error> + Sync);

/// A problem, and how to train for it. With the defaults that takes seconds, on the CPU.
///
/// The same settings give the same model as `gfnet train --device cpu`.
///
/// ```
/// use std::ops::ControlFlow;
///
/// use gfnet_shared::{Domain, Outline, Problem, Progress, Training};
///
/// let triangle = Domain::new(Outline::polygon([[0.0, 0.0], [2.0, 0.0], [0.0, 1.0]]), [])?;
/// let training = Training::new(Problem::new(triangle, "1", "4")?).tolerance(1e-3);
/// let model = training.run_with(|progress| {
///     if let Progress::Block { finished, total, .. } = progress {
///         println!("{finished} of {total}");
///     }
///     ControlFlow::Continue(())
/// })?;
/// assert!(model.estimated_error() < 1e-3);
/// # Ok::<(), gfnet_shared::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Training {
    file: ProblemFile,
    seed: Option<u64>,
    from: Option<Model>,
}

impl Training {
    pub(crate) fn of(file: ProblemFile) -> Self {
        Self { file, seed: None, from: None }
    }

    /// With the default settings.
    pub fn new(problem: Problem) -> Self {
        Self::of(ProblemFile::of(problem.0, Vec::new()))
    }

    /// The problem and the settings of a problem file, from its text or its bytes. It may name no
    /// other file.
    ///
    /// # Errors
    ///
    /// [`ErrorKind::Input`](crate::ErrorKind::Input), with the line, if it cannot be read; and
    /// those of [`Domain::new`](crate::Domain::new) and [`Problem::new`].
    pub fn from_toml(file: impl AsRef<[u8]>) -> Result<Self, Error> {
        ProblemFile::parse(file.as_ref()).map(Self::of)
    }

    /// The same, for a file that may name others, which `read` gives the bytes of. Its coefficients may use
    /// what `define` gives for its domain.
    ///
    /// # Errors
    ///
    /// As [`Training::from_toml`], and those of the two closures.
    pub fn from_toml_with(
        file: impl AsRef<[u8]>,
        read: impl Fn(&str) -> Result<Vec<u8>, Error>,
        define: impl Fn(&Domain) -> Result<Definitions, Error>,
    ) -> Result<Self, Error> {
        let additions = |region: &gfnet_geometry::Domain, _: &_| {
            let Definitions(scope) = define(&Domain { region: region.clone(), notes: Vec::new() })?;
            Ok(Additions { scope, ..Additions::default() })
        };
        ProblemFile::parse_over(file.as_ref(), &read, &additions).map(Self::of)
    }

    /// Reads a problem file, and any files of outlines that it names.
    ///
    /// # Errors
    ///
    /// [`ErrorKind::Io`](crate::ErrorKind::Io), or those of [`Training::from_toml`].
    pub fn load(path: impl AsRef<Path>) -> Result<Self, Error> {
        let path = path.as_ref();
        let beside = |name: &str| files::read(&file::beside(path, name), MAX_OUTLINE_BYTES);
        let file = ProblemFile::parse_with(&files::read(path, MAX_PROBLEM_BYTES)?, &beside);
        file.map(Self::of).map_err(files::within(path))
    }

    /// What was mended, passed over or simplified in a problem file's outlines.
    pub fn notes(&self) -> &[String] {
        &self.file.notes
    }

    /// The problem that it is for.
    pub fn problem(&self) -> Problem {
        Problem(self.file.problem.clone())
    }

    /// A problem file's `d`, for [`Transient::damping`](crate::Transient::damping). It is no part of a model,
    /// and the note that says so is withdrawn.
    pub fn take_damping(&mut self) -> Option<Formula> {
        self.file.take_damping().map(Formula)
    }

    /// The tolerance that its settings ask of answers, for a solve that needs no training.
    ///
    /// # Errors
    ///
    /// [`ErrorKind::Input`](crate::ErrorKind::Input) if that is no number in range.
    pub fn answer_tolerance(&self) -> Result<f64, Error> {
        choose::tolerance(&self.file)
    }

    /// Starts from the weights of a `gaussian` model, and not from random ones.
    #[must_use]
    pub fn fine_tuning(self, model: &Model) -> Self {
        Self { from: Some(model.clone()), ..self }
    }

    /// The relative l2 error that default answers must reach. It is 1e-4 if not given.
    #[must_use]
    pub fn tolerance(self, tolerance: f64) -> Self {
        self.set("tolerance", format_args!("{tolerance:e}"))
    }

    /// Fixes every random choice. It is 0 if not given.
    #[must_use]
    pub fn seed(self, seed: u64) -> Self {
        Self { seed: Some(seed), ..self }
    }

    /// Any key of a problem file's `[training]` table, with its value as it would stand there:
    /// `set("width", 16)`, `set("blocks", "[4, 2]")`, `set("method", "gaussian")`. It is checked
    /// when training starts.
    #[must_use]
    pub fn set(mut self, key: &str, value: impl Display) -> Self {
        self.file.training.set(key, &value.to_string());
        self
    }

    /// Trains, and validates the result. A model that misses its tolerance is the best that was
    /// found, and has a [`Model::warning`].
    ///
    /// # Errors
    ///
    /// [`ErrorKind::Input`](crate::ErrorKind::Input) for an unknown key or a value out of range,
    /// [`ErrorKind::Domain`](crate::ErrorKind::Domain) for a domain too thin to map or mesh, and
    /// [`ErrorKind::Training`](crate::ErrorKind::Training) if no usable model came of it.
    pub fn run(&self) -> Result<Model, Error> {
        self.run_with(|_| ControlFlow::Continue(()))
    }

    /// The same, telling `observer` of each step. It is called from any thread, but from one at a
    /// time. Once it breaks it is not called again, and training stops at its next step.
    ///
    /// # Errors
    ///
    /// As [`Training::run`], and [`ErrorKind::Cancelled`](crate::ErrorKind::Cancelled).
    pub fn run_with(
        &self,
        observer: impl FnMut(Progress) -> ControlFlow<()> + Send,
    ) -> Result<Model, Error> {
        let (observer, interrupt) = (Mutex::new(Some(observer)), Interrupt::current());
        self.train(&|progress| {
            interrupt.check()?;
            let mut observer = observer.lock().unwrap_or_else(PoisonError::into_inner);
            observer.take_if(|observer| observer(progress).is_break());
            if observer.is_none() {
                refuse!(Cancelled, "training was cancelled");
            }
            Ok(())
        })
    }

    fn train(&self, report: Report) -> Result<Model, Error> {
        let from = self.from.as_ref().map(|model| (*model.0).clone());
        let given = Overrides { seed: self.seed, from, tolerance: None };
        let trainer = choose::trainer(self.file.clone(), given)?;
        let model = trainer.assemble(fit(&*trainer, report)?)?;
        // Validation maps the domain afresh, and an intricate one takes much memory.
        drop(trainer);
        if model.to_bytes().len() > MAX_BYTES {
            refuse!(
                Training,
                "the model would pass the limit of 64 MB; use fewer blocks or a smaller width"
            );
        }
        let validating = || report(Progress::Validating);
        validating()?;
        Ok(Model(pollster::block_on(assess(model, &Threads::watched(&validating)))?.into()))
    }
}

/// The blocks of every task, in order.
fn fit(trainer: &dyn Trainer, report: Report) -> Result<Vec<Block>, Error> {
    let (total, done) = (trainer.tasks(), Mutex::new(0));
    let one = |block: usize| {
        let blocks = trainer.fit(block, &Cpu, &|event| match event {
            Event::Step { step, loss } => report(Progress::Step { block, step, loss }),
            Event::Draft(_) => Ok(()),
            Event::Warning(warning) => report(Progress::Warning(warning)),
        })?;
        let network_error = blocks.iter().map(|block| block.error).fold(0.0, f64::max);
        // Held while it reports, so that the count is heard in order.
        let mut finished = done.lock().unwrap_or_else(PoisonError::into_inner);
        *finished += 1;
        report(Progress::Block { block, network_error, finished: *finished, total })?;
        Ok(blocks)
    };
    let tasks = (0..total).into_par_iter().with_max_len(1).map(one);
    Ok(tasks.collect::<Result<Vec<_>, Error>>()?.concat())
}
