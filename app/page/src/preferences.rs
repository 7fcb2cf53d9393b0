//! Dark mode and large type, kept from one visit to the next. Where there is no storage they last for one.

use gfnet_scene::Word;
use gfnet_scene::scene::{Display, Theme};
use leptos::prelude::window;

const THEME: &str = "gfnet theme";
const LARGE: &str = "gfnet large";

fn storage() -> Option<web_sys::Storage> {
    window().local_storage().ok()?
}

/// Fills in what a link leaves open. A page that is embedded looks as its author chose.
pub fn apply(display: &mut Display) {
    let stored = |key: &str| storage()?.get_item(key).ok()?;
    if !display.embed {
        display.theme = display.theme.or_else(|| Theme::from_word(&stored(THEME)?));
        display.large |= stored(LARGE).is_some_and(|large| large == "true");
    }
}

pub fn keep_theme(theme: Theme) {
    _ = storage().map(|storage| storage.set_item(THEME, theme.word()));
}

pub fn keep_large(large: bool) {
    _ = storage().map(|storage| storage.set_item(LARGE, &large.to_string()));
}
