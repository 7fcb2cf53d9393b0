//! What `--totals` adds, as text or as JSON.

use gfnet_solve::solver::{Total, Totals};
use serde::{Serialize, Serializer};

use super::digits::{MOST_DIGITS, digits, shown};
use crate::terminal;

/// JSON has `null` for what is infinite.
#[derive(Serialize)]
pub struct Json<'a> {
    area: f64,
    integral: f64,
    energy: f64,
    #[serde(serialize_with = "in_order")]
    flux: &'a [(String, Total)],
    estimated_error: f64,
}

fn in_order<S: Serializer>(flux: &[(String, Total)], serializer: S) -> Result<S::Ok, S::Error> {
    serializer.collect_map(flux.iter().map(|(name, total)| (name, total.value)))
}

impl<'a> Json<'a> {
    pub fn new(totals: &'a Totals) -> Self {
        Self {
            area: totals.area,
            integral: totals.integral.value,
            energy: totals.energy.value,
            flux: &totals.flux,
            estimated_error: totals.relative_error(),
        }
    }
}

pub fn table(totals: &Totals) -> String {
    let row = |name: &str, &Total { value, error }: &Total| match value.is_nan() {
        true => vec![name.to_owned(), "infinite".into()],
        false => vec![name.to_owned(), shown(value, error, MOST_DIGITS), format!("± {error:.0e}")],
    };
    let mut rows = vec![vec!["area".to_owned(), digits(totals.area, MOST_DIGITS)]];
    rows.extend([row("integral of u", &totals.integral), row("energy", &totals.energy)]);
    rows.extend(totals.flux.iter().map(|(name, total)| {
        row(&format!("flux out of {name}").replace(char::is_control, " "), total)
    }));
    terminal::aligned(rows)
}
