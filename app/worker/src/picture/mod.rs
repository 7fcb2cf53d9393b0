//! Turns a field into the picture that a job asks for.

mod pixels;
mod surface;

use gfnet_figure::{Scale, contour};
use gfnet_problem::Problem;
use gfnet_scene::inputs::Slot;
use gfnet_scene::protocol::{Job, Picture};
use gfnet_scene::quantity::Quantity;
use gfnet_scene::scene::Layer;

use crate::grid::{Field, Quality};

pub use pixels::Pixels;

/// The most pixels in a picture that must keep up with a gesture, and in a finished one.
const DRAFT_PIXELS: f64 = 330_000.0;
const SHARP_PIXELS: f64 = 2_600_000.0;
/// The share of the area around a singularity that the colour bar, or the box, leaves out.
const OFF_THE_BAR: f64 = 2e-3;
const OUT_OF_THE_BOX: f64 = 4e-4;
/// About how many contours span the colour bar.
const CONTOURS: usize = 14;
const BAR_COLOURS: usize = 48;
/// The pixels across the map that gives a surface its range and its cut, and is never shown.
const BEHIND_A_SURFACE: f64 = 300.0;

/// The picture, but for the overlays that need the solver, with its RGBA image and its values.
pub fn render(
    problem: &Problem,
    job: &Job,
    field: &Field,
    quality: Quality,
) -> (Picture, Vec<[u8; 4]>, Pixels) {
    let bounds @ [x0, y0, x1, y1] = problem.domain().bounds();
    let (wanted, budget) = match quality {
        // A surface has no outline to hide its jagged edge, so it is drawn large and shrunk.
        Quality::Sharp if job.camera.is_some() => (job.density.max(2.0), SHARP_PIXELS),
        Quality::Sharp => (job.density, SHARP_PIXELS),
        _ => (job.density, DRAFT_PIXELS),
    };
    let density = wanted.min((budget / (job.size[0] * job.size[1])).sqrt());
    let whole = |size: [f64; 2]| size.map(|side| (side.round() as usize).max(2));
    let image = whole(job.size.map(|side| side * density));
    let size = match job.camera {
        None => image,
        Some(_) => {
            whole([x1 - x0, y1 - y0].map(|side| BEHIND_A_SURFACE * side / (x1 - x0).max(y1 - y0)))
        }
    };
    let raster = field.mesh.raster(bounds, size);
    let pixels = Pixels { values: raster.0.values(&field.values), size, bounds };

    let (low, high) = Scale::of(&field.values).range();
    let ([low, high], beyond) = match (field.singular, job.camera) {
        (false, _) => ([low, high], [false; 2]),
        (true, None) => pixels.trimmed([low, high], OFF_THE_BAR),
        (true, Some(_)) => pixels.trimmed([low, high], OUT_OF_THE_BOX),
    };
    let scale = Scale::between(low, high);
    let range @ (low, high) = scale.range();

    let coloured = |values: &[f32]| {
        let mut rgba = scale.colours(values);
        if job.layers.contains(&Layer::Contours) && job.show != Quantity::BlockError {
            contour(&mut rgba, (values, image[0]), &scale, CONTOURS, density);
        }
        rgba
    };
    let rgba = if let Some(camera) = job.camera {
        let projection = camera.projection(bounds, image.map(|side| side as f64));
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
    let flux = job.layers.contains(&Layer::Flux) && job.show.has_flux() && job.camera.is_none();
    let picture = Picture {
        symbol: job.show.symbol(!job.inputs.is_blank(Slot::Exact)).into(),
        camera: job.camera,
        image,
        field: size,
        range: [low, high],
        beyond,
        colours: (0..BAR_COLOURS).map(|i| scale.colour(sample(i) as f32)).collect(),
        arrows: if flux { pixels.arrows(problem.a(), &scale) } else { Vec::new() },
        cut: job.cut.map(|ends| pixels.cut(ends)).unwrap_or_default(),
        mesh: Vec::new(),
        quadrature: Vec::new(),
        boundary: Vec::new(),
    };
    (picture, rgba, pixels)
}
