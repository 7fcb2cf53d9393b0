//! `f` and the conditions' data on one mesh, as the weak form needs them.

use gfnet_base::{Error, Warning, brief, refuse};
use gfnet_geometry::{C, Domain, Panel, Station};
use gfnet_green::numeric::gauss::{Gauss, orthonormal};

use super::dense::dot;
use super::extension::{Ritz, Robin};
use super::form::table;
use super::trace::{Segment, series};
use crate::conditions::Posed;
use crate::field::{Projection, lagrange};
use crate::quadrature::{
    Data, DuffyRule, Function, Interpolant, Load, boundary_values, interpolate_on_cell,
    interpolate_on_panel,
};

/// Given values that differ by this share of their peak at one point jump there.
const JUMP: f64 = 1e-4;
/// Sources balance if no more than this share of them is left over, which allows for numbers of
/// four digits. A glance at rough data may miss the next.
const BALANCED: f64 = 1e-4;
const AT_A_GLANCE: f64 = 0.05;

/// How closely the data is integrated.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Care {
    /// By one rule on each cell, to follow a gesture.
    Glance,
    Adaptive,
}

pub(crate) struct Loads {
    pub(super) projection: Projection,
    /// `∫ f ψ` and `∮ q ψ` for each node's polynomial, and the point sources' part apart.
    pub source: Vec<f64>,
    pub(super) inflow: Vec<f64>,
    pub(super) points: Vec<f64>,
    pub(super) robin: Robin,
    /// For each segment that has a flux.
    pub(super) laws: Vec<Option<Exchange>>,
    /// `u` at the nodes where it is given, and the other nodes of the boundary.
    pub given: Vec<f64>,
    pub(super) free: Vec<usize>,
    /// Where the given values jump.
    pub(super) jumps: Vec<Station>,
    /// Whether `u` is fixed only up to a constant.
    pub floats: bool,
    /// The mean that it then has.
    pub(super) mean: f64,
    /// Of data that could not be resolved.
    pub warnings: Vec<Warning>,
    /// The share of the data that is unresolved or does not balance.
    pub uncertainty: f64,
}

/// The flux through one segment: `∮ q ψᵢ` and `∮ h ψᵢ ψⱼ` for its nodes.
pub(super) struct Exchange {
    pub inflow: Vec<f64>,
    pub matrix: Vec<f64>,
}

impl Exchange {
    /// What leaves at each node.
    pub fn outflow(&self, segment: &Segment, u: &[f64]) -> Vec<f64> {
        let own: Vec<_> = segment.nodes.iter().map(|&node| u[node]).collect();
        self.matrix.chunks(own.len()).zip(&self.inflow).map(|(row, q)| dot(row, &own) - q).collect()
    }
}

/// A segment's parts, in order.
type Leaves<'a> = Vec<(Panel, &'a Interpolant)>;

impl Loads {
    /// For a steady problem.
    pub fn new(ritz: &Ritz, domain: &Domain, posed: &Posed, care: Care) -> Result<Self, Error> {
        let mut loads = Self::unbalanced(ritz, domain, posed, care)?;
        loads.balance(ritz, care).map(|()| loads)
    }

    /// For one in which what enters need not leave.
    pub fn unbalanced(
        ritz: &Ritz,
        domain: &Domain,
        posed: &Posed,
        care: Care,
    ) -> Result<Self, Error> {
        let (Data { f, g }, space, count) = (&posed.data, &ritz.form.space, ritz.nodes());
        let adapt = || Load::new(domain, &ritz.grid, &posed.data);
        let load = (care == Care::Adaptive).then(adapt).transpose()?;
        let mut loads = Self {
            projection: match &load {
                Some(load) => ritz.kernel.project(domain, load)?,
                None => ritz.kernel.interpolate(domain, &posed.data)?,
            },
            source: vec![0.0; count],
            inflow: vec![0.0; count],
            points: vec![0.0; count],
            robin: Vec::new(),
            laws: Vec::new(),
            given: vec![0.0; count],
            free: Vec::new(),
            jumps: Vec::new(),
            floats: false,
            mean: f.frozen().map_or(0.0, |own| own.mean),
            warnings: load.as_ref().map_or(Vec::new(), |load| load.warnings().to_vec()),
            uncertainty: load.as_ref().map_or(0.0, |load| load.uncertainty),
        };
        let area = domain.frame().scale.powi(2);
        for (index, (cell, &degree)) in space.cells.iter().zip(&space.degrees).enumerate() {
            let glanced;
            let weighted = match &load {
                Some(load) => &load.cells.branches[index].interpolant.weighted,
                None => {
                    let duffy = DuffyRule::of(degree + 2);
                    let nodes: Vec<_> = cell.plain_nodes(&space.elements, duffy).collect();
                    glanced = interpolate_on_cell(domain, f, duffy, cell, &nodes)?;
                    &glanced.weighted
                }
            };
            for ((values, _), weighted) in
                table(degree, weighted.len().isqrt()).iter().zip(weighted)
            {
                let nodes = space.nodes_of(index).iter().zip(values);
                nodes.for_each(|(&node, value)| {
                    loads.source[node as usize] += area * weighted * value
                });
            }
        }
        for &(at, strength) in &posed.sources {
            space.shares(at).for_each(|(node, share)| loads.points[node] += strength * share);
        }
        let glance = |own: &Segment| {
            interpolate_on_panel(domain, g, DuffyRule::of(own.degree() + 2), &own.panel)
        };
        let glanced = ritz.segments.iter().filter(|_| load.is_none()).map(glance);
        let glanced = glanced.collect::<Result<Vec<_>, _>>()?;
        let leaves = |index: usize| {
            let Some(load) = &load else {
                return vec![(ritz.segments[index].panel, &glanced[index])];
            };
            let leaves = load.boundary.leaves_of(index).map(|leaf| (leaf.shape, &leaf.interpolant));
            let mut leaves: Leaves = leaves.collect();
            leaves.reverse();
            leaves
        };
        let leaves: Vec<_> = (0..ritz.segments.len()).map(leaves).collect();
        for (segment, leaves) in ritz.segments.iter().zip(&leaves) {
            loads.add_gap(domain, f, segment);
            let h = posed.h.at(segment.stretch[0].midpoint(segment.stretch[1])).as_ref();
            let law = h.map(|h| loads.add_flux(domain, segment, h, leaves)).transpose()?;
            loads.laws.push(law);
        }
        loads.give(ritz, &leaves);
        if care == Care::Adaptive {
            loads.find_jumps(ritz, &leaves);
        }
        loads.floats = loads.laws.iter().all(Option::is_some)
            && loads.robin.is_empty()
            && ritz.form.reaction.iter().all(|&r| r == 0.0);
        Ok(loads)
    }

    /// Where the given values jump, with the end of an outline as its start.
    pub fn jump_stations(&self, ritz: &Ritz) -> Vec<Station> {
        let onward = |&jump: &Station| {
            let before = ritz.segments.iter().find(|own| own.stretch[1] == jump);
            before.map_or(jump, |own| ritz.segments[own.next].stretch[0])
        };
        self.jumps.iter().map(onward).collect()
    }

    /// `∫ f ψ + ∮ q ψ`, with the point sources.
    pub fn gains(&self) -> Vec<f64> {
        let terms = self.source.iter().zip(&self.inflow).zip(&self.points);
        terms.map(|((source, inflow), points)| source + inflow + points).collect()
    }

    /// `(A + Mₕ) u`.
    pub fn forces(&self, ritz: &Ritz, u: &[f64]) -> Vec<f64> {
        let mut forces = ritz.form.apply(u);
        self.robin.iter().for_each(|&([i, j], entry)| forces[i] += entry * u[j]);
        forces
    }

    /// What the weak form lacks at `u`, without the point sources.
    pub(super) fn residual(&self, ritz: &Ritz, u: &[f64]) -> Vec<f64> {
        let terms = self.forces(ritz, u).into_iter().zip(&self.source).zip(&self.inflow);
        terms.map(|((force, source), inflow)| source + inflow - force).collect()
    }

    /// The source between a segment and its true curve.
    fn add_gap(&mut self, domain: &Domain, f: &Function, segment: &Segment) {
        if segment.gap != 0.0 {
            let (frame, z) = (domain.frame(), segment.panel.point(0.5));
            let source = f.value(frame.outward(z)) * segment.gap * frame.scale.powi(2);
            for (node, coefficients) in segment.basis().filter(|_| source.is_finite()) {
                self.source[node] += source * coefficients[0];
            }
        }
    }

    fn add_flux(
        &mut self,
        domain: &Domain,
        segment: &Segment,
        h: &Function,
        leaves: &Leaves,
    ) -> Result<Exchange, Error> {
        let (length, q) = (segment.length * domain.frame().scale, projected(segment, leaves));
        let inflow: Vec<_> = segment.basis().map(|(_, own)| length * dot(own, &q)).collect();
        segment.nodes.iter().zip(&inflow).for_each(|(&node, own)| self.inflow[node] += own);
        let (count, rule) = (segment.nodes.len(), Gauss::rule(segment.degree() + 3));
        let points: Vec<C> = rule.nodes.iter().map(|&s| segment.panel.point(s)).collect();
        let mut matrix = vec![0.0; count * count];
        for (((s, weight), h), &z) in
            rule.points().zip(boundary_values(domain, h, &points)).zip(&points)
        {
            if !h.is_finite() {
                refuse!(
                    Condition,
                    "in `flux = h u - q`, h is not finite at {}; if u is given there, say `u = …`",
                    domain.frame().place(z)
                );
            } else if h < 0.0 {
                refuse!(
                    Condition,
                    "in `flux = h u - q`, h is negative: {} at {}, which may leave no solution or \
                     many. The flux is what leaves, -a du/dn, so it must not fall as u rises; \
                     check the sign, as in `flux = 750 (u - 20)`",
                    brief(h),
                    domain.frame().place(z)
                );
            }
            let values: Vec<_> = lagrange::along_a_side(count - 1, s).collect();
            for (k, entry) in matrix.iter_mut().enumerate() {
                *entry += length * weight * h * values[k / count] * values[k % count];
            }
        }
        let entries = matrix.iter().enumerate().filter(|entry| *entry.1 != 0.0);
        let pair = |k: usize| [segment.nodes[k / count], segment.nodes[k % count]];
        self.robin.extend(entries.map(|(k, &entry)| (pair(k), entry)));
        Ok(Exchange { inflow, matrix })
    }

    /// Makes the given values continuous. Each segment keeps its lower moments, which are all that
    /// `u` feels of them further in.
    fn give(&mut self, ritz: &Ritz, leaves: &[Leaves]) {
        let all = ritz.segments.iter().zip(leaves).zip(&self.laws);
        let own: Vec<_> =
            all.filter(|own| own.1.is_none()).map(|((s, l), _)| (s, projected(s, l))).collect();
        let mut counts = vec![0.0; self.given.len()];
        for (segment, coefficients) in &own {
            for (node, s) in [(segment.nodes[0], 0.0), (segment.nodes[segment.degree()], 1.0)] {
                counts[node] += 1.0;
                self.given[node] += (series(coefficients, s) - self.given[node]) / counts[node];
            }
        }
        for (segment, mut coefficients) in own {
            let p = segment.degree();
            let [start, end] =
                [0, 1].map(|k| self.given[segment.nodes[k * p]] - series(&coefficients, k as f64));
            for degree in [p - 1, p] {
                let miss = if degree % 2 == 0 { end + start } else { end - start } / 2.0;
                coefficients[degree] += miss / (2.0 * degree as f64 + 1.0).sqrt();
            }
            for (step, &node) in segment.nodes.iter().enumerate().take(p).skip(1) {
                (self.given[node], counts[node]) =
                    (series(&coefficients, step as f64 / p as f64), 1.0);
            }
        }
        self.free = ritz.trace_nodes().filter(|&node| counts[node] == 0.0).collect();
    }

    fn find_jumps(&mut self, ritz: &Ritz, leaves: &[Leaves]) {
        let given = || (0..leaves.len()).filter(|&index| self.laws[index].is_none());
        let peak =
            given().flat_map(|index| &leaves[index]).map(|leaf| leaf.1.peak).fold(0.0, f64::max);
        let at_end = |leaf: &Interpolant, s: f64| {
            let mut shares = vec![0.0; leaf.values.len()];
            Gauss::rule(shares.len()).lagrange(s, &mut shares);
            dot(&shares, &leaf.values)
        };
        let mut jumps = Vec::new();
        for (index, segment) in given().map(|index| (index, &ritz.segments[index])) {
            let onward = self.laws[segment.next].is_none().then(|| &leaves[segment.next][0]);
            for (leaf, next) in leaves[index].iter().zip(leaves[index][1..].iter().chain(onward)) {
                if (at_end(leaf.1, 1.0) - at_end(next.1, 0.0)).abs() > JUMP * peak {
                    jumps.push(segment.stretch[0].floor() + leaf.0.span[1]);
                }
            }
        }
        self.jumps = jumps;
    }

    /// With no value given and nothing that absorbs, what enters must leave. What little is left
    /// over is taken out evenly.
    fn balance(&mut self, ritz: &Ritz, care: Care) -> Result<(), Error> {
        if !self.floats {
            return Ok(());
        }
        let sources = || self.source.iter().chain(&self.points);
        let (made, leaving) = (sources().sum::<f64>(), -self.inflow.iter().sum::<f64>());
        let size: f64 = sources().chain(&self.inflow).map(|part| part.abs()).sum();
        let share = (made - leaving).abs() / size.max(f64::MIN_POSITIVE);
        if share > if care == Care::Glance { AT_A_GLANCE } else { BALANCED + self.uncertainty } {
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
        let excess = (made - leaving) / ritz.form.mass.iter().sum::<f64>();
        self.source
            .iter_mut()
            .zip(&ritz.form.mass)
            .for_each(|(source, mass)| *source -= excess * mass);
        self.uncertainty += share;
        Ok(())
    }
}

/// The Legendre coefficients of the data on a segment, up to its degree.
fn projected(segment: &Segment, leaves: &Leaves) -> Vec<f64> {
    let (mut sums, [from, to]) = (vec![0.0; segment.nodes.len()], segment.panel.span);
    for (panel, Interpolant { weighted, .. }) in leaves {
        for (&s, weighted) in Gauss::rule(weighted.len()).nodes.iter().zip(weighted) {
            let values = orthonormal((panel.parameter(s) - from) / (to - from));
            let share = weighted / segment.panel.length();
            sums.iter_mut().zip(values).for_each(|(sum, value)| *sum += share * value);
        }
    }
    sums
}
