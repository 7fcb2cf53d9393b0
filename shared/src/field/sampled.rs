//! `f` and `g` at the kernel's columns.

use super::Space;
use super::modes::narrowed;
use crate::Error;
use crate::quadrature::{Data, Sample, sample_cell, sample_panel, wall_values};
use crate::solver::Solver;

pub struct Sampled {
    /// Both are scaled to a peak of one, so that `f32` holds them in any units.
    pub f: Vec<f32>,
    pub g: Vec<f32>,
    /// False if the data is too fine for the space.
    pub resolved: bool,
    /// What the products must be multiplied by.
    pub(super) scales: [f64; 2],
    /// `g` at the space's wall nodes.
    pub(super) on_wall: Vec<f64>,
}

/// The l2 error that a cell's unresolved `f` leaves in `u`, per unit of `1/a`. Solving smooths it
/// by about the square of the nodes' spacing.
pub(super) fn source_error(sample: &Sample) -> f64 {
    0.004 * sample.size * sample.tail
}

/// The same for a panel's unresolved `g`, which reaches about a node's spacing into the domain.
pub(super) fn wall_error(sample: &Sample) -> f64 {
    0.1 * sample.tail
}

/// A low estimate of the l2 norm of `u`, from the integrals of `|f|/a` and `|g|`.
pub(super) fn size_of_u(f_mass: f64, g_mass: f64) -> f64 {
    0.01 * f_mass + 0.1 * g_mass
}

impl Space {
    /// The error names a point where `f` or `g` is not finite.
    pub fn sample(&self, solver: &Solver, data: &Data) -> Result<Sampled, Error> {
        let (domain, grid) = (solver.domain(), &self.grid);
        data.check()?;
        let on_cell = |(index, cell)| {
            sample_cell(domain, &data.f, &grid.tensor, cell, &grid.nodes[grid.range(index)])
        };
        let f = grid.cells.iter().enumerate().map(on_cell).collect::<Result<Vec<_>, _>>()?;
        let on_panel = |panel| sample_panel(domain, &data.g, &grid.tensor, panel);
        let g = grid.panels.iter().map(on_panel).collect::<Result<Vec<_>, _>>()?;

        let unit = self.source_unit();
        let mass = |samples: &[Sample]| samples.iter().map(|sample| sample.mass).sum::<f64>();
        let [f_peak, g_peak] = [&f, &g].map(|samples| {
            samples.iter().map(|sample| sample.peak).fold(f64::MIN_POSITIVE, f64::max)
        });
        // What hides between the nodes is missed altogether, rather than smoothed.
        let hidden = |sample: &Sample, peak: f64| {
            if sample.bound > 1.5 * peak { sample.hidden } else { 0.0 }
        };
        let errors = f.iter().map(|sample| unit * (source_error(sample) + hidden(sample, f_peak)));
        let errors =
            errors.chain(g.iter().map(|sample| wall_error(sample) + hidden(sample, g_peak)));
        let size = size_of_u(unit * mass(&f), mass(&g));
        let resolved = self.has_kernel()
            && errors.map(|error| error * error).sum::<f64>().sqrt() <= 5e-4 * size;

        let f = f.iter().flat_map(|sample| self.modes.expand(&sample.values, f_peak)).collect();
        let g = g.iter().flat_map(|sample| &sample.values).map(|g| narrowed(g / g_peak)).collect();
        let mut on_wall = wall_values(
            domain,
            &data.g,
            &self.wall_nodes.iter().map(|&(_, z)| z).collect::<Vec<_>>(),
        );
        // A node may sit on a singularity of `g`.
        on_wall
            .iter_mut()
            .filter(|g| !g.is_finite())
            .for_each(|g| *g = if g.is_nan() { 0.0 } else { g_peak.copysign(*g) });
        Ok(Sampled { f, g, resolved, scales: [unit * f_peak, g_peak], on_wall })
    }

    /// The size of `u` for a unit `f`, which the kernel leaves out.
    pub(super) fn source_unit(&self) -> f64 {
        self.frame.scale.powi(2) / self.grid.sites.a[0]
    }
}
