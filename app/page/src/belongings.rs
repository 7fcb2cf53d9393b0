//! What storage keeps beside the models: each drawing's materials and equation, and data too large for a link.

use std::time::Duration;

use gfnet_scene::data::Datum;
use gfnet_scene::inputs::Inputs;
use gfnet_scene::physics::Physics;
use gfnet_scene::scene::{Origin, Scene};
use gfnet_scene::shelf::copy_for;
use gfnet_scene::{gallery, link};
use js_sys::{Array, Uint8Array};
use leptos::prelude::*;
use leptos::task::spawn_local;
use wasm_bindgen::JsValue;
use wasm_split_helpers::{SplitLoaderError, wasm_split};

use crate::library::Library;
use crate::store;

/// A drag is stored this often, and not at each of its steps.
const PACE: Duration = Duration::from_millis(300);
/// With more files of data than this in storage, those that are not in use make room.
const MOST_FILES: usize = 32;
const DATA: &str = "data";

/// Stores the materials, the equation and the sliders of a scene with its drawing, and lists that.
#[wasm_split(panels, fallible)]
pub fn keep(
    library: Library,
    before: Physics,
    scene: Scene,
    notice: RwSignal<Option<String>>,
) -> Result<(), SplitLoaderError> {
    // An example can be had again, and must not undo what the user has made of it.
    if scene.lesson.is_some() || gallery::example_of(&scene).is_some() {
        return Ok(());
    }
    let Inputs { physics, sliders, data, .. } = scene.inputs;
    let last = library.last_kept.write_value().replace((scene.model.clone(), physics.clone()));
    if last.is_none_or(|last| last.0 != scene.model || last.1 != before) {
        let rescued = rescue(library, scene.model.clone(), [before, physics.clone()]);
        spawn_local(async move { _ = rescued.await.map(|news| notice.set(Some(news))) });
    }
    let text = link::write(&Scene {
        inputs: Inputs { physics, sliders, data, ..Inputs::default() },
        ..Scene::default()
    });
    let write = move |(origin, text): (Origin, String)| {
        // A drawing that has been replaced or removed meanwhile would leave its text behind.
        if library.kept.read_untracked().contains(&origin) {
            // The link has all of it too, and a refusal is told when the drawing itself is stored.
            spawn_local(async move {
                _ = store::put(&Library::key_of_physics(&origin), &text.into()).await
            });
        }
    };
    if !library.kept.read_untracked().contains(&scene.model) {
        library.kept.write().push(scene.model.clone());
        spawn_local(library.reserve(scene.model.clone()));
    }
    let earlier = library.unsaved.write_value().replace((scene.model.clone(), text));
    match earlier {
        Some(earlier) if earlier.0 != scene.model => write(earlier),
        Some(_) => {}
        None => set_timeout(
            move || library.unsaved.write_value().take().into_iter().for_each(write),
            PACE,
        ),
    }
    Ok(())
}

/// Copies a drawing with its stored materials, if they are neither those `shown` before an edit nor those after it.
/// Returns what to tell the user.
async fn rescue(library: Library, origin: Origin, shown: [Physics; 2]) -> Option<String> {
    let text = store::get(&Library::key_of_physics(&origin)).await.ok()??;
    let stored = link::read(&text.as_string()?).0.inputs.physics;
    let copy = copy_for(&origin, &stored, &shown, &library.kept.read_untracked())?;
    store::put(&Library::key_of_physics(&copy), &text).await.ok()?;
    let news = format!(
        "“{}” was stored with other materials or terms, which are now “{}”.",
        origin.name(),
        copy.name()
    );
    let bytes = library.stored(&origin).await.unwrap_or(JsValue::NULL);
    library.keep(copy, bytes).await.or(Some(news))
}

/// The inputs that were stored with a model.
pub async fn stored(library: Library, origin: &Origin) -> Option<Inputs> {
    let unsaved = library.unsaved.get_value().filter(|unsaved| unsaved.0 == *origin);
    let text = match unsaved {
        Some((_, text)) => text,
        None => store::get(&Library::key_of_physics(origin)).await.ok()??.as_string()?,
    };
    Some(link::read(&text).0.inputs)
}

fn key(datum: &Datum) -> JsValue {
    Array::of2(&DATA.into(), &datum.digest.to_string().into()).into()
}

/// Stores the data that a link does not carry, so that Back and a reload find it. Gives a remark on each refusal.
pub async fn keep_data(mut data: Vec<Datum>) -> Vec<String> {
    data.retain(|datum| datum.linked().is_none());
    let is_data = |key: &JsValue| Array::is_array(key) && Array::from(key).get(0) == DATA;
    let stored = Vec::from_iter(store::keys().await.unwrap_or_default().iter().filter(is_data));
    for old in stored.iter().skip(MOST_FILES).filter(|_| !data.is_empty()) {
        _ = store::remove(old).await;
    }
    let mut remarks = Vec::new();
    for datum in &data {
        let Some(bytes) = &datum.bytes else { continue };
        if store::put(&key(datum), &Uint8Array::from(&bytes[..])).await.is_err() {
            remarks.push(format!("“{}” is in use, but will not survive a reload.", datum.file));
        }
    }
    remarks
}

/// Looks in storage for the data that a link only names. It ends an upload.
#[wasm_split(panels, fallible)]
pub fn find_data(library: Library, scene: RwSignal<Scene>) -> Result<(), SplitLoaderError> {
    let data = scene.read_untracked().inputs.data.clone();
    spawn_local(async move {
        for datum in data.into_iter().filter(|datum| datum.bytes.is_none()) {
            let Ok(Some(bytes)) = store::get(&key(&datum)).await else { continue };
            scene.update(|scene| {
                let gaps = scene.inputs.data.iter_mut().filter(|gap| gap.digest == datum.digest);
                gaps.for_each(|gap| gap.bytes = Some(Uint8Array::new(&bytes).to_vec().into()));
            });
        }
        library.end_upload();
    });
    Ok(())
}
