//! Which device solves and why, the choice of another, and the table of their speeds.

use gfnet_scene::protocol::Request;
use gfnet_scene::scene::Backend;
use leptos::prelude::*;

use super::widgets::copy_button;
use crate::app::App;

const CHOICES: [(&str, Option<Backend>); 3] =
    [("The quicker", None), ("CPU", Some(Backend::Cpu)), ("WebGPU", Some(Backend::WebGpu))];

pub fn devices() -> AnyView {
    let app = App::get();
    let forced = app.select(|scene| scene.display.backend);
    let choice = move |(name, backend): (&'static str, _)| {
        let pressed = move || (forced.get() == backend).to_string();
        let choose = move |_| app.edit(|scene| scene.display.backend = backend);
        view! { <button aria-pressed=pressed on:click=choose>{name}</button> }
    };
    let reason = move || match (forced.get(), app.engine.backend.get()) {
        (None, _) => {
            app.engine.choice.get().unwrap_or("The CPU solves until both have been timed.".into())
        }
        (Some(Backend::Cpu), _) => "The CPU solves, as you chose.".into(),
        (Some(Backend::WebGpu), Backend::WebGpu) => "WebGPU solves, as you chose.".into(),
        (Some(Backend::WebGpu), Backend::Cpu) => {
            app.message().unwrap_or("The CPU solves while WebGPU is not at work.".into())
        }
    };
    view! {
        <h3>"Solve on"</h3>
        <div class="segments" role="group" aria-label="Solve on">{CHOICES.map(choice)}</div>
        <p role="status" data-testid="device-reason">{reason}</p>
        <h3>"Speeds"</h3>
        <p>"A table of each device’s speed and its agreement with the CPU, to paste into a report."</p>
        {speeds(app)}
    }
    .into_any()
}

fn speeds(app: App) -> impl IntoView {
    let (table, asked) = (app.engine.speeds, RwSignal::new(false));
    let is_running = move || asked.get() && table.read().is_none();
    let run = move |_| {
        table.set(None);
        asked.set(true);
        app.engine.send(&Request::Bench, None);
    };
    let report = move || {
        let browser = window().navigator().user_agent().unwrap_or_default();
        table
            .get()
            .map(|table| format!("GF-Net {} in {browser}\n\n{table}", env!("CARGO_PKG_VERSION")))
    };
    view! {
        <div class="copy">
            <button disabled=is_running on:click=run>
                {move || if is_running() { "Timing…" } else { "Time the devices" }}
            </button>
            {move || report().map(|text| copy_button(text.into()))}
        </div>
        {move || report().map(|text| view! { <pre class="report" tabindex="0" data-testid="bench">{text}</pre> })}
    }
}
