//! Boundary conditions as the page edits them: one edge at a time, by its kind and its data.

use gfnet_formula::{Formula, FormulaError, Scope};
use gfnet_problem::condition::{Condition, Kind, Law, Selector, halves, quoted};
use serde::{Deserialize, Serialize};

use crate::Point;

/// More would not fit in a link that mail programs leave whole.
pub const MAX_CONDITIONS: usize = 64;

/// A part of the boundary that a click can choose.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Edge {
    pub name: String,
    /// The names that cover all of it, and those that cover a part, in lower case.
    pub within: Vec<String>,
    pub partly_within: Vec<String>,
    /// Each has the domain on its left.
    pub lines: Vec<Vec<Point>>,
}

/// What an edge can be given.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Form {
    /// No condition, so `u = g`.
    Inherited,
    Value,
    Insulated,
    Flux,
    Slope,
    /// A flux that holds `u^4`.
    Radiation,
    /// The edge is periodic with the opposite side.
    Periodic,
    Absorbing,
}

impl Form {
    pub const ALL: [Self; 8] = [
        Self::Inherited,
        Self::Value,
        Self::Insulated,
        Self::Flux,
        Self::Slope,
        Self::Radiation,
        Self::Periodic,
        Self::Absorbing,
    ];

    /// What comes before its data, if it has any.
    pub fn heading(self) -> Option<&'static str> {
        match self {
            Self::Inherited | Self::Insulated | Self::Periodic | Self::Absorbing => None,
            Self::Value => Some("u ="),
            Self::Flux | Self::Radiation => Some("flux ="),
            Self::Slope => Some("du/dn ="),
        }
    }
}

/// The condition in a box, or `None` if the box is blank. Data that is left blank is zero.
pub fn read(text: &str, names: &Scope) -> Result<Option<Condition>, FormulaError> {
    match text.trim_end() {
        "" => Ok(None),
        open if open.ends_with('=') => Condition::read(&format!("{text} 0"), names).map(Some),
        _ => Condition::read(text, names).map(Some),
    }
}

/// Where a condition holds, and the text of its law, which may have a mistake.
fn split(text: &str) -> Option<(Selector, &str)> {
    let (head, law) = halves(text)?;
    Some((Selector::parse(head).ok()?, law))
}

/// The condition on those of its boundaries that are kept. `None` if there are none.
fn only(text: &str, is_kept: impl Fn(&String) -> bool) -> Option<String> {
    let Some((Selector { names, within }, law)) =
        split(text).filter(|own| !own.0.names.iter().all(&is_kept))
    else {
        return Some(text.into());
    };
    let names = Vec::from_iter(names.iter().filter(|name| is_kept(name)).map(|name| quoted(name)));
    let test = within.map(|within| format!(" where {}", within.1)).unwrap_or_default();
    (!names.is_empty()).then(|| format!("{}{test}:{law}", names.join(", ")))
}

fn is_among(name: &str, names: &[String]) -> bool {
    names.contains(&name.to_lowercase())
}

/// The conditions as far as they apply to a domain with these `names`.
pub fn applied(conditions: &[String], names: &[String]) -> Vec<String> {
    conditions.iter().filter_map(|text| only(text, |name| is_among(name, names))).collect()
}

/// The boundaries of a condition that are not among the `names`.
pub fn missing(text: &str, names: &[String]) -> Vec<String> {
    let all = split(text).map(|(selector, _)| selector.names).unwrap_or_default();
    all.into_iter().filter(|name| !is_among(name, names)).collect()
}

/// What to say if some of the conditions name a boundary that is not among the `names`.
pub fn remark(conditions: &[String], names: &[String]) -> Option<String> {
    let first = conditions.iter().flat_map(|text| missing(text, names)).next()?;
    let wholes = Vec::from_iter(names.iter().filter(|name| !name.contains('.')).take(12).cloned());
    Some(format!(
        "This domain has no boundary `{}`, so what is given there is set aside. It has {}.",
        String::from_iter(first.chars().take(60)),
        wholes.join(", ")
    ))
}

/// What holds on an edge.
#[derive(Clone, Debug, PartialEq)]
pub struct Holding {
    /// `None` if it is several conditions, or one of no such form.
    pub form: Option<Form>,
    pub data: String,
    /// The last condition that holds anywhere on it, and whether that is for this edge alone.
    pub index: Option<usize>,
    pub is_own: bool,
}

fn is_its_name(name: &str, edge: &Edge) -> bool {
    name.to_lowercase() == edge.name.to_lowercase()
}

fn is_own(text: &str, edge: &Edge) -> bool {
    split(text).is_some_and(|(Selector { names, within }, _)| {
        within.is_none() && names.iter().all(|name| is_its_name(name, edge))
    })
}

pub fn has_own(conditions: &[String], edge: &Edge) -> bool {
    conditions.iter().any(|text| is_own(text, edge))
}

/// The form and the data of a condition. Data that stands alone on the right is given as it was typed.
fn form_of(text: &str, a: &str) -> Option<(Form, String)> {
    let (left, right) = halves(text)?.1.split_once('=').unwrap_or_default();
    let is_typed =
        |form: &Form| form.heading().and_then(|own| own.strip_suffix(" =")) == Some(left.trim());
    if let Some(form) = Form::ALL.into_iter().find(is_typed) {
        let form = if form == Form::Flux && right.contains("u^4") { Form::Radiation } else { form };
        return Some((form, right.strip_prefix(' ').unwrap_or(right).into()));
    }
    let condition = read(text, &Scope::default()).ok()??;
    match condition.kind() {
        Kind::Periodic => return Some((Form::Periodic, String::new())),
        Kind::Absorbing => return Some((Form::Absorbing, String::new())),
        _ => condition.is_linear().then_some(())?,
    }
    let a = Formula::parse(a).ok()?;
    Some(match condition.law(&a) {
        Law::Value(value) => (Form::Value, value.simplified().to_string()),
        Law::Flux { h, q } if [&h, &q].map(Formula::as_constant) == [Some(0.0); 2] => {
            (Form::Insulated, String::new())
        }
        Law::Flux { .. } => (Form::Flux, condition.outflow(&a)?.to_string()),
    })
}

/// For an operator with this `a`.
pub fn holding(conditions: &[String], edge: &Edge, a: &str) -> Holding {
    let has = |text: &str, names: &[String]| {
        split(text).is_some_and(|own| own.0.names.iter().any(|name| is_among(name, names)))
    };
    let index = conditions
        .iter()
        .rposition(|text| has(text, &edge.within) || has(text, &edge.partly_within));
    let (form, data) = match index.map(|index| &conditions[index]) {
        None => Some((Form::Inherited, String::new())),
        Some(text)
            if has(text, &edge.within) && split(text).is_some_and(|own| own.0.within.is_none()) =>
        {
            form_of(text, a)
        }
        Some(_) => None,
    }
    .unzip();
    let is_own = index.is_some_and(|index| is_own(&conditions[index], edge));
    Holding { form, data: data.unwrap_or_default(), index, is_own }
}

/// Takes out the edge's last condition of some form, which a later one overrides, and gives its data.
pub fn take_overridden(
    conditions: &mut Vec<String>,
    edge: &Edge,
    form: Form,
    a: &str,
) -> Option<String> {
    let data = |text: &str| form_of(text, a).filter(|own| own.0 == form && is_own(text, edge));
    let index = conditions.iter().rposition(|text| data(text).is_some())?;
    Some(data(&conditions.remove(index))?.1)
}

/// The side that is periodic with an edge, if that is a side of the box.
pub fn opposite(edge: &Edge) -> Option<&'static str> {
    let pairs = [["left", "right"], ["right", "left"], ["top", "bottom"], ["bottom", "top"]];
    pairs.into_iter().find(|pair| pair[0] == edge.name).map(|pair| pair[1])
}

/// Gives an edge a condition that no other overrides. [`Form::Inherited`] takes its name out of all of them.
pub fn set(conditions: &mut Vec<String>, edge: &Edge, form: Form, data: &str) {
    // A side cannot stay periodic by itself.
    conditions.retain(|text| {
        let is_its =
            split(text).is_some_and(|own| own.0.names.iter().any(|name| is_its_name(name, edge)));
        !(is_its && form_of(text, "1").is_some_and(|own| own.0 == Form::Periodic))
    });
    let law = match (form, form.heading()) {
        (Form::Periodic, _) => {
            let text = opposite(edge).map(|other| format!("{}, {other}: periodic", edge.name));
            return conditions.extend(text.filter(|_| conditions.len() < MAX_CONDITIONS));
        }
        (Form::Absorbing, _) => "absorbing".into(),
        (Form::Inherited, _) => {
            let rest = |text: &String| only(text, |name| !is_its_name(name, edge));
            *conditions = conditions.iter().filter_map(rest).collect();
            return;
        }
        (_, Some(heading)) => format!("{heading} {data}"),
        (_, None) => "insulated".into(),
    };
    let text = format!("{}: {law}", quoted(&edge.name));
    match holding(conditions, edge, "1") {
        Holding { index: Some(index), is_own: true, .. } => conditions[index] = text,
        _ => conditions.extend((conditions.len() < MAX_CONDITIONS).then_some(text)),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn texts<const N: usize>(texts: [&str; N]) -> Vec<String> {
        texts.map(String::from).into()
    }

    fn edge(name: &str) -> Edge {
        let (within, partly_within) = (texts([name, "all", "outer"]), texts(["inlet"]));
        Edge { name: name.into(), within, partly_within, lines: Vec::new() }
    }

    #[test]
    fn an_edge_shows_the_condition_that_holds_however_it_was_typed() {
        for (typed, form, data) in [
            ("left: u=100", Some(Form::Value), "100"),
            ("Left : u = 100", Some(Form::Value), "100"),
            ("left: 200 = 2u", Some(Form::Value), "100"),
            ("top, left: adiabatic", Some(Form::Insulated), ""),
            ("left: u = 100; all: insulated", Some(Form::Insulated), ""),
            ("all: insulated; left: flux = 2 (u -", Some(Form::Flux), "2 (u -"),
            ("left: du/dn + u = 0", Some(Form::Flux), "2*u"),
            ("left: u = 1; top: u = 2", Some(Form::Value), "1"),
            ("left: u = 1; inlet: u = 2", None, ""),
            ("left: u = 1; all where y > 0: insulated", None, ""),
            ("top: u = 2", Some(Form::Inherited), ""),
        ] {
            let found =
                holding(&Vec::from_iter(typed.split("; ").map(String::from)), &edge("left"), "2");
            assert_eq!(
                (found.form, found.data.replace(' ', "")),
                (form, data.replace(' ', "")),
                "{typed}"
            );
        }
    }

    #[test]
    fn an_edge_reads_back_what_it_was_given_and_leaves_the_others_as_they_were() {
        for edge in [edge("top"), edge("a, b")] {
            let mut all = vec![format!("{}, left: insulated", quoted(&edge.name))];
            for (form, data) in [(Form::Flux, " 2 (u - "), (Form::Value, ""), (Form::Insulated, "")]
            {
                set(&mut all, &edge, form, data);
                let expected =
                    Holding { form: Some(form), data: data.into(), index: Some(1), is_own: true };
                assert_eq!(holding(&all, &edge, "1"), expected);
            }
            set(&mut all, &edge, Form::Inherited, "");
            assert_eq!(all, ["left: insulated"]);
        }
        let names = Scope::default();
        assert_eq!(read("top: u = ", &names), read("top: u = 0", &names));
        let mut all = texts(["Left: u=100", "all: insulated"]);
        assert_eq!(take_overridden(&mut all, &edge("left"), Form::Value, "1").unwrap(), "100");
    }

    #[test]
    fn a_side_is_periodic_with_its_opposite_or_not_at_all() {
        let mut all = Vec::new();
        set(&mut all, &edge("left"), Form::Periodic, "");
        assert_eq!(holding(&all, &edge("right"), "1").form, Some(Form::Periodic));
        set(&mut all, &edge("right"), Form::Radiation, "u^4 - 1");
        assert_eq!(all, ["right: flux = u^4 - 1"]);
        assert_eq!(holding(&all, &edge("right"), "1").form, Some(Form::Radiation));
    }

    #[test]
    fn a_condition_applies_to_the_boundaries_that_there_are() {
        let all = texts(["Top, hole1 where x > 0: u = 1", "hole1: u = 2", "top: u ="]);
        assert_eq!(applied(&all, &texts(["top"])), ["Top where x > 0: u = 1", "top: u ="]);
        assert_eq!(missing(&all[0], &texts(["top"])), ["hole1"]);
    }
}
