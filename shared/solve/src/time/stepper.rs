//! One step of Radau's method, on one mesh and at one degree.
//!
//! With `μ` an eigenvalue of the method over the length of the step, heat solves with `A + μM`, and a wave
//! with `A + μC + μ²M`, where `C` holds the damping and the absorbing edges. Terms that depend on `u` are
//! iterated on, with a Jacobian that is kept for as long as it serves.

use std::array::from_fn;
use std::rc::Rc;

use gfnet_base::{Error, ErrorKind, place, refuse};
use gfnet_elements::dense::{add, add_times};
use gfnet_elements::factor::{Complex4, Scalar, Vector};
use gfnet_elements::size::{nearest_zero, peak};
use gfnet_elements::{Care, ComplexInverse, Exchanges, Fault, Inverse, Mass, Operator};
use gfnet_problem::condition::Kind;

use super::forcing::{Forcing, Moment};
use super::radau::{RADAU, STAGES};
use super::step::Step;
use super::timed::Transient;

/// The factors of earlier steps are kept up to this memory.
const KEPT_BYTES: usize = 150 << 20;
/// An iteration that needs more turns than this is given up, and one that needs half gets a new Jacobian.
const MOST_ITERATIONS: usize = 14;

/// The derivative of the terms that depend on `u`, with the sign of a sink.
struct Jacobian {
    samples: Vec<f64>,
    more_h: Option<Exchanges>,
    matrix: Mass,
    /// That of the nonlinear laws, which the `matrix` lacks.
    of_laws: Option<Mass>,
    /// The start of the step that it was made for.
    time: f64,
}

pub(super) struct Stepper<'a> {
    pub operator: Operator,
    pub forcing: Forcing<'a>,
    /// `C`, and its part on the absorbing edges.
    pub damping: Option<(Mass, Exchanges)>,
    is_wave: bool,
    jacobian: Option<Jacobian>,
    is_slow: bool,
    /// By the length of their step, with the last used at the end.
    factors: Vec<(f64, Rc<ComplexInverse>)>,
    /// The number of unknowns, summed over all its solves.
    pub work: usize,
}

fn shifts(length: f64) -> Complex4 {
    Complex4::from(RADAU.eigenvalues).times_real(length.recip())
}

impl<'a> Stepper<'a> {
    pub fn new(
        transient: &'a Transient<'a>,
        operator: &Operator,
        care: Care,
    ) -> Result<Self, Error> {
        let (Transient { timed, posed, .. }, form) = (transient, &operator.form);
        let absorbs = |station| {
            let condition = posed
                .owners
                .at(station)
                .checked_sub(1)
                .and_then(|k| timed.statement.conditions.get(k));
            condition.is_some_and(|condition| condition.kind == Kind::Absorbing)
        };
        let (edges, d) = (form.impedances(absorbs), timed.damping.values(&form.rule.points));
        if let Some(k) = d.iter().position(|d| !d.is_finite() || *d < 0.0) {
            timed.damping.check_data("the damping d", form.rule.points[k])?;
            let at = place(form.rule.points[k]);
            refuse!(Data, "the damping d is negative or not finite at {at}; give one of 0 or more");
        }
        let is_damped = !timed.damping.is_zero() || edges.iter().any(Option::is_some);
        Ok(Self {
            forcing: Forcing::new(transient, operator, care)?,
            damping: is_damped.then(|| (form.weighted_mass(&d, Some(&edges)), edges)),
            operator: operator.clone(),
            is_wave: transient.is_wave(),
            jacobian: None,
            is_slow: false,
            factors: Vec::new(),
            work: 0,
        })
    }

    /// The state at `t = 0`, as a step of no length: the projections in l2 of the initial values.
    pub fn start(&self, transient: &Transient, first_instant: f64) -> Result<Step, Error> {
        let (form, timed, given) =
            (&self.operator.form, &transient.timed, self.forcing.at(first_instant)?);
        let project = |function, name, held: &[usize]| {
            let (level, mut moments) = self.forcing.moments(function, name)?;
            for &(at, amount) in &timed.impulses {
                form.space.add_point_load(&mut moments, at, amount);
            }
            held.iter().for_each(|&node| moments[node] = given.given(node) - level);
            if moments.iter().any(|&moment| moment != 0.0) {
                let operator = Operator { held: held.to_vec(), ..self.operator.clone() };
                Inverse::new(&operator, 0.0, &[(1.0, form.mass())])
                    .ok_or_else(singular)?
                    .solve(&mut moments);
            }
            Ok::<_, Error>(Vec::from_iter(moments.into_iter().map(|u| u + level)))
        };
        let u = project(&timed.initial, "the initial u", &self.operator.held)?;
        let velocity = timed.velocity.as_ref().map(|v| project(v, "the initial velocity", &[]));
        Ok(Step { span: [0.0; 2], values: vec![u], velocity: velocity.transpose()? })
    }

    /// The factor for a step of about this `length`, and the length that it was made for.
    fn factor(&mut self, length: f64) -> Result<(f64, Rc<ComplexInverse>), Error> {
        let kept = self.factors.iter().position(|kept| (kept.0 / length - 1.0).abs() < 1e-10);
        if let Some(index) = kept {
            let factor = self.factors.remove(index);
            return Ok(self.factors.push_mut(factor).clone());
        }
        let room = self.factors.last().map_or(0, |kept| KEPT_BYTES / kept.1.bytes());
        self.factors.drain(..self.factors.len().saturating_sub(room.saturating_sub(1)));
        let mu = shifts(length);
        let mut terms =
            vec![(if self.is_wave { mu.times(mu) } else { mu }, self.operator.form.mass())];
        terms.extend(self.damping.as_ref().map(|damping| (mu, &damping.0)));
        let of_u = self
            .jacobian
            .iter()
            .flat_map(|jacobian| jacobian.of_laws.iter().chain([&jacobian.matrix]));
        terms.extend(of_u.map(|matrix| (Complex4::real(1.0), matrix)));
        let inverse = ComplexInverse::new(&self.operator, &terms).ok_or_else(singular)?;
        // A factor costs about as much as eight solves.
        self.work += 8 * self.operator.form.nodes();
        Ok(self.factors.push_mut((length, inverse.into())).clone())
    }

    /// Frees their memory once the march is over.
    pub fn forget_factors(&mut self) {
        self.factors.clear();
    }

    /// What a step of this `length` leaves of an error in the heat equation.
    pub fn propagate(&mut self, length: f64, error: &[f64]) -> Result<Vec<f64>, Error> {
        let ((length, inverse), mut lanes) =
            (self.factor(length)?, vec![Complex4::ZERO; error.len()]);
        shifts(length)
            .times(RADAU.ones())
            .add_multiples(&mut lanes, &self.operator.form.mass().apply(error));
        self.operator.held.iter().for_each(|&node| lanes[node] = Complex4::ZERO);
        inverse.solve(&mut lanes);
        self.work += error.len();
        Ok(RADAU.right[STAGES - 1].real_dots(&lanes, 0.0))
    }

    /// The step over a `span`, with the data at its stages. The terms that depend on `u` start from a
    /// `guess` at each stage, and are iterated on until `u` moves by less than `settled` makes of its change
    /// over the step. `None` if they do not settle.
    pub fn step(
        &mut self,
        (last, span): (&Step, [f64; 2]),
        data: &[Rc<Moment>],
        guess: impl Fn(f64) -> Vec<f64>,
        settled: impl Fn(f64) -> f64,
    ) -> Result<Option<Step>, Error> {
        loop {
            let is_fresh = self.jacobian.as_ref().is_some_and(|jacobian| jacobian.time == span[0]);
            if data[0].has_feedback() && !is_fresh && (self.is_slow || self.jacobian.is_none()) {
                self.linearise(&data[STAGES / 2], last.end(), span[0]);
                continue;
            }
            match self.iterate((last, span), data, &guess, &settled)? {
                None if !is_fresh => self.is_slow = true,
                step => return Ok(step),
            }
        }
    }

    fn linearise(&mut self, moment: &Moment, u: &[f64], time: f64) {
        let form = &self.operator.form;
        let slopes = moment.reaction.as_ref().map(|reaction| reaction.slopes(&form.samples(u)));
        let samples =
            slopes.map_or(vec![0.0; form.a.len()], |slopes| slopes.iter().map(|s| -s).collect());
        let (matrix, more_h) =
            (form.weighted_mass(&samples, moment.more_h.as_ref()), moment.more_h.clone());
        let of_laws = moment.laws.as_ref().map(|laws| laws.jacobian(form, u));
        self.jacobian = Some(Jacobian { samples, more_h, matrix, of_laws, time });
        self.factors.clear();
    }

    /// The terms that depend on `u`, less what the Jacobian has of them for `u - base`.
    fn feedback(&self, moment: &Moment, u: &[f64], base: f64) -> Result<Vec<f64>, Fault> {
        let (form, mut gains) = (&self.operator.form, vec![0.0; u.len()]);
        let Some(jacobian) = &self.jacobian else { return Ok(gains) };
        if let Some(reaction) = &moment.reaction {
            let samples = form.samples(u);
            let mut source = reaction.values(&samples)?;
            let linear = samples.iter().zip(&jacobian.samples).map(|(u, slope)| slope * (u - base));
            source.iter_mut().zip(linear).for_each(|(f, linear)| *f += linear);
            add(&mut gains, &form.load(&form.rule, &source));
        }
        if let (Some(laws), Some(built_in)) = (&moment.laws, &jacobian.of_laws) {
            add(&mut gains, &laws.gains(&moment.loads, form, u)?);
            add(&mut gains, &built_in.apply(&Vec::from_iter(u.iter().map(|u| u - base))));
        }
        if let (Some(laws), Some(built_in)) = (&moment.more_h, &jacobian.more_h) {
            form.add_outflow(&mut gains, -1.0, laws, u);
            form.add_outflow(
                &mut gains,
                1.0,
                built_in,
                &Vec::from_iter(u.iter().map(|u| u - base)),
            );
        }
        Ok(gains)
    }

    fn iterate(
        &mut self,
        (last, span): (&Step, [f64; 2]),
        data: &[Rc<Moment>],
        guess: &dyn Fn(f64) -> Vec<f64>,
        settled: &dyn Fn(f64) -> f64,
    ) -> Result<Option<Step>, Error> {
        let ((length, inverse), ones) = (self.factor(span[1] - span[0])?, RADAU.ones());
        let (Operator { form, held, absorption, .. }, mu) = (&self.operator, shifts(length));
        // The step solves for `u` less a base, which keeps the digits of a small rise on a large constant.
        let base = nearest_zero(last.end().iter().copied());
        let rest = Vec::from_iter(last.end().iter().map(|u| u - base));
        let (mut known, of_start) = (vec![Complex4::ZERO; rest.len()], mu.times(ones));
        let of_rest = if self.is_wave { mu.times(of_start) } else { of_start };
        of_rest.add_multiples(&mut known, &form.mass().apply(&rest));
        last.velocity
            .iter()
            .for_each(|v| of_start.add_multiples(&mut known, &form.mass().apply(v)));
        self.damping
            .iter()
            .for_each(|damping| of_start.add_multiples(&mut known, &damping.0.apply(&rest)));
        let stages = match Rc::ptr_eq(&data[0], &data[1]) {
            true => vec![(&data[0], ones)],
            false => data.iter().zip(RADAU.left).collect(),
        };
        for (moment, left) in &stages {
            let mut gains = moment.loads.gains();
            add_times(&mut gains, -base, absorption);
            left.add_multiples(&mut known, &gains);
        }

        let mut values = vec![last.end().to_vec()];
        values.extend(
            RADAU
                .nodes
                .iter()
                .filter(|_| data[0].has_feedback())
                .map(|s| guess(span[0] + s * length)),
        );
        let mut last_move = f64::INFINITY;
        for turn in 0..MOST_ITERATIONS {
            // Only an iteration needs the known part again.
            let mut lanes =
                if data[0].has_feedback() { known.clone() } else { std::mem::take(&mut known) };
            for ((moment, left), u) in data.iter().zip(&RADAU.left).zip(&values[1..]) {
                match self.feedback(moment, u, base) {
                    Ok(gains) => left.add_multiples(&mut lanes, &gains),
                    Err(fault) if u == last.end() => refuse!(
                        Data,
                        "{fault} once u is {:.3e} there; guard it, as in sqrt(max(u, 0))",
                        form.space.nearest_value(u, fault.at)
                    ),
                    Err(_) => return Ok(None),
                }
            }
            for &node in held {
                lanes[node] = Complex4::ZERO;
                stages.iter().for_each(|(moment, left)| {
                    lanes[node].add_scaled(moment.given(node) - base, left)
                });
            }
            inverse.solve(&mut lanes);
            self.work += rest.len() * if data[0].has_feedback() { 3 } else { 1 };
            let mut next: [_; STAGES] = from_fn(|k| RADAU.right[k].real_dots(&lanes, base));
            for (stage, moment) in next.iter_mut().zip(data) {
                held.iter().for_each(|&node| stage[node] = moment.given(node));
            }
            let apart = |a: &[f64], b: &[f64]| peak(a.iter().zip(b).map(|(a, b)| a - b));
            let moved = peak(next.iter().zip(&values[1..]).map(|(new, old)| apart(new, old)));
            let allowed = settled(apart(&next[STAGES - 1], last.end()));
            values.splice(1.., next);
            // What is left to move is the sum of a geometric series.
            let rate = if turn == 0 { 0.5 } else { moved / last_move };
            if moved <= allowed.max(f64::MIN_POSITIVE)
                || rate < 1.0 && moved * rate / (1.0 - rate) <= allowed
            {
                self.is_slow = 2 * turn > MOST_ITERATIONS;
                let velocity = self.is_wave.then(|| {
                    ones.times_real(-1.0).add_multiples(&mut lanes, &rest);
                    RADAU.right[STAGES - 1].times(mu).real_dots(&lanes, 0.0)
                });
                return Ok(Some(Step { span, values, velocity }));
            } else if moved * rate.powi((MOST_ITERATIONS - turn) as i32 * 2) > allowed && turn > 1
                || moved.is_nan()
            {
                break;
            }
            last_move = moved;
        }
        Ok(None)
    }
}

fn singular() -> Error {
    let message = "the equations of a step in time are singular to rounding; narrow the range of a";
    Error::new(ErrorKind::Domain, message)
}
