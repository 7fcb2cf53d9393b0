//! The boxes for f, g, the initial values and the exact solution.

use gfnet_formula::Formula;
use gfnet_scene::Word;
use gfnet_scene::inputs::{Slot, Study};
use leptos::prelude::*;

use super::mistake::pointed;
use super::widgets::{prose, verbatim};
use crate::app::{App, Faulty};

#[component]
pub fn Formulas() -> impl IntoView {
    let app = App::get();
    let boxes = Memo::new(move |_| {
        let start = if app.study().is_timed() {
            "Initial value"
        } else {
            "First guess, to choose a solution"
        };
        let all = [
            (Slot::F, "*f*", "Source"),
            (Slot::G, "*g*", "Value on the boundary"),
            (Slot::Initial, "*u*₀", start),
            (Slot::Velocity, "*v*₀", "Initial velocity"),
            (Slot::Exact, "*u*", "Exact solution, if known"),
        ];
        all.into_iter().filter(|own| app.uses(own.0)).collect::<Vec<_>>()
    });
    view! {
        <For each=move || boxes.get() key=|own| own.2 let:own>
            <FormulaBox which=own.0 symbol=own.1 role=own.2 />
        </For>
    }
    .into_any()
}

#[component]
fn FormulaBox(which: Slot, symbol: &'static str, role: &'static str) -> impl IntoView {
    let app = App::get();
    let text = app.select(move |scene| scene.inputs.text(which).to_owned());
    let error = Memo::new(move |_| app.entry(which).read().error.clone());
    let mistake_id = format!("{}-mistake", which.word());
    let input = move |event| {
        let has_u = |f: &Formula| f.has('u'.into());
        let had_u = app.entry(Slot::F).read_untracked().formula.as_ref().is_some_and(has_u);
        app.adjust(which.word(), |scene| {
            scene.type_in(which, event_target_value(&event));
            // A link with no study may use u as a slider. One that is typed afresh is the solution.
            if !had_u
                && scene.inputs.names().read(scene.inputs.text(Slot::F)).is_ok_and(|f| has_u(&f))
            {
                scene.inputs.study.get_or_insert(Study::Steady);
            }
        });
    };
    let placeholder = move || match which {
        Slot::Exact => "",
        Slot::Initial if !app.study().is_timed() => "",
        _ if app.exact_known() => "derived from u",
        _ => "0",
    };
    // The page has one element called `message`, and a mistake in a formula takes that name.
    let test_id = move || {
        super::status::mistake(app).filter(|&s| s == Faulty::Formula(which)).map(|_| "message")
    };
    view! {
        <label class="formula" data-slot=which.word() class:first={which == Slot::F}>
            <span class="symbol">{prose(symbol)}" ="</span>
            <input
                data-testid=which.word()
                use:verbatim
                placeholder=placeholder
                aria-invalid=move || error.read().is_some().then_some("true")
                aria-describedby=mistake_id.clone()
                prop:value=move || text.get()
                on:input=input
            />
            <span class="role">{role}</span>
        </label>
        <div class="mistake" class:first={which == Slot::F} id=mistake_id aria-live="polite" data-testid=test_id>
            {move || error.get().map(|error| pointed(&text.read(), error))}
        </div>
    }
    .into_any()
}
