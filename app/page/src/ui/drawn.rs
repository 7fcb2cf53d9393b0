//! The user's own models: a drawn one's coefficients and downloads, and the list of those kept.

use gfnet_formula::Formula;
use gfnet_scene::design::Design;
use gfnet_scene::link;
use gfnet_scene::protocol::ModelInfo;
use gfnet_scene::scene::{Origin, Scene};
use gfnet_sketch::{Drawing, problem};
use leptos::prelude::*;
use leptos::svg::Path;
use leptos::task::spawn_local;
use wasm_bindgen::JsCast;
use wasm_split_helpers::wasm_split;
use web_sys::SvgGraphicsElement;

use super::mistake::pointed;
use super::widgets::{Button, IconButton, Toggle, icons, prose};
use crate::app::App;
use crate::jobs::save;
use crate::lazy::Loaded;

/// The scene's design; or that of its model, as the start of one.
pub fn design(app: App) -> Design {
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

/// Makes a design the scene's model, as the latest of the user's drafts.
pub fn propose(app: App, gesture: Option<&'static str>, design: Design) {
    let origin = Origin::Drawn(design);
    app.library.drafts.write_value()[0] = Some(origin.clone());
    app.library.picked.set_value(true);
    let edit = |scene: &mut Scene| scene.model = origin;
    match gesture {
        Some(gesture) => app.adjust(gesture, edit),
        None => app.edit(edit),
    }
}

#[wasm_split(editor, fallible)]
pub fn panel() -> Loaded<()> {
    Ok(|()| {
        let app = App::get();
        let design = Memo::new(move |_| design(app));
        let is_drawn = app.select(|scene| scene.model.design().is_some());
        let is_untrained =
            Signal::derive(move || app.model().is_none_or(|info| info.error.is_none()));
        let save_model = move |()| {
            let origin = untrack(|| app.with(|scene| scene.model.clone()));
            spawn_local(async move {
                match app.library.bytes(&origin).await {
                    Ok(Some(bytes)) => save(app, ".gfnet", &bytes),
                    _ => app.tell([
                        "The model is no longer in storage. Reload the page to train it again."
                            .into(),
                    ]),
                }
            });
        };
        let save_problem =
            move |()| save(app, ".toml", &problem::file(&design.read_untracked()).into());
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
                    disabled=is_untrained
                    on_press=save_model
                />
                <Button label="Problem file" test_id="download-problem" on_press=save_problem />
            </div>
        }
        .into_any()
    })
}

/// A mistake stays in its box, and the model stays as it is.
fn coefficient(
    design: Memo<Design>,
    name: &'static str,
    symbol: &'static str,
    role: &'static str,
    part: fn(&mut Design) -> &mut String,
) -> AnyView {
    let app = App::get();
    let own = Memo::new(move |_| part(&mut design.get()).clone());
    let text = RwSignal::new(own.get_untracked());
    Effect::new(move || text.set(own.get()));
    let read =
        |text: &str| (!text.trim().is_empty()).then(|| Formula::parse_with(text, &[])).transpose();
    let error = Memo::new(move |_| read(&text.read()).err());
    let input = move |event| {
        text.set(event_target_value(&event));
        let mut design = design.get_untracked();
        *part(&mut design) = text.get_untracked();
        if error.read_untracked().is_none() && !design.path.is_empty() {
            propose(app, Some(name), design);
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
                    autocomplete="off"
                    autocapitalize="off"
                    spellcheck="false"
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

#[wasm_split(panels, fallible)]
pub fn kept() -> Loaded<()> {
    Ok(|()| {
        let all = App::get().library.kept;
        view! {
            <ul class="files" aria-label="Your models">
                <For each=move || all.get() key=link::of_origin children=row />
            </ul>
        }
        .into_any()
    })
}

fn row(origin: Origin) -> AnyView {
    let app = App::get();
    let (name, label) = (origin.name().to_owned(), format!("Remove {}", origin.name()));
    let picture = origin.design().map(|design| thumbnail(design.path.clone()));
    let operator = origin.design().map(Design::coefficients).filter(|own| *own != ["1", "0"]);
    let operator = operator.map(|[a, r]| format!("a = {a}, r = {r}"));
    let origin = StoredValue::new(origin);
    let on_press = move |()| {
        app.editing.open(false);
        app.library.drafts.set_value(Default::default());
        app.pick(origin.get_value());
    };
    view! {
        <li>
            <Toggle on=app.select(move |scene| scene.model == *origin.read_value()) on_press>
                {picture}
                {name}
                " "
                <small>{operator}</small>
            </Toggle>
            <IconButton path=icons::CLOSE label on_press=move |()| app.remove(origin.get_value()) />
        </li>
    }
    .into_any()
}

/// The browser reads the path, so that a list of drawings needs none of the editor's code.
fn thumbnail(path: String) -> AnyView {
    let (node, bounds) = (NodeRef::<Path>::new(), RwSignal::new(None));
    let measure = move || {
        let own =
            node.try_get_untracked()??.unchecked_into::<SvgGraphicsElement>().get_b_box().ok()?;
        bounds.try_set(Some(format!("{} {} {} {}", own.x(), own.y(), own.width(), own.height())))
    };
    request_animation_frame(move || _ = measure());
    view! {
        <svg viewBox=move || bounds.get() aria-hidden="true"><path node_ref=node d=path /></svg>
    }
    .into_any()
}
