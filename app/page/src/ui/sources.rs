//! The list of point sources.

use gfnet_geometry::Place;
use gfnet_scene::Point;
use gfnet_scene::inputs::{MAX_SOURCES, Source};
use gfnet_scene::number::snap;
use gfnet_scene::protocol::ModelInfo;
use gfnet_scene::scene::{Scene, View};
use leptos::prelude::*;
use wasm_split_helpers::wasm_split;

use super::widgets::{NumberBox, Remove, icon, icons};
use crate::app::App;
use crate::lazy::{Loaded, deferred};

#[component]
pub fn Sources() -> impl IntoView {
    let app = App::get();
    let count = app.select(|scene| scene.inputs.sources.len());
    let add = move |_| {
        let Some(info) = app.model() else { return };
        app.edit(|scene| {
            scene.inputs.sources.push(Source { at: free_place(scene, &info), strength: 1.0 });
            // Where it can be dragged.
            scene.view = View::Map;
        });
    };
    view! {
        <For each=move || 0..count.get() key=|&index| index let:index>
            {deferred(source_row(), index)}
        </For>
        <button class="quiet add" disabled=move || count.get() == MAX_SOURCES on:click=add>
            {icon(icons::PLUS)}
            "Point source"
        </button>
    }
    .into_any()
}

#[wasm_split(panels, fallible)]
fn source_row() -> Loaded<usize> {
    Ok(|index| view! { <Row index /> }.into_any())
}

#[component]
fn Row(index: usize) -> impl IntoView {
    let app = App::get();
    let name = format!("source {}", index + 1);
    let number = |what: &str, part: fn(&mut Source) -> &mut f64| {
        let value = app.select(move |scene| {
            scene.inputs.sources.get(index).copied().map_or(0.0, |mut source| *part(&mut source))
        });
        let on_set = move |number| {
            app.edit(|scene| _ = scene.inputs.sources.get_mut(index).map(|s| *part(s) = number));
            true
        };
        view! { <NumberBox label=format!("{what} of {name}") value on_set /> }
    };
    let why = move || {
        let at = app.with(|scene| Some(scene.inputs.sources.get(index)?.at))?;
        (app.model()?.domain.locate(at) != Place::Inside)
            .then_some("Set aside, since it is outside this domain")
    };
    let remove = move |()| app.edit(|scene| _ = scene.inputs.sources.remove(index));
    view! {
        <div class="source">
            {number("Strength", |source| &mut source.strength)}
            <span class="symbol">"δ at"</span>
            {number("x", |source| &mut source.at[0])}
            {number("y", |source| &mut source.at[1])}
            <Remove what=name.clone() on_press=remove />
        </div>
        <p class="why">{why}</p>
    }
    .into_any()
}

/// A place inside the domain that is well away from the probe and the other sources.
fn free_place(scene: &Scene, info: &ModelInfo) -> Point {
    let [x0, y0, x1, y1] = info.domain.bounds();
    let probe = scene.probe.unwrap_or(info.home);
    let taken: Vec<_> = scene.inputs.sources.iter().map(|s| s.at).chain([probe]).collect();
    let along = |low: f64, high: f64, step: i32| {
        snap(low + (high - low) * (0.2 + 0.1 * f64::from(step)), high - low)
    };
    let room = |[x, y]: Point| {
        taken.iter().map(|other| (x - other[0]).hypot(y - other[1])).fold(f64::MAX, f64::min)
    };
    (0..49)
        .map(|index| [along(x0, x1, index % 7), along(y0, y1, index / 7)])
        .filter(|&point| info.domain.locate(point) == Place::Inside)
        .max_by(|&p, &q| room(p).total_cmp(&room(q)))
        .unwrap_or(info.home)
}
