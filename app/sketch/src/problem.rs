//! From a design to the problem that it describes, and to a problem file.

use gfnet_base::{Error, ErrorKind, place, refuse};
use gfnet_formula::Formula;
use gfnet_geometry::Path;
use gfnet_import::outline::{Outlines, nest};
use gfnet_problem::Problem;
use gfnet_problem::input::{imported, problem_name};
use gfnet_scene::design::Design;

use crate::drawing::Drawing;

/// With a note if its outlines had to be simplified. A refusal names the place, where there is one.
pub fn checked(design: &Design) -> Result<(Problem, Option<String>), Error> {
    let coefficient = |name: &str, text: &str| {
        let misread =
            |error| Error::new(ErrorKind::Formula, format!("{name} cannot be read: {error}"));
        Formula::parse_with(text, &[]).map_err(misread)
    };
    let [a, r] = design.coefficients();
    let (a, r) = (coefficient("a", a)?, coefficient("r", r)?);
    let paths = one_region(Drawing::of(design)?.0)?;
    let (domain, mut notes) = imported(Outlines { paths, notes: Vec::new() })?;
    Ok((Problem::new(problem_name(design.title()), domain, a, r)?, notes.pop()))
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

/// The text of a problem file, from which `gfnet train` makes the same problem.
pub fn file(design: &Design) -> String {
    let [a, r] = design.coefficients().map(quoted);
    let mut text =
        format!("name = {}\na = {a}\nr = {r}\n\n[domain]\n", quoted(&problem_name(design.title())));
    if !design.edges.is_empty() {
        text += "# A path cannot name its edges. The .gfnet model keeps their names.\n";
    }
    text += &format!("path = {}\n", quoted(&design.path));
    text.extend(
        design.tolerance.map(|tolerance| format!("\n[training]\ntolerance = {tolerance:e}\n")),
    );
    text
}

/// As a string of TOML.
fn quoted(text: &str) -> String {
    format!(
        "\"{}\"",
        text.replace('\\', "\\\\").replace('"', "\\\"").replace(char::is_control, " ")
    )
}
