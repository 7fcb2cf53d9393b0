//! A triangle within an element, and the plain quadrature rule on it.

use gfnet_geometry::{C, Element, REFERENCE, cross, depth, length, segment_distance};

use crate::reference::DuffyRule;

#[derive(Clone, Copy, Debug)]
pub struct Cell {
    pub element: u32,
    /// In the element's reference triangle.
    pub reference: [C; 3],
    /// Their images in the frame.
    pub vertices: [C; 3],
    pub diameter: f64,
    /// How far it may swell past the straight triangle.
    pub bulge: f64,
}

/// A quadrature node.
#[derive(Clone, Copy, Debug)]
pub struct Node {
    /// In the element's reference triangle.
    pub q: C,
    pub z: C,
    pub weight: f64,
}

impl Node {
    /// From a weight in the reference triangle.
    pub fn on(element: &Element, q: C, weight: f64) -> Self {
        let (z, [u, v]) = element.map(q);
        Self { q, z, weight: weight * cross(u, v) }
    }
}

impl Cell {
    pub fn whole(elements: &[Element], element: u32) -> Self {
        Self::new(elements, element, REFERENCE)
    }

    fn new(elements: &[Element], index: u32, reference: [C; 3]) -> Self {
        let element = &elements[index as usize];
        let vertices = reference.map(|q| element.point(q));
        let swell = |k: usize| {
            let next = (k + 1) % 3;
            length(
                element.point((reference[k] + reference[next]) / 2.0)
                    - (vertices[k] + vertices[next]) / 2.0,
            )
        };
        Self {
            element: index,
            reference,
            vertices,
            diameter: (0..3)
                .map(|k| length(vertices[k] - vertices[(k + 1) % 3]))
                .fold(0.0, f64::max),
            bulge: if element.is_curved() { (0..3).map(swell).fold(0.0, f64::max) } else { 0.0 },
        }
    }

    /// Whether it is all of its element.
    pub fn is_whole(&self) -> bool {
        self.reference == REFERENCE
    }

    pub fn quarters(&self, elements: &[Element]) -> [Self; 4] {
        quarters(self.reference).map(|reference| Self::new(elements, self.element, reference))
    }

    /// The element's reference point for one of the cell's own.
    pub fn lift(&self, q: C) -> C {
        within(self.reference, q)
    }

    /// The cell's own reference point for one of the element's.
    pub fn lower(&self, q: C) -> C {
        barycentric(self.reference, q)
    }

    pub fn centre(&self) -> C {
        self.vertices.iter().sum::<C>() / 3.0
    }

    /// That of the straight triangle.
    pub fn area(&self) -> f64 {
        let [a, b, c] = self.vertices;
        cross(b - a, c - a) / 2.0
    }

    /// No more than the distance from `z`.
    pub fn distance(&self, z: C) -> f64 {
        if depth(barycentric(self.vertices, z)) >= 0.0 {
            return 0.0;
        }
        let sides =
            (0..3).map(|k| segment_distance(self.vertices[k], self.vertices[(k + 1) % 3], z));
        (sides.fold(f64::INFINITY, f64::min) - self.bulge).max(0.0)
    }

    pub fn plain_nodes(
        &self,
        elements: &[Element],
        duffy: &DuffyRule,
    ) -> impl Iterator<Item = Node> {
        self.nodes(elements, &duffy.nodes)
    }

    /// For a rule on the reference triangle.
    pub fn nodes(&self, elements: &[Element], rule: &[(C, f64)]) -> impl Iterator<Item = Node> {
        let (element, [a, b, c]) = (&elements[self.element as usize], self.reference);
        rule.iter()
            .map(move |&(q, weight)| Node::on(element, self.lift(q), weight * cross(b - a, c - a)))
    }
}

pub fn quarters([a, b, c]: [C; 3]) -> [[C; 3]; 4] {
    let (ab, bc, ca) = ((a + b) / 2.0, (b + c) / 2.0, (c + a) / 2.0);
    [[a, ab, ca], [b, bc, ab], [c, ca, bc], [bc, ca, ab]]
}

pub fn within([a, b, c]: [C; 3], q: C) -> C {
    a + (b - a) * q.re + (c - a) * q.im
}

fn barycentric([a, b, c]: [C; 3], z: C) -> C {
    C::new(cross(z - a, c - a), cross(b - a, z - a)) / cross(b - a, c - a)
}

/// A vector of the frame in the reference triangle of a cell whose map has these derivatives.
pub(crate) fn in_reference([u, v]: [C; 2], vector: C) -> C {
    C::new(cross(vector, v), cross(u, vector)) / cross(u, v)
}

/// A gradient in the frame, from that in the reference triangle.
pub(crate) fn in_frame([u, v]: [C; 2], slope: C) -> C {
    (v * slope.re - u * slope.im) * (-C::I / cross(u, v))
}
