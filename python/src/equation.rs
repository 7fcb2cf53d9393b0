//! The terms of an equation, and its materials.

use gfnet_shared::{self as shared, Definitions, Error};
use pyo3::prelude::*;

use crate::domain::Curve;

/// It is read from the attributes of `gfnet.domain.Terms`.
#[derive(FromPyObject)]
pub struct Equation {
    a: String,
    r: String,
    c: String,
    b: [String; 2],
    axisymmetric: bool,
    materials: Vec<Material>,
}

/// A name, an outline, its holes, and any `a`, `r`, `c` and `f`.
#[derive(FromPyObject)]
struct Material(String, Curve, Vec<Curve>, [Option<String>; 4]);

impl Material {
    fn read(self) -> Result<shared::Material, Error> {
        let Self(name, outline, holes, terms) = self;
        let mut material = shared::Material::new(&name, outline.outline()?);
        for hole in holes {
            material = material.hole(hole.outline()?);
        }
        let setters =
            [shared::Material::a, shared::Material::r, shared::Material::c, shared::Material::f];
        let given = setters.into_iter().zip(terms).filter_map(|(set, text)| Some((set, text?)));
        Ok(given.fold(material, |material, (set, text)| set(material, &text)))
    }
}

impl Equation {
    pub fn read(self, definitions: &Definitions) -> Result<shared::Equation, Error> {
        let Self { a, r, c, b: [x, y], axisymmetric, materials } = self;
        let plane = shared::Equation::default().a(&a).r(&r).c(&c).b(&x, &y).defining(definitions);
        let equation = if axisymmetric { plane.axisymmetric() } else { plane };
        materials.into_iter().try_fold(equation, |all, material| Ok(all.material(material.read()?)))
    }
}
