//! The card in which an edge gets its condition. It stands beside the plot, where it covers nothing.

use gfnet_scene::conditions::{self, Form};
use gfnet_scene::inputs::Study;
use leptos::html::{Input, Section};
use leptos::prelude::*;
use wasm_bindgen::JsCast;
use wasm_split_helpers::wasm_split;
use web_sys::{Element, HtmlElement, KeyboardEvent};

use super::edges::Picking;
use super::mistake::pointed;
use super::widgets::{IconButton, Toggle, icons, prose, verbatim};
use crate::app::App;
use crate::lazy::Loaded;

#[wasm_split(panels, fallible)]
pub fn edge_card() -> Loaded<(usize, Picking)> {
    Ok(|(index, picking)| card(index, picking).into_any())
}

/// A form's button, what its data is, and the data that it starts with.
fn described(form: Form) -> [&'static str; 3] {
    match form {
        Form::Inherited => ["*g*", "It has no condition, so *u* = *g*.", ""],
        Form::Value => ["Value", "The value of *u* along the edge.", "1"],
        Form::Insulated => ["Insulated", "Nothing flows through it.", ""],
        Form::Flux => {
            ["Flux", "What leaves, −*a* ∂*u*/∂*n*. For convection, type *h* (*u* − *T*).", "2u"]
        }
        Form::Slope => ["Slope", "The slope of *u*, out of the domain.", "1"],
        Form::Radiation => [
            "Radiation",
            "The emissivity, times *σ*, times *u*⁴ less that of the surroundings. *u* is in kelvin.",
            "0.9*5.67e-8 (u^4 - 300^4)",
        ],
        Form::Periodic => ["Periodic", "What leaves here enters at the opposite side.", ""],
        Form::Absorbing => ["Absorbing", "A wave that meets it squarely leaves with no echo.", ""],
    }
}

fn focus(element: Option<Element>) {
    _ = element.map(|element| element.unchecked_into::<HtmlElement>().focus());
}

/// What a flux is to a slope. Where that differs from place to place, it goes by its letter.
fn conductivity(app: App) -> String {
    let [a, _] = app.coefficients();
    if app.is_learned() { a } else { "a".into() }
}

fn card(index: usize, picking: Picking) -> Option<AnyView> {
    let app = App::get();
    let edge = StoredValue::new(picking.edge(index, |edge| Some(edge.clone()))?);
    let (name, a) =
        (edge.read_value().name.clone(), StoredValue::new(untrack(|| conductivity(app))));
    let holding_in =
        move |all: &[String]| conditions::holding(all, &edge.read_value(), &a.read_value());
    let holding = app.select(move |scene| holding_in(&scene.inputs.conditions));
    let (form, data) = (Memo::new(move |_| holding.read().form), NodeRef::<Input>::new());
    // A form that is chosen again gets back the data that it had.
    let earlier = StoredValue::new([const { None::<String> }; Form::ALL.len()]);
    let choose = move |choice: Form| {
        let old = holding.get_untracked();
        old.form.inspect(|&form| earlier.write_value()[form as usize] = Some(old.data));
        app.edit(|scene| {
            let (all, edge) = (&mut scene.inputs.conditions, edge.read_value());
            let data = conditions::take_overridden(all, &edge, choice, &a.read_value())
                .or(earlier.read_value()[choice as usize].clone());
            conditions::set(all, &edge, choice, data.as_deref().unwrap_or(described(choice)[2]))
        });
    };
    // A condition on all of an outline cannot be taken off one of its edges.
    let is_bound = app.select(move |scene| {
        let mut all = scene.inputs.conditions.clone();
        conditions::set(&mut all, &edge.read_value(), Form::Inherited, "");
        holding_in(&all) == holding.get() && form.get() != Some(Form::Inherited)
    });
    let choice = move |choice: Form| {
        let on_press = move |()| {
            if form.get_untracked() != Some(choice) {
                choose(choice);
            }
            request_animation_frame(move || {
                data.try_get_untracked().flatten().inspect(|data| {
                    _ = data.focus();
                    data.select();
                });
            });
        };
        let on = Signal::derive(move || form.get() == Some(choice));
        let disabled = Signal::derive(move || match choice {
            Form::Inherited => is_bound.get(),
            Form::Periodic => conditions::opposite(&edge.read_value()).is_none() && !on.get(),
            Form::Absorbing => app.study() != Study::Wave && !on.get(),
            _ => false,
        });
        view! { <Toggle on disabled on_press>{prose(described(choice)[0])}</Toggle> }
    };
    let input = move |event| {
        let (Some(form), data) = (form.get_untracked(), event_target_value(&event)) else { return };
        app.adjust("condition", |scene| {
            conditions::set(&mut scene.inputs.conditions, &edge.read_value(), form, &data)
        });
    };
    let typed =
        move || app.with(|scene| scene.inputs.conditions.get(holding.read().index?).cloned());
    let fault = move || {
        let error = app.conditions.read().get(holding.read().index?)?.error.clone()?;
        Some(pointed(&typed()?, error))
    };
    let close = move || {
        focus(document().query_selector(".edge[aria-expanded=true]").ok().flatten());
        picking.chosen.set(None);
    };
    let heading = move || form.get().and_then(Form::heading);
    let about = move || prose(form.get().map_or("", |form| described(form)[1]));
    let source = move || {
        let text = typed().filter(|_| !holding.read().is_own || form.get().is_none())?;
        let start =
            if form.get().is_some() { " It comes from " } else { "The last that holds on it is " };
        Some(view! { {start}<code>{text}</code>"." })
    };
    let node = NodeRef::<Section>::new();
    node.on_load(|card| {
        let find = move |selector| card.query_selector(selector).ok().flatten();
        request_animation_frame(move || {
            focus(find("[aria-pressed=true]").or(find("button:enabled")))
        });
    });
    let card = view! {
        <section
            class="edge-card"
            data-testid="edge-card"
            role="group"
            aria-label=format!("Condition on {name}")
            node_ref=node
            on:keydown=move |event: KeyboardEvent| _ = (event.key() == "Escape").then(close)
        >
            <div class="heading">
                <b>{name.clone()}</b>
                <IconButton path=icons::CLOSE label="Close" on_press=move |()| close() />
            </div>
            <div class="segments kinds" role="group" aria-label="Kind">{Form::ALL.map(choice)}</div>
            <label class="formula" hidden=move || heading().is_none()>
                <span class="symbol">{heading}</span>
                <input
                    node_ref=data
                    data-testid="edge-data"
                    use:verbatim
                    placeholder="0"
                    prop:value=move || holding.get().data
                    on:input=input
                />
            </label>
            <div class="mistake">{fault}</div>
            <p class="caption">{about}{source}</p>
        </section>
    };
    Some(card.into_any())
}
