//! Turns a field into the picture that a job asks for.

mod pixels;
mod surface;

use gfnet_figure::{Scale, contour, nodal_lines};
use gfnet_problem::Problem;
use gfnet_scene::Point;
use gfnet_scene::engine::Painter;
use gfnet_scene::inputs::{Slot, Study};
use gfnet_scene::protocol::{Job, Picture};
use gfnet_scene::quantity::Quantity;
use gfnet_scene::scene::Layer;
use gfnet_scene::zoom::{extent, holds};

use wasm_split_helpers::wasm_split;

use crate::grid::{Field, Quality};
use crate::lazy::Loaded;

pub use pixels::Pixels;

/// The most pixels in a picture that must keep up with a gesture, and in a finished one.
const DRAFT_PIXELS: f64 = 330_000.0;
const SHARP_PIXELS: f64 = 2_600_000.0;
/// And in a surface that moves by itself, and in a picture that is saved.
const FILM_PIXELS: f64 = 220_000.0;
const FIGURE_PIXELS: f64 = 9_000_000.0;
/// A field that passes a locked range by less than this share of it has not left it.
const BARELY: f64 = 5e-3;
/// The share of the area around a singularity that the colour bar, or the box, leaves out.
const OFF_THE_BAR: f64 = 2e-3;
const OUT_OF_THE_BOX: f64 = 4e-4;
/// About how many contours span the colour bar.
const CONTOURS: usize = 14;
const BAR_COLOURS: usize = 48;
/// The pixels across a map of the whole, which gives a surface its range and a close-up its cut.
const UNSEEN_MAP: f64 = 400.0;
/// A surface that moves has a range already.
const UNSEEN_IN_A_FILM: f64 = 150.0;

/// A picture, but for the overlays that need the solver, with its RGBA image and its values.
pub type Rendered = (Picture, Vec<[u8; 4]>, Pixels);

/// Whether a job asks for no surface, no arrows and no field lines, so that [`render_plain`] serves it.
pub fn is_plain(job: &Job) -> bool {
    job.camera.is_none()
        && !job.layers.contains(&Layer::Flux)
        && !job.layers.contains(&Layer::Lines)
}

pub fn render(problem: &Problem, job: &Job, field: &Field, how: (Quality, bool)) -> Rendered {
    rendered::<false>(problem, job, field, how)
}

/// Renders a job that [`is_plain`]. It has no code for surfaces or flux, and so keeps that out of the first download.
pub fn render_plain(problem: &Problem, job: &Job, field: &Field, how: (Quality, bool)) -> Rendered {
    rendered::<true>(problem, job, field, how)
}

fn rendered<const IS_PLAIN: bool>(
    problem: &Problem,
    job: &Job,
    field: &Field,
    (quality, is_figure): (Quality, bool),
) -> Rendered {
    let whole = problem.domain().bounds();
    let is_film = job.clock.is_running && job.camera.is_some();
    let budget = match () {
        _ if is_figure => FIGURE_PIXELS,
        _ if is_film => FILM_PIXELS,
        _ if quality.is_finished() => SHARP_PIXELS,
        _ => DRAFT_PIXELS,
    };
    // A surface has no outline to hide its jagged edge, so it is drawn large and shrunk.
    let least = if quality.is_finished() && job.camera.is_some() { 2.0 } else { 0.0 };
    let density = job.density.max(least).min((budget / (job.size[0] * job.size[1])).sqrt());
    let counted = |size: [f64; 2]| size.map(|side| (side.round() as usize).max(2));
    let image = counted(job.size.map(|side| side * density));
    let rastered = |bounds: [f64; 4], size: [usize; 2]| {
        let raster = field.mesh.raster(bounds, size);
        (Pixels { values: raster.0.values(&field.values), size, bounds }, raster)
    };
    let unseen = || {
        let sides = [whole[2] - whole[0], whole[3] - whole[1]];
        let across = if is_film { UNSEEN_IN_A_FILM } else { UNSEEN_MAP };
        rastered(whole, counted(sides.map(|side| across * side / extent(whole))))
    };
    let (pixels, raster) = match job.camera {
        None => rastered(job.window.unwrap_or(whole), image),
        Some(_) => unseen(),
    };
    let (scale, beyond) = scale(job, field, &pixels);
    let scale = if job.inputs.study().is_timed() { scale.for_fronts() } else { scale };
    let range @ (low, high) = scale.range();

    let coloured = |values: &[f32]| {
        let mut rgba = scale.colours(values);
        if job.layers.contains(&Layer::Contours) && job.show != Quantity::BlockError {
            contour(&mut rgba, (values, image[0]), &scale, CONTOURS, density);
        }
        if job.inputs.study() == Study::Modes && job.show == Quantity::Solution {
            nodal_lines(&mut rgba, (values, image[0]), high.max(-low) as f32, density);
        }
        rgba
    };
    let rgba = if let Some(camera) = job.camera.filter(|_| !IS_PLAIN) {
        let projection = camera.projection(whole, image.map(|side| side as f64));
        let sight = surface::look(field, range, projection, image);
        let mut rgba = coloured(&sight.values);
        sight.shade(&mut rgba);
        rgba
    } else {
        let mut rgba = coloured(&pixels.values);
        raster
            .1
            .iter()
            .for_each(|&[outside, inside]| rgba[outside as usize] = rgba[inside as usize]);
        rgba
    };

    let sample = |i: usize| low + (high - low) * i as f64 / (BAR_COLOURS - 1) as f64;
    let flows = !IS_PLAIN && job.show.has_flux() && job.camera.is_none() && !scale.is_flat();
    let [arrows, lines] =
        [Layer::Flux, Layer::Lines].map(|layer| flows && job.layers.contains(&layer));
    let cut = |ends| if job.window.is_some() { unseen().0.cut(ends) } else { pixels.cut(ends) };
    let picture = Picture {
        symbol: job.show.symbol(!job.inputs.is_blank(Slot::Exact)).into(),
        painter: Painter::OtherProblem,
        camera: job.camera,
        bounds: pixels.bounds,
        image,
        field: pixels.size,
        range: [low, high],
        beyond,
        colours: (0..BAR_COLOURS).map(|i| scale.colour(sample(i) as f32)).collect(),
        arrows: if arrows { pixels.arrows(problem, &scale) } else { Vec::new() },
        lines: if lines { pixels.lines(problem, &scale) } else { Vec::new() },
        cut: job.cut.map(cut).unwrap_or_default(),
        mesh: Vec::new(),
        borders: Vec::new(),
        quadrature: Vec::new(),
        boundary: Vec::new(),
    };
    (picture, rgba, pixels)
}

#[wasm_split(views, fallible)]
pub fn render_later<'a>(
    problem: &'a Problem,
    job: &'a Job,
    field: &'a Field,
    how: (Quality, bool),
) -> Loaded<'a, Rendered> {
    Ok(Box::pin(async move { Ok(render(problem, job, field, how)) }))
}

/// The slits and the borders of a problem, as lines.
pub fn borders(problem: &Problem) -> Vec<Vec<Point>> {
    problem.borders().iter().map(|border| border.polyline(problem.domain().frame())).collect()
}

/// The colours for what is in sight, and whether the field runs past their low and high end.
fn scale(job: &Job, field: &Field, pixels: &Pixels) -> (Scale, [bool; 2]) {
    let is_part =
        job.window.is_some_and(|window| !field.mesh.points.iter().all(|&p| holds(window, p)));
    let is_seen = is_part && pixels.values.iter().any(|value| value.is_finite());
    let own = Scale::of(if is_seen { &pixels.values } else { &field.values });
    let (low, high) = own.range();
    if let Some([least, most]) = job.range {
        let slack = if own.is_flat() { high - low } else { BARELY * (most - least) };
        return (own.locked(least, most), [low < least - slack, high > most + slack]);
    }
    if !field.singular {
        return (own, [false; 2]);
    }
    let share = if job.camera.is_some() { OUT_OF_THE_BOX } else { OFF_THE_BAR };
    let ([low, high], beyond) = pixels.trimmed([low, high], share);
    // An error of either sign is as bad, and zero must look like none.
    let reach = high.max(-low);
    (
        if job.show.is_check() { Scale::between(-reach, reach) } else { Scale::between(low, high) },
        beyond,
    )
}
