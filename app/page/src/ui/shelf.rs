//! The list of the user's own models.

use gfnet_scene::design::Design;
use gfnet_scene::link;
use gfnet_scene::number::{plain, snap};
use gfnet_scene::scene::{Origin, Scene};
use gfnet_scene::shelf::renamed;
use leptos::html::Input;
use leptos::prelude::*;
use leptos::svg::Path;
use leptos::task::spawn_local;
use wasm_bindgen::JsCast;
use wasm_split_helpers::wasm_split;
use web_sys::{FocusEvent, KeyboardEvent, SvgGraphicsElement};

use super::widgets::{IconButton, Remove, Toggle, icons, verbatim};
use crate::app::App;
use crate::lazy::Loaded;
use crate::library::Library;
use crate::{belongings, store};

#[wasm_split(panels, fallible)]
pub fn kept() -> Loaded<()> {
    Ok(|()| {
        let kept = App::get().library.kept;
        let sorted = move || {
            let mut all = kept.get();
            all.sort_by(|a, b| a.name().cmp(b.name()));
            all
        };
        view! {
            <ul class="files" aria-label="Your models">
                <For each=sorted key=link::of_origin children=row />
            </ul>
        }
        .into_any()
    })
}

fn is_open(app: App, origin: &Origin) -> bool {
    untrack(|| app.with(|scene| scene.model == *origin))
}

/// Another model may come to have the old one's name, so the worker's copy of that must not be used again.
fn compare_instead(app: App, old: &Origin, new: Option<Origin>) {
    if untrack(|| app.with(|scene| scene.other.as_ref() == Some(old))) {
        app.edit(|scene| scene.other = new);
    }
    app.engine.other.maybe_update(|sent| sent.take_if(|sent| sent.0 == *old).is_some());
}

/// Goes to a model, with whatever was stored with it.
fn open(app: App, origin: Origin) {
    app.library.uploads.update(|count| *count += 1);
    spawn_local(async move {
        let stored =
            belongings::stored(app.library, &origin).await.filter(|_| !is_open(app, &origin));
        app.library.picked.set_value(!is_open(app, &origin));
        // In one edit, or the last model's terms would be stored with this one.
        app.edit(|scene| {
            scene.pick(origin);
            stored.into_iter().for_each(|stored| scene.inputs.take_physics(stored));
        });
        app.find_data();
        app.library.end_upload();
    });
}

fn remove(app: App, origin: Origin) {
    compare_instead(app, &origin, None);
    if is_open(app, &origin) {
        app.pick(Scene::default().model);
    }
    spawn_local(async move { app.tell(app.library.remove(&origin).await) });
}

/// The old entry goes only once the new one is stored.
fn rename(app: App, old: Origin, name: &str) {
    let (library, new) = (app.library, renamed(&old, name, &app.library.kept.read_untracked()));
    spawn_local(async move {
        let Some(bytes) = library.stored(&old).await.filter(|_| new != old) else { return };
        let refusal = library.keep(new.clone(), bytes).await;
        if let Ok(Some(physics)) = store::get(&Library::key_of_physics(&old)).await {
            _ = store::put(&Library::key_of_physics(&new), &physics).await;
        }
        compare_instead(app, &old, Some(new.clone()));
        if is_open(app, &old) {
            app.edit(|scene| scene.model = new);
        }
        match refusal {
            Some(refusal) => app.tell([refusal]),
            None => app.tell(library.remove(&old).await),
        }
    });
}

fn row(origin: Origin) -> AnyView {
    let (app, name) = (App::get(), origin.name().to_owned());
    let picture = origin.design().map(|design| thumbnail(design.path.clone()));
    let operator = origin.design().map(Design::coefficients).filter(|own| *own != ["1", "0"]);
    let operator = operator.map(|[a, r]| format!("a = {a}, r = {r}"));
    let (origin, is_renaming) = (StoredValue::new(origin), RwSignal::new(false));
    let on_press = move |()| {
        app.editing.open(false);
        app.library.sitting.set_value(Default::default());
        open(app, origin.get_value());
    };
    let name_box = move || {
        let (node, name) = (NodeRef::<Input>::new(), origin.read_value().name().to_owned());
        node.on_load(|input| {
            request_animation_frame(move || _ = input.focus().map(|()| input.select()))
        });
        let end = move |event: FocusEvent| {
            if is_renaming.try_update(std::mem::take) == Some(true) {
                rename(app, origin.get_value(), &event_target_value(&event));
            }
        };
        let key = move |event: KeyboardEvent| match event.key().as_str() {
            "Enter" => _ = node.get_untracked().map(|input| input.blur()),
            "Escape" => is_renaming.set(false),
            _ => {}
        };
        view! { <input class="number" aria-label="Name" use:verbatim value=name node_ref=node on:blur=end on:keydown=key /> }
    };
    view! {
        <li class:renaming=move || is_renaming.get()>
            <Toggle on=app.select(move |scene| scene.model == *origin.read_value()) on_press>
                {picture}
                {origin.read_value().name().to_owned()}
                " "
                <small>{operator}</small>
            </Toggle>
            {move || is_renaming.get().then(name_box)}
            <IconButton path=icons::PENCIL label=format!("Rename {name}") on_press=move |()| is_renaming.set(true) />
            <Remove what=name on_press=move |()| remove(app, origin.get_value()) />
        </li>
    }
    .into_any()
}

/// A drawing's outline and its size. The browser reads the path, so that the list needs none of the editor's code.
fn thumbnail(path: String) -> AnyView {
    let (node, bounds) = (NodeRef::<Path>::new(), RwSignal::new(None));
    let measure = move || {
        let own =
            node.try_get_untracked()??.unchecked_into::<SvgGraphicsElement>().get_b_box().ok()?;
        bounds.try_set(Some([own.x(), own.y(), own.width(), own.height()].map(f64::from)))
    };
    request_animation_frame(move || _ = measure());
    let size = move || {
        let [.., width, height] = bounds.get()?;
        Some([width, height].map(|side| plain(snap(side, 5.0 * side))).join(" × "))
    };
    view! {
        <small class="size" aria-hidden="true">{size}</small>
        <svg viewBox=move || bounds.get().map(|bounds| bounds.map(plain).join(" ")) aria-hidden="true">
            <path node_ref=node d=path />
        </svg>
    }
    .into_any()
}
