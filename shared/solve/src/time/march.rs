//! From the start to the end on one mesh.
//!
//! The lower degree tries a step first. Its local error only guides the choice of steps; the verdict comes
//! from the difference of the two degrees.

use std::rc::Rc;

use gfnet_base::{Error, ErrorKind, brief, rounded};
use gfnet_elements::dense::{add_times, dot};
use gfnet_elements::size::{LARGEST, nearest_zero, peak, range};
use gfnet_elements::{Care, Pair};

use super::forcing::Moment;
use super::lengths::Lengths;
use super::radau::{RADAU, STAGES};
use super::schedule::Schedule;
use super::step::Step;
use super::stepper::Stepper;
use super::timed::Transient;
use crate::executor::{Executor, Outcome, or_refuse};

/// A `u` that has faded to this fraction of its largest size is zero.
pub(super) const FADED: f64 = 1e-140;
/// A local error of heat is judged by what up to so many further steps leave of it.
const LOOK_AHEAD: usize = 3;
/// The steps that are kept take no more memory than this.
const MOST_BYTES: usize = 1 << 30;

/// What one march is to do.
#[derive(Clone, Copy)]
pub(super) struct Control<'a> {
    /// When `u` is wanted, in order; and whether the steps between those times are kept too.
    pub times: &'a [f64],
    pub keeps_all: bool,
    /// For the local error of a step, and for what all the steps take from a wave, relative to `u`.
    pub tolerance: f64,
    pub drift: f64,
    /// The rate at which `u` was fading in the end, on the last mesh. An early error need fade no faster.
    pub last_rate: f64,
    /// The length of the first step to try.
    pub first: f64,
    /// In unknowns, summed over all solves.
    pub most_work: f64,
}

/// One degree on its way.
pub(super) struct Track<'a> {
    pub stepper: Stepper<'a>,
    /// The state at the start, and then the steps that are kept.
    pub history: Vec<Step>,
    last: Step,
    /// All that the sources and the inflows have put in, and the same without cancellation.
    pub input: f64,
    pub turnover: f64,
}

pub(super) struct Marched<'a> {
    pub fine: Track<'a>,
    pub coarse: Track<'a>,
    /// The mean over time of the energy norm on each cell of the change from one degree to the other.
    pub changes: Vec<f64>,
    /// The least and the greatest `u`, and its largest root mean square about the value nearest to zero.
    pub range: [f64; 2],
    pub largest: f64,
    /// The length of the lower degree's first step.
    pub first: f64,
}

impl Track<'_> {
    fn data(&self, schedule: &Schedule, span: [f64; 2]) -> Result<Vec<Rc<Moment>>, Error> {
        let [first, last] = schedule.inside(span);
        let time = |s: &f64| (span[0] + s * (span[1] - span[0])).max(first).min(last);
        RADAU.nodes.iter().map(|s| self.stepper.forcing.at(time(s))).collect()
    }

    fn accept(&mut self, step: Step, data: &[Rc<Moment>], is_kept: bool) {
        for (moment, weight) in data.iter().zip(RADAU.weights) {
            let (gains, weight) = (moment.loads.gains(), weight * (step.span[1] - step.span[0]));
            self.input += weight * gains.iter().sum::<f64>();
            self.turnover += weight * gains.iter().map(|gain| gain.abs()).sum::<f64>();
        }
        self.history.extend(is_kept.then(|| step.clone()));
        self.last = step;
    }
}

impl<'a> Marched<'a> {
    pub fn work(&self) -> f64 {
        (self.fine.stepper.work + self.coarse.stepper.work) as f64
    }

    pub fn base(&self) -> f64 {
        nearest_zero(self.range)
    }

    /// The root mean square of a field of either degree, about the base.
    pub fn size(&self, track: &Track, nodal: &[f64]) -> f64 {
        let base = nearest_zero(nodal.iter().copied().chain(self.range));
        track.stepper.operator.form.mass().rms(&Vec::from_iter(nodal.iter().map(|u| u - base)))
    }

    /// What errors are relative to when `u` has this size. Heat that decays to zero is followed as it fades.
    /// A wave is held to its largest swing, and so is heat that settles at some other level.
    pub fn scale(&self, size: f64) -> f64 {
        self.scale_about(self.base(), size)
    }

    fn scale_about(&self, base: f64, size: f64) -> f64 {
        let level = if self.coarse.last.velocity.is_some() { f64::INFINITY } else { base.abs() };
        size.max(level.min(self.largest)).max(FADED * self.largest)
    }

    /// A step's local error, over that which is allowed. Later steps damp that of heat, so it is judged as it
    /// will be when `u` is next wanted.
    fn error_ratio(
        &mut self,
        step: &Step,
        control: Control,
        floor: f64,
    ) -> Result<(f64, f64), Error> {
        let ([from, to], mut error) = (step.span, step.jump());
        let [start, middle, end] =
            [0, STAGES / 2 + 1, STAGES].map(|k| self.size(&self.coarse, &step.values[k]));
        let form = self.coarse.stepper.operator.form.clone();
        let base = nearest_zero(step.end().iter().copied().chain(self.range));
        let rounding = 1e3 * f64::EPSILON * base.abs();
        let relative = |marched: &Self, error: &[f64], size: f64| {
            form.mass().rms(error)
                / (control.tolerance * marched.scale_about(base, size) + rounding)
                    .max(f64::MIN_POSITIVE)
        };
        let wanted = control.times.iter().find(|&&time| time > from).unwrap_or(&to);
        let ahead =
            if step.velocity.is_some() { 0 } else { ((wanted - to) / (to - from) + 1e-9) as usize };
        let (mut ratio, mut u) =
            (relative(self, &error, middle.max(end).max(floor)), step.end().to_vec());
        if let Some(velocity) = &self.coarse.last.velocity {
            // The jump of `u` passes through zero as the wave swings, and that of `u_t` is then the largest.
            let mut kick = step.at(from, 1);
            add_times(&mut kick, -1.0, velocity);
            self.coarse.stepper.operator.held.iter().for_each(|&node| kick[node] = 0.0);
            let of_kick = relative(self, &kick, middle.max(end).max(floor));
            ratio = ratio.max(of_kick * (to - from) / (STAGES * STAGES) as f64);
            // Each step takes half the square of its jump from a wave, and none of it comes back.
            let steps = control.times[control.times.len() - 1] / (to - from);
            ratio *= (control.tolerance * (steps / 2.0 / control.drift).sqrt()).max(1.0);
        }
        for _ in 0..ahead.min(LOOK_AHEAD) {
            if ratio > 1.0 {
                error = self.coarse.stepper.propagate(to - from, &error)?;
                // A `u` that is fading fast will have faded with its error.
                let mut size = middle.max(end).max(floor);
                if end < start / 4.0 {
                    u = self.coarse.stepper.propagate(to - from, &u)?;
                    size = size.min(form.mass().rms(&u));
                }
                ratio = relative(self, &error, size);
            }
        }
        Ok((ratio, end))
    }

    /// Takes the higher degree through the two halves of a step of the lower, and then accepts all three.
    /// `false` if its iteration does not settle.
    fn follow(
        &mut self,
        (pair, schedule, control): (&Pair, &Schedule, Control),
        (step, data): (Step, &[Rc<Moment>]),
        settled: &dyn Fn(f64) -> f64,
    ) -> Result<bool, Error> {
        let ([from, to], mut halves) = (step.span, Vec::<(Step, _)>::new());
        for span in [[from, from.midpoint(to)], [from.midpoint(to), to]] {
            let (data, last) = (
                self.fine.data(schedule, span)?,
                halves.last().map_or(&self.fine.last, |half| &half.0),
            );
            // The lower degree's change is the guess at that of the higher.
            let guess = |time: f64| {
                let (mut guess, mut change) = (last.end().to_vec(), step.at(time, 0));
                add_times(&mut change, -1.0, &step.at(span[0], 0));
                add_times(&mut guess, 1.0, &pair.raise(&change));
                guess
            };
            let Some(half) = self.fine.stepper.step((last, span), &data, guess, settled)? else {
                return Ok(false);
            };
            halves.push((half, data));
        }
        let before = self.scale(self.size(&self.coarse, self.coarse.last.end()));
        let is_kept = from == 0.0 || control.times.iter().any(|time| (from..=to).contains(time));
        halves
            .into_iter()
            .for_each(|(half, data)| self.fine.accept(half, &data, is_kept || control.keeps_all));
        self.coarse.accept(step, data, is_kept);
        let old_base = self.base();
        self.range = range(self.fine.last.end().iter().copied().chain(self.range));
        let size = self.size(&self.coarse, self.coarse.last.end());
        self.largest = size.max(self.largest + (self.base() - old_base).abs());

        let change = pair.change(self.fine.last.end(), self.coarse.last.end());
        let fading = (self.scale(size) / before).max((control.last_rate * (from - to)).exp());
        let (fading, weight) = (fading.min(1.0), peak(change.iter().copied()) * (to - from));
        self.changes.iter_mut().for_each(|earlier| *earlier *= fading);
        add_times(
            &mut self.changes,
            weight / schedule.switches[schedule.switches.len() - 1],
            &pair.cell_norms(&change),
        );
        Ok(true)
    }

    fn start(
        transient: &'a Transient<'a>,
        (pair, schedule): (&Pair, &Schedule),
        care: Care,
    ) -> Result<Self, Error> {
        let track = |operator| {
            let stepper = Stepper::new(transient, operator, care)?;
            let last = stepper.start(transient, schedule.inside([0.0; 2])[0])?;
            Ok::<_, Error>(Track {
                stepper,
                history: vec![last.clone()],
                last,
                input: 0.0,
                turnover: 0.0,
            })
        };
        let (fine, coarse) = (track(&pair.fine)?, track(&pair.coarse)?);
        // A projection overshoots at a jump, so the range starts from the mean.
        let mass = pair.fine.form.mass();
        let range = [dot(&mass.sums, fine.last.end()) / mass.total(); 2];
        let changes = vec![0.0; pair.mesh().cells.len()];
        let mut marched = Self { fine, coarse, changes, range, largest: 0.0, first: 0.0 };
        if transient.timed.impulses.is_empty() {
            marched.largest = marched.size(&marched.fine, marched.fine.last.end());
        }
        Ok(marched)
    }

    /// `None` if it takes more work or memory than it may.
    pub async fn new<E: Executor>(
        executor: &E,
        (transient, care): (&'a Transient<'a>, Care),
        (pair, schedule): (&Pair, &Schedule),
        control: Control<'_>,
    ) -> Outcome<Option<Self>, E> {
        let (mut marched, end) =
            (or_refuse!(Self::start(transient, (pair, schedule), care)), transient.timed.end);
        for between in schedule.switches.windows(2) {
            let first = if between[0] == 0.0 { control.first } else { end / 4.0 };
            let mut lengths = Lengths::new([between[0], between[1]], first);
            // A step that was refused shows how large `u` will be by its end.
            let mut floor = (0.0, 0.0);
            while let Some(span @ [from, to]) = lengths.span() {
                executor.pause((from / end) as f32).await?;
                let bytes =
                    2 * marched.fine.history.len() * (STAGES + 1) * 8 * pair.fine.form.nodes();
                if marched.work() > control.most_work * (0.3 + from / end) || bytes > MOST_BYTES {
                    return Ok(Ok(None));
                }
                let is_shortest = lengths.is_shortest(span);
                if !is_shortest && !schedule.is_calm(span) {
                    lengths.halve();
                    continue;
                }
                let (data, least) = (
                    or_refuse!(marched.coarse.data(schedule, span)),
                    if from < floor.1 { floor.0 } else { 0.0 },
                );
                let scale = marched
                    .scale(marched.size(&marched.coarse, marched.coarse.last.end()).max(least));
                let rounding = 1e2 * f64::EPSILON * marched.base().abs();
                let settled = |change: f64| {
                    (3e-3 * control.tolerance).max(1e-11) * scale.max(change) + rounding
                };
                let Track { stepper, last, .. } = &mut marched.coarse;
                let mut ratio = f64::INFINITY;
                let mut is_taken = false;
                if let Some(step) =
                    or_refuse!(stepper.step((last, span), &data, |_| last.end().to_vec(), settled))
                {
                    let size;
                    (ratio, size) = or_refuse!(marched.error_ratio(&step, control, least));
                    if size.is_nan() || size > LARGEST {
                        return Ok(Err(blow_up(to)));
                    } else if ratio <= 1.0 || is_shortest {
                        is_taken = or_refuse!(marched.follow(
                            (pair, schedule, control),
                            (step, &data),
                            &settled
                        ));
                    } else if from >= floor.1 {
                        floor = (size, to);
                    }
                }
                if is_taken {
                    marched.first = if from == 0.0 { to } else { marched.first };
                    lengths.accept(ratio);
                } else if is_shortest {
                    return Ok(Err(blow_up(from)));
                } else {
                    lengths.refuse(ratio);
                }
            }
        }
        Ok(Ok(Some(marched)))
    }
}

fn blow_up(time: f64) -> Error {
    let time = brief(rounded(time, 2));
    let message = format!(
        "u blows up at about t = {time}; end before then, or weaken f where it rises with u"
    );
    Error::new(ErrorKind::NoSolution, message)
}
