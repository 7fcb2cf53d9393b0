//! Equations beyond the paper's: materials, anisotropy, a capacity, a flow and axial symmetry.

use gfnet_base::{Error, refuse};
use gfnet_formula::{Name, Scope};
use gfnet_import::text::printable;
use gfnet_problem::input::read_conductivity;
use gfnet_problem::{Conductivity, Figure, Medium, Physics};
use gfnet_solve::solver::{TIME, UNKNOWN};

use crate::definitions::Definitions;
use crate::domain::Outline;
use crate::formula::Formula;

/// The terms of `c u_t - ∇·(a∇u) + b·∇u + r u`, as formulas. The default is Poisson's equation.
///
/// ```
/// use gfnet_shared::{Conditions, Domain, Equation, Material, Options, Outline, Problem};
///
/// let wall = Domain::new(Outline::rectangle([0.0, 0.0], [2.0, 1.0]), [])?;
/// let steel = Material::new("steel", Outline::rectangle([1.0, 0.0], [2.0, 1.0])).a("3");
/// let problem = Problem::of(wall, &Equation::default().material(steel))?;
/// let conditions = Conditions::new(0.0).and("left: u = 4").and("top, bottom: insulated");
/// let solution = problem.solve(0.0, &conditions, &[[1.0, 0.5]], Options::default())?;
/// assert!(solution.u[0].is_some_and(|u| (u - 1.0).abs() < 1e-9));
/// # Ok::<(), gfnet_shared::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct Equation {
    terms: Terms,
    b: Option<[String; 2]>,
    axisymmetric: bool,
    materials: Vec<Material>,
    scope: Scope,
}

/// A part of a domain with coefficients of its own. Those that it is not given are the equation's.
#[derive(Clone, Debug)]
pub struct Material {
    name: String,
    outlines: Vec<Outline>,
    terms: Terms,
    f: Option<String>,
}

#[derive(Clone, Debug, Default)]
struct Terms {
    a: Option<String>,
    r: Option<String>,
    c: Option<String>,
}

fn tensor(xx: &str, yy: &str, xy: &str) -> String {
    format!("{{ xx = {xx}, yy = {yy}, xy = {xy} }}")
}

fn read(
    name: &str,
    text: Option<&String>,
    scope: &Scope,
    free: &[Name],
) -> Result<Option<gfnet_formula::Formula>, Error> {
    text.map(|text| Formula::named(name, text, scope, free)).transpose()
}

impl Terms {
    /// Messages have some words `after` the name of each term.
    fn a(&self, scope: &Scope, after: &str) -> Result<Option<Conductivity>, Error> {
        let entry = |text: &str| Formula::named(&format!("a{after}"), text, scope, &[UNKNOWN]);
        self.a.as_ref().map(|text| read_conductivity(text, entry)).transpose()
    }
}

impl Equation {
    /// The conductivity. It may jump, and it may hold `u`.
    #[must_use]
    pub fn a(mut self, a: &str) -> Self {
        self.terms.a = Some(a.into());
        self
    }

    /// An anisotropic conductivity, by the entries of its symmetric matrix.
    #[must_use]
    pub fn anisotropic(self, xx: &str, yy: &str, xy: &str) -> Self {
        self.a(&tensor(xx, yy, xy))
    }

    /// The reaction, of either sign.
    #[must_use]
    pub fn r(mut self, r: &str) -> Self {
        self.terms.r = Some(r.into());
        self
    }

    /// The capacity, which multiplies `u_t`, `u_tt` or an eigenvalue.
    #[must_use]
    pub fn c(mut self, c: &str) -> Self {
        self.terms.c = Some(c.into());
        self
    }

    /// The velocity, along x and along y.
    #[must_use]
    pub fn b(self, x: &str, y: &str) -> Self {
        Self { b: Some([x.into(), y.into()]), ..self }
    }

    /// Makes the domain half the section of a body of revolution: x is the distance from the axis, and y runs
    /// along it. Totals are then over the whole turn.
    #[must_use]
    pub fn axisymmetric(self) -> Self {
        Self { axisymmetric: true, ..self }
    }

    /// Adds a material. It is clipped to the domain, and lies over those before it.
    #[must_use]
    pub fn material(mut self, material: Material) -> Self {
        self.materials.push(material);
        self
    }

    /// Gives names a meaning in its formulas, and in those of its materials.
    #[must_use]
    pub fn defining(self, definitions: &Definitions) -> Self {
        Self { scope: definitions.0.clone(), ..self }
    }

    pub(crate) fn physics(&self) -> Result<Physics, Error> {
        let (Self { terms, scope, .. }, constant) = (self, gfnet_formula::Formula::constant);
        let formula = |name, text: Option<&String>, usual| {
            Ok::<_, Error>(read(name, text, scope, &[])?.unwrap_or(constant(usual)))
        };
        let part = |axis: usize| formula("b", self.b.as_ref().map(|b| &b[axis]), 0.0);
        Ok(Physics {
            medium: Medium {
                a: terms.a(scope, "")?.unwrap_or(Conductivity::Isotropic(constant(1.0))),
                r: formula("r", terms.r.as_ref(), 0.0)?,
                c: formula("c", terms.c.as_ref(), 1.0)?,
            },
            b: [part(0)?, part(1)?],
            axisymmetric: self.axisymmetric,
            materials: self
                .materials
                .iter()
                .map(|material| material.read(scope))
                .collect::<Result<_, _>>()?,
        })
    }
}

impl Material {
    /// The inside of an outline. Totals give its integral under this `name`.
    pub fn new(name: &str, outline: Outline) -> Self {
        Self {
            name: printable(name.trim()),
            outlines: vec![outline],
            terms: Terms::default(),
            f: None,
        }
    }

    /// Leaves out the inside of another outline, which lies within the first.
    #[must_use]
    pub fn hole(mut self, outline: Outline) -> Self {
        self.outlines.push(outline);
        self
    }

    /// As [`Equation::a`].
    #[must_use]
    pub fn a(mut self, a: &str) -> Self {
        self.terms.a = Some(a.into());
        self
    }

    /// As [`Equation::anisotropic`].
    #[must_use]
    pub fn anisotropic(self, xx: &str, yy: &str, xy: &str) -> Self {
        self.a(&tensor(xx, yy, xy))
    }

    /// As [`Equation::r`].
    #[must_use]
    pub fn r(mut self, r: &str) -> Self {
        self.terms.r = Some(r.into());
        self
    }

    /// As [`Equation::c`].
    #[must_use]
    pub fn c(mut self, c: &str) -> Self {
        self.terms.c = Some(c.into());
        self
    }

    /// A source, which takes the place of a study's own there. It may hold `t` and `u`.
    #[must_use]
    pub fn f(self, f: &str) -> Self {
        Self { f: Some(f.into()), ..self }
    }

    fn read(&self, scope: &Scope) -> Result<gfnet_problem::Material, Error> {
        if self.name.is_empty() {
            refuse!(Input, "a material has no name; give it one");
        }
        let (Self { terms, f, .. }, after) = (self, format!(" in `{}`", self.name));
        let formula = |name: &str, text: &Option<String>, free| {
            read(&(name.to_owned() + &after), text.as_ref(), scope, free)
        };
        let spans = self
            .outlines
            .iter()
            .map(|outline| outline.0.spans(&format!("the material `{}`", self.name)));
        Ok(gfnet_problem::Material {
            name: self.name.clone(),
            figure: Figure::new(spans.collect::<Result<Vec<_>, _>>()?.concat()),
            a: terms.a(scope, &after)?,
            r: formula("r", &terms.r, &[])?,
            c: formula("c", &terms.c, &[])?,
            f: formula("f", f, &[TIME, UNKNOWN])?,
        })
    }
}
