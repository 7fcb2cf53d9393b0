//! Walks an SVG file's elements, and gathers the shapes that they draw.

use std::collections::{BTreeSet, HashMap};
use std::rc::Rc;

use gfnet_base::Error;
use gfnet_geometry::{C, Path};
use roxmltree::Node;

use super::cascade::{Declared, Variables};
use super::colour::{Colour, Tone};
use super::css::Sheet;
use super::gradient::{self, Ids, link};
use super::lengths::{Ruler, fault, user_units};
use super::marks::Mark;
use super::shapes::outline;
use super::style::Style;
use super::transform::{needs_box, transform};
use super::viewport::{corner, fitted, size, view_box};
use crate::limits::{Budget, check_nesting};
use crate::outline::affine::{Affine, extent};
use crate::outline::notes::Notes;
use crate::text::{name, quoted, unknown_name};

const SVG: &str = "http://www.w3.org/2000/svg";
/// The size that a browser gives a picture that states none.
const USUAL_VIEW: C = C::new(300.0, 150.0);
/// Elements that draw nothing where they stand.
const UNDRAWN: [&str; 17] = [
    "defs",
    "title",
    "desc",
    "metadata",
    "style",
    "clipPath",
    "mask",
    "marker",
    "pattern",
    "filter",
    "linearGradient",
    "radialGradient",
    "view",
    "font",
    "font-face",
    "color-profile",
    "cursor",
];
const ANIMATIONS: [&str; 5] =
    ["set", "animate", "animateTransform", "animateMotion", "animateColor"];
/// So many of each cost about as much as an element, and count as one towards the limit.
const DECLARATIONS: usize = 8;
const RULES: usize = 64;
const BYTES: usize = 64;
const NAMES: usize = 4;
/// A shape may pass the edge of its viewport by this share of that, for rounding.
const OVERHANG: f64 = 1e-3;

/// What an element takes from those around it.
#[derive(Clone)]
struct Context {
    style: Style,
    variables: Rc<Variables>,
    /// The size of the viewport.
    view: C,
    /// The ids and layer names so far.
    names: Vec<String>,
    depth: usize,
    /// Whether a transform refers to the box around it, in which unpainted shapes count too.
    is_measured: bool,
}

struct Reader<'a> {
    ids: Ids<'a>,
    sheet: Sheet<'a>,
    gradients: HashMap<Rc<str>, Colour>,
    wanted: &'a [String],
    seen: BTreeSet<String>,
    /// Each element leaves its own here in the coordinates of its parent.
    marks: Vec<Mark>,
    budget: Budget,
    notes: &'a mut Notes,
}

/// In the order in which they are painted. If any ids are `wanted`, only those are.
pub fn marks(root: Node, wanted: &[String], notes: &mut Notes) -> Result<Vec<Mark>, Error> {
    let sheet = Sheet::of(root, notes)?;
    if root.descendants().any(|node| ANIMATIONS.contains(&node.tag_name().name())) {
        notes.add("an animation is not applied");
    }
    // Of two elements with one id, the first counts.
    let ids =
        root.descendants().rev().filter_map(|node| Some((node.attribute("id")?, node))).collect();
    let (gradients, seen, marks, budget, variables) = Default::default();
    let mut reader = Reader { ids, sheet, gradients, wanted, seen, marks, budget, notes };
    let (style, names) = (Style::INITIAL, Vec::new());
    let view = match view_box(root) {
        Some(view) => C::new(view.w, view.h),
        None => size(root, None, Ruler { view: USUAL_VIEW, em: style.em })?,
    };
    reader.element(
        root,
        &Context { style, variables, view, names, depth: 0, is_measured: false },
        None,
    )?;
    reader.place(0, Affine::FLIP_Y);
    unknown_name("id or layer", wanted, &reader.seen)?;
    Ok(reader.marks)
}

/// Whether an element is SVG's, and asks for no extension and no language but English.
fn is_for_us(node: &Node) -> bool {
    let has_english = |list: &str| list.split(',').any(|own| own.trim().starts_with("en"));
    node.is_element()
        && node.tag_name().namespace().is_none_or(|space| space == SVG)
        && !node.has_attribute("requiredExtensions")
        && node.attribute("systemLanguage").is_none_or(has_english)
}

impl<'a> Reader<'a> {
    fn children(&mut self, node: Node<'a, 'a>, context: &Context) -> Result<(), Error> {
        self.budget.spend(node.children().count() / RULES)?;
        let is_drawn = |child: &Node| {
            let kind = child.tag_name().name();
            is_for_us(child)
                && kind != "symbol"
                && !UNDRAWN.contains(&kind)
                && !ANIMATIONS.contains(&kind)
        };
        let count = if node.tag_name().name() == "switch" { 1 } else { usize::MAX };
        node.children()
            .filter(is_drawn)
            .take(count)
            .try_for_each(|child| self.element(child, context, None))
    }

    /// `user` is the `use` that brings it in, if one does.
    fn element(
        &mut self,
        node: Node<'a, 'a>,
        outer: &Context,
        user: Option<Node>,
    ) -> Result<(), Error> {
        check_nesting(outer.depth.saturating_sub(1))?;
        let declared = Declared::of(node, &self.sheet, &outer.variables);
        let [count, bytes] = declared.size();
        self.budget
            .spend(1 + count / DECLARATIONS + bytes / BYTES + self.sheet.rule_count() / RULES)?;
        let Some(style) = outer.style.of(&declared, self.notes) else { return Ok(()) };
        let (is_root, ruler) = (outer.depth == 0, Ruler { view: outer.view, em: style.em });
        let mut context = Context {
            style,
            variables: declared.variables.clone(),
            depth: outer.depth + 1,
            is_measured: outer.is_measured || needs_box(&declared),
            ..outer.clone()
        };
        if context.style.opacity == 0.0 && !context.is_measured {
            return Ok(());
        }
        let label = node.attributes().find(|own| own.name() == "label").map(|own| own.value());
        let names = node.attribute("id").into_iter().chain(label).filter(|_| !is_root);
        context.names.extend(names.map(name).filter(|name| !name.is_empty()));
        let first = self.marks.len();
        match node.tag_name().name() {
            "svg" if is_root => self.page(node, &context)?,
            "g" | "a" | "switch" => self.children(node, &context)?,
            "svg" | "symbol" => self.viewport(&declared, context, user, ruler)?,
            "use" => self.reference(node, &context, ruler)?,
            _ => self.shape(&declared, &context, ruler)?,
        }
        if self.marks.len() > first {
            let [low, high] = match needs_box(&declared) {
                true => {
                    extent(self.marks[first..].iter().flat_map(Mark::paths).flat_map(Path::spans))
                }
                false => [C::ZERO, ruler.view],
            };
            let map = transform(&declared, low, Ruler { view: high - low, ..ruler }, self.notes)?;
            self.place(first, map);
        }
        Ok(())
    }

    /// Maps the marks from the `first` on. A map that flattens them hides them.
    fn place(&mut self, first: usize, map: Affine) {
        if map.determinant() == 0.0 {
            self.marks.truncate(first);
        } else if map != Affine::IDENTITY {
            self.marks[first..].iter_mut().for_each(|mark| mark.transform(map));
        }
    }

    /// Whether a dark mark, from the `first` on, passes the edge of a box.
    fn overhangs(&self, first: usize, corner: C, size: C) -> bool {
        let dark = self.marks[first..].iter().filter(|mark| mark.is_dark());
        let [low, high] = extent(dark.flat_map(Mark::paths).flat_map(Path::spans));
        let beyond = [corner - low, high - corner - size];
        beyond.iter().any(|z| z.re > OVERHANG * size.re || z.im > OVERHANG * size.im)
    }

    fn page(&mut self, root: Node<'a, 'a>, context: &Context) -> Result<(), Error> {
        self.children(root, context)?;
        let corner = view_box(root).map(|view| C::new(view.x, view.y));
        let is_fixed = |side| root.attribute(side).is_some_and(|text| !text.ends_with('%'));
        let corner = corner.or((is_fixed("width") && is_fixed("height")).then_some(C::ZERO));
        if corner.is_some_and(|corner| self.overhangs(0, corner, context.view)) {
            self.notes.add("some of the drawing lies off its page, and is kept");
        }
        Ok(())
    }

    fn viewport(
        &mut self,
        declared: &Declared<'a>,
        context: Context,
        user: Option<Node>,
        ruler: Ruler,
    ) -> Result<(), Error> {
        let (node, first) = (declared.node, self.marks.len());
        let (corner, size) = (corner(node, ruler)?, size(node, user, ruler)?);
        let (map, view) = fitted(node, size);
        self.children(node, &Context { view, ..context })?;
        self.place(first, Affine::translate((corner.re, corner.im)) * map);
        let is_clipped = !["visible", "auto"].iter().any(|word| declared.is("overflow", word));
        if is_clipped && self.overhangs(first, corner, size) {
            self.notes.add("a shape passes the edge of its `svg` or `symbol`, and is not cut off");
        }
        Ok(())
    }

    fn reference(
        &mut self,
        node: Node<'a, 'a>,
        context: &Context,
        ruler: Ruler,
    ) -> Result<(), Error> {
        let Some(&target) = link(node).strip_prefix('#').and_then(|id| self.ids.get(id)) else {
            return Err(fault(
                node,
                format!("{} is not in this file; embed it", quoted(link(node))),
            ));
        };
        let (first, corner) = (self.marks.len(), corner(node, ruler)?);
        if is_for_us(&target) {
            self.element(target, context, Some(node))?;
        }
        self.place(first, Affine::translate((corner.re, corner.im)));
        Ok(())
    }

    /// That of the fill (0) or of the stroke (1).
    fn tone(&mut self, style: &Style, part: usize) -> Tone {
        let paint = &style.paints[part];
        let server = paint.server.as_ref().and_then(|id| Some((id, *self.ids.get(&**id)?)));
        let colour = match server {
            Some((id, node)) => *self
                .gradients
                .entry(id.clone())
                .or_insert_with(|| gradient::colour(node, &self.ids, &self.sheet, self.notes)),
            None => paint.colour.unwrap_or(style.colour),
        };
        if paint.server.is_some() && server.is_none() {
            self.notes.add("a paint names a gradient that the file lacks");
        }
        let colour = colour.faded(style.opacities[part] * style.opacity);
        if colour.is_veil() {
            self.notes.add("a translucent white erases only if it is at least half opaque");
        }
        colour.tone()
    }

    fn shape(&mut self, declared: &Declared, context: &Context, ruler: Ruler) -> Result<(), Error> {
        let Context { style, names, is_measured, .. } = context;
        let width = user_units(style.stroke_width, ruler.diagonal(), ruler.em);
        let shown = [style.is_visible, style.is_visible && width > 0.0];
        let mut tones = [0, 1].map(|k| if shown[k] { self.tone(style, k) } else { Tone::None });
        let kind = declared.node.tag_name().name();
        let is_painted = tones != [Tone::None; 2];
        if !is_painted && !is_measured && !["image", "foreignObject"].contains(&kind) {
            return Ok(());
        }
        let Some(subpaths) = outline(declared, ruler)? else {
            self.notes.add(format!("{} is passed over", quoted(kind)));
            return Ok(());
        };
        self.seen.extend(names.iter().filter(|_| is_painted).cloned());
        let is_wanted =
            |word: &String| names.iter().any(|name| name.to_lowercase() == word.to_lowercase());
        if !self.wanted.is_empty() && !self.wanted.iter().any(is_wanted) {
            if !is_measured {
                return Ok(());
            }
            tones = [Tone::None; 2];
        }
        for edge in subpaths.iter().flat_map(|subpath| &subpath.edges) {
            self.budget.spend(edge.spans.len() + names.len() / NAMES)?;
        }
        self.marks.push(Mark::new(subpaths, names, tones, width, style.even_odd));
        Ok(())
    }
}
