//! Steps through the modes, and lists their eigenvalues.

use gfnet_scene::number::{beside, significant};
use gfnet_scene::protocol::Total;
use gfnet_scene::quantity::Quantity;
use gfnet_scene::scene::MOST_MODES;
use leptos::prelude::*;

use super::speaker::{Sound, Speaker};
use crate::app::App;
use crate::ui::widgets::{IconButton, Toggle};

/// Further digits would only make a list ragged, and part the copies of an eigenvalue.
const FINEST: f64 = 3e-5;
const BACK: &str = "M12 5l-5 5 5 5";
const ONWARD: &str = "M8 5l5 5-5 5";

fn eigenvalues(app: App) -> Memo<Vec<Total>> {
    Memo::new(move |_| {
        app.engine.findings.read().as_ref().map(|own| own.eigenvalues.clone()).unwrap_or_default()
    })
}

fn written(Total { value, error }: Total) -> String {
    let error = if error.is_nan() { error } else { error.max(FINEST * value) };
    if value == 0.0 { "0".into() } else { beside(value, value, error) }
}

#[component]
pub fn Stepper() -> impl IntoView {
    let app = App::get();
    let (mode, eigenvalues) = (app.select(|scene| scene.mode), eigenvalues(app));
    let step = move |path, label: &'static str, by: isize| {
        let next =
            move || mode.get().checked_add_signed(by).filter(|own| (1..=MOST_MODES).contains(own));
        let on_press = move |()| app.edit(|scene| scene.mode = untrack(next).unwrap_or(scene.mode));
        view! { <IconButton path label on_press disabled=Signal::derive(move || next().is_none()) /> }
    };
    let quantity = move |label: &'static str, show: Quantity| {
        let on_press = move |()| app.edit(|scene| (scene.show, scene.range) = (show, None));
        view! { <Toggle on=Signal::derive(move || app.show() == show) on_press>{label}</Toggle> }
    };
    let own = move || eigenvalues.read().get(mode.get() - 1).copied();
    view! {
        <div class="transport" role="group" aria-label="Mode">
            {step(BACK, "Previous mode", -1)}
            <span class="mode" aria-live="polite">
                "Mode "{move || mode.get()}":\u{2002}"<var>"λ"</var>" = "
                <span data-testid="eigenvalue" data-value=move || own().map(|own| own.value)>
                    {move || own().map_or("…".into(), written)}
                </span>
            </span>
            {step(ONWARD, "Next mode", 1)}
        </div>
        <div class="chips">
            {[quantity("This mode", Quantity::Solution), quantity("Sum for G", Quantity::Green)]}
            <Speaker label="Hear it" sound=Sound::Mode />
            <Speaker label="Hear them all" sound=Sound::AllModes />
        </div>
    }
    .into_any()
}

#[component]
pub fn Spectrum() -> impl IntoView {
    let app = App::get();
    let (shown, eigenvalues) = (app.select(|scene| scene.mode), eigenvalues(app));
    let entry = move |(total, mode): (Total, usize)| {
        let margin = (!total.error.is_nan()).then(|| format!("± {}", significant(total.error, 1)));
        let on_press = move |()| app.edit(|scene| scene.mode = mode);
        view! {
            <Toggle on=Signal::derive(move || shown.get() == mode) on_press>
                <var>"λ"<sub>{mode}</sub></var>
                <span data-value=total.value data-error=total.error title=margin>{written(total)}</span>
            </Toggle>
        }
    };
    view! {
        <div class="spectrum" data-testid="eigenvalues" role="group" aria-label="Eigenvalues">
            {move || eigenvalues.get().into_iter().zip(1..).map(entry).collect_view()}
        </div>
    }
    .into_any()
}
