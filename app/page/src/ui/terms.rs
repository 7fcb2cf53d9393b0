//! The equation as something to edit: its coefficients, its symmetry, and the data that its formulas call.

use gfnet_scene::Word;
use gfnet_scene::data::Datum;
use gfnet_scene::inputs::{Slot, Study};
use gfnet_scene::physics::Term;
use gfnet_scene::scene::View;
use leptos::prelude::*;
use wasm_split_helpers::wasm_split;

use super::coefficient::Coefficient;
use super::materials::{materials, slits};
use super::widgets::{Button, Remove, Toggle, icon, icons, prose};
use crate::app::App;
use crate::lazy::Loaded;

#[wasm_split(editor, fallible)]
pub fn panel() -> Loaded<()> {
    Ok(|()| {
        let app = App::get();
        let is_round = app.select(|scene| scene.inputs.physics.axisymmetric);
        let turn = move |()| app.edit(|scene| scene.inputs.physics.axisymmetric ^= true);
        let add_material = move |_| {
            app.editing.wants_material.set(true);
            app.editing.open(true);
        };
        let paint = move |()| {
            app.editing.open(false);
            app.edit(|scene| scene.view = View::Map);
            app.editing.is_painting.update(|is_painting| *is_painting ^= true);
        };
        let data = app.select(|scene| {
            Vec::from_iter(scene.inputs.data.iter().map(|datum| Datum {
                bytes: None,
                digest: 0,
                ..datum.clone()
            }))
        });
        view! {
            <div class="terms" data-testid="terms" role="group" aria-label="The equation’s terms">
                <div class="pairs">{Term::ALL.iter().map(|&term| coefficient(term)).collect_view()}</div>
                <div class="chips">
                    <Toggle on=is_round on_press=turn>"Axisymmetric"</Toggle>
                    <Toggle on=app.editing.is_painting disabled=app.select(|scene| scene.inputs.study() == Study::Modes) on_press=paint>"Paint a source"</Toggle>
                </div>
                <p class="caption hint" hidden=move || !is_round.get()>
                    {prose("The domain is a section of a body: *x* is the radius, and *y* runs along the axis.")}
                </p>
                {materials()}
                {slits()}
                <ul class="measured" aria-label="Data">{move || data.get().into_iter().enumerate().map(datum).collect_view()}</ul>
                <button class="quiet add" on:click=add_material>{icon(icons::PLUS)}"Material"</button>
            </div>
        }
        .into_any()
    })
}

fn coefficient(term: Term) -> AnyView {
    let app = App::get();
    let [name, role, usual] = match term {
        Term::A => ["a", "Conductivity", ""],
        Term::R => ["r", "Reaction", ""],
        Term::Bx => ["bx", "Velocity, across", "0"],
        Term::By => ["by", "Velocity, up", "0"],
        Term::C => ["c", "Capacity", "1"],
        Term::D => ["d", "Damping", "0"],
    };
    let text = app.select(move |scene| scene.inputs.physics.texts[term as usize].clone());
    let is_shown = app.select(move |scene| match term {
        // Those of a drawing stand beside its buttons.
        Term::A | Term::R => scene.model.design().is_none() && !app.editing.is_open.get(),
        Term::D => scene.inputs.study() == Study::Wave,
        _ => true,
    });
    let usual = Signal::derive(move || {
        app.coefficients().get(term as usize).cloned().unwrap_or(usual.into())
    });
    let on_input = move |text| {
        app.adjust(term.word(), |scene| scene.inputs.physics.texts[term as usize] = text)
    };
    (move || is_shown.get().then(|| view! { <Coefficient name role text usual on_input /> }))
        .into_any()
}

fn datum((index, datum): (usize, Datum)) -> AnyView {
    let (app, call) = (App::get(), StoredValue::new(datum.call()));
    let put = move |(slot, label): (Slot, &'static str)| {
        let disabled = app
            .select(move |scene| !app.uses(slot) || scene.inputs.text(slot) == *call.read_value());
        let on_press = move |()| {
            app.edit(|scene| {
                // It moves from the box that it was dropped in.
                scene
                    .inputs
                    .texts
                    .iter_mut()
                    .filter(|text| **text == *call.read_value())
                    .for_each(String::clear);
                scene.displace(slot, call.get_value());
            });
        };
        view! { <Button label class="quiet" disabled on_press /> }
    };
    let remove = move |()| app.edit(|scene| scene.inputs.remove_datum(index));
    view! {
        <li>
            <span><code>{datum.call()}</code><small>{datum.file}</small></span>
            {[(Slot::F, "As f"), (Slot::G, "As g"), (Slot::Initial, "As u₀")].map(put)}
            <Remove what=datum.name on_press=remove />
        </li>
    }
    .into_any()
}
