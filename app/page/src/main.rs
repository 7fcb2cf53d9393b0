//! The GF-Net page. It holds the state and draws; all solving and training happen in workers.

mod address;
mod app;
mod belongings;
mod browser;
mod canvas;
mod comparing;
mod crew;
mod editing;
mod engine;
mod folder;
mod importing;
mod jobs;
mod lazy;
mod library;
mod opening;
mod preferences;
mod progress;
mod reading;
mod results;
mod store;
mod ui;
mod uploading;
mod weights;

/// The page and its worker run this one module, so that what they share is downloaded once.
fn main() {
    #[cfg(target_family = "wasm")]
    if web_sys::window().is_none() {
        return gfnet_worker::start();
    }
    if let Some(placeholder) = leptos::prelude::document().get_element_by_id("starting") {
        placeholder.remove();
    }
    leptos::mount::mount_to_body(ui::Page);
}
