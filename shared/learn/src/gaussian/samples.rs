//! The pairs `(x, ξ)` of the loss: sources from one mesh, and points from three around each.

use fastrand::Rng;
use gfnet_base::Error;
use gfnet_geometry::{C, Mesh};
use gfnet_problem::Problem;

use super::options::Options;
use crate::random::pick;

/// A point `x` of the frame, with the operator there.
#[derive(Clone, Copy, Debug)]
pub struct Site {
    pub z: C,
    pub a: f64,
    /// `∇a`.
    pub slope: C,
    pub r: f64,
    /// Of its squared residual.
    pub weight: f64,
    /// Which of the three meshes it is a vertex of.
    mesh: usize,
    on_wall: bool,
}

/// The vertices of the three meshes.
pub struct Sites {
    pub all: Vec<Site>,
    /// `c₁s` and `c₂s`.
    reach: [f64; 2],
}

/// Indices of a site and of a source.
pub type Pair = [u32; 2];

/// The pairs of one block, or a mini-batch of them.
#[derive(Clone, Default)]
pub struct Pairs {
    pub interior: Vec<Pair>,
    pub wall: Vec<Pair>,
}

impl Sites {
    /// The operator is divided by `unit`.
    pub fn new(problem: &Problem, options: &Options, unit: f64) -> Result<Self, Error> {
        let (frame, mut all) = (problem.domain().frame(), Vec::new());
        let slopes = [0, 1].map(|axis| problem.a().derivative(axis));
        for (index, &count) in options.meshes.iter().enumerate() {
            let Mesh { vertices, on_wall, .. } = Mesh::with_vertices(problem.domain(), count)?;
            let [a, ax, ay, r] = [problem.a(), &slopes[0], &slopes[1], problem.r()]
                .map(|formula| formula.values(&vertices));
            let sites = (0..vertices.len()).map(|v| Site {
                z: frame.inward(vertices[v]),
                a: a[v] / unit,
                slope: C::new(ax[v], ay[v]) * frame.scale / unit,
                r: r[v] * frame.scale * frame.scale / unit,
                weight: options.mesh_weights[index],
                mesh: index,
                on_wall: on_wall[v],
            });
            // A vertex may sit on the one point where the formula for ∇a is 0/0.
            all.extend(sites.filter(|x| x.on_wall || (x.slope + x.a + x.r).is_finite()));
        }
        Ok(Self { all, reach: [options.c1 * options.s, options.c2 * options.s] })
    }

    /// The sites that go with the source `ξ`, and their indices.
    pub fn around(&self, xi: C) -> impl Iterator<Item = (u32, &Site)> {
        (0..).zip(&self.all).filter(move |(_, site)| {
            let distance = (site.z.re - xi.re).abs().max((site.z.im - xi.im).abs());
            let [near, far] = self.reach;
            site.mesh == if distance <= near { 0 } else { 1 + usize::from(distance >= far) }
        })
    }

    pub fn pairs(&self, sources: &[C]) -> Pairs {
        let mut pairs = Pairs::default();
        for (source, &xi) in (0..).zip(sources) {
            for (index, site) in self.around(xi) {
                let kind = if site.on_wall { &mut pairs.wall } else { &mut pairs.interior };
                kind.push([index, source]);
            }
        }
        pairs
    }
}

impl Pairs {
    /// `count` interior pairs and half as many wall pairs, which cost far less, with replacement.
    pub fn draw(&self, count: usize, rng: &mut Rng) -> Self {
        let mut draw =
            |from: &[Pair], count| (0..count).filter_map(|_| pick(from, rng).copied()).collect();
        Self { interior: draw(&self.interior, count), wall: draw(&self.wall, count.div_ceil(2)) }
    }
}
