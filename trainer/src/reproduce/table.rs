//! A table of results, as text and as JSON.

use serde_json::{Value, json};

use crate::terminal::aligned;

#[derive(Clone)]
pub enum Cell {
    Text(String),
    Count(usize),
    /// An error or a loss; none where the paper gives no number.
    Small(Option<f64>),
    Seconds(f64),
}

impl From<&str> for Cell {
    fn from(text: &str) -> Self {
        Self::Text(text.into())
    }
}

impl From<usize> for Cell {
    fn from(count: usize) -> Self {
        Self::Count(count)
    }
}

impl From<f64> for Cell {
    fn from(value: f64) -> Self {
        Self::Small(Some(value))
    }
}

impl Cell {
    fn text(&self) -> String {
        match self {
            Self::Text(text) => text.clone(),
            Self::Count(count) => count.to_string(),
            Self::Small(value) => value.map_or("-".into(), |value| format!("{value:.2e}")),
            Self::Seconds(seconds) => format!("{seconds:.*}", if *seconds < 0.1 { 4 } else { 2 }),
        }
    }

    fn json(&self) -> Value {
        match self {
            Self::Text(text) => json!(text),
            Self::Count(count) => json!(count),
            Self::Small(value) => json!(value),
            Self::Seconds(seconds) => json!(seconds),
        }
    }
}

/// Each cell with its column's key. A key that begins with `quoted_` holds the paper's number.
pub type Row = Vec<(&'static str, Cell)>;

pub struct Table {
    pub name: &'static str,
    /// A title, and any lines of explanation.
    pub caption: String,
    pub rows: Vec<Row>,
}

impl Table {
    pub fn text(&self) -> String {
        let keys = self.rows.first().into_iter().flatten().map(|(key, _)| *key);
        let (above, below) = keys
            .map(|key| key.strip_prefix("quoted_").map_or(("", key), |key| ("quoted", key)))
            .map(|(label, key)| (label.to_owned(), key.replace('_', " ")))
            .unzip();
        let body = self.rows.iter().map(|row| row.iter().map(|(_, cell)| cell.text()).collect());
        format!("{}\n{}\n", self.caption, aligned([above, below].into_iter().chain(body).collect()))
    }

    pub fn json(&self) -> Value {
        let object = |row: &Row| row.iter().map(|(key, cell)| (*key, cell.json())).collect();
        let rows: Vec<Value> = self.rows.iter().map(object).collect();
        json!({ "name": self.name, "caption": self.caption, "rows": rows })
    }
}
