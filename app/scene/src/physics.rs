//! What the user adds to a model's equation, as typed. Finite elements solve any problem that has some of it.

use gfnet_geometry::{Domain, Place};
use serde::{Deserialize, Serialize};

use crate::Point;
use crate::word::words;

/// More would not fit in a link, or in the list.
pub const MAX_MATERIALS: usize = 200;
/// How many colours the style sheet has for materials.
pub const COLOURS: u8 = 8;

words! {
    /// A coefficient of `c u_tt + d u_t - ∇·(a∇u) + b·∇u + r u`.
    Term {
        A = "conductivity",
        R = "reaction",
        Bx = "bx",
        By = "by",
        C = "c",
        D = "d",
    }
}

words! {
    /// What a material may have of its own.
    Property {
        A = "a",
        R = "r",
        C = "c",
        F = "f",
    }
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Material {
    pub name: String,
    /// The index of its colour, which is less than [`COLOURS`].
    pub colour: u8,
    /// SVG's path syntax with y upward. An outline within another is a hole in it.
    pub path: String,
    /// Indexed by [`Property`]. A blank one is as it is around the material.
    pub texts: [String; 4],
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Physics {
    /// Indexed by [`Term`]. A blank `a` or `r` is the model's.
    pub texts: [String; 6],
    pub axisymmetric: bool,
    /// Each lies over those before it.
    pub materials: Vec<Material>,
    pub slits: Vec<Vec<Point>>,
}

impl Physics {
    /// `None` if it is blank.
    pub fn text(&self, term: Term) -> Option<&str> {
        Some(&self.texts[term as usize][..]).filter(|text| !text.trim().is_empty())
    }

    /// Whether it leaves the model's operator as it is. A wave's damping is no part of that.
    pub fn is_plain(&self) -> bool {
        self.texts[..Term::D as usize].iter().all(|text| text.trim().is_empty())
            && !self.axisymmetric
            && self.materials.is_empty()
            && self.slits.is_empty()
    }

    /// Gives a material the name, the `a` and the `c` of a substance. A name that is taken gets a number.
    pub fn make_of(&mut self, index: usize, [name, a, c]: [&str; 3]) {
        let is_free = |name: &String| {
            self.materials
                .iter()
                .enumerate()
                .all(|(other, material)| other == index || material.name != *name)
        };
        let name = [name.into()]
            .into_iter()
            .chain((2..).map(|number| format!("{name} {number}")))
            .find(is_free);
        let Some((material, name)) = self.materials.get_mut(index).zip(name) else { return };
        (
            material.name,
            material.texts[Property::A as usize],
            material.texts[Property::C as usize],
        ) = (name, a.into(), c.into());
    }

    /// Whether a name stands in any of its formulas.
    pub fn mentions(&self, name: &str) -> bool {
        self.texts
            .iter()
            .chain(self.materials.iter().flat_map(|material| &material.texts))
            .any(|text| text.contains(name))
    }

    /// Slits are named by their order, so all are set aside on a domain that has no room for one.
    pub fn slits_on(&self, domain: &Domain) -> &[Vec<Point>] {
        let fits = self.slits.iter().flatten().all(|&point| domain.locate(point) != Place::Outside);
        if fits { &self.slits } else { &[] }
    }
}

/// Each key of an `a` that is typed as `{ xx = 4, yy = 1 }` with its formula, or else the whole text with no key.
pub fn entries(text: &str) -> Vec<(&str, &str)> {
    let Some(inner) = text.trim().strip_prefix('{').and_then(|rest| rest.strip_suffix('}')) else {
        return vec![("", text)];
    };
    let is_key =
        |before: &str| ["xx", "yy", "xy"].iter().any(|key| before.trim_end().ends_with(key));
    let signs = Vec::from_iter(
        inner.match_indices('=').map(|sign| sign.0).filter(|&at| is_key(&inner[..at])),
    );
    let key = |sign: usize| inner[..sign].trim_end().len() - 2;
    let entry = |(index, &sign): (usize, &usize)| {
        let end = signs.get(index + 1).map_or(inner.len(), |&next| key(next));
        (&inner[key(sign)..][..2], inner[sign + 1..end].trim_matches([' ', ',', '"']))
    };
    if signs.is_empty() { vec![("", text)] } else { signs.iter().enumerate().map(entry).collect() }
}

#[cfg(test)]
#[test]
fn a_tensor_is_parted_at_its_keys_alone() {
    assert_eq!(
        entries("{ xx = max(k, 2), yy=\"x >= 0\" }"),
        [("xx", "max(k, 2)"), ("yy", "x >= 0")]
    );
    assert_eq!(entries("{1 + x}"), [("", "{1 + x}")]);
}
