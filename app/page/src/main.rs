//! The GF-Net page. It holds the state and draws; all solving happens in the worker.

mod address;
mod app;
mod browser;
mod canvas;
mod engine;
mod library;
mod store;
mod ui;

fn main() {
    if let Some(placeholder) = leptos::prelude::document().get_element_by_id("starting") {
        placeholder.remove();
    }
    leptos::mount::mount_to_body(ui::Page);
}
