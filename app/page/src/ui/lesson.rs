//! The card that leads through a lesson.

use gfnet_scene::lessons::LESSONS;
use gfnet_scene::scene::Bookmark;
use leptos::prelude::*;
use wasm_split_helpers::wasm_split;

use super::widgets::{Button, IconButton, icons, prose};
use crate::app::App;
use crate::lazy::{Loaded, deferred};

#[component]
pub fn Lesson() -> impl IntoView {
    let is_taken = App::get().select(|scene| scene.lesson.is_some());
    move || is_taken.get().then(|| deferred(lesson_card(), ()))
}

#[wasm_split(panels, fallible)]
fn lesson_card() -> Loaded<()> {
    Ok(|()| card())
}

fn card() -> AnyView {
    let app = App::get();
    let bookmark = app.select(|scene| scene.lesson);
    let at = move || bookmark.get().unwrap_or(Bookmark { lesson: 0, step: 0 });
    let lesson = move || &LESSONS[at().lesson];
    let go = move |to: Option<Bookmark>| {
        app.edit(|scene| match to {
            Some(bookmark) => scene.visit(bookmark.scene()),
            None => scene.lesson = None,
        });
    };
    let is_changed = app.select(|scene| scene.lesson.is_some_and(|own| !own.is_followed_by(scene)));
    let leave = move |()| go(None);
    let back = move |_| go(Some(Bookmark { step: at().step.saturating_sub(1), ..at() }));
    let onward = move || match at().next() {
        Some(next) if next.step > 0 => "Next",
        Some(_) => "Next lesson",
        None => "Finish",
    };
    view! {
        <section class="lesson" aria-label="Lesson">
            <div class="heading">
                <h2>{move || lesson().title}</h2>
                <IconButton path=icons::CLOSE label="Leave the lesson" on_press=leave />
            </div>
            <p aria-live="polite" class:past=move || is_changed.get()>
                {move || prose(lesson().steps[at().step].text)}
            </p>
            <p class="changed" hidden=move || !is_changed.get()>
                "This is no longer the step’s problem. "
                <Button label="Restore it" on_press=move |()| go(Some(at())) />
            </p>
            <div class="steps">
                <span>{move || format!("Step {} of {}", at().step + 1, lesson().steps.len())}</span>
                <button class="quiet" disabled=move || at().step == 0 on:click=back>"Back"</button>
                <button class="primary" on:click=move |_| go(at().next())>{onward}</button>
            </div>
        </section>
    }
    .into_any()
}
