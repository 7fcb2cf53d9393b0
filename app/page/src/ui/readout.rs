//! The numbers beside the plot.

use gfnet_scene::engine::Engine;

use gfnet_scene::inputs::Study;
use gfnet_scene::ledger::Item;
use gfnet_scene::number::significant;
use gfnet_scene::protocol::{Comparison, Picture, Score};
use gfnet_scene::quantity::Quantity;
use gfnet_scene::scene::{Bookmark, MESH_SIZES, Scene};
use leptos::prelude::*;
use wasm_split_helpers::wasm_split;

use super::chart::chart;
use super::engines::Engines;
use super::totals::Totals;
use super::widgets::{NumberBox, Toggle, prose};
use super::{captions, check, studies};
use crate::app::App;
use crate::lazy::{Loaded, deferred};

#[component]
pub fn Readout() -> impl IntoView {
    let app = App::get();
    let is_steady = Memo::new(move |_| app.study() == Study::Steady);
    let has_begun = app.has_begun();
    let compared =
        Memo::new(move |_| app.exact_known() && app.is_learned() || app.show() == Quantity::Fem);
    let opening = app.select(|scene| {
        scene.inputs.texts == Scene::default().inputs.texts
            && scene.model.design().is_none()
            && scene.inputs.study() == Study::Steady
    });
    let begin = move |_| app.edit(|scene| scene.visit(Bookmark { lesson: 0, step: 0 }.scene()));
    let is_check = Memo::new(move |_| app.show().is_check());
    let is_charted =
        Memo::new(move |_| app.with(|scene| scene.cut.is_some()) || app.show().follows_probe());
    view! {
        <section class="readout" aria-label="Results">
            <Probe />
            {move || is_check.get().then(|| deferred(check::panel(), ()))}
            {move || match is_steady.get() {
                true => has_begun.get().then(|| deferred(totals(), ())).into_any(),
                false => deferred(studies::findings(), ()),
            }}
            <div class="engines">{move || has_begun.get().then(|| deferred(engines(), ()))}</div>
{move || has_begun.get().then(|| deferred(captions::captions(), ()))}
            {move || compared.get().then(|| deferred(accuracy(), ()))}
            {move || is_charted.get().then(|| deferred(profiles(), ()))}
            <button class="quiet invitation" hidden=move || !opening.get() on:click=begin>
                "New to Green’s functions? Take the first lesson"
            </button>
        </section>
    }
    .into_any()
}

#[wasm_split(controls, fallible)]
fn totals() -> Loaded<()> {
    Ok(|()| view! { <Totals /> }.into_any())
}

#[wasm_split(controls, fallible)]
fn engines() -> Loaded<()> {
    Ok(|()| view! { <Engines /> }.into_any())
}

#[wasm_split(panels, fallible)]
fn accuracy() -> Loaded<()> {
    Ok(|()| view! { <Accuracy /> }.into_any())
}

#[wasm_split(panels, fallible)]
fn profiles() -> Loaded<()> {
    Ok(|()| {
        let app = App::get();
        let is_ours = app.is_ours(Item::Picture);
        let charts = move || {
            Some(charts(app, &app.engine.frame.read().as_ref().filter(|_| is_ours.get())?.picture))
        };
        view! { <div class="profiles" data-stale=app.staleness(Item::Picture)>{charts}</div> }
            .into_any()
    })
}

#[component]
fn Probe() -> impl IntoView {
    let app = App::get();
    let coordinate = move |axis: usize, label: &'static str| {
        let value = Signal::derive(move || app.probe().unwrap_or_default()[axis]);
        let on_set = move |number| {
            let mut probe = app.probe().unwrap_or_default();
            probe[axis] = number;
            app.edit(|scene| scene.place_probe(probe));
            true
        };
        view! { <NumberBox label value on_set /> }
    };
    let (reading, stale) = (app.reading(), app.staleness(Item::Reading));
    let reading = move || reading.get().unwrap_or_default();
    let u = move || reading().parts.map(|[source, boundary]| source + boundary);
    let shown = move |value: Option<f64>| reading().precision().text(value.unwrap_or(f64::NAN));
    let error = move || {
        u().filter(|u| u.is_finite()).map(|_| reading().error).filter(|error| !error.is_nan())
    };
    let margin = move || match error() {
        None => reading().error.is_nan().then(|| "so far".into()),
        Some(_) => reading().precision().margin(),
    };
    let row = move |name: &'static str, text: Signal<Option<String>>| {
        view! {
            <div hidden=move || text.read().is_none()>
                <dt>{prose(name)}</dt>
                <dd>{move || text.get()}</dd>
            </div>
        }
    };
    let part = |index: usize| {
        Signal::derive(move || {
            reading()
                .precision()
                .parts(&reading().parts.unwrap_or([f64::NAN; 2]))
                .into_iter()
                .nth(index)
                .filter(|_| !reading().is_whole && app.is_learned())
        })
    };
    view! {
        <div class="probe-place">
            <span class="symbol">{prose("*ξ* =")}</span>
            {[coordinate(0, "x of the probe"), coordinate(1, "y of the probe")]}
        </div>
        <p class="probe-value" data-stale=stale>
            <span class="symbol">{prose("*u*(*ξ*) = ")}</span>
            <span data-testid="probe-value" data-value=u data-error=error>
                {move || shown(u())}
            </span>
            <span class="margin" title="The estimated error">{margin}</span>
        </p>
        <dl class="parts" data-stale=stale hidden=move || app.study() != Study::Steady>
            {[
                row("Sources, ∫ *f* *G*", part(0)),
                row("Boundary, −∮ *g* *a* ∂*G*/∂*n*", part(1)),
                row("Exact", Signal::derive(move || reading().exact.map(|exact| shown(Some(exact))))),
            ]}
        </dl>
    }
    .into_any()
}

#[component]
fn Accuracy() -> impl IntoView {
    let app = App::get();
    let is_ours = app.is_ours(Item::Comparison);
    let size = move |vertices: usize| {
        let on = app.select(move |scene| scene.vertices == vertices);
        let on_press = move |()| app.edit(|scene| scene.vertices = vertices);
        view! { <Toggle on on_press>{vertices}</Toggle> }
    };
    view! {
        <div class="accuracy" data-testid="accuracy">
            <div data-stale=app.staleness(Item::Comparison)>
                {move || app.engine.comparison.get().filter(|_| is_ours.get()).map(table)}
            </div>
            <div class="segments" role="group" aria-label="Vertices of the mesh, roughly">
                <span aria-hidden="true">"Vertices"</span>
                {MESH_SIZES.map(size)}
            </div>
        </div>
    }
    .into_any()
}

fn table(Comparison { vertices, picture, engine, elements }: Comparison) -> AnyView {
    let name = if engine == Engine::Elements { "High order" } else { "GF-Net" };
    let row = |name: &'static str, read: fn(Score) -> Option<f64>, unit: &str| {
        let cell = |score: Option<Score>| {
            let value = score.and_then(read);
            let text = value.map_or("–".into(), |value| significant(value, 2) + unit);
            view! { <td data-value=value>{text}</td> }
        };
        view! { <tr><th scope="row">{name}</th>{[Some(picture), elements].map(cell)}</tr> }
    };
    view! {
        <table>
            <caption>{format!("At the {vertices} vertices of one mesh")}</caption>
            <tr><td></td><th scope="col">{name}</th><th scope="col">"Linear elements"</th></tr>
            {[
                row("Relative error", |score| score.error, ""),
                row("Set-up", |score| Some(score.set_up), " ms"),
                row("Each solve", |score| Some(score.solve), " ms"),
            ]}
        </table>
    }
    .into_any()
}

/// The field along the cut, and the ribbon along the boundary, each if the picture has it.
fn charts(app: App, picture: &Picture) -> [Option<AnyView>; 2] {
    // The outlines follow one another along one axis.
    let mut distance = 0.0;
    let mut unroll = |samples: &Vec<([f64; 2], f64)>| {
        let mut last = samples.first().map(|sample| sample.0).unwrap_or_default();
        let step = |&([x, y], value): &([f64; 2], f64)| {
            distance += (x - last[0]).hypot(y - last[1]);
            last = [x, y];
            [distance, value]
        };
        samples.iter().map(step).collect::<Vec<_>>()
    };
    let boundary: Vec<_> = picture.boundary.iter().map(&mut unroll).collect();
    let kernel = match untrack(|| app.show()) {
        Quantity::Integrands => "−g a ∂G/∂n",
        show if show.is_check() => "G",
        _ => "−a ∂G/∂n",
    };
    [
        chart(
            format!("{} on the cut", picture.symbol),
            "distance from A",
            std::slice::from_ref(&picture.cut),
        ),
        chart(format!("{kernel} on the boundary"), "distance along the boundary", &boundary),
    ]
}
