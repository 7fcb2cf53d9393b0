//! The editor: its tools above the plot, the drawing over it, and its numbers below.

mod bars;
mod desk;
mod keys;
mod overlay;

use leptos::prelude::*;
use wasm_split_helpers::wasm_split;

use super::viewport::Viewport;
use crate::app::App;
use crate::lazy::Loaded;

#[wasm_split(editor, fallible)]
pub fn editor() -> Loaded<Viewport> {
    Ok(|viewport| {
        let desk = desk::Desk::open(App::get(), viewport);
        keys::listen(desk);
        (bars::tools(desk), overlay::overlay(desk), bars::details(desk)).into_any()
    })
}
