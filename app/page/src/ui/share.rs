//! Links, embedding and export.

use gfnet_scene::link;
use gfnet_scene::protocol::{Request, Table};
use gfnet_scene::scene::Origin;
use leptos::prelude::*;
use leptos::task::spawn_local;
use wasm_bindgen::prelude::*;
use web_sys::{HtmlCanvasElement, HtmlInputElement};

use crate::app::{App, State};
use crate::browser::{address_with, copy};
use crate::jobs::download;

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
        let Origin::File(name) = app.with(|scene| scene.model.clone()) else { return None };
        Some(view! { <p>{format!("Send “{name}” too: the link asks for it by name.")}</p> })
    };
    // A file must hold the finished picture of the present inputs.
    let unfinished = Memo::new(move |_| app.state() != State::Ready);
    let export = move |name: &'static str, about: &'static str, table: Option<Table>| {
        let save = move |_| match table {
            Some(table) => app.engine.send(&Request::Export(table), None),
            None => _ = save_picture(app),
        };
        view! {
            <button disabled=move || unfinished.get() on:click=save>
                <span><b>{name}</b>" "<span>{about}</span></span>
            </button>
        }
    };
    view! {
        <CopyBox label="Link to this view" text=Signal::derive(move || address(false)) />
        {file}
        <CopyBox label="Embed it in a page" text=Signal::derive(frame) />
        <h3>"Save the plot"</h3>
        <div class="cards">
            {[
                export("PNG", "The picture, with its axes.", None),
                export("CSV", "Columns of x, y and the value.", Some(Table::Csv)),
                export("VTU", "A mesh for ParaView or meshio.", Some(Table::Vtu)),
            ]}
        </div>
    }
    .into_any()
}

#[component]
fn CopyBox(label: &'static str, text: Signal<String>) -> impl IntoView {
    let verdict = RwSignal::new("Copy");
    let press = move |_| {
        spawn_local(async move {
            let copied = copy(&text.get_untracked()).await.is_ok();
            verdict.try_set(if copied { "Copied" } else { "Copy it by hand" });
        });
    };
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
            <button aria-live="polite" on:click=press>{move || verdict.get()}</button>
        </div>
    }
    .into_any()
}

fn save_picture(app: App) -> Option<()> {
    let canvas: HtmlCanvasElement = document().get_element_by_id("plot")?.dyn_into().ok()?;
    let save = Closure::once_into_js(move |blob: JsValue| download(app, "png", &blob));
    canvas.to_blob(save.unchecked_ref()).ok()
}
