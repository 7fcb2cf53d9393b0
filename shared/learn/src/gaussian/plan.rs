//! Which blocks are trained, in what order, and which are mirror images of them.

use gfnet_base::Error;
use gfnet_geometry::{C, Mesh};
use gfnet_problem::Problem;

use super::motion::Mirror;
use super::options::Options;
use crate::subdomain::Subdomain;

/// Rectangles this alike are mirror images, but for rounding.
const SAME_BLOCK: f64 = 1e-7;
/// A vertex this near a block's side belongs to the blocks on both sides.
const ON_ITS_SIDE: f64 = 1e-9;
/// Lengths are compared to one part in this many, so that rounding breaks no tie.
const TICKS: f64 = 1e6;

/// One network to train.
pub struct Task {
    /// The centre of its rectangle, in the frame.
    pub centre: C,
    pub sources: Vec<C>,
    /// The blocks that it serves, its own first, each with the mirror that leads there.
    pub images: Vec<(Mirror, Subdomain)>,
    /// The earlier task whose network it starts from.
    pub parent: Option<usize>,
}

/// `points` are where a symmetry of the coefficients is checked.
pub fn plan(
    problem: &Problem,
    options: &Options,
    grid: [usize; 2],
    points: &[C],
) -> Result<Vec<Task>, Error> {
    let (domain, frame) = (problem.domain(), problem.domain().frame());
    let mesh = Mesh::with_vertices(domain, options.sources)?;
    let inner =
        mesh.vertices.iter().zip(&mesh.on_boundary).filter(|(_, on_boundary)| !**on_boundary);
    let sources: Vec<C> = inner.map(|(&vertex, _)| frame.inward(vertex)).collect();
    let usable = |&(k, mirror): &(usize, Mirror)| {
        k == 0 || (options.mirror && mirror.preserves(problem, points))
    };
    let mirrors: Vec<_> = Mirror::all().enumerate().filter(usable).map(|(_, m)| m).collect();

    let mut tasks: Vec<Task> = Vec::new();
    let rectangle = |subdomain: &Subdomain| {
        let [x0, y0, x1, y1] = subdomain.bounds;
        let (low, high) = (frame.inward([x0, y0]), frame.inward([x1, y1]));
        ((low + high) / 2.0, (high - low) / 2.0)
    };
    for subdomain in Subdomain::grid(domain, domain.bounds(), grid) {
        let (centre, half) = rectangle(&subdomain);
        let leads_here = |mirror: &Mirror, from: C| {
            (mirror.apply(from) - centre).norm() < SAME_BLOCK
                && (mirror.apply(half).re.abs() - half.re).abs() < SAME_BLOCK
        };
        let twin = tasks.iter_mut().find_map(|task| {
            Some((*mirrors.iter().find(|mirror| leads_here(mirror, task.centre))?, task))
        });
        if let Some((mirror, task)) = twin {
            task.images.push((mirror, subdomain));
            continue;
        }
        let within = |z: &C| {
            (z - centre).re.abs() <= half.re + ON_ITS_SIDE
                && (z - centre).im.abs() <= half.im + ON_ITS_SIDE
        };
        let mut sources: Vec<C> = sources.iter().copied().filter(within).collect();
        // The paper drops a block without a vertex, but `u` may be asked for there too.
        if sources.is_empty() {
            sources.push(subdomain.inner_point);
        }
        tasks.push(Task { centre, sources, images: vec![(mirrors[0], subdomain)], parent: None });
    }

    if options.warm_start {
        // Blocks far from the boundary are the easiest, so they go first.
        let rounded = |length: f64| (length * TICKS).round() as i64;
        tasks.sort_by_cached_key(|task| {
            (-rounded(domain.distance(task.images[0].1.centre)), rounded(task.centre.norm()))
        });
        for k in 1..tasks.len() {
            tasks[k].parent =
                (0..k).min_by_key(|&j| rounded((tasks[j].centre - tasks[k].centre).norm()));
        }
    }
    Ok(tasks)
}
