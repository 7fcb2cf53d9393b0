//! What the user gave and the page has put something else in the place of.
//!
//! It stays in the scene, and so in the link, until it returns or the user removes it. Point sources and
//! conditions need no such place: they stay in their lists, and are passed over where they do not apply.

use crate::inputs::{Inputs, Slot};
use crate::number::plain;
use crate::{Point, Word};

#[derive(Clone, Debug, PartialEq)]
pub enum Aside {
    /// A formula that was made for a domain of another size or place.
    Unsuited(Slot, String),
    /// One whose box was taken by an exact solution, a strike or a formula that came back.
    Displaced(Slot, String),
    /// It lies outside the domain.
    Probe(Point),
}

/// What stands in for a formula that does not suit its domain.
pub(crate) fn stand_in(slot: Slot) -> &'static str {
    match slot {
        Slot::F => "1",
        Slot::G => "0",
        _ => "",
    }
}

impl Aside {
    /// What it is, and why it is not in use.
    pub fn described(&self) -> (String, &'static str) {
        let formula = |slot: &Slot, text: &str| format!("{} = {}", slot.word(), text.trim());
        match self {
            Self::Unsuited(slot, text) => (formula(slot, text), "it does not suit this domain"),
            Self::Displaced(slot, text) => (formula(slot, text), "another took its place"),
            Self::Probe([x, y]) => {
                (format!("ξ = ({}, {})", plain(*x), plain(*y)), "it is outside this domain")
            }
        }
    }
}

/// Puts `text` in a box, and sets aside what was there.
pub(crate) fn displace(inputs: &mut Inputs, aside: &mut Vec<Aside>, slot: Slot, text: String) {
    let old = std::mem::replace(&mut inputs.texts[slot as usize], text);
    if !old.trim().is_empty() {
        aside.push(Aside::Displaced(slot, old));
    }
}

/// Takes the text of a box. A new exact solution takes over f and g, and gives them back when it is erased.
pub(crate) fn type_in(inputs: &mut Inputs, aside: &mut Vec<Aside>, slot: Slot, text: String) {
    let had_exact = !inputs.is_blank(Slot::Exact);
    inputs.texts[slot as usize] = text;
    let has_exact = !inputs.is_blank(Slot::Exact);
    for datum in [Slot::F, Slot::G] {
        let is_its = |item: &Aside| matches!(item, Aside::Displaced(slot, _) if *slot == datum);
        if has_exact && !had_exact {
            displace(inputs, aside, datum, String::new());
        } else if had_exact
            && !has_exact
            && inputs.is_blank(datum)
            && let Some(index) = aside.iter().rposition(is_its)
            && let Aside::Displaced(_, text) = aside.remove(index)
        {
            inputs.texts[datum as usize] = text;
        }
    }
}
