//! Spaces refined where the data, or the solution, is too fine for a kernel's.
//!
//! Cells are marked by their share of the error, after Dörfler (*SIAM J. Numer. Anal.* 33, 1996).

use std::collections::BinaryHeap;

use gfnet_geometry::{C, Domain, Element, length};

use super::projection::{boundary_error, size_of_u, source_error};
use super::{Field, Kernel, Partition, Resolution, Space};
use crate::quadrature::{Cell, Load};

/// No screen shows a cell smaller than this.
const SMALLEST: f64 = 2e-3;
/// A cell is quartered if its data would leave this share of `u` unresolved.
const ROUGH: f64 = 3e-5;
/// The quarters of a cell need no higher degree.
const DEGREE: usize = 6;
/// A panel is a side of a cell if its length is in this range of the diameter, and its middle
/// within the next share.
const ALIKE: std::ops::Range<f64> = 0.4..1.5;
const TOUCHING: f64 = 0.25;

/// Quarters cells, worst first, while their error passes `allowed` and there are nodes to `spare`.
/// `error` is given the index of a cell that is not yet split, or else a quarter.
fn quartered(
    domain: &Domain,
    (elements, cells, degrees): (&[Element], &[Cell], &[usize]),
    error: &dyn Fn(&Cell, Option<usize>) -> f64,
    allowed: f64,
    mut spare: usize,
) -> Space {
    let (mut cells, mut degrees) = (cells.to_vec(), degrees.to_vec());
    // The bits of a positive float sort as it does.
    let entry = |cell: &Cell, own: Option<usize>, k: usize| (error(cell, own).to_bits(), k);
    let mut open: BinaryHeap<_> = (0..cells.len()).map(|k| entry(&cells[k], Some(k), k)).collect();
    while let Some((_, k)) = open.pop().filter(|&(bits, _)| f64::from_bits(bits) > allowed) {
        let degree = degrees[k].clamp(2, DEGREE);
        let Some(left) = spare.checked_sub(3 * degree * degree / 2 + 4) else { break };
        if cells[k].diameter < 2.0 * SMALLEST {
            continue;
        }
        let places = [k, cells.len(), cells.len() + 1, cells.len() + 2];
        let quarters = cells[k].quarters(elements);
        cells.extend(&quarters[1..]);
        degrees.extend([degree; 3]);
        (cells[k], degrees[k], spare) = (quarters[0], degree, left);
        open.extend(places.map(|place| entry(&cells[place], None, place)));
    }
    Space::new(domain, elements, cells, degrees, true)
}

impl Kernel {
    /// A space that follows the rough parts of the data, with about `spare` nodes more than the
    /// resolution gives. It has no kernel.
    pub(crate) fn adapted(
        &self,
        domain: &Domain,
        (partition, resolution): (&Partition, Resolution),
        load: &Load,
        spare: usize,
    ) -> Space {
        let unit = self.source_unit();
        let split_panels: Vec<_> =
            load.boundary.branches.iter().filter(|branch| !branch.children.is_empty()).collect();
        let error = |cell: &Cell, _| {
            let source = load.branch(cell).map_or(0.0, |branch| source_error(&branch.interpolant));
            let touching = split_panels.iter().filter(|panel| {
                ALIKE.contains(&(panel.interpolant.size / cell.diameter))
                    && cell.distance(panel.shape.point(0.5)) < TOUCHING * cell.diameter
            });
            unit * source
                + touching.map(|panel| boundary_error(&panel.interpolant)).fold(0.0, f64::max)
        };
        let allowed = ROUGH * size_of_u(unit * load.cells.mass, load.boundary.mass);
        let mesh =
            (&partition.elements[..], &partition.cells[..], &partition.degrees(resolution)[..]);
        quartered(domain, mesh, &error, allowed, spare)
    }

    /// Tells whether a point is so far from where `g` is rough that the coefficients of `g` serve
    /// it.
    pub(crate) fn clear_of_rough_g(&self, load: &Load) -> impl Fn(C) -> bool + use<> {
        let allowed = ROUGH * size_of_u(self.source_unit() * load.cells.mass, load.boundary.mass);
        let roots = &load.boundary.branches[..self.rules.panels.panels.len()];
        let rough = roots
            .iter()
            .filter(|root| boundary_error(&root.interpolant) + root.interpolant.hidden > allowed);
        let rough: Vec<_> =
            rough.map(|root| (root.shape.point(0.5), root.interpolant.size)).collect();
        move |z| rough.iter().all(|&(middle, size)| length(z - middle) > size)
    }
}

impl Field {
    /// Its space with the worst cells quartered, so that its error may fall to `aim`, for about
    /// `spare` nodes at most. `None` if no cell can be.
    pub(crate) fn refined(&self, domain: &Domain, aim: f64, spare: usize) -> Option<Space> {
        let (space, squared_errors) = (&self.space, self.space.squared_errors(&self.whole()));
        // The cells that stay as they are may have half of the squared error between them.
        let mut sorted = squared_errors.clone();
        sorted.sort_by(f64::total_cmp);
        let mut left = aim * aim / 2.0;
        let staying = sorted.into_iter().take_while(|interpolation_error| {
            left -= interpolation_error;
            left >= 0.0
        });
        let allowed = staying.last().unwrap_or(0.0);
        let error = |_: &Cell, own: Option<usize>| own.map_or(0.0, |cell| squared_errors[cell]);
        let mesh = (&space.elements[..], &space.cells[..], &space.degrees[..]);
        let refined = quartered(domain, mesh, &error, allowed, spare);
        (refined.cells.len() > space.cells.len()).then_some(refined)
    }
}
