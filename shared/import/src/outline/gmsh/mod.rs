//! Gmsh's `.msh` files, formats 2.2 and 4.1, in text and in binary: the boundary of the 2D
//! elements, with the names of its physical groups, and the borders of its groups of surfaces.

mod entities;
mod mesh;
mod stream;

use entities::Entities;
use gfnet_base::Error;
use gfnet_geometry::C;
use mesh::{Kind, Mesh};
use stream::Stream;

use super::chain::closed_loops;
use super::materials::{Layers, Spans};
use super::notes::Notes;
use super::regions::{Region, nest};
use crate::text::{name, quoted, unknown_name};

pub fn is_binary(bytes: &[u8]) -> bool {
    let mut stream = Stream::new(bytes);
    let [mark, _, kind] = [(); 3].map(|()| stream.word());
    mark.eq_ignore_ascii_case("$MeshFormat") && kind == "1"
}

/// It adds the border of each material to the `surfaces`.
pub(super) fn read(
    bytes: &[u8],
    Layers { wanted, materials }: Layers,
    (notes, surfaces): (&mut Notes, &mut Vec<Spans>),
) -> Result<Vec<Region>, Error> {
    let mesh = parse(bytes, notes)?;
    let groups = mesh.surface_names();
    unknown_name("group of surfaces", &[wanted, materials].concat(), &groups)?;
    for material in materials {
        let edges = mesh.boundary(std::slice::from_ref(material))?;
        surfaces.push(edges.into_iter().flat_map(|edge| edge.spans).collect());
    }
    let is_among =
        |names: &[String], group: &str| names.iter().any(|name| name.eq_ignore_ascii_case(group));
    let is_merged = |group: &&String| {
        !is_among(materials, group) && (wanted.is_empty() || is_among(wanted, group))
    };
    if let [first, second, more @ ..] = &Vec::from_iter(groups.iter().filter(is_merged))[..] {
        let more =
            if more.is_empty() { String::new() } else { format!(" and {} more", more.len()) };
        notes.add(format!(
            "its groups of surfaces {}, {}{more} are taken as one material; to tell them apart, name \
             them under [[materials]] in a problem file",
            quoted(first),
            quoted(second)
        ));
    }
    nest(closed_loops(mesh.boundary(wanted)?, notes)?)
}

fn parse(bytes: &[u8], notes: &mut Notes) -> Result<Mesh, Error> {
    let (mut stream, mut mesh) = (Stream::new(bytes), Mesh::default());
    let (mut modern, mut entities) = (None, Entities::default());
    loop {
        let word = stream.word();
        let Some(section) = word.strip_prefix('$') else {
            if word.is_empty() {
                if !entities.unmeshed.is_empty() {
                    notes.add(
                        "some of its partitions have no elements here; save the mesh as one file",
                    );
                }
                return Ok(mesh);
            }
            return Err(stream.fault(format!(
                "a Gmsh file needs a section here, not {}; save it again",
                quoted(word)
            )));
        };
        stream.line();
        match (section.to_lowercase().as_str(), modern) {
            ("meshformat", _) => modern = Some(format(&mut stream)?),
            ("comments", _) => {}
            (_, None) => {
                return Err(
                    stream.fault("this is no Gmsh file of format 2.2 or 4.1; save it as one")
                );
            }
            ("physicalnames", _) => names(&mut stream, &mut mesh)?,
            ("entities", Some(true)) => entities.read(&mut stream, false)?,
            ("partitionedentities", Some(true)) => entities.read(&mut stream, true)?,
            ("nodes", Some(true)) => node_blocks(&mut stream, &mut mesh)?,
            ("nodes", Some(false)) => nodes(&mut stream, false, &mut mesh)?,
            ("parametricnodes", Some(false)) => nodes(&mut stream, true, &mut mesh)?,
            ("elements", Some(true)) => element_blocks(&mut stream, &mut entities, &mut mesh)?,
            ("elements", Some(false)) => elements(&mut stream, &mut mesh)?,
            _ => {}
        }
        stream.leave(section)?;
    }
}

/// Whether it is format 4.1.
fn format(stream: &mut Stream) -> Result<bool, Error> {
    let version: f64 = stream.written()?;
    if version != 4.1 && version.floor() != 2.0 {
        return Err(stream.fault(format!("this is Gmsh's format {version}; save it as 4.1 or 2.2")));
    }
    (stream.binary, stream.size) = (stream.written::<u8>()? == 1, stream.written()?);
    stream.line();
    stream.swapped = stream.binary && stream.int()? != 1;
    Ok(version == 4.1)
}

fn names(stream: &mut Stream, mesh: &mut Mesh) -> Result<(), Error> {
    for _ in 0..stream.written::<i64>()? {
        let (dimension, tag): (i64, i64) = (stream.written()?, stream.written()?);
        let line = stream.line();
        let text =
            name(line.strip_prefix('"').and_then(|rest| rest.strip_suffix('"')).unwrap_or(&line));
        mesh.names.extend((!text.is_empty()).then_some(((dimension, tag), text)));
    }
    Ok(())
}

fn place(stream: &mut Stream) -> Result<(C, f64), Error> {
    Ok((C::new(stream.real()?, stream.real()?), stream.real()?))
}

/// A parametric node goes on with its entity, and its coordinates on that.
fn nodes(stream: &mut Stream, is_parametric: bool, mesh: &mut Mesh) -> Result<(), Error> {
    let count: i64 = stream.written()?;
    stream.line();
    for _ in 0..count {
        mesh.nodes.insert(stream.int()?, place(stream)?);
        if is_parametric {
            let (dimension, _) = (stream.int()?, stream.int()?);
            stream.several(dimension % 3, Stream::real)?;
        }
    }
    Ok(())
}

fn node_blocks(stream: &mut Stream, mesh: &mut Mesh) -> Result<(), Error> {
    for _ in 0..stream.several(4, Stream::count)?[0] {
        let (dimension, _, parametric, count) =
            (stream.int()?, stream.int()?, stream.int()?, stream.count()?);
        for tag in stream.several(count, Stream::count)? {
            mesh.nodes.insert(tag, place(stream)?);
            stream.several(if parametric == 0 { 0 } else { dimension }, Stream::real)?;
        }
    }
    Ok(())
}

/// In binary, elements of one type come in runs under one header.
fn elements(stream: &mut Stream, mesh: &mut Mesh) -> Result<(), Error> {
    let mut left: i64 = stream.written()?;
    stream.line();
    while left > 0 {
        let head = stream.several(3, Stream::int)?;
        let (kind, run, tags) =
            if stream.binary { (head[0], head[1], head[2]) } else { (head[1], 1, head[2]) };
        let kind = Kind::of(kind)?;
        for _ in 0..run {
            stream.several(stream.binary.into(), Stream::int)?;
            let tags = stream.several(tags, Stream::int)?;
            mesh.add(
                kind,
                &stream.several(kind.nodes as i64, Stream::int)?,
                &tags[..tags.len().min(1)],
            );
        }
        left -= run.max(0);
    }
    Ok(())
}

fn element_blocks(
    stream: &mut Stream,
    entities: &mut Entities,
    mesh: &mut Mesh,
) -> Result<(), Error> {
    for _ in 0..stream.several(4, Stream::count)?[0] {
        let (dimension, entity, kind, count) =
            (stream.int()?, stream.int()?, Kind::of(stream.int()?)?, stream.count()?);
        if dimension == 2 {
            entities.unmeshed.remove(&entity);
        }
        for _ in 0..count {
            let nodes = stream.several(1 + kind.nodes as i64, Stream::count)?;
            let groups = entities.groups.get(&(dimension, entity));
            mesh.add(kind, &nodes[1..], groups.map_or(&[], Vec::as_slice));
        }
    }
    Ok(())
}
