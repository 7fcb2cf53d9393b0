//! The eigenvalues, or the probe's history, and a word on what is shown.

use gfnet_scene::inputs::Study;
use gfnet_scene::ledger::Item;
use gfnet_scene::precision::Precision;
use gfnet_scene::protocol::{self, Total};
use gfnet_scene::quantity::Quantity;
use gfnet_scene::scene::View;
use leptos::prelude::*;

use super::modes::Spectrum;
use crate::app::App;
use crate::ui::chart::marked;
use crate::ui::widgets::prose;

fn caption(app: App) -> [&'static str; 2] {
    let (about, on_the_map) = match (app.study(), app.show()) {
        (Study::Heat, _) => (
            "Heat spreads from *u*₀. The data may hold the time *t*, and *f* may hold *u*.",
            " Click the plot to add a hot spot, or drag *ξ*.",
        ),
        (Study::Wave, _) => (
            "A membrane swings from *u*₀ and *v*₀. The data may hold the time *t*.",
            " Click the plot to strike it, or drag *ξ*, where it is heard.",
        ),
        (_, Quantity::Solution) => (
            "A shape in which the drum rings, at the frequency √*λ*. The dark lines stay still. Of \
             the conditions, only their kinds count.",
            "",
        ),
        _ => (
            "The sum of *φ*(*x*)\u{a0}*φ*(*ξ*)/*λ* over the modes up to this one, which tends to *G*.",
            " Drag *ξ* on the map.",
        ),
    };
    [about, if app.view() == View::Map { on_the_map } else { " Drag to turn the surface." }]
}

fn in_time(app: App, findings: &protocol::Findings) -> AnyView {
    let row = |(name, total @ Total { value, .. }): (&'static str, Total)| {
        let precision = Precision::of(total);
        view! { <div><dt>{name}</dt><dd data-value=value title=precision.margin()>{precision.text(value)}</dd></div> }
    };
    let energy = findings
        .energy
        .into_iter()
        .flat_map(|own| ["Energy at the start", "In the end"].into_iter().zip(own));
    let now = Signal::derive(move || app.clock().now);
    view! {
        <dl class="parts" data-testid="energy">{energy.map(row).collect_view()}</dl>
        <div data-testid="history">{marked("u at ξ".into(), "t", std::slice::from_ref(&findings.history), Some(now))}</div>
    }
    .into_any()
}

#[component]
pub fn Findings() -> impl IntoView {
    let app = App::get();
    let is_timed = Memo::new(move |_| app.study().is_timed());
    let is_ours = app.is_ours(Item::Findings);
    let caption = app.select(move |scene| scene.lesson.is_none().then(|| caption(app)));
    view! {
        <div class="findings" data-stale=app.staleness(Item::Findings)>
            {move || match is_timed.get() {
                true => app.engine.findings.read().as_ref().filter(|_| is_ours.get()).map(|own| in_time(app, own)).into_any(),
                false => view! { <Spectrum /> }.into_any(),
            }}
        </div>
        {move || caption.get().map(|parts| view! { <p class="caption">{parts.map(prose)}</p> })}
    }
    .into_any()
}
