//! How an element is painted, by its attributes, its style and the file's style sheets.

use roxmltree::Node;
use simplecss::{AttributeOperator, DeclarationTokenizer, PseudoClass, StyleSheet};
use svgtypes::Paint;

use crate::outline::paint::Effect;

/// A fill with every channel at least this light is the paper's colour.
const WHITE: u8 = 250;

#[derive(Clone, Copy, PartialEq)]
enum Fill {
    None,
    White,
    Coloured,
}

/// What children inherit.
#[derive(Clone, Copy)]
pub struct Style {
    fill: Fill,
    /// The fill is wholly transparent.
    clear: bool,
    stroked: bool,
    visible: bool,
    pub even_odd: bool,
    /// It and all within it are left out.
    pub absent: bool,
    pub clipped: bool,
}

impl Default for Style {
    fn default() -> Self {
        Self {
            fill: Fill::Coloured,
            clear: false,
            stroked: false,
            visible: true,
            even_odd: false,
            absent: false,
            clipped: false,
        }
    }
}

impl Style {
    /// That of a child. Later declarations win: attributes, then style sheets, then `style`.
    pub fn of(mut self, node: Node, sheet: &StyleSheet) -> Self {
        let attributes =
            node.attributes().filter(|a| a.namespace().is_none()).map(|a| (a.name(), a.value()));
        let rules = sheet.rules.iter().filter(|rule| rule.selector.matches(&Element(node)));
        let own = DeclarationTokenizer::from(node.attribute("style").unwrap_or_default());
        let declared = rules.flat_map(|rule| rule.declarations.iter().copied()).chain(own);
        (self.absent, self.clipped) = (false, false);
        let (mut undisplayed, mut transparent) = (false, false);
        for (name, value) in attributes.chain(declared.map(|d| (d.name, d.value))) {
            let value = value.trim().to_lowercase();
            let is_zero = || value.trim_end_matches('%').parse() == Ok(0.0);
            match name.to_lowercase().as_str() {
                _ if value == "inherit" => {}
                "fill" => self.fill = fill(&value),
                "stroke" => self.stroked = fill(&value) != Fill::None,
                "fill-opacity" => self.clear = is_zero(),
                "fill-rule" => self.even_odd = value == "evenodd",
                "visibility" => self.visible = value == "visible",
                "display" => undisplayed = value == "none",
                "opacity" => transparent = is_zero(),
                "clip-path" | "mask" => self.clipped = value != "none",
                _ => {}
            }
        }
        Self { absent: undisplayed || transparent, ..self }
    }

    /// `None` if nothing of it shows. A white fill erases, and an outline alone parts two sides.
    pub fn effect(self) -> Option<Effect> {
        match (if self.clear { Fill::None } else { self.fill }, self.stroked) {
            _ if !self.visible => None,
            (Fill::Coloured, _) => Some(Effect::Add),
            (_, true) => Some(Effect::Toggle),
            (Fill::White, false) => Some(Effect::Erase),
            (Fill::None, false) => None,
        }
    }
}

fn fill(value: &str) -> Fill {
    match Paint::from_str(value) {
        Ok(Paint::None) => Fill::None,
        Ok(Paint::Color(colour)) if colour.alpha == 0 => Fill::None,
        Ok(Paint::Color(colour)) if colour.red.min(colour.green).min(colour.blue) >= WHITE => {
            Fill::White
        }
        _ => Fill::Coloured,
    }
}

struct Element<'a, 'input>(Node<'a, 'input>);

impl simplecss::Element for Element<'_, '_> {
    fn parent_element(&self) -> Option<Self> {
        self.0.parent_element().map(Self)
    }

    fn prev_sibling_element(&self) -> Option<Self> {
        self.0.prev_sibling_element().map(Self)
    }

    fn has_local_name(&self, name: &str) -> bool {
        self.0.tag_name().name() == name
    }

    fn attribute_matches(&self, name: &str, operator: AttributeOperator) -> bool {
        self.0.attribute(name).is_some_and(|value| operator.matches(value))
    }

    fn pseudo_class_matches(&self, class: PseudoClass) -> bool {
        class == PseudoClass::FirstChild && self.0.prev_sibling_element().is_none()
    }
}
