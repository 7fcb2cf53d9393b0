//! The controls above and below the plot.

use gfnet_scene::inputs::Study;
use gfnet_scene::moving::level_line;
use gfnet_scene::quantity::{Quantity, TOPICS};
use gfnet_scene::scene::{Layer, View};
use leptos::prelude::*;

use super::studies;
use super::widgets::Toggle;
use crate::app::App;
use crate::lazy;

#[component]
pub fn Topics() -> impl IntoView {
    let app = App::get();
    let show = Memo::new(move |_| app.show());
    let topic = Memo::new(move |_| TOPICS.into_iter().find(|topic| topic.1.contains(&show.get())));
    let choice = move |label: &'static str, among: &'static [Quantity]| {
        let on = Signal::derive(move || among.contains(&show.get()));
        let on_press = move |()| {
            app.edit(|scene| {
                scene.range = scene.range.filter(|_| scene.show.is_like(among[0]));
                scene.show = among[0];
            });
        };
        let disabled = Signal::derive(move || match among {
            [Quantity::Solution | Quantity::Green, ..] => false,
            _ if !app.is_learned() => true,
            [Quantity::Error] => !app.exact_known(),
            [Quantity::OtherError] => app.other().is_none(),
            _ => false,
        });
        view! { <Toggle on disabled on_press>{label}</Toggle> }
    };
    let quantities = move || {
        let (_, quantities) = topic.get()?;
        Some(quantities.chunks(1).map(|one| choice(one[0].label(), one)).collect_view())
    };
    view! {
        <div class="topics">
            <div class="tabs" role="group" aria-label="Topic">
                {TOPICS.map(|(label, quantities)| choice(label, quantities))}
            </div>
            <div class="chips" role="group" aria-label="Quantity">{quantities}</div>
        </div>
    }
    .into_any()
}

#[component]
pub fn Studies() -> impl IntoView {
    let app = App::get();
    let choice = move |(label, study): (&'static str, Study)| {
        let on_press = move |()| {
            let info = untrack(|| app.model());
            lazy::run(studies::choose(app, study, info), move |why| {
                app.notice.set(Some(why.into()))
            });
        };
        view! { <Toggle on=app.select(move |scene| scene.inputs.study() == study) on_press>{label}</Toggle> }
    };
    let all = [
        ("Steady", Study::Steady),
        ("Modes", Study::Modes),
        ("Heat", Study::Heat),
        ("Wave", Study::Wave),
    ];
    view! { <div class="segments studies" role="group" aria-label="Study">{all.map(choice)}</div> }
        .into_any()
}

#[component]
pub fn Layers() -> impl IntoView {
    let app = App::get();
    let view = move |label: &'static str, view: View| {
        let on_press = move |()| app.edit(|scene| scene.view = view);
        view! { <Toggle on=app.select(move |scene| scene.view == view) on_press>{label}</Toggle> }
    };
    let layer = move |label: &'static str, layer: Layer| {
        let disabled = app.select(move |scene| match layer {
            Layer::Contours => false,
            Layer::Flux | Layer::Lines if !app.show().has_flux() => true,
            Layer::Blocks | Layer::Quadrature if !app.is_learned() => true,
            Layer::Quadrature if scene.inputs.study() != Study::Steady => true,
            _ => scene.view == View::Surface,
        });
        let on = app.select(move |scene| scene.layers.contains(&layer));
        let on_press = move |()| app.edit(|scene| scene.toggle(layer));
        view! { <Toggle on disabled on_press>{label}</Toggle> }
    };
    let cut = move |()| {
        let across =
            app.model().zip(app.probe()).map(|(info, probe)| level_line(&info.domain, probe));
        app.edit(|scene| scene.cut = if scene.cut.is_some() { None } else { across });
    };
    view! {
        <div class="segments" role="group" aria-label="View">
            {[view("Map", View::Map), view("3D", View::Surface)]}
        </div>
        <div class="chips" role="group" aria-label="Layers">
            {layer("Contours", Layer::Contours)}
            {layer("Flux", Layer::Flux)}
            {layer("Field lines", Layer::Lines)}
            <Toggle on=app.select(|scene| scene.cut.is_some()) on_press=cut>"Cut"</Toggle>
            {[
                layer("Blocks", Layer::Blocks),
                layer("Mesh", Layer::Mesh),
                layer("Quadrature", Layer::Quadrature),
            ]}
        </div>
    }
    .into_any()
}
