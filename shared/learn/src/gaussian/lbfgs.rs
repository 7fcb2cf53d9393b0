//! Limited-memory BFGS, with a line search for the strong Wolfe conditions.
//!
//! See Nocedal and Wright, *Numerical Optimization* (2006).

use std::collections::VecDeque;

use gfnet_network::DeviceError;

/// Pairs of steps and changes of gradient that are remembered.
const MEMORY: usize = 100;
/// The constants of sufficient decrease and of curvature.
const WOLFE: [f64; 2] = [1e-4, 0.9];
/// Evaluations that one line search may spend.
const TRIALS: usize = 25;
/// A pair with less would make the inverse Hessian indefinite, by rounding.
const LEAST_CURVATURE: f64 = 1e-10;
/// A trial keeps this share of the bracket from either end, so that the bracket shrinks.
const SAFEGUARD: f64 = 0.1;
/// Until there is a bracket, each trial goes this many times further.
const EXPANSION: f64 = 3.0;

/// A point, with the objective's value and gradient there.
#[derive(Clone)]
pub struct Iterate {
    pub theta: Vec<f64>,
    pub value: f64,
    pub gradient: Vec<f64>,
}

pub type Objective<'a> = &'a dyn Fn(Vec<f64>) -> Result<Iterate, DeviceError>;

pub struct Lbfgs {
    pub at: Iterate,
    /// `s`, `y` and `s·y`, oldest first.
    history: VecDeque<(Vec<f64>, Vec<f64>, f64)>,
}

fn dot(a: &[f64], b: &[f64]) -> f64 {
    faer::RowRef::from_slice(a) * faer::ColRef::from_slice(b)
}

/// `y + t·x`.
fn add(mut y: Vec<f64>, t: f64, x: &[f64]) -> Vec<f64> {
    y.iter_mut().zip(x).for_each(|(y, x)| *y += t * x);
    y
}

impl Lbfgs {
    pub fn new(at: Iterate) -> Self {
        Self { at, history: VecDeque::new() }
    }

    /// One iteration, which lowers the value; `false` if not even steepest descent can.
    pub fn iterate(&mut self, objective: Objective) -> Result<bool, DeviceError> {
        loop {
            if let Some(next) = search(objective, &self.at, &self.direction())? {
                let s = add(next.theta.clone(), -1.0, &self.at.theta);
                let y = add(next.gradient.clone(), -1.0, &self.at.gradient);
                let curvature = dot(&s, &y);
                if curvature > LEAST_CURVATURE * dot(&y, &y) {
                    self.history.drain(..self.history.len().saturating_sub(MEMORY - 1));
                    self.history.push_back((s, y, curvature));
                }
                self.at = next;
                return Ok(true);
            }
            if self.history.is_empty() {
                return Ok(false);
            }
            self.history.clear();
        }
    }

    /// `-H·gradient`, by the two-loop recursion.
    fn direction(&self) -> Vec<f64> {
        let (mut q, mut alphas) = (self.at.gradient.clone(), Vec::new());
        for (s, y, curvature) in self.history.iter().rev() {
            let alpha = dot(s, &q) / curvature;
            q = add(q, -alpha, y);
            alphas.push(alpha);
        }
        let scale = match self.history.back() {
            Some((_, y, curvature)) => curvature / dot(y, y),
            None => q.iter().map(|g| g.abs()).sum::<f64>().recip().min(1.0),
        };
        q.iter_mut().for_each(|q| *q *= -scale);
        for ((s, y, curvature), alpha) in self.history.iter().zip(alphas.into_iter().rev()) {
            let beta = dot(y, &q) / curvature;
            q = add(q, -alpha - beta, s);
        }
        q
    }
}

/// The objective along a line.
#[derive(Clone, Copy)]
struct Trial {
    t: f64,
    value: f64,
    slope: f64,
}

/// The minimum of the cubic through two trials, kept well within them.
fn interpolate(a: Trial, b: Trial) -> f64 {
    let width = b.t - a.t;
    let d1 = a.slope + b.slope - 3.0 * (b.value - a.value) / width;
    let d2 = (d1 * d1 - a.slope * b.slope).sqrt().copysign(width);
    let fraction = 1.0 - (b.slope + d2 - d1) / (b.slope - a.slope + 2.0 * d2);
    a.t + width
        * if fraction.is_finite() { fraction.clamp(SAFEGUARD, 1.0 - SAFEGUARD) } else { 0.5 }
}

/// A point that meets both conditions or, failing that, the lowest with sufficient decrease.
fn search(
    objective: Objective,
    from: &Iterate,
    direction: &[f64],
) -> Result<Option<Iterate>, DeviceError> {
    let start = Trial { t: 0.0, value: from.value, slope: dot(&from.gradient, direction) };
    if !(f64::MIN..0.0).contains(&start.slope) {
        return Ok(None);
    }
    // Once there is a `high`, an acceptable step lies between it and `low`.
    let (mut low, mut high, mut best, mut t) = (start, None::<Trial>, None, 1.0);
    for _ in 0..TRIALS {
        let there = objective(add(from.theta.clone(), t, direction))?;
        let trial = Trial { t, value: there.value, slope: dot(&there.gradient, direction) };
        let sufficient = trial.value <= start.value + WOLFE[0] * t * start.slope;
        if sufficient && trial.value < low.value && trial.slope.is_finite() {
            best = Some(there);
            if trial.slope.abs() <= -WOLFE[1] * start.slope {
                break;
            }
            if trial.slope * high.map_or(1.0, |high| high.t - t) >= 0.0 {
                high = Some(low);
            }
            low = trial;
        } else {
            high = Some(trial);
        }
        t = high.map_or(EXPANSION * t, |high| interpolate(low, high));
    }
    Ok(best)
}
