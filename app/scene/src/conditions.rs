//! Boundary conditions as the page edits them: one edge at a time, by its kind and its data.

use gfnet_formula::FormulaError;
use gfnet_problem::condition::{Condition, halves, quoted};

/// More would not fit in a link that mail programs leave whole.
pub const MAX_CONDITIONS: usize = 64;

/// What an edge can be given.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Form {
    /// No condition of its own, so as a rule `u = g`.
    Inherited,
    Value,
    Insulated,
    Flux,
    Slope,
}

impl Form {
    pub const ALL: [Self; 5] =
        [Self::Inherited, Self::Value, Self::Insulated, Self::Flux, Self::Slope];

    /// What comes before its data, if it has any.
    pub fn heading(self) -> Option<&'static str> {
        match self {
            Self::Inherited | Self::Insulated => None,
            Self::Value => Some("u ="),
            Self::Flux => Some("flux ="),
            Self::Slope => Some("du/dn ="),
        }
    }
}

/// The condition in a box, or `None` if the box is blank. Data that is left blank is zero.
pub fn read(text: &str) -> Result<Option<Condition>, FormulaError> {
    match text.trim_end() {
        "" => Ok(None),
        open if open.ends_with('=') => Condition::parse(&format!("{text} 0")).map(Some),
        _ => Condition::parse(text).map(Some),
    }
}

/// The index of the last condition that is for this edge alone.
pub fn position(conditions: &[String], edge: &str) -> Option<usize> {
    let is_own =
        |text: &String| halves(text).is_some_and(|(names, _)| names.trim() == quoted(edge));
    conditions.iter().rposition(is_own)
}

/// An edge's own condition and its data. The form is `None` for an equation of another.
pub fn of<'a>(conditions: &'a [String], edge: &str) -> (Option<Form>, &'a str) {
    let Some((_, law)) = position(conditions, edge).and_then(|index| halves(&conditions[index]))
    else {
        return (Some(Form::Inherited), "");
    };
    let law = law.trim_start();
    let data = |form: Form| Some((Some(form), law.strip_prefix(form.heading()?)?));
    match Form::ALL.into_iter().find_map(data) {
        Some((form, data)) => (form, data.strip_prefix(' ').unwrap_or(data)),
        None => ((law.trim_end() == "insulated").then_some(Form::Insulated), ""),
    }
}

/// Gives an edge a condition. It goes last, so that no other overrides it.
pub fn set(conditions: &mut Vec<String>, edge: &str, form: Form, data: &str) {
    if let Some(index) = position(conditions, edge) {
        conditions.remove(index);
    }
    let law = match (form, form.heading()) {
        (Form::Inherited, _) => return,
        (_, Some(heading)) => format!("{heading} {data}"),
        (_, None) => "insulated".into(),
    };
    conditions
        .extend((conditions.len() < MAX_CONDITIONS).then(|| format!("{}: {law}", quoted(edge))));
}

#[cfg(test)]
#[test]
fn an_edge_reads_back_what_it_was_given_and_overrides_the_rest() {
    let mut all = vec!["a, b: du/dn + u = 1".to_owned(), "all: insulated".into()];
    for edge in ["top", "a, b"] {
        for (form, data) in [(Form::Flux, " 2 (u - "), (Form::Value, ""), (Form::Insulated, "")] {
            set(&mut all, edge, form, data);
            assert_eq!((of(&all, edge), position(&all, edge)), ((Some(form), data), Some(2)));
        }
        assert_eq!(read(&all[2]).unwrap().unwrap().selector.names, [edge]);
        set(&mut all, edge, Form::Inherited, "");
        assert_eq!(all.len(), 2);
    }
    assert_eq!(read("top: u = "), read("top: u = 0"));
    assert_eq!(of(&["top: du/dn + u = 1".into()], "top").0, None);
}
