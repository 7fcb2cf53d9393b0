//! SVG: the outline of what is painted, in the file's own units, with y negated to stand upright.

mod cascade;
mod colour;
mod css;
mod gradient;
mod lengths;
mod marks;
mod reader;
mod shapes;
mod style;
mod transform;
mod viewport;

use gfnet_base::{Error, refuse};
use roxmltree::{Document, ParsingOptions};

use super::notes::Notes;
use super::regions::Region;
use crate::fault::fault_at;
use crate::limits::{MAX_EXPANDED, MAX_OUTLINE_BYTES};
use crate::text::{printable, quoted};

/// The most that a file may declare as entities. Illustrator's take a kilobyte.
const MOST_ENTITY_BYTES: usize = 1 << 16;

pub fn read(text: &str, wanted: &[String], notes: &mut Notes) -> Result<Vec<Region>, Error> {
    let document = parse(text)?;
    let root = document.root_element();
    if root.tag_name().name() != "svg" {
        refuse!(
            Input,
            "this XML has {} at its top, where SVG has `svg`, in small letters; export it as SVG",
            quoted(root.tag_name().name())
        );
    }
    viewport::scale_note(root).into_iter().for_each(|note| notes.add(note));
    marks::regions(reader::marks(root, wanted, notes)?, notes)
}

fn parse(text: &str) -> Result<Document<'_>, Error> {
    // Each reference may stand for all that is declared, and for 255 more references.
    let declared = text.find("]>").filter(|_| text.contains("<!ENTITY")).unwrap_or(0);
    let nested = if text[..declared].contains('&') { u8::MAX.into() } else { 1 };
    let references = text.matches('&').count().saturating_mul(nested);
    if declared > MOST_ENTITY_BYTES || references.saturating_mul(declared) > MAX_OUTLINE_BYTES {
        refuse!(Input, "its XML entities may expand past the limit of 64 MB; save it as plain SVG");
    }
    let options = ParsingOptions {
        allow_dtd: true,
        nodes_limit: 2 * MAX_EXPANDED as u32,
        ..Default::default()
    };
    Document::parse_with_options(text, options).map_err(|error| {
        fault_at(
            error.pos().row as usize,
            format!("this is not sound XML ({}); export it again", printable(&error.to_string())),
        )
    })
}
