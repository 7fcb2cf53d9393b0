//! The parts of a drawing that are named as materials, and the domain that they make with the rest.

use gfnet_base::Error;
use gfnet_geometry::{Bezier, C, Path};

use super::affine::size;
use super::chain::closed_loops;
use super::notes::Notes;
use super::paint::{self, Effect, Shape};
use super::regions::{Region, nest};

/// The two sides of a span are tried this fraction of the drawing's size away from it.
const ASIDE: f64 = 1e-5;

/// The border of a material, in any order. A point is inside if a ray from it crosses an odd number.
pub type Spans = Vec<Bezier>;

/// The names that a reader is asked for.
#[derive(Clone, Copy, Default)]
pub(super) struct Layers<'a> {
    /// All, if there are none.
    pub wanted: &'a [String],
    pub materials: &'a [String],
}

fn encloses(loops: &[Path], z: C) -> bool {
    loops.iter().map(|path| path.winding(z)).sum::<i32>() % 2 != 0
}

/// Whether some point beside the border of one figure lies in both.
fn overlap(figures: [&[Path]; 2], size: f64) -> bool {
    figures.iter().flat_map(|loops| loops.iter()).flat_map(Path::spans).any(|span| {
        let (point, slope) = span.at(0.437);
        let across = C::I * slope * (ASIDE * size / slope.norm());
        [point + across, point - across]
            .iter()
            .any(|&z| figures.iter().all(|loops| encloses(loops, z)))
    })
}

/// The `regions`, with those of the `materials` added that have no area in common with them.
pub(super) fn united(regions: Vec<Region>, materials: &[Vec<Path>]) -> Result<Vec<Region>, Error> {
    if materials.is_empty() {
        return Ok(regions);
    }
    let rest = regions.concat();
    let size = size(rest.iter().chain(materials.iter().flatten()).flat_map(|path| &path.0))?;
    let apart = materials.iter().filter(|loops| !overlap([&rest, loops], size));
    let shape =
        |loops: &Vec<Path>| Shape { loops: loops.clone(), even_odd: true, effect: Effect::Add };
    let shapes = Vec::from_iter([&rest].into_iter().chain(apart).map(shape));
    if shapes.len() == 1 {
        return Ok(regions);
    }
    // Borders that two materials share are doubled by design, and need no note.
    nest(closed_loops(paint::boundary(&shapes)?.0, &mut Notes::default())?)
}
