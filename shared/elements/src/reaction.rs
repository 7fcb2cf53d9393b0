//! A source that holds `u`, as a sum of terms `b(x, y, t) w(u)`.
//!
//! Each `b` is integrated adaptively, as any source is, so none is too narrow to count. Each `w` is
//! sampled at the nodes of the plain rule, where `u` is known.

use std::sync::Arc;

use gfnet_base::{Error, place};
use gfnet_formula::Formula;

use crate::data::{Function, TIME, UNKNOWN};
use crate::dense::add;
use crate::rule::Rule;
use crate::size::{peak, range};

/// A slope is a difference over this fraction of the range of `u`.
const STEP: f64 = 1e-6;

/// A term `b w`. Only `w` holds `u`, and it holds x and y too where they cannot be parted from it.
#[derive(Clone)]
pub struct Term {
    pub b: Formula,
    pub w: Formula,
}

/// The terms on one rule and at one time.
pub struct Reaction {
    rule: Arc<Rule>,
    terms: Vec<Sampled>,
}

struct Sampled {
    w: Formula,
    plain: Vec<f64>,
    /// The samples of the polynomials that have the true moments of `b`.
    adapted: Vec<f64>,
}

/// A point at which a term that holds `u` has no value that will do.
#[derive(Clone, Copy, Debug)]
pub struct Fault {
    pub what: &'static str,
    pub at: [f64; 2],
}

impl std::fmt::Display for Fault {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(formatter, "{} at {}", self.what, place(self.at))
    }
}

/// The step of a difference quotient in `u`.
pub(crate) fn step_for(u: &[f64]) -> f64 {
    // A temperature in kelvin may vary little, and a law may bend within that little.
    let [low, high] = range(u.iter().copied());
    let size = (high - low).max(1e-3 * peak([low, high]));
    STEP * if size > f64::MIN_POSITIVE { size } else { 1.0 }
}

/// The derivative of a law in `u` at some points, by differences. They also give a finite one at a
/// kink or a root.
pub(crate) fn slopes_in_u(law: &Formula, points: &[[f64; 2]], u: &[f64], step: f64) -> Vec<f64> {
    let moved = |by: f64| Vec::from_iter(u.iter().map(|u| u + by));
    let [below, at, above] =
        [-step, 0.0, step].map(|by| law.values_with(points, UNKNOWN, &moved(by)));
    let slope = |k: usize| {
        let rises = [(above[k] - below[k]) / 2.0, above[k] - at[k], at[k] - below[k]];
        rises.into_iter().find(|rise| rise.is_finite()).unwrap_or(0.0) / step
    };
    (0..u.len()).map(slope).collect()
}

impl Term {
    /// The part of `f` that does not hold `u`, and the terms that do.
    pub fn split<'a>(f: &Function<'a>) -> (Function<'a>, Vec<Self>) {
        let Some(f) = f.formula().filter(|f| f.has(UNKNOWN)) else {
            return (f.clone(), Vec::new());
        };
        let terms = f.products(UNKNOWN).into_iter().map(|[b, w]| Self { b, w });
        let (terms, free): (Vec<_>, Vec<_>) = terms.partition(|term| term.w.has(UNKNOWN));
        let free = free.into_iter().map(|term| term.b).reduce(|a, b| a.plus(&b));
        (free.unwrap_or(Formula::constant(0.0)).into(), terms)
    }

    /// Functions without `u` that have the term's narrow features.
    pub fn shapes(&self) -> Vec<Formula> {
        let mut shapes = vec![self.b.clone()];
        if self.w.varies() {
            shapes.extend([0.0, 1.0].map(|u| self.w.bind(&[(UNKNOWN, u)])));
            let tests = self.w.tests().into_iter().map(|test| test.0);
            shapes.extend(tests.filter(|test| !test.has(UNKNOWN)));
        }
        shapes
    }
}

impl Reaction {
    /// `adapted` gives the samples of the `b` of the term of some index, by adaptive quadrature.
    pub fn new(
        terms: &[Term],
        rule: &Arc<Rule>,
        time: f64,
        mut adapted: impl FnMut(usize) -> Result<Vec<f64>, Error>,
    ) -> Result<Self, Error> {
        let sampled = |(index, Term { b, w }): (usize, &Term)| {
            let [b, w] = [b, w].map(|factor| factor.bind(&[(TIME, time)]));
            let mut plain = b.values(&rule.points);
            plain.iter_mut().filter(|b| !b.is_finite()).for_each(|b| *b = 0.0);
            Ok(Sampled { w, plain, adapted: adapted(index)? })
        };
        let terms = terms.iter().enumerate().map(sampled).collect::<Result<_, Error>>()?;
        Ok(Self { rule: rule.clone(), terms })
    }

    /// The samples of the source, from those of `u`.
    pub fn values(&self, u: &[f64]) -> Result<Vec<f64>, Fault> {
        let (mut sums, count) = (vec![0.0; u.len()], self.rule.order().pow(2));
        for Sampled { w, plain, adapted } in &self.terms {
            let mut values = w.values_with(&self.rule.points, UNKNOWN, u);
            let cells =
                values.chunks_mut(count).zip(plain.chunks(count).zip(adapted.chunks(count)));
            for (w, (plain, adapted)) in cells {
                // What the plain rule misses of `b` acts with the mean of `w` where `b` lies. The adapted
                // samples alone would change sign beside a jump, and turn a sink into a source there.
                let seen = if plain.iter().any(|&b| b != 0.0) { plain } else { adapted };
                let weighed = || seen.iter().zip(&*w).filter(|pair| *pair.0 != 0.0);
                let mean = match plain == adapted || weighed().next().is_none() {
                    true => 0.0,
                    false => {
                        let total: f64 = weighed().map(|(b, _)| b.abs()).sum();
                        weighed().map(|(b, w)| b.abs() / total * w).sum()
                    }
                };
                for ((w, plain), adapted) in w.iter_mut().zip(plain).zip(adapted) {
                    *w = if *plain == 0.0 { 0.0 } else { plain * *w } + mean * (adapted - plain);
                }
            }
            add(&mut sums, &values);
        }
        let fault = |k: usize| Err(Fault { what: "f is not finite", at: self.rule.points[k] });
        sums.iter().position(|f| !f.is_finite()).map_or(Ok(sums), fault)
    }

    /// The samples of `∂f/∂u`.
    pub fn slopes(&self, u: &[f64]) -> Vec<f64> {
        let (step, mut sums) = (step_for(u), vec![0.0; u.len()]);
        for Sampled { w, plain, .. } in &self.terms {
            let terms = plain.iter().zip(slopes_in_u(w, &self.rule.points, u, step));
            sums.iter_mut().zip(terms).for_each(|(sum, (b, slope))| *sum += b * slope);
        }
        sums
    }
}
