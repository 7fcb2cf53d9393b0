//! A domain's outlines, from a file of any kind.
//!
//! Each reader gives edges with their true curves. Loose edges are chained into loops, loops are
//! nested into regions, and one region is picked. What is harmless is mended on the way, with a
//! note; what could be meant in two ways is refused, with its place.

mod affine;
mod airfoil;
mod chain;
mod contacts;
mod dxf;
mod faces;
mod geojson;
mod gmsh;
mod notes;
mod nurbs;
mod paint;
mod path_data;
mod poly;
mod regions;
mod svg;
mod twins;

use gfnet_base::{Error, refuse};
use gfnet_geometry::Path;
use notes::Notes;
use paint::{Effect, Shape};
pub use regions::{Region, nest};

use crate::encoding::decode;
use crate::limits::{MAX_OUTLINE_BYTES, check_size};

/// How the names of outline files end.
pub const EXTENSIONS: [&str; 11] =
    ["svg", "dxf", "msh", "geojson", "json", "poly", "dat", "csv", "tsv", "txt", "xy"];
/// Those of drawings that no reader here can open.
pub const FOREIGN: [&str; 11] =
    ["dwg", "step", "stp", "iges", "igs", "stl", "shp", "kml", "geo", "svgz", "ai"];

/// Which part of a file is meant.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Choice {
    /// Among separate regions, from 1 for the largest.
    pub region: Option<usize>,
    /// Only these layers of a DXF file, or ids of an SVG file. All, if there are none.
    pub layers: Vec<String>,
}

/// One region's outlines, the outer one first.
#[derive(Clone, Debug, PartialEq)]
pub struct Outlines {
    pub paths: Vec<Path>,
    /// What was mended or passed over.
    pub notes: Vec<String>,
}

/// Reads a file. Its contents tell its kind, and its `name` only where they cannot.
pub fn read(name: &str, bytes: &[u8], choice: &Choice) -> Result<Outlines, Error> {
    let mut notes = Notes::default();
    let regions = all_regions(name, bytes, &choice.layers, &mut notes)?;
    Ok(Outlines { paths: regions::pick(regions, choice.region, &mut notes)?, notes: notes.told() })
}

/// Every region of a file, for a caller that lets its user choose, and the notes on them.
pub fn read_all(name: &str, bytes: &[u8]) -> Result<(Vec<Region>, Vec<String>), Error> {
    let mut notes = Notes::default();
    Ok((all_regions(name, bytes, &[], &mut notes)?, notes.told()))
}

/// The subpaths of SVG's path syntax, each closed, whether or not they bound a region.
pub fn loops(text: &str) -> Result<Vec<Path>, Error> {
    Ok(path_data::subpaths(text)?.into_iter().map(path_data::Subpath::into_loop).collect())
}

/// The outlines of what `loops` bound, once a shape is added to that or erased from it.
pub fn combine(loops: &[Path], shape: &Path, erase: bool) -> Result<Vec<Path>, Error> {
    let painted = |loops: &[Path], effect| Shape { loops: loops.to_vec(), even_odd: true, effect };
    let effect = if erase { Effect::Erase } else { Effect::Add };
    let shapes = [painted(loops, Effect::Add), painted(std::slice::from_ref(shape), effect)];
    match paint::boundary(&shapes)?.0 {
        edges if edges.is_empty() => Ok(Vec::new()),
        edges => chain::closed_loops(edges, &mut Notes::default()),
    }
}

/// Reads SVG's path syntax, with y upward. Each subpath is an outline.
pub fn path(text: &str, choice: &Choice) -> Result<Outlines, Error> {
    let (mut notes, mut loops) = (Notes::default(), Vec::new());
    for subpath in path_data::subpaths(text)? {
        if !subpath.closed {
            notes.add("a subpath had no Z, and is closed by a line");
        }
        loops.push(subpath.into_loop());
    }
    let paths = regions::pick(regions::nest(loops)?, choice.region, &mut notes)?;
    Ok(Outlines { paths, notes: notes.told() })
}

fn all_regions(
    name: &str,
    bytes: &[u8],
    layers: &[String],
    notes: &mut Notes,
) -> Result<Vec<Region>, Error> {
    check_size(bytes, MAX_OUTLINE_BYTES)?;
    let extension = name.rsplit_once('.').map(|(_, end)| end.to_lowercase()).unwrap_or_default();
    let extension = extension.as_str();
    if FOREIGN.contains(&extension) || bytes.starts_with(b"AC10") {
        refuse!(
            Input,
            "GF-Net cannot read this kind of file; export the outline as DXF, SVG or GeoJSON, or mesh it as .msh"
        );
    }
    if bytes.starts_with(b"AutoCAD Binary DXF") {
        refuse!(Input, "this is a binary DXF file; save it as ASCII DXF");
    }
    let binary_mesh = gmsh::is_binary(bytes);
    let text = if binary_mesh { String::new() } else { decode(bytes)? };
    let start = text.trim_start();
    if start.is_empty() && !binary_mesh {
        refuse!(Input, "the file is empty");
    }
    if start.starts_with('<') {
        return svg::read(start, layers, notes);
    }
    if dxf::is_dxf(start) || extension == "dxf" {
        return dxf::read(bytes, &text, layers, notes);
    }
    if !layers.is_empty() {
        refuse!(Input, "only DXF and SVG files have layers; leave `layer` out");
    }
    match start.chars().next() {
        _ if binary_mesh => gmsh::read(bytes, notes),
        Some('$') => gmsh::read(text.as_bytes(), notes),
        Some('{' | '[') => geojson::read(&text, notes),
        _ if extension == "poly" => poly::read(&text, notes),
        _ if ["svg", "msh", "geojson"].contains(&extension) => {
            refuse!(Input, "it does not begin as a .{extension} file does; export it again")
        }
        _ => airfoil::read(&text, notes),
    }
}
