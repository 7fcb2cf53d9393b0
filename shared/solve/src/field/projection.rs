//! `f` and `g` in a kernel's basis: by interpolation where they are smooth, and by l2 projection
//! with the load's finer rules where they are not.

use gfnet_base::Error;
use gfnet_geometry::Domain;
use gfnet_green::learned::Green;
use gfnet_green::model::Model;
use gfnet_green::numeric::gauss::{Gauss, orthonormal};

use super::dubiner::{Dubiner, narrowed};
use super::{Expansion, Kernel, Projection};
use crate::quadrature::{
    Data, DuffyRule, Interpolant, Load, boundary_values, interpolate_on_cell, interpolate_on_panel,
};

/// Data counts as resolved if what is left of it changes `u` by less than this.
const RESOLVED: f64 = 5e-4;
/// Solving smooths a cell's unresolved `f` by about the square of the nodes' spacing, which is this
/// share of the cell's.
const SMOOTHING: f64 = 0.004;
/// A panel's unresolved `g` reaches about a node's spacing into the domain: this share of the
/// panel.
const PENETRATION: f64 = 0.1;
/// On the low side, the l2 norm of `u` for a unit integral of `f/a`, and of `g`.
const U_OF_F: f64 = 0.01;
const U_OF_G: f64 = 0.1;
/// Bounds this many times over every sample point to a peak between the nodes.
const UNSEEN: f64 = 1.5;
/// A value of `g` this many times its largest coefficient is a spike that no cell can show.
const SPIKE: f64 = 10.0;

/// The l2 error that a cell's unresolved `f` leaves in `u`, per unit of `1/a`.
pub(super) fn source_error(interpolant: &Interpolant) -> f64 {
    SMOOTHING * interpolant.size * interpolant.tail
}

/// The same for a panel's unresolved `g`.
pub(super) fn boundary_error(interpolant: &Interpolant) -> f64 {
    PENETRATION * interpolant.tail
}

/// A low estimate of the l2 norm of `u`, from the integrals of `|f|/a` and `|g|`.
pub(super) fn size_of_u(f_mass: f64, g_mass: f64) -> f64 {
    U_OF_F * f_mass + U_OF_G * g_mass
}

impl Kernel {
    /// Samples the data once on each cell and panel. The error names a point where `f` or `g` is
    /// not finite.
    pub fn interpolate(&self, domain: &Domain, data: &Data) -> Result<Projection, Error> {
        self.project_with(domain, data, None)
    }

    /// Projects the data onto the basis, by the finer rules of its `load` wherever it is rough.
    pub(crate) fn project(&self, domain: &Domain, load: &Load) -> Result<Projection, Error> {
        self.project_with(domain, &load.data, Some(load))
    }

    fn project_with(
        &self,
        domain: &Domain,
        data: &Data,
        load: Option<&Load>,
    ) -> Result<Projection, Error> {
        data.check()?;
        let (space, far_field, panels) = (self.space(), &self.rules.far_field, &self.rules.panels);
        let on_cell = |(index, (cell, &order))| {
            let nodes = &far_field.nodes[far_field.range(index, order)];
            interpolate_on_cell(domain, &data.f, DuffyRule::of(order), cell, nodes)
        };
        let f = space.cells.iter().zip(&far_field.highest).enumerate().map(on_cell);
        let on_panel = |(index, panel)| {
            interpolate_on_panel(domain, &data.g, DuffyRule::of(panels.columns(index).len()), panel)
        };
        let g = panels.panels.iter().enumerate().map(on_panel);
        let (f, g) = (f.collect::<Result<Vec<_>, _>>()?, g.collect::<Result<Vec<_>, _>>()?);

        let unit = self.source_unit();
        let mass = |interpolants: &[Interpolant]| {
            interpolants.iter().map(|interpolant| interpolant.mass).sum::<f64>()
        };
        let size = size_of_u(unit * mass(&f), mass(&g));
        let resolved = [(&f, unit, source_error as fn(&_) -> _), (&g, 1.0, boundary_error)].map(
            |(interpolants, unit, error)| {
                // What hides between the nodes is missed altogether, rather than smoothed.
                let unseen = UNSEEN * peak(interpolants.iter().map(|interpolant| interpolant.peak));
                let hidden = |interpolant: &Interpolant| {
                    f64::from(interpolant.bound > unseen) * interpolant.hidden
                };
                let squares = interpolants
                    .iter()
                    .map(|interpolant| (error(interpolant) + hidden(interpolant)).powi(2));
                unit * squares.sum::<f64>().sqrt() <= RESOLVED * size
            },
        );
        let (f, g) = (self.source_coefficients(f, load), self.boundary_coefficients(&g, load));

        let points: Vec<_> = space.boundary_nodes.iter().map(|&(_, z)| z).collect();
        // A node may sit on a singularity of `g`, or on a spike that the projection has smoothed.
        let most = if load.is_some() { SPIKE * g.scale } else { f64::MAX };
        let tamed = |value: f64| match value {
            _ if value.is_nan() => 0.0,
            _ if value.abs() > most => g.scale.copysign(value),
            _ => value,
        };
        let on_boundary =
            boundary_values(domain, &data.g, &points).into_iter().map(tamed).collect();
        Ok(Projection { data: [f, g], resolved, on_boundary })
    }

    fn source_coefficients(
        &self,
        interpolants: Vec<Interpolant>,
        load: Option<&Load>,
    ) -> Expansion {
        let (space, far_field) = (self.space(), &self.rules.far_field);
        let mut values: Vec<_> =
            interpolants.into_iter().map(|interpolant| interpolant.values).collect();
        for (cell, values) in space.cells.iter().zip(&mut values) {
            let branch = load.and_then(|load| load.branch(cell));
            // A branch's moments are the weighted values of the polynomial that stands in for `f`.
            if let Some(branch) = branch.filter(|branch| !branch.children.is_empty()) {
                let moments = &branch.interpolant.weighted;
                let nodes = cell.plain_nodes(&space.elements, DuffyRule::of(moments.len().isqrt()));
                *values = moments.iter().zip(nodes).map(|(m, node)| m / node.weight).collect();
            }
        }
        let peak = peak(values.iter().flatten().copied());
        let (mut coefficients, unit) = (vec![0.0; far_field.width()], peak.recip());
        for (cell, values) in values.iter().enumerate() {
            let dubiner = Dubiner::of(values.len().isqrt());
            dubiner.expand(
                values.iter().map(|f| f * unit),
                &mut coefficients[far_field.columns(cell)],
            );
        }
        Expansion { coefficients, scale: self.source_unit() * peak }
    }

    fn boundary_coefficients(
        &self,
        interpolants: &[Interpolant],
        load: Option<&Load>,
    ) -> Expansion {
        let panels = &self.rules.panels;
        let mut sums = vec![0.0; panels.width()];
        for (index, (whole, interpolant)) in panels.panels.iter().zip(interpolants).enumerate() {
            let leaves = load.into_iter().flat_map(|load| load.boundary.leaves_of(index));
            let mut parts: Vec<_> = leaves.map(|leaf| (&leaf.shape, &leaf.interpolant)).collect();
            if parts.len() <= 1 {
                parts = vec![(whole, interpolant)];
            }
            for (panel, Interpolant { weighted, .. }) in parts {
                for (&s, weighted) in Gauss::rule(weighted.len()).nodes.iter().zip(weighted) {
                    let values = orthonormal(panels.fraction(index, panel.parameter(s)));
                    let share = weighted / interpolant.size;
                    let sums = sums[panels.columns(index)].iter_mut();
                    sums.zip(values).for_each(|(sum, value)| *sum += share * value);
                }
            }
        }
        let scale = peak(sums.iter().copied());
        Expansion { coefficients: sums.iter().map(|sum| narrowed(sum / scale)).collect(), scale }
    }

    /// The data for what the network's `G` lacks, for point sources of these strengths.
    ///
    /// As `L G = δ + R`, the true one is `G + w` with `L w = -R` and `w = 0` on the boundary.
    pub(crate) fn correction_data(
        &self,
        green: &Green,
        model: &Model,
        sources: &[([f64; 2], f64)],
    ) -> Projection {
        let (space, far_field) = (self.space(), &self.rules.far_field);
        let mut sums = vec![0.0; far_field.width()];
        for &(at, strength) in sources {
            let row =
                &self.rules.residual_rows((green, model), &self.rules.poles(green, &[at]), 0.0)[0];
            for (cell, &order) in far_field.highest.iter().enumerate() {
                let area: f64 =
                    far_field.nodes[far_field.range(cell, order)].iter().map(|n| n.weight).sum();
                let columns = far_field.columns(cell);
                columns.for_each(|k| sums[k] -= strength * f64::from(row[k]) / area);
            }
        }
        let scale = peak(sums.iter().copied());
        let coefficients = sums.iter().map(|sum| narrowed(sum / scale)).collect();
        let f = Expansion { coefficients, scale: scale / self.rules.unit };
        let g = Expansion { coefficients: vec![0.0; self.rules.panels.width()], scale: 0.0 };
        Projection {
            data: [f, g],
            resolved: [true; 2],
            on_boundary: vec![0.0; space.boundary_nodes.len()],
        }
    }

    /// The size of `u` for a unit `f`, which the kernel leaves out.
    pub(super) fn source_unit(&self) -> f64 {
        self.space().frame.scale.powi(2) / self.rules.unit
    }
}

/// The largest magnitude, or a number that can be divided by.
fn peak(values: impl Iterator<Item = f64>) -> f64 {
    values.fold(f64::MIN_POSITIVE, |peak, value| value.abs().max(peak))
}
