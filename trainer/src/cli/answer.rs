//! Values at points, as text or as JSON.

use gfnet_base::{Warning, WarningKind, place};
use gfnet_geometry::Mesh;
use gfnet_solve::solver::{self, Engine, Extreme, Totals};
use serde::Serialize;

use super::cell::Cell;
use super::course::Course;
use super::digits::{COORDINATE_DIGITS, MOST_DIGITS, digits, shown};
use super::totals;
use crate::failure::Failure;
use crate::terminal;

/// A summary has few digits.
const SUMMARY_DIGITS: usize = 6;

/// Values at points, by name, with u first. NaN stands for no value.
pub type Columns = Vec<(String, Vec<f64>)>;

/// What the solver found at some points.
pub struct Values {
    pub engine: Engine,
    pub totals: Option<Totals>,
    /// Remarks on which engine did what.
    pub notes: Vec<String>,
    pub columns: Columns,
    /// The estimated error of each value, and of them all in relative l2.
    pub uncertainties: Vec<f64>,
    pub estimated_error: f64,
    /// The same for the gradient, if there is one.
    pub of_gradient: Option<(Vec<f64>, f64)>,
    /// Whether they meet the tolerance.
    pub reached: bool,
    pub warnings: Vec<String>,
}

pub struct Answer {
    pub points: Vec<[f64; 2]>,
    /// The mesh whose vertices these are, if the user gave no points.
    pub mesh: Option<Mesh>,
    pub values: Values,
    /// What drew the picture, if one was written.
    pub picture_engine: Option<Engine>,
    pub course: Option<Course>,
    /// The least and the greatest `u` of the whole field, if the user gave no points.
    pub extremes: Option<[Extreme; 2]>,
    /// Whether all of it meets the tolerance.
    pub reached: bool,
    /// Against the exact solution: relative, in the paper's norm.
    pub error: Option<f64>,
    pub warnings: Vec<String>,
}

#[derive(Serialize)]
struct Json<'a> {
    engine: &'static str,
    #[serde(skip_serializing_if = "Option::is_none")]
    picture_engine: Option<&'static str>,
    points: Vec<JsonPoint>,
    #[serde(skip_serializing_if = "Option::is_none")]
    totals: Option<totals::Json<'a>>,
    #[serde(flatten)]
    course: &'a Option<Course>,
    #[serde(flatten)]
    extremes: Option<totals::JsonExtremes>,
    estimated_error: f64,
    #[serde(skip_serializing_if = "Option::is_none")]
    estimated_gradient_error: Option<f64>,
    relative_l2_error: Option<f64>,
    warnings: &'a [String],
}

#[derive(Serialize)]
struct JsonPoint {
    x: f64,
    y: f64,
    /// JSON has `null` for what is not finite.
    u: f64,
    #[serde(skip_serializing_if = "Option::is_none")]
    u_x: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    u_y: Option<f64>,
}

/// The text of those that are warnings proper, and of those that only say which engine did what.
pub fn sorted(warnings: &[Warning]) -> [Vec<String>; 2] {
    [false, true].map(|is_a_note| {
        let own =
            warnings.iter().filter(|own| (own.kind() == WarningKind::OtherEngine) == is_a_note);
        own.map(Warning::to_string).collect()
    })
}

/// The failure that is due if a `tolerance` was named and not `reached`.
pub fn verdict(tolerance: Option<f64>, reached: bool) -> Result<(), Failure> {
    tolerance.filter(|_| !reached).map_or(Ok(()), |tolerance| {
        Err(Failure::Computation(format!(
            "--tolerance {tolerance:e} was not reached; the answer is the best that was found"
        )))
    })
}

impl Values {
    /// A value that `is_given` has no error.
    pub fn new(
        u: Vec<f64>,
        answer: solver::Answer,
        points: &[[f64; 2]],
        is_given: &dyn Fn([f64; 2]) -> bool,
    ) -> Self {
        let uncertainty = |&point: &[f64; 2]| if is_given(point) { 0.0 } else { answer.error };
        let ([warnings, notes], mut columns) = (sorted(&answer.warnings), vec![("u".into(), u)]);
        for (axis, name) in ["u_x", "u_y"].into_iter().enumerate() {
            let along = |own: &Option<[f64; 2]>| own.map_or(f64::NAN, |own| own[axis]);
            columns.extend(
                answer
                    .gradients
                    .iter()
                    .map(|own| (name.into(), own.values.iter().map(along).collect())),
            );
        }
        Self {
            uncertainties: points.iter().map(uncertainty).collect(),
            engine: answer.engine,
            totals: answer.totals,
            estimated_error: answer.relative_error,
            of_gradient: answer.gradients.map(|own| (own.errors, own.relative_error)),
            reached: answer.reached,
            columns,
            warnings,
            notes,
        }
    }

    pub fn column(&self, name: &str) -> Option<&[f64]> {
        self.columns.iter().find(|column| column.0 == name).map(|column| &column.1[..])
    }
}

impl Answer {
    pub fn u(&self) -> &[f64] {
        &self.values.columns[0].1
    }

    /// Adds the warnings of a picture that it does not have yet.
    pub fn add_picture(&mut self, engine: Engine, warnings: &[Warning]) {
        let [warnings, notes] = sorted(warnings);
        self.warnings.extend(Vec::from_iter(
            warnings.into_iter().filter(|own| !self.warnings.contains(own)),
        ));
        self.values.notes.extend(notes);
        self.picture_engine = Some(engine);
    }

    pub fn print_remarks(&self) {
        self.warnings.iter().for_each(|warning| terminal::report("warning", warning));
        self.values.notes.iter().for_each(|note| terminal::report("note", note));
    }

    pub fn json(&self) -> Result<String, Failure> {
        let point = |(i, &[x, y]): (usize, &[f64; 2])| {
            let [u_x, u_y] = ["u_x", "u_y"].map(|name| Some(self.values.column(name)?[i]));
            JsonPoint { x, y, u: self.u()[i], u_x, u_y }
        };
        terminal::json(&Json {
            engine: self.values.engine.name(),
            picture_engine: self.picture_engine.map(Engine::name),
            points: self.points.iter().enumerate().map(point).collect(),
            totals: self.values.totals.as_ref().map(totals::Json::new),
            course: &self.course,
            extremes: self.extremes.map(totals::JsonExtremes::new),
            estimated_error: self.values.estimated_error,
            estimated_gradient_error: self.values.of_gradient.as_ref().map(|gradient| gradient.1),
            relative_l2_error: self.error,
            warnings: &self.warnings,
        })
    }

    /// The values at the points that were given, and the totals or else the extremes.
    pub fn cells(&self) -> Vec<Cell> {
        let (values, points) =
            (&self.values, if self.mesh.is_some() { &[][..] } else { &self.points });
        let mut cells =
            Vec::from_iter(Cell::at_points("u", (self.u(), points), |k| values.uncertainties[k]));
        if let Some((errors, _)) = &values.of_gradient {
            let slopes =
                ["u_x", "u_y"].into_iter().filter_map(|name| Some((name, values.column(name)?)));
            cells.extend(
                slopes.flat_map(|(name, slopes)| {
                    Cell::at_points(name, (slopes, points), |k| errors[k])
                }),
            );
        }
        match &values.totals {
            Some(totals) => cells.extend(totals::cells(totals)),
            None => cells.extend(self.extremes.into_iter().flat_map(totals::extreme_cells)),
        }
        cells
    }

    pub fn print_text(&self) -> Result<(), Failure> {
        let (estimate, of_gradient) =
            (self.values.estimated_error, self.values.of_gradient.as_ref().map(|own| own.1));
        let frames = self.course.as_ref().and_then(|own| own.table(&self.points));
        let mut text = frames
            .unwrap_or_else(|| if self.mesh.is_some() { self.summary() } else { self.table() });
        text.extend(self.course.as_ref().and_then(Course::energy_line));
        text.extend(self.error.map(|error| format!("relative l2 error: {error:.2e}\n")));
        text.extend(self.values.totals.as_ref().map(|own| format!("\n{}", totals::table(own))));
        terminal::print(&text)?;
        let more = of_gradient.map(|error| format!(", and {error:.1e} for the gradient"));
        let note = format!("the estimated error is {estimate:.1e}, in relative l2");
        terminal::report(
            "note",
            &format!("{note}{}; solved by {}", more.unwrap_or_default(), self.values.engine),
        );
        Ok(())
    }

    /// One value of u, to `most` digits at most.
    fn shown(&self, i: usize, most: usize) -> String {
        shown(self.u()[i], self.values.uncertainties[i], most)
    }

    fn table(&self) -> String {
        let names =
            ["x", "y"].into_iter().chain(self.values.columns.iter().map(|(name, _)| &name[..]));
        let row = |(i, point): (usize, &[f64; 2])| {
            let slope = self.values.of_gradient.as_ref().map_or(0.0, |own| own.0[i]);
            let values = self.values.columns.iter().map(|(name, values)| match &name[..] {
                "u_x" | "u_y" => shown(values[i], slope, MOST_DIGITS),
                "u" => self.shown(i, MOST_DIGITS),
                "error" => digits(values[i], 2),
                _ => digits(values[i], MOST_DIGITS),
            });
            point
                .iter()
                .map(|&coordinate| digits(coordinate, COORDINATE_DIGITS))
                .chain(values)
                .collect()
        };
        let rows = self.points.iter().enumerate().map(row);
        terminal::aligned(std::iter::once(names.map(String::from).collect()).chain(rows).collect())
    }

    fn summary(&self) -> String {
        let mut text =
            format!("over the domain, and at the {} vertices of a mesh:\n", self.points.len());
        let area = self.mesh.as_ref().map_or(1.0, |mesh| mesh.dual_areas().iter().sum());
        for (name, found) in totals::EXTREMES.into_iter().zip(self.extremes.into_iter().flatten()) {
            let ([value, at], label) =
                (totals::extreme(found, SUMMARY_DIGITS, area), format!("{name} u"));
            text += &format!("  {label:10}  {value} {at}\n");
        }
        if let (Some(u_x), Some(u_y), Some((errors, _))) =
            (self.values.column("u_x"), self.values.column("u_y"), &self.values.of_gradient)
        {
            let slopes = u_x.iter().zip(u_y).map(|(u_x, u_y)| u_x.hypot(*u_y)).zip(0..);
            let steepest =
                slopes.filter(|own| own.0.is_finite()).max_by(|a, b| a.0.total_cmp(&b.0));
            text.extend(steepest.map(|(slope, i)| {
                let slope = shown(slope, errors[i], SUMMARY_DIGITS);
                format!("  steepest    {slope} at {}\n", place(self.points[i]))
            }));
        }
        text
    }
}
