//! The problem, typeset as it was read. Nodes are made one by one, so no text becomes markup.

use gfnet_formula::{Formula, Math};
use gfnet_geometry::Place;
use gfnet_scene::inputs::Slot;
use gfnet_scene::ledger::Item;
use gfnet_scene::{Word, equation};
use leptos::html::Div;
use leptos::prelude::*;
use web_sys::Element;

use super::terms;
use super::widgets::{icon, icons, prose};
use crate::app::{App, Entry};
use crate::lazy::deferred;

const RADIUS: &str = "In a formula, *r* is the distance from the origin, and not the reaction.";
const MATHML: Option<&str> = Some("http://www.w3.org/1998/Math/MathML");

#[component]
pub fn Equation() -> impl IntoView {
    let app = App::get();
    let node = NodeRef::<Div>::new();
    let is_derived = app.is_ours(Item::Derived);
    let lines = Memo::new(move |_| lines(app, is_derived));
    let stale = app.staleness(Item::Derived);
    Effect::new(move |_| {
        let node = node.get()?;
        node.set_text_content(None);
        for line in lines.read().iter() {
            let pieces = document().create_element("div").ok()?;
            for piece in line {
                pieces.append_child(&element(piece)?.into()).ok()?;
            }
            node.append_child(&pieces).ok()?;
        }
        Some(())
    });
    let has_radius = move || {
        let in_formula = |&slot| {
            app.uses(slot)
                && app.entry(slot).read().formula.as_ref().is_some_and(Formula::has_radius)
        };
        Slot::ALL.iter().any(in_formula)
            || app.conditions.read().iter().flat_map(|own| &own.formula).any(|own| own.has_radius())
    };
    let shows_terms = app.editing.shows_terms;
    let has_terms = app.select(|scene| {
        scene.inputs.physics != Default::default() || !scene.inputs.data.is_empty()
    });
    // They stay in sight once they have been used, so that no box goes while it is being emptied.
    Effect::new(move |_| has_terms.get().then(|| shows_terms.set(true)));
    let is_open = Memo::new(move |_| shows_terms.get());
    view! {
        <div class="statement">
        <div
            class="equation"
            data-testid="equation"
            role="group"
            aria-label="The problem as it was read"
            tabindex="0"
            data-stale=move || stale().filter(|_| app.exact_known() && is_derived.get())
            node_ref=node
        />
        <button
            class="quiet round"
            aria-label="Edit the equation"
            title="Edit the equation: coefficients, flow, materials and data"
            aria-expanded=move || is_open.get().to_string()
            on:click=move |_| shows_terms.update(|shows| *shows ^= true)
        >
            {icon(icons::PENCIL)}
        </button>
        </div>
        <p class="caption hint" hidden=move || !has_radius()>{prose(RADIUS)}</p>
        {move || is_open.get().then(|| deferred(terms::panel(), ()))}
    }
    .into_any()
}

fn lines(app: App, is_derived: Memo<bool>) -> Vec<Vec<Math>> {
    let parse = |text: &str| app.with(|scene| scene.inputs.names().read(text).ok());
    let datum = |slot: Slot| match app.entry(slot).get() {
        Entry { error: Some(_), .. } => None,
        Entry { formula: None, .. } if app.exact_known() => parse(
            app.engine.derived.read().get(slot as usize).filter(|_| is_derived.get())?.as_ref()?,
        ),
        Entry { formula, .. } => formula.or_else(|| parse("0")),
    };
    let data = [Slot::F, Slot::G, Slot::Initial, Slot::Velocity].map(datum);
    let mut inputs = app.with(|scene| scene.inputs.clone());
    if let Some(info) = app.model() {
        inputs = info.applied(&inputs);
        inputs.sources.retain(|source| info.domain.locate(source.at) == Place::Inside);
    }
    equation::lines(data, &inputs, app.coefficients().each_ref().map(String::as_str))
}

fn element(math: &Math) -> Option<Element> {
    let node = document().create_element_ns(MATHML, math.tag).ok()?;
    for (name, value) in math.attributes {
        node.set_attribute(name, value).ok()?;
    }
    node.set_text_content(Some(&math.text));
    // Brackets that may stretch are set loosely, so only those around something tall may.
    let snug = !is_tall(math);
    for child in &math.children {
        let element = element(child)?;
        if snug && child.tag == "mo" {
            element.set_attribute("stretchy", "false").ok()?;
        }
        node.append_child(&element).ok()?;
    }
    Some(node)
}

fn is_tall(math: &Math) -> bool {
    matches!(math.tag, "mfrac" | "mtable") || math.children.iter().any(is_tall)
}
