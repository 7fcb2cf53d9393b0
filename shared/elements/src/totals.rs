//! The integral of `u`, its energy, its extremes, and the flux through named parts of the boundary.

use gfnet_base::{Warning, WarningKind};
use gfnet_geometry::Stretch;
use gfnet_problem::Problem;

use crate::conditions::Posed;
use crate::dense::{add_times, dot};
use crate::extremes::Extreme;
use crate::fluxes::{self, Fluxes};
use crate::operator::present;
use crate::pair::{Estimate, MARGIN};
use crate::size::{ROUNDING_OF_A_SUM, compensated_sum, norm, peak, range, rms};
use crate::solution::{Level, Solution};
use crate::stretches::holds;
use crate::system::System;

/// A total may pass through its limit as the degree rises, and change little by chance. So its change
/// counts as no less than this fraction of the bound that the cells' errors put on it.
const OF_THE_BOUND: f64 = 0.1;

/// A number and its estimated error. It is NaN if it is infinite.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Total {
    pub value: f64,
    pub error: f64,
}

/// What is left in sight of one material.
#[derive(Clone, Debug, PartialEq)]
pub struct OfMaterial {
    pub name: String,
    /// Its area, or its volume in a body of revolution.
    pub size: f64,
    pub integral: Total,
}

/// For a body of revolution, all but the `area` are over the whole turn.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Totals {
    pub area: f64,
    /// That of a body of revolution.
    pub volume: Option<f64>,
    /// `∫ u`.
    pub integral: Total,
    /// `∫ a |∇u|² + r u²`.
    pub energy: Total,
    /// What leaves through each part.
    pub flux: Vec<(String, Total)>,
    /// What a flow carries out through the same parts, `∮ u b·n`. It is empty if there is none.
    pub carried: Vec<(String, Total)>,
    pub materials: Vec<OfMaterial>,
    /// The least and the greatest `u`.
    pub extremes: [Extreme; 2],
    /// For each flux that is infinite, 1 if it leaves, -1 if it enters, and 0 if it does both.
    pub directions: Vec<f64>,
    /// What the errors of the integral, the energy and the fluxes are relative to.
    pub scales: [f64; 3],
    /// Why some are infinite.
    pub warning: Option<Warning>,
}

impl Totals {
    /// The worst of their errors: each relative to the integral of the variation of `u`, the
    /// energy or all that flows.
    pub fn relative_error(&self) -> f64 {
        let [bulk, energy, flow] = self.scales;
        let scaled = [(self.integral, bulk), (self.energy, energy)].into_iter();
        let scaled = scaled.chain(self.flux.iter().map(|own| (own.1, flow)));
        let finite = scaled.filter(|own| !own.0.value.is_nan());
        finite.map(|(total, scale)| total.error / scale).fold(0.0, f64::max)
    }
}

/// The energy of a level, from its variation, so that a large constant cancels nothing.
fn energy(system: &System, Level { constant, nodal, .. }: &Level) -> f64 {
    let form = &system.form;
    // Where `r` is zero the mean has no energy, and would only add rounding.
    let mean = dot(&form.integrals, nodal) / form.integrals.iter().sum::<f64>();
    let rest: Vec<_> = nodal.iter().map(|value| value - mean).collect();
    let (level, reaction) = (constant + mean, form.moments(&form.r));
    let of_level = level * (2.0 * dot(&reaction, &rest) + level * reaction.iter().sum::<f64>());
    dot(&form.apply_energy(&rest), &rest) + of_level + form.further_energy(*constant, nodal)
}

impl Solution {
    /// The totals, and the part of their worst relative error that a finer mesh would mend.
    pub fn totals(&self, problem: &Problem, posed: &Posed) -> (Totals, Estimate) {
        let domain = problem.domain();
        let (pair, form, area) = (&self.pair, &self.pair.fine.form, domain.frame().scale.powi(2));
        let (base, variation) = self.variation();
        let rounding = self.rounding_error();
        // The fraction of each total that no mesh mends.
        let lasting = ROUNDING_OF_A_SUM
            + self.lasting_error() / variation.max(rounding).max(f64::MIN_POSITIVE);
        // The rounding of a plain sum would show under a large constant.
        let whole = area * compensated_sum(&form.integrals);

        let value = whole * self.fine.constant + area * dot(&form.integrals, &self.fine.nodal);
        let change = area * dot(&form.integrals, &self.change).abs();
        let sensitivities = self.sensitivities(form.integrals.clone(), None);
        let of_integral = self.estimate(
            MARGIN * change.max(OF_THE_BOUND * area * self.change_by_cells()),
            &sensitivities,
        );
        let is_level = variation <= 10.0 * rounding;
        let size = if is_level { base.abs() } else { variation };
        let bulk = whole * peak([size, self.least_variation, self.rise]);
        let of_a_mean = (lasting * variation.max(rounding)).max(self.drift());
        let integral = Total { value, error: of_integral.error.hypot(whole * of_a_mean) };

        let (value, is_definite) = (energy(&pair.fine, &self.fine), form.is_definite());
        // The two terms of an energy may cancel where `r` is negative, so its error is relative to their sum.
        let magnitude = match is_definite {
            true => value.max(0.0),
            false => {
                let terms = form
                    .samples(&self.fine.whole())
                    .into_iter()
                    .zip(&form.r)
                    .zip(&form.rule.volumes);
                value - 2.0 * terms.map(|((u, r), volume)| u * u * r.min(0.0) * volume).sum::<f64>()
            }
        };
        let value = if is_definite { magnitude } else { value };
        let change = (value - energy(&pair.coarse, &self.coarse)).abs();
        let of_energy = self.estimate(
            MARGIN * change.max(dot(&form.apply_energy(&self.change), &self.change)),
            &self.changes,
        );
        let is_infinite =
            posed.sources.iter().any(|own| own.1 != 0.0) || !self.samples.jumps.is_empty();
        let energy = Total {
            value: if is_infinite { f64::NAN } else { value },
            error: of_energy.error.hypot(2.0 * lasting * magnitude),
        };

        // What leaks where `u` is level all over is no flow to measure errors by.
        let least_flow = if is_level { form.conductance() * base.abs() } else { 0.0 };
        // A slope magnifies the rounding in the given values by up to the square of the degree (Markov).
        let of_slopes = form.degree.pow(2) as f64 * rounding / variation.max(f64::MIN_POSITIVE);
        let has_given_values = !is_level && !pair.fine.held.is_empty();
        let lasting = if has_given_values { lasting.max(of_slopes) } else { lasting };
        let mut directions = Vec::new();
        let (flux, flow, of_flux) = self.fluxes(posed, [lasting, least_flow], &mut directions);
        let earlier_flow = form.conductance() * self.least_variation;
        let usual_energy =
            (magnitude + least_flow * base.abs()).max(earlier_flow * self.least_variation);
        let scales =
            [bulk, usual_energy, flow.max(earlier_flow)].map(|own| own.max(f64::MIN_POSITIVE));
        let warning = self.samples.jumps.first().map(|&(z, _)| {
            let message = format!(
                "the given u jumps at {}, so the energy is infinite, and so is the flux through a \
                 part that ends at a jump; leave an insulated gap there, or smooth the jump",
                domain.frame().place(z)
            );
            Warning::new(WarningKind::Unbounded, message)
        });

        let mut worst = Estimate { error: 0.0, by_cell: vec![0.0; self.changes.len()] };
        let (extremes, of_extremes) = self.extremes(posed);
        let (materials, of_materials) = self.of_materials(problem, of_a_mean);
        let all = [Some(of_integral), (!is_infinite).then_some(of_energy), Some(of_flux)];
        let all = all.into_iter().zip(scales).filter_map(|own| Some((own.0?, own.1)));
        // These are relative to the range of `u`.
        let [low, high] = range(self.fine.nodal.iter().copied());
        let span = (high - low).max(self.least_variation).max(f64::from(is_level) * base.abs());
        let further =
            [of_extremes, of_materials].into_iter().flatten().map(|estimate| (estimate, span));
        for (estimate, scale) in all.chain(further.filter(|_| span > 0.0)) {
            let sum = estimate.by_cell.iter().sum::<f64>().max(f64::MIN_POSITIVE);
            worst.error = worst.error.max(estimate.error / scale);
            add_times(&mut worst.by_cell, estimate.error / scale / sum, &estimate.by_cell);
        }
        (
            Totals {
                area: domain.true_area(),
                volume: form.mesh.is_revolved.then_some(whole),
                carried: self.carried(problem, posed, lasting),
                materials,
                extremes,
                integral,
                energy,
                flux,
                directions,
                scales,
                warning,
            },
            worst,
        )
    }

    /// The least and the greatest `u`, with the estimate for those that are not given or infinite.
    fn extremes(&self, posed: &Posed) -> ([Extreme; 2], Option<Estimate>) {
        let (space, frame) = (self.space(), self.space().frame);
        // Polynomials overshoot beside a jump or a point source on any mesh.
        let sources = posed.sources.iter().filter(|source| source.1 != 0.0);
        let singular = Vec::from_iter(
            self.samples
                .jumps
                .iter()
                .map(|jump| jump.0)
                .chain(sources.clone().map(|source| frame.inward(source.0))),
        );
        let is_clear = |cell: usize| {
            singular
                .iter()
                .all(|&z| space.cells[cell].distance(z) > space.cells[cell].diameter / 2.0)
        };
        let places = space.extremes(&self.fine.nodal, is_clear);
        let lasting = self.lasting_error().max(self.drift());
        let (mut worst, mut extremes) = (None::<Estimate>, [Extreme::default(); 2]);
        for ((extreme, place @ (cell, q)), sign) in extremes.iter_mut().zip(places).zip([-1.0, 1.0])
        {
            if let Some(&(at, _)) = sources.clone().find(|source| sign * source.1 > 0.0) {
                *extreme = Extreme { value: sign * f64::INFINITY, error: 0.0, at };
                continue;
            }
            let (values, estimate) = self.values(&[place]);
            *extreme = Extreme {
                value: values[0],
                error: estimate.error.max(self.unresolved_error(&[place])).hypot(lasting),
                at: space.point(&space.cells[cell], q),
            };
            worst = worst.into_iter().chain([estimate]).max_by(|a, b| a.error.total_cmp(&b.error));
        }
        (extremes, worst.filter(|_| singular.is_empty()))
    }

    /// With the estimate for the worst of their means. No mesh mends the `lasting` error of a mean.
    fn of_materials(&self, problem: &Problem, lasting: f64) -> (Vec<OfMaterial>, Option<Estimate>) {
        let (form, materials) = (&self.pair.fine.form, &problem.physics().materials);
        if materials.is_empty() {
            return (Vec::new(), None);
        }
        let ([u, change], area) = (
            [&self.fine.nodal, &self.change].map(|nodal| form.samples(nodal)),
            form.mesh.frame.scale.powi(2),
        );
        // For each medium: its size, and the integrals of `u`, of its change, and of the magnitude of that.
        let mut sums = vec![[0.0; 4]; materials.len() + 1];
        let media = || {
            form.mesh.media().iter().flat_map(|&medium| {
                std::iter::repeat_n(medium as usize, form.rule.duffy.nodes.len())
            })
        };
        for (k, medium) in media().enumerate() {
            add_times(
                &mut sums[medium],
                area * form.rule.volumes[k],
                &[1.0, u[k], change[k], change[k].abs()],
            );
        }
        let changes = Vec::from_iter(sums.iter().map(|[size, _, change, most]| {
            change.abs().max(OF_THE_BOUND * most).copysign(*change) / size.max(f64::MIN_POSITIVE)
        }));
        let weights = Vec::from_iter(
            media().map(|medium| f64::from(medium > 0) * changes[medium] / sums[medium][0]),
        );
        let unit = rms(weights.iter().copied()).max(f64::MIN_POSITIVE);
        let gains = form.moments(&Vec::from_iter(weights.iter().map(|weight| weight / unit)));
        let mut estimate = self.estimate(MARGIN, &self.sensitivities(gains, None));
        let of = |(material, k): (&gfnet_problem::Material, usize)| {
            let [size, integral, ..] = sums[k];
            let error = size * (estimate.error * changes[k]).hypot(lasting);
            OfMaterial {
                name: material.name.clone(),
                size,
                integral: Total { value: integral + size * self.fine.constant, error },
            }
        };
        let found = materials.iter().zip(1..).map(of).collect();
        estimate.error *= peak(changes[1..].iter().copied());
        (found, Some(estimate))
    }

    /// No mesh mends the `lasting` fraction of them.
    fn carried(&self, problem: &Problem, posed: &Posed, lasting: f64) -> Vec<(String, Total)> {
        let (pair, physics) = (&self.pair, problem.physics());
        if !physics.has_flow() {
            return Vec::new();
        }
        let [fine, coarse] = [(&pair.fine, &self.fine), (&pair.coarse, &self.coarse)]
            .map(|(system, level)| fluxes::carried(&system.form, &physics.b, level));
        let of_part = |(name, stretches): &(String, Vec<Stretch>)| {
            let within =
                || (0..fine.len()).filter(|&k| holds(stretches, pair.mesh().segments[k].station));
            let changes = || within().map(|k| fine[k] - coarse[k]);
            let change = changes()
                .sum::<f64>()
                .abs()
                .max(OF_THE_BOUND * changes().map(f64::abs).sum::<f64>());
            let error = MARGIN * change + lasting * within().map(|k| fine[k].abs()).sum::<f64>();
            (name.clone(), Total { value: within().map(|k| fine[k]).sum::<f64>() + 0.0, error })
        };
        posed.named.iter().map(of_part).collect()
    }

    /// The sum over the cells of the magnitude of the change's integral there, in the frame.
    fn change_by_cells(&self) -> f64 {
        let form = &self.pair.fine.form;
        let (samples, count) = (form.samples(&self.change), form.rule.order().pow(2));
        let cells = samples.chunks(count).zip(form.rule.volumes.chunks(count));
        cells.map(|(change, volumes)| dot(change, volumes).abs()).sum()
    }

    /// The flux through each named part, all that flows, and the estimate for the worst part.
    fn fluxes(
        &self,
        posed: &Posed,
        [lasting, least_flow]: [f64; 2],
        directions: &mut Vec<f64>,
    ) -> (Vec<(String, Total)>, f64, Estimate) {
        let (pair, segments) = (&self.pair, &self.pair.mesh().segments);
        let (fine, coarse) =
            (Fluxes::new(&pair.fine, &self.fine), Fluxes::new(&pair.coarse, &self.coarse));
        // A source that only holds `u` at its level against `r` causes no flow.
        let mut net = self.fine.loads.source.clone();
        add_times(&mut net, -self.fine.constant, &pair.fine.form.reaction);
        let sources = net.iter().chain(&self.fine.loads.points);
        let flow = fine.through.iter().chain(sources).map(|own| own.abs()).sum::<f64>() / 2.0;

        // For each part: its flux, its change, and its segments. For each segment: its weight in the dual.
        let (mut found, mut weights) = (Vec::new(), vec![0.0; segments.len()]);
        for (_, stretches) in &posed.named {
            let within: Vec<_> =
                (0..segments.len()).map(|k| holds(stretches, segments[k].station)).collect();
            let own = || (0..segments.len()).filter(|&k| within[k]);
            let ends = || (0..segments.len()).filter(|&k| within[k] != within[segments[k].before]);
            let change: f64 = own().map(|k| fine.through[k] - coarse.through[k]).sum();
            let doubt = norm(ends().map(|k| fine.doubts[k]));
            let jumps = ends().filter(|&k| self.samples.jumps.iter().any(|jump| jump.1 == Some(k)));
            let beside =
                jumps.map(|k| fine.through[if within[k] { k } else { segments[k].before }]);
            let signs = Vec::from_iter(beside.map(f64::signum));
            directions.push((signs.iter().sum::<f64>() / signs.len().max(1) as f64).trunc());
            if !signs.is_empty() {
                found.push((f64::NAN, 0.0));
                continue;
            }
            let change = change.hypot(doubt).copysign(change);
            own().for_each(|k| weights[k] += change / flow.max(f64::MIN_POSITIVE));
            found.push((own().map(|k| fine.through[k]).sum::<f64>() + 0.0, change.abs()));
        }

        let worst = found.iter().map(|own| own.1).fold(0.0, f64::max);
        let estimate = self.estimate(MARGIN * worst, &self.flux_sensitivities(&weights));
        let remainder = estimate.error / worst.max(f64::MIN_POSITIVE);
        let total = |(part, (value, change)): (&(String, _), (f64, f64))| {
            (part.0.clone(), Total { value, error: (remainder * change).hypot(lasting * flow) })
        };
        (posed.named.iter().zip(found).map(total).collect(), flow + least_flow, estimate)
    }

    /// For the sum of the fluxes through the segments, each with its weight. The dual solution is that
    /// weight where `u` is given, and has it as the surroundings where `h` is.
    fn flux_sensitivities(&self, weights: &[f64]) -> Vec<f64> {
        let given = |system: &System| {
            let mut given = vec![0.0; system.form.nodes()];
            for k in (0..weights.len()).filter(|&k| system.exchanges[k].is_none()) {
                system.form.nodes_on(k).for_each(|node| given[node] = weights[k]);
            }
            given
        };
        let (system, mut gains) = (&self.pair.fine, vec![0.0; self.change.len()]);
        for (k, law) in present(&system.exchanges) {
            for (node, row) in system.form.nodes_on(k).zip(law.chunks(system.form.degree + 1)) {
                gains[node] += weights[k] * row.iter().sum::<f64>();
            }
        }
        for (k, twin) in system.form.mesh.twins() {
            let slopes = fluxes::by_slopes(&system.form, k, (self.fine.constant, &self.fine.nodal));
            slopes.for_each(|(node, weight)| {
                gains[node] += (weights[k] - weights[twin]) / 2.0 * weight
            });
        }
        self.sensitivities(gains, Some([given(system), given(&self.pair.coarse)]))
    }
}
