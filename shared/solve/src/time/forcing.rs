//! The data at any moment, on one mesh and at one degree.

use std::cell::RefCell;
use std::rc::Rc;

use gfnet_base::{Error, Warning, brief, refuse, rounded};
use gfnet_elements::conditions::Posed;
use gfnet_elements::data::{Function, TIME};
use gfnet_elements::dense::add_times;
use gfnet_elements::size::nearest_zero;
use gfnet_elements::{Care, Exchanges, Fault, Form, Laws, Loads, Operator, Reaction, Samples};
use gfnet_formula::Formula;

use super::timed::Transient;

/// The data at one moment.
pub(super) struct Moment {
    pub loads: Loads,
    /// Those of the boundary.
    pub samples: Rc<Samples>,
    /// The terms that depend on `u`: those of `f`, what `h` has beyond the operator's own, and nonlinear laws.
    pub reaction: Option<Reaction>,
    pub more_h: Option<Exchanges>,
    pub laws: Option<Laws>,
}

/// A function of x, y and t, as a sum of terms.
struct Varying {
    /// The samples of each shape that keeps still, with its factor in time.
    still: Vec<(Vec<f64>, Formula)>,
    moving: Option<Formula>,
}

pub(super) struct Forcing<'a> {
    transient: &'a Transient<'a>,
    /// It has the `h` of the end.
    operator: Operator,
    care: Care,
    /// The part of `f` without `u`, and then the `b` of each term that holds it.
    sources: Vec<Varying>,
    /// What is kept because it does not hold `t`.
    boundary: Option<(Loads, Rc<Samples>)>,
    constant: Option<Rc<Moment>>,
    /// The largest fraction of any data that could not be resolved, with its warnings.
    pub roughness: RefCell<(f64, Vec<Warning>)>,
}

impl<'a> Forcing<'a> {
    pub fn new(
        transient: &'a Transient<'a>,
        operator: &Operator,
        care: Care,
    ) -> Result<Self, Error> {
        let Transient { timed, posed, terms, .. } = transient;
        let (operator, (sources, boundary, constant, roughness)) =
            (operator.clone(), Default::default());
        let mut forcing =
            Self { transient, operator, care, sources, boundary, constant, roughness };
        for f in
            [posed.data.f.clone()].into_iter().chain(terms.iter().map(|term| term.b.clone().into()))
        {
            forcing.sources.push(forcing.varying(&f)?);
        }
        if !posed.data.g.along(transient.problem.domain()).iter().any(|piece| piece.1.has(TIME)) {
            forcing.boundary = Some(forcing.boundary_at(0.0)?);
            let has_time = timed.sources.iter().any(|source| source.1.has(TIME));
            let has_time = has_time
                || posed
                    .outflow
                    .iter()
                    .any(|piece| piece.1.as_ref().is_some_and(|flux| flux.has(TIME)));
            if !has_time && !timed.statement.data.f.has(TIME) && !forcing.has_varying_h() {
                forcing.constant = Some(forcing.at(0.0)?);
            }
        }
        Ok(forcing)
    }

    fn form(&self) -> &Form {
        &self.operator.form
    }

    pub fn has_a_moving_source(&self) -> bool {
        self.sources.iter().any(|source| source.moving.is_some())
    }

    fn has_varying_h(&self) -> bool {
        self.transient.posed.h.iter().any(|piece| piece.1.as_ref().is_some_and(|h| h.has(TIME)))
    }

    fn note(&self, samples: &Samples, rename: impl Fn(String) -> String) {
        if samples.unresolved > self.roughness.borrow().0 {
            let warnings =
                samples.warnings.iter().map(|w| Warning::new(w.kind(), rename(w.to_string())));
            self.roughness.replace((samples.unresolved, warnings.collect()));
        }
    }

    /// The samples of a function that messages call by this `name`.
    fn sampled(&self, f: &Function, name: &str, floor: f64) -> Result<Vec<f64>, Error> {
        let rename = |text: String| match name {
            "f" => text,
            name => text.replacen("f ", &format!("{name} "), 1).replace(" f ", " it "),
        };
        let samples = Samples::of_source(
            self.transient.problem.domain(),
            &self.form().rule,
            f,
            (self.care, floor),
        )
        .map_err(|error| Error::new(error.kind(), rename(error.to_string())))?;
        self.note(&samples, rename);
        Ok(samples.source)
    }

    fn varying(&self, f: &Function) -> Result<Varying, Error> {
        let Some(f) = f.formula() else {
            return Ok(Varying {
                still: vec![(self.sampled(f, "f", 0.0)?, Formula::constant(1.0))],
                moving: None,
            });
        };
        let (mut still, mut moving) = (Vec::new(), None::<Formula>);
        for [shape, factor] in
            f.products(TIME).into_iter().filter(|term| term[0].as_constant() != Some(0.0))
        {
            match factor.varies() {
                true => {
                    moving =
                        moving.into_iter().chain([shape.times(&factor)]).reduce(|a, b| a.plus(&b))
                }
                false => still.push((self.sampled(&shape.into(), "f", 0.0)?, factor)),
            }
        }
        Ok(Varying { still, moving })
    }

    fn samples_of(
        &self,
        Varying { still, moving }: &Varying,
        time: f64,
    ) -> Result<Vec<f64>, Error> {
        let mut samples = match moving {
            Some(f) => self.sampled(&f.bind(&[(TIME, time)]).into(), "f", 0.0)?,
            None => vec![0.0; self.form().rule.points.len()],
        };
        for (shape, factor) in still {
            add_times(&mut samples, value(factor, "f", time)?, shape);
        }
        Ok(samples)
    }

    /// The samples of the part of `f` without `u`.
    pub fn source_at(&self, time: f64) -> Result<Vec<f64>, Error> {
        self.samples_of(&self.sources[0], time)
    }

    fn boundary_at(&self, time: f64) -> Result<(Loads, Rc<Samples>), Error> {
        let (mut posed, form) = (self.transient.posed.clone(), self.form());
        (posed.data.f, posed.data.g) =
            (Formula::constant(0.0).into(), posed.data.g.bind(TIME, time));
        let care = Care::Thorough(self.care.tolerance());
        let samples =
            Samples::new(self.transient.problem.domain(), &form.rule, (&posed, form.a[0]), care)?;
        self.note(&samples, |text| text);
        Ok((Loads::new(&self.operator, &samples, &posed), samples.into()))
    }

    /// The conditions and the point sources at one moment.
    pub fn posed_at(&self, time: f64) -> Result<Posed<'a>, Error> {
        let strength = |(at, q): &([f64; 2], Formula)| Ok((*at, value(q, "a point source", time)?));
        let sources =
            self.transient.timed.sources.iter().map(strength).collect::<Result<_, Error>>()?;
        Ok(Posed { sources, ..self.transient.posed.bind(TIME, time) })
    }

    pub fn at(&self, time: f64) -> Result<Rc<Moment>, Error> {
        if let Some(constant) = &self.constant {
            return Ok(constant.clone());
        }
        let (Transient { timed, terms, problem, .. }, form) = (self.transient, self.form());
        let (mut loads, samples) =
            self.boundary.clone().map_or_else(|| self.boundary_at(time), Ok)?;
        if !self.transient.posed.data.f.is_zero() {
            loads.source = form.load(&form.rule, &self.source_at(time)?);
        }
        for (at, strength) in &timed.sources {
            form.space.add_point_load(
                &mut loads.points,
                *at,
                value(strength, "a point source", time)?,
            );
        }
        let b = |index: usize| self.samples_of(&self.sources[index + 1], time);
        let reaction =
            (!terms.is_empty()).then(|| Reaction::new(terms, &form.rule, time, b)).transpose()?;
        let mut more_h = None;
        if self.has_varying_h() {
            let posed = self.posed_at(time)?;
            let laws = more_h
                .insert(form.exchanges(problem.domain(), |station| posed.h.at(station).as_ref())?);
            for (law, built_in) in
                laws.iter_mut().flatten().zip(self.operator.exchanges.iter().flatten())
            {
                add_times(law, -1.0, built_in);
            }
        }
        let posed = &self.transient.posed;
        let laws =
            posed.has_nonlinear_laws().then(|| Laws::new(form, &posed.bind(TIME, time))).flatten();
        Ok(Rc::new(Moment { loads, samples, reaction, more_h, laws }))
    }

    /// A level, and the integral of a function less that level times `c` and each node's test function. Taking out the
    /// level lets the quadrature see a small bump on a large constant.
    pub fn moments(&self, function: &Function, name: &str) -> Result<(f64, Vec<f64>), Error> {
        let form = self.form();
        let values = function.formula().map_or(Vec::new(), |f| f.values(&form.rule.points));
        let level = nearest_zero(values.into_iter().filter(|value| value.is_finite()));
        let rest = function.formula().map(|f| Function::from(f.plus(&Formula::constant(-level))));
        let mut samples =
            self.sampled(rest.as_ref().unwrap_or(function), name, 1e-5 * level.abs())?;
        samples.iter_mut().zip(&form.c).for_each(|(sample, c)| *sample *= c);
        Ok((level, form.load(&form.rule, &samples)))
    }
}

impl Moment {
    pub fn has_feedback(&self) -> bool {
        self.reaction.is_some() || self.more_h.is_some() || self.laws.is_some()
    }

    /// The value of `u` at a held node.
    pub fn given(&self, node: usize) -> f64 {
        self.loads.given[node] + self.loads.level
    }

    /// Its loads, with `u` in the terms that depend on it.
    pub fn loads_for(&self, form: &Form, u: &[f64]) -> Result<Loads, Fault> {
        let mut loads =
            self.loads.for_field(form, self.reaction.as_ref(), self.laws.as_ref(), u)?;
        self.more_h.iter().for_each(|laws| loads.let_out(form, laws, u));
        Ok(loads)
    }
}

/// That of a function of `t` alone, which is part of the data of this `name`.
fn value(factor: &Formula, name: &str, time: f64) -> Result<f64, Error> {
    let value = factor.values_with(&[[0.0; 2]], TIME, &[time])[0];
    if !value.is_finite() {
        factor.check_data(name, [0.0; 2], time)?;
        let time = brief(rounded(time, 3));
        refuse!(Data, "{name} is not finite when t = {time}; guard it with if(…), or end sooner");
    }
    Ok(value)
}
