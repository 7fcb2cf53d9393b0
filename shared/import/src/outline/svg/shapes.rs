//! SVG's basic shapes.

use gfnet_base::Error;
use gfnet_geometry::{C, Path};
use svgtypes::NumberListParser;

use super::cascade::Declared;
use super::css::call;
use super::lengths::{Ruler, fault};
use crate::outline::path_data::{Subpath, subpaths};

/// `None` if the element is no shape.
pub fn outline(declared: &Declared, ruler: Ruler) -> Result<Option<Vec<Subpath>>, Error> {
    let node = declared.node;
    // CSS may give any of these lengths but the ends of a line.
    let length = |name: &str| match node.tag_name().name() {
        "line" => ruler.attribute(node, name),
        _ => declared.own(name).map(|(text, _)| ruler.measure(node, name, &text)).transpose(),
    };
    let pair = |x: &str, y: &str| Ok::<_, Error>([length(x)?, length(y)?]);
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
        "path" => {
            let (text, is_attribute) = declared.own("d").unwrap_or_default();
            let data = call(&text).filter(|_| !is_attribute).map_or(&*text, |found| found.1);
            data.trim().trim_matches(['"', '\'']).to_owned()
        }
        "circle" => {
            return ellipse([length("r")?.unwrap_or(0.0); 2]);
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
