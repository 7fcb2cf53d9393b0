//! `u` at any time: the steady solutions of the data's snapshots, and a combination of the vectors
//! of a Krylov space.

use std::sync::Arc;

use gfnet_geometry::C;
use gfnet_green::numeric::eigen::Eigen;

use super::bdf::History;
use super::duhamel::Polynomial;
use super::initial::Remainder;
use super::krylov::combined;
use super::schedule::Schedule;
use gfnet_elements::Space;
use gfnet_elements::dense::{add_combination, add_times, dot, dots};
use gfnet_elements::{Form, System};

/// A component that does not swing is given this phase over the whole time, which changes no digit.
const STILL: f64 = 1e-9;
/// A remainder over this share of `u` is a jump's. It spreads over a thirtieth of what its cell
/// resolves at the next age.
const ROUGH: f64 = 0.03;
const EARLY: f64 = 1e-3;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Motion {
    /// `u_t + L u = f`.
    Heat,
    /// `u_tt + L u = f`.
    Wave,
}

/// Ritz's vectors, each with an equation of its own: `w' = z w + force`. For a wave, `w = y' + iωy`.
pub(super) struct Modal {
    vectors: Vec<Vec<f64>>,
    exponents: Vec<C>,
    /// For each vector, the force of each snapshot.
    forces: Vec<Vec<f64>>,
    /// At the start of each interval.
    states: Vec<Vec<C>>,
}

impl Modal {
    /// `forces`, the `start` and its `velocity` are in the coordinates of the Krylov space.
    pub fn new(
        Eigen { values, vectors }: Eigen,
        (schedule, forces): (&Schedule, &[Vec<f64>]),
        (start, velocity): (&[f64], Option<&[f64]>),
    ) -> Self {
        let exponent = |&value: &f64| match velocity {
            Some(_) => C::I * value.sqrt().max(STILL / schedule.end()),
            None => C::from(-value),
        };
        let exponents: Vec<_> = values.iter().map(exponent).collect();
        let first = vectors.iter().zip(&exponents).map(|(vector, z)| match velocity {
            Some(velocity) => z * dot(vector, start) + dot(vector, velocity),
            None => dot(vector, start).into(),
        });
        let states = vec![first.collect()];
        let forces = vectors.iter().map(|vector| dots(forces, vector)).collect();
        let mut modal = Self { vectors, exponents, forces, states };
        for &end in &schedule.ends[1..schedule.factors.len()] {
            modal.states.push(modal.at(schedule, end));
        }
        modal
    }

    fn at(&self, schedule: &Schedule, time: f64) -> Vec<C> {
        let (index, width, s) = schedule.place(time);
        let component = |((&z, &start), forces): ((&C, &C), &Vec<f64>)| {
            let mut force = Polynomial::default();
            for (factor, own) in schedule.factors[index].iter().zip(forces) {
                add_times(&mut force.0, own * width, &factor.0);
            }
            force.drive(z * width, start, s)
        };
        self.exponents.iter().zip(&self.states[index]).zip(&self.forces).map(component).collect()
    }

    fn coordinates(&self, schedule: &Schedule, time: f64, part: fn((C, &C)) -> f64) -> Vec<f64> {
        let parts = self.at(schedule, time).into_iter().zip(&self.exponents).map(part);
        combined(self.vectors.len(), &parts.collect::<Vec<_>>(), &self.vectors)
    }
}

/// `y`, from its `w` and `z`.
fn displacement((w, z): (C, &C)) -> f64 {
    if z.im == 0.0 { w.re } else { w.im / z.im }
}

/// How the coordinates in the Krylov space go with time.
pub(super) enum Course {
    Modal(Modal),
    Stepped(History),
}

/// What is outside the Krylov space: each snapshot's steady solution, less its part `within`.
pub(super) struct Lifting {
    pub schedule: Arc<Schedule>,
    pub steady: Vec<Vec<f64>>,
    pub within: Vec<Vec<f64>>,
}

impl Lifting {
    /// The field of some `factors` of the snapshots, and some coordinates.
    pub fn field(
        &self,
        vectors: &[Vec<f64>],
        factors: &[f64],
        mut coordinates: Vec<f64>,
        nodes: usize,
    ) -> Vec<f64> {
        let less: Vec<_> = factors.iter().map(|factor| -factor).collect();
        add_combination(&mut coordinates, &less, &self.within);
        let mut nodal = combined(nodes, factors, &self.steady);
        add_combination(&mut nodal, &coordinates, vectors);
        nodal
    }
}

impl Course {
    pub fn at(&self, schedule: &Schedule, time: f64) -> Vec<f64> {
        match self {
            Self::Modal(modal) => modal.coordinates(schedule, time, displacement),
            Self::Stepped(history) => history.at(time),
        }
    }
}

pub struct Evolution {
    pub motion: Motion,
    pub(crate) form: Arc<Form>,
    pub(super) system: Arc<System>,
    pub(super) vectors: Vec<Vec<f64>>,
    pub(super) lifting: Lifting,
    pub(super) course: Course,
    pub(super) remainder: Remainder,
    /// Those that the maximum principle sets, or else infinite ones.
    pub bounds: [f64; 2],
}

impl Evolution {
    pub fn space(&self) -> &Arc<Space> {
        &self.form.space
    }

    pub fn end(&self) -> f64 {
        self.lifting.schedule.end()
    }

    /// The part of `u` that the mesh holds.
    pub(crate) fn held(&self, time: f64) -> Vec<f64> {
        let (schedule, nodes) = (&self.lifting.schedule, self.form.nodes());
        self.lifting.field(&self.vectors, &schedule.at(time), self.course.at(schedule, time), nodes)
    }

    /// The decay of waves of an eigenvalue, or their phase squared.
    fn age(&self, eigenvalue: f64, time: f64) -> f64 {
        eigenvalue * if self.motion == Motion::Heat { time } else { time * time / 2.0 }
    }

    fn bounded(&self, u: f64) -> f64 {
        u.max(self.bounds[0]).min(self.bounds[1])
    }

    /// `u` at the nodes.
    pub fn at(&self, time: f64) -> Vec<f64> {
        let rests = self.remainder.nodal.iter().zip(&self.remainder.at_nodes);
        let whole = |(u, (rest, &eigenvalue)): (f64, (&f64, &f64))| {
            u + rest * (-self.age(eigenvalue, time)).exp()
        };
        self.held(time).into_iter().zip(rests).map(whole).collect()
    }

    /// `u` at some points of the domain, for each of some times.
    pub fn values(&self, points: &[[f64; 2]], times: &[f64]) -> Vec<Vec<f64>> {
        let (space, remainder) = (self.space(), &self.remainder);
        let places = space.places(points);
        let on = |nodal: &[f64]| {
            Vec::from_iter(places.iter().map(|own| space.interpolant(nodal, own.0, own.1)))
        };
        let mut rests = on(&remainder.nodal);
        let given = remainder.formula.iter().flat_map(|formula| formula.values(points));
        for ((rest, given), held) in rests.iter_mut().zip(given).zip(on(&remainder.held)) {
            *rest = if given.is_finite() { given - held } else { *rest };
        }
        let at = |&time: &f64| {
            let whole = on(&self.held(time)).into_iter().zip(&rests).zip(&places).map(
                |((u, rest), place)| {
                    self.bounded(u + rest * (-self.age(remainder.eigenvalues[place.0], time)).exp())
                },
            );
            whole.collect()
        };
        times.iter().map(at).collect()
    }

    /// `u` at one point for very many times, at the cost of the coordinates alone.
    pub fn history(&self, point: [f64; 2], times: &[f64]) -> Vec<f64> {
        let (shares, Lifting { schedule, steady, within }) =
            (Vec::from_iter(self.space().weights_at(point)), &self.lifting);
        let there = |fields: &[Vec<f64>]| {
            let value =
                |nodal: &Vec<f64>| shares.iter().map(|&(node, share)| share * nodal[node]).sum();
            Vec::<f64>::from_iter(fields.iter().map(value))
        };
        let (vectors, mut lifted) = (there(&self.vectors), there(steady));
        add_times(&mut lifted, -1.0, &dots(within, &vectors));
        let of_modes = match &self.course {
            Course::Modal(modal) => dots(&modal.vectors, &vectors),
            Course::Stepped(_) => Vec::new(),
        };
        let held = |time: f64| {
            let own = match &self.course {
                Course::Modal(modal) => {
                    let states = modal.at(schedule, time).into_iter().zip(&modal.exponents);
                    states.map(displacement).zip(&of_modes).map(|(y, value)| y * value).sum()
                }
                Course::Stepped(history) => dot(&history.at(time), &vectors),
            };
            own + dot(&schedule.at(time), &lifted)
        };
        let rest = self.values(&[point], &[0.0])[0][0] - held(0.0);
        let eigenvalue = self.remainder.eigenvalues[self.space().places(&[point])[0].0];
        times
            .iter()
            .map(|&t| self.bounded(held(t) + rest * (-self.age(eigenvalue, t)).exp()))
            .collect()
    }

    /// Whether the initial values have a jump that is still far too sharp for any mesh to follow.
    pub(crate) fn is_too_early(&self, size: f64) -> bool {
        let cells = self.remainder.sizes.iter().zip(&self.remainder.eigenvalues);
        let roughest = cells.max_by(|a, b| a.0.total_cmp(b.0));
        roughest.is_some_and(|(&own, &eigenvalue)| {
            own > ROUGH * size && self.age(eigenvalue, self.end()) < EARLY
        })
    }

    /// For each cell, the share of the remainder that has faded.
    pub(crate) fn faded(&self, time: f64) -> impl Iterator<Item = f64> {
        self.remainder.eigenvalues.iter().map(move |&own| -(-self.age(own, time)).exp_m1())
    }

    /// For each cell, about what is wrong in the fading of the remainder. At first that is a thin
    /// layer at each jump, which a wave never loses. It is in l2 for a `norm` of 2, or in the mean for 1.
    pub(crate) fn unresolved(&self, time: f64, norm: f64) -> Vec<f64> {
        let share = |eigenvalue: f64| match (self.age(eigenvalue, time), self.motion) {
            (age, Motion::Heat) => age.powf(0.5 / norm).min((-age / 2.0).exp()),
            (age, Motion::Wave) => age.powf(0.5 / norm).min(1.0),
        };
        let cells = self.remainder.sizes.iter().zip(&self.remainder.eigenvalues);
        cells.map(|(size, &eigenvalue)| size * share(eigenvalue)).collect()
    }

    /// That of a wave: `½ ∫ u_t² + a |∇u|² + r u²`, and `½ ∮ h u²`.
    pub fn energy(&self, time: f64) -> Option<f64> {
        let (Course::Modal(modal), Motion::Wave) = (&self.course, self.motion) else { return None };
        let (schedule, form, u) = (&self.lifting.schedule, &self.form, self.held(time));
        let rates = modal.coordinates(schedule, time, |(w, _)| w.re);
        let velocity =
            self.lifting.field(&self.vectors, &schedule.rates(time), rates, form.nodes());
        let kinetic = dot(&velocity, &form.mass().apply(&velocity));
        Some((kinetic + dot(&u, &self.system.forces(&u))) / 2.0)
    }

    /// What a wave that is left alone sounds like at a point: each angular frequency, with the
    /// amplitude of its velocity.
    pub fn tones(&self, point: [f64; 2]) -> Vec<[f64; 2]> {
        let (Course::Modal(modal), Motion::Wave) = (&self.course, self.motion) else {
            return Vec::new();
        };
        let there: Vec<_> =
            self.vectors.iter().map(|own| self.space().nearest_value(own, point)).collect();
        let (schedule, end) = (&self.lifting.schedule, self.end());
        let (states, factors) = (modal.at(schedule, end), schedule.at(end));
        let tone = |k: usize| {
            let swing = states[k] + dot(&modal.forces[k], &factors) * modal.exponents[k].finv();
            [modal.exponents[k].im, swing.norm() * dot(&modal.vectors[k], &there)]
        };
        (0..states.len()).map(tone).filter(|tone| tone[0] * end > 2.0 * STILL).collect()
    }
}
