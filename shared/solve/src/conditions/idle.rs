//! Tests in the data that hold nowhere, and so would leave a zero that nobody meant.

use gfnet_base::{Warning, WarningKind};
use gfnet_formula::Formula;
use gfnet_geometry::parts::common;
use gfnet_geometry::{Domain, Stretch};

use super::Boundary;
use crate::quadrature::{Cell, Function, Grid};

/// A formula with more tests than this was not typed by hand, and they are not checked.
pub(super) const MOST_TESTS: usize = 32;

/// The first test of a function that `is_idle`, which is also told whether that is an equation.
fn first(function: &Function, is_idle: &dyn Fn(&Formula, bool) -> bool) -> Option<Formula> {
    // One that holds `t` or `u` may hold later.
    let formula = function.formula().filter(|own| own.letters().is_empty())?;
    let tests = Some(formula.tests()).filter(|tests| tests.len() <= MOST_TESTS)?;
    tests.into_iter().find(|(test, equates)| is_idle(test, *equates)).map(|test| test.0)
}

fn holds_at_a_node(domain: &Domain, grid: &Grid, test: &Formula) -> bool {
    let points: Vec<_> = grid.nodes.iter().map(|node| domain.frame().outward(node.z)).collect();
    test.values(&points).iter().any(|&value| value != 0.0)
}

pub(super) fn in_source(domain: &Domain, grid: &Grid, f: &Function) -> Option<Warning> {
    let is_idle = |test: &Formula, equates: bool| {
        // A small patch may lie between the nodes, but not outside the bounds.
        let fails_on = |cell: &Cell| {
            let range = test.enclose(domain.hull(&cell.vertices, cell.bulge));
            range.low == 0.0 && range.high == 0.0
        };
        if equates { !holds_at_a_node(domain, grid, test) } else { grid.cells.iter().all(fails_on) }
    };
    let message = format!(
        "in f, `{}` holds on no area of the domain; check its numbers, and give a line or a point \
         some width, as in `abs(x) < 0.01`",
        first(f, &is_idle)?
    );
    Some(Warning::new(WarningKind::HoldsNowhere, message))
}

/// For a function that counts on its `own` stretches. An inequality that holds inside may belong to
/// a formula for the whole domain.
pub(super) fn on_boundary(
    (boundary, grid): (&Boundary, &Grid),
    name: &str,
    function: &Function,
    own: &[Stretch],
) -> Option<Warning> {
    let is_idle = |test: &Formula, equates: bool| {
        !own.is_empty()
            && common(&boundary.holding(test), own).is_empty()
            && (equates || !holds_at_a_node(&boundary.domain, grid, test))
    };
    let message = format!(
        "in {name}, `{}` holds on no stretch of the boundary; check its numbers, or name the edge \
         in a boundary condition, as in `top: u = 1`",
        first(function, &is_idle)?
    );
    Some(Warning::new(WarningKind::HoldsNowhere, message))
}
