//! The dialog, and its lists of examples and lessons.

use gfnet_scene::gallery::{Example, GALLERY};
use gfnet_scene::lessons::{LESSONS, Lesson};
use gfnet_scene::link;
use gfnet_scene::scene::{Bookmark, Scene};
use leptos::html::Dialog;
use leptos::prelude::*;
use wasm_split_helpers::wasm_split;
use web_sys::MouseEvent;

use super::devices::devices;
use super::help::help;
use super::import;
use super::model_info::ModelCard;
use super::share::Share;
use super::widgets::{IconButton, icons, prose};
use crate::app::App;
use crate::lazy::{Loaded, deferred};

#[derive(Clone, Copy, PartialEq)]
pub enum Sheet {
    Examples,
    Lessons,
    Model,
    Share,
    Help,
    Devices,
    Import,
}

impl Sheet {
    /// The sheets in the bar at the top. The status opens `Devices`, and new weights open `Import`.
    pub const ALL: [Self; 5] =
        [Self::Examples, Self::Lessons, Self::Model, Self::Share, Self::Help];

    pub fn title(self) -> &'static str {
        match self {
            Self::Examples => "Examples",
            Self::Lessons => "Lessons",
            Self::Model => "Model",
            Self::Share => "Share",
            Self::Help => "Help",
            Self::Devices => "Devices",
            Self::Import => "Import weights",
        }
    }
}

#[component]
pub fn Sheets(sheet: RwSignal<Option<Sheet>>) -> impl IntoView {
    let app = App::get();
    let node = NodeRef::<Dialog>::new();
    Effect::new(move |_| {
        let dialog = node.get()?;
        match sheet.get() {
            Some(_) => _ = dialog.show_modal(),
            None => dialog.close(),
        }
        Some(())
    });
    let visit = Callback::new(move |other: Scene| {
        app.editing.open(false);
        app.edit(|scene| scene.visit(other));
        sheet.set(None);
    });
    let close = Callback::new(move |()| sheet.set(None));
    Effect::new(move |_| (app.weights.asked.get() > 0).then(|| sheet.set(Some(Sheet::Import))));
    let content = move || sheet.get().map(|sheet| deferred(contents(), (sheet, visit, close)));
    // The dialog's content fills it, so a click on the dialog itself is one on the backdrop.
    let click = move |event: MouseEvent| {
        if event.target() == event.current_target() {
            sheet.set(None);
        }
    };
    // The event comes late, when another sheet may be open.
    let closed = move |_: web_sys::Event| {
        if node.get_untracked().is_some_and(|dialog| !dialog.open()) {
            sheet.set(None);
        }
    };
    view! {
        <dialog node_ref=node aria-labelledby="sheet-title" on:close=closed on:click=click>
            <div class="sheet">
                <div class="heading">
                    <h2 id="sheet-title">{move || sheet.get().map(Sheet::title)}</h2>
                    <IconButton path=icons::CLOSE label="Close" on_press=close />
                </div>
                {content}
            </div>
        </dialog>
    }
    .into_any()
}

#[wasm_split(sheets, fallible)]
fn contents() -> Loaded<(Sheet, Callback<Scene>, Callback<()>)> {
    Ok(|(sheet, visit, close)| match sheet {
        Sheet::Examples => examples(visit),
        Sheet::Lessons => lessons(visit),
        Sheet::Model => view! { <ModelCard /> }.into_any(),
        Sheet::Share => view! { <Share /> }.into_any(),
        Sheet::Help => help(),
        Sheet::Devices => devices(),
        Sheet::Import => deferred(import::form(), close),
    })
}

fn examples(visit: Callback<Scene>) -> AnyView {
    let example = move |example: &'static Example| {
        let open = move |_| visit.run(link::read(example.link).0);
        view! {
            <button data-example=example.word on:click=open>
                <img src=format!("gallery/{}.webp", example.word) alt="" width="88" height="88" />
                <span><b>{example.title}</b>" "<span>{prose(example.about)}</span></span>
            </button>
        }
    };
    let group = |(title, examples): (&'static str, &'static [Example])| {
        let cards = examples.iter().map(example).collect_view();
        view! { <h3>{title}</h3><div class="cards">{cards}</div> }
    };
    GALLERY.map(group).into_any()
}

fn lessons(visit: Callback<Scene>) -> AnyView {
    let entry = move |lesson: usize| {
        let Lesson { title, about, .. } = LESSONS[lesson];
        view! {
            <button on:click=move |_| visit.run(Bookmark { lesson, step: 0 }.scene())>
                <span class="numeral">{lesson + 1}</span>
                <span><b>{title}</b>" "<span>{prose(about)}</span></span>
            </button>
        }
    };
    view! { <div class="cards list">{(0..LESSONS.len()).map(entry).collect_view()}</div> }
        .into_any()
}
