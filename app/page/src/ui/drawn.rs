//! A drawn model: its changes, its coefficients and its downloads.

use gfnet_formula::Formula;
use gfnet_scene::design::Design;
use gfnet_scene::protocol::ModelInfo;
use gfnet_scene::scene::Scene;
use gfnet_scene::shelf::Revision;
use gfnet_sketch::{Drawing, problem};
use leptos::prelude::*;
use leptos::task::spawn_local;
use wasm_bindgen::JsValue;
use wasm_split_helpers::wasm_split;

use super::mistake::pointed;
use super::widgets::{Button, prose, verbatim};
use crate::app::App;
use crate::jobs::{download, file_name, is_untrained, save};
use crate::lazy::Loaded;

/// The scene's design; or that of its model, as the start of one; or that of a blank editor.
pub fn design(app: App) -> Design {
    if app.editing.is_blank.get() {
        return app.editing.waiting.get();
    }
    let of_model = |info: &ModelInfo| {
        let own = |text: &str, usual| if text == usual { String::new() } else { text.to_owned() };
        Drawing(info.paths.clone()).design(Design {
            a: own(&info.a, "1"),
            r: own(&info.r, "0"),
            ..Design::default()
        })
    };
    app.with(|scene| scene.model.design().cloned())
        .or_else(|| Some(of_model(&*app.model()?)))
        .unwrap_or_default()
}

/// Makes a design the scene's model, and lists it at once, so that it is kept even if it is never trained.
pub fn propose(app: App, gesture: &'static str, design: Design) {
    let (library, is_new) = (app.library, app.editing.is_new.try_update_value(std::mem::take));
    let from = untrack(|| app.with(|scene| scene.model.clone()));
    let from = Some(&from).filter(|_| is_new != Some(true));
    let Revision { origin, replaces } =
        library.sitting.write_value().revise(&library.kept.read_untracked(), from, design);
    library.kept.update(|kept| {
        kept.retain(|other| Some(other) != replaces.as_ref());
        kept.extend((!kept.contains(&origin)).then(|| origin.clone()));
    });
    library.picked.set_value(true);
    app.adjust(gesture, |scene: &mut Scene| scene.model = origin.clone());
    spawn_local(async move {
        if library.stored(&origin).await.is_none() {
            library.keep(origin, JsValue::NULL).await;
        }
        if let Some(old) = replaces {
            library.remove(&old).await;
        }
    });
}

#[wasm_split(editor, fallible)]
pub fn panel() -> Loaded<()> {
    Ok(|()| {
        let app = App::get();
        let design = Memo::new(move |_| design(app));
        let is_drawn =
            app.select(move |scene| scene.model.design().is_some() && !app.editing.is_blank.get());
        let save_problem = move |()| {
            save(app, &file_name(app, ".toml"), &problem::file(&design.read_untracked()).into())
        };
        view! {
            <div class="coefficients">
                {coefficient(design, "a", "*a*", "Conductivity", |design| &mut design.a)}
                {coefficient(design, "r", "*r*", "Reaction", |design| &mut design.r)}
            </div>
            <div
                class="downloads"
                role="group"
                aria-label="Download"
                hidden=move || !is_drawn.get()
            >
                <Button
                    label="Download the model"
                    test_id="download-model"
                    disabled=is_untrained(app)
                    on_press=move |()| download(app)
                />
                <Button label="Problem file" test_id="download-problem" on_press=save_problem />
            </div>
        }
        .into_any()
    })
}

fn coefficient(
    design: Memo<Design>,
    name: &'static str,
    symbol: &'static str,
    role: &'static str,
    part: fn(&mut Design) -> &mut String,
) -> AnyView {
    let app = App::get();
    let text = Memo::new(move |_| part(&mut design.get()).clone());
    let read =
        |text: &str| (!text.trim().is_empty()).then(|| Formula::parse_with(text, &[])).transpose();
    let error = Memo::new(move |_| read(&text.read()).err());
    let input = move |event| {
        let mut design = design.get_untracked();
        *part(&mut design) = event_target_value(&event);
        match design.path.is_empty() {
            true => app.editing.waiting.set(design),
            false => propose(app, name, design),
        }
    };
    let has_radius =
        move || matches!(read(&text.read()), Ok(Some(formula)) if formula.has_radius());
    view! {
        <div>
            <label class="formula">
                <span class="symbol">{prose(symbol)}" ="</span>
                <input
                    data-testid=name
                    use:verbatim
                    placeholder={if name == "a" { "1" } else { "0" }}
                    aria-invalid=move || error.read().is_some().then_some("true")
                    prop:value=move || text.get()
                    on:input=input
                />
                <span class="role">{role}</span>
            </label>
            <div class="mistake" aria-live="polite">
                {move || error.get().map(|error| pointed(&text.read(), error))}
            </div>
            <p class="caption hint" hidden=move || !has_radius()>
                {prose("Within the formula, *r* is the distance from the origin.")}
            </p>
        </div>
    }
    .into_any()
}
