//! An element's transform, from its attribute or from CSS, about its origin.

use std::f64::consts::{FRAC_PI_2, TAU};

use gfnet_base::Error;
use gfnet_geometry::C;
use svgtypes::{Angle, Transform, TransformOrigin};

use super::cascade::Declared;
use super::css::{call, split};
use super::lengths::{Ruler, fault, length, user_units};
use crate::outline::affine::Affine;
use crate::outline::notes::Notes;
use crate::text::quoted;

/// Whether its origin and its percentages refer to the box around it, and not to the viewport.
pub fn needs_box(declared: &Declared) -> bool {
    declared.own("transform-box").is_some() && !declared.is("transform-box", "view-box")
}

/// `corner` and the view of `ruler` are the box that it refers to.
pub fn transform(
    declared: &Declared,
    corner: C,
    ruler: Ruler,
    notes: &mut Notes,
) -> Result<Affine, Error> {
    let unreadable = |name: &str, text: &str| {
        let why = format!("the {name} {} cannot be read; save it as plain SVG", quoted(text));
        fault(declared.node, why)
    };
    let mut map = Affine::IDENTITY;
    for name in ["translate", "rotate", "scale"] {
        // An attribute of such a name means something else, as it does on text.
        if let Some((text, false)) = declared.own(name) {
            let found = function(name, &split(&text.to_lowercase(), b" "), ruler);
            map *= found.ok_or_else(|| unreadable(name, &text))?;
        }
    }
    if let Some((text, is_attribute)) = declared.own("transform") {
        let [svg, css] = [in_svg(&text), in_css(&text.to_lowercase(), ruler)];
        let [proper, other] = if is_attribute { [svg, css] } else { [css, svg] };
        map *= proper.or(other).ok_or_else(|| unreadable("transform", &text))?;
        if proper.is_none() {
            notes.add(format!(
                "the transform {} is applied, though a browser would pass over it for its units",
                quoted(&text)
            ));
        }
    }
    if map == Affine::IDENTITY {
        return Ok(map);
    }
    let mut origin = corner;
    if let Some((text, _)) = declared.own("transform-origin") {
        let TransformOrigin { x_offset, y_offset, .. } =
            text.to_lowercase().parse().map_err(|_| unreadable("transform-origin", &text))?;
        origin.re += user_units(x_offset, ruler.view.re, ruler.em);
        origin.im += user_units(y_offset, ruler.view.im, ruler.em);
    }
    if ["stroke-box", "border-box"].iter().any(|kind| declared.is("transform-box", kind)) {
        notes.add("a transform refers to the box of a stroke, and is given that of the fill");
    }
    Ok(Affine::translate((origin.re, origin.im))
        * map
        * Affine::translate((-origin.re, -origin.im)))
}

fn in_svg(text: &str) -> Option<Affine> {
    let Transform { a, b, c, d, e, f } = text.parse().ok()?;
    Some(Affine::new([a, b, c, d, e, f]))
}

fn in_css(mut text: &str, ruler: Ruler) -> Option<Affine> {
    let mut map = Affine::IDENTITY;
    while !text.trim().is_empty() {
        let (name, arguments, rest) = call(text)?;
        map *= function(name, &split(arguments, b","), ruler)?;
        text = rest;
    }
    Some(map)
}

/// One of CSS's functions, as it is seen from the front.
fn function(name: &str, arguments: &[&str], ruler: Ruler) -> Option<Affine> {
    // In CSS only zero may go without a unit.
    let has_unit = |text: &&str| text.parse::<f64>().ok().is_none_or(|number| number == 0.0);
    let along = |text: &str, whole: f64| {
        Some(user_units(length(Some(text).filter(has_unit)?)?, whole, ruler.em))
    };
    let angle = |text: &str| {
        Some(Some(text).filter(has_unit)?.parse::<Angle>().ok()?.to_degrees().to_radians())
    };
    let factor = |text: &str| Some(user_units(length(text)?, 1.0, ruler.em));
    let (x, y) = (|text| along(text, ruler.view.re), |text| along(text, ruler.view.im));
    // The cosine of a right angle must be zero, so that level lines stay level.
    let cosine =
        |angle: f64| if angle.rem_euclid(TAU / 2.0) == FRAC_PI_2 { 0.0 } else { angle.cos() };
    Some(match (name, arguments) {
        ("translate" | "translatex", &[a]) => Affine::translate((x(a)?, 0.0)),
        ("translatey", &[b]) => Affine::translate((0.0, y(b)?)),
        ("translate" | "translate3d", &[a, b] | &[a, b, _]) => Affine::translate((x(a)?, y(b)?)),
        ("translatez" | "scalez", [_]) => Affine::IDENTITY,
        ("scale", &[a]) => Affine::scale(factor(a)?),
        ("scalex", &[a]) => Affine::scale_non_uniform(factor(a)?, 1.0),
        ("scaley", &[b]) => Affine::scale_non_uniform(1.0, factor(b)?),
        ("scale" | "scale3d", &[a, b] | &[a, b, _]) => {
            Affine::scale_non_uniform(factor(a)?, factor(b)?)
        }
        ("rotate" | "rotatez", &[a]) => Affine::rotate(angle(a)?),
        ("rotatex", &[a]) => Affine::scale_non_uniform(1.0, cosine(angle(a)?)),
        ("rotatey", &[a]) => Affine::scale_non_uniform(cosine(angle(a)?), 1.0),
        ("skew" | "skewx", &[a]) => Affine::skew(angle(a)?.tan(), 0.0),
        ("skewy", &[b]) => Affine::skew(0.0, angle(b)?.tan()),
        ("skew", &[a, b]) => Affine::skew(angle(a)?.tan(), angle(b)?.tan()),
        ("matrix", _) => {
            let numbers = arguments.iter().map(|text| text.parse().ok());
            Affine::new(numbers.collect::<Option<Vec<_>>>()?.try_into().ok()?)
        }
        _ => return None,
    })
}
