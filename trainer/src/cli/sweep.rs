//! `--sweep`: one answer for each value of a parameter, as a table, as JSON or as a chart.

use std::path::PathBuf;

use gfnet_base::brief;
use gfnet_figure::export;
use gfnet_formula::Name;
use gfnet_solve::solver::Engine;
use serde_json::json;

use super::answer::{Answer, verdict};
use super::cell::Cell;
use super::digits::{MOST_DIGITS, digits, shown};
use super::output::Format;
use super::picture::{Panel, StyleArgs, chart};
use crate::failure::Failure;
use crate::{arguments, files, terminal};

const MOST_VALUES: usize = 10_000;
const FORM: &str = "give a letter, its first and last value and their number, like k=1:10:20; or list the values, like k=1,2,5";

#[derive(Clone)]
pub struct Sweep {
    pub name: Name,
    values: Vec<f64>,
    is_logarithmic: bool,
}

/// The answer for one value.
pub struct Row {
    /// That of the problem.
    pub name: String,
    pub answer: Answer,
    /// The object that the command would print.
    pub json: String,
    pub cells: Vec<Cell>,
}

pub fn argument(text: &str) -> Result<Sweep, String> {
    let (letter, range) = text.split_once('=').ok_or(FORM)?;
    let (name, _) = arguments::binding(&format!("{letter}=0"))?;
    let (range, is_logarithmic) =
        range.trim().strip_suffix(":log").map_or((range, false), |range| (range, true));
    let is_a_range = range.contains(':');
    let numbers = range.split(if is_a_range {
        ':'
    } else if range.contains(';') {
        ';'
    } else {
        ','
    });
    let values = match numbers.map(arguments::constant).collect::<Result<Vec<_>, _>>()?[..] {
        [_, _, count]
            if is_a_range
                && (count.fract() != 0.0 || !(1.0..=MOST_VALUES as f64).contains(&count)) =>
        {
            return Err("the last number counts the values, and is no step; give a whole one from 1 to 10,000".into());
        }
        [from, to, _] if is_logarithmic && from.min(to) <= 0.0 => {
            return Err("with `log`, both ends must be above 0".into());
        }
        [from, to, count] if is_a_range => {
            let value = |k: u32| {
                let fraction = f64::from(k) / (count - 1.0).max(1.0);
                let value = if is_logarithmic {
                    from * (to / from).powf(fraction)
                } else {
                    from * (1.0 - fraction) + to * fraction
                };
                // So that 0.3 is the number that `--set k=0.3` gives.
                format!("{value:.14e}").parse().unwrap_or(value)
            };
            (0..count as u32).map(value).collect()
        }
        ref listed if !is_a_range && !is_logarithmic && listed.len() <= MOST_VALUES => {
            listed.into()
        }
        _ => return Err(FORM.into()),
    };
    Ok(Sweep { name, values, is_logarithmic })
}

impl Sweep {
    /// Finds the `row` of each index and value, and delivers them. If one fails, those before it are delivered.
    pub fn run(
        &self,
        row: impl Fn(usize, f64) -> Result<Option<Row>, Failure>,
        (outputs, style): (&[(PathBuf, Format)], &StyleArgs),
        (is_json, tolerance): (bool, Option<f64>),
    ) -> Result<(), Failure> {
        if let Some((path, _)) = outputs
            .iter()
            .find(|output| ![Format::Csv, Format::Png, Format::Svg].contains(&output.1))
        {
            return Err(Failure::in_file(
                path,
                "with --sweep, --out needs a name ending in .csv, .png or .svg",
            ));
        }
        let (mut rows, name) = (Vec::new(), self.name);
        let solved = self.values.iter().enumerate().try_for_each(|(index, &value)| {
            let found = row(index, value).map_err(|failure| failure.after(&format!("for {name} = {}: ", brief(value))))?;
            let unused = format!("--set gives {name}, which no formula uses");
            if found.iter().any(|row| row.answer.warnings.contains(&unused)) {
                return Err(Failure::Input(format!("--sweep gives {name}, which no formula uses; put it in a coefficient or in the data")));
            }
            rows.extend(found);
            Ok(())
        });
        if rows.is_empty() {
            return solved;
        }
        let saved = outputs.iter().try_for_each(|(path, format)| {
            let bytes = match format {
                Format::Csv => self.csv(&rows).into(),
                _ => {
                    chart(&rows[0].name, &self.panels(&rows), &style.style(*format == Format::Svg))?
                }
            };
            files::write_atomically(path, &bytes)
        });
        self.print(&rows, is_json)?;
        solved.and(saved).and(verdict(tolerance, rows.iter().all(|row| row.answer.reached)))
    }

    /// The cells of each row, in the order of the first one's names. A row may lack one.
    fn aligned<'a>(rows: &'a [Row]) -> impl Iterator<Item = Vec<Option<&'a Cell>>> {
        let find = |row: &'a Row, k: usize| {
            let is_it = |cell: &&Cell| cell.name == rows[0].cells[k].name;
            row.cells.get(k).filter(is_it).or_else(|| row.cells.iter().find(is_it))
        };
        rows.iter().map(move |row| (0..rows[0].cells.len()).map(|k| find(row, k)).collect())
    }

    fn numbers(rows: &[Row]) -> Vec<Vec<f64>> {
        Self::aligned(rows)
            .map(|cells| {
                cells.iter().map(|cell| cell.map_or(f64::NAN, |cell| cell.value)).collect()
            })
            .collect()
    }

    fn csv(&self, rows: &[Row]) -> String {
        let names = rows[0].cells.iter().map(|cell| &cell.name[..]).chain(["estimated_error"]);
        let numbers = Self::numbers(rows)
            .into_iter()
            .zip(rows)
            .map(|(numbers, row)| [numbers, vec![row.answer.values.estimated_error]].concat());
        export::series(
            &self.name.to_string(),
            &Vec::from_iter(names),
            self.values.iter().copied().zip(numbers),
        )
    }

    /// One for each quantity.
    fn panels(&self, rows: &[Row]) -> Vec<Panel> {
        let (numbers, mut panels) = (Self::numbers(rows), Vec::<Panel>::new());
        for (k, cell) in rows[0].cells.iter().enumerate() {
            let curve = (cell.label.clone(), numbers.iter().map(|row| row[k]).collect());
            match panels.iter_mut().find(|panel| panel.quantity == cell.quantity) {
                Some(panel) => panel.curves.push(curve),
                None => panels.push(Panel {
                    variable: self.name.to_string(),
                    abscissae: self.values[..rows.len()].into(),
                    is_logarithmic: self.is_logarithmic,
                    quantity: cell.quantity.into(),
                    curves: vec![curve],
                }),
            }
        }
        panels
    }

    fn print(&self, rows: &[Row], is_json: bool) -> Result<(), Failure> {
        let remarks = |of: fn(&Answer) -> &[String]| {
            let (mut all, is_common) =
                (Vec::new(), |text: &String| rows.iter().all(|row| of(&row.answer).contains(text)));
            all.extend(of(&rows[0].answer).iter().filter(|text| is_common(text)).cloned());
            for (row, &value) in rows.iter().zip(&self.values) {
                let special = of(&row.answer).iter().filter(|text| !is_common(text));
                all.extend(
                    special.map(|text| format!("for {} = {}: {text}", self.name, brief(value))),
                );
            }
            all
        };
        let warnings = remarks(|answer| &answer.warnings);
        warnings.iter().for_each(|warning| terminal::report("warning", warning));
        remarks(|answer| &answer.values.notes)
            .iter()
            .for_each(|note| terminal::report("note", note));
        let error = rows.iter().map(|row| row.answer.values.estimated_error).fold(0.0, f64::max);
        let engines = [Engine::Green, Engine::Elements]
            .into_iter()
            .filter(|&engine| rows.iter().any(|row| row.answer.values.engine == engine));
        if is_json {
            let (name, engine) =
                (json!(self.name.to_string()), json!(rows[0].answer.values.engine.name()));
            let entry = |(row, value): (&Row, &f64)| {
                format!("{{{name}:{},{}", json!(value), &row.json[1..])
            };
            let entries = Vec::from_iter(rows.iter().zip(&self.values).map(entry)).join(",");
            let (error, warnings) = (json!(error), json!(warnings));
            return terminal::print(&format!(
                "{{\"engine\":{engine},\"parameter\":{name},\"sweep\":[{entries}],\"estimated_error\":{error},\"warnings\":{warnings}}}\n"
            ));
        }
        let names = [self.name.to_string()]
            .into_iter()
            .chain(rows[0].cells.iter().map(|cell| cell.label.replace(char::is_control, " ")));
        let line = |(cells, &value): (Vec<Option<&Cell>>, &f64)| {
            let cells = cells.into_iter().map(|cell| {
                cell.map_or("-".into(), |cell| shown(cell.value, cell.error, MOST_DIGITS))
            });
            [digits(value, MOST_DIGITS)].into_iter().chain(cells).collect()
        };
        terminal::print(&terminal::aligned(
            [names.collect()]
                .into_iter()
                .chain(Self::aligned(rows).zip(&self.values).map(line))
                .collect(),
        ))?;
        let engines = Vec::from_iter(engines.map(|engine| engine.to_string())).join(" and by ");
        terminal::report(
            "note",
            &format!("the estimated relative error is {error:.1e} at most; solved by {engines}"),
        );
        Ok(())
    }
}
