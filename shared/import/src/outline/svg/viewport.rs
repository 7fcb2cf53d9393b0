//! Where an element is placed: its transform, and the viewport that it may open.

use gfnet_base::Error;
use gfnet_geometry::C;
use roxmltree::Node;
use svgtypes::{Align, AspectRatio, Transform, ViewBox};

use super::shapes::{fault, length};
use crate::outline::affine::Affine;
use crate::text::quoted;

pub fn transform(node: Node) -> Result<Affine, Error> {
    let text = node.attribute("transform").filter(|text| text.trim() != "none").unwrap_or_default();
    let Transform { a, b, c, d, e, f } = text
        .parse()
        .map_err(|_| fault(node, format!("the transform {} cannot be read", quoted(text))))?;
    Ok(Affine::new([a, b, c, d, e, f]))
}

pub fn view_box(node: Node) -> Option<ViewBox> {
    node.attribute("viewBox")?.parse().ok()
}

pub fn corner(node: Node, view: C) -> Result<Affine, Error> {
    Ok(Affine::translate((
        length(node, "x", view.re)?.unwrap_or(0.0),
        length(node, "y", view.im)?.unwrap_or(0.0),
    )))
}

pub fn size(node: Node, view: C) -> Result<C, Error> {
    Ok(C::new(
        length(node, "width", view.re)?.unwrap_or(view.re),
        length(node, "height", view.im)?.unwrap_or(view.im),
    ))
}

/// The map and the size within a nested `svg`, or a `symbol`, which fits its `viewBox` to its size
/// or to its user's.
pub fn viewport(node: Node, user: Option<Node>, view: C) -> Result<(Affine, C), Error> {
    let sized = user.filter(|user| user.has_attribute("width") || user.has_attribute("height"));
    let (size, map) = (size(sized.unwrap_or(node), view)?, corner(node, view)?);
    let Some(ViewBox { x, y, w, h }) = view_box(node) else { return Ok((map, size)) };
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
    Ok((map * fitted, C::new(w, h)))
}
