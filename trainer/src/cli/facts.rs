//! What `gfnet info` says of a problem.

use gfnet_base::{brief, place};
use gfnet_geometry::parts::{Kind, Part, Parts};
use gfnet_geometry::{Domain, Outline, Path};
use gfnet_problem::{Material, Medium, Physics, Problem};
use serde_json::{Value, json};

/// An outline of more edges than this has them in one line of the text.
const MOST_EDGES: usize = 12;

/// A line for each name of the boundary.
fn boundaries(domain: &Domain) -> Vec<String> {
    let parts = Parts::new(domain);
    let line = |part: &Part| format!("{}, of length {}", part.name, brief(part.length));
    let (edges, others): (Vec<_>, Vec<_>) = parts.iter().partition(|part| part.kind == Kind::Edge);
    let mut lines: Vec<_> = others.into_iter().map(line).collect();
    for own in edges.chunk_by(|a, b| a.name.split('.').next() == b.name.split('.').next()) {
        match own {
            [first, .., last] if own.len() > MOST_EDGES => {
                lines.push(format!("{} to {}, whose lengths --json has", first.name, last.name));
            }
            [_] => {}
            _ => lines.extend(own.iter().copied().map(line)),
        }
    }
    lines
}

fn holes(domain: &Domain) -> String {
    match domain.outlines().len() - 1 {
        0 => String::new(),
        1 => ", with a hole".to_owned(),
        count => format!(", with {count} holes"),
    }
}

/// In a few words, for a caption.
pub fn extent(domain: &Domain) -> String {
    format!("area {}{}", brief(domain.true_area()), holes(domain))
}

pub fn of(problem: &Problem) -> Vec<(&'static str, String)> {
    let domain = problem.domain();
    let [x0, y0, x1, y1] = domain.bounds();
    let span = format!("from {} to {}", place([x0, y0]), place([x1, y1]));
    let curves = domain.true_curves();
    let curved = curves.and_then(|curves| curves.paths[0].as_ref()).is_some_and(Path::is_curved);
    let outer = match &domain.outlines()[0] {
        Outline::Circle { centre, radius } => {
            format!("a circle of radius {} about {}", brief(*radius), place(*centre))
        }
        _ if curved => format!("a curved outline, about {span}"),
        polygon => format!("a polygon of {} vertices, {span}", polygon.count()),
    };
    let mut facts = vec![
        ("name", problem.name().to_owned()),
        ("domain", outer + &holes(domain)),
        ("area", brief(domain.true_area())),
    ];
    let distance = curves.map_or(0.0, |curves| curves.distance);
    // True circles stray by rounding alone.
    if distance > f64::EPSILON.sqrt() {
        facts.push((
            "curves",
            format!("followed to within {:.1e}", distance * domain.frame().scale),
        ));
    }
    facts.extend(boundaries(domain).into_iter().map(|line| ("boundary", line)));
    let Physics { medium: Medium { a, r, c }, b: [b_x, b_y], axisymmetric, materials } =
        problem.physics();
    facts.extend([("a", a.to_string()), ("r", r.to_string())]);
    facts.extend(problem.physics().has_flow().then(|| ("b", format!("{b_x}, {b_y}"))));
    facts.extend((c.as_constant() != Some(1.0)).then(|| ("c", c.to_string())));
    facts.extend(axisymmetric.then(|| ("axisymmetric", "about the line x = 0".into())));
    for material in materials {
        let given = coefficients(material).map(|(key, value)| format!(", {key} = {value}"));
        facts.push(("material", material.name.clone() + &String::from_iter(given)));
    }
    facts
}

/// Those that a material has of its own.
fn coefficients(
    Material { a, r, c, f, .. }: &Material,
) -> impl Iterator<Item = (&'static str, String)> {
    let others = [("r", r), ("c", c), ("f", f)]
        .into_iter()
        .filter_map(|(key, value)| Some((key, value.as_ref()?.to_string())));
    a.iter().map(|a| ("a", a.to_string())).chain(others)
}

/// The same, as more keys of a JSON object.
pub fn added_to(mut object: Value, problem: &Problem) -> Value {
    let outline = |outline: &Outline| match outline {
        Outline::Polygon(vertices) => json!({ "polygon": vertices }),
        Outline::Circle { centre: [x, y], radius } => json!({ "circle": [x, y, radius] }),
    };
    let (domain, outlines) = (problem.domain(), problem.domain().outlines());
    object["name"] = problem.name().into();
    let Physics { medium: Medium { a, c, .. }, b, axisymmetric, materials } = problem.physics();
    object["a"] = a.to_string().into();
    if problem.obstacle().is_some() {
        let material = |material: &Material| {
            Value::from_iter(coefficients(material).chain([("name", material.name.clone())]))
        };
        object["b"] = b.iter().map(|part| part.to_string()).collect();
        object["c"] = c.to_string().into();
        object["axisymmetric"] = (*axisymmetric).into();
        object["materials"] = materials.iter().map(material).collect();
    }
    object["r"] = problem.r().to_string().into();
    object["domain"] = outline(&outlines[0]);
    object["domain"]["holes"] = outlines[1..].iter().map(outline).collect();
    object["area"] = domain.true_area().into();
    object["holes"] = (outlines.len() - 1).into();
    let part = |part: &Part| json!({ "name": part.name, "length": part.length });
    object["boundaries"] = Parts::new(domain).iter().map(part).collect();
    object
}
