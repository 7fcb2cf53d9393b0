//! No two files or modules of a crate depend on each other, directly or by way of others. Between
//! crates, Cargo sees to that.

mod modules;

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

use modules::Crate;

type Graph = BTreeMap<String, BTreeSet<String>>;

/// Who uses whom among files, and among the modules that share a parent.
fn graphs(root: &Path) -> [Graph; 2] {
    let (mut files, mut siblings) = (Graph::new(), Graph::new());
    for (user, used) in Crate::read(root).uses() {
        files.entry(user.join("::")).or_default().insert(used.join("::"));
        let shared = user.iter().zip(&used).take_while(|(a, b)| a == b).count();
        if let (Some(user), Some(used)) = (user.get(..=shared), used.get(..=shared)) {
            siblings.entry(user.join("::")).or_default().insert(used.join("::"));
        }
    }
    [files, siblings]
}

/// The edges that lie on a cycle.
fn cycles(graph: &Graph) -> Vec<String> {
    let reaches = |from: &String, to: &String| {
        let (mut seen, mut open) = (BTreeSet::new(), vec![from]);
        while let Some(next) = open.pop() {
            open.extend(graph.get(next).into_iter().flatten().filter(|&node| seen.insert(node)));
        }
        seen.contains(to)
    };
    let edges = graph.iter().flat_map(|(user, all)| all.iter().map(move |used| (user, used)));
    edges
        .filter(|(user, used)| reaches(used, user))
        .map(|(user, used)| format!("{user} -> {used}"))
        .collect()
}

fn crate_roots() -> Vec<PathBuf> {
    let top = Path::new(env!("CARGO_MANIFEST_DIR")).join("..");
    let folders =
        ["", "app", "shared"].into_iter().flat_map(|parent| top.join(parent).read_dir().unwrap());
    let roots = folders.flat_map(|folder| {
        let folder = folder.unwrap().path();
        ["src/lib.rs", "src/main.rs"].map(|root| folder.join(root))
    });
    roots.filter(|root| root.is_file()).collect()
}

#[test]
fn no_crate_has_a_cycle() {
    let roots = crate_roots();
    assert!(roots.len() >= 19, "{roots:?}");
    let mut report = String::new();
    for root in roots {
        let edges: BTreeSet<_> = graphs(&root).iter().flat_map(cycles).collect();
        report.extend(edges.iter().map(|edge| format!("{}: {edge}\n", root.display())));
    }
    assert!(report.is_empty(), "\n{report}");
}

#[test]
fn a_cycle_is_found_through_a_re_export_and_between_modules() {
    let folder = tempfile::tempdir().unwrap();
    std::fs::create_dir(folder.path().join("a")).unwrap();
    for (name, text) in [
        ("lib.rs", "mod a; mod b; mod c; pub use b::B;"),
        ("a/mod.rs", "pub mod one; pub mod two;"),
        ("a/one.rs", "use crate::B;"),
        ("a/two.rs", "pub struct Two;"),
        ("b.rs", "pub struct B(crate::a::two::Two, super::c::C);"),
        ("c.rs", "use crate::{B as Other}; pub struct C;"),
    ] {
        std::fs::write(folder.path().join(name), text).unwrap();
    }
    let [files, siblings] = graphs(&folder.path().join("lib.rs")).each_ref().map(cycles);
    assert_eq!(files, ["crate::b -> crate::c", "crate::c -> crate::b"]);
    assert!(siblings.contains(&"crate::a -> crate::b".into()), "{siblings:?}");
}
