//! The `[domain]` table: an outline and its holes, typed or from files.

use gfnet_base::{Error, ErrorKind};
use gfnet_geometry::drawing::{self, Contour, USUAL_TOLERANCE};
use gfnet_geometry::{C, Domain, Outline, Path};
use gfnet_import::fault::fault_at;
use gfnet_import::outline::{self, Choice, Outlines};
use gfnet_import::text::printable;

use super::entry::{coordinates, table};
use super::settings::{Entry, Settings, Value};

pub(super) const KEYS: [&str; 10] = [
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
];
/// Those before this give the outline.
const OUTLINES: usize = 7;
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

pub(super) fn domain(
    outer: &Settings,
    line: usize,
    files: Files,
) -> Result<(Domain, Vec<String>), Error> {
    outer.expect_only(&KEYS)?;
    let mut notes = Vec::new();
    let mut all = contours(outer, the_one_of(outer, &KEYS[..OUTLINES], line)?, files, &mut notes)?;
    let holes = outer.read("holes", |entry| match entry.value {
        Value::Table(_) => Ok(std::slice::from_ref(entry)),
        _ => entry.list(&format!("[{HOLE}]")),
    })?;
    for hole in holes.unwrap_or_default() {
        let keys = table(hole, HOLE)?;
        keys.expect_only(&KEYS[1..KEYS.len() - 1])?;
        let mut own =
            contours(keys, the_one_of(keys, &KEYS[1..OUTLINES], hole.line)?, files, &mut notes)?;
        if own.len() > 1 {
            notes.push(format!(
                "hole {} has holes of its own, which are no part of the domain",
                all.len()
            ));
        }
        all.push(own.swap_remove(0));
    }
    made(&all, notes)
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

/// The outline that an entry of a table gives, and then any holes that it brings along.
fn contours(
    table: &Settings,
    entry: &Entry,
    files: Files,
    notes: &mut Vec<String>,
) -> Result<Vec<Contour>, Error> {
    let choice = choice(table, entry)?;
    let plain = |outline| Ok(vec![Contour::Plain(outline)]);
    let read = match (entry.key.as_str(), &entry.value) {
        ("shape", _) => {
            let named = table
                .choice("shape", &SHAPES)?
                .and_then(|shape| Domain::named(&shape.replace("disk", "disc")));
            return Ok(named
                .iter()
                .flat_map(Domain::outlines)
                .cloned()
                .map(Contour::Plain)
                .collect());
        }
        ("circle", _) => {
            let [x, y, radius] = coordinates(entry, "[cx, cy, radius]")?;
            return plain(Outline::Circle { centre: [x, y], radius });
        }
        ("rectangle", _) => return plain(rectangle(entry)?),
        ("ellipse", _) => return Ok(vec![Contour::Path(ellipse(entry)?)]),
        ("polygon", _) => {
            let vertices = entry.list("[[0, 0], [1, 0], [0, 1]]")?.iter();
            let vertices = vertices.map(|vertex| coordinates(vertex, "[x, y] for each vertex"));
            return plain(Outline::Polygon(vertices.collect::<Result<_, _>>()?));
        }
        ("path", Value::Text(text)) => {
            outline::path(text, &choice).map_err(|error| within(entry, "`path`", &error))
        }
        ("file", Value::Text(name)) => files(name)
            .and_then(|bytes| outline::read(name, &bytes, &choice))
            .map_err(|error| within(entry, &printable(name), &error)),
        _ => Err(entry.expected("text in quotes")),
    }?;
    notes.extend(read.notes);
    Ok(read.paths.into_iter().map(Contour::Path).collect())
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
