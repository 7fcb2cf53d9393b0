//! The edges on the map: their labels, and the card in which one gets its condition.

use gfnet_scene::conditions::{self, Form};
use gfnet_scene::inputs::Study;
use gfnet_scene::protocol::{Edge, Kind};
use leptos::html::Input;
use leptos::prelude::*;
use wasm_bindgen::JsCast;
use wasm_split_helpers::wasm_split;
use web_sys::{HtmlElement, KeyboardEvent};

use super::mistake::pointed;
use super::widgets::{IconButton, Toggle, icons, prose};
use crate::app::App;
use crate::canvas::{Anchor, Layout, edge_path};
use crate::lazy::{Loaded, deferred};

/// A label lies this many ems out from its edge, and shows on one that is the next number long.
const AWAY: f64 = 1.05;
const LONG: f64 = 7.0;
/// In a hole it lies at the middle, or this many ems in, which keeps its ends off the rim.
const INTO_A_HOLE: f64 = 3.0;
/// With more edges than this, the keyboard reaches them through the list of conditions alone.
const MOST_LABELS: usize = 40;

/// The indices of the edge under the pointer, and of the one whose card is open.
#[derive(Clone, Copy, Default)]
pub struct Picking {
    pub hovered: RwSignal<Option<usize>>,
    pub chosen: RwSignal<Option<usize>>,
}

fn edge<T>(app: App, index: usize, read: impl FnOnce(&Edge) -> Option<T>) -> Option<T> {
    read(app.info.read().as_ref()?.edges.get(index)?)
}

#[component]
pub fn Edges(layout: Memo<Option<Layout>>, picking: Picking) -> impl IntoView {
    let app = App::get();
    let count = Memo::new(move |_| app.info.read().as_ref().map_or(0, |info| info.edges.len()));
    let model = app.select(|scene| scene.model.clone());
    Effect::new(move |_| {
        _ = model.read();
        picking.chosen.set(None);
    });
    let lit = move |which: RwSignal<Option<usize>>| {
        move || edge(app, which.get()?, |edge| Some(edge_path(&layout.get()?, edge)))
    };
    let labelled = move || match count.get() {
        count @ ..=MOST_LABELS => (0..count).collect(),
        _ => Vec::from_iter(picking.chosen.get().or(picking.hovered.get())),
    };
    let card = Memo::new(move |_| picking.chosen.get().filter(|_| layout.read().is_some()));
    view! {
        <svg class="lit" aria-hidden="true">
            <path d=lit(picking.hovered) />
            <path class="chosen" d=lit(picking.chosen) />
        </svg>
        <For each=labelled key=|&index| index let:index><Label index layout picking /></For>
        {move || card.get().map(|index| deferred(edge_card(), (index, picking)))}
    }
    .into_any()
}

#[wasm_split(panels, fallible)]
fn edge_card() -> Loaded<(usize, Picking)> {
    Ok(|(index, picking)| view! { <Card index picking /> }.into_any())
}

#[component]
fn Label(index: usize, layout: Memo<Option<Layout>>, picking: Picking) -> impl IntoView {
    let app = App::get();
    let anchor = Memo::new(move |_| {
        edge(app, index, |edge| Anchor::of(&layout.get()?, edge)).filter(|own| {
            layout
                .get()
                .is_some_and(|layout| layout.seen(layout.point([own.at.re, own.at.im])).is_some())
        })
    });
    let style = move || {
        let (Anchor { at, outward, hollow, .. }, layout) = (anchor.get()?, layout.get()?);
        let away = (AWAY * layout.em).min(0.6 * layout.gap + 0.15 * layout.em);
        let at = at + outward * away.max(hollow.min(INTO_A_HOLE * layout.em));
        // Along the edge, and never upside down.
        let turn = (outward.re / (1e-6 - outward.im)).atan().to_degrees();
        Some(format!("left:{:.1}px;top:{:.1}px;rotate:{turn:.1}deg", at.re, at.im))
    };
    // A ribbon of the boundary's kernel takes the labels' place.
    let ribbon = Memo::new(move |_| {
        app.engine.frame.read().as_ref().is_some_and(|frame| !frame.picture.boundary.is_empty())
    });
    let cramped = move || {
        let fits =
            anchor.get().zip(layout.get()).is_some_and(|(own, all)| own.room > LONG * all.em);
        (ribbon.get() || !fits)
            && ![picking.hovered.get(), picking.chosen.get()].contains(&Some(index))
    };
    let name = move || edge(app, index, |edge| Some(edge.name.clone()));
    let is_modal = app.select(|scene| scene.inputs.study() == Study::Modes);
    let kind = move || match app.engine.laws.read().of_edges.get(index) {
        // Modes take each condition's kind, and none of its data.
        None | Some(Some(Kind::G | Kind::Value)) if is_modal.get() => "u = 0",
        Some(Some(Kind::Flux)) if is_modal.get() => "insulated",
        None | Some(Some(Kind::G)) => "u = g",
        Some(Some(Kind::Value)) => "u given",
        Some(Some(Kind::Insulated)) => "insulated",
        Some(Some(Kind::Flux)) => "flux given",
        Some(Some(Kind::Robin)) => "convection",
        Some(None) => "mixed",
    };
    view! {
        <button
            class="edge"
            class:cramped=cramped
            data-testid="edge"
            data-name=name
            title="Choose this edge’s condition"
            aria-expanded=move || if picking.chosen.get() == Some(index) { "true" } else { "false" }
            hidden=move || anchor.get().is_none()
            style=style
            on:click=move |_| picking.chosen.update(|chosen| *chosen = Some(index).filter(|&own| Some(own) != *chosen))
            on:pointerenter=move |_| picking.hovered.set(Some(index))
            on:pointerleave=move |_| picking.hovered.set(None)
        >
            <b>{name}</b>
            " "
            {kind}
        </button>
    }
    .into_any()
}

/// A form's button, what its data is, and the data that it starts with.
fn described(form: Form) -> [&'static str; 3] {
    match form {
        Form::Inherited => {
            ["*g*", "No condition of its own, so *u* = *g* unless another covers it.", ""]
        }
        Form::Value => ["Value", "The value of *u* along the edge.", "1"],
        Form::Insulated => ["Insulated", "Nothing flows through it.", ""],
        Form::Flux => {
            ["Flux", "What leaves, −*a* ∂*u*/∂*n*. For convection, type *h* (*u* − *T*).", "2u"]
        }
        Form::Slope => ["Slope", "The slope of *u*, out of the domain.", "1"],
    }
}

#[component]
fn Card(index: usize, picking: Picking) -> impl IntoView {
    let app = App::get();
    let name = StoredValue::new(
        untrack(|| edge(app, index, |edge| Some(edge.name.clone()))).unwrap_or_default(),
    );
    let own = app.select(move |scene| {
        let (form, data) = conditions::of(&scene.inputs.conditions, &name.read_value());
        (form, data.to_owned())
    });
    let (form, data) = (Memo::new(move |_| own.read().0), NodeRef::<Input>::new());
    let choice = move |choice: Form| {
        let on_press = move |()| {
            if form.get_untracked() != Some(choice) {
                let data = described(choice)[2];
                app.edit(|scene| {
                    conditions::set(&mut scene.inputs.conditions, &name.read_value(), choice, data)
                });
            }
            request_animation_frame(move || {
                data.try_get_untracked().flatten().inspect(|data| {
                    _ = data.focus();
                    data.select();
                });
            });
        };
        let on = Signal::derive(move || form.get() == Some(choice));
        view! { <Toggle on on_press>{prose(described(choice)[0])}</Toggle> }
    };
    let input = move |event| {
        let (Some(form), data) = (form.get_untracked(), event_target_value(&event)) else { return };
        app.adjust("condition", |scene| {
            conditions::set(&mut scene.inputs.conditions, &name.read_value(), form, &data)
        });
    };
    let fault = move || {
        let index =
            app.with(|scene| conditions::position(&scene.inputs.conditions, &name.read_value()))?;
        let error = app.conditions.read().get(index)?.error.clone()?;
        Some(app.with(|scene| pointed(&scene.inputs.conditions[index], error)))
    };
    let close = move || {
        if let Ok(Some(label)) = document().query_selector(".edge[aria-expanded=true]") {
            _ = label.unchecked_ref::<HtmlElement>().focus();
        }
        picking.chosen.set(None);
    };
    let heading = move || form.get().and_then(Form::heading);
    let about = move || {
        form.get().map_or("Its equation is in the list of conditions.", |form| described(form)[1])
    };
    view! {
        <div
            class="edge-card"
            data-testid="edge-card"
            role="group"
            aria-label=format!("Condition on {}", name.get_value())
            on:keydown=move |event: KeyboardEvent| _ = (event.key() == "Escape").then(close)
        >
            <div class="heading">
                <b>{name.get_value()}</b>
                <div class="segments" role="group" aria-label="Kind">{Form::ALL.map(choice)}</div>
                <IconButton path=icons::CLOSE label="Close" on_press=move |()| close() />
            </div>
            <label class="formula" hidden=move || heading().is_none()>
                <span class="symbol">{heading}</span>
                <input
                    node_ref=data
                    data-testid="edge-data"
                    autocomplete="off"
                    autocapitalize="off"
                    spellcheck="false"
                    placeholder="0"
                    prop:value=move || own.get().1
                    on:input=input
                />
            </label>
            <div class="mistake">{fault}</div>
            <p class="caption">{move || prose(about())}</p>
        </div>
    }
    .into_any()
}
