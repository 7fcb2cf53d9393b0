//! The list of boundary conditions, as the command line would take them.

use gfnet_problem::condition::quoted;
use gfnet_scene::conditions::{self, MAX_CONDITIONS};
use leptos::prelude::*;
use wasm_split_helpers::wasm_split;

use super::mistake::pointed;
use super::widgets::{Remove, icon, icons, verbatim};
use crate::app::{App, Faulty};
use crate::lazy::{Loaded, deferred};

#[component]
pub fn Conditions() -> impl IntoView {
    let app = App::get();
    let count = app.select(|scene| scene.inputs.conditions.len());
    let add = move |_| {
        let Some(info) = app.model() else { return };
        app.edit(|scene| {
            let all = &mut scene.inputs.conditions;
            let free = info
                .edges
                .iter()
                .find(|edge| !conditions::has_own(all, edge))
                .filter(|_| info.edges.len() > 1);
            all.push(format!(
                "{}: insulated",
                free.map_or("all where x > 0".into(), |edge| quoted(&edge.name))
            ));
        });
    };
    view! {
        <For each=move || 0..count.get() key=|&index| index let:index>{deferred(condition_row(), index)}</For>
        <button
            class="quiet add"
            title="Or click an edge of the plot"
            disabled=move || count.get() == MAX_CONDITIONS
            on:click=add
        >
            {icon(icons::PLUS)}
            "Boundary condition"
        </button>
    }
    .into_any()
}

#[wasm_split(controls, fallible)]
fn condition_row() -> Loaded<usize> {
    Ok(|index| view! { <Row index /> }.into_any())
}

#[component]
fn Row(index: usize) -> impl IntoView {
    let app = App::get();
    let text =
        app.select(move |scene| scene.inputs.conditions.get(index).cloned().unwrap_or_default());
    let error =
        Memo::new(move |_| app.conditions.read().get(index).and_then(|entry| entry.error.clone()));
    let input = move |event| {
        let typed = event_target_value(&event);
        app.adjust("condition", |scene| {
            _ = scene.inputs.conditions.get_mut(index).map(|own| *own = typed)
        });
    };
    let remove = move |()| app.edit(|scene| _ = scene.inputs.conditions.remove(index));
    let (name, mistake_id) =
        (format!("boundary condition {}", index + 1), format!("bc-{index}-mistake"));
    let why = move || {
        let info = app.model()?;
        let missing = conditions::missing(
            &text.read(),
            &app.with(|scene| info.names_with(&scene.inputs.physics)),
        )
        .join(", ");
        (!missing.is_empty()).then(|| format!("Set aside on {missing}, which this domain lacks"))
    };
    let is_first = move || super::status::mistake(app) == Some(Faulty::Condition(index));
    view! {
        <div class="condition">
            <label class="formula">
                <input
                    data-testid="bc"
                    aria-label=name.clone()
                    use:verbatim
                    placeholder="left: u = 100"
                    aria-invalid=move || error.read().is_some().then_some("true")
                    aria-describedby=mistake_id.clone()
                    prop:value=move || text.get()
                    on:input=input
                />
            </label>
            <Remove what=name on_press=remove />
        </div>
        <p class="why">{why}</p>
        <div class="mistake" id=mistake_id aria-live="polite" data-testid=move || is_first().then_some("message")>
            {move || error.get().map(|error| pointed(&text.read(), error))}
        </div>
    }
    .into_any()
}
