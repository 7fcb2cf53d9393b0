//! The form that asks what a checkpoint does not say: its domain, coefficients, activation and scale.

use gfnet_geometry::{Domain, parts};
use gfnet_scene::design::Design;
use gfnet_scene::importing::{ACTIVATIONS, Answers, Offer};
use gfnet_scene::number::plain;
use gfnet_sketch::Drawing;
use leptos::prelude::*;
use wasm_split_helpers::wasm_split;

use super::models::DOMAINS;
use super::widgets::{NumberBox, Toggle, prose, remark, verbatim};
use crate::app::App;
use crate::importing;
use crate::lazy::Loaded;

const SQUARE: [f64; 4] = [-1.0, -1.0, 1.0, 1.0];

#[derive(Clone, Copy, PartialEq)]
enum Shape {
    /// The domain that came with the files, or with the last answers.
    Given,
    Named(&'static str),
    Rectangle,
    /// The domain of the model that is open.
    Open,
}

#[wasm_split(editor, fallible)]
pub fn form() -> Loaded<Callback<()>> {
    Ok(|close| {
        let weights = App::get().weights;
        (move || weights.offer.get().map(|offer| questions(offer, close))).into_any()
    })
}

/// A design with the outlines of the chosen shape. The caller sets its coefficients.
fn outlines(app: App, shape: Shape, given: Option<Design>, rectangle: [f64; 4]) -> Design {
    let drawn = |paths| Drawing(paths).design(Design::default());
    let design = match shape {
        Shape::Given => given,
        Shape::Named(word) => Domain::named(word).map(|own| {
            drawn((0..own.outlines().len()).map(|index| parts::drawn(&own, index)).collect())
        }),
        Shape::Open => app.info.get_untracked().map(|info| drawn(info.paths.clone())),
        Shape::Rectangle => {
            let [x0, y0, x1, y1] = rectangle.map(plain);
            Some(Design { path: format!("M{x0},{y0}H{x1}V{y1}H{x0}Z"), ..Design::default() })
        }
    };
    design.unwrap_or_default()
}

fn questions(Offer { bounds, answers }: Offer, close: Callback<()>) -> AnyView {
    let (app, given) = (App::get(), answers.design);
    let of_given = given.as_ref().and_then(|own| Drawing::of(own).ok()?.bounds());
    let rectangle = RwSignal::new(of_given.or(bounds).unwrap_or(SQUARE));
    let is_given = |own: &Shape| {
        let path = outlines(app, *own, None, rectangle.get_untracked()).path;
        given.as_ref().is_some_and(|given| given.path == path && given.edges.is_empty())
    };
    let first = match (&given, bounds) {
        (Some(_), _) => {
            let mut usual =
                DOMAINS.into_iter().map(|own| Shape::Named(own.0)).chain([Shape::Rectangle]);
            usual.find(is_given).unwrap_or(Shape::Given)
        }
        (None, Some(own)) if own != SQUARE => Shape::Rectangle,
        _ => Shape::Named(DOMAINS[0].0),
    };
    let shape = RwSignal::new(first);
    let Design { a, r, .. } = given.clone().unwrap_or_default();
    let [a, r] = [a, r].map(RwSignal::new);
    let activation = RwSignal::new(answers.activation.unwrap_or(ACTIVATIONS[0].0.into()));
    let scale = RwSignal::new(answers.scale.unwrap_or(1.0));
    // A box that holds no number must not be imported as the last one that it held.
    let refused: [RwSignal<bool>; 5] = Default::default();
    let is_faulty = move || {
        refused[0].get() || shape.get() == Shape::Rectangle && refused.iter().any(|own| own.get())
    };

    let shapes = ((first == Shape::Given).then_some((Shape::Given, "As given")).into_iter())
        .chain(DOMAINS.map(|(word, label)| (Shape::Named(word), label)))
        .chain([(Shape::Rectangle, "Rectangle"), (Shape::Open, "The open model’s")]);
    let shapes = shapes.map(move |(own, label)| {
        let on = Signal::derive(move || shape.get() == own);
        view! { <Toggle on on_press=move |()| shape.set(own)>{label}</Toggle> }
    });
    let side = move |(k, label): (usize, &'static str)| {
        let on_set = move |number| rectangle.try_update(|own| own[k] = number).is_some();
        let value = Signal::derive(move || rectangle.get()[k]);
        view! { <NumberBox label value on_set is_refused=refused[k + 1] /> }
    };
    let coefficient =
        |text: RwSignal<String>, name: &'static str, symbol: &'static str, usual: &'static str| {
            view! {
                <label class="formula">
                    <span class="symbol">{prose(symbol)}" ="</span>
                    <input
                        data-testid=name
                        use:verbatim
                        placeholder=usual
                        prop:value=move || text.get()
                        on:input=move |event| text.set(event_target_value(&event))
                    />
                </label>
            }
        };
    let activations = ACTIVATIONS.map(|(word, label)| {
        let on = Signal::derive(move || activation.get() == word);
        view! { <Toggle on on_press=move |()| activation.set(word.into())>{label}</Toggle> }
    });
    let submit = move |_| {
        let own = outlines(app, shape.get(), given.clone(), rectangle.get());
        let design = Some(Design { a: a.get(), r: r.get(), ..own });
        importing::answer(
            app,
            Answers { design, activation: Some(activation.get()), scale: Some(scale.get()) },
        );
        close.run(());
    };
    let name = app.weights.files.read_value().0.clone();
    view! {
        <div class="import" data-testid="import">
            <p>"Weights do not say what they were trained for. Give that for “"{name}"”."</p>
            <h3>"Domain"</h3>
            <div class="chips" role="group" aria-label="Their domain">{shapes.collect_view()}</div>
            <div class="sides" hidden=move || shape.get() != Shape::Rectangle>
                <span>{prose("*x* from")}</span>{side((0, "Least x"))}
                <span>"to"</span>{side((2, "Greatest x"))}
                <span>{prose("*y* from")}</span>{side((1, "Least y"))}
                <span>"to"</span>{side((3, "Greatest y"))}
            </div>
            <p class="caption">"For any other domain, open its problem file or outline together with the weights."</p>
            <h3>{prose("Coefficients of −∇·(*a*∇*u*) + *ru*")}</h3>
            <div class="coefficients">
                {[coefficient(a, "import-a", "*a*", "1"), coefficient(r, "import-r", "*r*", "0")]}
            </div>
            <h3>"Hidden layers"</h3>
            <div class="sides">
                <div class="segments" role="group" aria-label="Activation">{activations}</div>
                <span>"of each sum, times"</span>
                <NumberBox
                    label="Scale"
                    value=scale
                    on_set=move |number| number != 0.0 && scale.try_set(number).is_none()
                    is_refused=refused[0]
                />
            </div>
            <p class="mistake" role="alert">{move || app.weights.refusal.get().map(|text| remark(&text))}</p>
            <button class="primary" disabled=is_faulty on:click=submit>"Import"</button>
        </div>
    }
    .into_any()
}
