//! The components. Each returns an `AnyView`, which keeps Leptos's types, and so the build and
//! the module, small.

mod aside;
mod brush;
mod captions;
mod card;
mod case;
mod chart;
mod check;
mod coefficient;
mod conditions;
mod devices;
mod drawn;
mod edges;
mod editor;
mod engines;
mod equation;
mod figure;
mod formulas;
mod handles;
mod header;
mod help;
mod import;
mod lesson;
mod materials;
mod mistake;
mod model_info;
mod models;
mod painting;
mod plot;
mod readout;
mod share;
mod sheets;
mod shelf;
mod sliders;
mod sources;
mod status;
mod studies;
mod terms;
mod toolbar;
mod totals;
mod training;
mod typing;
mod viewport;
mod widgets;

use gfnet_scene::Word;
use gfnet_scene::inputs::{Slot, Study};
use gfnet_scene::scene::Theme;
use leptos::ev;
use leptos::prelude::*;
use wasm_bindgen::prelude::*;
use web_sys::{Element, ScrollIntoViewOptions, ScrollLogicalPosition};

use crate::app::App;
use crate::lazy::deferred;
use crate::{comparing, folder, jobs};

#[component]
pub fn Page() -> impl IntoView {
    let app = App::start();
    jobs::follow_scene(app);
    app.follow_model();
    comparing::follow_other(app);
    let sheet = RwSignal::new(None);
    let theme = present(app);
    let dropping = accept_drops(app);
    let viewport = viewport::Viewport::new(app);
    let picking = edges::Picking::new(app);
    let dismissed = status::Dismissed::default();
    let is_trained = app.select(move |scene| {
        app.progress.record.read().as_ref().is_some_and(|own| own.0 == scene.model)
    });
    let is_steady = Memo::new(move |_| app.study() == Study::Steady);
    let has_data = Memo::new(move |_| app.study() != Study::Modes);
    let is_painting = Memo::new(move |_| {
        app.editing.is_painting.get()
            && !app.editing.is_open.get()
            && has_data.get()
            && viewport.layout.read().is_some()
    });
    keep_in_sight();
    view! {
        <header::Header sheet theme dismissed />
        <main>
            <section
                class="stage"
                class:editing=move || app.editing.is_open.get()
                aria-label="Plot"
            >
                {move || match is_steady.get() {
                    true => view! { <toolbar::Topics /> }.into_any(),
                    false => view! { <div class="topics player">{deferred(studies::bar(), ())}</div> }.into_any(),
                }}
                <plot::Plot theme viewport picking />
                {move || app.editing.is_open.get().then(|| deferred(editor::editor(), viewport))}
                {move || is_painting.get().then(|| deferred(brush::canvas(), viewport))}
                <viewport::Controls viewport />
                <div class="bar"><toolbar::Layers /><viewport::Range /></div>
            </section>
            <div class="panel setup">
                <models::Models />
                <section class="data" aria-label="Data">
                    <toolbar::Studies />
                    <formulas::Formulas />
                    <conditions::Conditions />
                    <aside::SetAside />
                    <equation::Equation />
                    <sliders::Sliders />
                    {move || has_data.get().then(|| view! { <sources::Sources /> })}
                </section>
            </div>
            <div class="panel results">
                {move || picking.chosen.get().map(|index| deferred(card::edge_card(), (index, picking)))}
                <lesson::Lesson />
                {move || is_trained.get().then(|| deferred(training::training(), ()))}
                <readout::Readout />
            </div>
        </main>
        <status::Message dismissed />
        <sheets::Sheets sheet />
        <div class="drop" hidden=move || !dropping.get()>
            "Drop an outline, a problem file, a model or PyTorch’s weights to open it. An image or a table becomes f, or goes into the box that it is dropped on"
        </div>
    }
}

/// Tells the style sheet how the scene wants to be shown, and returns the theme in force.
fn present(app: App) -> Memo<Theme> {
    let system = RwSignal::new(Theme::Light);
    if let Ok(Some(query)) = window().match_media("(prefers-color-scheme: dark)") {
        let asked = query.clone();
        let ask = move || system.set(if asked.matches() { Theme::Dark } else { Theme::Light });
        ask();
        query.set_onchange(Some(Closure::<dyn Fn()>::new(ask).into_js_value().unchecked_ref()));
    }
    let display = app.select(|scene| scene.display);
    let theme = Memo::new(move |_| display.get().theme.unwrap_or(system.get()));
    let apply = move || {
        let (display, root) = (display.get(), document().document_element()?);
        root.set_attribute("data-theme", theme.get().word()).ok()?;
        root.toggle_attribute_with_force("data-large", display.large).ok()?;
        root.toggle_attribute_with_force("data-embed", display.embed).ok()
    };
    // At once too, so that the plot is first measured in its proper frame.
    untrack(apply);
    Effect::new(move |_| apply());
    theme
}

/// In one column the plot stays above the box that is typed in, which must then stay below it, also
/// when a keyboard takes half the screen.
fn keep_in_sight() {
    let scroll = || {
        let options = ScrollIntoViewOptions::new();
        options.set_block(ScrollLogicalPosition::Nearest);
        if let Ok(Some(typed)) =
            document().query_selector(".panel .formula:focus-within, .panel .number:focus")
        {
            typed.scroll_into_view_with_scroll_into_view_options(&options);
        }
    };
    window_event_listener(ev::focusin, move |_| request_animation_frame(scroll));
    window_event_listener(ev::resize, move |_| scroll());
}

/// Opens a file dropped anywhere, and tells whether one is over the page.
fn accept_drops(app: App) -> RwSignal<bool> {
    let dropping = RwSignal::new(false);
    window_event_listener(ev::dragover, move |event| {
        if event.data_transfer().is_some_and(|data| data.types().includes(&"Files".into(), 0)) {
            event.prevent_default();
            dropping.set(true);
        }
    });
    window_event_listener(ev::dragleave, move |_| dropping.set(false));
    window_event_listener(ev::drop, move |event| {
        dropping.set(false);
        let (files, folders) =
            event.data_transfer().map(|data| folder::dropped(&data)).unwrap_or_default();
        if files.len() + folders.len() > 0 {
            event.prevent_default();
            let under = event.target().and_then(|target| {
                target.dyn_into::<Element>().ok()?.closest("[data-slot]").ok()?
            });
            let slot = under.and_then(|under| Slot::from_word(&under.get_attribute("data-slot")?));
            app.upload(files, folders, slot.unwrap_or(Slot::F));
        }
    });
    dropping
}
