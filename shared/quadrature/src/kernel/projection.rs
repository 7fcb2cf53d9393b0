//! `f` and `g` in a kernel's basis, by interpolation, and whether that resolves them.

use gfnet_base::Error;
use gfnet_elements::size::peak;
use gfnet_geometry::Domain;
use gfnet_geometry::gauss::{Gauss, orthonormal};

use super::dubiner::Dubiner;
use super::{Expansion, Kernel, Projection};
use crate::single::narrowed;
use gfnet_elements::data::{
    Data, Interpolant, boundary_values, interpolate_on_cell, interpolate_on_panel,
};
use gfnet_elements::reference::DuffyRule;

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

/// The l2 error that a cell's unresolved `f` leaves in `u`, per unit of `1/a`.
fn source_error(interpolant: &Interpolant) -> f64 {
    SMOOTHING * interpolant.size * interpolant.tail
}

/// The same for a panel's unresolved `g`.
fn boundary_error(interpolant: &Interpolant) -> f64 {
    PENETRATION * interpolant.tail
}

/// A low estimate of the l2 norm of `u`, from the integrals of `|f|/a` and `|g|`.
fn size_of_u(f_mass: f64, g_mass: f64) -> f64 {
    U_OF_F * f_mass + U_OF_G * g_mass
}

impl Kernel {
    /// Samples the data once on each cell and panel. The error names a point where `f` or `g` is
    /// not finite.
    pub fn interpolate(&self, domain: &Domain, data: &Data) -> Result<Projection, Error> {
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
        let data_at_columns = [self.source_coefficients(&f), self.boundary_coefficients(&g)];

        // A node may sit on a singularity of `g`.
        let tamed = |value: f64| match value {
            _ if value.is_nan() => 0.0,
            _ if value.is_infinite() => data_at_columns[1].scale.copysign(value),
            _ => value,
        };
        let points: Vec<_> = self.rules.nodes.on_boundary.iter().map(|&(_, z)| z).collect();
        let on_boundary =
            boundary_values(domain, &data.g, &points).into_iter().map(tamed).collect();
        Ok(Projection { data: data_at_columns, is_resolved: resolved == [true; 2], on_boundary })
    }

    fn source_coefficients(&self, interpolants: &[Interpolant]) -> Expansion {
        let far_field = &self.rules.far_field;
        let peak = peak(interpolants.iter().map(|own| own.peak));
        let (mut coefficients, unit) = (vec![0.0; far_field.width()], peak.recip());
        for (cell, Interpolant { values, .. }) in interpolants.iter().enumerate() {
            let dubiner = Dubiner::of(values.len().isqrt());
            dubiner.expand(
                values.iter().map(|f| f * unit),
                &mut coefficients[far_field.columns(cell)],
            );
        }
        Expansion { coefficients, scale: self.source_unit() * peak }
    }

    fn boundary_coefficients(&self, interpolants: &[Interpolant]) -> Expansion {
        let panels = &self.rules.panels;
        let mut sums = vec![0.0; panels.width()];
        for (index, Interpolant { values, .. }) in interpolants.iter().enumerate() {
            for ((s, weight), g) in Gauss::rule(values.len()).points().zip(values) {
                let sums = sums[panels.columns(index)].iter_mut();
                sums.zip(orthonormal(s)).for_each(|(sum, value)| *sum += weight * g * value);
            }
        }
        let scale = peak(sums.iter().copied());
        Expansion { coefficients: sums.iter().map(|sum| narrowed(sum / scale)).collect(), scale }
    }

    /// The size of `u` for a unit `f`, which the kernel leaves out.
    fn source_unit(&self) -> f64 {
        self.space().frame.scale.powi(2) / self.rules.unit
    }
}
