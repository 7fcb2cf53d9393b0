//! The polynomial that the plain rule sees of `f` or `g` on one cell or panel, and what it may
//! miss.
//!
//! The last Legendre coefficients tell how well smooth data is resolved, and interval bounds
//! whether something lies between the nodes.

use gfnet_base::{Error, refuse};
use gfnet_formula::Enclosure;
use gfnet_geometry::{C, Domain, Panel, Place, length};

use super::Function;
use crate::cell::{Cell, Node};
use crate::reference::DuffyRule;
use crate::size::LARGEST;

/// Bounds on a smooth function may be this many times wider than its range at the nodes. Wider ones point
/// to a feature between the nodes.
pub(crate) const OVERESTIMATE: f64 = 8.0;
/// A closure is asked this share of the way in from a vertex, where it may be singular.
const INSET: f64 = 1e-6;
/// Gauss's rule errs by this share of the interpolant's tail on rough data. On smooth data it has
/// twice the order, and the share is the next factor times the relative tail.
const LEAST_GAIN: f64 = 0.1;
const SMOOTH_GAIN: f64 = 3.0;
/// Where no bound is known, the data is taken to reach this many times its peak.
const UNBOUNDED: f64 = 10.0;
/// The share of a cell that a feature can fill and still miss every node.
const BETWEEN_NODES: f64 = 0.003;
/// A part this small has closed in on a singularity, where a node may have no value.
const POINTLIKE: f64 = 1e-6;

pub struct Interpolant {
    pub values: Vec<f64>,
    /// The values times the rule's weights.
    pub weighted: Vec<f64>,
    /// The diameter.
    pub size: f64,
    /// The integral of the magnitude, and the largest magnitude.
    pub mass: f64,
    pub peak: f64,
    /// The integral of what interpolation misses.
    pub tail: f64,
    /// The likely error of the integral.
    pub error: f64,
    /// What might lie between the nodes, by interval arithmetic; and its `bound` on the magnitude.
    pub hidden: f64,
    pub bound: f64,
    /// Whether its error comes from the kinks and the noise of measured data, and so has a random sign.
    pub is_noise: bool,
}

impl Interpolant {
    fn new(
        range: Option<Enclosure>,
        values: Vec<f64>,
        weights: &[f64],
        tail: f64,
        at_ends: &[f64],
        size: f64,
    ) -> Self {
        let measure: f64 = weights.iter().sum();
        let weighted: Vec<f64> =
            values.iter().zip(weights).map(|(value, weight)| value * weight).collect();
        let [low, high] =
            values.iter().fold([f64::MAX, f64::MIN], |[low, high], &v| [low.min(v), high.max(v)]);
        let (peak, range) =
            (high.max(-low), range.unwrap_or_else(|| observed([low, high], at_ends)));
        let gain = if range.smooth && tail > 0.0 {
            (SMOOTH_GAIN * tail / peak).min(LEAST_GAIN)
        } else {
            LEAST_GAIN
        };
        let width = if (range.high - range.low).is_finite() {
            range.high - range.low
        } else {
            UNBOUNDED * peak + OVERESTIMATE * (high - low)
        };
        Self {
            mass: weighted.iter().map(|value| value.abs()).sum(),
            hidden: if range.smooth {
                0.0
            } else {
                BETWEEN_NODES * measure * (width - OVERESTIMATE * (high - low)).max(0.0)
            },
            bound: range.high.max(-range.low),
            is_noise: false,
            tail: tail * measure,
            error: gain * tail * measure,
            values,
            weighted,
            size,
            peak,
        }
    }
}

/// What a closure is seen to do, from its range at the nodes and its values at the vertices. A
/// straight jump that slips past the nodes still parts them from a vertex.
fn observed([low, high]: [f64; 2], at_ends: &[f64]) -> Enclosure {
    let finite = at_ends.iter().filter(|value| value.is_finite());
    let [least, most] = finite.fold([low, high], |[low, high], &v| [low.min(v), high.max(v)]);
    let smooth = most - least <= OVERESTIMATE * (high - low);
    Enclosure { low: least, high: most, smooth, may_jump: !smooth }
}

/// A formula's bounds on a box, or else a closure's values at some points.
fn beyond_nodes(
    function: &Function,
    hull: [f64; 4],
    ends: impl Iterator<Item = [f64; 2]>,
) -> (Option<Enclosure>, Vec<f64>) {
    match function {
        Function::Formula(formula) => (Some(formula.enclose(hull)), Vec::new()),
        _ => (None, function.values(&ends.collect::<Vec<_>>())),
    }
}

/// Refuses values that are not finite, but for a few infinite ones, where a node has landed on a
/// singularity that may well be integrable.
fn finite(
    (function, name): (&Function, &str),
    domain: &Domain,
    points: &[[f64; 2]],
    mut values: Vec<f64>,
    size: f64,
) -> Result<Vec<f64>, Error> {
    let bad = |value: f64| value.is_nan() || value.abs() > LARGEST;
    let widespread =
        size > POINTLIKE && 4 * values.iter().filter(|&&value| bad(value)).count() > values.len();
    for (value, &point) in values.iter_mut().zip(points).filter(|(value, _)| bad(**value)) {
        let excused = name == "f"
            && (domain.locate(point) != Place::Inside
                || domain.on_curve(domain.frame().inward(point)).is_some());
        if !excused && (widespread || (value.is_nan() && size > POINTLIKE) || value.is_finite()) {
            function.check_data(name, point)?;
            let (at, how) = (
                domain.frame().place(domain.frame().inward(point)),
                if value.is_finite() { "too large" } else { "not finite" },
            );
            let part = if name == "f" { "domain" } else { "boundary" };
            refuse!(
                Data,
                "{name} is {how} at {at}; give a formula that has a value on the whole {part}, \
                 or guard it with if(…)"
            );
        }
        *value = 0.0;
    }
    Ok(values)
}

pub fn interpolate_on_cell(
    domain: &Domain,
    f: &Function,
    duffy: &DuffyRule,
    cell: &Cell,
    nodes: &[Node],
) -> Result<Interpolant, Error> {
    let points: Vec<_> = nodes.iter().map(|node| domain.frame().outward(node.z)).collect();
    let values = finite((f, "f"), domain, &points, f.values(&points), cell.diameter)?;
    let weights: Vec<_> = nodes.iter().map(|node| node.weight).collect();
    let tail = duffy.tail(&values);
    let ends =
        cell.vertices.iter().map(|&z| domain.frame().outward(z + (cell.centre() - z) * INSET));
    let (range, at_ends) = beyond_nodes(f, domain.hull(&cell.vertices, cell.bulge), ends);
    let is_measured = f.formula().is_some_and(|f| f.calls_data());
    let is_noise = is_measured && range.is_some_and(|own| !own.may_jump);
    Ok(Interpolant {
        is_noise,
        ..Interpolant::new(range, values, &weights, tail, &at_ends, cell.diameter)
    })
}

pub fn interpolate_on_panel(
    domain: &Domain,
    g: &Function,
    duffy: &DuffyRule,
    panel: &Panel,
) -> Result<Interpolant, Error> {
    let curve = |s: f64| (panel.point(s), panel.length());
    let along = |piece| interpolate_along(domain, (piece, g.name()), duffy, &curve, [0.0, 1.0]);
    let Some(own) = g.pieces() else { return along(g) };
    let [first, last] = own.under(panel).1;
    if first >= last {
        return along(own.pieces.piece(first).1);
    }
    // A panel is split wherever pieces meet, since one may lie between all its nodes.
    Ok(Interpolant { hidden: f64::MAX, bound: f64::INFINITY, ..along(g)? })
}

/// For `factor · (g - offset)` on a short part of the boundary. `curve` gives the point and the
/// speed at each parameter from 0 to 1, and `name` is what messages call `g`.
pub fn interpolate_along(
    domain: &Domain,
    (g, name): (&Function, &str),
    duffy: &DuffyRule,
    curve: &dyn Fn(f64) -> (C, f64),
    [offset, factor]: [f64; 2],
) -> Result<Interpolant, Error> {
    let place = |(s, weight): (f64, f64)| {
        let (z, speed) = curve(s);
        (z, weight * speed)
    };
    let (nodes, weights): (Vec<_>, Vec<_>) = duffy.gauss.points().map(place).unzip();
    let [(a, _), (middle, size), (b, _)] = [0.0, 0.5, 1.0].map(curve);
    let points: Vec<_> = nodes.iter().map(|&z| domain.frame().outward(z)).collect();
    let scaled = |value: f64| factor * (value - offset);
    let mut values = finite((g, name), domain, &points, boundary_values(domain, g, &nodes), size)?;
    values.iter_mut().for_each(|value| *value = scaled(*value));
    // A straight part must keep a hull of no width, or a test such as `y > 0` would be undecided.
    let bulge = Some(length(middle - (a + b) / 2.0)).filter(|&own| own > domain.frame().rounding());
    let tail = duffy.line_tail(values.iter().copied());
    let ends = [INSET, 1.0 - INSET].into_iter().map(|s| domain.boundary_point(curve(s).0));
    let (range, at_ends) = beyond_nodes(g, domain.hull(&[a, b], bulge.unwrap_or(0.0)), ends);
    let range = range.map(|own| Enclosure { low: scaled(own.low), high: scaled(own.high), ..own });
    let at_ends: Vec<_> = at_ends.into_iter().map(scaled).collect();
    Ok(Interpolant::new(range, values, &weights, tail, &at_ends, size))
}

/// `g` at points of the boundary. Rounding may put one outside, where `sqrt(1 - r²)` has no value,
/// so a failure is tried again a hair to each side.
pub fn boundary_values(domain: &Domain, g: &Function, points: &[C]) -> Vec<f64> {
    if let Some(own) = g.pieces() {
        let one = |&z: &C| boundary_values(domain, own.beside(z), &[z])[0];
        return points.iter().map(one).collect();
    }
    let mut values =
        g.values(&points.iter().map(|&z| domain.boundary_point(z)).collect::<Vec<_>>());
    let frame = domain.frame();
    for (value, &z) in values.iter_mut().zip(points).filter(|(value, _)| value.is_nan()) {
        let z = domain.on_curve(z).unwrap_or(z);
        let nudged = [C::ONE, C::I, -C::ONE, -C::I]
            .map(|step| g.value(frame.outward(z + step * 4.0 * frame.rounding())));
        *value = nudged.into_iter().find(|value| value.is_finite()).unwrap_or(f64::NAN);
    }
    values
}
