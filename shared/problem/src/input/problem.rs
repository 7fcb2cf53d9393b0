//! The problem file: a domain, an operator, and how to train for them.

use gfnet_base::{Error, ErrorKind};
use gfnet_formula::Formula;
use gfnet_geometry::{Domain, Outline};

use super::Settings;
use super::document::BACKSLASH;
use super::fault::{fault, fault_at};
use super::settings::{Entry, Value};
use super::text::printable;
use crate::Problem;

const TOP: [&str; 5] = ["name", "a", "r", "domain", "training"];
const DOMAIN: [&str; 5] = ["shape", "polygon", "rectangle", "circle", "holes"];
const SHAPES: [&str; 5] = ["square", "annulus", "lshape", "disc", "disk"];
const MAX_NAME: usize = 200;

/// A problem file that has passed every check but those of its `[training]` table.
#[derive(Clone, Debug)]
pub struct ProblemFile {
    pub problem: Problem,
    /// Each method reads its own keys, and refuses the rest.
    pub training: Settings,
}

impl ProblemFile {
    pub fn parse(bytes: &[u8]) -> Result<Self, Error> {
        let top = Settings::parse(bytes)?;
        misplaced(
            &top,
            &["f", "g"],
            "is no part of a model: give it to `gfnet solve` or the page",
        )?;
        misplaced(&top, &DOMAIN, "belongs below a line that says [domain]")?;
        let training_keys = ["method", "blocks", "tolerance", "seed"];
        let in_training = "belongs below a line that says [training]";
        misplaced(&top, &training_keys, in_training)?;
        top.expect_only(&TOP)?;
        let training = top.read("training", |entry| table(entry, "[training]"))?;
        let Some(outlines) = top.read("domain", |entry| table(entry, "[domain]"))? else {
            return Err(fault(
                "there is no domain; add the line [domain], and below it shape = \"square\", \
                 a rectangle, a circle or a polygon",
            ));
        };
        for section in training.into_iter().chain([outlines]) {
            misplaced(section, &TOP[..3], "belongs at the top of the file, above any [table]")?;
        }
        misplaced(outlines, &training_keys, in_training)?;
        let name = problem_name(top.read("name", name)?.unwrap_or_default());
        let a = top.read("a", formula)?.unwrap_or_else(|| Formula::constant(1.0));
        let r = top.read("r", formula)?.unwrap_or_else(|| Formula::constant(0.0));
        let domain = domain(outlines, top.entries["domain"].line)?;
        let problem = Problem::new(name, domain, a, r);
        Ok(Self { problem: problem?, training: training.cloned().unwrap_or_default() })
    }
}

fn misplaced(table: &Settings, keys: &[&str], why: &str) -> Result<(), Error> {
    keys.iter()
        .find_map(|&key| table.entries.get(key))
        .map_or(Ok(()), |entry| Err(entry.refuse(why)))
}

fn table<'a>(entry: &'a Entry, example: &str) -> Result<&'a Settings, Error> {
    match &entry.value {
        Value::Table(table) => Ok(table),
        _ => Err(entry.expected(&format!("a table, written {example}"))),
    }
}

/// A name on one line, of a length that can be shown.
pub fn problem_name(text: &str) -> String {
    match printable(text).split_whitespace().collect::<Vec<_>>().join(" ") {
        name if name.is_empty() => "Untitled".into(),
        name => name.chars().take(MAX_NAME).collect(),
    }
}

fn name(entry: &Entry) -> Result<&str, Error> {
    match &entry.value {
        Value::Text(text) if text.chars().count() > MAX_NAME => {
            Err(entry.refuse(format!("is longer than the limit of {MAX_NAME} characters")))
        }
        Value::Text(text) => Ok(text),
        _ => Err(entry.expected("text in quotes")),
    }
}

fn formula(entry: &Entry) -> Result<Formula, Error> {
    let of_formula = |error: Error| Error::new(ErrorKind::Formula, error);
    let text = match &entry.value {
        Value::Text(text) => text,
        Value::Number(_) => return entry.number().map(Formula::constant),
        _ => return Err(entry.expected("a number, or a formula in quotes")),
    };
    // TOML has already turned the start of `\frac` or `\exp` into a control character.
    if text.contains(['\u{8}', '\u{c}', '\u{1b}']) {
        return Err(entry.refuse(format!("cannot be read: {BACKSLASH}")));
    }
    let formula = Formula::parse(text).map_err(|error| {
        let shown: Vec<_> = error.render(text).lines().map(printable).collect();
        let advice = if text.contains('\t') { format!("\n({BACKSLASH})") } else { String::new() };
        of_formula(entry.refuse(format!("cannot be read: {}{advice}", shown.join("\n"))))
    })?;
    match formula.letters().first() {
        Some(letter) => {
            Err(of_formula(entry.refuse(format!("uses the letter {letter}; put a number for it"))))
        }
        None => Ok(formula),
    }
}

fn domain(table: &Settings, line: usize) -> Result<Domain, Error> {
    table.expect_only(&DOMAIN)?;
    let outer = the_one_of(table, &DOMAIN[..4], line)?;
    let named = table.choice("shape", &SHAPES)?;
    let mut outlines = match named.and_then(|shape| Domain::named(&shape.replace("disk", "disc"))) {
        Some(domain) => domain.outlines().to_vec(),
        None => vec![outline(outer)?],
    };
    const HOLE: &str = "{ circle = [0, 0, 0.25] }";
    let holes = table.read("holes", |entry| match entry.value {
        Value::Table(_) => Ok(std::slice::from_ref(entry)),
        _ => entry.list(&format!("[{HOLE}]")),
    })?;
    for hole in holes.unwrap_or_default() {
        let table = self::table(hole, HOLE)?;
        table.expect_only(&DOMAIN[1..4])?;
        outlines.push(outline(the_one_of(table, &DOMAIN[1..4], hole.line)?)?);
    }
    Domain::new(outlines.remove(0), outlines)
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

fn outline(entry: &Entry) -> Result<Outline, Error> {
    match entry.key.as_str() {
        "circle" => {
            let [x, y, radius] = coordinates(entry, "[cx, cy, radius]")?;
            Ok(Outline::Circle { centre: [x, y], radius })
        }
        "rectangle" => match coordinates(entry, "[x0, y0, x1, y1]")? {
            [x0, y0, x1, y1] if x0 == x1 || y0 == y1 => {
                Err(entry.refuse("has no area; give two opposite corners, as [x0, y0, x1, y1]"))
            }
            [x0, y0, x1, y1] => Ok(Outline::Polygon(vec![[x0, y0], [x1, y0], [x1, y1], [x0, y1]])),
        },
        _ => {
            let vertices = entry.list("[[0, 0], [1, 0], [0, 1]]")?.iter();
            let vertices = vertices.map(|vertex| coordinates(vertex, "[x, y] for each vertex"));
            vertices.collect::<Result<_, _>>().map(Outline::Polygon)
        }
    }
}

/// `N` numbers, each of which may be a formula such as `"sqrt(3)/2"`.
fn coordinates<const N: usize>(entry: &Entry, form: &str) -> Result<[f64; N], Error> {
    let coordinate = |item: &Entry| {
        let constant = || formula(item).ok()?.as_constant().filter(|value| value.is_finite());
        item.number().or_else(|error| constant().ok_or(error))
    };
    let values = entry.list(form)?.iter().map(coordinate).collect::<Result<Vec<_>, _>>()?;
    let advice = if values.len() > N { " (with decimal points, not commas)" } else { "" };
    values.try_into().map_err(|_| entry.expected(&format!("{form}{advice}")))
}
