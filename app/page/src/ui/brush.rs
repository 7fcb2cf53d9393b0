//! Painting a source on the map.

use gfnet_scene::Point;
use gfnet_scene::study::round;
use gfnet_sketch::brush::Brush;
use leptos::html::Div;
use leptos::prelude::*;
use wasm_split_helpers::wasm_split;
use web_sys::{KeyboardEvent, PointerEvent};

use super::viewport::{Viewport, capture, offset};
use super::widgets::{Button, Toggle};
use crate::app::App;
use crate::lazy::Loaded;

/// Dabs lie this share of their width apart, so that a stroke is even.
const SPACING: f64 = 0.5;
/// One dab raises `u` by about this share of the size that it had when the painting began.
const STRENGTH: f64 = 0.1;

#[wasm_split(editor, fallible)]
pub fn canvas() -> Loaded<Viewport> {
    Ok(|viewport| {
        let (app, node) = (App::get(), NodeRef::<Div>::new());
        node.on_load(|own| {
            request_animation_frame(move || {
                own.closest(".stage").ok().flatten().inspect(|stage| stage.scroll_into_view());
                _ = own.focus();
            });
        });
        let size = app.engine.reading.get().map_or(0.0, |reading| reading.scale);
        let (subtracts, last) = (RwSignal::new(false), StoredValue::new(None::<Point>));
        let stroke = move |to: Point| {
            let Some(info) = untrack(|| app.model()) else { return };
            app.adjust("paint", |scene| {
                let brush = Brush::new(&scene.inputs, info.domain.bounds());
                let points = brush.dabs(last.get_value(), to, SPACING);
                let height = Some(round(
                    STRENGTH * size * info.diffusivity(&scene.inputs) / brush.width().powi(2),
                ))
                .filter(|_| size > 1e-30);
                let sign = if subtracts.get_untracked() { -1.0 } else { 1.0 };
                if let Some(&end) = points.last() {
                    brush.dab(&mut scene.inputs, &points, sign * height.unwrap_or(1.0));
                    last.set_value(Some(end));
                }
            });
        };
        let follow = move |event: &PointerEvent| {
            viewport.layout.get_untracked().inspect(|layout| stroke(layout.point(offset(event))))
        };
        let down = move |event: PointerEvent| {
            if event.button() == 0 && event.is_primary() {
                capture(&event);
                follow(&event);
            }
        };
        let end = move || app.editing.is_painting.set(false);
        let key = move |event: KeyboardEvent| match event.key().as_str() {
            "Escape" => end(),
            "Enter" => {
                untrack(|| app.probe()).into_iter().for_each(stroke);
                last.set_value(None);
            }
            _ => {}
        };
        let mode = move |on: bool, name: &'static str| {
            view! { <Toggle on=Signal::derive(move || subtracts.get() == on) on_press=move |()| subtracts.set(on)>{name}</Toggle> }
        };
        view! {
            <div
                class="brush"
                data-testid="brush"
                role="application"
                aria-label="The brush. Drag to paint a source; Enter puts a dab at ξ."
                tabindex="0"
                node_ref=node
                on:pointerdown=down
                on:pointermove=move |event| _ = (event.is_primary() && last.get_value().is_some()).then(|| follow(&event))
                on:lostpointercapture=move |_| last.set_value(None)
                on:touchmove=|event| event.prevent_default()
                on:keydown=key
            />
            <div class="row palette">
                <div class="segments" role="group" aria-label="What the brush paints">{[mode(false, "Source"), mode(true, "Sink")]}</div>
                <Button label="Done" class="primary" on_press=move |()| end() />
            </div>
        }
        .into_any()
    })
}
