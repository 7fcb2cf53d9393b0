//! Backward differences of orders one to five, with steps of their own choosing (Gear, 1971), for
//! equations whose Jacobian is symmetric.

use gfnet_green::numeric::eigen::Eigen;

use super::krylov::combined;
use super::moments::INSTANT;
use crate::executor::Executor;
use gfnet_elements::dense::{add_times, dot, dots};

const HIGHEST: usize = 5;
/// A step aims at this share of what its error allows, and grows by a factor within the next two.
const SAFETY: f64 = 0.8;
const GROWTH: [f64; 2] = [1.2, 4.0];
/// Newton's iteration has so many steps to come within this share of the tolerance.
const ITERATIONS: usize = 4;
const CONVERGED: f64 = 0.1;
/// A state that has faded is followed down to this share of its peak. One that starts from nothing
/// is followed from the next share of what it is expected to reach.
const FADED: f64 = 1e-7;
const RISEN: f64 = 1e-3;

pub(super) trait Equations {
    /// `y'`, or `None` if it has no value.
    fn rate(&self, time: f64, state: &[f64]) -> Option<Vec<f64>>;

    /// Of `-∂y'/∂y`.
    fn stiffness(&self, time: f64, state: &[f64]) -> Option<Eigen>;
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Ending {
    Reached,
    /// The steps shrank to nothing.
    BlownUp,
    /// The same, since the rate had no value.
    Undefined,
    TooManySteps,
}

pub(super) struct History {
    pub times: Vec<f64>,
    states: Vec<Vec<f64>>,
    /// That of the step to each time.
    orders: Vec<usize>,
    pub ending: Ending,
    pub evaluations: usize,
}

fn norm(vector: &[f64]) -> f64 {
    dot(vector, vector).sqrt()
}

/// `(shift + stiffness)⁻¹` times a vector.
pub(super) fn relaxed(stiffness: &Eigen, shift: f64, vector: &[f64]) -> Vec<f64> {
    let along = dots(&stiffness.vectors, vector).into_iter().zip(&stiffness.values);
    let factors: Vec<_> = along.map(|(along, value)| along / (shift + value)).collect();
    combined(vector.len(), &factors, &stiffness.vectors)
}

impl History {
    pub fn end(&self) -> f64 {
        self.times[self.times.len() - 1]
    }

    /// The polynomial of this degree through the states up to the `last`, at some time.
    fn through(&self, last: usize, degree: usize, time: f64) -> Vec<f64> {
        let (first, times) = (last - degree, &self.times[last - degree..=last]);
        let lagrange = |&own: &f64| {
            times.iter().filter(|&&t| t != own).map(|t| (time - t) / (own - t)).product::<f64>()
        };
        combined(
            self.states[0].len(),
            &Vec::from_iter(times.iter().map(lagrange)),
            &self.states[first..],
        )
    }

    pub fn at(&self, time: f64) -> Vec<f64> {
        let next = self.times.partition_point(|&t| t < time).min(self.times.len() - 1);
        self.through(next, self.orders[next], time.min(self.end()))
    }

    /// The error of a step of this order to a state, from how far the earlier ones would miss it.
    fn error(&self, order: usize, time: f64, state: &[f64]) -> f64 {
        let last = self.times.len() - 1;
        let mut miss = self.through(last, order.min(last), time);
        add_times(&mut miss, -1.0, state);
        norm(&miss) * (time - self.end()) / (time - self.times[last - order.min(last)])
    }

    /// The state at the next time, to within `allowed`.
    fn step(
        &mut self,
        (equations, stiffness): (&dyn Equations, &Eigen),
        (order, time): (usize, f64),
        allowed: f64,
    ) -> Result<Vec<f64>, Ending> {
        let last = self.times.len() - 1;
        // The slope at the new time is `shift` times the state, less what is `behind`.
        let earlier = &self.times[last + 1 - order..];
        let shift: f64 = earlier.iter().map(|t| (time - t).recip()).sum();
        let weight = |&own: &f64| {
            let others = earlier.iter().filter(|&&t| t != own).map(|t| (time - t) / (own - t));
            others.product::<f64>() / (time - own)
        };
        let weights: Vec<_> = earlier.iter().map(weight).collect();
        let behind = combined(self.states[0].len(), &weights, &self.states[last + 1 - order..]);
        if stiffness.values.first().is_some_and(|lowest| shift + 2.0 * lowest < 0.0) {
            return Err(Ending::BlownUp);
        }
        let (mut state, mut before) = (self.through(last, order.min(last), time), None);
        for _ in 0..ITERATIONS {
            self.evaluations += 1;
            let mut residual = equations.rate(time, &state).ok_or(Ending::Undefined)?;
            add_times(&mut residual, 1.0, &behind);
            add_times(&mut residual, -shift, &state);
            let change = relaxed(stiffness, shift, &residual);
            add_times(&mut state, 1.0, &change);
            let size = norm(&change);
            let ratio = before.replace(size).map_or(0.5, |before| size / before);
            if ratio < 1.0 && size * ratio / (1.0 - ratio) <= CONVERGED * allowed {
                return Ok(state);
            } else if ratio >= 1.0 {
                break;
            }
        }
        Err(Ending::BlownUp)
    }

    /// From zero to the last of the `stops`, with a step that ends at each. `stiffness` is a first
    /// guess, and `expected` about the size that the state reaches.
    pub async fn new<E: Executor>(
        executor: &E,
        (equations, mut stiffness): (&dyn Equations, Eigen),
        (start, expected): (Vec<f64>, f64),
        stops: &[f64],
        (tolerance, most): (f64, usize),
    ) -> Result<Self, E::Stop> {
        let (end, mut peak, count) = (stops[stops.len() - 1], norm(&start), start.len());
        let (times, states, orders) = (vec![0.0], vec![start], vec![0]);
        let mut history = Self { times, states, orders, ending: Ending::Reached, evaluations: 0 };
        let (mut order, mut step) = (1, stops[1] * tolerance);
        // Steps since the last change, failures in a row, and when the stiffness was last found.
        let (mut steady, mut failures, mut renewed) = (0, 0, 0);
        while history.end() < end {
            let (now, last) = (history.end(), history.times.len() - 1);
            if history.evaluations > most {
                return Ok(Self { ending: Ending::TooManySteps, ..history });
            }
            let stop = stops[stops.partition_point(|&stop| stop <= now)];
            let time = if stop - now <= step { stop } else { now + step.min((stop - now) / 2.0) };
            let floor = if peak < RISEN * expected { RISEN * expected } else { FADED * peak };
            let allowed = tolerance * norm(&history.states[last]).max(floor).max(f64::MIN_POSITIVE);
            let stepped = history.step((equations, &stiffness), (order, time), allowed);
            let gain = |order: usize, state: &[f64]| {
                SAFETY
                    * (allowed / history.error(order, time, state)).powf(1.0 / (order + 1) as f64)
            };
            let own = stepped.as_ref().map_or(0.25, |state| gain(order, state));
            match stepped {
                Ok(state) if own >= SAFETY => {
                    (steady, failures) = (steady + 1, 0);
                    let taken = order;
                    if steady > order {
                        let orders = (order - 1).max(1)..=(order + 1).min(HIGHEST).min(last.max(1));
                        let gains = orders.map(|order| (gain(order, &state), order));
                        let best = gains.fold((0.0, order), |a, b| if b.0 > a.0 { b } else { a });
                        if best.0 > GROWTH[0] || best.1 != order {
                            (step, order, steady) =
                                (step.min(2.0 * (time - now)) * best.0.min(GROWTH[1]), best.1, 0);
                        }
                    }
                    peak = peak.max(norm(&state));
                    history.orders.push(taken);
                    history.times.push(time);
                    history.states.push(state);
                    executor.pause((time / end) as f32).await?;
                }
                failed => {
                    (steady, failures) = (0, failures + 1);
                    if time - now < INSTANT * now.max(INSTANT * end) {
                        return Ok(Self {
                            ending: failed.err().unwrap_or(Ending::BlownUp),
                            ..history
                        });
                    }
                    // A new stiffness costs about as much as one rate for each unknown.
                    let is_due = history.evaluations > renewed + count / 2 || failures == 3;
                    let fresh = failed.is_err() && is_due;
                    match fresh.then(|| equations.stiffness(now, &history.states[last])).flatten() {
                        Some(fresh) => {
                            history.evaluations += count;
                            (stiffness, renewed) = (fresh, history.evaluations);
                        }
                        None => step = (time - now) * own.max(0.1),
                    }
                    order = if failures > 1 { (order - 1).max(1) } else { order };
                }
            }
        }
        Ok(history)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// `y' = -k y + c y² + (t > 1)`.
    struct Riccati([f64; 2]);

    impl Equations for Riccati {
        fn rate(&self, time: f64, y: &[f64]) -> Option<Vec<f64>> {
            Some(vec![-self.0[0] * y[0] + self.0[1] * y[0] * y[0] + f64::from(time > 1.0)])
        }

        fn stiffness(&self, _: f64, y: &[f64]) -> Option<Eigen> {
            Eigen::new(&[vec![self.0[0] - 2.0 * self.0[1] * y[0]]])
        }
    }

    fn history(equations: Riccati, start: f64, stops: &[f64]) -> History {
        let first = (&equations as &dyn Equations, Eigen::new(&[vec![0.0]]).unwrap());
        let history =
            History::new(&gfnet_network::Cpu, first, (vec![start], 1.0), stops, (1e-8, 9999));
        crate::executor::complete(history)
    }

    #[test]
    fn it_follows_a_decay_and_a_switch_and_then_strides() {
        let found = history(Riccati([3.0, 0.0]), 1.0, &[0.0, 1.0, 1e9]);
        for time in [0.01, 0.5, 1.0, 1.001, 2.0, 1e9] {
            let exact = (-3.0f64 * time).exp() - (-3.0 * (time - 1.0).max(0.0)).exp_m1() / 3.0;
            assert!((found.at(time)[0] / exact - 1.0).abs() < 1e-6, "{time}");
        }
        assert!(
            found.ending == Ending::Reached && found.times.len() < 400,
            "{}",
            found.times.len()
        );
    }

    #[test]
    fn it_ends_where_the_solution_does() {
        let found = history(Riccati([0.0, 1.0]), 2.0, &[0.0, 1.0]);
        assert!(
            found.ending == Ending::BlownUp && (found.end() - 0.5).abs() < 1e-5,
            "{}",
            found.end()
        );
    }
}
