//! A steady solution whose source, conductivity or fluxes hold `u`, on one mesh and at one degree.
//!
//! Three ways are tried in turn: Newton's method, damped by the natural test of monotonicity (Deuflhard,
//! *Newton Methods for Nonlinear Problems*, 2004); implicit steps in time, which end at a stable
//! solution (Kelley and Keyes, *SIAM J. Numer. Anal.* 35, 1998); and raising `f` by degrees from nothing.
//! If all fail, Newton's method is tried from two other starts.

use gfnet_base::{Error, brief, refuse, rounded};
use gfnet_geometry::Domain;

use crate::conditions::Posed;
use crate::dense::{add, add_times};
use crate::laws::Laws;
use crate::loads::Loads;
use crate::reaction::{Fault, Reaction, Term};
use crate::samples::{Care, Samples};
use crate::size::{nearest_zero, peak, range};
use crate::solution::Level;
use crate::system::System;

const MOST_STEPS: usize = 100;
/// A step is shortened to no less than this fraction, and `f` is raised by no less.
const SHORTEST: f64 = 1e-3;
/// The iteration leaves this fraction of the tolerance.
const OF_THE_TOLERANCE: f64 = 1e-3;

struct Equations<'a> {
    /// The operator without the reaction.
    plain: &'a System,
    reaction: Reaction,
    laws: Option<Laws>,
    loads: Loads,
    tolerance: f64,
}

/// A solution, with the Jacobian near it and the fraction of its variation by which it may still move.
struct Root {
    u: Vec<f64>,
    jacobian: System,
    doubt: f64,
}

fn moved(u: &[f64], length: f64, step: &[f64]) -> Vec<f64> {
    u.iter().zip(step).map(|(u, step)| u + length * step).collect()
}

impl Equations<'_> {
    /// The loads with `u` in the terms that hold it, for `f` times some `strength`.
    fn loads_for(&self, u: &[f64], strength: f64) -> Result<Loads, Fault> {
        let (form, laws) = (&self.plain.form, self.laws.as_ref());
        let mut loads = self.loads.for_field(form, Some(&self.reaction), laws, u)?;
        loads.source.iter_mut().chain(&mut loads.points).for_each(|gain| *gain *= strength);
        Ok(loads)
    }

    fn residual(&self, u: &[f64], strength: f64) -> Option<Vec<f64>> {
        let mut residual = self.loads_for(u, strength).ok()?.gains();
        add_times(&mut residual, -1.0, &self.plain.forces(u));
        Some(residual)
    }

    /// With `drag` times the mass matrix added.
    fn jacobian(&self, u: &[f64], strength: f64, drag: f64) -> Option<System> {
        let form = &self.plain.form;
        let slopes = self.reaction.slopes(&form.samples(u));
        let weights = Vec::from_iter(
            slopes.iter().zip(&form.c).map(|(slope, c)| drag * c - strength * slope),
        );
        let (of_source, of_laws) = (
            form.weighted_mass(&weights, None),
            self.laws.as_ref().map(|laws| laws.jacobian(form, u)),
        );
        let terms =
            Vec::from_iter([&of_source].into_iter().chain(&of_laws).map(|term| (1.0, term)));
        System::with(self.plain.operator.clone(), &terms).filter(|jacobian| !jacobian.floats)
    }

    /// The size of a step, as a fraction of the variation of `u`. Rounding in `u` counts for nothing.
    fn relative(&self, step: &[f64], u: &[f64]) -> f64 {
        let ([low, high], size) = (range(u.iter().copied()), peak(step.iter().copied()));
        (size - 16.0 * f64::EPSILON * peak([low, high]) - f64::MIN_POSITIVE).max(0.0)
            / peak([high - low, 1e-6 * high, f64::MIN_POSITIVE])
    }

    fn newton(&self, mut u: Vec<f64>, strength: f64) -> Option<Root> {
        let size = |step: &[f64]| self.plain.form.space.size(step);
        let (mut jacobian, mut is_fresh) = (self.jacobian(&u, strength, 0.0)?, true);
        let mut step = jacobian.solve(self.residual(&u, strength)?);
        for _ in 0..MOST_STEPS {
            if self.relative(&step, &u) <= (OF_THE_TOLERANCE * self.tolerance).max(1e-12) {
                let mut u = moved(&u, 1.0, &step);
                let rest = jacobian.solve(self.residual(&u, strength)?);
                add(&mut u, &rest);
                return Some(Root { u, jacobian, doubt: 0.0 });
            }
            let lengths = (0..).map(|k| 0.5f64.powi(k));
            let better =
                lengths.take_while(|&s| s > if is_fresh { SHORTEST } else { 0.5 }).find_map(|s| {
                    let next = moved(&u, s, &step);
                    let onward = jacobian.solve(self.residual(&next, strength)?);
                    let contraction = size(&onward) / size(&step);
                    (contraction < 1.0 - s / 4.0).then_some((next, onward, contraction))
                });
            let is_quick = better.as_ref().is_some_and(|better| better.2 < 0.1);
            match better {
                Some((next, onward, _)) => (u, step) = (next, onward),
                None if is_fresh => break,
                None => {}
            }
            is_fresh = !is_quick;
            if is_fresh {
                jacobian = self.jacobian(&u, strength, 0.0)?;
                step = jacobian.solve(self.residual(&u, strength)?);
            }
        }
        // Where `f` jumps with `u`, a few nodes of the rule switch back and forth for ever.
        let doubt = self.relative(&step, &u);
        (doubt < SHORTEST).then_some(Root { u, jacobian, doubt })
    }

    /// Steps of `u_t + L u = f`, which lengthen as `u` settles.
    fn flow(&self, mut u: Vec<f64>) -> Option<Root> {
        let form = &self.plain.form;
        let usual = form.conductance() / form.mass().total();
        let mut drag = usual;
        for _ in 0..2 * MOST_STEPS {
            let attempt = || {
                let jacobian =
                    self.jacobian(&u, 1.0, drag).filter(|j| j.inverse.negatives() == 0)?;
                let step = jacobian.solve(self.residual(&u, 1.0)?);
                let next = moved(&u, 1.0, &step);
                let mut defect = self.residual(&next, 1.0)?;
                add_times(&mut defect, -drag, &form.mass().apply(&step));
                let [length, missed] = [step, jacobian.solve(defect)].map(|v| form.space.size(&v));
                let is_settled = length <= SHORTEST * form.space.size(&next);
                (missed <= length / 2.0 || is_settled).then_some((next, is_settled))
            };
            match attempt() {
                Some((next, true)) if drag < usual => return self.newton(next, 1.0),
                Some((next, _)) => (u, drag) = (next, drag / 3.0),
                None => drag *= 4.0,
            }
        }
        None
    }

    /// From the solution for `f = 0`. The error is the strength at which the solutions end.
    fn raise(&self, mut u: Vec<f64>) -> Result<Root, f64> {
        let (mut reached, mut step) = (0.0f64, 0.25);
        while step > SHORTEST * reached.max(SHORTEST) && !self.plain.floats {
            let strength = (reached + step).min(1.0);
            match self.newton(u.clone(), strength) {
                Some(root) if strength == 1.0 => return Ok(root),
                Some(root) => (u, reached, step) = (root.u, strength, 1.5 * step),
                None => step = (strength - reached) / 3.0,
            }
        }
        Err(reached)
    }

    fn root(&self, start: Option<Vec<f64>>) -> Result<Root, Error> {
        let (plain, has_start) = (self.plain, start.is_some());
        let given = Vec::from_iter(self.loads.given.iter().map(|g| g + self.loads.level));
        let cold = plain.solve_given(self.loads.inflow.clone(), &given);
        // Without its source, an `r` would pull `u` to where a law has other roots, as `u⁴` has below zero.
        let linear = || plain.solve_given(self.loads.gains(), &given);
        let frozen = (self.laws.is_some() && !plain.floats).then(linear);
        let start = start.or(frozen.filter(|frozen| self.loads_for(frozen, 1.0).is_ok()));
        // A strong `r` may pull the cold solution far from the given values, to where `f` overflows.
        let mut start = start.unwrap_or_else(|| match self.loads_for(&cold, 1.0) {
            Ok(_) => cold.clone(),
            Err(_) if self.laws.is_some() => vec![plain.form.mesh.demands.frozen_at; cold.len()],
            Err(_) => vec![self.loads.level; cold.len()],
        });
        // A jump from the guess to the given values would make a polynomial overshoot, where `a` may have no value.
        if self.laws.is_some() && !plain.held.is_empty() {
            let gaps = Vec::from_iter(given.iter().zip(&start).map(|(given, guess)| given - guess));
            let lift = plain.solve_given(vec![0.0; gaps.len()], &gaps);
            add(&mut start, &lift);
        }
        plain.held.iter().for_each(|&node| start[node] = given[node]);
        if !start.iter().all(|u| u.is_finite()) {
            refuse!(Data, "the initial u is not finite everywhere; give one that is");
        } else if let Err(fault) = self.loads_for(&start, 1.0) {
            refuse!(
                Data,
                "{fault} for the first guess, u = {}; guard it, as in sqrt(max(u, 0)), \
                 or give an initial u for which it is",
                brief(plain.form.space.nearest_value(&start, fault.at))
            );
        }
        let found = self.newton(start.clone(), 1.0).or_else(|| self.flow(start));
        // Where `r` pulls the cold solution far up an exponential, each of Newton's steps comes only a little way down.
        let from_elsewhere = |reached: f64| {
            let mut starts = [linear(), given.clone()].into_iter().filter(|_| !has_start);
            starts.find_map(|start| self.newton(start, 1.0)).ok_or(reached)
        };
        found.map_or_else(|| self.raise(cold), Ok).or_else(from_elsewhere).or_else(|reached| {
            let which = if has_start { "another" } else { "an" };
            let strength = brief(rounded(reached, 2));
            let mend = match self.laws {
                None => "Weaken f where it rises with u",
                Some(_) => "Check that a stays above 0 and that each flux rises with u",
            };
            let fold = format!("; solutions end at about {strength} times this f");
            refuse!(
                NoSolution,
                "no solution was found, and there may be none{}. {mend}, or give {which} initial u",
                if reached > 0.0 { &fold } else { "" }
            )
        })
    }
}

impl Level {
    /// The solution near a `start`, or else the one that a weaker `f` leads up to. With it come its
    /// samples, and the Jacobian there. Its loads and samples have it in the place of `u`.
    pub fn nonlinear(
        domain: &Domain,
        plain: &System,
        (posed, care): (&Posed, Care),
        start: Option<Vec<f64>>,
    ) -> Result<(Self, Samples, System), Error> {
        let (form, mut free) = (&plain.form, posed.clone());
        let terms;
        (free.data.f, terms) = Term::split(&posed.data.f);
        let mut samples = Samples::new(domain, &form.rule, (&free, form.a[0]), care)?;
        let reaction = Reaction::new(&terms, &form.rule, 0.0, |index| {
            let b = Samples::of_source(
                domain,
                &form.rule,
                &terms[index].b.clone().into(),
                (care, 0.0),
            )?;
            samples.unresolved += b.unresolved;
            samples.warnings.extend(b.warnings);
            Ok(b.source)
        })?;
        let (loads, tolerance) =
            (Loads::new(plain, &samples, &free), care.tolerance().min(SHORTEST));
        let equations =
            Equations { plain, reaction, laws: Laws::new(form, posed), loads, tolerance };
        let Root { u, jacobian, doubt } = equations.root(start)?;
        let loads = equations.loads_for(&u, 1.0).unwrap_or(equations.loads);
        if let Ok(of_u) = equations.reaction.values(&form.samples(&u)) {
            add(&mut samples.source, &of_u);
        }
        samples.unresolved += doubt;
        let constant = nearest_zero(u.iter().copied());
        let nodal = u.into_iter().map(|u| u - constant).collect();
        Ok((Self { loads, constant, nodal }, samples, jacobian))
    }
}
