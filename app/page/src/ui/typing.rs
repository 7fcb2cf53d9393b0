//! Whether the box that is being typed in ends in half a name, such as `si` on the way to `sin`.

use std::time::Duration;

use gfnet_formula::begins_a_name;
use leptos::prelude::*;
use wasm_bindgen::prelude::*;
use web_sys::{Event, HtmlInputElement};

/// After this long, a single letter is likelier to be meant than to begin a name.
const PAUSE: Duration = Duration::from_millis(900);

#[derive(Clone, Copy, PartialEq)]
pub enum Typing {
    Whole,
    Half,
    /// One letter, which may yet go on.
    Paused,
}

pub fn watch() -> RwSignal<Typing> {
    let (typing, count) = (RwSignal::new(Typing::Whole), StoredValue::new(0u32));
    let hear = move |event: Event| {
        let word = Some(&event).filter(|event| event.type_() == "input").and_then(word_at_caret);
        let word = word.filter(|word| begins_a_name(word));
        typing.set(if word.is_some() { Typing::Half } else { Typing::Whole });
        *count.write_value() += 1;
        if word.is_some_and(|word| word.len() == 1) {
            let then = count.get_value();
            set_timeout(
                move || _ = (count.get_value() == then).then(|| typing.set(Typing::Paused)),
                PAUSE,
            );
        }
    };
    let hear = Closure::<dyn Fn(Event)>::new(hear).into_js_value();
    // On the way down, so that this is known before the box's own listener changes the scene.
    for kind in ["input", "change", "focusout"] {
        _ = window().add_event_listener_with_callback_and_bool(kind, hear.unchecked_ref(), true);
    }
    typing
}

/// The letters just before the caret, if a key put them there.
fn word_at_caret(event: &Event) -> Option<String> {
    let input: HtmlInputElement = event.target()?.dyn_into().ok()?;
    let caret = input.selection_start().ok()??;
    let before: Vec<u16> = input.value().encode_utf16().take(caret as usize).collect();
    let before = String::from_utf16_lossy(&before);
    let start = before.trim_end_matches(|c: char| c.is_ascii_alphabetic());
    // `x` may begin `xi`, but makes no slider in any case; and a subscript is no name.
    (!start.ends_with('_')).then(|| before[start.len()..].to_owned()).filter(|word| word != "x")
}
