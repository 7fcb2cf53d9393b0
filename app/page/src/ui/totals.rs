//! The totals, beside the probe.

use gfnet_scene::number::{beside, significant};
use gfnet_scene::protocol::Total;
use leptos::prelude::*;

use super::widgets::prose;
use crate::app::App;

#[component]
pub fn Totals() -> impl IntoView {
    let app = App::get();
    let totals = Memo::new(move |_| app.engine.totals.read().1.clone());
    let stale = move || app.engine.totals.read().0 != app.engine.sent.get();
    let rows = move || {
        let totals = totals.get()?;
        let whole = [("integral", "∫ *u*", totals.integral), ("energy", "Energy", totals.energy)];
        let whole = whole.map(|(key, name, total)| row(key.into(), prose(name), total));
        let flux = |(name, total): (String, Total)| {
            let label = if name == "all" { "Flux out".into() } else { format!("\u{2003}{name}") };
            row(format!("flux {name}"), label.into_any(), total)
        };
        Some(whole.into_iter().chain(totals.flux.into_iter().map(flux)).collect_view())
    };
    view! {
        <dl
            class="parts totals"
            data-testid="totals"
            aria-busy=move || if stale() { "true" } else { "false" }
        >
            {rows}
        </dl>
    }
    .into_any()
}

fn row(key: String, name: AnyView, Total { value, error }: Total) -> AnyView {
    let (text, margin) = match value.is_nan() {
        true => ("∞".into(), "Infinite, at a jump of the given u or a point source".into()),
        false => (beside(value, value, error), format!("± {}", significant(error, 1))),
    };
    view! {
        <div>
            <dt>{name}</dt>
            <dd data-total=key data-value=value title=margin>{text}</dd>
        </div>
    }
    .into_any()
}
