//! SVG: the outline of what is painted, in the file's own units, with y negated to stand upright.

mod shapes;
mod style;
mod viewport;

use std::collections::{BTreeSet, HashMap};

use gfnet_base::{Error, refuse};
use gfnet_geometry::{C, Edge};
use roxmltree::{Document, Node, ParsingOptions};
use shapes::fault;
use simplecss::StyleSheet;
use style::Style;
use viewport::{corner, size, transform, view_box, viewport};

use super::affine::{Affine, apply};
use super::chain::{closed_loops, loops};
use super::notes::Notes;
use super::paint::{self, Effect, Shape};
use super::path_data::Subpath;
use super::regions::{Region, nest};
use crate::fault::fault_at;
use crate::limits::{Budget, MAX_EXPANDED, MAX_OUTLINE_BYTES, check_nesting};
use crate::text::{name, printable, quoted, unknown_name};

const SVG: &str = "http://www.w3.org/2000/svg";
/// The size that a browser gives a picture that states none.
const USUAL_VIEW: C = C::new(300.0, 150.0);
/// Every element is tried against every rule of a style sheet, whose matching backtracks. So there
/// may be only so many rules, of so many parts.
const MOST_RULES: usize = 2000;
const LONGEST_SELECTOR: usize = 4;
/// The most that a file may declare as entities. Illustrator's take a kilobyte.
const MOST_ENTITY_BYTES: usize = 1 << 16;
/// So many of each cost about as much as an element, and count as one towards the limit.
const ATTRIBUTES: usize = 8;
const RULES: usize = 64;
const BYTES: usize = 64;
const NAMES: usize = 4;

/// What an element takes from those around it.
#[derive(Clone)]
struct Context {
    map: Affine,
    style: Style,
    view: C,
    /// The ids and layer names so far.
    names: Vec<String>,
    depth: usize,
}

struct Reader<'a> {
    ids: HashMap<&'a str, Node<'a, 'a>>,
    sheet: StyleSheet<'a>,
    wanted: &'a [String],
    seen: BTreeSet<String>,
    shapes: Vec<Shape>,
    /// Of strokes that do not close by themselves.
    strokes: Vec<Edge>,
    budget: Budget,
    notes: &'a mut Notes,
}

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
    let mut sheet = StyleSheet::new();
    let styles = root.descendants().filter(|node| node.tag_name().name() == "style");
    styles
        .flat_map(|node| node.children())
        .filter_map(|node| node.text())
        .for_each(|css| sheet.parse_more(css));
    sheet.rules.retain(|rule| rule.selector.to_string().split(' ').count() <= LONGEST_SELECTOR);
    if sheet.rules.len() > MOST_RULES {
        refuse!(
            Input,
            "its style sheets have more than the limit of 2,000 rules; save it as plain SVG"
        );
    }
    let ids = root.descendants().filter_map(|node| Some((node.attribute("id")?, node))).collect();
    let (seen, shapes, strokes, budget) = Default::default();
    let mut reader = Reader { ids, sheet, wanted, seen, shapes, strokes, budget, notes };
    let view = match view_box(root) {
        Some(view) => C::new(view.w, view.h),
        None => size(root, USUAL_VIEW)?,
    };
    let style = Style::default().of(root, &reader.sheet);
    let context = Context {
        map: Affine::FLIP_Y * transform(root)?,
        style,
        view,
        names: Vec::new(),
        depth: 0,
    };
    reader.children(root, &context)?;
    let Reader { seen, shapes, strokes, .. } = reader;
    unknown_name("id or layer", wanted, &seen)?;
    painted(shapes, strokes, notes)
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

fn painted(
    mut shapes: Vec<Shape>,
    strokes: Vec<Edge>,
    notes: &mut Notes,
) -> Result<Vec<Region>, Error> {
    let filled = shapes.iter().any(|shape| shape.effect == Effect::Add);
    if !strokes.is_empty() {
        // Beside a filled shape, loose strokes are decoration. Alone, they are the drawing.
        let closed = if filled {
            loops(strokes, &mut Notes::default()).map(|found| found.0).unwrap_or_default()
        } else {
            closed_loops(strokes, notes)?
        };
        if filled && closed.is_empty() {
            notes.add("strokes that do not close are passed over");
        }
        shapes.extend((!closed.is_empty()).then_some(Shape {
            loops: closed,
            even_odd: true,
            effect: Effect::Toggle,
        }));
    }
    if shapes.is_empty() {
        refuse!(Domain, "it has no shape in sight; turn any text or image into paths");
    }
    // A white icon is meant for a dark ground.
    if shapes.iter().all(|shape| shape.effect == Effect::Erase) {
        shapes.iter_mut().for_each(|shape| shape.effect = Effect::Add);
    }
    let (edges, hidden) = paint::boundary(&shapes)?;
    (0..hidden).for_each(|_| {
        notes.add("a shape adds nothing to the outline; to make it a hole, fill it white")
    });
    if edges.is_empty() {
        refuse!(
            Domain,
            "its shapes enclose no area, or cancel each other; give the outline a dark fill"
        );
    }
    nest(closed_loops(edges, notes)?)
}

impl<'a> Reader<'a> {
    fn children(&mut self, node: Node<'a, 'a>, context: &Context) -> Result<(), Error> {
        node.children()
            .filter(Node::is_element)
            .try_for_each(|child| self.element(child, context, None))
    }

    /// `user` is the `use` that brings it in, if one does.
    fn element(
        &mut self,
        node: Node<'a, 'a>,
        outer: &Context,
        user: Option<Node>,
    ) -> Result<(), Error> {
        check_nesting(outer.depth)?;
        self.budget
            .spend(1 + node.attributes().len() / ATTRIBUTES + self.sheet.rules.len() / RULES)?;
        let style = outer.style.of(node, &self.sheet);
        if style.absent || node.tag_name().namespace().is_some_and(|space| space != SVG) {
            return Ok(());
        }
        let mut context = Context {
            map: outer.map * transform(node)?,
            style,
            depth: outer.depth + 1,
            ..outer.clone()
        };
        let label = node
            .attributes()
            .find(|attribute| attribute.name() == "label")
            .map(|label| label.value());
        context.names.extend(
            node.attribute("id").into_iter().chain(label).map(name).filter(|name| !name.is_empty()),
        );
        if style.clipped {
            self.notes.add("a clipping path or a mask is not applied");
        }
        match node.tag_name().name() {
            "g" | "a" | "switch" => self.children(node, &context),
            "symbol" if user.is_none() => Ok(()),
            "svg" | "symbol" => {
                let (map, view) = viewport(node, user, outer.view)?;
                self.children(node, &Context { map: context.map * map, view, ..context })
            }
            "use" => {
                let link = node
                    .attributes()
                    .find(|attribute| attribute.name() == "href")
                    .map_or("", |link| link.value());
                let Some(&target) = link.strip_prefix('#').and_then(|id| self.ids.get(id)) else {
                    return Err(fault(
                        node,
                        format!("{} is not in this file; embed it", quoted(link)),
                    ));
                };
                context.map *= corner(node, outer.view)?;
                self.element(target, &context, Some(node))
            }
            kind @ ("text" | "image") => {
                self.notes.add(format!("`{kind}` is passed over"));
                Ok(())
            }
            _ => self.shape(node, &context),
        }
    }

    fn shape(
        &mut self,
        node: Node,
        Context { map, style, view, names, .. }: &Context,
    ) -> Result<(), Error> {
        let Some(effect) = style.effect() else { return Ok(()) };
        self.budget.spend(node.range().len() / BYTES)?;
        let Some(mut subpaths) = shapes::outline(node, *view)? else { return Ok(()) };
        self.seen.extend(names.iter().cloned());
        let is_wanted =
            |word: &String| names.iter().any(|name| name.to_lowercase() == word.to_lowercase());
        if !self.wanted.is_empty() && !self.wanted.iter().any(is_wanted) {
            return Ok(());
        }
        for edge in subpaths.iter_mut().flat_map(|subpath| &mut subpath.edges) {
            self.budget.spend(edge.spans.len() + names.len() / NAMES)?;
            edge.transform(|z| apply(*map, z));
            edge.names.clone_from(names);
        }
        // A fill closes any subpath, but a single line has no inside to fill.
        let is_loose = |subpath: &Subpath| {
            matches!(&subpath.edges[..], [edge] if edge.is_straight())
                || (!subpath.closed && effect == Effect::Toggle)
        };
        let (loose, closed): (Vec<_>, Vec<_>) = subpaths.into_iter().partition(is_loose);
        self.strokes.extend(loose.into_iter().flat_map(|subpath| subpath.edges));
        let loops: Vec<_> = closed.into_iter().map(|subpath| subpath.into_loop()).collect();
        let even_odd = style.even_odd || effect == Effect::Toggle;
        self.shapes.extend((!loops.is_empty()).then_some(Shape { loops, even_odd, effect }));
        Ok(())
    }
}
