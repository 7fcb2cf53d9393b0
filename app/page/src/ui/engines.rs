//! Which engine drew the picture, and the choice of another.

use gfnet_scene::Word;
use gfnet_scene::engine::Engine;
use gfnet_scene::inputs::Study;
use gfnet_scene::ledger::Item;
use leptos::prelude::*;

use super::widgets::{Toggle, prose};
use crate::app::App;

const CHOICES: [(&str, Engine); 3] = [
    ("Learned *G*", Engine::Auto),
    ("Network alone", Engine::Network),
    ("Elements", Engine::Elements),
];

#[component]
pub fn Engines() -> impl IntoView {
    let app = App::get();
    let choice = move |(name, engine): (&'static str, Engine)| {
        let on = app.select(move |scene| scene.engine.name() == engine.name());
        let on_press = move |()| app.edit(|scene| scene.engine = engine);
        view! { <Toggle on on_press>{prose(name)}</Toggle> }
    };
    let (is_ours, reading) = (app.is_ours(Item::Picture), app.reading());
    let painter = Memo::new(move |_| {
        Some(app.engine.frame.read().as_ref().filter(|_| is_ours.get())?.picture.painter)
    });
    let of_probe = Memo::new(move |_| {
        let (engine, drawn) = (reading.get()?.engine, painter.get()?.engine());
        (engine != drawn && engine != Engine::Auto)
            .then(|| [" *u*(*ξ*) is from ", engine.name(), "."])
    });
    view! {
        <div
            class="segments"
            role="group"
            aria-label="Engine"
            hidden=move || app.study() != Study::Steady || !app.is_learned()
        >
            {CHOICES.map(choice)}
        </div>
        <p data-testid="engine" data-engine=move || painter.get().map(|own| own.engine().word())>
            {move || painter.get().map(|own| prose(own.sentence()))}
            {move || of_probe.get().map(|parts| parts.map(prose))}
        </p>
    }
    .into_any()
}
