//! The one colour that stands for a gradient.

use std::collections::HashMap;
use std::rc::Rc;

use roxmltree::Node;

use super::cascade::Declared;
use super::colour::{Colour, Paint, Tone};
use super::css::Sheet;
use super::style::opacity;
use crate::limits::MAX_NESTING;
use crate::outline::notes::Notes;

pub type Ids<'a> = HashMap<&'a str, Node<'a, 'a>>;

/// The text of an element's `href`, in any namespace.
pub fn link<'a>(node: Node<'a, 'a>) -> &'a str {
    node.attributes().find(|own| own.name() == "href").map_or("", |own| own.value().trim())
}

/// That of its strongest stop. A pattern counts as black.
pub fn colour<'a>(
    server: Node<'a, 'a>,
    ids: &Ids<'a>,
    sheet: &Sheet<'a>,
    notes: &mut Notes,
) -> Colour {
    if server.tag_name().name() == "pattern" {
        notes.add("a pattern is read as a solid fill");
        return Colour::BLACK;
    }
    let stops = |node: Node<'a, 'a>| node.children().filter(|own| own.tag_name().name() == "stop");
    // A gradient with no stops takes those of the one that it links to.
    let linked = |node: &Node<'a, 'a>| ids.get(link(*node).strip_prefix('#')?).copied();
    let mut chain = std::iter::successors(Some(server), linked).take(MAX_NESTING);
    let owner = chain.find(|&node| stops(node).next().is_some());
    let mut colours = Vec::new();
    for stop in owner.into_iter().flat_map(stops) {
        let declared = Declared::of(stop, sheet, &Rc::default());
        let parse = |text: &str| Paint::parse(text)?.colour;
        let colour = declared.value("stop-color", [&Colour::BLACK; 2], parse, notes);
        colours.push(colour.faded(declared.value("stop-opacity", [&1.0; 2], opacity, notes)));
    }
    let strongest = colours.iter().copied().fold(Colour::CLEAR, Colour::stronger);
    if colours.iter().any(|own| own.tone() != strongest.tone()) {
        let tone = if strongest.tone() == Tone::Dark { "dark" } else { "white" };
        notes.add(format!("a gradient that fades is read as a solid {tone} paint"));
    }
    strongest
}
