//! A DXF file as records: a type, and then pairs of a group code and a value.

use gfnet_base::Error;
use gfnet_geometry::C;

use crate::fault::{fault, fault_at};
use crate::text::quoted;

pub struct Record<'a> {
    /// In capitals.
    pub kind: String,
    pub line: usize,
    /// The code, the value and its line.
    pub pairs: Vec<(i32, &'a str, usize)>,
}

pub fn records(text: &str) -> Result<Vec<Record<'_>>, Error> {
    let mut lines = (1..).zip(text.lines().map(str::trim)).skip_while(|(_, line)| line.is_empty());
    let mut records: Vec<Record> = Vec::new();
    while let Some((line, code)) = lines.next() {
        let code: i32 = code.parse().map_err(|_| {
            fault_at(
                line,
                format!(
                    "a DXF file needs a group code here, not {}; export it again",
                    quoted(code)
                ),
            )
        })?;
        let Some((line, value)) = lines.next() else { break };
        match (code, records.last_mut()) {
            (0, _) if value.eq_ignore_ascii_case("EOF") => return Ok(records),
            (0, _) => records.push(Record { kind: value.to_uppercase(), line, pairs: Vec::new() }),
            (_, Some(record)) => record.pairs.push((code, value, line)),
            (_, None) => {}
        }
    }
    // Some programs leave out the last mark, but one that stops inside a section has lost entities.
    match records.last() {
        Some(last) if last.kind == "ENDSEC" => Ok(records),
        _ => Err(fault("this DXF file is cut short; export or copy it again")),
    }
}

pub fn real(value: &str, line: usize) -> Result<f64, Error> {
    // Some programs write the decimal comma of their locale.
    let number = value.replace(',', ".").parse().ok().filter(|number: &f64| number.is_finite());
    number.ok_or_else(|| fault_at(line, format!("{} is no finite number", quoted(value))))
}

impl Record<'_> {
    pub fn text(&self, code: i32) -> &str {
        self.pairs.iter().find(|pair| pair.0 == code).map_or("", |pair| pair.1)
    }

    pub fn all(&self, code: i32) -> Result<Vec<f64>, Error> {
        self.pairs
            .iter()
            .filter(|pair| pair.0 == code)
            .map(|&(_, value, line)| real(value, line))
            .collect()
    }

    pub fn number(&self, code: i32, default: f64) -> Result<f64, Error> {
        let found = self.pairs.iter().find(|pair| pair.0 == code);
        found.map_or(Ok(default), |&(_, value, line)| real(value, line))
    }

    /// Whether any of these bits of the usual flags is set.
    pub fn flag(&self, bits: u32) -> Result<bool, Error> {
        Ok(self.number(70, 0.0)? as u32 & bits != 0)
    }

    /// y has the code of x and ten.
    pub fn point(&self, code: i32) -> Result<C, Error> {
        Ok(C::new(self.number(code, 0.0)?, self.number(code + 10, 0.0)?))
    }

    pub fn points(&self, code: i32) -> Result<Vec<C>, Error> {
        let (x, y) = (self.all(code)?, self.all(code + 10)?);
        if x.len() != y.len() {
            return Err(self.fault("has a point without its x or its y; export it again"));
        }
        Ok(x.into_iter().zip(y).map(|(x, y)| C::new(x, y)).collect())
    }

    pub fn fault(&self, why: &str) -> Error {
        fault_at(self.line, format!("this {} {why}", quoted(&self.kind)))
    }
}
