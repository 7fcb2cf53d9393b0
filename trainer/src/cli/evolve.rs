//! `gfnet heat` and `gfnet wave`.

use std::path::Path;

use gfnet_base::brief;
use gfnet_figure::{Scale, export};
use gfnet_formula::Formula;
use gfnet_solve::executor::complete;
use gfnet_solve::solver::{Evolved, TIME, Timed, UNKNOWN, Watched};

use super::answer::{Answer, Values};
use super::course::{Course, Energy, Frame};
use super::exact;
use super::picture::{self, Figure, Film};
use super::query::{Field, Format, Query, QueryArgs, Timing};
use super::typed::{Typed, TypedArgs};
use crate::failure::Failure;
use crate::{arguments, files};

const HEAT: &str = "\
Examples:
  gfnet heat square-poisson --bc \"left: u = 5\" --time 0.424 --at 0,0
  gfnet heat lshape-poisson --initial \"exp(-30 (r - 0.5)^2)\" --time 0.1 --out heat.gif
  gfnet heat plate.toml --bc \"all: flux = 2 (u - sin(t))\" --time 10 --frames 101 --at 50,30 --out u.csv
  gfnet heat disc-poisson --f \"20 u (1 - u)\" --initial \"0.1 (r < 0.2)\" --time 1 --out u.pvd";
const WAVE: &str = "\
Examples:
  gfnet wave square-poisson --initial \"exp(-20 r^2)\" --time 5 --at 0.5,0
  gfnet wave lshape-poisson --bc \"left: u = sin(pi y) sin(6t)\" --time 4 --frames 80 --out wave.png";
/// For a file that holds nothing but frames, if `--frames` is not given.
const USUAL_FRAMES: u32 = 50;

/// Solve the heat equation u_t - div(a grad u) + r u = f, from t = 0
#[derive(clap::Args)]
#[command(after_help = HEAT)]
pub struct HeatArgs {
    #[command(flatten)]
    common: CommonArgs,
}

/// Solve the wave equation u_tt - div(a grad u) + r u = f, from t = 0
#[derive(clap::Args)]
#[command(after_help = WAVE)]
pub struct WaveArgs {
    /// u_t at t = 0, a formula in x and y [default: 0]
    #[arg(long, value_name = "V0", allow_hyphen_values = true, display_order = 1)]
    velocity: Option<String>,
    #[command(flatten)]
    common: CommonArgs,
}

#[derive(clap::Args)]
struct CommonArgs {
    /// When to give u. The steps in between are chosen for the tolerance
    #[arg(long, short, value_name = "T", value_parser = arguments::time, allow_hyphen_values = true)]
    time: f64,
    /// u at t = 0, a formula in x and y [default: 0]
    #[arg(long, value_name = "U0", allow_hyphen_values = true)]
    initial: Option<String>,
    /// The source, a formula in x, y and t; for heat it may hold u [default: 0]
    #[arg(long, short, allow_hyphen_values = true)]
    f: Option<String>,
    /// The values on the boundary, a formula in x, y and t [default: 0]
    #[arg(long, short, allow_hyphen_values = true)]
    g: Option<String>,
    /// Give u at N even times from 0 to T: in the text and JSON for the points, and for --out as
    /// an animated .png or .gif, a .pvd for ParaView, or a .csv of the points against time
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(1..=10_000))]
    frames: Option<u32>,
    /// An exact solution in x, y and t: what is not given is derived from it, and the error is
    /// reported
    #[arg(long, value_name = "U", allow_hyphen_values = true)]
    exact: Option<String>,
    #[command(flatten)]
    typed: TypedArgs,
    #[command(flatten)]
    query: QueryArgs,
}

pub fn heat(args: HeatArgs) -> Result<(), Failure> {
    evolve(args.common, None)
}

pub fn wave(args: WaveArgs) -> Result<(), Failure> {
    evolve(args.common, Some(args.velocity))
}

/// A wave has a `velocity`, which may not have been given.
fn evolve(args: CommonArgs, velocity: Option<Option<String>>) -> Result<(), Failure> {
    let mut typed = Typed::new(args.typed, &[TIME])?;
    let u_exact = typed.formula("exact", &args.exact, &[TIME])?;
    let initial = typed.formula("initial", &args.initial, &[TIME])?.or(u_exact.clone());
    let velocity = velocity.map(|text| typed.formula("velocity", &text, &[TIME])).transpose()?;
    let f = typed.formula("f", &args.f, &[TIME, UNKNOWN])?;
    let g = typed.formula("g", &args.g, &[TIME])?.or(u_exact.clone());
    let timing = Timing::Timed { frames: args.frames.is_some() };
    let query = Query::new(args.query, timing, &|_, _| Ok(false))?;
    let (solver, problem) = (query.engines.elements(), query.problem());

    let rate = u_exact.as_ref().map(|u| u.derivative_by(TIME));
    let f = f.or_else(|| {
        let inertia = rate
            .clone()
            .map(|rate| if velocity.is_some() { rate.derivative_by(TIME) } else { rate })?;
        let operator = Formula::operator(problem.a(), problem.r(), u_exact.as_ref()?);
        Some(
            Formula::parse("A + B")
                .ok()?
                .substitute(&[('A'.into(), &inertia), ('B'.into(), &operator)]),
        )
    });
    let or_zero = |given: Option<Formula>| given.unwrap_or(Formula::constant(0.0)).into();
    let timed = Timed {
        statement: typed.statement(problem, [f, g]),
        initial: or_zero(initial),
        velocity: velocity.map(|given| or_zero(given.or(rate))),
        end: args.time,
    };
    let count = args.frames.or(query.writes(&[Format::Gif, Format::Pvd]).then_some(USUAL_FRAMES));
    let watched = Watched {
        points: &query.given,
        anywhere: query.given.is_empty() || query.writes(&[Format::Vtu, Format::Pvd]),
        throughout: count > Some(1),
        draft: false,
    };
    let evolved = complete(solver.evolve(&query.threads, &timed, watched, query.goal))?;
    let share =
        |k: u32, count: u32| if count == 1 { 1.0 } else { f64::from(k) / f64::from(count - 1) };
    let times =
        count.iter().flat_map(|&count| (0..count).map(move |k| args.time * share(k, count)));
    let solution = Solution {
        query: &query,
        evolved,
        times: times.collect(),
        has_frames: args.frames.is_some(),
        u_exact: u_exact.map(|u| u.bind(&[(TIME, args.time)])),
        caption: typed.caption(),
    };
    let mut answer = query.answer(&solution)?;
    answer.course = Some(solution.course());
    answer.warnings.extend(typed.warnings());
    exact::measure(query.domain(), &mut answer);
    query.deliver(&solution, answer)
}

struct Solution<'a> {
    query: &'a Query,
    evolved: Evolved,
    /// Of the frames, and whether those were asked for.
    times: Vec<f64>,
    has_frames: bool,
    /// In the end.
    u_exact: Option<Formula>,
    caption: String,
}

impl Solution<'_> {
    /// With NaN outside the domain.
    fn values(&self, points: &[[f64; 2]], times: &[f64]) -> Vec<Vec<f64>> {
        let row = |row: Vec<Option<f64>>| row.into_iter().map(|u| u.unwrap_or(f64::NAN)).collect();
        self.evolved.series(points, times).into_iter().map(row).collect()
    }

    fn course(&self) -> Course {
        let Evolved { evolution, answer, series_error, field_error, .. } = &self.evolved;
        let times = if self.has_frames { &self.times[..] } else { &[] };
        let frame = |(u, &t): (Vec<f64>, &f64)| Frame { t, u, energy: evolution.energy(t) };
        let frames: Vec<_> =
            self.values(&self.query.given, times).into_iter().zip(times).map(frame).collect();
        let peak = frames.iter().flat_map(|own| &own.u).fold(0.0, |peak, u| u.abs().max(peak));
        let ends = evolution.energy(0.0).zip(evolution.energy(evolution.end()));
        Course {
            time: evolution.end(),
            energy: ends.map(|(initial, last)| Energy { initial, last, share: *field_error }),
            error: answer.error.max(series_error * peak),
            frames,
        }
    }

    fn caption(&self, time: f64) -> String {
        let comma = if self.caption.is_empty() { "" } else { "," };
        let time = brief(format!("{time:.3e}").parse().unwrap_or(time)) + comma;
        // Padded, so that the rest stands still in a film.
        format!("t = {time:10} {}", self.caption)
    }

    fn film(&self, film: Film) -> Result<Vec<u8>, Failure> {
        let lattice = self.evolved.evolution.space().lattice(0.005);
        let [low, high] = self.evolved.range();
        let frames =
            self.times.iter().map(|&time| (self.caption(time), self.evolved.drawn(&lattice, time)));
        let problem = self.query.problem();
        let scale = Scale::between(low.into(), high.into()).for_fronts();
        picture::film(film, (problem, scale), &lattice, frames)
    }

    /// Writes a `.vtu` for each frame beside `path`, and returns their list.
    fn collection(&self, path: &Path) -> Result<Vec<u8>, Failure> {
        let (mesh, stem) =
            (self.query.mesh()?, path.file_stem().unwrap_or_default().to_string_lossy());
        let name = |(k, &time): (usize, &f64)| (time, format!("{stem}_{k:04}.vtu"));
        let frames: Vec<_> = self.times.iter().enumerate().map(name).collect();
        for (time, name) in &frames {
            let u = &self.values(&mesh.vertices, &[*time])[0];
            let text = export::vtu(&mesh.vertices, &mesh.triangles, &[("u", u)]);
            files::write_atomically(&path.with_file_name(name), text.as_bytes())?;
        }
        Ok(export::pvd(&frames).into())
    }
}

impl Field for Solution<'_> {
    fn at(&self, points: &[[f64; 2]]) -> Result<Values, Failure> {
        let u = self.values(points, &[self.evolved.evolution.end()]).remove(0);
        let is_given = |point| self.evolved.is_given(point);
        let mut values = Values::new(u, self.evolved.answer.clone(), points, &is_given);
        if let Some(formula) = &self.u_exact {
            exact::add_columns(&mut values, formula, self.query.domain(), points)?;
        }
        Ok(values)
    }

    fn picture(&self, _: &mut Answer) -> Result<Vec<u8>, Failure> {
        let (evolution, end) = (&self.evolved.evolution, self.evolved.evolution.end());
        picture::check_size(&evolution.at(end))?;
        let lattice = evolution.space().sharp_lattice();
        let figure = Figure {
            problem: self.query.problem(),
            symbol: "u",
            caption: &self.caption(end),
            points: &lattice.points,
            triangles: &lattice.triangles,
            values: &self.evolved.drawn(&lattice, end),
        };
        figure.png_in(Scale::of(figure.values).for_fronts())
    }

    fn series(&self, path: &Path, format: Format) -> Result<Option<Vec<u8>>, Failure> {
        Ok(Some(match format {
            Format::Gif => self.film(Film::Gif)?,
            Format::Pvd => self.collection(path)?,
            Format::Png if self.has_frames => self.film(Film::Png)?,
            Format::Csv if self.has_frames => {
                export::series(&self.times, &self.values(&self.query.given, &self.times)).into()
            }
            _ => return Ok(None),
        }))
    }
}
