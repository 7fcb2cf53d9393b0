//! DXF, from R12 on: the curves of model space, with its blocks put in place.

mod entities;
mod records;

use std::collections::{BTreeSet, HashMap};

use gfnet_base::{Error, refuse};
use gfnet_geometry::{C, Edge};
use records::{Record, records};

use super::affine::{Affine, apply};
use super::chain::closed_loops;
use super::notes::Notes;
use super::regions::{Region, nest};
use crate::limits::{Budget, check_nesting};
use crate::text::{name, quoted, unknown_name};

/// Line types that draw axes and hidden edges, and never a part's outline.
const BROKEN: [&str; 6] = ["CENTER", "DASH", "HIDDEN", "PHANTOM", "DIVIDE", "DOT"];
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
    /// By name in capitals: the header of each block with its entities, and each layer.
    blocks: HashMap<String, &'a [Record<'a>]>,
    layers: HashMap<String, &'a Record<'a>>,
    wanted: &'a [String],
    /// The layers that have curves.
    seen: BTreeSet<String>,
    edges: Vec<Edge>,
    budget: Budget,
    notes: &'a mut Notes,
}

pub fn read(text: &str, wanted: &[String], notes: &mut Notes) -> Result<Vec<Region>, Error> {
    let records = records(text)?;
    let section = |title: &str| {
        let start = records
            .iter()
            .position(|r| r.kind == "SECTION" && r.text(2).eq_ignore_ascii_case(title));
        let rest = &records[start.map_or(records.len(), |start| start + 1)..];
        rest.split(|record| record.kind == "ENDSEC").next().unwrap_or_default()
    };
    let blocks = section("BLOCKS").split(|record| record.kind == "ENDBLK");
    let layers = section("TABLES").iter().filter(|record| record.kind == "LAYER");
    let mut drawing = Drawing {
        blocks: blocks
            .filter_map(|block| Some((block.first()?.text(2).to_uppercase(), block)))
            .collect(),
        layers: layers.map(|layer| (layer.text(2).to_uppercase(), layer)).collect(),
        wanted,
        seen: BTreeSet::new(),
        edges: Vec::new(),
        budget: Budget::default(),
        notes,
    };
    drawing.draw(section("ENTITIES"), Affine::IDENTITY, "0", 0)?;
    let Drawing { edges, seen, .. } = drawing;
    unknown_name("layer", wanted, &seen)?;
    if edges.is_empty() {
        refuse!(
            Domain,
            "it has no lines, arcs, polylines or splines in sight in model space; draw the outline with those"
        );
    }
    nest(closed_loops(edges, notes)?)
}

impl Drawing<'_> {
    /// What is on layer 0 in a block takes the layer of its `INSERT`.
    fn draw(
        &mut self,
        records: &[Record],
        map: Affine,
        inherited: &str,
        depth: usize,
    ) -> Result<(), Error> {
        check_nesting(depth)?;
        for (index, record) in records.iter().enumerate() {
            self.budget.spend(1)?;
            let layer = Some(record.text(8))
                .filter(|layer| !["", "0"].contains(layer))
                .unwrap_or(inherited);
            let on_paper = record.number(67, 0.0)? == 1.0 || record.number(60, 0.0)? == 1.0;
            if on_paper || SILENT.contains(&record.kind.as_str()) {
                continue;
            }
            let shown = self.shows(record, layer)?;
            // A block on any layer may hold curves on one that was asked for.
            if record.kind == "INSERT" && (shown || !self.wanted.is_empty()) {
                self.insert(record, map, layer, depth)?;
                continue;
            }
            self.seen.insert(name(layer));
            if !shown {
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
                edge.names.extend((layer != "0").then(|| name(layer)));
            }
            self.edges.append(&mut edges);
        }
        Ok(())
    }

    fn shows(&mut self, record: &Record, layer: &str) -> Result<bool, Error> {
        if !self.wanted.is_empty() {
            return Ok(self
                .wanted
                .iter()
                .any(|wanted| wanted.to_lowercase() == name(layer).to_lowercase()));
        }
        let entry = self.layers.get(&layer.to_uppercase());
        let is_off =
            |entry: &&Record| Ok::<_, Error>(entry.number(62, 1.0)? < 0.0 || entry.flag(1)?);
        let own = Some(record.text(6))
            .filter(|own| !own.is_empty() && !own.eq_ignore_ascii_case("BYLAYER"));
        let line_type = own.or(entry.map(|entry| entry.text(6))).unwrap_or_default().to_uppercase();
        let why = if entry.map_or(Ok(false), is_off)? || layer.eq_ignore_ascii_case("DEFPOINTS") {
            format!("an entity on the hidden layer {} is passed over", quoted(layer))
        } else if BROKEN.iter().any(|broken| line_type.contains(broken)) {
            "a dashed line is passed over; name its layer to keep it".into()
        } else {
            return Ok(true);
        };
        self.notes.add(why);
        Ok(false)
    }

    fn insert(
        &mut self,
        record: &Record,
        map: Affine,
        layer: &str,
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
            self.draw(entities, place * step * scale, layer, depth + 1)?;
        }
        Ok(())
    }
}
