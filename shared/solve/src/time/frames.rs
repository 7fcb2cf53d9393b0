//! Gradients and totals at one moment. `u` then solves a steady problem, whose source is `f` less what is
//! being stored, so they come from the steady solver's own estimates.

use std::sync::Arc;

use gfnet_base::{Error, ErrorKind};
use gfnet_elements::dense::add_times;
use gfnet_elements::size::nearest_zero;
use gfnet_elements::{Level, Pair, Samples, Solution};

use super::march::{Marched, Track};
use super::schedule::Schedule;
use super::step::step_at;

impl Track<'_> {
    /// With the samples of its data. At a switch it is the state just before.
    fn level(&self, schedule: &Schedule, time: f64) -> Result<(Level, Samples), Error> {
        let (form, step) = (&self.stepper.operator.form, step_at(&self.history, time));
        let [first, last] = schedule.inside(step.span);
        let (forcing, inside) = (&self.stepper.forcing, time.max(first).min(last));
        let (moment, u) = (forcing.at(inside)?, step.at(time, 0));
        let mut source = forcing.source_at(inside)?;
        if let Some(Ok(of_u)) = moment.reaction.as_ref().map(|own| own.values(&form.samples(&u))) {
            add_times(&mut source, 1.0, &of_u);
        }
        let mut loads = moment
            .loads_for(form, &u)
            .map_err(|fault| Error::new(ErrorKind::Data, format!("{fault}; guard it")))?;
        let order = 1 + usize::from(step.velocity.is_some());
        add_times(&mut loads.source, -1.0, &form.mass().apply(&step.at(time, order)));
        if let Some((damping, edges)) = &self.stepper.damping {
            // What an absorbing edge takes is a flux, and no sink.
            let velocity = step.at(time, 1);
            add_times(&mut loads.source, -1.0, &damping.apply(&velocity));
            form.add_outflow(&mut loads.source, 1.0, edges, &velocity);
            loads.let_out(form, edges, &velocity);
        }
        let constant = nearest_zero(u.iter().copied());
        // Nothing flows yet from a level start, though the polynomials let some of the source out at once.
        if time == 0.0 && u.iter().all(|&u| u == constant) {
            loads.source.clone_from(&form.reaction);
            loads.source.iter_mut().for_each(|r| *r *= constant);
        }
        let nodal = u.into_iter().map(|u| u - constant).collect();
        Ok((
            Level { loads, constant, nodal },
            Samples { source, ..Samples::clone(&moment.samples) },
        ))
    }
}

impl Marched<'_> {
    pub fn solution(
        &self,
        (pair, schedule): (&Arc<Pair>, &Schedule),
        time: f64,
    ) -> Result<Solution, Error> {
        let ((fine, mut samples), (coarse, _)) =
            (self.fine.level(schedule, time)?, self.coarse.level(schedule, time)?);
        samples.unresolved = self.fine.stepper.forcing.roughness.borrow().0;
        let posed = self.fine.stepper.forcing.posed_at(time)?;
        let mut solution = Solution::of_levels(pair.clone(), samples, [fine, coarse], &posed);
        solution.least_variation = self.scale(0.0);
        solution.rise = self.size(&self.fine, &solution.fine.whole());
        Ok(solution)
    }
}
