//! From outlines as they were drawn, with curves and any number of vertices, to a domain.

use gfnet_base::{Error, brief, refuse};

use crate::advice::name;
use crate::bezier::Bezier;
use crate::domain::{Domain, MAX_VERTICES};
use crate::flatten::flatten;
use crate::outline::Outline;
use crate::path::{Path, bounding_box};
use crate::plane::C;
use crate::simplify::simplify;
use crate::tracing::{Curves, MAX_SPANS};

/// The tolerance that a domain is first made for.
pub const USUAL_TOLERANCE: f64 = 1e-4;
/// How far a polygon may stray in the frame at that tolerance. Its error lies in a layer that thins
/// with the chords, so the distance goes as this power of the tolerance; up to what a screen shows.
const USUAL_DISTANCE: f64 = 1e-4;
const POWER: f64 = 0.8;
const DISTANCES: [f64; 2] = [3e-7, 1e-3];
/// Under this half width in the frame, the polygon must stray less in proportion; but not by taking
/// more vertices than the next, since so many have chords shorter than the width already.
const STOUT: f64 = 0.25;
const SLENDER_VERTICES: f64 = 600.0;
/// Polygons cross where curves only come close, so a refused domain is tried this much finer.
const FINER: f64 = 16.0;
/// Curves are cut more coarsely by this factor at a time, until they are within the vertex limit.
const COARSER: f64 = 1.3;
/// An outline that must be simplified keeps about this many vertices. Training costs their cube.
const SIMPLIFIED: usize = 1000;
/// Simplifying starts at this distance in the frame, which only drops vertices in a line, doubles
/// it until few enough are left, and gives up at the last.
const SIMPLIFYING: [f64; 2] = [1e-9, 0.03];

/// One outline, as a user gives it.
#[derive(Clone, Debug, PartialEq)]
pub enum Contour {
    Plain(Outline),
    Path(Path),
}

impl Contour {
    fn path(&self) -> Option<Path> {
        match self {
            Self::Plain(Outline::Polygon(points)) => {
                Some(Path::polygon(&points.iter().map(|&[x, y]| C::new(x, y)).collect::<Vec<_>>()))
            }
            Self::Plain(Outline::Circle { .. }) => None,
            Self::Path(path) => Some(path.clone()),
        }
    }

    /// Its true curves, after refusing numbers that describe nothing. Messages call it by `name`.
    pub fn spans(&self, name: &str) -> Result<Vec<Bezier>, Error> {
        if let Self::Plain(outline) = self {
            outline.bounds(name)?;
        }
        let path = match *self {
            Self::Plain(Outline::Circle { centre: [x, y], radius }) => {
                Path::ellipse(C::new(x, y), [radius; 2], 0.0)
            }
            _ => self.path().unwrap_or_default(),
        };
        if !path.is_sound() {
            refuse!(Domain, "{name} is empty, or has numbers that are not finite");
        }
        Ok(path.spans().cloned().collect())
    }

    fn flattened(&self, is_hole: bool, aim: f64) -> (Outline, f64) {
        match self {
            Self::Plain(outline) => (outline.clone(), 0.0),
            Self::Path(path) => flatten(path, is_hole, aim),
        }
    }

    /// The path, if the outline that is made from it says less.
    fn kept(&self) -> Option<Path> {
        let Self::Path(path) = self else { return None };
        (path.is_curved() || path.0.iter().any(|edge| !edge.names.is_empty())).then(|| path.clone())
    }
}

/// The domain within the first contour and outside the others, for answers to this tolerance, and a
/// note if it had to be simplified.
pub fn domain(contours: &[Contour], tolerance: f64) -> Result<(Domain, Option<String>), Error> {
    let scale = scale(contours)?;
    let aim = (USUAL_DISTANCE * (tolerance / USUAL_TOLERANCE).powf(POWER))
        .clamp(DISTANCES[0], DISTANCES[1]);
    let spans = |contour: &Contour| contour.kept().map_or(0, |path| path.spans().count());
    if contours.iter().map(spans).sum::<usize>() <= MAX_SPANS
        && let Some(made) = flattened(contours, aim, scale)
    {
        let finer =
            |error| flattened(contours, aim / FINER, scale).and_then(Result::ok).ok_or(error);
        let made = made.or_else(finer)?;
        let slender =
            for_its_width(&made).and_then(|share| flattened(contours, share * aim, scale));
        return Ok((slender.and_then(Result::ok).unwrap_or(made), None));
    }
    let (domain, distance) = simplified(contours, scale)?;
    let note = format!(
        "the outlines have over 2,000 vertices, and are simplified to {}, within {} of the originals",
        vertices(domain.outlines()),
        brief(format!("{distance:.1e}").parse().unwrap_or(distance))
    );
    Ok((domain, (distance > SIMPLIFYING[0] * scale).then_some(note)))
}

/// The share of its straying that a slender domain should have, if that is less.
fn for_its_width(domain: &Domain) -> Option<f64> {
    // The count goes as the root of the distance.
    let least = (vertices(domain.outlines()) as f64 / SLENDER_VERTICES).powi(2);
    Some((domain.half_width() / STOUT).max(least))
        .filter(|&share| share < 1.0 && domain.straying() > 0.0)
}

/// The same domain, with polygons that suit another tolerance.
pub fn for_tolerance(made: &Domain, tolerance: f64) -> Result<Domain, Error> {
    let is_due = tolerance != USUAL_TOLERANCE && made.slits().is_empty();
    let Some(curves) = made.true_curves().filter(|_| is_due) else {
        return Ok(made.clone());
    };
    let contour = |(outline, path): (&Outline, &Option<Path>)| {
        path.clone().map_or_else(|| Contour::Plain(outline.clone()), Contour::Path)
    };
    let contours: Vec<_> = made.outlines().iter().zip(&curves.paths).map(contour).collect();
    Ok(domain(&contours, tolerance)?.0)
}

/// About the frame's scale, after refusing numbers that describe nothing.
fn scale(contours: &[Contour]) -> Result<f64, Error> {
    let boxed = |(index, contour): (usize, &Contour)| match contour {
        Contour::Plain(outline) => outline.bounds(&name(index)),
        Contour::Path(path) if path.is_sound() => {
            let all = path.points().map(|z| [z.re, z.im]).collect::<Vec<_>>().repeat(3);
            Outline::Polygon(all).bounds(&name(index))?;
            let [low, high] = bounding_box(
                path.spans().flat_map(|span| [0.0, 0.25, 0.5, 0.75].map(|t| span.point(t))),
            );
            Ok([low.re, low.im, high.re, high.im])
        }
        Contour::Path(_) => {
            refuse!(Domain, "{} is empty, or has numbers that are not finite", name(index))
        }
    };
    let boxes = contours.iter().enumerate().map(boxed).collect::<Result<Vec<_>, _>>()?;
    match boxes.first().map(|[x0, y0, x1, y1]| (x1 - x0).max(y1 - y0) / 2.0) {
        Some(scale) if scale.is_normal() => Ok(scale),
        _ => refuse!(
            Domain,
            "the outline has no area; give at least 3 vertices that are not on one line"
        ),
    }
}

fn vertices(outlines: &[Outline]) -> usize {
    outlines.iter().map(Outline::count).sum()
}

/// `None` if no polygons that are near enough keep to the vertex limit.
fn flattened(contours: &[Contour], mut aim: f64, scale: f64) -> Option<Result<Domain, Error>> {
    loop {
        let (mut outlines, distances): (Vec<_>, Vec<_>) =
            contours.iter().enumerate().map(|(k, own)| own.flattened(k > 0, aim * scale)).unzip();
        let (count, distance) = (vertices(&outlines), distances.into_iter().fold(0.0, f64::max));
        if count <= MAX_VERTICES {
            let paths: Vec<_> = contours.iter().map(Contour::kept).collect();
            return Some(Domain::new(outlines.remove(0), outlines).and_then(|domain| {
                let curves = Curves { distance: distance / domain.frame().scale, paths };
                if curves.paths.iter().all(Option::is_none) {
                    Ok(domain)
                } else {
                    domain.with_curves(curves)
                }
            }));
        }
        // The count goes as the root of the distance.
        aim *= COARSER.max((count as f64 / MAX_VERTICES as f64).powi(2));
        if distance == 0.0 || aim > DISTANCES[1] {
            return None;
        }
    }
}

/// With its distance from the contours, in their units.
fn simplified(contours: &[Contour], scale: f64) -> Result<(Domain, f64), Error> {
    let paths: Vec<_> = contours.iter().map(Contour::path).collect();
    let (mut distance, mut refusal) = (SIMPLIFYING[0] * scale, None);
    while distance < SIMPLIFYING[1] * scale {
        let simpler = |(contour, path): (&Contour, &Option<Path>)| {
            let simpler = path.as_ref().map(|path| simplify(path, distance));
            // A hole that would vanish stays as it is.
            simpler.filter(|path| path.0.len() >= 3).map_or_else(|| contour.clone(), Contour::Path)
        };
        let contours: Vec<_> = contours.iter().zip(&paths).map(simpler).collect();
        let count = |contour: &Contour| contour.path().map_or(1, |path| path.spans().count());
        let count: usize = contours.iter().map(count).sum();
        let most = if distance > SIMPLIFYING[0] * scale {
            SIMPLIFIED.max(3 * contours.len()).min(MAX_VERTICES)
        } else {
            MAX_VERTICES
        };
        if count <= most {
            // A simplified outline may cross itself where a coarser one does not.
            match flattened(&contours, USUAL_DISTANCE, scale) {
                Some(Ok(domain)) => return Ok((domain, distance)),
                Some(Err(error)) => _ = refusal.get_or_insert(error),
                None => {}
            }
        }
        distance *= (count as f64 / most as f64).clamp(2.0, FINER);
    }
    match refusal {
        Some(error) => Err(error),
        None => refuse!(
            Domain,
            "the domain has {} outlines, too many or too intricate for the limit of 2,000 vertices; leave out the smallest holes",
            contours.len()
        ),
    }
}
