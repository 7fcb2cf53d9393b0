//! The first mesh of a problem in time. It is refined for what no estimate on a coarse mesh would show.

use gfnet_elements::data::{Function, TIME};
use gfnet_elements::mesh::Mesh;
use gfnet_elements::size::nearest_zero;
use gfnet_elements::{Focus, Term, features};
use gfnet_formula::Formula;
use gfnet_geometry::length;

use super::schedule::Schedule;
use super::timed::Transient;

/// Heat has no reach beyond this many times `√(at)`, where its kernel has fallen to 1e-7.
const REACH: f64 = 8.0;
/// A source that moves is sought at so many moments.
const MOMENTS: usize = 48;

impl Transient<'_> {
    /// How far heat or a wave spreads from a point in some time, in the frame.
    fn spread(&self, point: [f64; 2], time: f64) -> f64 {
        let (medium, u) = (self.problem.medium_at(point), self.timed.initial.value(point));
        let [xx, yy, _] = medium.a.values(&[point], &[u])[0];
        let speed = (xx.midpoint(yy) / medium.c.value(point)).sqrt();
        // An `a` that holds `u` may vanish at the start, and then tells nothing.
        let speed = if speed > 0.0 { speed } else { f64::INFINITY };
        speed * if self.is_wave() { time } else { time.sqrt() }
            / self.problem.domain().frame().scale
    }

    /// Whether the initial value at a point may change within a time that is too short for a mesh to see,
    /// because the boundary, a border or a rough part of the initial values lies within reach.
    pub fn is_near_a_layer(&self, point: [f64; 2], time: f64) -> bool {
        let (domain, reach) = (self.problem.domain(), REACH * self.spread(point, time));
        let z = domain.frame().inward(point);
        let is_smooth = |u: &Formula| u.enclose(domain.hull(&[z], reach)).smooth;
        domain.distance(z) < reach + domain.straying()
            || !self.problem.borders().is_empty()
            || !self.timed.initial.formula().is_some_and(is_smooth)
    }

    /// The narrow features of the initial values and of `f`. A source that moves need not be resolved far from
    /// the `points`, where only its exact integral counts; unless it depends on `u`, or there are no points.
    /// Where it passes near one, the mesh resolves its trail as that is at the next of the `times`.
    fn features(
        &self,
        (mesh, degree): (&Mesh, usize),
        schedule: &Schedule,
        (points, times): (&[[f64; 2]], &[f64]),
    ) -> Vec<Focus> {
        let (domain, timed) = (self.problem.domain(), &self.timed);
        let centres =
            Vec::from_iter(mesh.cells.iter().map(|cell| mesh.frame.outward(cell.centre())));
        let level =
            |u: &Formula| nearest_zero(u.values(&centres).into_iter().filter(|u| u.is_finite()));
        let rise = |u: &Function| {
            u.formula().map(|u| Function::from(u.plus(&Formula::constant(-level(u)))))
        };
        let mut foci = Vec::new();
        for u in [Some(&timed.initial), timed.velocity.as_ref()].into_iter().flatten() {
            foci.extend(features(domain, mesh, rise(u).as_ref().unwrap_or(u)));
        }
        let Some(f) = self.posed.data.f.formula() else {
            return [foci, features(domain, mesh, &self.posed.data.f)].concat();
        };
        let near = |at: [f64; 2], size: f64| {
            let distance = move |point| length(mesh.frame.inward(point) - mesh.frame.inward(at));
            points.iter().filter(move |&&point| distance(point) < REACH * size)
        };
        let shapes = self.terms.iter().flat_map(Term::shapes).map(|shape| (shape, true));
        for (formula, is_needed) in shapes.chain([(f.clone(), points.is_empty() || self.is_wave())])
        {
            for [shape, factor] in formula.products(TIME) {
                if !factor.varies() {
                    foci.extend(features(domain, mesh, &shape.into()));
                    continue;
                }
                for moment in 1..=MOMENTS {
                    let time = timed.end * moment as f64 / MOMENTS as f64;
                    let time = schedule.inside([time * (1.0 - 1e-9), time])[1];
                    let age = times.iter().find(|&&next| next >= time).map_or(0.0, |t| t - time);
                    let source = shape.times(&factor.bind(&[(TIME, time)]));
                    for (at, size) in features(domain, mesh, &source.into()) {
                        if is_needed || moment == MOMENTS && near(at, size).next().is_some() {
                            foci.push((at, size));
                            continue;
                        }
                        let spread = if age > 0.0 { self.spread(at, age) } else { 0.0 };
                        let width = size + degree as f64 * spread / 2.0;
                        foci.extend(near(at, size.max(spread)).map(|&point| (point, width)));
                    }
                }
            }
        }
        foci
    }

    /// Where the cells of the first mesh shrink, for these `points` at these `times`.
    pub fn foci(
        &self,
        (mesh, degree): (&Mesh, usize),
        schedule: &Schedule,
        (points, anywhere): (&[[f64; 2]], bool),
        times: &[f64],
    ) -> Vec<Focus> {
        let (time, watched) = (times[0], if anywhere { &[] } else { points });
        let mut foci = self.features((mesh, degree), schedule, (watched, times));
        let resolving = |&point: &[f64; 2]| (point, degree as f64 * self.spread(point, time));
        foci.extend(
            points.iter().filter(|&&point| self.is_near_a_layer(point, time)).map(resolving),
        );
        foci.extend(self.timed.impulses.iter().map(|impulse| resolving(&impulse.0)));
        let around = |source| crate::by_elements::around_a_source(mesh.frame, source, points);
        foci.extend(self.timed.singular_points().map(around));
        foci
    }
}
