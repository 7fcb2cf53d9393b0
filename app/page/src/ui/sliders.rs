//! A slider for each free letter.

use std::collections::BTreeSet;

use gfnet_formula::Name;
use gfnet_scene::Word;
use gfnet_scene::inputs::{Slider, Slot};
use gfnet_scene::number::snap;
use leptos::prelude::*;

use super::typing::{self, Typing};
use super::widgets::{NumberBox, icon, icons};
use crate::address::Change;
use crate::app::App;
use crate::browser::now;

/// The milliseconds that a playing slider takes from end to end.
const SWEEP: f64 = 5000.0;
/// How many steps of the arrow keys span the range.
const STEPS: f64 = 200.0;
/// The range of a letter in a conductivity or a capacity, until the user sets another.
const POSITIVE: [f64; 2] = [0.1, 10.0];

#[component]
pub fn Sliders() -> impl IntoView {
    let app = App::get();
    let typing = typing::watch();
    let parameters = app.select(move |scene| {
        scene.inputs.parameters(app.coefficients().each_ref().map(String::as_str))
    });
    let letters = move || {
        let of = |&slot| Some((app.entry(slot).read().formula.as_ref()?.letters(), Some(slot)));
        let conditions = app.conditions.read();
        let more =
            conditions.iter().filter_map(|entry| Some((entry.formula.as_ref()?.letters(), None)));
        let all = Slot::ALL.iter().filter(|&&slot| app.uses(slot)).filter_map(of).chain(more);
        let constants =
            all.flat_map(|(letters, slot)| app.with(|scene| scene.inputs.constants(letters, slot)));
        constants
            .map(|own| own.0)
            .chain(parameters.get().into_iter().map(|own| own.0))
            .collect::<BTreeSet<_>>()
    };
    // Those of the last finished texts, and those that are shown.
    let both = Memo::new(move |last: Option<&[BTreeSet<Name>; 2]>| match (last, typing.get()) {
        (Some([settled, _]), state)
            if state == Typing::Half || app.faulty().is_some() && state != Typing::Paused =>
        {
            [settled.clone(), settled.clone()]
        }
        (Some([settled, _]), Typing::Paused) => [settled.clone(), letters()],
        _ => [letters(), letters()],
    });
    view! {
        <div class="sliders" class:pinned=move || !parameters.read().is_empty()>
        <For each=move || both.read()[1].clone() key=|&letter| letter let:letter>
            <Row letter parameters />
        </For>
        </div>
    }
    .into_any()
}

#[component]
fn Row(letter: Name, parameters: Memo<Vec<(Name, bool)>>) -> impl IntoView {
    let app = App::get();
    let slider = app.select(move |scene| match parameters.read().contains(&(letter, true)) {
        true => scene.inputs.slider_or(letter, POSITIVE),
        false => scene.inputs.slider(letter),
    });
    let playing = RwSignal::new(None);
    let change = move |edit: &dyn Fn(&mut Slider) -> bool| {
        let mut slider = slider.get_untracked();
        playing.set(None);
        let taken = edit(&mut slider);
        app.adjust("slider", |scene| scene.inputs.set_slider(slider));
        taken
    };
    let set = move |value| change(&|slider| slider.set(value));
    let slide = move |event| {
        let steps = event_target_value(&event).parse().unwrap_or(0.0);
        set(at(slider.get_untracked(), steps / STEPS));
    };
    let toggle = move |_| {
        // When the slider would have left its low end.
        let start = now() - SWEEP * fraction(slider.get_untracked());
        playing.update(|playing| *playing = playing.xor(Some(start)));
        play(app, slider, playing, start, Change::Step);
    };
    let part = |read: fn(Slider) -> f64| Signal::derive(move || read(slider.get()));
    let verb = move || if playing.get().is_some() { "Pause" } else { "Play" };
    view! {
        <div class="slider" role="group" aria-label=format!("Slider {letter}")>
            <button
                class="round"
                aria-label=move || format!("{} {letter}", verb())
                on:click=toggle
            >
                {move || icon(if playing.get().is_some() { icons::PAUSE } else { icons::PLAY })}
            </button>
            <span class="symbol">
                <var>{letter.letter()}</var><sub>{letter.subscript().to_owned()}</sub>" ="
            </span>
            <NumberBox label=format!("Value of {letter}") value=part(|s| s.value) on_set=set />
            <div class="range">
                <NumberBox
                    label=format!("Least {letter}")
                    value=part(|slider| slider.low)
                    on_set=move |low| change(&|slider| slider.set_range(low, slider.high))
                />
                <input
                    type="range"
                    max=STEPS
                    aria-label=letter.to_string()
                    aria-valuetext=move || slider.get().value
                    prop:value=move || STEPS * fraction(slider.get())
                    on:input=slide
                />
                <NumberBox
                    label=format!("Greatest {letter}")
                    value=part(|slider| slider.high)
                    on_set=move |high| change(&|slider| slider.set_range(slider.low, high))
                />
            </div>
        </div>
    }
    .into_any()
}

fn fraction(Slider { value, low, high, .. }: Slider) -> f64 {
    (value - low) / (high - low)
}

fn at(Slider { low, high, .. }: Slider, fraction: f64) -> f64 {
    snap(low + fraction * (high - low), high - low).clamp(low, high)
}

/// Swings the slider to and fro for as long as `playing` holds this start. Going to another
/// scene, or anything else that sets the slider, ends it.
fn play(
    app: App,
    slider: Memo<Slider>,
    playing: RwSignal<Option<f64>>,
    start: f64,
    change: Change,
) {
    if playing.try_get_untracked() != Some(Some(start)) {
        return;
    }
    let mut moved = slider.get_untracked();
    moved.value = at(moved, 1.0 - (((now() - start) / SWEEP) % 2.0 - 1.0).abs());
    app.change(change, |scene| scene.inputs.set_slider(moved));
    request_animation_frame(move || match slider.try_get_untracked() == Some(moved) {
        true => play(app, slider, playing, start, Change::Sequel),
        false => _ = playing.try_set(None),
    });
}
