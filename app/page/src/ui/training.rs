//! The loss and the error, as they fall.

use gfnet_scene::number::significant;
use leptos::prelude::*;
use wasm_split_helpers::wasm_split;

use super::chart::chart;
use crate::app::App;
use crate::lazy::Loaded;
use crate::progress::Record;

#[wasm_split(editor, fallible)]
pub fn training() -> Loaded<()> {
    Ok(|()| {
        let progress = App::get().progress;
        let of_record = move |show: fn(&Record) -> AnyView| {
            move || progress.record.read().as_ref().map(|own| show(&own.1))
        };
        let is_over = Memo::new(move |_| progress.subject.read().is_none());
        let has_failed = move || {
            is_over.get()
                && progress.record.read().as_ref().is_none_or(|own| own.1.outcome.is_none())
        };
        view! {
            <section
                class="training"
                aria-label="Training"
                data-testid="training"
                hidden=has_failed
            >
                <details open>
                    <summary>{of_record(summary)}</summary>
                    <div class="pair">{of_record(charts)}</div>
                </details>
            </section>
        }
        .into_any()
    })
}

fn summary(record: &Record) -> AnyView {
    match (record.outcome, record.losses.len(), record.workers) {
        (Some([seconds, error]), ..) => {
            format!("Learned in {seconds:.1} s, to {}", significant(error, 1))
        }
        (None, 0, _) => "Making the prior".into(),
        (None, 1, _) => "Learning G".into(),
        (None, blocks, 1) => format!("Learning G: {blocks} blocks"),
        (None, blocks, cores) => format!("Learning G: {blocks} blocks on {cores} cores"),
    }
    .into_any()
}

fn charts(record: &Record) -> AnyView {
    if record.outcome.is_some() && record.losses.iter().all(Vec::is_empty) {
        let exact = "On this domain the prior is exact, so the networks had nothing to learn.";
        return view! { <p class="caption">{exact}</p> }.into_any();
    }
    let curve = |losses: &Vec<f64>| {
        losses.iter().zip(1..).map(|(loss, step)| [step.into(), loss.log10()]).collect()
    };
    let losses: Vec<_> = record.losses.iter().map(curve).collect();
    let errors = record
        .errors
        .iter()
        .chain(&record.outcome)
        .map(|[seconds, error]| [*seconds, error.log10()]);
    let about = match record.outcome {
        Some(_) => "The error is that of a test problem. Its last fall is the correction.",
        None => "The picture is by the networks as they now are, and starts from the prior alone.",
    };
    view! {
        {awaited("log₁₀ loss", "step", &losses)}
        {awaited("log₁₀ error", "seconds", &[errors.collect()])}
        <p class="caption">{about}</p>
    }
    .into_any()
}

/// A chart, or its room until it has a point.
fn awaited(title: &'static str, across: &'static str, series: &[Vec<[f64; 2]>]) -> AnyView {
    let room = || {
        view! {
            <figure class="chart">
                <figcaption>{title}</figcaption>
                <svg viewBox="0 0 300 170" aria-hidden="true" />
            </figure>
        }
    };
    chart(title.into(), across, series).unwrap_or_else(|| room().into_any())
}
