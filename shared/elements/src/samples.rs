//! `f` and the boundary data at the nodes of a rule.
//!
//! Where the data is too rough for the rule, it is integrated adaptively. The samples are then those
//! of the polynomial that has the same moments, so that the rule still integrates it rightly.

use std::sync::Arc;

use gfnet_base::{Error, Warning};
use gfnet_geometry::gauss::Gauss;
use gfnet_geometry::{C, Domain};

use crate::cell::Cell;
use crate::conditions::Posed;
use crate::data::{
    Function, Interpolant, Jumps, Limits, NEGLIGIBLE, Tree, interpolate_along, roughness_warning,
    source_tree,
};
use crate::dense::dot;
use crate::reference::DuffyRule;
use crate::rule::Rule;
use crate::size::{LARGEST, nearest_zero, peak};

/// A part of a cell may leave this fraction of the tolerance unresolved, since thousands may add up.
const OF_THE_TOLERANCE: f64 = 1e-5;
/// The least fraction of the data that a part of a cell is asked to resolve.
const FINEST: f64 = 1e-12;
/// The boundary is cheap, so it is sampled at this order whatever the degree.
const BOUNDARY_ORDER: usize = 8;
/// Given values that differ at one point by this fraction of their range jump there.
const JUMP: f64 = 1e-4;

/// How closely the data is integrated.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Care {
    /// By the plain rule alone, to follow a gesture.
    Glance,
    /// For answers to this tolerance. The plain rule serves wherever interval arithmetic shows that
    /// it misses no feature, since it then errs far less than the elements do.
    Adaptive(f64),
    /// Adaptively everywhere, for sums that must balance and for the places where `g` jumps.
    Thorough(f64),
}

impl Care {
    pub fn tolerance(self) -> f64 {
        match self {
            Self::Glance => 1.0,
            Self::Adaptive(tolerance) | Self::Thorough(tolerance) => tolerance,
        }
    }
}

/// A point at which the given values jump, and the segment that starts there if one does.
pub type Jump = (C, Option<usize>);

#[derive(Clone)]
pub struct Samples {
    pub rule: Arc<Rule>,
    pub source: Vec<f64>,
    /// `g` less the `level` where `u` is given, and `q` where the flux is.
    pub boundary: Vec<f64>,
    /// The given value that is nearest to zero. Taking it out first keeps the digits of a `u` that
    /// varies little about a large constant.
    pub level: f64,
    /// They are only sought with [`Care::Thorough`], or in rough data.
    pub jumps: Vec<Jump>,
    /// The fraction of the data that could not be resolved, and where that is.
    pub unresolved: f64,
    pub warnings: Vec<Warning>,
}

/// A segment, and a part of it between two fractions.
type Part = (usize, [f64; 2]);

/// Whether the plain rule gave `values` that can be trusted, on cells with these `hulls`.
fn is_plain(function: &Function, values: &[f64], hulls: &[[f64; 4]], care: Care) -> bool {
    let is_smooth = || match function {
        Function::Formula(own) => {
            own.as_constant().is_some() || hulls.iter().all(|&hull| own.enclose(hull).smooth)
        }
        Function::Computed(_) => true,
        _ => false,
    };
    values.iter().fold(true, |sound, value| sound & (value.abs() <= LARGEST))
        && match care {
            Care::Glance => true,
            Care::Adaptive(_) => is_smooth(),
            Care::Thorough(_) => function.formula().is_some_and(|own| own.as_constant().is_some()),
        }
}

/// The integral of the magnitude of those `values` that are finite.
fn mass(values: &[f64], weights: &[f64]) -> f64 {
    values.iter().zip(weights).map(|(v, w)| v.abs() * w).filter(|term| *term <= LARGEST).sum()
}

impl Samples {
    /// `a` is a typical value of that coefficient. The error names a point where the data is not finite.
    pub fn new(
        domain: &Domain,
        rule: &Arc<Rule>,
        (posed, a): (&Posed, f64),
        care: Care,
    ) -> Result<Self, Error> {
        posed.data.check()?;
        let (segments, order) = (&rule.mesh.segments, rule.order());
        let piece = |k: usize| posed.data.g.at(segments[k].station);
        let is_given = |k: usize| posed.h.at(segments[k].station).is_none();
        let (mut boundary, mut is_plain_boundary) =
            (Vec::with_capacity(rule.boundary_points.len()), true);
        for run in segments
            .chunk_by(|a, b| std::ptr::eq(posed.data.g.at(a.station), posed.data.g.at(b.station)))
        {
            let first = boundary.len() / order;
            let values =
                piece(first).values(&rule.boundary_points[first * order..][..run.len() * order]);
            is_plain_boundary &=
                is_plain(piece(first), &values, &rule.boundary_hulls[first..][..run.len()], care);
            boundary.extend(values);
        }
        let given = || (0..segments.len()).filter(|&k| is_given(k)).map(|k| rule.of_segment(k));
        let finite = given().flat_map(|own| &boundary[own]).copied().filter(|g| g.abs() <= LARGEST);
        let level = nearest_zero(finite);
        given().for_each(|own| boundary[own].iter_mut().for_each(|g| *g -= level));
        let mut samples = Self {
            rule: rule.clone(),
            source: posed.data.f.values(&rule.points),
            boundary,
            level,
            jumps: Vec::new(),
            unresolved: 0.0,
            warnings: Vec::new(),
        };
        let is_plain_source = is_plain(&posed.data.f, &samples.source, &rule.hulls, care);
        if is_plain_source && is_plain_boundary && !matches!(care, Care::Thorough(_)) {
            return Ok(samples);
        }
        // These turn `f`, and the data of a segment, into about the `u` that they cause.
        let of_source = domain.frame().scale.powi(2) / a;
        let shift =
            |k: usize| if is_given(k) { [level, 1.0] } else { [0.0, domain.frame().scale / a] };

        let of_segment = |k: usize| {
            shift(k)[1]
                * mass(
                    &samples.boundary[rule.of_segment(k)],
                    &rule.boundary_weights[rule.of_segment(k)],
                )
        };
        // Rounding in a large level is no roughness either.
        let of_boundary =
            (0..segments.len()).map(of_segment).sum::<f64>() + NEGLIGIBLE * level.abs();
        if !is_plain_source {
            samples.adapt_source(
                domain,
                &posed.data.f,
                care,
                NEGLIGIBLE * of_boundary / of_source,
            )?;
        }
        let floor = NEGLIGIBLE * (of_source * mass(&samples.source, &rule.weights) + level.abs());
        samples.adapt_boundary(domain, posed, &shift, floor)?;
        Ok(samples)
    }

    /// Those of a source alone. A `floor` is an integral of it, in the frame, that is too small to matter.
    pub fn of_source(
        domain: &Domain,
        rule: &Arc<Rule>,
        f: &Function,
        (care, floor): (Care, f64),
    ) -> Result<Self, Error> {
        let (source, (boundary, level, jumps, unresolved, warnings)) =
            (f.values(&rule.points), Default::default());
        let mut samples =
            Self { rule: rule.clone(), source, boundary, level, jumps, unresolved, warnings };
        if !is_plain(f, &samples.source, &rule.hulls, care) {
            samples.adapt_source(domain, f, care, floor)?;
        }
        Ok(samples)
    }

    fn note<T: Copy>(&mut self, name: &str, tree: &Tree<T>, place: impl Fn(&T) -> C) {
        if let Some((fraction, worst)) = tree.uncertainty() {
            self.unresolved += fraction;
            self.warnings.extend(roughness_warning(
                name,
                fraction,
                self.rule.mesh.frame,
                place(&worst.shape),
            ));
        }
    }

    /// All but the cells on which intervals show that `f` is lost in the rounding of its mean magnitude. A
    /// narrow source leaves few, which matters if it moves and so is integrated at every stage of every step.
    fn cells_that_count(&self, f: &Function) -> Vec<Cell> {
        let rule = &self.rule;
        let lost =
            f64::EPSILON * mass(&self.source, &rule.weights) / rule.weights.iter().sum::<f64>();
        let is_lost = |k: usize| {
            self.source[rule.of_cell(k)].iter().all(|f| f.abs() <= lost)
                && f.formula()
                    .map(|f| f.enclose(rule.hulls[k]))
                    .is_some_and(|f| -lost <= f.low && f.high <= lost)
        };
        (0..rule.hulls.len()).filter(|&k| !is_lost(k)).map(|k| rule.mesh.cells[k]).collect()
    }

    fn adapt_source(
        &mut self,
        domain: &Domain,
        f: &Function,
        care: Care,
        floor: f64,
    ) -> Result<(), Error> {
        let limits = match care {
            Care::Glance => Limits { splits: 0, tolerance: 1.0, floor },
            _ => Limits::for_cells(f, (OF_THE_TOLERANCE * care.tolerance()).max(FINEST), floor),
        };
        let (rule, cells) = (self.rule.clone(), self.cells_that_count(f));
        let tree = source_tree(
            domain,
            (&rule.mesh.elements, &cells),
            rule.duffy,
            (f, Jumps::Fitted),
            limits,
        )?;
        for (cell, root) in cells.iter().zip(&tree.branches) {
            for (node, moment) in
                rule.of_cell(cell.element as usize).zip(&root.interpolant.weighted)
            {
                self.source[node] = moment / rule.weights[node];
            }
        }
        self.note("f", &tree, |cell| cell.centre());
        Ok(())
    }

    /// `shift` gives the offset and the factor of each segment's data.
    fn adapt_boundary(
        &mut self,
        domain: &Domain,
        posed: &Posed,
        shift: &dyn Fn(usize) -> [f64; 2],
        floor: f64,
    ) -> Result<(), Error> {
        let (rule, g, duffy) = (self.rule.clone(), &posed.data.g, DuffyRule::of(BOUNDARY_ORDER));
        let segments = &rule.mesh.segments;
        let curve = |&(k, [from, to]): &Part, s: f64| {
            let (z, speed) = rule.mesh.speed_along(segments[k].side, from + s * (to - from));
            (z, speed * (to - from))
        };
        let interpolant = |part: &Part| {
            let piece = (g.at(segments[part.0].station), g.name());
            interpolate_along(domain, piece, duffy, &|s| curve(part, s), shift(part.0))
        };
        let halves = |&(k, [from, to]): &Part| {
            [(k, [from, from.midpoint(to)]), (k, [from.midpoint(to), to])]
        };
        let roots: Vec<Part> = (0..segments.len()).map(|k| (k, [0.0, 1.0])).collect();
        let limits = Limits::for_panels(g, floor);
        let tree = Tree::grow(&roots, limits, interpolant, halves)?;

        let (mut leaves, mut basis) = (Vec::new(), vec![0.0; rule.order()]);
        for (k, segment) in segments.iter().enumerate() {
            let mut own: Vec<_> =
                tree.leaves_of(k).map(|leaf| (leaf.shape, &leaf.interpolant)).collect();
            own.reverse();
            let (values, weights) = (
                &mut self.boundary[rule.of_segment(k)],
                &rule.boundary_weights[rule.of_segment(k)],
            );
            values.fill(0.0);
            for &((_, [from, to]), leaf) in &own {
                for (s, weighted) in duffy.gauss.nodes.iter().zip(&leaf.weighted) {
                    rule.duffy.gauss.lagrange(from + s * (to - from), &mut basis);
                    for ((value, basis), weight) in values.iter_mut().zip(&basis).zip(weights) {
                        *value += basis * weighted / weight / shift(k)[1];
                    }
                }
            }
            leaves.push(if posed.h.at(segment.station).is_none() { own } else { Vec::new() });
        }

        let least = JUMP * peak(leaves.iter().flatten().map(|leaf| leaf.1.peak)).max(floor);
        for (own, segment) in leaves.iter().zip(segments) {
            let onward = own.iter().skip(1).chain(leaves[segment.next].first());
            for (leaf, (part, next)) in own.iter().zip(onward) {
                if (at_an_end(leaf.1, 1.0) - at_an_end(next, 0.0)).abs() > least {
                    self.jumps.push((curve(part, 0.0).0, (part.1[0] == 0.0).then_some(part.0)));
                }
            }
        }
        self.note(g.name(), &tree, |part| curve(part, 0.5).0);
        Ok(())
    }
}

/// The value of an interpolant at its start (0) or its end (1).
fn at_an_end(interpolant: &Interpolant, end: f64) -> f64 {
    let mut basis = [0.0; BOUNDARY_ORDER];
    Gauss::rule(BOUNDARY_ORDER).lagrange(end, &mut basis);
    dot(&basis, &interpolant.values)
}
