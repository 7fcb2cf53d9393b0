//! A drawn model: its changes, its coefficients and its downloads.

use gfnet_formula::Formula;
use gfnet_scene::design::Design;
use gfnet_scene::physics::Term;
use gfnet_scene::protocol::ModelInfo;
use gfnet_scene::scene::Scene;
use gfnet_scene::shelf::Revision;
use gfnet_sketch::Drawing;
use leptos::prelude::*;
use leptos::task::spawn_local;
use wasm_split_helpers::wasm_split;

use super::case;
use super::coefficient::Coefficient;
use super::widgets::Button;
use crate::app::App;
use crate::jobs::{download, is_untrained};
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
    app.adjust(gesture, |scene: &mut Scene| match is_new {
        Some(true) => scene.pick(origin.clone()),
        _ => scene.model = origin.clone(),
    });
    spawn_local(async move {
        library.reserve(origin).await;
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

        view! {
            <div class="coefficients">
                {coefficient(design, Term::A, ["a", "Conductivity", "1"], |design| &mut design.a)}
                {coefficient(design, Term::R, ["r", "Reaction", "0"], |design| &mut design.r)}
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
                <Button label="Problem file" test_id="download-problem" on_press=move |()| case::save(app) />
            </div>
        }
        .into_any()
    })
}

/// A coefficient that a network can learn is the design's own. Any other is typed over it, for elements.
fn coefficient(
    design: Memo<Design>,
    term: Term,
    [name, role, usual]: [&'static str; 3],
    part: fn(&mut Design) -> &mut String,
) -> AnyView {
    let app = App::get();
    let over = app.select(move |scene| {
        scene
            .inputs
            .physics
            .text(term)
            .filter(|_| !app.editing.is_new.get_value())
            .map(String::from)
    });
    let text = Memo::new(move |_| over.get().unwrap_or_else(|| part(&mut design.get()).clone()));
    let on_input = move |text: String| {
        let (mut design, mut inputs) =
            (design.get_untracked(), untrack(|| app.with(|scene| scene.inputs.clone())));
        inputs.physics.texts[term as usize].clear();
        let is_over = match Formula::parse_with(&text, &[]) {
            _ if design.path.is_empty() => false,
            _ if !inputs.physics.is_plain() => true,
            Ok(_) => false,
            // Half a formula stays where the whole one was.
            Err(_) => {
                !text.trim().is_empty()
                    && (over.read_untracked().is_some()
                        || text.trim_start().starts_with('{')
                        || inputs.names().read(&text).is_ok())
            }
        };
        let (own, typed_over) = if is_over { (String::new(), text) } else { (text, String::new()) };
        let is_changed = std::mem::replace(part(&mut design), own.clone()) != own;
        if design.path.is_empty() {
            app.editing.waiting.set(design);
        } else if is_changed {
            propose(app, name, design);
        }
        if !app.editing.is_new.get_value() {
            app.adjust(name, |scene| scene.inputs.physics.texts[term as usize] = typed_over);
        }
    };
    view! { <Coefficient name role text usual=usual.to_owned() on_input /> }.into_any()
}
