//! A steady solution on one mesh: its values and gradients, and their estimated errors.

use std::sync::Arc;

use gfnet_base::Error;
use gfnet_geometry::{C, Domain};

use crate::conditions::Posed;
use crate::data::Function;
use crate::dense::{add_times, dot};
use crate::loads::Loads;
use crate::pair::{Estimate, MARGIN, Pair, SMOOTH_REMAINDER};
use crate::samples::{Care, Samples};
use crate::size::{peak, range, rms};
use crate::space::Space;
use crate::system::System;

/// A plain rule may miss this fraction of a rough source, which then seems not to balance.
const AT_A_GLANCE: f64 = 0.05;
/// Rounding in the factor leaves about this fraction of the variation of `u`.
pub const ROUNDING: f64 = 2e-13;

/// `u` at one degree.
pub struct Level {
    pub loads: Loads,
    /// `u` is this constant plus the `nodal` values.
    pub constant: f64,
    pub nodal: Vec<f64>,
}

pub struct Solution {
    pub pair: Arc<Pair>,
    pub samples: Samples,
    pub fine: Level,
    pub coarse: Level,
    /// The fine solution less the coarse one, at the fine nodes.
    pub change: Vec<f64>,
    /// The energy norm of that change on each cell, in any unit.
    pub changes: Vec<f64>,
    /// For each cell, the error of the fine solution that a change there leaves, as a multiple of it.
    pub remainders: Vec<f64>,
    /// Totals are judged as if `u` varied by no less than this, as it did before it settled or swung back.
    pub least_variation: f64,
    /// In time, the size of `u` less the level that it has come from. It may be far above the variation,
    /// if heat that cannot leave has spread evenly.
    pub rise: f64,
    /// The fraction by which the sources and the fluxes fail to balance, where `u` floats.
    pub imbalance: f64,
    /// Whether dual solutions weigh each cell's error for the quantity in hand. Else all count alike.
    pub has_duals: bool,
}

impl Level {
    /// With the fraction by which the sources fail to balance.
    pub fn new(
        system: &System,
        samples: &Samples,
        posed: &Posed,
        care: Care,
    ) -> Result<(Self, f64), Error> {
        let mut loads = Loads::new(system, samples, posed);
        let unresolved = if care == Care::Glance { AT_A_GLANCE } else { samples.unresolved };
        let allowed = if posed.has_a_sink { f64::INFINITY } else { unresolved };
        let imbalance = if system.floats { loads.balance(system, allowed)? } else { 0.0 };
        let imbalance = if posed.has_a_sink { 0.0 } else { imbalance };
        let mut gains = loads.gains();
        let constant = match () {
            _ if system.floats || system.held.is_empty() && !system.form.is_definite() => 0.0,
            // That which would balance the sources if `u` were level.
            _ if system.held.is_empty() => gains.iter().sum::<f64>() / system.uptake,
            _ => loads.level,
        };
        add_times(&mut gains, -constant, &system.absorption);
        let mut nodal = system.solve_given(gains.clone(), &loads.given);
        // The factor does not pivot, so that of an indefinite matrix may have lost digits.
        if system.inverse.negatives() > 0 {
            add_times(&mut gains, -1.0, &system.forces(&nodal));
            add_times(&mut nodal, 1.0, &system.solve(gains));
        }
        Ok((Self { nodal, loads, constant }, imbalance))
    }

    /// `u` itself at the nodes.
    pub fn whole(&self) -> Vec<f64> {
        self.nodal.iter().map(|value| value + self.constant).collect()
    }
}

/// `q` and three points of the reference triangle near it, as near to its sides as `q` is, in proportion.
/// A change may pass through zero at one point by chance, but not at all four.
pub fn with_neighbours(q: C) -> [C; 4] {
    let lambda = [1.0 - q.re - q.im, q.re, q.im];
    let pulled = |k: usize| (q + gfnet_geometry::REFERENCE[k] * lambda[k]) / (1.0 + lambda[k]);
    [q, pulled(0), pulled(1), pulled(2)]
}

impl Solution {
    /// A nonlinear problem starts from the solution on a `coarser` mesh, or from the posed guess.
    pub fn new(
        domain: &Domain,
        pair: Arc<Pair>,
        (posed, care): (&Posed, Care),
        coarser: Option<&(Arc<Space>, Vec<f64>)>,
    ) -> Result<Self, Error> {
        if posed.is_nonlinear() {
            let nodes = pair.coarse.form.space.nodes();
            let start = coarser.map(|(space, u)| space.nearest_values(u, nodes));
            let start = start.or_else(|| Some(posed.guess.as_ref()?.values(nodes)));
            let (coarse, _, below) = Level::nonlinear(domain, &pair.coarse, (posed, care), start)?;
            let start = Some(pair.raise(&coarse.whole()));
            let (fine, samples, above) =
                Level::nonlinear(domain, &pair.fine, (posed, care), start)?;
            // With the Jacobians, the duals show how the feedback magnifies each cell's error.
            let pair = Arc::new(Pair { fine: above, coarse: below, shift: 0.0 });
            return Ok(Self::of_levels(pair, samples, [fine, coarse], posed));
        }
        let a = pair.fine.form.a[0];
        let sampled = |system: &System| Samples::new(domain, &system.form.rule, (posed, a), care);
        let samples = sampled(&pair.fine)?;
        // A plain rule of its own makes the change show what quadrature misses of a computed source.
        let is_computed = matches!(posed.data.f, Function::Computed(_));
        let other = is_computed.then(|| sampled(&pair.coarse)).transpose()?;
        let (fine, imbalance) = Level::new(&pair.fine, &samples, posed, care)?;
        let coarse =
            Level::new(&pair.coarse, other.as_ref().unwrap_or(&samples), posed, Care::Glance)?.0;
        Ok(Self { imbalance, ..Self::of_levels(pair, samples, [fine, coarse], posed) })
    }

    pub fn of_levels(
        pair: Arc<Pair>,
        samples: Samples,
        [fine, coarse]: [Level; 2],
        posed: &Posed,
    ) -> Self {
        let shift = fine.constant - coarse.constant;
        let mut change = pair.change(&fine.nodal, &coarse.nodal);
        change.iter_mut().for_each(|change| *change += shift);
        let (remainders, changes) = (pair.remainders(posed), pair.cell_norms(&change));
        let (least_variation, rise, imbalance, has_duals) = (0.0, 0.0, 0.0, true);
        Self {
            pair,
            samples,
            fine,
            coarse,
            change,
            changes,
            remainders,
            least_variation,
            rise,
            imbalance,
            has_duals,
        }
    }

    /// As [`Pair::sensitivities`].
    pub(crate) fn sensitivities(&self, gains: Vec<f64>, given: Option<[Vec<f64>; 2]>) -> Vec<f64> {
        if self.has_duals { self.pair.sensitivities(gains, given) } else { self.changes.clone() }
    }

    pub fn space(&self) -> &Arc<Space> {
        &self.pair.fine.form.space
    }

    /// The estimate for a quantity that has changed by this much from one degree to the other, and
    /// that weighs each cell's error by these `sensitivities`.
    pub fn estimate(&self, change: f64, sensitivities: &[f64]) -> Estimate {
        let plain: Vec<_> =
            self.changes.iter().zip(sensitivities).map(|(own, dual)| own * dual).collect();
        let remainder = dot(&plain, &self.remainders) / plain.iter().sum::<f64>();
        let by_cell = plain.iter().zip(&self.remainders).map(|(own, remainder)| own * remainder);
        let error = change * remainder.max(SMOOTH_REMAINDER);
        Estimate { error, by_cell: by_cell.collect() }
    }

    /// `u` at some places of its space, and the root mean square error of those values if the cells resolve `f`.
    pub fn values(&self, places: &[(usize, C)]) -> (Vec<f64>, Estimate) {
        let space = self.space();
        let at = |nodal: &[f64], &(cell, q): &(usize, C)| space.interpolant(nodal, cell, q);
        let around = |&(cell, q): &(usize, C)| with_neighbours(q).map(|q| (cell, q));
        let checked: Vec<_> = places.iter().flat_map(around).collect();
        let changes: Vec<_> = checked.iter().map(|place| at(&self.change, place)).collect();
        let values = places.iter().map(|place| self.fine.constant + at(&self.fine.nodal, place));
        let mut estimate = self.estimate_at(&checked, &changes);
        estimate.error = estimate.error.max(self.error_in_cells(places));
        (values.collect(), estimate)
    }

    /// The root mean square error over the cells of some places. Inside a narrow source the change may be
    /// small all around a point, but not all over its cell.
    pub fn error_in_cells(&self, places: &[(usize, C)]) -> f64 {
        let changes = places.iter().map(|place| rms(self.space().local(&self.change, place.0)));
        SMOOTH_REMAINDER * rms(changes)
    }

    /// The root mean square error at some places that may come from cells too large for `f`. One more degree
    /// gains little there, so the error can be more than the whole change.
    pub fn unresolved_error(&self, places: &[(usize, C)]) -> f64 {
        let (oscillations, most) = (self.oscillations(), MARGIN * self.pair.unresolved_remainder());
        let change = |cell: usize| rms(self.space().local(&self.change, cell));
        rms(places.iter().map(|&(cell, _)| oscillations[cell].min(most * change(cell))))
    }

    /// For each cell, about how much `u` is caused by the part of `f` that is beyond the degree, there or
    /// in a cell that touches it. A change bounds an error only if this oscillation of the data is small.
    fn oscillations(&self) -> Vec<f64> {
        let form = &self.pair.fine.form;
        let (mesh, spacing) = (&form.mesh, form.mesh.frame.scale / form.degree as f64);
        let mut at_vertices = vec![0.0f64; mesh.vertices().len()];
        for (cell, triangle) in mesh.triangles.iter().enumerate() {
            let nodes = form.rule.of_cell(cell);
            let tail = form.rule.duffy.tail(&self.samples.source[nodes.clone()]);
            let own = tail * mesh.cells[cell].area() * spacing * spacing / form.a[nodes.start];
            for &vertex in triangle {
                at_vertices[vertex as usize] = at_vertices[vertex as usize].max(own);
            }
        }
        let around = |triangle: &[u32; 3]| peak(triangle.map(|v| at_vertices[v as usize]));
        mesh.triangles.iter().map(around).collect()
    }

    /// The root mean square error of values that have these `changes` at these places.
    pub fn estimate_at(&self, places: &[(usize, C)], changes: &[f64]) -> Estimate {
        let (space, unit) = (self.space(), peak(changes.iter().copied()));
        let mut gains = vec![0.0; self.change.len()];
        for (&(cell, q), change) in places.iter().zip(changes) {
            let basis = crate::reference::lagrange::basis(space.degrees[cell], q);
            for (&node, weight) in space.nodes_of(cell).iter().zip(basis) {
                gains[node as usize] += weight * change / unit;
            }
        }
        self.estimate(MARGIN * rms(changes.iter().copied()), &self.sensitivities(gains, None))
    }

    /// `∇u` in the frame at some places, each with its error; and the root mean square of those errors.
    pub fn gradients(&self, places: &[(usize, C)]) -> (Vec<(C, f64)>, Estimate) {
        let (space, unit) = (self.space(), peak(self.change.iter().copied()));
        let (mut gains, mut found) = (vec![0.0; self.change.len()], Vec::new());
        for &(cell, q) in places {
            let changes = with_neighbours(q).map(|q| (q, space.gradient(&self.change, cell, q)));
            for (q, change) in changes {
                for (&node, slope) in space.nodes_of(cell).iter().zip(space.gradients(cell, q)) {
                    gains[node as usize] += gfnet_geometry::dot(slope, change / unit);
                }
            }
            found.push((
                space.gradient(&self.fine.nodal, cell, q),
                rms(changes.map(|own| own.1.norm())),
            ));
        }
        let Estimate { error: remainder, by_cell } =
            self.estimate(MARGIN, &self.sensitivities(gains, None));
        found.iter_mut().for_each(|own| own.1 *= remainder);
        let error = rms(found.iter().map(|own| own.1));
        (found, Estimate { error, by_cell })
    }

    /// The root mean square error over the whole domain.
    pub fn error_anywhere(&self) -> Estimate {
        let (space, unit) = (self.space(), peak(self.change.iter().copied()));
        let mut gains = vec![0.0; self.change.len()];
        for (index, cell) in space.cells.iter().enumerate() {
            for node in space.nodes_of(index).iter().map(|&node| node as usize) {
                gains[node] += cell.area() * self.change[node] / unit;
            }
        }
        self.estimate(MARGIN * space.size(&self.change), &self.sensitivities(gains, None))
    }

    /// The value of `u` that is nearest to zero, and the root mean square of `u` less that value.
    pub fn variation(&self) -> (f64, f64) {
        let [low, high] = range(self.fine.nodal.iter().copied());
        let nearest = (-self.fine.constant).max(low).min(high);
        let rest: Vec<_> = self.fine.nodal.iter().map(|value| value - nearest).collect();
        (self.fine.constant + nearest, self.space().size(&rest))
    }

    /// The error that no finer mesh would mend.
    pub fn lasting_error(&self) -> f64 {
        self.data_error().hypot(self.rounding_error())
    }

    /// What data that was unresolved on the way may put the level of `u` off by. No slope shows it.
    pub(crate) fn drift(&self) -> f64 {
        self.samples.unresolved * self.rise
    }

    /// What data that is unresolved, or does not quite balance, may put `u` off by.
    pub fn data_error(&self) -> f64 {
        let system = &self.pair.fine;
        let of_level = match system.is_loosely_held() {
            true => {
                let gains: f64 = self.fine.loads.source.iter().map(|gain| gain.abs()).sum();
                self.samples.unresolved * gains / system.uptake.abs()
            }
            false => 0.0,
        };
        ((self.samples.unresolved + self.imbalance) * self.variation().1).hypot(of_level)
    }

    /// What rounding may put `u` off by. Where `h` and `r` hardly hold `u`, sources that nearly
    /// cancel leave its level to their last digits.
    pub fn rounding_error(&self) -> f64 {
        let system = &self.pair.fine;
        let level = match system.is_loosely_held() {
            true => {
                let gains: f64 = self.fine.loads.gains().iter().map(|gain| gain.abs()).sum();
                (gains / system.uptake.abs()).max(self.fine.constant.abs())
            }
            false => self.fine.constant,
        };
        // A good conductor that floats among poor ones is held by what its own large entries leave over.
        let [least, most] = range(system.form.a.iter().copied());
        let fraction = ROUNDING.max(16.0 * f64::EPSILON * most / least);
        (fraction * self.space().size(&self.fine.nodal)).hypot(4.0 * f64::EPSILON * level)
    }
}
