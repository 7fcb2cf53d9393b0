//! The lists of materials and of slits.

use gfnet_scene::Word;
use gfnet_scene::physics::{COLOURS, Material, Property};
use gfnet_sketch::substances::SUBSTANCES;
use leptos::prelude::*;
use web_sys::HtmlSelectElement;

use super::coefficient::Coefficient;
use super::widgets::{Remove, verbatim};
use crate::app::App;

/// The style that gives an element the colour of a material.
pub fn tint(colour: u8) -> String {
    format!("--tint:var(--material-{})", colour + 1)
}

pub fn materials() -> AnyView {
    let count = App::get().select(|scene| scene.inputs.physics.materials.len());
    view! { <For each=move || 0..count.get() key=|&index| index children=material /> }.into_any()
}

fn material(index: usize) -> AnyView {
    let app = App::get();
    let own = app.select(move |scene| {
        scene.inputs.physics.materials.get(index).cloned().unwrap_or_default()
    });
    let change = move |gesture, change: &dyn Fn(&mut Material)| {
        app.adjust(gesture, |scene| {
            scene.inputs.physics.materials.get_mut(index).into_iter().for_each(change)
        })
    };
    let property = move |(key, role, usual): (Property, &'static str, &'static str)| {
        let text = Memo::new(move |_| own.read().texts[key as usize].clone());
        let on_input = move |text: String| {
            change("material", &|material| material.texts[key as usize] = text.clone())
        };
        view! { <Coefficient name=key.word() role text usual=usual.to_owned() on_input is_repeated=true /> }
    };
    let choose = move |event| {
        let list: HtmlSelectElement = event_target(&event);
        let chosen = SUBSTANCES
            .iter()
            .flat_map(|group| group.1)
            .find(|substance| substance[0] == list.value());
        list.set_value("");
        chosen.inspect(|&substance| {
            app.edit(|scene| scene.inputs.physics.make_of(index, *substance))
        });
    };
    let group = |(label, substances): (&'static str, &'static [[&'static str; 3]])| {
        let option = |&[name, a, _]: &[&'static str; 3]| view! { <option value=name>{format!("{name}, {a}")}</option> };
        view! { <optgroup label=label>{substances.iter().map(option).collect_view()}</optgroup> }
    };
    let (what, recolour) = (format!("material {}", index + 1), move |_| {
        change("colour", &|material| material.colour = (material.colour + 1) % COLOURS)
    });
    let remove = move |()| app.edit(|scene| _ = scene.inputs.physics.materials.remove(index));
    let properties = [
        (Property::A, "Conductivity", "as around"),
        (Property::R, "Reaction", "as around"),
        (Property::C, "Capacity", "as around"),
        (Property::F, "Source", "as around"),
    ];
    view! {
        <div class="material" data-testid="material" role="group" aria-label=what.clone() style=move || tint(own.read().colour)>
            <div class="row">
                <button class="swatch" aria-label="Next colour" title="Next colour" on:click=recolour />
                <input
                    class="number"
                    aria-label="Name"
                    use:verbatim
                    prop:value=move || own.read().name.clone()
                    on:input=move |event| change("name", &|material| material.name = event_target_value(&event))
                />
                <select aria-label="Common materials" on:change=choose>
                    <option value="">"Choose…"</option>
                    {SUBSTANCES.map(group)}
                </select>
                <Remove what=what.clone() on_press=remove />
            </div>
            <div class="pairs">{properties.map(property)}</div>
        </div>
    }
    .into_any()
}

pub fn slits() -> AnyView {
    let app = App::get();
    let count = app.select(|scene| scene.inputs.physics.slits.len());
    let are_aside = app.select(move |scene| {
        app.model().is_some_and(|info| scene.inputs.physics.slits_on(&info.domain).is_empty())
    });
    let slit = move |index: usize| {
        let name = format!("slit{}", index + 1);
        let remove = move |()| app.edit(|scene| _ = scene.inputs.physics.slits.remove(index));
        let about = move || {
            if are_aside.get() {
                "Set aside, since a slit leaves this domain"
            } else {
                "Click it on the plot to give it a condition"
            }
        };
        view! { <li><span><code>{name.clone()}</code><small>{about}</small></span><Remove what=name on_press=remove /></li> }
    };
    view! { <ul class="measured" aria-label="Slits">{move || (0..count.get()).map(slit).collect_view()}</ul> }.into_any()
}
