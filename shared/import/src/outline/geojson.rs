//! GeoJSON (RFC 7946): polygons with holes, bare or in features. Degrees stay degrees.

use gfnet_base::{Error, refuse};
use gfnet_geometry::C;
use serde_json::Value;

use super::notes::Notes;
use super::regions::{Region, ring};
use crate::fault::{fault, fault_at};
use crate::limits::Budget;
use crate::text::{printable, quoted};

pub fn read(text: &str, notes: &mut Notes) -> Result<Vec<Region>, Error> {
    let syntax = |error: serde_json::Error| {
        let cause = error.to_string();
        let cause = printable(cause.split(" at line").next().unwrap_or_default());
        fault_at(error.line(), format!("this is not sound JSON ({cause}); export it again"))
    };
    let top: Value = serde_json::from_str(text.trim_end()).map_err(syntax)?;
    let (mut regions, mut open, mut budget) = (Vec::new(), vec![&top], Budget::default());
    while let Some(object) = open.pop() {
        budget.spend(1)?;
        let kind = member(object, "type").as_str().unwrap_or_default().trim().to_lowercase();
        let coordinates = member(object, "coordinates");
        match kind.as_str() {
            _ if object.is_null() => {}
            "" if object.is_array() => open.extend(list(object)?.iter().rev()),
            "featurecollection" => open.extend(list(member(object, "features"))?.iter().rev()),
            "geometrycollection" => open.extend(list(member(object, "geometries"))?.iter().rev()),
            "feature" => open.push(member(object, "geometry")),
            "polygon" => regions.push(polygon(coordinates, &mut budget, notes)?),
            "multipolygon" => {
                for each in list(coordinates)? {
                    regions.push(polygon(each, &mut budget, notes)?);
                }
            }
            "point" | "multipoint" | "linestring" | "multilinestring" => {
                notes.add("a point or a line is passed over")
            }
            "topology" => refuse!(Input, "this is TopoJSON; convert it to GeoJSON"),
            "" => refuse!(
                Input,
                "this JSON is not GeoJSON, in which each object has a \"type\" such as \"Polygon\""
            ),
            _ => refuse!(
                Input,
                "{} is no type of GeoJSON; an outline is a \"Polygon\"",
                quoted(&kind)
            ),
        }
    }
    regions.retain(|region| !region.is_empty());
    if regions.is_empty() {
        refuse!(Domain, "it holds no Polygon or MultiPolygon; make its lines into a polygon");
    }
    Ok(regions)
}

fn member<'a>(object: &'a Value, key: &str) -> &'a Value {
    let found = object
        .as_object()
        .and_then(|all| all.iter().find(|(name, _)| name.eq_ignore_ascii_case(key)));
    found.map_or(&Value::Null, |(_, value)| value)
}

fn list(value: &Value) -> Result<&Vec<Value>, Error> {
    let advice =
        "a list is missing or nested wrongly; a Polygon's coordinates are [[[x, y], …], …]";
    value.as_array().ok_or_else(|| fault(advice))
}

fn polygon(rings: &Value, budget: &mut Budget, notes: &mut Notes) -> Result<Region, Error> {
    // A third number is a height, which a map of the plane leaves out.
    let position = |value: &Value| match list(value)?
        .iter()
        .take(2)
        .map(Value::as_f64)
        .collect::<Vec<_>>()[..]
    {
        [Some(x), Some(y)] => Ok(C::new(x, y)),
        _ => Err(fault(format!(
            "{} is no position; write two numbers, as [x, y]",
            quoted(&value.to_string())
        ))),
    };
    let one = |positions: &Value| {
        budget.spend(list(positions)?.len())?;
        ring(list(positions)?.iter().map(position).collect::<Result<_, _>>()?, notes)
    };
    list(rings)?.iter().map(one).collect()
}
