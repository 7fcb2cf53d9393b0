//! Links, embedding and export.

use gfnet_scene::inputs::Study;
use gfnet_scene::ledger::Item;
use gfnet_scene::protocol::{Request, Table};
use gfnet_scene::scene::Origin;
use gfnet_scene::{Word, export, link};
use leptos::prelude::*;
use web_sys::HtmlInputElement;

use super::case;
use super::figure::{Figure, card};
use super::widgets::copy_button;
use crate::app::{App, State};
use crate::browser::address_with;
use crate::jobs::{file_name, job, save};

#[component]
pub fn Share() -> impl IntoView {
    let app = App::get();
    let address = move |embed: bool| {
        let mut scene = app.with(Clone::clone);
        scene.display.embed = embed;
        address_with(&link::write(&scene))
    };
    let frame = move || {
        let source = address(true).replace('&', "&amp;");
        format!(r#"<iframe src="{source}" title="GF-Net" width="100%" height="620"></iframe>"#)
    };
    let file = move || {
        let model = app.with(|scene| scene.model.clone());
        let remark = match &model {
            Origin::File(name) if app.library.kept.read().contains(&model) => {
                format!(
                    "Send “{name}” too, or put it beside the page on its site: the link asks for it by name."
                )
            }
            Origin::Drawn(_) if app.is_learned() => {
                "The link carries the drawing, which is trained when it is opened.".into()
            }
            _ => return None,
        };
        Some(view! { <p>{remark}</p> })
    };
    let omission = move || {
        let large = app.with(|scene| {
            Vec::from_iter(
                scene
                    .inputs
                    .data
                    .iter()
                    .filter(|datum| datum.linked().is_none())
                    .map(|datum| format!("“{}”", datum.file)),
            )
        });
        let remark = format!(
            "The link has no room for {}, and asks for that by name. Send it too.",
            large.join(" or ")
        );
        (!large.is_empty()).then(|| view! { <p data-testid="omission">{remark}</p> })
    };
    // A file must hold the finished picture of the present inputs.
    let (is_drawn, is_found) = (app.is_current(Item::Picture), app.is_current(Item::Findings));
    let unfinished = Memo::new(move |_| app.state() != State::Ready || !is_drawn.get());
    let export = move |name: &'static str, about: &'static str, table: Table| {
        let ask = move |()| {
            let Some(job) = untrack(|| job(app, app.engine.stage.get()?)) else { return };
            app.engine.table_name.set_value(file_name(app, &format!("-{}", export::subject(&job))));
            app.engine.send(&Request::Export(table, job.into()), None);
        };
        card(name, about, unfinished, Callback::new(ask))
    };
    let study = Memo::new(move |_| app.study());
    let findings = move || {
        let (name, about, ending) = match study.get() {
            Study::Steady => return None,
            Study::Modes => ("Eigenvalues", "A CSV, with their errors.", "-eigenvalues.csv".into()),
            study => (
                "History",
                "A CSV of u at ξ against time.",
                format!("-{}-history.csv", study.word()),
            ),
        };
        let write = move |()| {
            let text = app.engine.findings.read_untracked().as_deref().map(export::table);
            text.into_iter().for_each(|text| save(app, &file_name(app, &ending), &text.into()));
        };
        let is_missing =
            Memo::new(move |_| !is_found.get() || app.engine.findings.read().is_none());
        Some(card(name, about, is_missing, Callback::new(write)))
    };
    view! {
        <CopyBox label="Link to this view" text=Signal::derive(move || address(false)) />
        {file}
        {omission}
        <CopyBox label="Embed it in a page" text=Signal::derive(frame) />
        <h3>"Save a figure"</h3>
        <Figure unfinished />
        <h3>"Save the numbers"</h3>
        <div class="cards">
            {[
                export("CSV", "Columns of x, y and the value.", Table::Csv),
                export("VTU", "A mesh for ParaView or meshio.", Table::Vtu),
            ]}
            {findings}
            {card("Case file", "The whole problem, for the command line.", Memo::new(move |_| app.model().is_none()), Callback::new(move |()| case::save(app)))}
        </div>
    }
    .into_any()
}

#[component]
fn CopyBox(label: &'static str, text: Signal<String>) -> impl IntoView {
    let select = |event: web_sys::FocusEvent| event_target::<HtmlInputElement>(&event).select();
    view! {
        <h3>{label}</h3>
        <div class="copy">
            <input
                readonly
                aria-label=label
                prop:value=move || text.get()
                on:focus=select
            />
            {copy_button(text)}
        </div>
    }
    .into_any()
}
