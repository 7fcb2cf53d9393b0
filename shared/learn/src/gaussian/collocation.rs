//! The pairs `(x, ξ)` of the loss: sources from one mesh, and points from three around each.

use fastrand::Rng;
use gfnet_base::Error;
use gfnet_geometry::{C, Mesh};
use gfnet_problem::Problem;

use super::options::Options;
use crate::random::pick;

/// A point `x` of the frame, with the operator there.
#[derive(Clone, Copy, Debug)]
pub struct CollocationPoint {
    pub z: C,
    pub a: f64,
    /// `∇a`.
    pub slope: C,
    pub r: f64,
    /// Of its squared residual.
    pub weight: f64,
    /// Which of the three meshes it is a vertex of.
    mesh: usize,
    on_boundary: bool,
}

/// The vertices of the three meshes.
pub struct CollocationPoints {
    pub all: Vec<CollocationPoint>,
    /// `c₁s` and `c₂s`.
    reach: [f64; 2],
}

/// Indices of a point and of a source.
pub type Pair = [u32; 2];

/// The pairs of one block, or a mini-batch of them.
#[derive(Clone, Default)]
pub struct Pairs {
    pub interior: Vec<Pair>,
    pub boundary: Vec<Pair>,
}

impl CollocationPoints {
    /// The operator is divided by `unit`.
    pub fn new(problem: &Problem, options: &Options, unit: f64) -> Result<Self, Error> {
        let (frame, mut all) = (problem.domain().frame(), Vec::new());
        let slopes = [0, 1].map(|axis| problem.a().derivative(axis));
        for (index, &count) in options.meshes.iter().enumerate() {
            let Mesh { vertices, on_boundary, .. } = Mesh::with_vertices(problem.domain(), count)?;
            let [a, ax, ay, r] = [problem.a(), &slopes[0], &slopes[1], problem.r()]
                .map(|formula| formula.values(&vertices));
            let collocation = (0..vertices.len()).map(|v| CollocationPoint {
                z: frame.inward(vertices[v]),
                a: a[v] / unit,
                slope: C::new(ax[v], ay[v]) * frame.scale / unit,
                r: r[v] * frame.scale * frame.scale / unit,
                weight: options.mesh_weights[index],
                mesh: index,
                on_boundary: on_boundary[v],
            });
            // A vertex may sit on the one point where the formula for ∇a is 0/0.
            all.extend(collocation.filter(|x| x.on_boundary || (x.slope + x.a + x.r).is_finite()));
        }
        Ok(Self { all, reach: [options.c1 * options.s, options.c2 * options.s] })
    }

    /// The points that go with the source `ξ`, and their indices.
    pub fn around(&self, xi: C) -> impl Iterator<Item = (u32, &CollocationPoint)> {
        (0..).zip(&self.all).filter(move |(_, point)| {
            let distance = (point.z.re - xi.re).abs().max((point.z.im - xi.im).abs());
            let [near, far] = self.reach;
            point.mesh == if distance <= near { 0 } else { 1 + usize::from(distance >= far) }
        })
    }

    pub fn pairs(&self, sources: &[C]) -> Pairs {
        let mut pairs = Pairs::default();
        for (source, &xi) in (0..).zip(sources) {
            for (index, point) in self.around(xi) {
                let kind =
                    if point.on_boundary { &mut pairs.boundary } else { &mut pairs.interior };
                kind.push([index, source]);
            }
        }
        pairs
    }
}

impl Pairs {
    /// `count` interior pairs and half as many boundary pairs, which cost far less, with
    /// replacement.
    pub fn draw(&self, count: usize, rng: &mut Rng) -> Self {
        let mut draw =
            |from: &[Pair], count| (0..count).filter_map(|_| pick(from, rng).copied()).collect();
        Self {
            interior: draw(&self.interior, count),
            boundary: draw(&self.boundary, count.div_ceil(2)),
        }
    }
}
