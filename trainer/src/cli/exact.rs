//! What `--exact` adds: two columns, and the error.

use gfnet_base::place;
use gfnet_formula::Formula;
use gfnet_geometry::{Domain, Place, norm};

use super::answer::{Answer, Values};
use crate::failure::Failure;

/// An error over this share of an exact u that is under the same share of u as a whole says only
/// that the points lie where u is nothing.
const NOTHING: f64 = 0.01;

pub fn add_columns(
    values: &mut Values,
    formula: &Formula,
    domain: &Domain,
    points: &[[f64; 2]],
) -> Result<(), Failure> {
    let (u, mut u_exact) = (&values.columns[0].1, formula.values(points));
    for ((exact, u), &point) in u_exact.iter_mut().zip(u).zip(points) {
        if u.is_nan() {
            *exact = f64::NAN;
        } else if !exact.is_finite() && domain.locate(point) == Place::Inside {
            return Err(Failure::Input(format!("--exact is not finite at {}", place(point))));
        }
    }
    let error = u.iter().zip(&u_exact).map(|(u, exact)| u - exact).collect();
    values.columns.extend([("u_exact".into(), u_exact), ("error".into(), error)]);
    Ok(())
}

/// Gives an answer with those columns its error, or a warning.
pub fn measure(domain: &Domain, answer: &mut Answer) {
    if let Some(u_exact) = answer.values.column("u_exact") {
        let error = relative_error(domain, answer, u_exact);
        answer.error = error.as_ref().ok().copied();
        answer.warnings.extend(error.err());
    }
}

/// In the paper's norm; or why there is none.
fn relative_error(domain: &Domain, answer: &Answer, u_exact: &[f64]) -> Result<f64, String> {
    let (weights, values) = (norm::weights(domain, &answer.points), &answer.values);
    let counted = || (0..weights.len()).filter(|&k| weights[k] > 0.0);
    // Where the values are nothing, their estimate is relative to u as a whole.
    let whole = |k: usize| values.uncertainties[k] / values.estimated_error;
    let missed = counted().count() > 0 && counted().all(|k| u_exact[k].abs() < NOTHING * whole(k));
    let error = norm::relative_error(&weights, answer.u(), u_exact);
    error.filter(|&error| error <= NOTHING || !missed).ok_or_else(|| {
        let peak = "; a narrow peak may lie between the points, so ask for one on it with --at";
        let mend = if missed { peak } else { "" };
        format!(
            "there is no relative error: it needs a point inside where the exact u is not 0{mend}"
        )
    })
}
