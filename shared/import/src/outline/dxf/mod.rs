//! DXF, from R12 on: the curves of model space, with its blocks put in place.

mod entities;
mod layers;
mod records;
mod text;

use std::collections::{BTreeSet, HashMap};
use std::ops::Range;

use gfnet_base::{Error, refuse};
use gfnet_geometry::{Bezier, C, Edge, Path};
use layers::{Pen, Tables};
use records::{Record, records};

use super::affine::{Affine, apply};
use super::chain::closed_loops;
use super::materials::Layers;
use super::notes::Notes;
use super::regions::{Region, nest};
use crate::limits::{Budget, check_nesting};
use crate::text::{name, quoted, unknown_name};

/// What annotates a drawing, or belongs to another record.
const SILENT: [&str; 4] = ["VERTEX", "SEQEND", "ATTRIB", "ATTDEF"];

pub fn is_dxf(text: &str) -> bool {
    let mut lines = text.lines().map(str::trim);
    match lines.next() {
        Some("999") => true,
        Some("0") => lines.next().is_some_and(|line| line.eq_ignore_ascii_case("SECTION")),
        _ => false,
    }
}

struct Drawing<'a> {
    /// The header of each block with its entities, by its name in capitals.
    blocks: HashMap<String, &'a [Record<'a>]>,
    tables: Tables<'a>,
    wanted: &'a [String],
    /// Layers that are read by themselves, unless they are wanted.
    materials: &'a [String],
    /// The layers that have curves.
    seen: BTreeSet<String>,
    edges: Vec<Edge>,
    /// The edges of each closed polyline that has no inside.
    flat: Vec<Range<usize>>,
    budget: Budget,
    notes: &'a mut Notes,
}

/// `guessed` is the text of `bytes`, read without regard to their code page.
pub fn read(
    bytes: &[u8],
    guessed: &str,
    Layers { wanted, materials }: Layers,
    notes: &mut Notes,
) -> Result<Vec<Region>, Error> {
    let text = text::text(bytes, guessed, notes);
    let records = records(&text)?;
    let section = |title: &str| {
        let start = records
            .iter()
            .position(|r| r.kind == "SECTION" && r.text(2).eq_ignore_ascii_case(title));
        let rest = &records[start.map_or(records.len(), |start| start + 1)..];
        rest.split(|record| record.kind == "ENDSEC").next().unwrap_or_default()
    };
    let blocks = section("BLOCKS").split(|record| record.kind == "ENDBLK");
    if section("OBJECTS").iter().any(|record| record.kind == "SPATIAL_FILTER") {
        notes.add("a block is clipped, and is read whole");
    }
    let mut drawing = Drawing {
        blocks: blocks
            .filter_map(|block| Some((block.first()?.text(2).to_uppercase(), block)))
            .collect(),
        tables: Tables::of(section("TABLES"))?,
        wanted,
        materials,
        seen: BTreeSet::new(),
        edges: Vec::new(),
        flat: Vec::new(),
        budget: Budget::default(),
        notes,
    };
    drawing.draw(section("ENTITIES"), Affine::IDENTITY, Pen::PLAIN, 0)?;
    let Drawing { edges, flat, seen, .. } = drawing;
    unknown_name("layer", wanted, &seen)?;
    if edges.is_empty() && wanted.is_empty() && !materials.is_empty() {
        return Ok(Vec::new());
    } else if edges.is_empty() {
        refuse!(
            Domain,
            "it has no lines, arcs, polylines or splines in sight in model space; draw the outline with those"
        );
    }
    nest(loops(edges, &flat, notes)?)
}

/// A `flat` polyline may be a doubled part of an outline. It is left out only if that fails.
fn loops(edges: Vec<Edge>, flat: &[Range<usize>], notes: &mut Notes) -> Result<Vec<Path>, Error> {
    if flat.is_empty() {
        return closed_loops(edges, notes);
    }
    let mut is_kept = vec![true; edges.len()];
    flat.iter().for_each(|range| is_kept[range.clone()].fill(false));
    let others =
        Vec::from_iter(edges.iter().zip(is_kept).filter(|own| own.1).map(|own| own.0.clone()));
    let mut told = Notes::default();
    match closed_loops(edges, &mut told) {
        Ok(loops) if !loops.iter().any(is_flat) => {
            notes.append(told);
            Ok(loops)
        }
        _ if others.is_empty() => {
            refuse!(Domain, "its closed polylines have no area; draw the outline")
        }
        _ => {
            flat.iter().for_each(|_| notes.add("a closed polyline of no area is passed over"));
            closed_loops(others, notes)
        }
    }
}

/// Whether a loop returns the way that it came. A figure of eight may have no net area either, but
/// it winds around the points beside it.
fn is_flat(path: &Path) -> bool {
    /// Relative to its length.
    const THIN: f64 = 1e-9;
    const TRIALS: usize = 64;
    let length: f64 = path.0.iter().map(Edge::length).sum();
    let is_bare = |span: &Bezier| {
        let (point, slope) = span.at(0.437);
        let aside = C::I * slope * (1e3 * THIN * length / slope.norm());
        path.winding(point + aside) == 0 && path.winding(point - aside) == 0
    };
    path.area().abs() <= THIN * length * length
        && path.spans().step_by(path.0.len().div_ceil(TRIALS).max(1)).all(is_bare)
}

impl<'a> Drawing<'a> {
    /// `inherited` is the pen of the `INSERT` that brings them in.
    fn draw(
        &mut self,
        records: &'a [Record<'a>],
        map: Affine,
        inherited: Pen<'a>,
        depth: usize,
    ) -> Result<(), Error> {
        check_nesting(depth)?;
        for (index, record) in records.iter().enumerate() {
            self.budget.spend(1)?;
            let pen = self.tables.pen(record, inherited);
            let on_paper = record.number(67, 0.0)? == 1.0 || record.number(60, 0.0)? == 1.0;
            if on_paper || SILENT.contains(&record.kind.as_str()) {
                continue;
            }
            // A block on any layer may hold curves on another.
            if record.kind == "INSERT"
                && !(self.wanted.is_empty() && self.tables.is_frozen(pen.layer)?)
            {
                self.insert(record, map, pen, depth)?;
                continue;
            }
            self.seen.insert(name(pen.layer));
            if !self.shows(pen)? {
                continue;
            }
            let Some(mut edges) = entities::edges(record, &records[index + 1..], self.notes)?
            else {
                self.notes.add(format!("{} is passed over", quoted(&record.kind)));
                continue;
            };
            self.budget.spend(edges.iter().map(|edge| edge.spans.len()).sum())?;
            for edge in &mut edges {
                edge.transform(|z| apply(map, z));
                edge.names.extend((pen.layer != "0").then(|| name(pen.layer)));
            }
            let path = Path(edges);
            if let [first, .., last] = &path.0[..]
                && first.ends()[0] == last.ends()[1]
                && is_flat(&path)
            {
                self.flat.push(self.edges.len()..self.edges.len() + path.0.len());
            }
            self.edges.extend(path.0);
        }
        Ok(())
    }

    fn shows(&mut self, Pen { layer, line_type }: Pen) -> Result<bool, Error> {
        let is_among = |names: &[String]| {
            names.iter().any(|wanted| wanted.to_lowercase() == name(layer).to_lowercase())
        };
        if !self.wanted.is_empty() || is_among(self.materials) {
            return Ok(is_among(self.wanted));
        }
        if self.tables.is_hidden(layer)? {
            self.notes
                .add(format!("an entity on the hidden layer {} is passed over", quoted(layer)));
            return Ok(false);
        }
        let is_dashed = self.tables.is_dashed(line_type);
        match is_dashed {
            Some(true) => self.notes.add("a dashed line is passed over; name its layer to keep it"),
            Some(false) => {}
            None => self.notes.add(format!(
                "the line type {} is not defined, and is read as solid",
                quoted(line_type)
            )),
        }
        Ok(is_dashed != Some(true))
    }

    fn insert(
        &mut self,
        record: &Record,
        map: Affine,
        pen: Pen<'a>,
        depth: usize,
    ) -> Result<(), Error> {
        let Some([header, entities @ ..]) =
            self.blocks.get(&record.text(2).to_uppercase()).copied()
        else {
            return Err(record.fault(&format!(
                "names the block {}, which the file lacks; bind it, and export again",
                quoted(record.text(2))
            )));
        };
        if header.flag(4)? {
            let block = quoted(record.text(2));
            self.notes.add(format!("the block {block} is in another file; to keep it, bind it"));
        }
        let shift = |z: C| Affine::translate((z.re, z.im));
        let place = map
            * entities::plane(record)?
            * shift(record.point(10)?)
            * Affine::rotate(record.number(50, 0.0)?.to_radians());
        let scale = Affine::scale_non_uniform(record.number(41, 1.0)?, record.number(42, 1.0)?)
            * shift(-header.point(10)?);
        let [columns, rows] =
            [record.number(70, 1.0)?, record.number(71, 1.0)?].map(|count| (count as usize).max(1));
        let spacing = [record.number(44, 0.0)?, record.number(45, 0.0)?];
        self.budget.spend(columns.saturating_mul(rows))?;
        for k in 0..columns * rows {
            let step =
                shift(C::new((k % columns) as f64 * spacing[0], (k / columns) as f64 * spacing[1]));
            self.draw(entities, place * step * scale, pen, depth + 1)?;
        }
        Ok(())
    }
}
