//! One random case file that mixes materials, anisotropy, flow, symmetry and nonlinear laws, with a known solution.

use std::f64::consts::TAU;
use std::fmt::Display;
use std::time::Instant;

use anyhow::{Context, Result};
use fastrand::Rng;
use gfnet_elements::size::nearest_zero;
use gfnet_formula::Formula;
use gfnet_geometry::{C, Domain};
use gfnet_problem::input::ProblemFile;
use gfnet_shared::{Case, Options, Solution, WarningKind};
use gfnet_solve::solver::TIME;

use super::case::inside;
use super::outlines::{KINDS, Shape, table};
use super::plain_parts::{Layout, Medium, Plain, read, short};
use super::trial::{Finding, Quantity, distance};
use super::units::Units;
use super::{between, of_any_size};

/// Rounding in coordinates far from the origin, and the rule along the boundary, leave this error in the truth.
const DOUBT: f64 = 1e-7;
/// That rule has two Gauss points on each of so many panels of an edge.
const PANELS: u32 = 400;

/// Turns formulas in plain coordinates into the user's units, which the case file sets as parameters.
struct Scales {
    units: Units,
    /// The reciprocal of the unit of time.
    pace: f64,
}

impl Scales {
    fn placed(plain: &dyn Display) -> String {
        let (text, mut placed) = (plain.to_string(), String::new());
        for word in
            text.as_bytes().chunk_by(|a, b| a.is_ascii_alphabetic() == b.is_ascii_alphabetic())
        {
            placed += match std::str::from_utf8(word).unwrap_or_default() {
                "x" => "((x-p)/l)",
                "y" => "((y-q)/l)",
                "t" => "(w*t)",
                "u" => "((u-m)/s)",
                other => other,
            };
        }
        placed
    }

    fn times(factor: f64, plain: &dyn Display) -> String {
        format!("{factor:e} * ({})", Self::placed(plain))
    }

    fn u(plain: &dyn Display) -> String {
        format!("m + s * ({})", Self::placed(plain))
    }

    fn f(&self, plain: &dyn Display) -> String {
        Self::times(self.units.rate() * self.units.rise, plain)
    }

    /// That of a flux.
    fn density(&self) -> f64 {
        self.units.conductivity * self.units.rise / self.units.length
    }

    fn set(&self) -> String {
        let Self { units: Units { origin, length, level, rise, .. }, pace } = self;
        format!(
            "{{ p = {:e}, q = {:e}, l = {length:e}, w = {pace:e}, m = {level:e}, s = {rise:e} }}",
            origin.re, origin.im
        )
    }
}

pub struct Part {
    pub name: String,
    /// The case file.
    pub text: String,
    quantity: Quantity,
    truth: Vec<f64>,
    /// The value nearest to zero that `u` ever has at the points. Errors are relative to `u` less this.
    base: f64,
    /// What leaves through the whole boundary and the integral of its magnitude, unless that is curved.
    flux: Option<[f64; 2]>,
}

/// The integral of `-a∇u·n` along a boundary of lines and circles, and that of its magnitude.
fn leaving(
    domain: &Domain,
    conducted: impl Fn([f64; 2]) -> [f64; 2],
    is_revolved: bool,
) -> [f64; 2] {
    let (frame, step, mut sums) = (domain.frame(), 1.0 / f64::from(PANELS), [0.0; 2]);
    for middle in (0..domain.curves().len() as u32 * PANELS).map(|k| (f64::from(k) + 0.5) * step) {
        for station in [-1.0, 1.0].map(|side| middle + side * step / 12f64.sqrt()) {
            let tangent =
                (domain.point_at(station + 1e-5) - domain.point_at(station - 1e-5)) / 2e-5;
            let point = frame.outward(domain.point_at(station));
            let weight = step / 2.0 * frame.scale * if is_revolved { TAU * point[0] } else { 1.0 };
            let [x, y] = conducted(point);
            let flux = weight * (y * tangent.re - x * tangent.im);
            sums = [sums[0] + flux, sums[1] + flux.abs()];
        }
    }
    sums
}

fn outline(layout: Layout, seed: u64, units: &Units, rng: &mut Rng) -> (String, Domain) {
    // Outlines that cross are drawn again.
    loop {
        let shapes = match layout {
            Layout::Drawn | Layout::Ring => KINDS[seed as usize % KINDS.len()].1(rng),
            _ => vec![Shape::Polygon(
                [(1.0, 0.7), (-1.0, 0.7), (-1.0, -0.7), (1.0, -0.7)]
                    .map(|(x, y)| C::new(x, y))
                    .into(),
            )],
        };
        let mut text = table(&shapes, units);
        if layout == Layout::Rectangle && rng.bool() {
            let tips = [(); 2]
                .map(|()| units.point(C::new(between(rng, -0.9, 0.9), between(rng, -0.6, 0.6))));
            text += &format!("slits = [[[{}], [{}]]]\n", tips[0], tips[1]);
        }
        if let Ok(file) = ProblemFile::parse(text.as_bytes()) {
            return (text, file.problem.domain().clone());
        }
    }
}

fn conditions(plain: &Plain, layout: Layout, scales: &Scales, rng: &mut Rng) -> Vec<String> {
    let mut conditions =
        Vec::from_iter((layout == Layout::Periodic).then(|| "left, right: periodic".to_owned()));
    let count = usize::from(plain.has_fluxes) * (2 - conditions.len());
    for (side, axis) in [("top", 1), ("right", 0)].into_iter().take(count) {
        let (h, exact) = (
            f64::from(rng.bool()) * short(of_any_size(rng, 0.1, 100.0)),
            plain.piecewise(|medium| medium.u.clone()),
        );
        // Radiation is written about a temperature that no `u` here falls below.
        let exchange = if plain.is_nonlinear {
            format!("((u + 100)^4 - ({exact} + 100)^4)/4e6")
        } else {
            format!("(u - ({exact}))")
        };
        let flux = format!(
            "{h} * {exchange} - ({})",
            plain.piecewise(|medium| medium.conducted()[axis].clone())
        );
        conditions.push(format!("{side}: flux = {}", Scales::times(scales.density(), &flux)));
    }
    conditions
}

impl Part {
    pub fn new(seed: u64) -> Result<Self> {
        let rng = &mut Rng::with_seed(seed ^ 0x9a27).fork();
        // One with a longer formula than can be typed is drawn again.
        loop {
            let part = Self::drawn(seed, rng)?;
            if part.text.lines().all(|line| line.len() < 10_000) {
                return Ok(part);
            }
        }
    }

    fn drawn(seed: u64, rng: &mut Rng) -> Result<Self> {
        use Layout::{Drawn, Periodic, Rectangle, Ring, Rod};
        let (layout, mut units) = (
            [Drawn, Rectangle, Periodic, Drawn, Rod, Ring, Rectangle][seed as usize % 7],
            Units::new(rng),
        );
        let quantity = [Quantity::Heat, Quantity::Nonlinear, Quantity::Wave]
            .get(rng.usize(..7))
            .copied()
            .unwrap_or(Quantity::ValuesByElements);
        let axis = matches!(layout, Rod | Ring)
            .then(|| if layout == Rod { 1.0 } else { short(of_any_size(rng, 2.0, 50.0)) });
        units.origin.re = axis.map_or(units.origin.re, |distance| distance * units.length);
        let (plain, (table, domain)) =
            (Plain::new(layout, quantity, rng)?, outline(layout, seed, &units, rng));
        let (scales, is_wave) =
            (Scales { units, pace: of_any_size(rng, 1e-3, 1e3) }, quantity == Quantity::Wave);
        let (units, radius) =
            (&scales.units, axis.map(|distance| read(&format!("x + {distance}"))).transpose()?);

        // In the user's units, `r` acts on the level of `u` too.
        let whole = |medium: &Medium| {
            medium
                .source(&plain.b, is_wave, radius.as_ref())
                .plus(&Formula::constant(medium.r * units.level / units.rise))
        };
        let source = |medium: &Medium| scales.f(&whole(medium));
        let keys = |a: [String; 3], r: String, c: String| {
            let [xx, yy, xy] =
                a.map(|entry| format!("{:?}", Scales::times(units.conductivity, &entry)));
            let a = if plain.is_anisotropic {
                format!("{{ xx = {xx}, yy = {yy}, xy = {xy} }}")
            } else {
                xx
            };
            let capacity = units.rate() / scales.pace.powi(1 + i32::from(is_wave));
            format!(
                "a = {a}\nr = {:?}\nc = {:?}\n",
                Scales::times(units.rate(), &r),
                Scales::times(capacity, &c)
            )
        };
        let own_keys = |medium: &Medium| {
            keys(
                medium.a.each_ref().map(Formula::to_string),
                medium.r.to_string(),
                medium.c.to_string(),
            )
        };
        let b =
            plain.b.each_ref().map(|part| Scales::times(units.conductivity / units.length, part));
        let mut text = format!("axisymmetric = {}\nb = {b:?}\n", axis.is_some());
        // One region may be typed as a jump. With two, the source would be too long a formula.
        let f = if plain.regions.len() == 1 && rng.bool() {
            let a = [0, 1, 2].map(|k| plain.piecewise(|medium| medium.a[k].clone()));
            text +=
                &(keys(a, plain.piecewise(|medium| medium.r), plain.piecewise(|medium| medium.c))
                    + &table);
            scales.f(&plain.piecewise(whole))
        } else {
            text += &(own_keys(&plain.media[0]) + &table);
            for (region, medium) in plain.regions.iter().zip(&plain.media[1..]) {
                text += &format!(
                    "[[materials]]\n{}\n{}f = {:?}\n",
                    region.outline.written(units),
                    own_keys(medium),
                    source(medium)
                );
            }
            source(&plain.media[0])
        };
        let (points, end) =
            (Vec::from_iter((0..30).map(|_| inside(&domain, rng))), between(rng, 0.1, 1.5));
        let (exact, conditions) =
            (plain.piecewise(|medium| medium.u.clone()), conditions(&plain, layout, &scales, rng));
        let g = Scales::u(&exact);
        text += &format!(
            "[case]\nset = {}\nf = {f:?}\ng = {g:?}\nbc = {conditions:?}\nat = {points:?}\n",
            scales.set()
        );
        if is_wave || quantity == Quantity::Heat {
            let velocity = Scales::times(
                units.rise * scales.pace,
                &plain.piecewise(|medium| medium.u.derivative_by(TIME)),
            );
            text += &format!("initial = {g:?}\ntime = {:e}\n", end / scales.pace);
            text += &String::from_iter(is_wave.then(|| format!("velocity = {velocity:?}\n")));
        }

        let at_the_end =
            |text: &str| Formula::parse(text).map(|formula| formula.bind(&[(TIME, end)]));
        let unplaced = |[x, y]: [f64; 2]| {
            [(x - units.origin.re) / units.length, (y - units.origin.im) / units.length]
        };
        let [x, y] = [0, 1]
            .map(|axis| at_the_end(&plain.piecewise(|medium| medium.conducted()[axis].clone())));
        let (exact, parts, plain_points) = (
            Formula::parse(&exact)?,
            [x?, y?],
            Vec::from_iter(points.iter().copied().map(unplaced)),
        );
        let at = |time: f64| {
            exact
                .bind(&[(TIME, time)])
                .values(&plain_points)
                .into_iter()
                .map(|u| units.level + units.rise * u)
        };
        let conducted =
            |point| parts.each_ref().map(|part| scales.density() * part.value(unplaced(point)));
        Ok(Self {
            name: format!("{seed}-{layout:?}-{quantity:?}"),
            text,
            quantity,
            truth: at(end).collect(),
            base: nearest_zero((0..=8).flat_map(|k| at(end * f64::from(k) / 8.0))),
            flux: (domain.straying() == 0.0).then(|| leaving(&domain, conducted, axis.is_some())),
        })
    }

    /// Solves it as a user of the library would: for its values, and then for its totals.
    pub fn findings(&self) -> Result<Vec<Finding>> {
        let case = Case::from_toml(&self.text).with_context(|| self.name.clone())?;
        let solve = |options: Options| {
            let in_time =
                |transient| Ok(case.problem.evolve(&transient?, &case.at, options)?.solution());
            let (start, solution): (_, Result<_, gfnet_shared::Error>) = (
                Instant::now(),
                match self.quantity {
                    Quantity::Heat => in_time(case.heat()),
                    Quantity::Wave => in_time(case.wave()),
                    _ => case.solve(options),
                },
            );
            solution
                .with_context(|| self.name.clone())
                .map(|solution| (solution, start.elapsed().as_secs_f64()))
        };
        let (solution, seconds) = solve(Options::default())?;
        let size = distance(&self.truth, &vec![self.base; self.truth.len()]);
        let has_missed = |solution: &Solution| {
            solution
                .diagnostics
                .iter()
                .any(|warning| warning.kind() == WarningKind::ToleranceMissed)
        };
        let mut findings = vec![Finding {
            name: self.name.clone(),
            quantity: self.quantity,
            error: distance(
                &Vec::from_iter(solution.u.iter().map(|u| u.unwrap_or(f64::NAN))),
                &self.truth,
            ) / size,
            estimate: solution.estimated_error,
            doubt: DOUBT,
            has_warned: has_missed(&solution),
            seconds,
        }];
        if let Some([net, magnitude]) = self.flux {
            let (solution, seconds) = solve(Options::default().totals())?;
            let totals = solution.totals.as_ref().context("no totals")?;
            findings.push(Finding {
                quantity: Quantity::Flux,
                error: (totals.flux["all"].unwrap_or(f64::NAN) - net).abs() / magnitude,
                estimate: totals.estimated_error,
                has_warned: has_missed(&solution),
                seconds,
                ..findings[0].clone()
            });
        }
        Ok(findings)
    }
}
