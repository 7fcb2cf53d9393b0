//! A mesh's nodes and elements, and the edges that only one element has.

use std::collections::{BTreeMap, BTreeSet, HashMap, HashSet};

use gfnet_base::{Error, refuse};
use gfnet_geometry::{Bezier, C, Edge, bounding_box};

/// Heights within this share of the mesh's size are level but for rounding.
const LEVEL: f64 = 1e-6;
/// The types of Gmsh's solid elements.
const SOLIDS: [i64; 16] = [4, 5, 6, 7, 11, 12, 13, 14, 17, 18, 19, 29, 30, 31, 92, 93];

/// An element's shape. Its nodes are its corners, then those of each edge in turn, then inner ones.
#[derive(Clone, Copy)]
pub struct Kind {
    corners: usize,
    order: usize,
    pub nodes: usize,
}

impl Kind {
    /// By its number in Gmsh's manual.
    pub fn of(number: i64) -> Result<Self, Error> {
        let (corners, order, nodes) = match number {
            15 => (1, 1, 1),
            1 => (2, 1, 2),
            8 => (2, 2, 3),
            26..=28 => (2, number - 23, number - 22),
            2 => (3, 1, 3),
            9 => (3, 2, 6),
            20 | 21 => (3, 3, number - 11),
            22 | 23 => (3, 4, 3 * (number - 18)),
            24 | 25 => (3, 5, 15 + 6 * (number - 24)),
            3 => (4, 1, 4),
            10 => (4, 2, 9),
            16 => (4, 2, 8),
            36..=38 => (4, number - 33, (number - 32).pow(2)),
            39..=41 => (4, number - 36, 4 * (number - 36)),
            _ if SOLIDS.contains(&number) => refuse!(
                Domain,
                "this is a 3D mesh, and GF-Net works in 2D; mesh a flat surface, with `gmsh -2`"
            ),
            _ => refuse!(
                Input,
                "it has elements of type {number}, which GF-Net does not read; mesh it with triangles or quadrangles of order 5 or less"
            ),
        };
        Ok(Self { corners, order: order as usize, nodes: nodes as usize })
    }
}

/// The nodes of the two ends, the lesser first.
type Key = [i64; 2];

#[derive(Default)]
pub struct Mesh {
    pub nodes: HashMap<i64, (C, f64)>,
    /// By the dimension and the tag of a physical group.
    pub names: HashMap<(i64, i64), String>,
    /// Every node of each edge, and the indices of the faces that have it.
    edges: BTreeMap<Key, (Vec<i64>, Vec<usize>)>,
    groups: HashMap<Key, Vec<i64>>,
    /// The index of each face, by its corners. Format 2 repeats an element for each of its groups.
    faces: HashMap<Vec<i64>, usize>,
    /// The faces of each physical group.
    surfaces: BTreeMap<i64, HashSet<usize>>,
}

impl Mesh {
    pub fn add(&mut self, Kind { corners, order, .. }: Kind, nodes: &[i64], groups: &[i64]) {
        let key = |a: i64, b: i64| [a.min(b), a.max(b)];
        let groups = groups.iter().map(|tag| tag.saturating_abs()).filter(|&tag| tag != 0);
        if corners < 3 {
            if corners == 2 {
                self.groups.entry(key(nodes[0], nodes[1])).or_default().extend(groups);
            }
            return;
        }
        let count = self.faces.len();
        let face = *self.faces.entry(nodes[..corners].to_vec()).or_insert(count);
        groups.for_each(|tag| _ = self.surfaces.entry(tag).or_default().insert(face));
        for k in (0..corners).filter(|_| face == count) {
            let (from, to) = (nodes[k], nodes[(k + 1) % corners]);
            let inner = &nodes[corners + k * (order - 1)..][..order - 1];
            let along = || ([&[from], inner, &[to]].concat(), Vec::new());
            self.edges.entry(key(from, to)).or_insert_with(along).1.push(face);
        }
    }

    fn name(&self, dimension: i64, tag: i64) -> String {
        self.names.get(&(dimension, tag)).cloned().unwrap_or_else(|| format!("physical{tag}"))
    }

    pub fn surface_names(&self) -> BTreeSet<String> {
        self.surfaces.keys().map(|&tag| self.name(2, tag)).collect()
    }

    /// That of the `wanted` groups of surfaces together, or of all the faces if none is named.
    pub fn boundary(&self, wanted: &[String]) -> Result<Vec<Edge>, Error> {
        if self.edges.is_empty() {
            refuse!(
                Domain,
                "it has no triangles or quadrangles; mesh the surface, and if it has physical groups, give the surface one too"
            );
        }
        let is_wanted = |tag: i64| {
            wanted.iter().any(|name| name.to_lowercase() == self.name(2, tag).to_lowercase())
        };
        let chosen = self.surfaces.iter().filter(|group| is_wanted(*group.0));
        let chosen: HashSet<_> = chosen.flat_map(|group| group.1).collect();
        let is_rim = |faces: &[usize]| {
            faces.iter().filter(|face| wanted.is_empty() || chosen.contains(face)).count() == 1
        };
        let rim = Vec::from_iter(self.edges.iter().filter(|edge| is_rim(&edge.1.1)));
        let node = |tag: &i64| match self.nodes.get(tag) {
            Some(&node) => Ok(node),
            None => {
                refuse!(Input, "an element has the node {tag}, which the file lacks; save it again")
            }
        };
        let used =
            self.edges.keys().filter(|_| wanted.is_empty()).chain(rim.iter().map(|edge| edge.0));
        let used = used.flatten().map(node).collect::<Result<Vec<_>, _>>()?;
        let [low, high] = bounding_box(used.iter().map(|node| node.0));
        if used.iter().any(|node| (node.1 - used[0].1).abs() > LEVEL * (high - low).norm()) {
            refuse!(
                Domain,
                "this mesh is a surface in 3D, and GF-Net works in 2D; put it in the xy plane"
            );
        }
        let edge = |(key, (nodes, _)): (&Key, &(Vec<i64>, _))| {
            let points =
                nodes.iter().map(|tag| Ok(node(tag)?.0)).collect::<Result<Vec<_>, Error>>()?;
            let tags = self.groups.get(key).into_iter().flatten();
            let mut names: Vec<_> = tags.map(|&tag| self.name(1, tag)).collect();
            names.sort();
            names.dedup();
            Ok(Edge { spans: vec![Bezier::interpolating(&points)], names })
        };
        rim.into_iter().map(edge).collect()
    }
}
