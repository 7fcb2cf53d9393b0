//! Links, embedding and export.

use gfnet_scene::link;
use gfnet_scene::protocol::{Request, Table};
use gfnet_scene::scene::Origin;
use leptos::prelude::*;
use web_sys::HtmlInputElement;

use super::figure::{Figure, card};
use super::widgets::copy_button;
use crate::app::{App, State};
use crate::browser::address_with;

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
            Origin::Drawn(_) => {
                "The link carries the drawing, which is trained when it is opened.".into()
            }
            _ => return None,
        };
        Some(view! { <p>{remark}</p> })
    };
    // A file must hold the finished picture of the present inputs.
    let unfinished =
        Memo::new(move |_| app.state() != State::Ready || app.engine.running.read().is_some());
    let export = move |name: &'static str, about: &'static str, table: Table| {
        card(
            name,
            about,
            unfinished,
            Callback::new(move |()| app.engine.send(&Request::Export(table), None)),
        )
    };
    view! {
        <CopyBox label="Link to this view" text=Signal::derive(move || address(false)) />
        {file}
        <CopyBox label="Embed it in a page" text=Signal::derive(frame) />
        <h3>"Save a figure"</h3>
        <Figure unfinished />
        <h3>"Save the numbers"</h3>
        <div class="cards">
            {[
                export("CSV", "Columns of x, y and the value.", Table::Csv),
                export("VTU", "A mesh for ParaView or meshio.", Table::Vtu),
            ]}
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
