//! The terms of `c u_t - ∇·(a∇u) + b·∇u + r u = f`, as they are stated.

use gfnet_formula::{Formula, Name};
use gfnet_geometry::{Bezier, C, bounding_box};

/// The letter of the solution, which `a` may hold.
pub const UNKNOWN: Name = Name::plain('u');

#[derive(Clone, Debug, PartialEq)]
pub enum Conductivity {
    Isotropic(Formula),
    /// The entries `xx`, `yy` and `xy` of a symmetric matrix.
    Tensor([Formula; 3]),
}

/// The coefficients that hold in one material, or outside them all.
#[derive(Clone, Debug, PartialEq)]
pub struct Medium {
    pub a: Conductivity,
    pub r: Formula,
    pub c: Formula,
}

/// A part of the domain with coefficients of its own. Those that it lacks are the problem's.
#[derive(Clone, Debug, PartialEq)]
pub struct Material {
    pub name: String,
    pub figure: Figure,
    pub a: Option<Conductivity>,
    pub r: Option<Formula>,
    pub c: Option<Formula>,
    /// It takes the place of the source there.
    pub f: Option<Formula>,
}

/// All of an equation but its source.
#[derive(Clone, Debug, PartialEq)]
pub struct Physics {
    /// What holds outside the materials.
    pub medium: Medium,
    /// The velocity.
    pub b: [Formula; 2],
    /// Whether x is the distance from an axis, and y runs along it.
    pub axisymmetric: bool,
    /// Each lies over those before it.
    pub materials: Vec<Material>,
}

/// A part of the plane. A point is inside if a ray from it crosses an odd number of the spans.
#[derive(Clone, Debug, PartialEq)]
pub struct Figure {
    spans: Vec<Bezier>,
    bounds: [f64; 4],
}

impl Figure {
    pub fn new(spans: Vec<Bezier>) -> Self {
        let [low, high] = bounding_box(spans.iter().flat_map(Bezier::points));
        Self { spans, bounds: [low.re, low.im, high.re, high.im] }
    }

    pub fn spans(&self) -> &[Bezier] {
        &self.spans
    }

    pub fn bounds(&self) -> [f64; 4] {
        self.bounds
    }

    pub fn contains(&self, [x, y]: [f64; 2]) -> bool {
        let [x0, y0, x1, y1] = self.bounds;
        (x0..=x1).contains(&x)
            && (y0..=y1).contains(&y)
            && self.spans.iter().map(|span| span.winding(C::new(x, y))).sum::<i32>() % 2 != 0
    }
}

/// `a` times a vector, from the entries `xx`, `yy` and `xy`.
pub fn conduct([xx, yy, xy]: [f64; 3], slope: C) -> C {
    C::new(xx * slope.re + xy * slope.im, xy * slope.re + yy * slope.im)
}

impl Conductivity {
    /// One formula, or the three entries.
    pub fn entries(&self) -> &[Formula] {
        match self {
            Self::Isotropic(a) => std::slice::from_ref(a),
            Self::Tensor(entries) => entries,
        }
    }

    pub fn map(&self, change: impl Fn(&Formula) -> Formula) -> Self {
        match self {
            Self::Isotropic(a) => Self::Isotropic(change(a)),
            Self::Tensor(entries) => Self::Tensor(entries.each_ref().map(change)),
        }
    }

    pub fn is_nonlinear(&self) -> bool {
        self.entries().iter().any(|entry| entry.has(UNKNOWN))
    }

    /// `[xx, yy, xy]` at some points, where the solution has the values `u`.
    pub fn values(&self, points: &[[f64; 2]], u: &[f64]) -> Vec<[f64; 3]> {
        let values = |entry: &Formula| entry.values_with(points, UNKNOWN, u);
        match self {
            Self::Isotropic(a) => values(a).into_iter().map(|a| [a, a, 0.0]).collect(),
            Self::Tensor(entries) => {
                let [xx, yy, xy] = entries.each_ref().map(values);
                (0..xx.len()).map(|k| [xx[k], yy[k], xy[k]]).collect()
            }
        }
    }
}

impl std::fmt::Display for Conductivity {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self {
            Self::Isotropic(a) => a.fmt(formatter),
            Self::Tensor([xx, yy, xy]) => {
                write!(formatter, "{{ xx = {xx}, yy = {yy}, xy = {xy} }}")
            }
        }
    }
}

impl Medium {
    pub fn formulas(&self) -> impl Iterator<Item = &Formula> {
        self.a.entries().iter().chain([&self.r, &self.c])
    }
}

impl Physics {
    /// Those of the paper's operator.
    pub fn plain(a: Formula, r: Formula) -> Self {
        let medium = Medium { a: Conductivity::Isotropic(a), r, c: Formula::constant(1.0) };
        let b = [0.0; 2].map(Formula::constant);
        Self { medium, b, axisymmetric: false, materials: Vec::new() }
    }

    pub fn has_flow(&self) -> bool {
        self.b.iter().any(|part| part.as_constant() != Some(0.0))
    }

    /// What holds outside the materials, and then in each of them.
    pub(crate) fn media(&self) -> Vec<Medium> {
        let Medium { a, r, c } = &self.medium;
        let of = |material: &Material| Medium {
            a: material.a.as_ref().unwrap_or(a).clone(),
            r: material.r.as_ref().unwrap_or(r).clone(),
            c: material.c.as_ref().unwrap_or(c).clone(),
        };
        [self.medium.clone()].into_iter().chain(self.materials.iter().map(of)).collect()
    }

    /// The number of the material at a point, counted from one; zero outside them all.
    pub fn material_at(&self, point: [f64; 2]) -> usize {
        self.materials
            .iter()
            .rposition(|material| material.figure.contains(point))
            .map_or(0, |k| k + 1)
    }

    /// Every formula in it, the sources of the materials too.
    pub fn formulas(&self) -> impl Iterator<Item = &Formula> {
        let of_materials = self.materials.iter().flat_map(|Material { a, r, c, f, .. }| {
            a.iter().flat_map(Conductivity::entries).chain([r, c, f].into_iter().flatten())
        });
        self.medium.formulas().chain(&self.b).chain(of_materials)
    }
}
