//! What `--totals` adds, as text, as JSON or as cells of a table.

use gfnet_base::place;
use gfnet_solve::solver::{Extreme, OfMaterial, Total, Totals};
use serde::{Serialize, Serializer};

use super::cell::Cell;
use super::digits::{MOST_DIGITS, digits, shown};
use crate::terminal;

/// What the least and the greatest `u` are called.
pub const EXTREMES: [&str; 2] = ["least", "greatest"];
/// The place of an extreme is shown to this fraction of the square root of the area.
const PLACED: f64 = 1e-4;

/// JSON has `null` for what is infinite.
#[derive(Serialize)]
pub struct Json<'a> {
    area: f64,
    #[serde(skip_serializing_if = "Option::is_none")]
    volume: Option<f64>,
    integral: f64,
    energy: f64,
    #[serde(serialize_with = "in_order")]
    flux: Vec<(&'a str, f64)>,
    #[serde(serialize_with = "in_order", skip_serializing_if = "Vec::is_empty")]
    carried: Vec<(&'a str, f64)>,
    #[serde(serialize_with = "in_order", skip_serializing_if = "Vec::is_empty")]
    materials: Vec<(&'a str, JsonMaterial)>,
    #[serde(flatten)]
    extremes: JsonExtremes,
    estimated_error: f64,
}

#[derive(Serialize)]
struct JsonMaterial {
    #[serde(skip_serializing_if = "Option::is_none")]
    area: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    volume: Option<f64>,
    integral: f64,
    mean: f64,
}

#[derive(Serialize)]
pub struct JsonExtremes {
    least: JsonExtreme,
    greatest: JsonExtreme,
}

#[derive(Serialize)]
struct JsonExtreme {
    u: f64,
    x: f64,
    y: f64,
    error: f64,
}

fn in_order<S: Serializer>(
    all: &[(&str, impl Serialize)],
    serializer: S,
) -> Result<S::Ok, S::Error> {
    serializer.collect_map(all.iter().map(|(name, value)| (name, value)))
}

impl JsonExtremes {
    pub fn new(extremes: [Extreme; 2]) -> Self {
        let [least, greatest] = extremes.map(|Extreme { value, error, at: [x, y] }| JsonExtreme {
            u: value,
            x,
            y,
            error,
        });
        Self { least, greatest }
    }
}

impl<'a> Json<'a> {
    pub fn new(totals: &'a Totals) -> Self {
        let values = |all: &'a [(String, Total)]| {
            all.iter().map(|(name, total)| (&name[..], total.value)).collect()
        };
        let material = |OfMaterial { name, size, integral }: &'a OfMaterial| {
            let (area, volume) =
                if totals.volume.is_some() { (None, Some(*size)) } else { (Some(*size), None) };
            (
                &name[..],
                JsonMaterial {
                    area,
                    volume,
                    integral: integral.value,
                    mean: integral.value / size,
                },
            )
        };
        Self {
            area: totals.area,
            volume: totals.volume,
            integral: totals.integral.value,
            energy: totals.energy.value,
            flux: values(&totals.flux),
            carried: values(&totals.carried),
            materials: totals.materials.iter().map(material).collect(),
            extremes: JsonExtremes::new(totals.extremes),
            estimated_error: totals.relative_error(),
        }
    }
}

/// The value of an extreme to `most` digits, and its place in a domain of this `area`.
pub fn extreme(Extreme { value, error, at }: Extreme, most: usize, area: f64) -> [String; 2] {
    let step = 10f64.powf((PLACED * area.sqrt()).log10().floor());
    let rounded = |along: f64| {
        format!("{:.12e}", (along / step).round() * step).parse().unwrap_or(along) + 0.0
    };
    [
        if value.is_infinite() { "infinite".into() } else { shown(value, error, most) },
        format!("at {}", place(at.map(rounded))),
    ]
}

pub fn table(totals: &Totals) -> String {
    let row = |name: &str, &Total { value, error }: &Total| {
        let name = name.replace(char::is_control, " ");
        match value.is_nan() {
            true => vec![name, "infinite".into()],
            false if error == 0.0 => vec![name, digits(value, MOST_DIGITS)],
            false => vec![name, shown(value, error, MOST_DIGITS), format!("± {error:.0e}")],
        }
    };
    let sizes = [("area", Some(totals.area)), ("volume", totals.volume)].into_iter();
    let mut rows = Vec::from_iter(
        sizes.filter_map(|(name, size)| Some(vec![name.into(), digits(size?, MOST_DIGITS)])),
    );
    rows.extend([row("integral of u", &totals.integral), row("energy", &totals.energy)]);
    rows.extend(totals.flux.iter().map(|(name, total)| row(&format!("flux out of {name}"), total)));
    rows.extend(
        totals.carried.iter().map(|(name, total)| row(&format!("carried out of {name}"), total)),
    );
    rows.extend(
        totals
            .materials
            .iter()
            .map(|material| row(&format!("integral over {}", material.name), &material.integral)),
    );
    for (name, found) in EXTREMES.into_iter().zip(totals.extremes) {
        let [value, at] = extreme(found, MOST_DIGITS, totals.area);
        let place =
            if found.value.is_finite() { format!("± {:.0e} {at}", found.error) } else { at };
        rows.push(vec![format!("{name} u"), value, place]);
    }
    terminal::aligned(rows)
}

pub fn extreme_cells(extremes: [Extreme; 2]) -> impl Iterator<Item = Cell> {
    EXTREMES
        .into_iter()
        .zip(extremes)
        .map(|(name, found)| Cell::new("u", format!("{name}_u"), found.value, found.error))
}

pub fn cells(totals: &Totals) -> Vec<Cell> {
    let cell =
        |quantity, name: String, total: &Total| Cell::new(quantity, name, total.value, total.error);
    let mut cells = vec![
        cell("integral", "integral".into(), &totals.integral),
        cell("energy", "energy".into(), &totals.energy),
    ];
    cells.extend(
        totals.flux.iter().map(|(name, total)| cell("flux", format!("flux_{name}"), total)),
    );
    cells.extend(
        totals
            .carried
            .iter()
            .map(|(name, total)| cell("carried", format!("carried_{name}"), total)),
    );
    cells.extend(totals.materials.iter().map(|material| {
        cell("integral", format!("integral_{}", material.name), &material.integral)
    }));
    cells.extend(extreme_cells(totals.extremes));
    cells
}
