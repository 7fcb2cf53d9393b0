//! Tests in the data that hold nowhere, and so would leave a zero that nobody meant.

use std::f64::consts::{GOLDEN_RATIO, SQRT_2};

use gfnet_base::{Warning, WarningKind};
use gfnet_formula::Formula;
use gfnet_geometry::parts::common;
use gfnet_geometry::{C, Domain, Stretch};

use super::Boundary;
use crate::data::Function;

/// The domain is searched in so many squares each way across the frame.
const SQUARES: u32 = 48;
/// A formula with more tests than this was not typed by hand, and they are not checked.
pub const MOST_TESTS: usize = 32;

/// The first test of a function that `is_idle`, which is also told whether that is an equation.
fn first(function: &Function, is_idle: &dyn Fn(&Formula, bool) -> bool) -> Option<Formula> {
    // One that holds `t` or `u` may hold later.
    let formula = function.formula().filter(|own| own.letters().is_empty())?;
    let tests = Some(formula.tests()).filter(|tests| tests.len() <= MOST_TESTS)?;
    tests.into_iter().find(|(test, equates)| is_idle(test, *equates)).map(|test| test.0)
}

/// The lower left corner of each square of the frame, and the step to its upper right one.
fn squares() -> impl Iterator<Item = (C, C)> {
    let side = 2.0 / f64::from(SQUARES);
    let corner = move |k: u32| C::new((k % SQUARES).into(), (k / SQUARES).into()) * side;
    (0..SQUARES * SQUARES).map(move |k| (corner(k) - C::new(1.0, 1.0), C::new(side, side)))
}

fn holds_inside(domain: &Domain, test: &Formula) -> bool {
    // An irrational offset keeps the samples off the round places where tests change.
    let offset = C::new(GOLDEN_RATIO, SQRT_2) - C::new(1.0, 1.0);
    let samples = squares().map(|(corner, step)| corner + offset * step.re);
    let inside = samples.filter(|&z| domain.contains(z)).map(|z| domain.frame().outward(z));
    let mut points: Vec<_> = inside.collect();
    if points.is_empty() {
        points.push(domain.inner_point());
    }
    test.values(&points).iter().any(|&value| value != 0.0)
}

pub fn in_source(domain: &Domain, f: &Function) -> Option<Warning> {
    let is_idle = |test: &Formula, equates: bool| {
        // A small patch may lie between the samples, but not outside the interval bounds.
        let fails_on = |(corner, step): (C, C)| {
            let range = test.enclose(domain.hull(&[corner, corner + step], 0.0));
            let centre = corner + step / 2.0;
            range.low == 0.0 && range.high == 0.0
                || !domain.contains(centre) && domain.distance(centre) > step.norm() / 2.0
        };
        if equates { !holds_inside(domain, test) } else { squares().all(fails_on) }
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
pub fn on_boundary(
    boundary: &Boundary,
    name: &str,
    function: &Function,
    own: &[Stretch],
) -> Option<Warning> {
    let is_idle = |test: &Formula, equates: bool| {
        !own.is_empty()
            && common(&boundary.holding(test), own).is_empty()
            && (equates || !holds_inside(&boundary.domain, test))
    };
    let message = format!(
        "in {name}, `{}` holds on no stretch of the boundary; check its numbers, or name the edge \
         in a boundary condition, as in `top: u = 1`",
        first(function, &is_idle)?
    );
    Some(Warning::new(WarningKind::HoldsNowhere, message))
}
