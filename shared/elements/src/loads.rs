//! The data as the weak form needs it: tested with each node's polynomial, or interpolated where
//! `u` is given.

use std::sync::OnceLock;

use gfnet_base::{Error, brief, refuse};
use gfnet_geometry::gauss::{Gauss, orthonormal};

use crate::conditions::Posed;
use crate::dense::{add_times, dot};
use crate::factor::Vector;
use crate::form::Form;
use crate::mass::Exchanges;
use crate::operator::{Operator, present};
use crate::reference::lagrange;
use crate::reference::tables::LIMIT;
use crate::rule::Rule;
use crate::samples::Samples;

/// Sources balance if no more than this fraction of them is left over, which allows for numbers of
/// four digits.
const BALANCED: f64 = 1e-4;

#[derive(Clone)]
pub struct Loads {
    /// `∫ f ψ` and `∮ q ψ` for each node's polynomial, and the part of the point sources.
    pub source: Vec<f64>,
    pub inflow: Vec<f64>,
    pub points: Vec<f64>,
    /// What an `a` that holds `u` conducts to each node, beyond the form's own. It is empty for any other.
    pub conducted: Vec<f64>,
    /// `∮ q ψ` for the nodes of each segment; empty where `u` is given.
    pub inflows: Vec<Vec<f64>>,
    /// `u` less the `level` at the nodes where it is given, and zero at the others.
    pub given: Vec<f64>,
    pub level: f64,
}

impl Loads {
    pub fn new(operator: &Operator, samples: &Samples, posed: &Posed) -> Self {
        let (form, rule, zeros) = (&operator.form, &samples.rule, vec![0.0; operator.form.nodes()]);
        let source =
            if posed.data.f.is_zero() { zeros.clone() } else { form.load(rule, &samples.source) };
        let (mut inflow, mut points, mut inflows) = (zeros.clone(), zeros, Vec::new());
        for &(at, strength) in &posed.sources {
            form.space.add_point_load(&mut points, at, strength);
        }
        let basis = |&s: &f64| Vec::from_iter(lagrange::along_a_side(form.degree, s));
        let table: Vec<_> = rule.duffy.gauss.nodes.iter().map(basis).collect();
        for (k, exchange) in operator.exchanges.iter().enumerate() {
            let mut own = vec![0.0; if exchange.is_some() { form.degree + 1 } else { 0 }];
            for (values, at) in table.iter().zip(rule.of_segment(k)) {
                add_times(&mut own, rule.surface(at) * samples.boundary[at], values);
            }
            form.nodes_on(k).zip(&own).for_each(|(node, own)| inflow[node] += own);
            inflows.push(own);
        }
        Self {
            source,
            inflow,
            points,
            conducted: Vec::new(),
            inflows,
            given: given_values(operator, samples),
            level: samples.level,
        }
    }

    /// All that enters at each node.
    pub fn gains(&self) -> Vec<f64> {
        let terms = self.source.iter().zip(&self.inflow).zip(&self.points);
        let mut gains =
            Vec::from_iter(terms.map(|((source, inflow), points)| source + inflow + points));
        add_times(&mut gains, 1.0, &self.conducted);
        gains
    }

    /// Takes from the inflows what these `laws` let out of a field.
    pub fn let_out(&mut self, form: &Form, laws: &Exchanges, nodal: &[f64]) {
        present(laws).for_each(|(k, law)| self.let_out_of(form, k, form.outflows(k, law, nodal)));
    }

    /// Takes these `outflows` from the inflows at the nodes of one segment.
    pub(crate) fn let_out_of(
        &mut self,
        form: &Form,
        segment: usize,
        outflows: impl IntoIterator<Item = f64>,
    ) {
        let nodes = form.nodes_on(segment).zip(&mut self.inflows[segment]);
        for ((node, inflow), outflow) in nodes.zip(outflows) {
            (self.inflow[node], *inflow) = (self.inflow[node] - outflow, *inflow - outflow);
        }
    }

    /// Where `u` floats, what enters must leave. This takes a small imbalance out evenly, and returns
    /// it as a fraction of all the gains. The data may itself be `unresolved` by some fraction.
    pub fn balance(&mut self, operator: &Operator, unresolved: f64) -> Result<f64, Error> {
        if !operator.form.is_symmetric() {
            refuse!(
                Condition,
                "a velocity b is not supported in a steady problem with fluxes alone and r = 0, which fix u \
                 only up to a constant; give u where the flow enters, or a flux that rises with u"
            );
        }
        let sources = || self.source.iter().chain(&self.points);
        let (made, leaving) = (sources().sum::<f64>(), -self.inflow.iter().sum::<f64>());
        let size: f64 = sources().chain(&self.inflow).map(|part| part.abs()).sum();
        let fraction = (made - leaving).abs() / size.max(f64::MIN_POSITIVE);
        if fraction > BALANCED + unresolved {
            let shown =
                |sum: f64| brief(if sum.abs() < f64::EPSILON.sqrt() * size { 0.0 } else { sum });
            refuse!(
                Condition,
                "there is no steady solution: only fluxes are given, and they do not balance the \
                 sources. f makes {} and {} leaves, an imbalance of {}; make the two equal, or give \
                 u or a flux that rises with u somewhere",
                shown(made),
                shown(leaving),
                shown(made - leaving)
            );
        }
        let integrals = &operator.form.integrals;
        add_times(&mut self.source, (leaving - made) / integrals.iter().sum::<f64>(), integrals);
        Ok(fraction)
    }
}

/// Two matrices for a segment, row by row. The first takes its samples to the values of their l2
/// projection at the nodes. The second has, for each end, the change of those values that moves that
/// end by one and keeps the other end and the lower moments.
fn projection(degree: usize, order: usize) -> &'static [Vec<f64>; 2] {
    static TABLES: [OnceLock<[Vec<f64>; 2]>; LIMIT * LIMIT] = [const { OnceLock::new() }; _];
    TABLES[degree * LIMIT + order].get_or_init(|| {
        let legendre = |s: f64| Vec::from_iter(orthonormal(s).take(degree + 1));
        let nodes: Vec<_> = (0..=degree).map(|k| legendre(k as f64 / degree as f64)).collect();
        let row = |node: &Vec<f64>| {
            Vec::from_iter(Gauss::rule(order).points().map(|(s, w)| w * dot(node, &legendre(s))))
        };
        // The last two polynomials are of opposite parity, so their mean is zero at the other end.
        let lift = |end: usize| {
            let part = |node: &Vec<f64>, k: usize| node[k] / nodes[end][k] / 2.0;
            Vec::from_iter(nodes.iter().map(|node| part(node, degree - 1) + part(node, degree)))
        };
        [nodes.iter().flat_map(row).collect(), [lift(0), lift(degree)].concat()]
    })
}

/// The continuous polynomials that stand for the given values, at the nodes of an operator; zero at
/// its other nodes. Each segment keeps its lower moments, which are all that `u` feels further in.
pub fn given_values(operator: &Operator, samples: &Samples) -> Vec<f64> {
    given_values_of(operator, &samples.rule, &samples.boundary)
}

/// The same from samples at the boundary nodes of a rule, for one field or for several.
pub fn given_values_of<V: Vector<f64>>(operator: &Operator, rule: &Rule, samples: &[V]) -> Vec<V> {
    let form = &operator.form;
    let (segments, [project, lifts]) = (&form.mesh.segments, projection(form.degree, rule.order()));
    let (count, is_given) = (form.degree + 1, |k: usize| operator.exchanges[k].is_none());
    let mut projected = Vec::with_capacity(count * segments.len());
    for own in samples.chunks(rule.order()) {
        projected.extend(project.chunks(own.len()).map(|row| V::dot(row, own)));
    }
    let mut given = vec![V::ZERO; form.nodes()];
    for (k, segment) in segments.iter().enumerate().filter(|own| is_given(own.0)) {
        let own = &projected[k * count..][..count];
        // Two segments meet halfway between their ends.
        let towards = |other: usize, end: usize| {
            let mut gap = projected[other * count + form.degree - end];
            gap.add_scaled(-1.0, &own[end]);
            if is_given(other) { gap.times_real(0.5) } else { V::ZERO }
        };
        let [start, end] = [towards(segment.before, 0), towards(segment.next, form.degree)];
        for (step, node) in form.space.side(segment.side).enumerate() {
            given[node] = own[step];
            given[node].add_scaled(lifts[step], &start);
            given[node].add_scaled(lifts[count + step], &end);
        }
    }
    given
}
