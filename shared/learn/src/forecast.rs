//! The time that training has left, as a countdown that drifts towards each new guess.

use std::collections::BTreeMap;

/// A task that has outrun its expected steps is expected to go on for this share of the excess.
const OVERRUN: f64 = 0.5;
/// The countdown comes round to a new guess in this share of the time so far, or of that left.
const INERTIA: f64 = 0.5;
/// In seconds, so that the first guess divides by no zero.
const LEAST_LAG: f64 = 0.1;

pub struct Forecast {
    /// The tasks that this run has to do, and the steps expected of each before any has ended.
    due: usize,
    usual: f64,
    /// The steps of each task that has ended, and of each that is under way.
    ended: Vec<u32>,
    running: BTreeMap<usize, u32>,
    /// When the countdown was last read, and what it said.
    last: Option<[f64; 2]>,
}

impl Forecast {
    pub fn new(due: usize, usual_steps: u32) -> Self {
        let usual = usual_steps.into();
        Self { due, usual, ended: Vec::new(), running: BTreeMap::new(), last: None }
    }

    /// A block that was split counts each quarter's steps from the same start, so they are tallied.
    pub fn step(&mut self, task: usize) {
        *self.running.entry(task).or_default() += 1;
    }

    pub fn end(&mut self, task: usize) {
        self.ended.push(self.running.remove(&task).unwrap_or(0));
    }

    /// The tasks that have ended, and those that are due.
    pub fn count(&self) -> [usize; 2] {
        [self.ended.len(), self.due]
    }

    /// The steps that are taken, and those that are left.
    fn steps(&self) -> [f64; 2] {
        let ended: f64 = self.ended.iter().copied().map(f64::from).sum();
        let running = self.running.values().copied().map(f64::from);
        // The usual number counts as one more task that has ended.
        let mean = (ended + self.usual) / (self.ended.len() + 1) as f64;
        let queued = running.clone().fold(mean, |mean, steps| mean.max((mean + steps) / 2.0));
        let waiting = self.due.saturating_sub(self.ended.len() + self.running.len()) as f64;
        let to_go = running.clone().map(|steps| (mean - steps).max(OVERRUN * (steps - mean)));
        [ended + running.sum::<f64>(), to_go.sum::<f64>() + waiting * queued]
    }

    /// The seconds left after these have `elapsed`. `None` until there is a step to go by.
    pub fn left(&mut self, elapsed: f64) -> Option<f64> {
        let [taken, to_go] = self.steps();
        let guess = Some(elapsed * to_go / taken).filter(|guess| guess.is_finite())?;
        let left = self.last.map_or(guess, |[then, said]| {
            let counted = (said - (elapsed - then)).max(0.0);
            let lag = INERTIA * elapsed.min(counted.max(guess));
            let pull = 1.0 - (-(elapsed - then) / lag.max(LEAST_LAG)).exp();
            counted + pull * (guess - counted)
        });
        self.last = Some([elapsed, left]);
        Some(left)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The countdown at each second, for tasks of these steps at ten steps a second.
    fn countdown(tasks: &[u32], usual: u32) -> Vec<f64> {
        let (mut forecast, mut said) = (Forecast::new(tasks.len(), usual), Vec::new());
        let mut taken = 0;
        for (task, &steps) in tasks.iter().enumerate() {
            for _ in 0..steps {
                forecast.step(task);
                taken += 1;
                if taken % 10 == 0 {
                    said.extend(forecast.left(f64::from(taken) / 10.0));
                }
            }
            forecast.end(task);
        }
        said
    }

    #[test]
    fn an_even_training_counts_down_from_its_first_second() {
        let said = countdown(&[100; 4], 100);
        assert_eq!(said.len(), 40);
        assert!(
            said.iter().zip(1..).all(|(left, second)| (left - f64::from(40 - second)).abs() < 2.0)
        );
    }

    #[test]
    fn uneven_blocks_do_not_make_it_leap() {
        let said = countdown(&[20, 400, 10, 10, 300, 20, 150, 90], 100);
        let leap = said[5..].windows(2).map(|pair| (pair[1] - pair[0]).abs()).fold(0.0, f64::max);
        assert!(leap < 5.0 && said[said.len() - 1] < 15.0, "{said:?}");
    }
}
