//! The operator under its boundary conditions. It depends on the kinds of the conditions and on `h`,
//! and on no other data.

use std::sync::Arc;

use gfnet_base::{Error, brief, refuse};
use gfnet_geometry::{C, Domain, Station};
use gfnet_problem::conduct;

use crate::conditions::Posed;
use crate::data::{Function, boundary_values};
use crate::dense::{add_times, dot};
use crate::form::Form;
use crate::mass::Exchanges;
use crate::mesh::Segment;
use crate::reference::lagrange;
use crate::size::nearest_zero;

#[derive(Clone)]
pub struct Operator {
    pub form: Arc<Form>,
    /// Of `h`, on each segment with a flux.
    pub exchanges: Exchanges,
    /// The nodes where `u` is given.
    pub held: Vec<usize>,
    /// What `r` and `h` take up at each node where `u` is one: the matrix times a constant, but
    /// without its rounding.
    pub absorption: Vec<f64>,
}

/// `∮ h ψᵢ ψⱼ` on one segment.
fn exchange(
    domain: &Domain,
    form: &Form,
    segment: usize,
    law: &Function,
) -> Result<Vec<f64>, Error> {
    let nodes = &form.rule.boundary_nodes[form.rule.of_segment(segment)];
    let values = boundary_values(domain, law, nodes);
    for (k, &h) in values.iter().enumerate() {
        if !h.is_finite() {
            law.check_data("h", domain.frame().outward(nodes[k]))?;
            refuse!(
                Condition,
                "in `flux = h u - q`, h is not finite at {}; if u is given there, say `u = …`",
                domain.frame().place(nodes[k])
            );
        } else if h < 0.0 {
            refuse!(
                Condition,
                "in `flux = h u - q`, h is negative: {} at {}, which may leave no solution or \
                 many. The flux is what leaves, -a du/dn, so it must not fall as u rises; \
                 check the sign, as in `flux = 750 (u - 20)`",
                brief(h),
                domain.frame().place(nodes[k])
            );
        }
    }
    Ok(form.on_segment(segment, &values))
}

/// The segments that have a law, each by its index.
pub(crate) fn present<T>(laws: &[Option<T>]) -> impl Iterator<Item = (usize, &T)> {
    laws.iter().enumerate().filter_map(|(k, law)| Some((k, law.as_ref()?)))
}

impl Form {
    /// The nodes along a segment, in order.
    pub(crate) fn nodes_on(&self, segment: usize) -> impl Iterator<Item = usize> {
        self.space.side(self.mesh.segments[segment].side)
    }

    /// `∮ w ψᵢ ψⱼ` on one segment, from the `samples` of a weight at its nodes.
    pub fn on_segment(&self, segment: usize, samples: &[f64]) -> Vec<f64> {
        let (rule, mut matrix) = (&self.rule, vec![0.0; (self.degree + 1).pow(2)]);
        for ((node, &s), weight) in
            rule.of_segment(segment).zip(&rule.duffy.gauss.nodes).zip(samples)
        {
            let values = Vec::from_iter(lagrange::along_a_side(self.degree, s));
            for (row, value) in matrix.chunks_mut(values.len()).zip(&values) {
                add_times(row, rule.surface(node) * weight * value, &values);
            }
        }
        matrix
    }

    /// The matrix of each segment at whose station there is an `h`.
    pub fn exchanges<'a>(
        &self,
        domain: &Domain,
        h: impl Fn(Station) -> Option<&'a Function<'a>>,
    ) -> Result<Exchanges, Error> {
        let of = |k: usize| h(self.mesh.segments[k].station).map(|h| exchange(domain, self, k, h));
        (0..self.mesh.segments.len()).map(|k| of(k).transpose()).collect()
    }

    /// For each segment at whose station a wave is absorbed, the matrix of the impedance `√(c n·a n)`.
    pub fn impedances(&self, absorbs: impl Fn(Station) -> bool) -> Exchanges {
        let of = |(k, segment): (usize, &Segment)| {
            let (rule, medium) =
                (&self.rule, &self.media[self.mesh.media()[segment.side.0] as usize]);
            let points = &rule.boundary_points[rule.of_segment(k)];
            let (a, c) =
                (medium.a.values(points, &vec![0.0; points.len()]), medium.c.values(points));
            let impedance = |(node, &s): (usize, &f64)| {
                let normal = C::I * self.mesh.along(segment.side, s).1;
                (c[node] * gfnet_geometry::dot(normal, conduct(a[node], normal))
                    / normal.norm_sqr())
                .max(0.0)
                .sqrt()
            };
            self.on_segment(
                k,
                &Vec::from_iter(rule.duffy.gauss.nodes.iter().enumerate().map(impedance)),
            )
        };
        self.mesh
            .segments
            .iter()
            .enumerate()
            .map(|segment| absorbs(segment.1.station).then(|| of(segment)))
            .collect()
    }

    /// What the matrix of a `law` lets out of a field at each node of a segment.
    pub(crate) fn outflows(&self, segment: usize, law: &[f64], nodal: &[f64]) -> Vec<f64> {
        let u = Vec::from_iter(self.nodes_on(segment).map(|node| nodal[node]));
        law.chunks(u.len()).map(|row| dot(row, &u)).collect()
    }

    /// Adds to `sums` a multiple of what these `laws` let out at each node.
    pub fn add_outflow(&self, sums: &mut [f64], factor: f64, laws: &Exchanges, nodal: &[f64]) {
        for (k, law) in present(laws) {
            let outflows = self.nodes_on(k).zip(self.outflows(k, law, nodal));
            outflows.for_each(|(node, outflow)| sums[node] += factor * outflow);
        }
    }
}

impl Operator {
    /// Under the conditions that are `posed`, or with `u` given all round if there are none.
    pub fn new(domain: &Domain, form: Arc<Form>, posed: Option<&Posed>) -> Result<Self, Error> {
        let exchanges = form.exchanges(domain, |station| posed?.h.at(station).as_ref())?;
        let given = (0..exchanges.len()).filter(|&k| exchanges[k].is_none());
        let mut held = Vec::from_iter(given.flat_map(|k| form.nodes_on(k)));
        held.sort_unstable();
        held.dedup();
        let mut absorption = form.reaction.clone();
        form.add_outflow(&mut absorption, 1.0, &exchanges, &vec![1.0; form.nodes()]);
        Ok(Self { form, exchanges, held, absorption })
    }

    /// Whether a constant has no energy, so that it fixes `u` only up to a constant.
    pub fn is_singular(&self) -> bool {
        self.held.is_empty() && self.absorption.iter().all(|&taken| taken == 0.0)
    }

    /// The whole matrix, with `h`, times a field. A large constant in the field adds no rounding.
    pub fn forces(&self, nodal: &[f64]) -> Vec<f64> {
        let base = nearest_zero(nodal.iter().copied());
        let rest = Vec::from_iter(nodal.iter().map(|u| u - base));
        let mut forces = self.form.apply(&rest);
        self.form.add_outflow(&mut forces, 1.0, &self.exchanges, &rest);
        add_times(&mut forces, base, &self.absorption);
        forces
    }

    /// `∫ a |∇u|² + r u²` and `∮ h u²`.
    pub fn energy(&self, nodal: &[f64]) -> f64 {
        let base = nearest_zero(nodal.iter().copied());
        let rest = Vec::from_iter(nodal.iter().map(|u| u - base));
        let of_base =
            2.0 * dot(&self.absorption, &rest) + base * self.absorption.iter().sum::<f64>();
        dot(&rest, &self.forces(&rest)) + base * of_base
    }
}
