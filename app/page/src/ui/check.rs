//! The figures of the network against the true G, and the choice of a model to compare it with.

use gfnet_geometry::Domain;
use gfnet_scene::Word;
use gfnet_scene::check::{Check, Figures};
use gfnet_scene::ledger::Item;
use gfnet_scene::link;
use gfnet_scene::number::significant;
use gfnet_scene::protocol::ModelInfo;
use gfnet_scene::scene::{BuiltIn, Origin};
use leptos::prelude::*;
use wasm_split_helpers::wasm_split;

use super::widgets::prose;
use crate::app::App;
use crate::lazy::Loaded;

/// Each row's name, its key for scripts, what it measures, and its number.
type Row = (&'static str, &'static str, &'static str, fn(&Figures) -> f64);

const ROWS: [Row; 4] = [
    ("Error of *G*", "error", "The l2 distance from the true G, relative to that", |own| own.error),
    (
        "Boundary",
        "boundary",
        "The largest |G| there, over the root mean square of the true G",
        |own| own.boundary,
    ),
    (
        "Asymmetry",
        "asymmetry",
        "The l2 size of G(x, ξ) − G(ξ, x), relative to the true G",
        |own| own.asymmetry,
    ),
    (
        "Residual",
        "residual",
        "The integral of |L G − source|, where that of the source is 1",
        |own| own.residual,
    ),
];

#[wasm_split(studies, fallible)]
pub fn panel() -> Loaded<()> {
    Ok(|()| {
        let app = App::get();
        let (is_ours, is_current) = (app.is_ours(Item::Check), app.is_current(Item::Check));
        let check = move || app.engine.check.get().filter(|_| is_ours.get());
        let is_busy = move || !(is_current.get() && check().is_some_and(|own| own.is_complete));
        let unsent = move || {
            let (origin, sent) = app.engine.other.get()?;
            sent.err().filter(|_| app.with(|scene| scene.other == Some(origin)))
        };
        let refusal =
            move || unsent().or_else(|| check()?.models.into_iter().find_map(Result::err));
        view! {
            <div class="check" data-testid="check" aria-busy=move || is_busy().to_string()>
                {chooser(app)}
                <p class="mistake" aria-live="polite">{refusal}</p>
                <div data-stale=app.staleness(Item::Check)>{move || check().map(table)}</div>
            </div>
        }
        .into_any()
    })
}

/// Whether a built-in model may be one of this problem. The worker has the last word.
fn may_suit(model: BuiltIn, info: &ModelInfo) -> bool {
    let (name, operator) = model.word().split_once('-').unwrap_or_default();
    let is_alike = |own: Domain| {
        let mut sides = own.bounds().into_iter().zip(info.domain.bounds());
        sides.all(|(a, b)| (a - b).abs() < 1e-2)
            && (own.area() / info.domain.area() - 1.0).abs() < 1e-2
    };
    Domain::named(name).is_some_and(is_alike) && operator.starts_with("poisson") == (info.r == "0")
}

fn chooser(app: App) -> AnyView {
    let choices = Memo::new(move |_| {
        let (info, chosen) = (app.model(), app.with(|scene| scene.other.clone()));
        let built_in = BuiltIn::ALL
            .iter()
            .filter(|&&own| info.as_ref().is_some_and(|info| may_suit(own, info)));
        let mut all =
            Vec::from_iter(built_in.copied().map(Origin::BuiltIn).chain(app.library.kept.get()));
        all.retain(|own| app.with(|scene| scene.model != *own));
        all.extend(chosen.filter(|own| !all.contains(own)));
        all
    });
    let option = move |origin: Origin| {
        let (value, name) = (link::of_origin(&origin), origin.name().to_owned());
        let is_chosen = move || app.with(|scene| scene.other.as_ref() == Some(&origin));
        view! { <option value=value prop:selected=is_chosen>{name}</option> }
    };
    let choose = move |event| {
        let value = event_target_value(&event);
        let other = choices.get_untracked().into_iter().find(|own| link::of_origin(own) == value);
        // The model may have been trained or opened again since it was last sought.
        app.engine.other.set(None);
        app.edit(|scene| scene.other = other);
    };
    view! {
        <label>
            <span>"Compare with"</span>
            <select data-testid="compare" on:change=choose>
                <option value="" prop:selected=move || app.with(|scene| scene.other.is_none())>"No other model"</option>
                {move || choices.get().into_iter().map(option).collect_view()}
            </select>
        </label>
    }
    .into_any()
}

fn table(Check { models, is_complete }: Check) -> AnyView {
    let models = Vec::from_iter(models.into_iter().map_while(Result::ok));
    let row = |name: AnyView,
               (key, about): (String, &'static str),
               read: &dyn Fn(&Figures) -> Option<f64>,
               digits| {
        let cell = |own| {
            let text = read(own).map_or("…".into(), |value| significant(value, digits));
            view! { <td data-value=read(own)>{text}</td> }
        };
        view! {
            <tr data-figure=key title=about>
                <th scope="row">{name}</th>
                {models.iter().map(cell).collect_view()}
            </tr>
        }
    };
    let faults = ROWS.map(|(name, key, about, read)| {
        row(prose(name), (key.into(), about), &|own| Some(read(own)), 2)
    });
    let known = models.iter().map(|own| &own.eigenvalues).max_by_key(|own| own.len());
    let eigenvalue = |(k, [truth, _]): (usize, &[f64; 2])| {
        let name =
            view! { <var>"λ"</var><sub>{k + 1}</sub>" = "{significant(*truth, 6)} }.into_any();
        let about = "The true eigenvalue, and that of the network’s own kernel";
        row(
            name,
            (format!("eigenvalue-{}", k + 1), about),
            &|own| Some(own.eigenvalues.get(k)?[1]),
            6,
        )
    };
    let eigenvalues = known.into_iter().flatten().enumerate().map(eigenvalue).collect_view();
    let heads = ["This one", "The other"].into_iter().take(models.len());
    view! {
        <table hidden=models.is_empty()>
            <caption>{prose("The network alone, for this *ξ*")}</caption>
            <tr hidden={models.len() < 2}>
                <td></td>
                {heads.map(|name| view! { <th scope="col">{name}</th> }).collect_view()}
            </tr>
            {faults}
            {eigenvalues}
        </table>
        <p class="caption" hidden=is_complete>"The eigenvalues are on their way."</p>
    }
    .into_any()
}
