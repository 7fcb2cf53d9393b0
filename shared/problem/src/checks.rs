//! What elements ask of an equation, and what a learned Green's function asks beyond that.

use gfnet_base::{Error, brief, refuse};
use gfnet_formula::Formula;
use gfnet_geometry::{C, Domain};
use gfnet_import::text::quoted;

use crate::borders::TOUCHING;
use crate::coefficient::{Coefficient, Demand};
use crate::physics::{Conductivity, Medium, Physics, UNKNOWN};

/// Refuses coefficients that are not finite, and an `a` or a `c` that is not positive.
pub(crate) fn for_elements(
    domain: &Domain,
    physics: &Physics,
    media: &[Medium],
) -> Result<(), Error> {
    let least_x = domain.bounds()[0];
    if physics.axisymmetric && least_x < -TOUCHING * domain.frame().scale {
        refuse!(
            Domain,
            "the domain reaches x = {}, but with `axisymmetric` x is the distance from the axis; draw \
             only the half of the section where x ≥ 0",
            brief(least_x)
        );
    }
    for (index, material) in physics.materials.iter().enumerate() {
        if physics.materials[..index].iter().any(|earlier| earlier.name == material.name) {
            refuse!(Input, "two materials are called {}; rename one", quoted(&material.name));
        }
    }
    let check = |name: &str, formula: &Formula, demand, applies: &dyn Fn(C) -> bool| {
        let coefficient = Coefficient { name, formula, domain, demand, applies };
        coefficient.spot_check().and_then(|()| coefficient.search())
    };
    physics.b.iter().try_for_each(|part| check("b", part, Demand::Finite, &|_| true))?;
    for (index, Medium { a, r, c }) in media.iter().enumerate() {
        let applies = |z: C| physics.material_at(domain.frame().outward(z)) == index;
        let mut demands =
            vec![("r", r.clone(), Demand::Finite), ("c", c.clone(), Demand::Positive)];
        match a {
            // Only the solve can tell which values u takes.
            _ if a.is_nonlinear() => {
                let letters = a.entries().iter().flat_map(Formula::letters);
                if let Some(letter) = letters.into_iter().find(|&letter| letter != UNKNOWN) {
                    refuse!(Coefficient, "a uses the letter {letter}; put a number in its place");
                }
            }
            Conductivity::Isotropic(a) => demands.push(("a", a.clone(), Demand::Positive)),
            Conductivity::Tensor([xx, yy, xy]) => demands.extend([
                ("the entry xx of a", xx.clone(), Demand::Positive),
                ("the entry yy of a", yy.clone(), Demand::Positive),
                ("the determinant of a", xx.times(yy).minus(&xy.times(xy)), Demand::Positive),
            ]),
        }
        let within =
            index.checked_sub(1).map(|k| format!(" in {}", quoted(&physics.materials[k].name)));
        for (name, formula, demand) in demands {
            check(
                &(name.to_owned() + within.as_deref().unwrap_or_default()),
                &formula,
                demand,
                &applies,
            )?;
        }
    }
    Ok(())
}

/// The first thing that a problem has and the paper's lacks, but for rough or negative coefficients.
pub(crate) fn beyond_the_paper(domain: &Domain, physics: &Physics) -> Option<&'static str> {
    let Medium { a, c, .. } = &physics.medium;
    let features = [
        (!physics.materials.is_empty(), "materials"),
        (!domain.slits().is_empty(), "slits"),
        (physics.axisymmetric, "axial symmetry"),
        (physics.has_flow(), "a velocity b"),
        (a.is_nonlinear(), "an a that holds u"),
        (matches!(a, Conductivity::Tensor(_)), "an anisotropic a"),
        (c.as_constant() != Some(1.0), "a capacity c"),
    ];
    features.into_iter().find(|feature| feature.0).map(|feature| feature.1)
}
