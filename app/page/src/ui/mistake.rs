//! A mistake in typed text, pointed out.

use gfnet_formula::FormulaError;
use gfnet_scene::protocol::sentence;
use leptos::prelude::*;

use super::widgets::remark;

/// How many characters to show on either side of a mistake.
const CONTEXT: usize = 16;

/// The message, under the faulty place and its surroundings.
pub fn pointed(text: &str, FormulaError { message, span, .. }: FormulaError) -> AnyView {
    let [before, place, after] = [0..span.start, span.clone(), span.end..text.len()]
        .map(|part| text.get(part).unwrap_or(""));
    view! {
        <code>{tail(before)}<mark>{head(place)}</mark>{head(after)}</code>
        " "
        <p>{remark(&sentence(&message))}</p>
    }
    .into_any()
}

fn head(text: &str) -> String {
    match text.char_indices().nth(CONTEXT) {
        Some((cut, _)) => format!("{}…", &text[..cut]),
        None => text.into(),
    }
}

fn tail(text: &str) -> String {
    match text.char_indices().nth_back(CONTEXT - 1) {
        Some((cut @ 1.., _)) => format!("…{}", &text[cut..]),
        _ => text.into(),
    }
}
