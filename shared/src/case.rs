//! A whole job, as one problem file states it.

use std::cell::RefCell;
use std::path::Path;

use gfnet_base::{Error, file, refuse};
use gfnet_data::{MAX_BYTES, Samples, file_and_box};
use gfnet_import::limits::{MAX_OUTLINE_BYTES, MAX_PROBLEM_BYTES};
use gfnet_problem::input::{self, Additions, ProblemFile};

use crate::conditions::Conditions;
use crate::definitions::Definitions;
use crate::domain::Domain;
use crate::evolution::Transient;
use crate::files;
use crate::formula::Formula;
use crate::function::Function;
use crate::options::Options;
use crate::problem::Problem;
use crate::solution::Solution;
use crate::training::Training;

/// A problem file with the data of its `[case]` table. Its fields may be changed before it is solved.
///
/// ```
/// use gfnet_shared::{Case, Options};
///
/// let text = "a = 'k'\n[domain]\nshape = 'disc'\n[case]\nset = { k = 2 }\nf = 8\nat = [[0, 0]]";
/// let solution = Case::from_toml(text)?.solve(Options::default())?;
/// assert!(solution.u[0].is_some_and(|u| (u - 1.0).abs() < 1e-4));
/// # Ok::<(), gfnet_shared::Error>(())
/// ```
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Case {
    /// The equation on its domain.
    pub problem: Problem,
    /// Its parameters and its measured data.
    pub definitions: Definitions,
    /// The source.
    pub f: Option<String>,
    /// The values on the boundary, wherever no condition holds.
    pub g: Option<String>,
    /// The boundary conditions, in order.
    pub bc: Vec<String>,
    /// The points at which `u` is wanted.
    pub at: Vec<[f64; 2]>,
    /// `u` at the start, or the first guess of a nonlinear steady problem.
    pub initial: Option<String>,
    /// `u_t` at the start of a wave.
    pub velocity: Option<String>,
    /// The `d` of a wave.
    pub damping: Option<Formula>,
    /// When heat or a wave ends.
    pub time: Option<f64>,
    /// The place and the strength of each point source.
    pub sources: Vec<([f64; 2], String)>,
    training: Training,
}

fn or_zero(text: &Option<String>) -> Function<'_> {
    text.as_ref().map_or(0.0.into(), Function::from)
}

impl Case {
    /// Reads a problem file, and the outlines and the data that it names beside itself.
    ///
    /// # Errors
    ///
    /// As [`Training::load`].
    pub fn load(path: impl AsRef<Path>) -> Result<Self, Error> {
        Self::load_with(path, &Definitions::default())
    }

    /// The same, with parameters and data that override the file's. A sweep calls this for each value.
    ///
    /// # Errors
    ///
    /// As [`Training::load`].
    pub fn load_with(path: impl AsRef<Path>, definitions: &Definitions) -> Result<Self, Error> {
        let path = path.as_ref();
        let beside =
            |name: &str| files::read(&file::beside(path, name), MAX_OUTLINE_BYTES.max(MAX_BYTES));
        Self::from_toml_with(files::read(path, MAX_PROBLEM_BYTES)?, beside, |_| {
            Ok(definitions.clone())
        })
        .map_err(files::within(path))
    }

    /// Reads the text of one that names no other file.
    ///
    /// # Errors
    ///
    /// As [`Training::from_toml`].
    pub fn from_toml(file: impl AsRef<[u8]>) -> Result<Self, Error> {
        let alone =
            |_: &str| refuse!(Input, "no other file can be opened from here; use `Case::load`");
        Self::from_toml_with(file, alone, |_| Ok(Definitions::default()))
    }

    /// The same for one that does. `read` gives the bytes of a file by its name, and `define` gives definitions
    /// for its domain, which override the file's.
    ///
    /// # Errors
    ///
    /// As [`Training::from_toml`], and those of the two functions.
    pub fn from_toml_with(
        file: impl AsRef<[u8]>,
        read: impl Fn(&str) -> Result<Vec<u8>, Error>,
        define: impl Fn(&Domain) -> Result<Definitions, Error>,
    ) -> Result<Self, Error> {
        let known = RefCell::new(Definitions::default());
        let additions = |region: &gfnet_geometry::Domain, case: &input::Case| {
            let Definitions(mut scope) =
                define(&Domain { region: region.clone(), notes: Vec::new() })?;
            scope.values.splice(0..0, case.set.iter().copied());
            for (name, typed) in &case.data {
                if scope.measured.iter().all(|given| given.name() != name) {
                    let (path, bounds) = file_and_box(typed)?;
                    let samples =
                        Samples::read(&read(path)?, name).map_err(files::within(path.as_ref()))?;
                    scope.measured.push(
                        bounds
                            .into_iter()
                            .try_fold(samples, Samples::spanning)?
                            .on(region, name)?,
                    );
                }
            }
            known.replace(Definitions(scope.clone()).without_clashes()?);
            Ok(Additions { scope, ..Additions::default() })
        };
        let file = ProblemFile::parse_over(file.as_ref(), &read, &additions)?;
        let input::Case { f, g, bc, at, initial, velocity, time, sources, .. } = file.case.clone();
        let (problem, damping) =
            (Problem(file.problem.clone()), file.clone().take_damping().map(Formula));
        let (definitions, training) = (known.into_inner(), Training::of(file));
        Ok(Self {
            problem,
            definitions,
            f,
            g,
            bc,
            at,
            initial,
            velocity,
            damping,
            time,
            sources,
            training,
        })
    }

    /// The training that its file describes, with the notes on that file.
    pub fn training(&self) -> Training {
        self.training.clone()
    }

    /// Its `g` and its `bc`, with its definitions.
    pub fn conditions(&self) -> Conditions<'_> {
        let given = Conditions::new(or_zero(&self.g)).defining(&self.definitions);
        self.bc.iter().fold(given, |all, condition| all.and(condition))
    }

    /// Its steady solution at its points.
    ///
    /// # Errors
    ///
    /// As [`Problem::solve`].
    pub fn solve(&self, options: Options) -> Result<Solution, Error> {
        let mut f = self.initial.iter().fold(or_zero(&self.f), Function::starting_from);
        for (at, text) in &self.sources {
            let Some(strength) =
                Formula::named("a point source", text, &self.definitions.0, &[])?.as_constant()
            else {
                refuse!(
                    Formula,
                    "the strength of a point source may not hold x or y; give a number"
                );
            };
            f = f.with_point_source(*at, strength);
        }
        self.problem.solve(f, &self.conditions(), &self.at, options)
    }

    /// It as a problem of heat, for [`Problem::evolve`].
    ///
    /// # Errors
    ///
    /// [`ErrorKind::Input`](crate::ErrorKind::Input) if it has no `time`.
    pub fn heat(&self) -> Result<Transient<'_>, Error> {
        self.in_time(|end| Transient::heat(or_zero(&self.initial), end))
    }

    /// It as a wave.
    ///
    /// # Errors
    ///
    /// As [`Case::heat`].
    pub fn wave(&self) -> Result<Transient<'_>, Error> {
        let wave = |end| Transient::wave(or_zero(&self.initial), or_zero(&self.velocity), end);
        self.in_time(|end| self.damping.iter().fold(wave(end), Transient::damping))
    }

    fn in_time<'a>(&'a self, start: impl Fn(f64) -> Transient<'a>) -> Result<Transient<'a>, Error> {
        let Some(end) = self.time else { refuse!(Input, "the case has no `time`; give it one") };
        let transient = start(end).source(or_zero(&self.f)).under(self.conditions());
        Ok(self
            .sources
            .iter()
            .fold(transient, |all, (at, strength)| all.point_source(*at, strength)))
    }
}
