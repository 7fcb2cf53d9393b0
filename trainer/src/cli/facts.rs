//! What `gfnet info` says of a problem.

use std::collections::BTreeMap;

use gfnet_base::{brief, place};
use gfnet_geometry::{Domain, Outline, Path};
use gfnet_problem::Problem;
use serde_json::{Value, json};

/// Each name that the domain's file gave, with the length of its edges.
fn named_parts(domain: &Domain) -> BTreeMap<&str, f64> {
    let mut lengths = BTreeMap::new();
    let paths = domain.true_curves().into_iter().flat_map(|curves| curves.paths.iter().flatten());
    for edge in paths.flat_map(|path| &path.0) {
        edge.names
            .iter()
            .for_each(|name| *lengths.entry(name.as_str()).or_default() += edge.length());
    }
    lengths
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
    let parts = named_parts(domain).into_iter();
    facts.extend(
        parts.map(|(name, length)| ("boundary", format!("{name}, of length {}", brief(length)))),
    );
    facts.extend([("a", problem.a().to_string()), ("r", problem.r().to_string())]);
    facts
}

/// The same, as more keys of a JSON object.
pub fn added_to(mut object: Value, problem: &Problem) -> Value {
    let outline = |outline: &Outline| match outline {
        Outline::Polygon(vertices) => json!({ "polygon": vertices }),
        Outline::Circle { centre: [x, y], radius } => json!({ "circle": [x, y, radius] }),
    };
    let (domain, outlines) = (problem.domain(), problem.domain().outlines());
    object["name"] = problem.name().into();
    object["a"] = problem.a().to_string().into();
    object["r"] = problem.r().to_string().into();
    object["domain"] = outline(&outlines[0]);
    object["domain"]["holes"] = outlines[1..].iter().map(outline).collect();
    object["area"] = domain.true_area().into();
    object["holes"] = (outlines.len() - 1).into();
    let part = |(name, length)| json!({ "name": name, "length": length });
    object["boundaries"] = named_parts(domain).into_iter().map(part).collect();
    object
}
