//! What the first mesh of a solve must know beforehand: a typical `u`, where a flow has layers, and the length of
//! any waves.

use gfnet_base::{Error, refuse};
use gfnet_elements::conditions::Posed;
use gfnet_elements::data::{Function, boundary_values};
use gfnet_elements::mesh::{Demands, Mesh};
use gfnet_elements::reference::tables::HIGHEST_DEGREE;
use gfnet_problem::{Medium, Problem};

/// A first guess is averaged over so many points, and each stretch of the boundary over these fractions of it.
const SAMPLES: usize = 32;
const FRACTIONS: [f64; 3] = [0.17, 0.47, 0.83];
/// Waves that need more cells of the highest degree would take gigabytes.
const MOST_CELLS: f64 = 12_000.0;

fn mean(values: Vec<f64>) -> f64 {
    let finite = Vec::from_iter(values.into_iter().filter(|value| value.is_finite()));
    finite.iter().sum::<f64>() / finite.len() as f64
}

/// A value that `u` is likely to take, and at which every `a` is positive if any of those tried is such.
fn typical_u(problem: &Problem, posed: &Posed) -> f64 {
    let (domain, points) = (problem.domain(), problem.domain().scattered(SAMPLES));
    // The given values, and the surroundings of each convective side.
    let mut on_the_boundary = Vec::new();
    for ([from, to], h) in posed.h.iter() {
        for station in FRACTIONS.map(|fraction| from + fraction * (to - from)) {
            let at = |function: &Function| {
                boundary_values(domain, function, &[domain.point_at(station)])[0]
            };
            on_the_boundary.push(at(posed.data.g.at(station)) / h.as_ref().map_or(1.0, at));
        }
    }
    let guess = posed.guess.as_ref().map_or(f64::NAN, |guess| mean(guess.values(&points)));
    let tried = Vec::from_iter(
        [guess, mean(on_the_boundary), 0.0, 1.0].into_iter().filter(|u| u.is_finite()),
    );
    let conducts = |&u: &f64| {
        let is_positive = |[xx, yy, xy]: [f64; 3]| xx > 0.0 && (xx * yy - xy * xy).is_normal();
        let somewhere = |Medium { a, .. }: &Medium| {
            a.values(&points, &[u; SAMPLES]).into_iter().any(is_positive)
        };
        problem.media().iter().filter(|medium| medium.a.is_nonlinear()).all(somewhere)
    };
    tried.iter().copied().find(conducts).unwrap_or(tried[0])
}

pub(super) fn demands(problem: &Problem, posed: &Posed, has_names: bool) -> Demands {
    let frozen_at = if problem.is_nonlinear() { typical_u(problem, posed) } else { 0.0 };
    let holding = posed
        .h
        .iter()
        .filter(|(_, h)| h.as_ref().is_none_or(|h| !h.is_zero()))
        .map(|piece| piece.0);
    let radiating = posed.outflow.iter().filter(|piece| piece.1.is_some()).map(|piece| piece.0);
    let walls = holding.chain(radiating).filter(|_| problem.physics().has_flow()).collect();
    Demands { cuts: posed.cuts(has_names), periods: posed.periods.clone(), frozen_at, walls }
}

/// The mesh, and a degree of at least this one, that follow the waves of a negative `r`. `None` if these do.
///
/// A cell spans no more radians of a wave than its degree. With more, two degrees can agree on a wrong phase
/// (Melenk and Sauter, *SIAM J. Numer. Anal.* 49, 2011).
pub(super) fn for_waves(
    problem: &Problem,
    mesh: &Mesh,
    degree: usize,
) -> Result<Option<(Option<Mesh>, usize)>, Error> {
    let radians = |(cell, &medium): (&gfnet_elements::mesh::Cell, &u32)| {
        let (Medium { a, r, .. }, point) =
            (&problem.media()[medium as usize], mesh.frame.outward(cell.centre()));
        let [xx, yy, xy] = a.values(&[point], &[mesh.demands.frozen_at])[0];
        let least_a = xx.midpoint(yy) - ((xx - yy) / 2.0).hypot(xy);
        // The greater of -0 and 0 is -0 on some machines, and its reciprocal would ask for cells of no size.
        (-r.value(point) / least_a).max(f64::MIN_POSITIVE).sqrt() * cell.diameter * mesh.frame.scale
    };
    if problem.obstacle().is_none() {
        return Ok(None);
    }
    let radians = Vec::from_iter(mesh.cells.iter().zip(mesh.media()).map(radians));
    if radians.iter().all(|&radians| radians <= (degree - 1) as f64) {
        return Ok(None);
    }
    let fractions = radians.iter().map(|radians| HIGHEST_DEGREE as f64 / radians);
    if fractions.clone().map(|fraction| fraction.powi(-2)).sum::<f64>() > MOST_CELLS {
        refuse!(
            Coefficient,
            "r is so far below 0 that no mesh can follow its waves, whose length is 2π √(a/|r|); bring it nearer to \
             0, or solve a smaller part"
        );
    }
    let mut refinement = mesh.refinement();
    fractions
        .enumerate()
        .filter(|cell| cell.1 < 1.0)
        .for_each(|(cell, fraction)| refinement.shrink(cell, fraction));
    Ok(Some((refinement.apply(), HIGHEST_DEGREE)))
}
