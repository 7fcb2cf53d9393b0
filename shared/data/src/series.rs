//! Values against time, joined by straight lines. A time that comes twice is a jump.

use gfnet_base::{Error, brief, refuse};
use gfnet_formula::{Enclosure, Orders, Table};

/// A time may lie outside by this fraction of the series, which allows for a last time of six digits.
const SLACK: f64 = 1e-5;

pub struct Series {
    times: Vec<f64>,
    values: Vec<f64>,
}

impl Series {
    pub fn new(samples: &[[f64; 2]]) -> Result<Self, Error> {
        if samples.iter().any(|own| !own[0].is_finite()) {
            refuse!(Input, "one of its times is not finite; remove that sample");
        } else if let Some([time, _]) = samples.iter().find(|own| !own[1].is_finite()) {
            refuse!(
                Data,
                "it has a gap at t = {}; fill in a value, or remove that row",
                brief(*time)
            );
        }
        let mut samples = samples.to_vec();
        // Loggers often write the newest first, and a jump must keep its two values in the order of time.
        if samples.first().zip(samples.last()).is_some_and(|(first, last)| first[0] > last[0]) {
            samples.reverse();
        }
        if let Some(pair) = samples.windows(2).find(|pair| pair[1][0] < pair[0][0]) {
            let [before, after] = [pair[0][0], pair[1][0]].map(brief);
            refuse!(
                Input,
                "t = {after} comes after {before}; sort the rows by time. Points need three columns: x, y and the value"
            );
        }
        let (times, values): (Vec<_>, _) = samples.into_iter().map(<(f64, f64)>::from).unzip();
        if times.first() == times.last() {
            refuse!(Input, "a series needs two different times or more; add some");
        }
        Ok(Self { times, values })
    }

    fn ends(&self) -> [f64; 2] {
        [self.times[0], self.times[self.times.len() - 1]]
    }

    fn reaches(&self, time: f64) -> bool {
        let [first, last] = self.ends();
        (time - first.midpoint(last)).abs() <= (0.5 + SLACK) * (last - first)
    }

    /// The sample that starts the line on which a time lies.
    fn line(&self, time: f64) -> usize {
        self.times[1..self.times.len() - 1].partition_point(|&own| own <= time)
    }

    fn on_line(&self, line: usize, time: f64, order: u8) -> f64 {
        let (start, length) = (self.times[line], self.times[line + 1] - self.times[line]);
        let (value, rise) = (self.values[line], self.values[line + 1] - self.values[line]);
        match order {
            0 if length == 0.0 => value + rise,
            0 => value + rise * ((time - start) / length).clamp(0.0, 1.0),
            1 if length > 0.0 => rise / length,
            _ => 0.0,
        }
    }
}

impl Table for Series {
    fn arguments(&self) -> usize {
        1
    }

    fn values(&self, [order, _]: Orders, [times, _]: [&[f64]; 2], values: &mut [f64]) {
        for (value, &time) in values.iter_mut().zip(times) {
            *value = match self.reaches(time) {
                true => self.on_line(self.line(time), time, order),
                false => f64::NAN,
            };
        }
    }

    fn enclose(&self, [order, _]: Orders, [from, _, to, _]: [f64; 4]) -> (Enclosure, bool) {
        let (first, last) = (self.line(from), self.line(to));
        let ends = (first..=last).flat_map(|line| [from, to].map(|t| self.on_line(line, t, order)));
        let [low, high] =
            ends.fold([f64::MAX, f64::MIN], |[low, high], v| [low.min(v), high.max(v)]);
        let has_jump = (first..=last).any(|line| self.times[line] == self.times[line + 1]);
        let may_jump = first < last && (order > 0 || has_jump);
        let range = Enclosure { low, high, smooth: first == last, may_jump };
        (range, self.reaches(from) && self.reaches(to))
    }

    fn why_missing(&self, [time, _]: [f64; 2]) -> String {
        let [first, last] = self.ends().map(brief);
        format!(
            "does not reach {}: it runs from {first} to {last}; give a series that covers it, in the same units",
            brief(time)
        )
    }
}
