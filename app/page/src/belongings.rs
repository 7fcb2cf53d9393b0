//! What storage keeps beside the models: each drawing's materials and equation, and data too large for a link.

use std::time::Duration;

use gfnet_scene::data::Datum;
use gfnet_scene::inputs::Inputs;
use gfnet_scene::scene::{Origin, Scene};
use gfnet_scene::{gallery, link};
use js_sys::{Array, Uint8Array};
use leptos::prelude::*;
use leptos::task::spawn_local;
use wasm_bindgen::JsValue;
use wasm_split_helpers::{SplitLoaderError, wasm_split};

use crate::address::Change;
use crate::app::App;
use crate::library::Library;
use crate::store;

/// A drag is stored this often, and not at each of its steps.
const PACE: Duration = Duration::from_millis(300);
/// With more files of data than this in storage, those that are not in use make room.
const MOST_FILES: usize = 32;
const DATA: &str = "data";

/// Stores the materials, the equation and the sliders of a scene with its drawing, and lists that.
#[wasm_split(panels, fallible)]
pub fn keep(library: Library, scene: Scene) -> Result<(), SplitLoaderError> {
    // An example can be had again, and must not undo what the user has made of it.
    if scene.lesson.is_some() || gallery::example_of(&scene).is_some() {
        return Ok(());
    }
    let Inputs { physics, sliders, data, .. } = scene.inputs;
    let text = link::write(&Scene {
        inputs: Inputs { physics, sliders, data, ..Inputs::default() },
        ..Scene::default()
    });
    let write = move |(origin, text): (Origin, String)| {
        spawn_local(async move {
            // The link has all of it too, and a refusal is told when the drawing itself is stored.
            _ = store::put(&Library::key_of_physics(&origin), &text.into()).await;
        });
    };
    if !library.kept.read_untracked().contains(&scene.model) {
        let origin = scene.model.clone();
        library.kept.write().push(origin.clone());
        spawn_local(async move {
            if library.stored(&origin).await.is_none() {
                library.keep(origin, JsValue::NULL).await;
            }
        });
    }
    let is_listed =
        move |unsaved: &(Origin, String)| library.kept.read_untracked().contains(&unsaved.0);
    let earlier = library.unsaved.write_value().replace((scene.model.clone(), text));
    match earlier {
        Some(earlier) => Some(earlier)
            .filter(|earlier| earlier.0 != scene.model)
            .filter(is_listed)
            .into_iter()
            .for_each(write),
        None => set_timeout(
            move || {
                library.unsaved.write_value().take().filter(is_listed).into_iter().for_each(write)
            },
            PACE,
        ),
    }
    Ok(())
}

/// Goes to one of the user's own models, with whatever was stored with it.
pub fn pick(app: App, origin: Origin) {
    app.library.uploads.update(|count| *count += 1);
    spawn_local(async move {
        fetch(app, origin).await;
        app.library.end_upload();
    });
}

async fn fetch(app: App, origin: Origin) {
    let unsaved = app
        .library
        .unsaved
        .get_value()
        .filter(|unsaved| unsaved.0 == origin)
        .map(|unsaved| unsaved.1);
    let stored = store::get(&Library::key_of_physics(&origin)).await.ok().flatten();
    let is_another = untrack(|| app.with(|scene| scene.model != origin));
    app.pick(origin);
    let Some(text) = unsaved.or(stored.and_then(|text| text.as_string())).filter(|_| is_another)
    else {
        return;
    };
    let Inputs { physics, sliders, mut data, .. } = link::read(&text).0.inputs;
    app.change(Change::Sequel, |Scene { inputs, .. }| {
        inputs.physics = physics;
        let letters = inputs.parameters(["1", "0"]);
        let is_its = |slider: &&gfnet_scene::inputs::Slider| {
            letters.iter().any(|letter| letter.0 == slider.letter)
        };
        sliders.iter().filter(is_its).for_each(|&slider| inputs.set_slider(slider));
        data.retain(|datum| {
            inputs.physics.mentions(&datum.name)
                && inputs.data.iter().all(|known| known.name != datum.name)
        });
        inputs.data.extend(data);
    });
    fill_gaps(app).await;
}

fn key(datum: &Datum) -> JsValue {
    Array::of2(&DATA.into(), &datum.digest.to_string().into()).into()
}

fn data(app: App) -> Vec<Datum> {
    untrack(|| app.with(|scene| scene.inputs.data.clone()))
}

/// Stores the scene's data that its link does not carry, so that Back and a reload find it.
pub fn keep_data(app: App) {
    let large = Vec::from_iter(data(app).into_iter().filter(|datum| datum.linked().is_none()));
    spawn_local(async move {
        let is_data = |key: &JsValue| Array::is_array(key) && Array::from(key).get(0) == DATA;
        let stored = Vec::from_iter(store::keys().await.unwrap_or_default().iter().filter(is_data));
        for old in stored.iter().skip(MOST_FILES).filter(|_| !large.is_empty()) {
            _ = store::remove(old).await;
        }
        for datum in &large {
            let Some(bytes) = &datum.bytes else { continue };
            if store::put(&key(datum), &Uint8Array::from(&bytes[..])).await.is_err() {
                app.tell([format!("“{}” is in use, but will not survive a reload.", datum.file)]);
            }
        }
    });
}

async fn fill_gaps(app: App) {
    for datum in data(app).into_iter().filter(|datum| datum.bytes.is_none()) {
        let Ok(Some(bytes)) = store::get(&key(&datum)).await else { continue };
        app.change(Change::Sequel, |scene| {
            let gaps = scene.inputs.data.iter_mut().filter(|gap| gap.digest == datum.digest);
            gaps.for_each(|gap| gap.bytes = Some(Uint8Array::new(&bytes).to_vec().into()));
        });
    }
}

/// Looks in storage for the data that a link only names. It ends an upload.
#[wasm_split(panels, fallible)]
pub fn find_data(app: App) -> Result<(), SplitLoaderError> {
    spawn_local(async move {
        fill_gaps(app).await;
        app.library.end_upload();
    });
    Ok(())
}
