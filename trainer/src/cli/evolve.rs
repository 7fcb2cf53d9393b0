//! `gfnet heat` and `gfnet wave`.

use std::path::Path;

use gfnet_base::{brief, place};
use gfnet_figure::{Scale, export};
use gfnet_formula::Formula;
use gfnet_solve::executor::complete;
use gfnet_solve::solver::{Evolved, TIME, Timed, UNKNOWN, Wanted, Watched, source_in_time};

use super::answer::{Answer, Values};
use super::course::Course;
use super::exact;
use super::output::{Format, Timing};
use super::picture::{self, Figure, Film, Style};
use super::query::{Field, Query, QueryArgs};
use super::sweep::Row;
use super::typed::{Typed, TypedArgs};
use crate::failure::Failure;
use crate::{arguments, files};

const HEAT: &str = "\
Examples:
  gfnet heat square-poisson --bc \"left: u = 5\" --time 0.424 --at 0,0
  gfnet heat lshape-poisson --initial \"exp(-30 (r - 0.5)^2)\" --time 0.1 --out heat.gif
  gfnet heat plate.toml --bc \"all: flux = 2 (u - sin(t))\" --time 10 --frames 101 --at 50,30 --out u.csv
  gfnet heat square-poisson --source 0,0,1 --time 1 --frames 21 --totals --out warming.csv
  gfnet heat disc-poisson --f \"20 u (1 - u)\" --initial \"0.1 (r < 0.2)\" --time 1 --out u.pvd";
const WAVE: &str = "\
Examples:
  gfnet wave square-poisson --initial \"exp(-20 r^2)\" --time 5 --at 0.5,0
  gfnet wave lshape-poisson --bc \"left: u = sin(pi y) sin(6t)\" --time 4 --frames 80 --out wave.png
  gfnet wave disc-poisson --source \"0,0,sin(9t)\" --bc \"all: absorbing\" --time 3 --out ripples.gif";
/// For a file that holds nothing but frames, if `--frames` is not given.
const USUAL_FRAMES: u32 = 50;

/// Solve the heat equation c u_t - div(a grad u) + b.grad u + r u = f, from t = 0
#[derive(clap::Args)]
#[command(after_help = HEAT)]
pub struct HeatArgs {
    #[command(flatten)]
    common: CommonArgs,
}

/// Solve the wave equation c u_tt + d u_t - div(a grad u) + b.grad u + r u = f, from t = 0
#[derive(clap::Args)]
#[command(after_help = WAVE)]
pub struct WaveArgs {
    /// u_t at t = 0, a formula in x and y [default: 0]
    #[arg(long, value_name = "V0", allow_hyphen_values = true, display_order = 1)]
    velocity: Option<String>,
    /// The damping, a formula in x and y [default: the problem file's, or 0]
    #[arg(long, allow_hyphen_values = true, display_order = 1)]
    d: Option<String>,
    #[command(flatten)]
    common: CommonArgs,
}

#[derive(clap::Args)]
struct CommonArgs {
    /// When to give u. The steps in between are chosen for the tolerance [default: the case's]
    #[arg(long, short, value_name = "T", value_parser = arguments::time, allow_hyphen_values = true)]
    time: Option<f64>,
    /// u at t = 0, a formula in x and y [default: 0]
    #[arg(long, value_name = "U0", allow_hyphen_values = true)]
    initial: Option<String>,
    /// The source, a formula in x, y and t that may hold u [default: 0]
    #[arg(long, short, allow_hyphen_values = true)]
    f: Option<String>,
    /// The values on the boundary, a formula in x, y and t [default: 0]
    #[arg(long, short, allow_hyphen_values = true)]
    g: Option<String>,
    /// Give u at N even times from 0 to T: in the text and JSON for the points, and for --out as
    /// an animated .png or .gif, a .pvd for ParaView, or a .csv of the points against time
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(1..=10_000))]
    frames: Option<u32>,
    /// A point source, whose strength may hold t; may be repeated
    #[arg(long, value_name = "X,Y,STRENGTH", allow_hyphen_values = true, value_parser = arguments::varying_source)]
    source: Vec<([f64; 2], String)>,
    /// An amount of heat that a point releases at t = 0; may be repeated
    #[arg(long, value_name = "X,Y,AMOUNT", allow_hyphen_values = true, value_parser = arguments::point_source)]
    impulse: Vec<([f64; 2], f64)>,
    /// Also give the area, the integral of u, its energy, and the flux out of each boundary, in each frame
    #[arg(long)]
    totals: bool,
    /// Also give u_x and u_y at each point, in each frame
    #[arg(long)]
    gradient: bool,
    /// An exact solution in x, y and t: what is not given is derived from it, and the error is
    /// reported
    #[arg(long, value_name = "U", allow_hyphen_values = true)]
    exact: Option<String>,
    #[command(flatten)]
    typed: TypedArgs,
    #[command(flatten)]
    query: QueryArgs,
}

pub fn heat(args: &HeatArgs) -> Result<(), Failure> {
    evolve(&args.common, None)
}

pub fn wave(args: &WaveArgs) -> Result<(), Failure> {
    evolve(&args.common, Some(args))
}

fn evolve(args: &CommonArgs, wave: Option<&WaveArgs>) -> Result<(), Failure> {
    let timing = Timing::Timed {
        needs_points: args.frames.is_some() && !args.totals,
        is_wave: wave.is_some(),
    };
    args.query.run(timing, |query| answer(args, wave, query))
}

fn answer(
    args: &CommonArgs,
    wave: Option<&WaveArgs>,
    query: Query,
) -> Result<Option<Row>, Failure> {
    let Some(end) = args.time.or(query.case.time) else {
        return Err(Failure::input(
            "say when u is wanted, by --time, or by `time` under [case] in the problem file",
        ));
    };
    let mut typed = Typed::new(&args.typed, &query, &[TIME])?;
    let u_exact = typed.exact(&args.exact, &[TIME])?;
    let initial = typed.formula("initial", &args.initial, &[TIME])?.or(u_exact.clone());
    let velocity =
        wave.map(|wave| typed.formula("velocity", &wave.velocity, &[TIME])).transpose()?;
    let f = typed.formula("f", &args.f, &[TIME, UNKNOWN])?;
    let g = typed.formula("g", &args.g, &[TIME])?.or(u_exact.clone());
    let damping = typed.formula("d", &wave.and_then(|wave| wave.d.clone()), &[])?;
    let sources = typed.sources(&args.source, &[TIME])?;

    let (solver, problem) = (query.engines.elements(), query.problem());
    let rate = u_exact.as_ref().map(|u| u.derivative_by(TIME));
    let damping = damping.or(query.damping.clone()).unwrap_or(Formula::constant(0.0));
    let f = match (f, &u_exact) {
        (None, Some(u)) => source_in_time(problem, u, wave.map(|_| &damping)),
        (f, _) => problem.source(&f.unwrap_or(Formula::constant(0.0))),
    };
    let or_zero = |given: Option<Formula>| given.unwrap_or(Formula::constant(0.0)).into();
    let start = (or_zero(initial), velocity.map(|given| or_zero(given.or(rate))));
    let plain = Timed::new(typed.statement([Some(f), g]), start, end);
    let timed = Timed { damping: damping.into(), sources, impulses: args.impulse.clone(), ..plain };
    let count = args
        .frames
        .or(query.writes(&[Format::Gif, Format::Pvd]).then_some(USUAL_FRAMES))
        .unwrap_or(0);
    let fraction = |k: u32| if count == 1 { 1.0 } else { f64::from(k) / f64::from(count - 1) };
    let times = Vec::from_iter((0..count).map(|k| end * fraction(k)));
    let vertices = (query.given.is_empty() && args.gradient).then(|| query.mesh()).transpose()?;
    let points = vertices.as_ref().map_or(&query.given, |mesh| &mesh.vertices);
    let watched = Watched {
        wanted: Wanted { points, totals: args.totals, gradient: args.gradient, parts: false },
        anywhere: query.given.is_empty() || query.writes(&[Format::Vtu, Format::Pvd]),
        times: &times,
        throughout: true,
        at_any_time: query.writes(&[Format::Gif, Format::Png]) && count > 0,
        is_live: false,
    };
    let solution = Solution {
        evolved: complete(solver.evolve(&query.threads, &timed, watched, query.goal))?,
        query: &query,
        points: points.clone(),
        sources: timed.sources.iter().map(|source| source.0).collect(),
        times,
        has_frames: args.frames.is_some(),
        u_exact: u_exact.map(|u| u.bind(&[(TIME, end)])),
        caption: typed.caption(),
    };
    let mut answer = query.answer(&solution)?;
    // With no points, the frames of the JSON have the vertices of the mesh, as its `points` do.
    answer.course = Some(solution.course(if query.json { &answer.points } else { &query.given }));
    let at_a_source = answer.points.iter().zip(answer.u()).find(|pair| pair.1.is_infinite());
    let fault =
        |(&at, _)| format!("u is infinite at the source {}, so it has no value there", place(at));
    answer.warnings.extend(at_a_source.map(fault));
    answer.warnings.extend(typed.warnings());
    exact::measure(query.domain(), &mut answer);
    query.deliver(&solution, answer)
}

struct Solution<'a> {
    query: &'a Query,
    evolved: Evolved,
    /// Those that it was solved for.
    points: Vec<[f64; 2]>,
    sources: Vec<[f64; 2]>,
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
        self.evolved.evolution.series(points, times).into_iter().map(row).collect()
    }

    fn course(&self, points: &[[f64; 2]]) -> Course {
        let times = if self.has_frames { &self.times[..] } else { &[] };
        Course::new(&self.evolved, times, self.values(points, times))
    }

    fn caption(&self, time: f64) -> String {
        let comma = if self.caption.is_empty() { "" } else { "," };
        let time = brief(format!("{time:.3e}").parse().unwrap_or(time)) + comma;
        // Padded, so that the rest stands still in a film.
        format!("t = {time:10} {}", self.caption)
    }

    fn film(&self, film: Film, style: &Style) -> Result<Vec<u8>, Failure> {
        let lattice = self.evolved.evolution.space().lattice(0.005);
        let [low, high] = self.evolved.evolution.range();
        let frames = self
            .times
            .iter()
            .map(|&time| (self.caption(time), self.evolved.evolution.drawn(&lattice, time)));
        let problem = self.query.problem();
        let scale = Scale::between(low, high).for_fronts();
        picture::film(film, (problem, scale, style), &lattice, frames)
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
        let is_given = |point| self.evolved.evolution.is_given(point);
        let mut answer = self.evolved.answer.clone();
        answer.gradients.take_if(|_| points != self.points);
        let mut values = Values::new(u, answer, points, &is_given);
        if let Some(formula) = &self.u_exact {
            exact::add_columns(&mut values, formula, self.query.domain(), points)?;
        }
        Ok(values)
    }

    fn candidates(&self) -> Vec<[f64; 2]> {
        let evolution = &self.evolved.evolution;
        [&evolution.space().extreme_points(&evolution.at(evolution.end()))[..], &self.sources]
            .concat()
    }

    fn picture(&self, _: &mut Answer, style: &Style) -> Result<Vec<u8>, Failure> {
        let (evolution, end) = (&self.evolved.evolution, self.evolved.evolution.end());
        picture::check_size(&evolution.at(end))?;
        let lattice = style.lattice(evolution.space());
        let figure = Figure {
            problem: self.query.problem(),
            symbol: "u",
            caption: &self.caption(end),
            points: &lattice.points,
            triangles: &lattice.triangles,
            values: &evolution.drawn(&lattice, end),
        };
        figure.file_in(Scale::for_fronts, style)
    }

    fn series(
        &self,
        path: &Path,
        format: Format,
        style: &Style,
    ) -> Result<Option<Vec<u8>>, Failure> {
        Ok(Some(match format {
            Format::Gif => self.film(Film::Gif, style)?,
            Format::Pvd => self.collection(path)?,
            Format::Png if self.has_frames => self.film(Film::Png, style)?,
            Format::Csv if self.has_frames => {
                self.course(&self.query.given).csv(&self.query.given).into()
            }
            _ => return Ok(None),
        }))
    }
}
