//! The problem, typeset as it was read. Nodes are made one by one, so no text becomes markup.

use gfnet_scene::inputs::Slot;
use gfnet_scene::number::plain;
use gfnet_shared::formula::{Formula, Math};
use leptos::html::Div;
use leptos::prelude::*;
use web_sys::Element;

use crate::app::App;

const MATHML: Option<&str> = Some("http://www.w3.org/1998/Math/MathML");

#[component]
pub fn Equation() -> impl IntoView {
    let app = App::get();
    let node = NodeRef::<Div>::new();
    let coefficients = Memo::new(move |_| {
        let card = app.card.get()?;
        Formula::parse(&card.a).ok().zip(Formula::parse(&card.r).ok())
    });
    let lines = Memo::new(move |_| lines(app, coefficients.get()));
    Effect::new(move |_| {
        let node = node.get()?;
        node.set_text_content(None);
        lines
            .read()
            .iter()
            .try_for_each(|line| node.append_child(&element(line)?.into()).ok().map(drop))
    });
    view! {
        <div
            class="equation"
            data-testid="equation"
            role="group"
            aria-label="The problem as it was read"
            tabindex="0"
            node_ref=node
        />
    }
    .into_any()
}

fn lines(app: App, coefficients: Option<(Formula, Formula)>) -> Vec<Math> {
    let data = |slot: Slot, name: &str| match &app.entry(slot).read().formula {
        Some(formula) => formula.mathml(),
        None if app.exact_known() => {
            let derived = app.engine.derived.read()[slot as usize].as_deref().map(Formula::parse);
            derived.and_then(Result::ok).map_or(leaf("mi", name), |formula| formula.mathml())
        }
        None => leaf("mn", "0"),
    };
    let varying =
        coefficients.filter(|(a, r)| [a, r].map(Formula::as_constant) != [Some(1.0), Some(0.0)]);
    let mut inside = symbols(if varying.is_some() { "−∇·(a∇u)+ru=" } else { "−Δu=" });
    let sources = app.with(|scene| scene.inputs.sources.clone());
    inside.extend(Some(data(Slot::F, "f")).filter(|_| sources.is_empty() || !is_zero(app)));
    for (index, source) in sources.iter().enumerate() {
        let first = inside.last().is_some_and(|last| last.text == "=");
        let sign = if source.strength < 0.0 { "−" } else { "+" };
        inside.extend((!first || sign == "−").then(|| leaf("mo", sign)));
        let size = source.strength.abs();
        inside.extend((size != 1.0).then(|| leaf("mn", &plain(size))));
        inside.push(parent("msub", vec![leaf("mi", "δ"), leaf("mn", &(index + 1).to_string())]));
    }
    let line = |left: &str, right: Vec<Math>| parent("math", [symbols(left), right].concat());
    let mut lines = vec![
        parent("math", inside),
        line("u=", vec![data(Slot::G, "g"), leaf("mtext", "\u{2003}on the wall")]),
    ];
    if let Some((a, r)) = varying {
        lines.push(line(
            "a=",
            [vec![a.mathml(), leaf("mtext", ",\u{2003}")], symbols("r="), vec![r.mathml()]]
                .concat(),
        ));
    }
    lines
}

fn is_zero(app: App) -> bool {
    match &app.entry(Slot::F).read().formula {
        Some(formula) => formula.as_constant() == Some(0.0),
        None => !app.exact_known(),
    }
}

/// A node for each character.
fn symbols(text: &str) -> Vec<Math> {
    let symbol = |character: char| {
        let (tag, attributes): (_, &[_]) = match character {
            'Δ' | '∇' => ("mi", &[("mathvariant", "normal")]),
            'a'..='z' => ("mi", &[]),
            _ => ("mo", &[]),
        };
        Math { attributes, ..leaf(tag, &character.to_string()) }
    };
    text.chars().map(symbol).collect()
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

fn leaf(tag: &'static str, text: &str) -> Math {
    Math { tag, attributes: &[], text: text.into(), children: Vec::new() }
}

fn parent(tag: &'static str, children: Vec<Math>) -> Math {
    Math { children, ..leaf(tag, "") }
}
