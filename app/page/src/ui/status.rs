//! What the page is doing, and what has gone wrong.

use gfnet_scene::Word;
use gfnet_scene::scene::{Backend, Origin};
use leptos::prelude::*;
use wasm_bindgen::JsCast;

use super::widgets::{IconButton, icons, remark};
use crate::app::{App, Faulty, State};

/// The message that the user has closed, which stays closed for as long as it holds.
#[derive(Clone, Copy, Default)]
pub struct Dismissed(RwSignal<Option<String>>);

#[component]
pub fn Status(dismissed: Dismissed, #[prop(into)] on_press: Callback<()>) -> impl IntoView {
    let app = App::get();
    let state = Memo::new(move |_| match app.state() {
        State::Loading => ("loading", "Loading"),
        State::Training => ("training", "Training"),
        State::Refining => ("refining", "Refining"),
        State::Ready if app.engine.running.read().is_some() => ("ready", "Playing"),
        State::Ready => ("ready", "Solved"),
        State::Error => ("error", "Stopped"),
    });
    let progress = move || match state.get().0 {
        "error" => None,
        "training" => app.progress.fraction.get(),
        _ => app.engine.progress.get(),
    };
    let text = move || match (progress(), app.engine.backend.get()) {
        (Some(fraction), _) => format!("{} {:.0}%", state.get().1, 100.0 * fraction),
        (None, Backend::Cpu) => format!("{} · CPU", state.get().1),
        (None, Backend::WebGpu) => format!("{} · WebGPU", state.get().1),
    };
    let recall = move || {
        let is_hidden = dismissed.0.read().is_some() && *dismissed.0.read() == app.message();
        let on_press = move |()| dismissed.0.set(None);
        is_hidden.then(|| {
            view! { <IconButton path=icons::WARNING label="Show the message again" on_press /> }
        })
    };
    view! {
        <div class="news">
            {recall}
            <button
                class="quiet status"
                title="Choose the device"
                on:click=move |_| on_press.run(())
                data-testid="status"
                data-state=move || state.get().0
                data-backend=move || app.engine.backend.get().word()
            >
                {text}
            </button>
        </div>
    }
    .into_any()
}

/// The box whose mistake is the latest thing to have gone wrong.
pub fn mistake(app: App) -> Option<Faulty> {
    app.faulty().filter(|_| app.message().is_none())
}

#[component]
pub fn Message(dismissed: Dismissed) -> impl IntoView {
    let app = App::get();
    let message =
        Memo::new(move |_| app.message().filter(|own| dismissed.0.read().as_ref() != Some(own)));
    Effect::new(move || {
        if dismissed.0.read().is_some() && app.state() == State::Ready && app.message().is_none() {
            dismissed.0.set(None);
        }
    });
    let wants_file = move || {
        message.read().is_some()
            && app.fault.read().is_some()
            && app.with(|s| matches!(s.model, Origin::File(_)))
    };
    let dismiss = move |()| {
        if app.notice.try_update(Option::take).flatten().is_none() {
            dismissed.0.set(message.get_untracked());
        }
    };
    let pick_file = |_| {
        if let Some(input) = document().get_element_by_id("upload") {
            input.unchecked_ref::<web_sys::HtmlElement>().click();
        }
    };
    view! {
        <div class="foot">
        <div class="message" class:shown=move || message.read().is_some()>
            <p role="status" data-testid=move || mistake(app).is_none().then_some("message")>
                {move || message.read().as_deref().map(remark)}
            </p>
            <button hidden=move || !wants_file() on:click=pick_file>"Open the file…"</button>
            <span hidden=move || message.read().is_none()>
                <IconButton path=icons::CLOSE label="Dismiss" on_press=dismiss />
            </span>
        </div>
        </div>
    }
    .into_any()
}
