//! What is said of the picture: which example it is, and what its colours mean.

use gfnet_scene::engine::Painter;
use gfnet_scene::gallery;
use gfnet_scene::inputs::Study;
use gfnet_scene::quantity::Quantity;
use gfnet_scene::scene::View;
use leptos::prelude::*;
use wasm_split_helpers::wasm_split;

use super::widgets::prose;
use crate::app::App;
use crate::lazy::Loaded;

#[wasm_split(controls, fallible)]
pub fn captions() -> Loaded<()> {
    Ok(|()| {
        let app = App::get();
        let is_by_elements = Memo::new(move |_| {
            app.engine
                .frame
                .read()
                .as_ref()
                .is_some_and(|frame| frame.picture.painter == Painter::OtherProblem)
        });
        let caption = app.select(move |scene| {
        let hint = match (app.view(), app.show()) {
            _ if app.editing.is_open.get() => "",
            (View::Surface, _) => " Drag to turn the surface.",
            (View::Map, Quantity::Solution) => " Click the plot to move the probe.",
            (View::Map, show) if show.follows_probe() => " Drag *ξ* on the map.",
            _ => "",
        };
        let caption = match app.show() {
            Quantity::Green if is_by_elements.get() => {
                "The response to a unit source at *ξ*, under the kinds of condition that are set."
            }
            show => show.caption(app.exact_known()),
        };
        (scene.lesson.is_none() && app.study() == Study::Steady).then_some([caption, hint])
    });
        let example =
            app.select(|scene| gallery::example_of(scene).map(|own| [own.title, ": ", own.about]));

        view! {
            {move || example.get().map(|parts| view! { <p class="example">{parts.map(prose)}</p> })}
            {move || caption.get().map(|parts| view! { <p class="caption">{parts.map(prose)}</p> })}
        }
        .into_any()
    })
}
