//! Lengths, in the units of an element's own coordinates.

use gfnet_base::Error;
use gfnet_geometry::C;
use roxmltree::Node;
use svgtypes::{Length, LengthUnit};

use crate::fault::fault_at;
use crate::text::quoted;

/// CSS's pixels to the inch.
const INCH: f64 = 96.0;

pub fn fault(node: Node, why: impl std::fmt::Display) -> Error {
    let line = node.document().text_pos_at(node.range().start).row as usize;
    fault_at(line, format!("in this {}, {why}", quoted(node.tag_name().name())))
}

pub fn length(text: &str) -> Option<Length> {
    text.trim().to_lowercase().parse().ok()
}

/// A percentage is of `whole`.
pub fn user_units(Length { number, unit }: Length, whole: f64, em: f64) -> f64 {
    let unit = match unit {
        LengthUnit::None | LengthUnit::Px => 1.0,
        LengthUnit::In => INCH,
        LengthUnit::Cm => INCH / 2.54,
        LengthUnit::Mm => INCH / 25.4,
        LengthUnit::Pt => INCH / 72.0,
        LengthUnit::Pc => INCH / 6.0,
        LengthUnit::Em => em,
        LengthUnit::Ex => em / 2.0,
        LengthUnit::Percent => whole / 100.0,
    };
    number * unit
}

/// What an element's relative lengths refer to.
#[derive(Clone, Copy)]
pub struct Ruler {
    /// The size of its viewport.
    pub view: C,
    pub em: f64,
}

impl Ruler {
    /// What a percentage is of, in a length that lies along neither axis.
    pub fn diagonal(self) -> f64 {
        self.view.norm() / 2f64.sqrt()
    }

    /// The length that `text` gives to the property `name` of `node`.
    pub fn measure(self, node: Node, name: &str, text: &str) -> Result<f64, Error> {
        let whole = match name {
            "r" => self.diagonal(),
            _ if name == "width" || name.contains('x') => self.view.re,
            _ => self.view.im,
        };
        length(text).map(|found| user_units(found, whole, self.em)).ok_or_else(|| {
            let text = quoted(text);
            fault(node, format!("{name} is {text}, which is no length; write a number such as 2.5"))
        })
    }

    pub fn attribute(self, node: Node, name: &str) -> Result<Option<f64>, Error> {
        let text = node.attribute(name).filter(|text| *text != "auto");
        text.map(|text| self.measure(node, name, text)).transpose()
    }
}
