//! What an outline file of ten times the size costs to read.

use std::f64::consts::TAU;
use std::fs;

use anyhow::Result;

use crate::arguments::Bench;
use crate::growth::compare;
use crate::measure::heading;

const USUAL: usize = 20_000;

type Edge = (usize, [f64; 2], [f64; 2]);
/// A file's text, from its outline's edges.
type Writer = fn(&[Edge]) -> String;

const WRITERS: [(&str, Writer); 6] =
    [("svg", svg), ("dxf", dxf), ("msh", msh), ("geojson", geojson), ("poly", poly), ("dat", dat)];

fn each(edges: &[Edge], write: impl Fn(Edge) -> String) -> String {
    edges.iter().copied().map(write).collect()
}

fn svg(edges: &[Edge]) -> String {
    let steps = each(edges, |(_, _, [x, y])| format!("L{x} {y}"));
    format!("<svg xmlns='http://www.w3.org/2000/svg'><path d='M{}Z'/></svg>", &steps[1..])
}

fn dxf(edges: &[Edge]) -> String {
    let lines =
        each(edges, |(_, [a, b], [c, d])| format!("0\nLINE\n10\n{a}\n20\n{b}\n11\n{c}\n21\n{d}\n"));
    format!("0\nSECTION\n2\nENTITIES\n{lines}0\nENDSEC\n0\nEOF\n")
}

/// A fan about the centre.
fn msh(edges: &[Edge]) -> String {
    let (n, centre) = (edges.len(), edges.len() + 1);
    let nodes = each(edges, |(k, [x, y], _)| format!("{k} {x} {y} 0\n"));
    let faces = each(edges, |(k, ..)| format!("{k} 2 0 {centre} {k} {}\n", k % n + 1));
    format!(
        "$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$Nodes\n{centre}\n{nodes}{centre} 0 0 0\n$EndNodes\n\
         $Elements\n{n}\n{faces}$EndElements\n"
    )
}

fn geojson(edges: &[Edge]) -> String {
    let ring: Vec<_> = edges.iter().map(|edge| edge.1).collect();
    format!(r#"{{"type": "Polygon", "coordinates": [{ring:?}]}}"#)
}

fn poly(edges: &[Edge]) -> String {
    let (n, vertices) = (edges.len(), each(edges, |(k, [x, y], _)| format!("{k} {x} {y}\n")));
    let segments = each(edges, |(k, ..)| format!("{k} {k} {}\n", k % n + 1));
    format!("{n} 2 0 0\n{vertices}{n} 0\n{segments}0\n")
}

fn dat(edges: &[Edge]) -> String {
    each(edges, |(_, [x, y], _)| format!("{x} {y}\n"))
}

pub fn report(bench: &Bench) -> Result<()> {
    let scratch = tempfile::tempdir()?;
    heading(&["`gfnet info` on 20,000 → 200,000 edges", "CPU time", "Memory"]);
    for (extension, write) in WRITERS {
        compare(extension, |factor| {
            let count = USUAL * factor;
            let vertex = |k: usize| {
                let angle = TAU * (k % count) as f64 / count as f64;
                let radius = 1.0 + 0.1 * (9.0 * angle).cos() + 0.01 * (101.0 * angle).sin();
                [radius * angle.cos(), radius * angle.sin()]
            };
            let edges: Vec<_> = (1..=count).map(|k| (k, vertex(k), vertex(k + 1))).collect();
            let file = scratch.path().join("coast").with_extension(extension);
            fs::write(&file, write(&edges))?;
            bench.cost(|gfnet| gfnet.arg("info").arg(&file))
        })?;
    }
    Ok(())
}
