//! One random problem in time or with `u` in `f`, whose solution is known.

use std::time::Instant;

use anyhow::{Context, Result};
use fastrand::Rng;
use gfnet_formula::Formula;
use gfnet_geometry::C;
use gfnet_learn::gated::TOLERANCE;
use gfnet_network::Cpu;
use gfnet_problem::input::ProblemFile;
use gfnet_problem::{Problem, condition};
use gfnet_solve::executor::complete;
use gfnet_solve::solver::{
    Condition, Data, ElementSolver, Goal, Statement, TIME, Timed, Wanted, Watched,
};

use super::case::{inside, operator_on_an_outline};
use super::images::{Spot, WIDTHS};
use super::trial::{Finding, Quantity, distance, values};
use super::units::Units;
use super::{between, of_any_size};

/// Rounding in coordinates far from the origin leaves this error in the data.
const DOUBT: f64 = 1e-8;

pub struct Study {
    pub name: String,
    /// The problem file.
    pub text: String,
    problem: Problem,
    quantity: Quantity,
    /// The options of the command line that pose it.
    pub options: Vec<(&'static str, String)>,
    pub points: Vec<[f64; 2]>,
    truth: Vec<f64>,
    /// `∫ u` in the end, if no heat leaves.
    stored: Option<f64>,
}

/// Turns formulas in the plain `X`, `Y`, `T` and `U` into the user's units.
struct Scales<'a> {
    units: &'a Units,
    /// The reciprocal of the unit of time.
    pace: f64,
}

impl Scales<'_> {
    fn formula(&self, factor: f64, plain: &str) -> String {
        let Units { level, rise, .. } = self.units;
        let plain = plain
            .replace('T', &format!("({:e} t)", self.pace))
            .replace('U', &format!("((u - {level})/{rise:e})"));
        self.units.formula(&format!("{factor:e} * ({plain})"))
    }

    fn u(&self, plain: &str) -> String {
        format!("{} + {}", self.units.level, self.formula(self.units.rise, plain))
    }

    fn f(&self, plain: &str) -> String {
        self.formula(self.units.rate() * self.units.rise, plain)
    }
}

impl Study {
    /// Even seeds have a narrow spot in a rectangle, and odd ones a manufactured solution on any outline.
    pub fn new(seed: u64) -> Result<Self> {
        let rng = &mut Rng::with_seed(!seed).fork();
        let units = Units::new(rng);
        let quantity = match seed / 2 % 5 {
            0 => Quantity::Wave,
            1 => Quantity::Nonlinear,
            _ => Quantity::Heat,
        };
        let pace = if quantity == Quantity::Wave { units.rate().sqrt() } else { units.rate() };
        let scales = Scales { units: &units, pace };
        if seed.is_multiple_of(2) {
            Self::spot(seed, quantity, &scales, rng)
        } else {
            Self::manufactured(seed, quantity, &scales, rng)
        }
    }

    fn spot(seed: u64, quantity: Quantity, scales: &Scales, rng: &mut Rng) -> Result<Self> {
        let units = scales.units;
        let corners = [C::ZERO, C::new(WIDTHS[0], WIDTHS[1])].map(|z| units.point(z)).join(", ");
        let text = format!("a = {:e}\n[domain]\nrectangle = [{corners}]\n", units.conductivity);
        let (is_wave, is_heat) = (quantity == Quantity::Wave, quantity == Quantity::Heat);
        let end = if is_wave { between(rng, 0.1, 1.5) } else { of_any_size(rng, 1e-4, 3.0) };
        let spot = Spot {
            width: if is_wave { between(rng, 0.07, 0.1) } else { of_any_size(rng, 2e-3, 0.05) },
            is_hat: !is_wave && rng.u32(0..3) == 0,
            around: [between(rng, 0.7, 1.3), between(rng, 0.6, 0.7)],
            radius: between(rng, 0.05, if is_wave { 0.1 } else { 0.3 }),
            speed: if is_heat && rng.u32(0..3) > 0 { between(rng, 0.5, 4.0) / end } else { 0.0 },
            is_insulated: [[true; 2], [rng.bool(), rng.bool()]][rng.usize(..2)],
        };
        let mut plain =
            Vec::from_iter((0..5).map(|_| WIDTHS.map(|width| between(rng, 0.0, width))));
        let (sin, cos) = (spot.speed * end * between(rng, 0.7, 1.0)).sin_cos();
        plain.push([spot.around[0] + spot.radius * cos, spot.around[1] + spot.radius * sin]);

        let mut options = vec![("g", units.level.to_string())];
        let sides =
            ["left, right: insulated", "top, bottom: insulated"].into_iter().zip(spot.is_insulated);
        options.extend(sides.filter(|side| side.1).map(|side| ("bc", side.0.to_owned())));
        let sink = if !is_heat || rng.u32(0..3) == 0 { of_any_size(rng, 0.3, 30.0) } else { 0.0 };
        let with_sink = |f: &str| {
            scales.f(&if sink > 0.0 { format!("{f} - {sink:?} U") } else { f.to_owned() })
        };
        let (off, is_released) =
            (end * [1.0, between(rng, 0.1, 0.9)][rng.usize(..2)], spot.speed == 0.0 && rng.bool());
        let (truth, heat): (Box<dyn Fn([f64; 2]) -> f64>, _) = match quantity {
            Quantity::Wave => {
                let damping = f64::from(rng.bool()) * sink / 10.0;
                options.extend([
                    ("initial", scales.u(&spot.formula())),
                    ("d", format!("{:e}", damping * scales.pace)),
                ]);
                (Box::new(move |point| spot.swung(point, end, damping)), None)
            }
            Quantity::Nonlinear => {
                options.push(("f", with_sink(&spot.formula())));
                (Box::new(|point| spot.heated(point, [30.0 / sink; 2], sink)), None)
            }
            _ if is_released => {
                options.extend([("initial", scales.u(&spot.formula())), ("f", with_sink("0"))]);
                let kept = (spot.is_insulated == [true; 2]).then_some((-sink * end).exp());
                (Box::new(|point| (-sink * end).exp() * spot.diffused(point, 0.0, end)), kept)
            }
            _ => {
                options.extend([
                    ("initial", scales.u("0")),
                    ("f", with_sink(&format!("{} * (T <= {off:?})", spot.formula()))),
                ]);
                let kept = (spot.is_insulated == [true; 2] && sink == 0.0).then_some(off);
                (Box::new(|point| spot.heated(point, [off, end], sink)), kept)
            }
        };
        options.extend(
            (quantity != Quantity::Nonlinear).then(|| ("time", format!("{:e}", end / scales.pace))),
        );
        let placed = |&[x, y]: &[f64; 2]| {
            [units.origin.re + x * units.length, units.origin.im + y * units.length]
        };
        let problem = ProblemFile::parse(text.as_bytes())?.problem;
        // Far from the origin the corners are rounded, which changes the area by more than a small rise shows.
        let [x0, y0, x1, y1] = problem.domain().bounds();
        let whole = |heat: f64| {
            units.level * (x1 - x0) * (y1 - y0) + units.rise * heat * units.length.powi(2)
        };
        Ok(Self {
            name: format!("{seed}-spot"),
            problem,
            points: plain.iter().map(placed).collect(),
            truth: plain.iter().map(|&point| units.level + units.rise * truth(point)).collect(),
            stored: heat.map(whole),
            text,
            quantity,
            options,
        })
    }

    fn manufactured(seed: u64, quantity: Quantity, scales: &Scales, rng: &mut Rng) -> Result<Self> {
        let (name, text, problem) = operator_on_an_outline(seed / 10, scales.units, rng);
        let [x, y] = inside(problem.domain(), rng);
        let centre = (C::new(x, y) - scales.units.origin) / scales.units.length;
        let ([k, l, pace], end) =
            ([(); 3].map(|()| between(rng, -4.0, 4.0)), of_any_size(rng, 0.05, 2.0));
        let bump =
            format!("(X - ({:.3}) - 0.2 sin(2 T))^2 + (Y - ({:.3}))^2", centre.re, centre.im);
        let mut plain = format!(
            "cos({k:.2} X + ({l:.2}) Y + ({pace:.2}) T) + exp(-{:.0} ({bump}))",
            of_any_size(rng, 3.0, 100.0)
        );
        if quantity == Quantity::Nonlinear {
            plain = plain.replace('T', "(0)");
        }
        let (exact, law) = (
            Formula::parse(&scales.u(&plain))?,
            ["-3 U^3", "-2 sinh(U)", "sin(U) - 2 U", "0"]
                [rng.usize(..3 + usize::from(quantity != Quantity::Nonlinear))],
        );
        let rate = exact.derivative_by(TIME);
        let inertia =
            if quantity == Quantity::Wave { rate.derivative_by(TIME) } else { rate.clone() };
        let linear = Formula::operator(problem.a(), problem.r(), &exact).plus(&inertia);
        let f = format!(
            "{linear} + {} - {}",
            scales.f(law),
            scales.f(&law.replace('U', &format!("({plain})")))
        );
        let mut options = vec![("f", f), ("g", exact.to_string())];
        let end = end / scales.pace;
        if quantity != Quantity::Nonlinear {
            options.extend([("initial", exact.to_string()), ("time", format!("{end:e}"))]);
        }
        options.extend((quantity == Quantity::Wave).then(|| ("velocity", rate.to_string())));
        let points = Vec::from_iter((0..6).map(|_| inside(problem.domain(), rng)));
        let truth = exact.bind(&[(TIME, end)]).values(&points);
        Ok(Self {
            name: format!("{seed}-{name}"),
            text,
            problem,
            quantity,
            options,
            points,
            truth,
            stored: None,
        })
    }

    /// Solves it at default settings, or to a `tolerance` that is named.
    pub fn findings(&self, tolerance: Option<f64>) -> Result<Vec<Finding>> {
        let given = |key: &'static str| {
            self.options.iter().filter(move |option| option.0 == key).map(|option| &option.1[..])
        };
        let formula = |key| Formula::parse(given(key).next().unwrap_or("0"));
        let mut statement = Statement::from(Data::new(formula("f")?, formula("g")?));
        for text in given("bc") {
            statement
                .conditions
                .push(Condition::new(&condition::Condition::parse(text)?, &self.problem)?);
        }
        let (elements, start) =
            (ElementSolver::new(self.problem.clone(), TOLERANCE), Instant::now());
        let goal = Goal { tolerance, ..Goal::default() };
        let wanted =
            Wanted { points: &self.points, totals: self.stored.is_some(), ..Wanted::default() };
        let answer = match given("time").next() {
            None => complete(elements.solve(&Cpu, &elements.pose(&statement)?, wanted, goal)),
            Some(end) => {
                let velocity =
                    (self.quantity == Quantity::Wave).then_some(formula("velocity")?.into());
                let plain =
                    Timed::new(statement, (formula("initial")?.into(), velocity), end.parse()?);
                let (timed, watched) = (
                    Timed { damping: formula("d")?.into(), ..plain },
                    Watched { wanted, ..Watched::default() },
                );
                complete(elements.evolve(&Cpu, &timed, watched, goal)).map(|evolved| evolved.answer)
            }
        };
        let (answer, seconds) =
            (answer.with_context(|| self.name.clone())?, start.elapsed().as_secs_f64());
        let (name, has_warned, estimate) =
            (self.name.clone(), !answer.warnings.is_empty(), answer.relative_error);
        let error = distance(&values(&answer), &self.truth) / (self.truth.len() as f64).sqrt()
            * estimate
            / answer.error;
        let mut findings = vec![Finding {
            name,
            quantity: self.quantity,
            error,
            estimate,
            doubt: DOUBT,
            has_warned,
            seconds,
        }];
        if let Some((totals, stored)) = answer.totals.zip(self.stored) {
            let [error, estimate] = [(totals.integral.value - stored).abs(), totals.integral.error]
                .map(|e| e / totals.scales[0]);
            findings.push(Finding {
                quantity: Quantity::StoredHeat,
                error,
                estimate,
                ..findings[0].clone()
            });
        }
        Ok(findings)
    }
}
