//! SVG's basic shapes, and the lengths that they are given in.

use gfnet_base::Error;
use gfnet_geometry::{C, Path};
use roxmltree::Node;
use svgtypes::{Length, LengthUnit, NumberListParser};

use crate::fault::fault_at;
use crate::outline::path_data::{Subpath, subpaths};
use crate::text::quoted;

/// CSS's pixels to the inch, and to an em at the usual size of type.
const INCH: f64 = 96.0;
const EM: f64 = 16.0;

pub fn fault(node: Node, why: impl std::fmt::Display) -> Error {
    let line = node.document().text_pos_at(node.range().start).row as usize;
    fault_at(line, format!("in this {}, {why}", quoted(node.tag_name().name())))
}

/// In user units. A percentage is of `whole`.
pub fn length(node: Node, name: &str, whole: f64) -> Result<Option<f64>, Error> {
    let Some(text) = node.attribute(name).filter(|text| *text != "auto") else { return Ok(None) };
    let unreadable = |_| {
        fault(
            node,
            format!("{name} is {}, which is no length; write a number such as 2.5", quoted(text)),
        )
    };
    let Length { number, unit } = text.trim().to_lowercase().parse().map_err(unreadable)?;
    let unit = match unit {
        LengthUnit::None | LengthUnit::Px => 1.0,
        LengthUnit::In => INCH,
        LengthUnit::Cm => INCH / 2.54,
        LengthUnit::Mm => INCH / 25.4,
        LengthUnit::Pt => INCH / 72.0,
        LengthUnit::Pc => INCH / 6.0,
        LengthUnit::Em => EM,
        LengthUnit::Ex => EM / 2.0,
        LengthUnit::Percent => whole / 100.0,
    };
    Ok(Some(number * unit))
}

/// `None` if the element is no shape. `view` is the size of its viewport.
pub fn outline(node: Node, view: C) -> Result<Option<Vec<Subpath>>, Error> {
    let pair =
        |x: &str, y: &str| Ok::<_, Error>([length(node, x, view.re)?, length(node, y, view.im)?]);
    let point = |x, y| pair(x, y).map(|[x, y]| C::new(x.unwrap_or(0.0), y.unwrap_or(0.0)));
    let radii =
        || pair("rx", "ry").map(|[rx, ry]| [rx.or(ry), ry.or(rx)].map(Option::unwrap_or_default));
    let ellipse = |radii: [f64; 2]| {
        let Path(edges) = Path::ellipse(point("cx", "cy")?, radii, 0.0);
        Ok(Some(Vec::from_iter(
            (radii[0].min(radii[1]) > 0.0).then_some(Subpath { edges, closed: true }),
        )))
    };
    let data = match node.tag_name().name() {
        "path" => node.attribute("d").unwrap_or_default().to_owned(),
        "circle" => {
            return ellipse([length(node, "r", view.norm() / 2f64.sqrt())?.unwrap_or(0.0); 2]);
        }
        "ellipse" => return ellipse(radii()?),
        "rect" => rectangle(point("x", "y")?, point("width", "height")?, radii()?),
        "line" => {
            let (from, to) = (point("x1", "y1")?, point("x2", "y2")?);
            format!("M {:e} {:e} L {:e} {:e}", from.re, from.im, to.re, to.im)
        }
        kind @ ("polygon" | "polyline") => match node.attribute("points").unwrap_or_default() {
            points if NumberListParser::from(points).next().is_none() => String::new(),
            points => format!("M {points} {}", if kind == "polygon" { "Z" } else { "" }),
        },
        _ => return Ok(None),
    };
    subpaths(&data).map(Some).map_err(|error| fault(node, error))
}

/// As path data.
fn rectangle(C { re: x0, im: y0 }: C, size: C, [rx, ry]: [f64; 2]) -> String {
    if size.re <= 0.0 || size.im <= 0.0 {
        return String::new();
    }
    let (x1, y1) = (x0 + size.re, y0 + size.im);
    let [rx, ry] =
        if rx.min(ry) > 0.0 { [rx.min(size.re / 2.0), ry.min(size.im / 2.0)] } else { [0.0; 2] };
    let corner = |x: f64, y: f64| format!("A {rx:e} {ry:e} 0 0 1 {x:e} {y:e}");
    let sides = [
        format!("H {:e} {}", x1 - rx, corner(x1, y0 + ry)),
        format!("V {:e} {}", y1 - ry, corner(x1 - rx, y1)),
        format!("H {:e} {}", x0 + rx, corner(x0, y1 - ry)),
        format!("V {:e} {}", y0 + ry, corner(x0 + rx, y0)),
    ];
    format!("M {:e} {y0:e} {} Z", x0 + rx, sides.join(" "))
}
