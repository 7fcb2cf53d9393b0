//! The components. Each returns an `AnyView`, which keeps Leptos's types, and so the build and
//! the module, small.

mod chart;
mod conditions;
mod edges;
mod equation;
mod formulas;
mod handles;
mod header;
mod lesson;
mod mistake;
mod model_info;
mod models;
mod plot;
mod readout;
mod share;
mod sheets;
mod sliders;
mod sources;
mod status;
mod toolbar;
mod totals;
mod widgets;

use gfnet_scene::Word;
use gfnet_scene::scene::Theme;
use leptos::ev;
use leptos::prelude::*;
use wasm_bindgen::prelude::*;

use crate::app::App;
use crate::jobs;

#[component]
pub fn Page() -> impl IntoView {
    let app = App::start();
    jobs::follow_scene(app);
    app.follow_model();
    let sheet = RwSignal::new(None);
    let theme = present(app);
    let dropping = accept_drops(app);
    view! {
        <header::Header sheet theme />
        <main>
            <section class="stage" aria-label="Plot">
                <toolbar::Topics />
                <plot::Plot theme />
                <div class="bar"><toolbar::Layers /></div>
            </section>
            <div class="panel setup">
                <models::Models />
                <section class="data" aria-label="Data">
                    <formulas::Formulas />
                    <conditions::Conditions />
                    <equation::Equation />
                    <sliders::Sliders />
                    <sources::Sources />
                </section>
            </div>
            <div class="panel results">
                <lesson::Lesson />
                <readout::Readout />
            </div>
        </main>
        <sheets::Sheets sheet />
        <div class="drop" hidden=move || !dropping.get()>"Drop a .gfnet model to open it"</div>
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
        if let Some(file) = event.data_transfer().and_then(|data| data.files()?.get(0)) {
            event.prevent_default();
            app.upload(file);
        }
    });
    dropping
}
