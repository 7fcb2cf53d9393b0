//! A source that holds `u`: the fixed point `u = K f(u) + H g` on one mesh.
//!
//! Newton's matrix `I - K f'` is the identity and a compact part, so GMRES needs few products. Three
//! ways are tried in turn: Newton's method with a line search; a flow in pseudo-time, which ends at
//! a stable solution (Kelley and Keyes, *SIAM J. Numer. Anal.* 35, 1998); and raising `f` by steps.

use gfnet_base::{Error, ErrorKind, brief, place};

use super::gmres::gmres;
use super::inverse::{Inverse, NOISE};
use super::reaction::Reaction;
use crate::executor::{Executor, Outcome};
use gfnet_elements::Loads;
use gfnet_elements::dense::{add_times, dot};

const MOST_STEPS: usize = 60;
const MOST_PRODUCTS: usize = 200;
/// A step of Newton's is solved for to this share, and halved at most so often.
const FORCING: f64 = 1e-3;
const HALVINGS: i32 = 10;
/// So many steps in a row that gain less than this share lead nowhere.
const PATIENCE: usize = 5;
const SLOW: f64 = 0.9;
/// A residual within this many times the noise of `K` is as small as it gets.
const SOLVED: f64 = 100.0;
/// A step in pseudo-time may move `u` by this share of its size.
const STRIDE: f64 = 0.5;
/// `f` is raised in steps no smaller than this share of what has been reached.
const FINEST: f64 = 2e-3;

pub(crate) struct FixedPoint<'a> {
    inverse: &'a Inverse<'a>,
    reaction: &'a Reaction,
    loads: &'a Loads,
    /// The solution without the reaction, and what its data lets in.
    plain: Vec<f64>,
    gained: f64,
    /// Where `u` floats: the shift of its mean for a unit of imbalance.
    compliance: f64,
}

/// A guess, and how it misses.
struct Guess {
    u: Vec<f64>,
    residual: Vec<f64>,
    miss: f64,
    /// The largest of the parts that cancel in the residual.
    size: f64,
}

impl<'a> FixedPoint<'a> {
    pub fn new(inverse: &'a Inverse<'a>, reaction: &'a Reaction, loads: &'a Loads) -> Self {
        let ([mut plain, given], gained) = (inverse.of_loads(loads), loads.gains().iter().sum());
        add_times(&mut plain, 1.0, &given);
        let compliance = f64::from(inverse.system.floats) / inverse.form.a[0];
        Self { inverse, reaction, loads, plain, gained, compliance }
    }

    /// `K` of a source. Where `u` floats, the result has the mean of `u`, and more for what the
    /// source and `gained` leave unbalanced.
    fn response(&self, source: &[f64], u: &[f64], gained: f64) -> Vec<f64> {
        let (mass, mut response) = (self.inverse.form.mass(), self.inverse.of_samples(source, &[]));
        if self.inverse.system.floats {
            let level = mass.mean(u) + self.compliance * (gained + dot(source, &mass.weights));
            response.iter_mut().for_each(|value| *value += level);
        }
        response
    }

    /// For this `share` of the reaction. The error is the index of a sample where it has no value.
    fn guess(&self, u: Vec<f64>, share: f64) -> Result<Guess, usize> {
        let mass = self.inverse.form.mass();
        let mut source = self.reaction.values(&mass.points, &mass.samples(&u))?;
        source.iter_mut().for_each(|f| *f *= share);
        let mut residual = self.response(&source, &u, self.gained);
        let size =
            [&u, &self.plain, &residual].map(|own| mass.rms(own)).into_iter().fold(0.0, f64::max);
        add_times(&mut residual, 1.0, &self.plain);
        add_times(&mut residual, -1.0, &u);
        Some(mass.rms(&residual))
            .filter(|miss| miss.is_finite())
            .map(|miss| Guess { u, residual, miss, size })
            .ok_or(0)
    }

    /// The steady solution with `u` in the place of the unknown in `f`.
    pub fn image(&self, u: &[f64]) -> Option<Vec<f64>> {
        let Guess { mut u, residual, .. } = self.guess(u.to_vec(), 1.0).ok()?;
        add_times(&mut u, 1.0, &residual);
        Some(u)
    }

    /// `((1 + drag) I - K f')⁻¹` times a field.
    fn solve(&self, u: &[f64], field: &[f64], share: f64, drag: f64) -> Vec<f64> {
        let mass = self.inverse.form.mass();
        let slopes = self.reaction.slopes(&mass.points, &mass.samples(u));
        let product = |v: &[f64]| {
            let source =
                mass.samples(v).into_iter().zip(&slopes).map(|(v, slope)| share * slope * v);
            let response = self.response(&source.collect::<Vec<_>>(), v, 0.0);
            response.into_iter().zip(v).map(|(response, v)| drag * v - response).collect()
        };
        let peak = field.iter().fold(f64::MIN_POSITIVE, |peak, value| value.abs().max(peak));
        let scaled: Vec<_> = field.iter().map(|value| value / peak).collect();
        let allowed = FORCING * dot(&scaled, &scaled).sqrt();
        gmres(MOST_PRODUCTS, &product, scaled, allowed)
            .0
            .into_iter()
            .map(|own| own * peak)
            .collect()
    }

    /// How many times an error of `K` grows on its way into the solution, as it does near a fold.
    pub fn amplification(&self, u: &[f64]) -> f64 {
        let mass = self.inverse.form.mass();
        let mut response = self.solve(u, u, 1.0, 0.0);
        add_times(&mut response, -1.0, u);
        mass.rms(&response) / mass.rms(u).max(f64::MIN_POSITIVE)
    }

    fn moved(&self, guess: &Guess, step: &[f64], length: f64, share: f64) -> Option<Guess> {
        let mut u = guess.u.clone();
        add_times(&mut u, length, step);
        self.guess(u, share).ok()
    }

    fn is_solved(&self, guess: &Guess) -> bool {
        guess.miss <= SOLVED * NOISE * guess.size
    }

    async fn newton<E: Executor>(
        &self,
        executor: &E,
        mut guess: Guess,
        share: f64,
    ) -> Result<Option<Guess>, E::Stop> {
        let mut slow = 0;
        for _ in 0..MOST_STEPS {
            if guess.miss == 0.0 {
                break;
            }
            executor.pause(0.0).await?;
            let (step, is_last) =
                (self.solve(&guess.u, &guess.residual, share, 0.0), self.is_solved(&guess));
            let lengths = (0..if is_last { 1 } else { HALVINGS }).map(|k| 0.5f64.powi(k));
            let mut tries = lengths.filter_map(|length| self.moved(&guess, &step, length, share));
            let Some(better) = tries.find(|own| own.miss < guess.miss) else { break };
            slow = if better.miss > SLOW * guess.miss { slow + 1 } else { 0 };
            guess = better;
            if is_last || slow == PATIENCE {
                break;
            }
        }
        Ok(self.is_solved(&guess).then_some(guess))
    }

    /// Implicit steps along `u' = K f(u) + H g - u`, which lengthen as it settles.
    async fn flow<E: Executor>(
        &self,
        executor: &E,
        mut guess: Guess,
    ) -> Result<Option<Guess>, E::Stop> {
        let (mass, mut drag) = (self.inverse.form.mass(), 1.0);
        for _ in 0..2 * MOST_STEPS {
            executor.pause(0.0).await?;
            let step = self.solve(&guess.u, &guess.residual, 1.0, drag);
            let is_onward = dot(&step, &mass.apply(&guess.residual)) > 0.0;
            let is_short = mass.rms(&step) <= STRIDE * guess.size;
            match (is_onward && is_short).then(|| self.moved(&guess, &step, 1.0, 1.0)).flatten() {
                Some(next) if self.is_solved(&next) => {
                    return self.newton(executor, next, 1.0).await;
                }
                Some(next) => (guess, drag) = (next, drag / 2.0),
                None if drag > FINEST.powi(-2) => break,
                None => drag *= 4.0,
            }
        }
        Ok(None)
    }

    /// Raises the reaction and `f` together, from nothing. The error is the share that was reached.
    async fn raise<E: Executor>(
        &self,
        executor: &E,
        of_source: &[f64],
    ) -> Result<Result<Guess, f64>, E::Stop> {
        let without = |share: f64| {
            let mut plain = self.plain.clone();
            add_times(&mut plain, share - 1.0, of_source);
            let made: f64 = self.loads.source.iter().sum();
            Self { plain, gained: self.gained + (share - 1.0) * made, ..*self }
        };
        let (mut u, mut reached, mut step) = (without(0.0).plain, 0.0f64, 0.25);
        while step > FINEST * reached.max(FINEST) {
            let share = (reached + step).min(1.0);
            let partial = without(share);
            let found = match partial.guess(u.clone(), share) {
                Ok(guess) => partial.newton(executor, guess, share).await?,
                Err(_) => None,
            };
            match found {
                Some(found) if share == 1.0 => return Ok(Ok(found)),
                Some(found) => (u, reached, step) = (found.u, share, 1.5 * step),
                None => step = (share - reached) / 3.0,
            }
        }
        Ok(Err(reached))
    }

    /// From a `start`, or else from the solution for `f = 0`.
    pub async fn find<E: Executor>(
        &self,
        executor: &E,
        start: Option<Vec<f64>>,
    ) -> Outcome<Vec<f64>, E> {
        let (mut cold, of_source) =
            (self.plain.clone(), &self.inverse.system.solve(self.loads.source.clone()));
        add_times(&mut cold, -1.0, of_source);
        let (is_cold, start) = (start.is_none(), start.unwrap_or(cold));
        let first = || self.guess(start.clone(), 1.0);
        let guess = match first() {
            Ok(guess) => guess,
            Err(index) => {
                let mass = self.inverse.form.mass();
                let message = format!(
                    "f is not finite at {} for the first guess, u = {}; guard it, as in \
                     sqrt(max(u, 0)), or give an initial u for which it is",
                    place(mass.points[index]),
                    brief(mass.samples(&start)[index])
                );
                return Ok(Err(Error::new(ErrorKind::Data, message)));
            }
        };
        let mut found = self.newton(executor, guess, 1.0).await?;
        if let (None, Ok(guess)) = (&found, first()) {
            found = self.flow(executor, guess).await?;
        }
        let reached = match found {
            Some(found) => return Ok(Ok(found.u)),
            None if self.inverse.system.floats => 0.0,
            None => match self.raise(executor, of_source).await? {
                Ok(found) => return Ok(Ok(found.u)),
                Err(reached) => reached,
            },
        };
        let fold = format!(
            "; solutions end at about {} times this f",
            brief(format!("{reached:.1e}").parse().unwrap_or(reached))
        );
        let message = format!(
            "no solution was found, and there may be none{}. Weaken f where it rises with u, or \
             give {} initial u",
            if reached > 0.0 { &fold } else { "" },
            if is_cold { "an" } else { "another" }
        );
        Ok(Err(Error::new(ErrorKind::NoSolution, message)))
    }
}
