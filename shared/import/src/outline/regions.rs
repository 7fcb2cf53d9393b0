//! From loops to regions with holes, and the choice of one.

use gfnet_base::{Error, brief, refuse};
use gfnet_geometry::{C, Path, bounding_box};

use super::affine::{at, size};
use super::contacts::contacts;
use super::notes::Notes;

/// Nesting compares every pair, and no domain can have more outlines.
const MOST_LOOPS: usize = 2000;
/// A refusal describes this many regions.
const LISTED: usize = 5;

/// An outer loop, and then its holes.
pub type Region = Vec<Path>;

/// For each loop, the least of the others that holds it.
pub fn parents(loops: &[Path]) -> Result<Vec<Option<usize>>, Error> {
    if loops.len() > MOST_LOOPS {
        refuse!(
            Domain,
            "it has {} closed outlines, over the limit of 2,000; leave out the smallest",
            loops.len()
        );
    }
    let areas: Vec<_> = loops.iter().map(|path| path.area().abs()).collect();
    let boxes: Vec<_> = loops.iter().map(|path| bounding_box(path.points())).collect();
    let mut by_area: Vec<_> = (0..loops.len()).collect();
    by_area.sort_by(|&a, &b| areas[a].total_cmp(&areas[b]));
    let parent = |(path, area): (&Path, &f64)| {
        let z = path.spans().next()?.point(0.5);
        let boxed = |[low, high]: [C; 2]| {
            (low.re..=high.re).contains(&z.re) && (low.im..=high.im).contains(&z.im)
        };
        by_area
            .iter()
            .copied()
            .find(|&k| areas[k] > *area && boxed(boxes[k]) && loops[k].winding(z) != 0)
    };
    Ok(loops.iter().zip(&areas).map(parent).collect())
}

/// A loop within a region is its hole, and one within a hole is a region again.
pub fn nest(loops: Vec<Path>) -> Result<Vec<Region>, Error> {
    let size = size(loops.iter().flat_map(|path| &path.0))?;
    let parents = parents(&loops)?;
    let is_hole = |k: usize| std::iter::successors(parents[k], |&k| parents[k]).count() % 2 == 1;
    let outer: Vec<_> = (0..loops.len()).filter(|&k| !is_hole(k)).collect();
    // Loops that cross would otherwise pass for separate regions.
    if outer.len() > 1
        && let Some(contact) = contacts(loops.iter(), size)?.first()
    {
        refuse!(
            Domain,
            "outlines cross or touch at {}; trim them to one outline, or move them apart",
            at(contact.at)
        );
    }
    let region = |outer: usize| {
        let holes = (0..loops.len()).filter(|&k| parents[k] == Some(outer));
        [outer].into_iter().chain(holes).map(|k| loops[k].clone()).collect()
    };
    Ok(outer.into_iter().map(region).collect())
}

/// `wanted` counts from 1 for the largest.
pub fn pick(
    regions: Vec<Region>,
    wanted: Option<usize>,
    notes: &mut Notes,
) -> Result<Region, Error> {
    size(regions.iter().flatten().flat_map(|path| &path.0))?;
    let area = |region: &Region| {
        2.0 * region[0].area().abs() - region.iter().map(|path| path.area().abs()).sum::<f64>()
    };
    let mut regions: Vec<_> = regions.into_iter().map(|region| (area(&region), region)).collect();
    regions.sort_by(|a, b| b.0.total_cmp(&a.0));
    let count = regions.len();
    if let Some(number) =
        wanted.or((count == 1).then_some(1)).filter(|number| (1..=count).contains(number))
    {
        if count > 1 {
            notes.add(format!("region {number} of {count} is taken"));
        }
        return Ok(regions.swap_remove(number - 1).1);
    }
    let line = |((area, region), number): (&(f64, Region), usize)| {
        let [low, high] =
            bounding_box(region[0].spans().flat_map(|span| [0.0, 0.5].map(|t| span.point(t))));
        format!("\n  {number}: area {}, from {} to {}", brief(*area), at(low), at(high))
    };
    let list: String = regions.iter().zip(1..=LISTED).map(line).collect();
    let rest = if count > LISTED { "\n  and smaller ones" } else { "" };
    match wanted {
        Some(number) => {
            refuse!(Domain, "there is no region {number}; choose from 1 to {count}:{list}{rest}")
        }
        None => refuse!(
            Domain,
            "it has {count} separate regions, and a domain is one; pick it with `--region N`, or \
             `region = N` in a problem file:{list}{rest}"
        ),
    }
}

/// A polygon whose vertices may repeat, and need not return to the first.
pub fn ring(mut vertices: Vec<C>, notes: &mut Notes) -> Result<Path, Error> {
    let count = vertices.len();
    vertices.dedup();
    if vertices.len() < count {
        notes.add("repeated points are taken once");
    }
    match Path::polygon(&vertices) {
        path if path.0.len() >= 3 => Ok(path),
        path => refuse!(
            Domain,
            "an outline has {} distinct points, and needs at least 3",
            path.0.len().max(vertices.len().min(1))
        ),
    }
}
