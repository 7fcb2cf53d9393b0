//! Steps through the modes, and lists their eigenvalues.

use gfnet_scene::ledger::Item;
use gfnet_scene::precision::{Precision, with_equal_copies};
use gfnet_scene::protocol::Total;
use gfnet_scene::quantity::Quantity;
use gfnet_scene::scene::MOST_MODES;
use leptos::prelude::*;

use super::speaker::{Sound, Speaker};
use crate::app::App;
use crate::ui::widgets::{IconButton, Toggle};

const BACK: &str = "M12 5l-5 5 5 5";
const ONWARD: &str = "M8 5l5 5-5 5";

/// Each as it was found, and as it is shown.
fn eigenvalues(app: App) -> Memo<Vec<(Total, Total)>> {
    let is_ours = app.is_ours(Item::Findings);
    Memo::new(move |_| {
        let findings = app.engine.findings.read();
        let found =
            findings.as_ref().filter(|_| is_ours.get()).map_or(&[][..], |own| &own.eigenvalues);
        found.iter().copied().zip(with_equal_copies(found)).collect()
    })
}

fn written(shown: Total) -> String {
    Precision::of(shown).text(shown.value)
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
                <span data-testid="eigenvalue" data-stale=app.staleness(Item::Findings) data-value=move || own().map(|own| own.0.value)>
                    {move || own().map_or("…".into(), |own| written(own.1))}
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
    let entry = move |((total, copy), mode): ((Total, Total), usize)| {
        let margin = Precision::of(copy).margin();
        let on_press = move |()| app.edit(|scene| scene.mode = mode);
        view! {
            <Toggle on=Signal::derive(move || shown.get() == mode) on_press>
                <var>"λ"<sub>{mode}</sub></var>
                <span data-value=total.value data-error=total.error title=margin>{written(copy)}</span>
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
