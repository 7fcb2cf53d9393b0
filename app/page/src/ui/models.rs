//! The choice of domain and operator, and the user's own models.

use gfnet_geometry::Domain;
use gfnet_scene::Word;
use gfnet_scene::inputs::Slot;
use gfnet_scene::scene::{BuiltIn, Origin};
use leptos::prelude::*;
use web_sys::HtmlInputElement;

use super::widgets::{Toggle, icon, icons, outline_path, prose};
use super::{drawn, shelf};
use crate::address::Change;
use crate::app::App;
use crate::lazy::deferred;

/// A built-in model's name is a domain's word and an operator's.
pub const DOMAINS: [(&str, &str); 4] =
    [("square", "Square"), ("disc", "Disc"), ("annulus", "Annulus"), ("lshape", "L-shape")];
const OPERATORS: [(&str, &str, &str); 3] = [
    ("poisson", "−Δ*u*", "Poisson"),
    ("reaction", "−∇·*a*∇*u* + *ru*", "Reaction–diffusion"),
    ("poisson-gaussian", "−Δ*u*", "Paper’s method"),
];

fn built_in(domain: &str, operator: &str) -> Option<Origin> {
    BuiltIn::from_word(&format!("{domain}-{operator}")).map(Origin::BuiltIn)
}

#[component]
pub fn Models() -> impl IntoView {
    let app = App::get();
    let is_drawn = app.select(|scene| scene.model.design().is_some());
    let is_own = Memo::new(move |_| is_drawn.get() || app.editing.is_open.get());
    let has_kept = Memo::new(move |_| is_own.get() || !app.library.kept.read().is_empty());
    let chosen = app.select(move |scene| match scene.model {
        _ if app.editing.is_open.get() => None,
        Origin::BuiltIn(model) => model.word().split_once('-'),
        _ => None,
    });
    let pick = move |origin: Option<Origin>| {
        if let Some(origin) = origin {
            app.editing.open(false);
            app.pick(origin);
        }
    };
    let domain = move |(word, name): (&'static str, &'static str)| {
        let on = Signal::derive(move || chosen.get().is_some_and(|chosen| chosen.0 == word));
        let on_press = move |()| {
            let same = chosen.get().and_then(|(_, operator)| built_in(word, operator));
            pick(same.or(built_in(word, OPERATORS[0].0)));
        };
        let path = Domain::named(word).map(|domain| outline_path(&domain));
        view! {
            <Toggle on on_press>
                <svg viewBox="-4 -4 108 108" aria-hidden="true"><path d=path /></svg>
                <span>{name}</span>
            </Toggle>
        }
    };
    let operator = move |(word, symbol, name): (&'static str, &'static str, &'static str)| {
        let model = move || built_in(chosen.get()?.0, word);
        let on = Signal::derive(move || {
            chosen.get().is_some_and(|chosen| chosen.1 == word) && app.is_learned()
        });
        let disabled = Signal::derive(move || model().is_none());
        let on_press = move |()| {
            pick(model());
            app.change(Change::Sequel, |scene| scene.inputs.physics = Default::default());
        };
        view! {
            <Toggle on disabled on_press>
                <span class="symbol" aria-hidden="true">{prose(symbol)}</span>
                <span>{name}</span>
            </Toggle>
        }
    };
    view! {
        <section class="models" aria-label="Model">
            <div class="tiles domains" role="group" aria-label="Domain">
                {DOMAINS.map(domain)}
            </div>
            <div class="tiles own" role="group" aria-label="Your own domain">
                <button
                    data-testid="draw"
                    aria-pressed=move || app.editing.is_open.get().to_string()
                    on:click=move |_| app.editing.open(true)
                >
                    {icon(icons::PENCIL)}
                    <span>
                        {move || if is_drawn.get() { "Edit the drawing" } else { "Draw your own" }}
                    </span>
                </button>
                <button hidden=move || !is_drawn.get() on:click=move |_| app.editing.open_blank()>
                    {icon(icons::PLUS)}
                    <span>"New drawing"</span>
                </button>
                <Upload />
                <button hidden=move || app.weights.offer.read().is_none() on:click=move |_| app.weights.ask(None)>
                    {icon(icons::PENCIL)}
                    <span>"Import again…"</span>
                </button>
            </div>
            {move || is_own.get().then(|| deferred(drawn::panel(), ()))}
            <div class="tiles operators" role="group" aria-label="Operator">
                {OPERATORS.map(operator)}
            </div>
            {move || has_kept.get().then(|| deferred(shelf::kept(), ()))}
        </section>
    }
    .into_any()
}

#[component]
fn Upload() -> impl IntoView {
    let app = App::get();
    let change = move |event| {
        let input: HtmlInputElement = event_target(&event);
        if let Some(files) = input.files() {
            app.upload(
                (0..files.length()).filter_map(|index| files.get(index)).collect(),
                Vec::new(),
                Slot::F,
            );
        }
        // So that the same file, trained again, can be picked again.
        input.set_value("");
    };
    view! {
        <label
            class="upload"
            title="An outline (SVG, DXF and more), a problem file, an image or a table, a .gfnet model or PyTorch’s weights. Or drop it on the page"
        >
            {icon(icons::OPEN)}
            <span>"Open a file…"</span>
            <input
                type="file"
                id="upload"
                data-testid="upload"
                multiple
                aria-label="Open a file"
                on:change=change
            />
        </label>
    }
    .into_any()
}
