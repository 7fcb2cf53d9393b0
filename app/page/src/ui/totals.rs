//! The totals, beside the probe.

use gfnet_scene::ledger::Item;
use gfnet_scene::precision::Precision;
use gfnet_scene::protocol::{self, Total};
use leptos::prelude::*;

use super::widgets::prose;
use crate::app::App;

#[component]
pub fn Totals() -> impl IntoView {
    let app = App::get();
    let (is_ours, is_current) = (app.is_ours(Item::Totals), app.is_current(Item::Totals));
    let totals = Memo::new(move |_| app.engine.totals.get().filter(|_| is_ours.get()));
    view! {
        <dl
            class="parts totals"
            data-testid="totals"
            data-stale=app.staleness(Item::Totals)
            aria-busy=move || if is_current.get() { "false" } else { "true" }
        >
            {move || totals.get().map(rows)}
        </dl>
    }
    .into_any()
}

fn rows(
    protocol::Totals { integral, energy, flux, edges, named, means }: protocol::Totals,
) -> Vec<AnyView> {
    let alone = |key: String, name: AnyView, total: Total| {
        row(key, name, total, Precision::of(total).text(total.value))
    };
    // The edges are the parts of a sum, so all end at one place.
    let finite =
        || edges.iter().map(|edge| edge.1).chain([flux]).filter(|total| total.value.is_finite());
    let most = |part: fn(Total) -> f64| finite().map(part).fold(0.0, f64::max);
    let precision = Precision::new(most(|total| total.value.abs()), most(|total| total.error));
    let texts = precision.parts(&Vec::from_iter(edges.iter().map(|edge| edge.1.value)));
    let mut rows = vec![
        alone("integral".into(), prose("∫ *u*"), integral),
        alone("energy".into(), prose("Energy"), energy),
        row("flux all".into(), prose("Flux out"), flux, precision.text(flux.value)),
    ];
    for ((name, total), text) in edges.into_iter().zip(texts) {
        rows.push(row(format!("flux {name}"), format!("\u{2003}{name}").into_any(), total, text));
    }
    for (name, total) in named {
        rows.push(alone(format!("flux {name}"), format!("Flux out of {name}").into_any(), total));
    }
    for (name, total) in means {
        rows.push(alone(format!("mean {name}"), format!("Mean in {name}").into_any(), total));
    }
    rows
}

fn row(key: String, name: AnyView, total @ Total { value, .. }: Total, text: String) -> AnyView {
    let text = if value.is_nan() { "±∞".into() } else { text };
    let margin = match value.is_finite() {
        true => Precision::of(total).margin(),
        false => Some("Infinite, at a jump of the given u or a point source".into()),
    };
    view! {
        <div>
            <dt>{name}</dt>
            <dd data-total=key data-value=value title=margin>{text}</dd>
        </div>
    }
    .into_any()
}
