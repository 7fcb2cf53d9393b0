use super::{Read, SAMPLES, assert_domain, length_of, read};
use crate::assert_refused;

/// In format 2.2, from each node's coordinates, and each element's type, tags and nodes.
fn mesh(nodes: &[&str], elements: &[&str]) -> Read {
    let [nodes, elements] = [nodes, elements].map(|rows| {
        let numbered = rows.iter().zip(1..).map(|(row, number)| format!("{number} {row}\n"));
        format!("{}\n{}", rows.len(), String::from_iter(numbered))
    });
    let head = "$MeshFormat\n2.2 0 8\n$EndMeshFormat";
    read("a.msh", format!("{head}\n$Nodes\n{nodes}$EndNodes\n$Elements\n{elements}$EndElements\n"))
}

const SQUARE: [&str; 4] = ["0 0 0", "1 0 0", "1 1 0", "0 1 0"];

#[test]
fn physical_groups_keep_their_names_in_every_format() {
    for (name, bytes, ..) in SAMPLES.iter().filter(|sample| sample.0.ends_with("msh")) {
        let domain = read(name, bytes).unwrap().0;
        let lengths = ["hot side", "physical7", "plate"].map(|name| length_of(&domain, name));
        assert_eq!(lengths, [1.0, 1.0, 0.0], "{name}");
        assert!((length_of(&domain, "pipe") - 1.777).abs() < 1e-3, "{name}");
    }
}

#[test]
fn the_boundary_is_that_of_the_faces_with_their_curves() {
    assert_domain(mesh(&SQUARE, &["3 0 1 2 3 4"]), 1.0, 0, "");
    // Format 2 repeats a face for each of its groups.
    assert_domain(mesh(&SQUARE, &["2 1 5 1 2 3", "2 1 6 1 2 3", "2 0 4 3 1"]), 1.0, 0, "");
    let bulging = ["0 0 0", "1 0 0", "0 1 0", "0.5 -0.3 0", "0.5 0.5 0", "0 0.5 0"];
    assert_domain(mesh(&bulging, &["9 0 1 2 3 4 5 6"]), 0.7, 0, "");
}

#[test]
fn a_mesh_that_is_no_plane_region_is_refused() {
    let tilted = ["0 0 0", "1 0 0", "0 1 0", "0 0 1"];
    assert_refused(mesh(&tilted, &["4 0 1 2 3 4"]), "3D mesh|gmsh -2");
    assert_refused(mesh(&tilted, &["2 0 1 2 4"]), "surface in 3D|xy plane");
    assert_refused(mesh(&SQUARE, &["1 0 1 2"]), "no triangles|physical groups");
    assert_refused(mesh(&SQUARE, &["2 0 1 2 9"]), "node 9");
    assert_refused(read("a.msh", "$MeshFormat\n4 0 8\n$EndMeshFormat"), "format 4;|4.1 or 2.2");
    for (name, bytes, ..) in SAMPLES.iter().filter(|sample| sample.0.ends_with("msh")) {
        assert_refused(read(name, &bytes[..bytes.len() - 60]), "cut short");
    }
}

#[test]
fn a_file_of_one_partition_says_that_it_is_not_the_whole() {
    let notes = |bytes: &[u8]| read("a.msh", bytes).unwrap().1.concat();
    assert!(
        notes(include_bytes!("../../../../../tests/outlines/one-partition.msh"))
            .contains("partitions")
    );
    assert_eq!(notes(include_bytes!("../../../../../tests/outlines/awkward/g41part.msh")), "");
}
