//! The data `f` and `g`, on cells and panels fine enough for them.

use super::adapt::{Limits, Tree};
use super::cell::{quarters, within};
use super::{Cell, Grid, Node, Tensor};
use crate::error::{Error, refuse};
use crate::formula::Formula;
use crate::geometry::{C, Domain, Panel, Place, REFERENCE, length};

/// One of `f` and `g` hardly counts below this fraction of the other.
const NEGLIGIBLE: f64 = 1e-5;
/// Unresolved data beyond this fraction draws a warning.
const WARNING: f64 = 3e-5;

/// The right-hand sides of one solve.
#[derive(Clone, Debug, PartialEq)]
pub struct Data {
    pub f: Formula,
    pub g: Formula,
}

/// [`Data`] with a quadrature adapted to it.
pub struct Load {
    pub(crate) data: Data,
    /// A leaf's `weighted` values are its own. Those of a branch are the integrals of `f` against
    /// its interpolating functions, so from afar it stands in for all its leaves.
    pub(crate) cells: Tree<Cell>,
    pub(crate) walls: Tree<Panel>,
    /// The leaves of `walls`.
    pub(crate) panels: Vec<Panel>,
    warnings: Vec<String>,
}

/// What the plain rule sees of a formula on one cell or panel.
pub(crate) struct Sample {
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
}

impl Sample {
    fn new(
        formula: &Formula,
        values: Vec<f64>,
        weights: &[f64],
        tail: f64,
        hull: [f64; 4],
        size: f64,
    ) -> Self {
        let measure: f64 = weights.iter().sum();
        let weighted: Vec<f64> =
            values.iter().zip(weights).map(|(value, weight)| value * weight).collect();
        let [low, high] =
            values.iter().fold([f64::MAX, f64::MIN], |[low, high], &v| [low.min(v), high.max(v)]);
        let (peak, range) = (high.max(-low), formula.enclose(hull));
        // Gauss's rule has twice the order of its interpolant, but only on smooth data.
        let gain = if range.smooth && tail > 0.0 { (3.0 * tail / peak).min(0.1) } else { 0.1 };
        let width = if (range.high - range.low).is_finite() {
            range.high - range.low
        } else {
            10.0 * peak + 8.0 * (high - low)
        };
        Self {
            mass: weighted.iter().map(|value| value.abs()).sum(),
            hidden: if range.smooth {
                0.0
            } else {
                0.003 * measure * (width - 8.0 * (high - low)).max(0.0)
            },
            bound: range.high.max(-range.low),
            tail: tail * measure,
            error: gain * tail * measure,
            values,
            weighted,
            size,
            peak,
        }
    }
}

/// The box around some points of the frame, with a margin, in the user's coordinates.
fn hull(domain: &Domain, points: &[C], margin: f64) -> [f64; 4] {
    let corner = |pick: fn(f64, f64) -> f64, side: f64| {
        let corner =
            points.iter().fold(points[0], |c, z| C::new(pick(c.re, z.re), pick(c.im, z.im)));
        domain.wall_point(corner + C::new(side, side) * margin)
    };
    let (low, high) = (corner(f64::min, -1.0), corner(f64::max, 1.0));
    [low[0], low[1], high[0], high[1]]
}

/// Refuses values that are not finite, but for a few infinite ones, where a node has landed on a
/// singularity that may well be integrable.
fn finite(
    name: &str,
    domain: &Domain,
    points: &[[f64; 2]],
    mut values: Vec<f64>,
    size: f64,
) -> Result<Vec<f64>, Error> {
    // Larger numbers would overflow in sums of squares.
    let bad = |value: f64| value.is_nan() || value.abs() > 1e150;
    let widespread =
        size > 1e-6 && 4 * values.iter().filter(|&&value| bad(value)).count() > values.len();
    for (value, &point) in values.iter_mut().zip(points).filter(|(value, _)| bad(**value)) {
        let excused = name == "f" && domain.locate(point) != Place::Inside;
        if !excused && (widespread || (value.is_nan() && size > 1e-6) || value.is_finite()) {
            let (at, how) = (
                domain.frame().place(domain.frame().inward(point)),
                if value.is_finite() { "too large" } else { "not finite" },
            );
            let part = if name == "f" { "domain" } else { "wall" };
            refuse!(
                "{name} is {how} at {at}; give a formula that has a value on the whole {part}, or guard it with if(…)"
            );
        }
        *value = 0.0;
    }
    Ok(values)
}

pub(crate) fn sample_cell(
    domain: &Domain,
    f: &Formula,
    tensor: &Tensor,
    cell: &Cell,
    nodes: &[Node],
) -> Result<Sample, Error> {
    let points: Vec<_> = nodes.iter().map(|node| domain.frame().outward(node.z)).collect();
    let values = finite("f", domain, &points, f.values(&points), cell.diameter)?;
    let weights: Vec<_> = nodes.iter().map(|node| node.weight).collect();
    let tail = tensor.tail(&values);
    Ok(Sample::new(
        f,
        values,
        &weights,
        tail,
        hull(domain, &cell.vertices, cell.bulge),
        cell.diameter,
    ))
}

pub(crate) fn sample_panel(
    domain: &Domain,
    g: &Formula,
    tensor: &Tensor,
    panel: &Panel,
) -> Result<Sample, Error> {
    let nodes: Vec<_> = tensor.gauss.nodes.iter().map(|&s| panel.point(s)).collect();
    let points: Vec<_> = nodes.iter().map(|&z| domain.wall_point(z)).collect();
    let values = finite("g", domain, &points, wall_values(domain, g, &nodes), panel.length())?;
    let weights: Vec<_> =
        tensor.gauss.weights.iter().map(|weight| weight * panel.length()).collect();
    let [a, middle, b] = [0.0, 0.5, 1.0].map(|s| panel.point(s));
    let bulge = if panel.wall.start().is_some() { 0.0 } else { length(middle - (a + b) / 2.0) };
    let tail = tensor.line_tail(values.iter().copied());
    Ok(Sample::new(g, values, &weights, tail, hull(domain, &[a, b], bulge), panel.length()))
}

/// `g` at points of the wall. Rounding may put one outside, where `sqrt(1 - r²)` has no value, so
/// a failure is tried again a hair to each side.
pub(crate) fn wall_values(domain: &Domain, g: &Formula, points: &[C]) -> Vec<f64> {
    let mut values = g.values(&points.iter().map(|&z| domain.wall_point(z)).collect::<Vec<_>>());
    let frame = domain.frame();
    for (value, &z) in values.iter_mut().zip(points).filter(|(value, _)| value.is_nan()) {
        let nudged = [C::ONE, C::I, -C::ONE, -C::I]
            .map(|step| g.value(frame.outward(z + step * 4.0 * frame.rounding())));
        *value = nudged.into_iter().find(|value| value.is_finite()).unwrap_or(f64::NAN);
    }
    values
}

impl Data {
    pub(crate) fn check(&self) -> Result<(), Error> {
        for (name, formula) in [("f", &self.f), ("g", &self.g)] {
            if let Some(letter) = formula.letters().first() {
                refuse!("{name} uses the letter {letter}, which has no value; give it one");
            }
        }
        Ok(())
    }
}

impl Load {
    pub(crate) fn new(domain: &Domain, grid: &Grid, data: &Data) -> Result<Self, Error> {
        data.check()?;
        let Grid { elements, tensor, .. } = grid;
        let on_cell = |cell: &Cell| {
            let nodes: Vec<_> = cell.plain_nodes(elements, tensor).collect();
            sample_cell(domain, &data.f, tensor, cell, &nodes)
                .map(|sample| Sample { values: Vec::new(), ..sample })
        };
        let on_panel = |panel: &Panel| sample_panel(domain, &data.g, tensor, panel);
        // Data that cancels to rounding noise, as `1 - r²` does on the unit circle, is rough at
        // every scale. It is judged against the other's share of `u`, and not only its own.
        let unit = domain.frame().scale.powi(2) / grid.sites.a[0];
        let g_mass: f64 =
            grid.panels.iter().map(|panel| Ok(on_panel(panel)?.mass)).sum::<Result<_, Error>>()?;
        let limits = Limits { splits: 4000, tolerance: 1e-9, floor: NEGLIGIBLE * g_mass / unit };
        let mut cells = Tree::grow(&grid.cells, limits, on_cell, |cell| cell.quarters(elements))?;
        gather(&mut cells, tensor);
        let limits =
            Limits { splits: 1200, tolerance: 1e-11, floor: NEGLIGIBLE * cells.mass * unit };
        let walls = Tree::grow(&grid.panels, limits, on_panel, Panel::halves)?;

        let doubts = [
            (
                "f",
                cells.doubt().map(|(doubt, leaf)| {
                    (doubt, within(leaf.shape.vertices, C::new(1.0, 1.0) / 3.0))
                }),
            ),
            ("g", walls.doubt().map(|(doubt, leaf)| (doubt, leaf.shape.point(0.5)))),
        ];
        let warning = |(name, doubt): (&str, Option<(f64, C)>)| {
            let (doubt, z) = doubt.filter(|(doubt, _)| *doubt > WARNING)?;
            let at = domain.frame().place(C::new((z.re * 1e3).round(), (z.im * 1e3).round()) / 1e3);
            Some(if doubt < 0.02 {
                format!(
                    "{name} jumps, is singular or varies very fast near {at}, so u may be off by about {doubt:.0e} of its size; smooth {name} there for full accuracy"
                )
            } else {
                format!(
                    "{name} is too singular or too fine to integrate near {at}, so u cannot be trusted; smooth {name} there"
                )
            })
        };
        Ok(Self {
            data: data.clone(),
            panels: walls.leaves().map(|leaf| leaf.shape).collect(),
            warnings: doubts.into_iter().filter_map(warning).collect(),
            cells,
            walls,
        })
    }

    /// Where `f` or `g` could not be resolved, and how much that may cost.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }
}

/// Passes the weighted values of the leaves up the tree.
fn gather(tree: &mut Tree<Cell>, tensor: &Tensor) {
    for index in (0..tree.branches.len()).rev() {
        let children = tree.branches[index].children.clone();
        if children.is_empty() {
            continue;
        }
        let mut moments = vec![0.0; tensor.nodes.len()];
        for (child, reference) in tree.branches[children].iter().zip(quarters(REFERENCE)) {
            for (&(q, _), &weighted) in
                tensor.nodes.iter().zip(&child.sample.weighted).filter(|(_, w)| **w != 0.0)
            {
                tensor.spread(within(reference, q), weighted, &mut moments);
            }
        }
        let sample = &mut tree.branches[index].sample;
        sample.tail +=
            moments.iter().zip(&sample.weighted).map(|(a, b)| (a - b).abs()).sum::<f64>();
        sample.weighted = moments;
    }
}
