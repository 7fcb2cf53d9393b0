//! The choice of domain and operator, and the user's own models.

use gfnet_geometry::Domain;
use gfnet_scene::Word;
use gfnet_scene::scene::{BuiltIn, Origin};
use leptos::prelude::*;
use web_sys::HtmlInputElement;

use super::widgets::{IconButton, Toggle, icon, icons, outline_path, prose};
use crate::app::App;

/// A built-in model's name is a domain's word and an operator's.
const DOMAINS: [(&str, &str); 4] =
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
    let chosen = app.select(|scene| match scene.model {
        Origin::BuiltIn(model) => model.word().split_once('-'),
        Origin::File(_) => None,
    });
    let pick = move |origin: Option<Origin>| {
        if let Some(origin) = origin {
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
        let on = Signal::derive(move || chosen.get().is_some_and(|chosen| chosen.1 == word));
        let disabled = Signal::derive(move || model().is_none());
        view! {
            <Toggle on disabled on_press=move |()| pick(model())>
                <span class="symbol" aria-hidden="true">{prose(symbol)}</span>
                <span>{name}</span>
            </Toggle>
        }
    };
    view! {
        <section class="models" aria-label="Model">
            <div class="tiles domains" role="group" aria-label="Domain">
                {DOMAINS.map(domain)}
                <Upload />
            </div>
            <div class="tiles operators" role="group" aria-label="Operator">
                {OPERATORS.map(operator)}
            </div>
            <ul class="files" aria-label="Your models">
                <For each=move || app.library.files.get() key=String::clone let:name>
                    <StoredFile name />
                </For>
            </ul>
        </section>
    }
    .into_any()
}

#[component]
fn Upload() -> impl IntoView {
    let app = App::get();
    let change = move |event| {
        let input: HtmlInputElement = event_target(&event);
        if let Some(file) = input.files().and_then(|files| files.get(0)) {
            app.upload(file);
        }
        // So that the same file, trained again, can be picked again.
        input.set_value("");
    };
    view! {
        <label class="upload" title="Open a .gfnet model, or drop one on the page">
            {icon(icons::PLUS)}
            <span>"Open…"</span>
            <input type="file" id="upload" data-testid="upload" aria-label="Open a model file" on:change=change />
        </label>
    }
    .into_any()
}

#[component]
fn StoredFile(name: String) -> impl IntoView {
    let app = App::get();
    let label = format!("Remove {name}");
    let name = StoredValue::new(name);
    let origin = move || Origin::File(name.get_value());
    view! {
        <li>
            <Toggle
                on=app.select(move |scene| scene.model == origin())
                on_press=move |()| app.pick(origin())
            >
                {name.get_value()}
            </Toggle>
            <IconButton
                path=icons::CLOSE
                label
                on_press=move |()| app.remove_file(name.get_value())
            />
        </li>
    }
    .into_any()
}
