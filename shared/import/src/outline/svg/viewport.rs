//! The viewport that an `svg` or a `symbol` opens, and the scale of the whole drawing.

use gfnet_base::{Error, brief};
use gfnet_geometry::C;
use roxmltree::Node;
use svgtypes::{Align, AspectRatio, LengthUnit, ViewBox};

use super::lengths::{Ruler, length, user_units};
use crate::outline::affine::Affine;

pub fn view_box(node: Node) -> Option<ViewBox> {
    node.attribute("viewBox")?.parse().ok()
}

pub fn corner(node: Node, ruler: Ruler) -> Result<C, Error> {
    let along = |name| ruler.attribute(node, name).map(Option::unwrap_or_default);
    Ok(C::new(along("x")?, along("y")?))
}

/// Each side is that of its `user` if that gives one, or else its own, or else the whole view's.
pub fn size(node: Node, user: Option<Node>, ruler: Ruler) -> Result<C, Error> {
    let side =
        |name| ruler.attribute(user.filter(|user| user.has_attribute(name)).unwrap_or(node), name);
    Ok(C::new(side("width")?.unwrap_or(ruler.view.re), side("height")?.unwrap_or(ruler.view.im)))
}

/// The note on a drawing whose size is given in a real unit that is not that of its coordinates.
pub fn scale_note(root: Node) -> Option<String> {
    let side = |name, span: fn(ViewBox) -> f64| {
        let given = length(root.attribute(name)?)?;
        let unit = match given.unit {
            LengthUnit::Mm => "mm",
            LengthUnit::Cm => "cm",
            LengthUnit::In => "in",
            LengthUnit::Pt => "pt",
            LengthUnit::Pc => "pc",
            _ => return None,
        };
        let (pixels, units) = (user_units(given, 0.0, 0.0), view_box(root).map(span));
        let units = units.unwrap_or(pixels);
        Some((pixels / units, given.number / units, unit))
    };
    // The view box is fitted to whichever side is the tighter.
    let sides = [side("width", |view| view.w), side("height", |view| view.h)];
    let (_, scale, unit) = sides.into_iter().flatten().min_by(|a, b| a.0.total_cmp(&b.0))?;
    ((scale - 1.0).abs() > 1e-3).then(|| {
        format!(
            "its coordinates are kept, and one unit of them is drawn as {} {unit}",
            brief(scale)
        )
    })
}

/// The map that fits the `viewBox` of a nested `svg` or a `symbol` to a viewport of this size, and
/// the size of the view within.
pub fn fitted(node: Node, size: C) -> (Affine, C) {
    let Some(ViewBox { x, y, w, h }) = view_box(node) else { return (Affine::IDENTITY, size) };
    let AspectRatio { align, slice, .. } = node
        .attribute("preserveAspectRatio")
        .and_then(|text| text.parse().ok())
        .unwrap_or_default();
    let scales = [size.re / w, size.im / h];
    let even = if slice { scales[0].max(scales[1]) } else { scales[0].min(scales[1]) };
    let [sx, sy] = if align == Align::None { scales } else { [even; 2] };
    let [across, down] = match align {
        Align::None | Align::XMinYMin => [0.0, 0.0],
        Align::XMidYMin => [0.5, 0.0],
        Align::XMaxYMin => [1.0, 0.0],
        Align::XMinYMid => [0.0, 0.5],
        Align::XMidYMid => [0.5, 0.5],
        Align::XMaxYMid => [1.0, 0.5],
        Align::XMinYMax => [0.0, 1.0],
        Align::XMidYMax => [0.5, 1.0],
        Align::XMaxYMax => [1.0, 1.0],
    };
    let fitted = Affine::new([
        sx,
        0.0,
        0.0,
        sy,
        across * (size.re - w * sx) - x * sx,
        down * (size.im - h * sy) - y * sy,
    ]);
    (fitted, C::new(w, h))
}
