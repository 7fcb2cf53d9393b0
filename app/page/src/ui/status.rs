//! What the page is doing, and what has gone wrong.

use gfnet_scene::Word;
use gfnet_scene::scene::{Backend, Origin};
use leptos::prelude::*;
use wasm_bindgen::JsCast;

use super::widgets::{IconButton, icons, remark};
use crate::app::{App, Faulty, State};

#[component]
pub fn Status() -> impl IntoView {
    let app = App::get();
    let state = Memo::new(move |_| match app.state() {
        State::Loading => ("loading", "Loading"),
        State::Refining => ("refining", "Refining"),
        State::Ready => ("ready", "Solved"),
        State::Error => ("error", "Stopped"),
    });
    let progress = move || app.engine.progress.get().filter(|_| state.get().0 != "error");
    let text = move || match (progress(), app.engine.backend.get()) {
        (Some(fraction), _) => format!("{} {:.0}%", state.get().1, 100.0 * fraction),
        (None, Backend::Cpu) => format!("{} · CPU", state.get().1),
        (None, Backend::WebGpu) => format!("{} · WebGPU", state.get().1),
    };
    view! {
        <p
            class="status"
            data-testid="status"
            data-state=move || state.get().0
            data-backend=move || app.engine.backend.get().word()
        >
            {text}
        </p>
    }
    .into_any()
}

/// The box whose mistake is the latest thing to have gone wrong.
pub fn mistake(app: App) -> Option<Faulty> {
    app.faulty().filter(|_| app.message().is_none())
}

#[component]
pub fn Message() -> impl IntoView {
    let app = App::get();
    let message = Memo::new(move |_| app.message());
    let wants_file =
        move || app.fault.read().is_some() && app.with(|s| matches!(s.model, Origin::File(_)));
    let dismiss = move |()| app.notice.set(None);
    let pick_file = |_| {
        if let Some(input) = document().get_element_by_id("upload") {
            input.unchecked_ref::<web_sys::HtmlElement>().click();
        }
    };
    view! {
        <div class="message" class:shown=move || message.read().is_some()>
            <p role="status" data-testid=move || mistake(app).is_none().then_some("message")>
                {move || message.read().as_deref().map(remark)}
            </p>
            <button hidden=move || !wants_file() on:click=pick_file>"Open the file…"</button>
            <span hidden=move || app.notice.read().is_none()>
                <IconButton path=icons::CLOSE label="Dismiss" on_press=dismiss />
            </span>
        </div>
    }
    .into_any()
}
