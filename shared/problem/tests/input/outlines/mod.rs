//! Files of outlines give the domain that was drawn, or a refusal with its cause and place.

mod dxf;
mod gmsh;
mod limits;
mod lists;
mod rendered;
mod svg;
mod typed;

use std::f64::consts::PI;

use gfnet_base::Error;
use gfnet_geometry::{Domain, Place};
use gfnet_import::outline::{self, Choice};
use gfnet_problem::input::imported;

use crate::saved_in_every_way;

macro_rules! sample {
    ($path:literal, $area:expr, $holes:literal) => {
        ($path, include_bytes!(concat!("../../../../../", $path)), $area, $holes)
    };
}

const BRACKET: f64 = 5400.0 - 25.0 * PI;
/// The plate, less eight parabolic arcs through points of a circle whose radius squared is 0.08.
const PIPE: f64 = 2.0 - 0.08 * 3.139_147_570_3;

/// Each file with its area and its number of holes.
pub const SAMPLES: [(&str, &[u8], f64, usize); 10] = [
    sample!("examples/bracket.dxf", BRACKET, 2),
    sample!("tests/outlines/bracket.svg", BRACKET, 2),
    sample!("tests/outlines/pipe-2.2-text.msh", PIPE, 1),
    sample!("tests/outlines/pipe-2.2-binary.msh", PIPE, 1),
    sample!("tests/outlines/pipe-4.1-text.msh", PIPE, 1),
    sample!("tests/outlines/pipe-4.1-binary.msh", PIPE, 1),
    sample!("tests/outlines/island.geojson", 8.5, 1),
    sample!("tests/outlines/island.poly", 8.5, 1),
    sample!("tests/outlines/foil-selig.dat", 0.075, 0),
    sample!("tests/outlines/foil-lednicer.dat", 0.075, 0),
];

type Read = Result<(Domain, Vec<String>), Error>;

pub fn read(name: &str, bytes: impl AsRef<[u8]>) -> Read {
    read_part(name, bytes, &Choice::default())
}

fn read_part(name: &str, bytes: impl AsRef<[u8]>, choice: &Choice) -> Read {
    imported(outline::read(name, bytes.as_ref(), choice)?)
}

/// Asserts its area and holes, and that each `|`-separated part of `notes` is in a note.
#[track_caller]
fn assert_domain(read: Read, area: f64, holes: usize, notes: &str) -> Domain {
    let (domain, told) = read.unwrap();
    assert!((domain.true_area() / area - 1.0).abs() < 1e-6, "{} for {area}", domain.true_area());
    assert_eq!(domain.outlines().len(), holes + 1);
    assert!(notes.split('|').all(|note| told.concat().contains(note)), "{told:?}");
    domain
}

fn holds(domain: &Domain, point: [f64; 2]) -> bool {
    domain.locate(point) != Place::Outside
}

/// That of the edges with this name.
fn length_of(domain: &Domain, name: &str) -> f64 {
    let edges = domain.true_curves().unwrap().paths.iter().flatten().flat_map(|path| &path.0);
    edges.filter(|edge| edge.names.iter().any(|own| own == name)).map(|edge| edge.length()).sum()
}

#[test]
fn each_sample_has_its_area_and_holes() {
    for (name, bytes, area, holes) in SAMPLES {
        assert_domain(read(name, bytes), area, holes, "");
    }
}

/// The files of `tests/outlines/awkward`, each with the area, holes and name that its index gives.
pub fn awkward() -> Vec<(String, Vec<u8>, f64, usize, String)> {
    let folder =
        std::path::Path::new(env!("CARGO_MANIFEST_DIR")).join("../../tests/outlines/awkward");
    let index = std::fs::read_to_string(folder.join("index.tsv")).unwrap();
    let file = |row: &str| {
        let [file, area, holes, name, _] = Vec::from_iter(row.split('\t'))[..] else {
            panic!("{row}")
        };
        let bytes = std::fs::read(folder.join(file)).unwrap();
        (file.into(), bytes, area.parse().unwrap(), holes.parse().unwrap(), name.into())
    };
    index.lines().skip(1).map(file).collect()
}

#[test]
fn each_awkward_file_has_its_area_holes_and_name() {
    let files = awkward();
    assert_eq!(files.len(), 20);
    for (file, bytes, area, holes, name) in files {
        println!("{file}");
        let domain = assert_domain(read(&file, bytes), area, holes, "");
        assert!(name.is_empty() || length_of(&domain, &name) > 0.999, "{file}");
    }
}

#[test]
fn a_sample_saved_in_any_way_is_the_same_domain() {
    for (name, bytes, ..) in SAMPLES.iter().filter(|sample| !sample.0.contains("binary")) {
        let (text, original) = (str::from_utf8(bytes).unwrap(), read(name, bytes).unwrap().0);
        for saved in saved_in_every_way(text) {
            assert!(read(name, saved).unwrap().0 == original, "{name}");
        }
        for text in [text.to_uppercase(), text.to_lowercase()] {
            match read(&name.to_uppercase(), text) {
                Ok((domain, _)) => assert_eq!(domain.outlines(), original.outlines(), "{name}"),
                // XML tells letter case apart.
                Err(error) => assert!(name.ends_with("svg") && error.to_string().contains("XML")),
            }
        }
    }
}

#[test]
fn contents_tell_the_kind_whatever_the_name() {
    for (name, bytes, area, holes) in SAMPLES {
        if !name.ends_with("poly") {
            assert_domain(read("download", bytes), area, holes, "");
        }
    }
}

#[test]
fn what_cannot_be_read_says_what_to_export() {
    for (name, bytes, cause) in [
        ("part.dwg", "AC1027", "export the outline as DXF"),
        ("part.step", "ISO-10303-21;", "export the outline as DXF"),
        ("part.dxf", "AutoCAD Binary DXF\r\n", "ASCII DXF"),
        ("part.dxf", "", "empty"),
        ("part.svg", "<html></html>", "`html`|SVG"),
        ("part.msh", "hello", "does not begin as a .msh"),
    ] {
        crate::assert_refused(read(name, bytes), cause);
    }
}
