//! The `[domain]` table: an outline, its holes and its slits, typed or from files.

use gfnet_base::{Error, ErrorKind};
use gfnet_geometry::drawing::{self, Contour, USUAL_TOLERANCE};
use gfnet_geometry::{C, Domain, Outline, Path};
use gfnet_import::fault::fault_at;
use gfnet_import::outline::{self, Choice, Outlines, Spans};
use gfnet_import::text::printable;

use super::entry::{coordinates, table};
use super::settings::{Entry, Settings, Value};

pub(super) const KEYS: [&str; 11] = [
    "shape",
    "polygon",
    "rectangle",
    "circle",
    "ellipse",
    "path",
    "file",
    "region",
    "layer",
    "holes",
    "slits",
];
/// Those that give the outline of a hole or a material.
pub(super) const OUTLINE_KEYS: [&str; 6] =
    ["polygon", "rectangle", "circle", "ellipse", "path", "file"];
const SHAPES: [&str; 5] = ["square", "annulus", "lshape", "disc", "disk"];
const HOLE: &str = "{ circle = [0, 0, 0.25] }";

/// The bytes of a file that a problem file names, or why they cannot be had.
pub type Files<'a> = &'a dyn Fn(&str) -> Result<Vec<u8>, Error>;

/// The domain of one region's outlines, and the notes on it.
pub fn imported(Outlines { paths, notes }: Outlines) -> Result<(Domain, Vec<String>), Error> {
    made(&paths.into_iter().map(Contour::Path).collect::<Vec<_>>(), notes)
}

fn made(contours: &[Contour], mut notes: Vec<String>) -> Result<(Domain, Vec<String>), Error> {
    let (domain, note) = drawing::domain(contours, USUAL_TOLERANCE)?;
    notes.extend(note);
    Ok((domain, notes))
}

/// With its notes, and the borders of the `materials` that are named in its file.
pub(super) fn domain(
    (outer, line): (&Settings, usize),
    files: Files,
    materials: &[String],
) -> Result<(Domain, Vec<String>, Vec<Spans>), Error> {
    outer.expect_only(&KEYS)?;
    let mut notes = Vec::new();
    let entry = the_one_of(outer, &KEYS[..=OUTLINE_KEYS.len()], line)?;
    let (mut all, borders) = contours((outer, entry), (files, materials), &mut notes)?;
    let holes = outer.read("holes", |entry| match entry.value {
        Value::Table(_) => Ok(std::slice::from_ref(entry)),
        _ => entry.list(&format!("[{HOLE}]")),
    })?;
    for hole in holes.unwrap_or_default() {
        let keys = table(hole, HOLE)?;
        keys.expect_only(&[&OUTLINE_KEYS[..], &["region", "layer"]].concat())?;
        let entry = the_one_of(keys, &OUTLINE_KEYS, hole.line)?;
        let mut own = contours((keys, entry), (files, &[]), &mut notes)?.0;
        if own.len() > 1 {
            notes.push(format!(
                "hole {} has holes of its own, which are no part of the domain",
                all.len()
            ));
        }
        all.push(own.swap_remove(0));
    }
    let (domain, notes) = made(&all, notes)?;
    let slits = outer.read("slits", slits)?.unwrap_or_default();
    Ok((domain.with_slits(&slits)?, notes, borders))
}

fn slits(entry: &Entry) -> Result<Vec<Vec<[f64; 2]>>, Error> {
    const FORM: &str = "[[[0, 0], [0, 1]]], with the points of each slit";
    let points =
        |slit: &Entry| slit.list(FORM)?.iter().map(|point| coordinates(point, FORM)).collect();
    // A plain list of points is one slit.
    match points(entry) {
        Ok(one) if !entry.list(FORM)?.is_empty() => Ok(vec![one]),
        _ => entry.list(FORM)?.iter().map(points).collect(),
    }
}

/// The border of the material whose outline is in this `table`, with any holes that it brings along.
pub(super) fn drawn(
    table: &Settings,
    line: usize,
    files: Files,
    notes: &mut Vec<String>,
) -> Result<Spans, Error> {
    let entry = the_one_of(table, &OUTLINE_KEYS, line)?;
    let of_contour = |contour: &Contour| {
        contour
            .spans("the material")
            .map_err(|error| within(entry, &format!("`{}`", entry.key), &error))
    };
    let spans = contours((table, entry), (files, &[]), notes)?
        .0
        .iter()
        .map(of_contour)
        .collect::<Result<Vec<_>, _>>()?;
    Ok(spans.concat())
}

fn the_one_of<'a>(table: &'a Settings, keys: &[&str], line: usize) -> Result<&'a Entry, Error> {
    let given: Vec<_> = keys.iter().filter_map(|&key| table.entries.get(key)).collect();
    match given[..] {
        [one] => Ok(one),
        [] => Err(fault_at(line, format!("an outline needs one of {}", keys.join(", ")))),
        [one, other, ..] => {
            Err(other.refuse(format!("and `{}` both give the outline; keep one of them", one.key)))
        }
    }
}

/// The outline that an entry of a table gives, and then any holes that it brings along. A file also gives
/// the borders of the `materials` that it has.
fn contours(
    (table, entry): (&Settings, &Entry),
    (files, materials): (Files, &[String]),
    notes: &mut Vec<String>,
) -> Result<(Vec<Contour>, Vec<Spans>), Error> {
    let choice = choice(table, entry)?;
    let plain = |outline| Ok((vec![Contour::Plain(outline)], Vec::new()));
    let (read, borders) = match (entry.key.as_str(), &entry.value) {
        ("shape", _) => {
            let named = table
                .choice("shape", &SHAPES)?
                .and_then(|shape| Domain::named(&shape.replace("disk", "disc")));
            let outlines = named.iter().flat_map(Domain::outlines).cloned();
            return Ok((outlines.map(Contour::Plain).collect(), Vec::new()));
        }
        ("circle", _) => {
            let [x, y, radius] = coordinates(entry, "[cx, cy, radius]")?;
            return plain(Outline::Circle { centre: [x, y], radius });
        }
        ("rectangle", _) => return plain(rectangle(entry)?),
        ("ellipse", _) => return Ok((vec![Contour::Path(ellipse(entry)?)], Vec::new())),
        ("polygon", _) => {
            let vertices = entry.list("[[0, 0], [1, 0], [0, 1]]")?.iter();
            let vertices = vertices.map(|vertex| coordinates(vertex, "[x, y] for each vertex"));
            return plain(Outline::Polygon(vertices.collect::<Result<_, _>>()?));
        }
        ("path", Value::Text(text)) => outline::path(text, &choice)
            .map(|read| (read, Vec::new()))
            .map_err(|error| within(entry, "`path`", &error)),
        ("file", Value::Text(name)) => files(name)
            .and_then(|bytes| outline::read_with_materials(name, &bytes, &choice, materials))
            .map_err(|error| within(entry, &printable(name), &error)),
        _ => Err(entry.expected("text in quotes")),
    }?;
    notes.extend(read.notes);
    Ok((read.paths.into_iter().map(Contour::Path).collect(), borders))
}

fn within(entry: &Entry, what: &str, error: &Error) -> Error {
    Error::new(error.kind(), fault_at(entry.line, format!("{what}: {error}")))
}

fn choice(table: &Settings, outline: &Entry) -> Result<Choice, Error> {
    for (key, owners) in [("region", &["file", "path"][..]), ("layer", &["file"])] {
        if table.entries.contains_key(key) && !owners.contains(&outline.key.as_str()) {
            return Err(table.refuse(
                key,
                format!("picks a part of a `{}`; remove it", owners.join("` or a `")),
            ));
        }
    }
    let name = |entry: &Entry| match &entry.value {
        Value::Text(text) => Ok(text.trim().to_owned()),
        Value::Number(number) => Ok(number.to_string()),
        _ => Err(entry.expected("a name in quotes, or a list of them")),
    };
    let layers = table.read("layer", |entry| match &entry.value {
        Value::List(names) => names.iter().map(name).collect(),
        _ => Ok(vec![name(entry)?]),
    })?;
    Ok(Choice { region: table.count("region")?, layers: layers.unwrap_or_default() })
}

fn rectangle(entry: &Entry) -> Result<Outline, Error> {
    match coordinates(entry, "[x0, y0, x1, y1]")? {
        [x0, y0, x1, y1] if x0 == x1 || y0 == y1 => {
            Err(entry.refuse("has no area; give two opposite corners, as [x0, y0, x1, y1]"))
        }
        [x0, y0, x1, y1] => Ok(Outline::Polygon(vec![[x0, y0], [x1, y0], [x1, y1], [x0, y1]])),
    }
}

fn ellipse(entry: &Entry) -> Result<Path, Error> {
    const FORM: &str = "[cx, cy, rx, ry], and perhaps an angle in degrees";
    let [x, y, rx, ry, degrees] = match entry.list(FORM)?.len() {
        4 => coordinates(entry, FORM).map(|[x, y, rx, ry]| [x, y, rx, ry, 0.0]),
        _ => coordinates(entry, FORM),
    }?;
    if rx.min(ry) <= 0.0 {
        return Err(Error::new(ErrorKind::Domain, entry.refuse("needs semi-axes above 0")));
    }
    Ok(Path::ellipse(C::new(x, y), [rx, ry], degrees.to_radians()))
}
