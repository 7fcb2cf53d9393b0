//! From a design and the page's inputs to the problem that they describe.

use gfnet_base::{Error, ErrorKind, place, refuse};
use gfnet_formula::{Formula, FormulaError, Name, Scope};
use gfnet_geometry::{Domain, Path};
use gfnet_import::outline::{Outlines, nest};
use gfnet_import::text::printable;
use gfnet_problem::input::{imported, problem_name, read_conductivity};
use gfnet_problem::{Figure, Material, Medium, Physics, Problem, UNKNOWN};
use gfnet_scene::Word;
use gfnet_scene::design::Design;
use gfnet_scene::inputs::{Inputs, Slot};
use gfnet_scene::physics::{self, Property, Term};

use crate::drawing::Drawing;

/// The paper's problem, with a note if its outlines had to be simplified. A refusal names the place, where there is one.
pub fn checked(design: &Design) -> Result<(Problem, Option<String>), Error> {
    let coefficient =
        |name: &str, text: &str| Formula::parse_with(text, &[]).map_err(misread(name));
    let [a, r] = design.coefficients();
    let ((a, r), (domain, note)) = ((coefficient("a", a)?, coefficient("r", r)?), domain(design)?);
    Ok((Problem::new(problem_name(design.title()), domain, a, r)?, note))
}

fn misread(name: &str) -> impl Fn(FormulaError) -> Error {
    move |error| Error::new(ErrorKind::Formula, format!("{name} cannot be read: {error}"))
}

/// A design's domain, with a note if its outlines had to be simplified.
pub fn domain(design: &Design) -> Result<(Domain, Option<String>), Error> {
    let paths = one_region(Drawing::of(design)?.0)?;
    imported(Outlines { paths, notes: Vec::new() }).map(|(domain, mut notes)| (domain, notes.pop()))
}

/// Whether elements could solve a design that is not the paper's problem.
pub fn suits_elements(design: &Design) -> bool {
    let (inputs, coefficients) = (Inputs::default(), design.coefficients());
    let has_sliders = !inputs.parameters(coefficients).is_empty();
    let general = |(domain, _)| {
        Problem::general(String::new(), domain, physics(coefficients, &inputs, &Scope::default())?)
    };
    has_sliders || domain(design).and_then(general).is_ok()
}

/// The equation of some inputs, at their sliders' values. `a` and `r` are the `model`'s unless they have their own.
pub fn physics(model: [&str; 2], inputs: &Inputs, scope: &Scope) -> Result<Physics, Error> {
    let formula = |name: &str, text: &str, slot: Option<Slot>| {
        let formula = scope.read(text).map_err(misread(name))?;
        let mut values = inputs.constants(formula.letters(), slot);
        values.retain(|value| value.0 != UNKNOWN);
        let formula = formula.bind(&values);
        let is_free = |&letter: &Name| slot.is_some() || letter == UNKNOWN && name.starts_with('a');
        if let Some(letter) = formula.letters().into_iter().find(|letter| !is_free(letter)) {
            refuse!(Formula, "{name} cannot hold {letter}; leave that out");
        }
        Ok(formula)
    };
    let conductivity =
        |name: &str, text: &str| read_conductivity(text, |entry| formula(name, entry, None));
    let term = |name, term, usual| formula(name, inputs.physics.text(term).unwrap_or(usual), None);
    let material = |stated: &physics::Material| {
        let name = printable(stated.name.trim());
        let text = |key: Property| {
            Some((format!("{} in `{name}`", key.word()), &stated.texts[key as usize]))
                .filter(|own| !own.1.trim().is_empty())
        };
        let own = |key, slot| text(key).map(|(name, text)| formula(&name, text, slot)).transpose();
        let outlines = Drawing::of(&Design { path: stated.path.clone(), ..Design::default() })
            .map_err(|error| Error::new(error.kind(), format!("the material `{name}`: {error}")))?;
        Ok(Material {
            figure: Figure::new(outlines.0.iter().flat_map(Path::spans).cloned().collect()),
            a: text(Property::A).map(|(name, text)| conductivity(&name, text)).transpose()?,
            r: own(Property::R, None)?,
            c: own(Property::C, None)?,
            f: own(Property::F, Some(Slot::F))?,
            name: name.clone(),
        })
    };
    Ok(Physics {
        medium: Medium {
            a: conductivity("a", inputs.physics.text(Term::A).unwrap_or(model[0]))?,
            r: term("r", Term::R, model[1])?,
            c: term("c", Term::C, "1")?,
        },
        b: [term("b", Term::Bx, "0")?, term("b", Term::By, "0")?],
        axisymmetric: inputs.physics.axisymmetric,
        materials: inputs.physics.materials.iter().map(material).collect::<Result<_, Error>>()?,
    })
}

fn one_region(loops: Vec<Path>) -> Result<Vec<Path>, Error> {
    let mut regions = nest(loops)?;
    let smallest =
        regions.iter().map(|own| &own[0]).min_by(|a, b| a.area().abs().total_cmp(&b.area().abs()));
    match smallest.and_then(|path| path.points().next()) {
        Some(z) if regions.len() > 1 => refuse!(
            Domain,
            "the drawing has {} separate regions, one of them at {}; join them with another shape, \
             or delete all but one",
            regions.len(),
            place([z.re, z.im])
        ),
        _ => Ok(regions.pop().unwrap_or_default()),
    }
}
