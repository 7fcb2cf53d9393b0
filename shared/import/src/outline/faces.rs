//! The faces that straight segments cut the plane into, however they meet.

use std::collections::HashMap;

use gfnet_base::Error;
use gfnet_geometry::{C, Edge, Path, bounding_box};

use super::affine::size;
use super::chain::nodes;
use super::contacts::{SAME, contacts, parts};
use super::twins::share_names;
use crate::limits::Budget;

/// A walk along the segments that keeps one face on its left.
struct Cycle {
    path: Path,
    bounds: [C; 2],
    /// Above zero if the face is inside it.
    area: f64,
}

pub struct Faces {
    /// The segments, cut where they meet.
    pub edges: Vec<Edge>,
    /// The face to the left of each edge and that to its right. `None` is the outside.
    pub sides: Vec<[Option<usize>; 2]>,
    cycles: Vec<Cycle>,
    size: f64,
    budget: Budget,
}

impl Faces {
    pub fn of(segments: Vec<Edge>) -> Result<Self, Error> {
        let size = size(segments.iter())?;
        let (edges, ends) = cut(segments, size)?;
        // The edge k runs forwards as the half-edge 2k, and backwards as 2k + 1.
        let start = |half: usize| edges[half / 2].ends()[half % 2];
        let heading = |half: usize| (start(half ^ 1) - start(half)).arg();
        let mut leaving = HashMap::<usize, Vec<usize>>::new();
        (0..2 * edges.len())
            .for_each(|half| leaving.entry(ends[half / 2][half % 2]).or_default().push(half));
        let mut next = vec![0; 2 * edges.len()];
        for fan in leaving.values_mut() {
            fan.sort_by(|&a, &b| heading(a).total_cmp(&heading(b)));
            // What arrives along one half-edge leaves by the next clockwise from it.
            fan.iter()
                .zip(fan.iter().cycle().skip(1))
                .for_each(|(&out, &back)| next[back ^ 1] = out);
        }
        let (mut owners, mut cycles) = (vec![None; next.len()], Vec::new());
        for first in 0..next.len() {
            let (mut half, mut vertices) = (first, Vec::new());
            while owners[half].is_none() {
                owners[half] = Some(cycles.len());
                vertices.push(start(half));
                half = next[half];
            }
            if !vertices.is_empty() {
                let path = Path::polygon(&vertices);
                cycles.push(Cycle { bounds: bounding_box(path.points()), area: path.area(), path });
            }
        }
        let mut faces = Self { edges, sides: Vec::new(), cycles, size, budget: Budget::default() };
        let mut named = Vec::new();
        for k in 0..faces.cycles.len() {
            named.push(if faces.encloses(k) { Some(k) } else { faces.around(faces.beside(k))? });
        }
        let face = |owner: Option<usize>| named[owner?];
        faces.sides = owners.chunks(2).map(|pair| [face(pair[0]), face(pair[1])]).collect();
        Ok(faces)
    }

    fn encloses(&self, k: usize) -> bool {
        self.cycles[k].area > (SAME * self.size).powi(2)
    }

    /// A point just to the left of all of a cycle, and so in the face that it is an island of.
    fn beside(&self, k: usize) -> C {
        let leftmost = self.cycles[k].path.points().min_by(|a, b| a.re.total_cmp(&b.re));
        leftmost.unwrap_or_default() - SAME * self.size / 2.0
    }

    /// The face that holds a point.
    pub fn around(&mut self, z: C) -> Result<Option<usize>, Error> {
        /// So many boxes are tried for the price of reading one item.
        const BOXES: usize = 256;
        let boxed = |&k: &usize| {
            let [low, high] = self.cycles[k].bounds;
            (low.re..=high.re).contains(&z.re)
                && (low.im..=high.im).contains(&z.im)
                && self.encloses(k)
        };
        let near = Vec::from_iter((0..self.cycles.len()).filter(boxed));
        let work =
            self.cycles.len() + near.iter().map(|&k| self.cycles[k].path.0.len()).sum::<usize>();
        self.budget.spend(work / BOXES)?;
        let around = near.into_iter().filter(|&k| self.cycles[k].path.winding(z) != 0);
        Ok(around.min_by(|&a, &b| self.cycles[a].area.total_cmp(&self.cycles[b].area)))
    }
}

/// The segments cut where they cross or touch, each part once, and the nodes at the parts' ends.
fn cut(segments: Vec<Edge>, size: f64) -> Result<(Vec<Edge>, Vec<[usize; 2]>), Error> {
    let segments = Vec::from_iter(segments.into_iter().map(|edge| Path(vec![edge])));
    let contacts = contacts(segments.iter(), size)?;
    let (mut contacts, mut pieces) = (&contacts[..], Vec::new());
    for (index, edge) in segments.iter().flat_map(|path| &path.0).enumerate() {
        let own;
        (own, contacts) = contacts.split_at(contacts.partition_point(|found| found.span == index));
        let piece = |span| vec![Edge { spans: vec![span], names: edge.names.clone() }];
        pieces.extend(parts(&edge.spans[0], own, SAME * size).into_iter().map(piece));
    }
    let all = nodes(&pieces, 4.0 * SAME * size);
    let (mut edges, mut ends, mut known) = (Vec::<Edge>::new(), Vec::new(), HashMap::new());
    for (piece, [from, to]) in pieces.into_iter().zip(all).filter(|(_, [from, to])| from != to) {
        match *known.entry([from.min(to), from.max(to)]).or_insert(edges.len()) {
            k if k < edges.len() => share_names(&piece, &mut edges[k..=k]),
            _ => {
                edges.extend(piece);
                ends.push([from, to]);
            }
        }
    }
    Ok((edges, ends))
}
