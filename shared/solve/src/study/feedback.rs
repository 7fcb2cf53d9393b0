//! The terms of the heat equation that couple its components: `u` in `f`, and an `h` that varies in
//! time.

use gfnet_base::{Error, brief, refuse};
use gfnet_formula::Formula;
use gfnet_geometry::Domain;
use gfnet_green::numeric::eigen::Eigen;

use super::bdf::Equations;
use super::evolution::Lifting;
use super::krylov::{Krylov, combined};
use super::reaction::{Reaction, TIME};
use gfnet_elements::Form;
use gfnet_elements::conditions::Posed;
use gfnet_elements::dense::{add, add_times, dot, dots};
use gfnet_elements::reference::lagrange;

/// `h` is looked at so often, to find when it is largest.
const LOOKS: usize = 16;

/// The segments that share a formula for `h`, at the nodes of their rules.
struct Exchange {
    h: Formula,
    points: Vec<[f64; 2]>,
    /// The weight of each point, and the nodes that make `u` there.
    rule: Vec<(f64, Vec<(usize, f64)>)>,
    /// The `h` that `K` has.
    built_in: Vec<f64>,
}

pub(super) struct Feedback<'a> {
    form: &'a Form,
    reaction: Option<&'a Reaction>,
    exchanges: Vec<Exchange>,
    /// The time whose `h` is built into `K`. It is the largest, which holds `u` best.
    pub reference: f64,
}

impl Exchange {
    fn at(&self, time: f64) -> Vec<f64> {
        self.h.bind(&[(TIME, time)]).values(&self.points)
    }
}

impl<'a> Feedback<'a> {
    pub fn new(
        (form, domain): (&'a Form, &Domain),
        (posed, reaction): (&Posed, Option<&'a Reaction>),
        end: f64,
    ) -> Result<Self, Error> {
        let mut exchanges = Vec::<Exchange>::new();
        for (index, segment) in form.mesh.segments.iter().enumerate() {
            let h = posed.h.at(segment.station).as_ref();
            let Some(h) = h.and_then(|h| h.formula()).filter(|h| h.has(TIME)) else { continue };
            if exchanges.last().is_none_or(|last| last.h != *h) {
                let (points, rule, built_in) = Default::default();
                exchanges.push(Exchange { h: h.clone(), points, rule, built_in });
            }
            let (last, rule) = (exchanges.len() - 1, &form.rule);
            for (&s, node) in rule.duffy.gauss.nodes.iter().zip(rule.of_segment(index)) {
                let shares =
                    form.space.side(segment.side).zip(lagrange::along_a_side(form.degree, s));
                exchanges[last].points.push(rule.boundary_points[node]);
                exchanges[last]
                    .rule
                    .push((domain.frame().scale * rule.boundary_weights[node], shares.collect()));
            }
        }
        let mut largest = (0.0, 0.0);
        for time in (0..LOOKS).map(|k| end * (k as f64 + 0.5) / LOOKS as f64) {
            let values: Vec<_> = exchanges.iter().flat_map(|own| own.at(time)).collect();
            if values.iter().any(|h| !h.is_finite() || *h < 0.0) {
                refuse!(
                    Condition,
                    "in `flux = h u - q`, h is negative or not finite when t = {}. The flux is what \
                     leaves, so it must not fall as u rises; check the sign",
                    brief(time)
                );
            }
            let sum: f64 = values.iter().sum();
            largest = if sum >= largest.0 { (sum, time) } else { largest };
        }
        exchanges.iter_mut().for_each(|own| own.built_in = own.at(largest.1));
        Ok(Self { form, reaction, exchanges, reference: largest.1 })
    }

    pub fn is_idle(&self) -> bool {
        self.reaction.is_none() && self.exchanges.is_empty()
    }

    /// The samples of what `u` adds to the source. `None` where that has no value.
    pub fn source(&self, time: f64, u: &[f64]) -> Option<Vec<f64>> {
        let mass = self.form.mass();
        let Some(reaction) = self.reaction else { return Some(vec![0.0; mass.points.len()]) };
        reaction.at(time).values(&mass.points, &mass.samples(u)).ok()
    }

    /// What the rest of `h` lets in at each node, as a function of `u`.
    pub fn inflow(&self, time: f64) -> impl Fn(&[f64]) -> Vec<f64> {
        let values: Vec<_> = self.exchanges.iter().flat_map(|own| own.at(time)).collect();
        move |u| {
            let mut inflow = vec![0.0; u.len()];
            let rules = self.exchanges.iter().flat_map(|own| own.rule.iter().zip(&own.built_in));
            for (((weight, shares), built_in), h) in rules.zip(&values) {
                let there: f64 = shares.iter().map(|&(node, share)| share * u[node]).sum();
                let enters = weight * (built_in - h) * there;
                shares.iter().for_each(|&(node, share)| inflow[node] += enters * share);
            }
            inflow
        }
    }
}

/// Galerkin's equations in a Krylov space.
pub(super) struct Coupled<'a> {
    pub krylov: &'a Krylov<'a>,
    pub feedback: &'a Feedback<'a>,
    pub lifting: &'a Lifting,
    /// Of each snapshot.
    pub forces: &'a [Vec<f64>],
}

impl Coupled<'_> {
    fn field(&self, time: f64, state: &[f64]) -> Vec<f64> {
        let (factors, nodes) = (self.lifting.schedule.at(time), self.feedback.form.nodes());
        self.lifting.field(&self.krylov.vectors, &factors, state.to_vec(), nodes)
    }
}

impl Equations for Coupled<'_> {
    fn rate(&self, time: f64, state: &[f64]) -> Option<Vec<f64>> {
        let (u, feedback) = (self.field(time, state), self.feedback);
        let mut gains = feedback.inflow(time)(&u);
        if feedback.reaction.is_some() {
            add(&mut gains, &feedback.form.mass().test(&feedback.source(time, &u)?));
        }
        let mut rate = combined(state.len(), &self.lifting.schedule.at(time), self.forces);
        add(&mut rate, &dots(&self.krylov.vectors, &gains));
        add_times(&mut rate, -1.0, &self.krylov.stiffen(state));
        dot(&rate, &rate).is_finite().then_some(rate)
    }

    fn stiffness(&self, time: f64, state: &[f64]) -> Option<Eigen> {
        let (mass, inflow) = (self.feedback.form.mass(), self.feedback.inflow(time));
        let u = mass.samples(&self.field(time, state));
        let slopes = self.feedback.reaction.map(|own| own.at(time).slopes(&mass.points, &u));
        let (mut rows, vectors) = (self.krylov.energy.clone(), &self.krylov.vectors);
        for (row, vector) in rows.iter_mut().zip(vectors) {
            let mut gains = inflow(vector);
            if let Some(slopes) = &slopes {
                let samples = mass.samples(vector).into_iter().zip(slopes);
                add(&mut gains, &mass.test(&Vec::from_iter(samples.map(|(v, slope)| v * slope))));
            }
            let coupling = dots(&vectors[..row.len()], &gains);
            add_times(row, -1.0, &coupling);
        }
        Eigen::new(&rows)
    }
}
