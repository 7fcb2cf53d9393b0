//! A problem in time, and its data on one mesh.

use std::sync::Arc;

use gfnet_base::{Error, Warning};
use gfnet_formula::Formula;

use super::initial::eigenvalues;
use super::inverse::Inverse;
use super::krylov::Krylov;
use super::reaction::{Reaction, TIME};
use super::schedule::Schedule;
use gfnet_elements::conditions::Posed;
use gfnet_elements::data::{Data, Function};
use gfnet_elements::dense::{add, add_combination, add_times};

/// So many of the snapshots' sources join the space as they are, for the first instants.
const RAW_SOURCES: usize = 4;
/// A time is brief until waves of the size of a cell have aged this much.
const BRIEF: f64 = 10.0;

pub(crate) struct Transient<'a> {
    /// With `t` free, and `f` at `u = 0`.
    pub posed: Posed<'a>,
    pub reaction: Option<Reaction>,
    pub initial: Function<'a>,
    /// For a wave.
    pub velocity: Option<Function<'a>>,
    pub schedule: Arc<Schedule>,
}

/// The data on one mesh.
pub(super) struct Meshed {
    /// For each snapshot, its steady solution, and what the weak form lacks of the sources' part of
    /// that. The sources then act exactly over a brief time, in which `u` stays far smaller.
    pub steady: Vec<Vec<f64>>,
    pub residuals: Vec<Vec<f64>>,
    /// `∫ u ψ` of each steady solution.
    pub weighted: Vec<Vec<f64>>,
    /// `∫ u ψ` at the start, and the same of `u_t`.
    pub start: Vec<f64>,
    pub velocity: Option<Vec<f64>>,
    pub uncertainty: f64,
    pub warnings: Vec<Warning>,
}

impl Transient<'_> {
    /// The vertices of a mesh at which the given values jump.
    pub fn jumps(&self, inverse: &Inverse) -> Vec<u32> {
        let loads = self.schedule.snapshots.iter().take(RAW_SOURCES).flat_map(|&time| {
            let mut posed = self.posed.bind(TIME, time);
            posed.data.f = Formula::constant(0.0).into();
            inverse.loads(&posed)
        });
        let segments = loads.flat_map(|own| own.1.jumps).filter_map(|jump| jump.1);
        segments.map(|segment| inverse.form.mesh.segments[segment].vertex).collect()
    }

    /// Also seeds the space, down to a `share`. `u` is not looked at before the `first_time`.
    pub(super) fn meshed(
        &self,
        krylov: &mut Krylov,
        (first_time, share): (f64, f64),
    ) -> Result<Meshed, Error> {
        let (inverse, schedule) = (krylov.inverse, &self.schedule);
        let (form, mass) = (&inverse.form, inverse.form.mass());
        let slowest = eigenvalues(form, inverse.problem).into_iter().fold(f64::MAX, f64::min);
        let power = if self.velocity.is_some() { 2 } else { 1 };
        let is_brief = slowest * first_time.min(schedule.usual_interval()).powi(power) < BRIEF;
        let (mut uncertainty, mut warnings) = (0.0f64, Vec::<Warning>::new());
        let mut load = |posed: &Posed, name: Option<&str>| {
            let renamed = |text: String| match name {
                Some(name) => text.replacen("f ", &format!("{name} "), 1).replace(" f ", " it "),
                None => text,
            };
            let (loads, samples) = inverse
                .loads(posed)
                .map_err(|error| Error::new(error.kind(), renamed(error.to_string())))?;
            if samples.unresolved > uncertainty {
                let renamed = |own: &Warning| Warning::new(own.kind(), renamed(own.to_string()));
                (uncertainty, warnings) =
                    (samples.unresolved, samples.warnings.iter().map(renamed).collect());
            }
            Ok::<_, Error>(loads)
        };
        let mut functional = |function: &Function, name| {
            let data = Data { f: function.clone(), g: Formula::constant(0.0).into() };
            load(&Posed { data, ..self.posed.clone() }, Some(name)).map(|own| own.source)
        };
        let start = functional(&self.initial, "the initial u")?;
        let velocity = self.velocity.as_ref().map(|own| functional(own, "the initial velocity"));
        let velocity = velocity.transpose()?;
        let (mut steady, mut residuals, mut seeds, mut sources) = (vec![], vec![], vec![], vec![]);
        let (mut transient, mut layer) = (vec![0.0; form.nodes()], vec![0.0; form.nodes()]);
        for (&time, factor) in schedule.snapshots.iter().zip(schedule.at(0.0)) {
            let loads = load(&self.posed.bind(TIME, time), None)?;
            let ([of_sources, of_given], mut residual) = (inverse.of_loads(&loads), loads.gains());
            add_times(&mut residual, -1.0, &inverse.forces(&of_sources));
            if !is_brief {
                // The steady solution is then better than the polynomials know, but for its level.
                let level = f64::from(inverse.system.held.is_empty())
                    * residual.iter().sum::<f64>()
                    / mass.area;
                residual = mass.apply(&vec![level; form.nodes()]);
            }
            add_times(&mut transient, -factor, &of_sources);
            add_times(&mut layer, -factor, &of_given);
            // Only a field that is zero where `u` is given may join the space.
            seeds.push(of_sources.clone());
            seeds.extend(schedule.varies.then(|| inverse.of_field(&of_given)));
            sources.extend(
                (is_brief && steady.len() < RAW_SOURCES).then(|| inverse.project(&loads.source)),
            );
            krylov.work += 3.0 * inverse.cost();
            steady.push(of_sources.iter().zip(of_given).map(|(a, b)| a + b).collect());
            residuals.push(residual);
        }
        let weighted: Vec<_> = steady.iter().map(|u: &Vec<f64>| mass.apply(u)).collect();
        let mut rest = mass.apply(&layer);
        add(&mut rest, &start);
        add(&mut transient, &inverse.project(&rest));
        let moving = velocity.iter().map(|own| {
            let mut rest = own.clone();
            add_combination(
                &mut rest,
                &Vec::from_iter(schedule.rates(0.0).iter().map(|rate| -rate)),
                &weighted,
            );
            inverse.project(&rest)
        });
        for seed in [transient].into_iter().chain(moving).chain(seeds) {
            let whole = mass.rms(&seed);
            if krylov.add(seed).is_some_and(|new| new > share * whole) {
                krylov.start_chain();
            }
        }
        // They need no chains, since `K` takes each to a seed.
        sources.into_iter().for_each(|source| _ = krylov.add(source));
        Ok(Meshed { steady, weighted, residuals, start, velocity, uncertainty, warnings })
    }
}
