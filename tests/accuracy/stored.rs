//! A file of each format version, with the answers that it must give for ever.

use gfnet_formula::Formula;
use gfnet_geometry::norm::relative_error;
use gfnet_network::Cpu;
use gfnet_solve::executor::complete;
use gfnet_solve::field::{Batch, Kernel};
use gfnet_solve::solver::{Data, Detail, Solver};

use crate::support::{ALONE, library, open, repository, solve};

const F: &str = "1 + x";
const G: &str = "y^2";

/// Each row's model, point and value.
fn rows(version: u32) -> Vec<(Solver, [f64; 2], f64)> {
    let table = std::fs::read_to_string(repository(&format!("tests/models/version-{version}.csv")));
    let row = |row: &str| {
        let (file, numbers) = row.split_once(',').unwrap();
        let numbers: Vec<f64> = numbers.split(',').map(|number| number.parse().unwrap()).collect();
        let path = repository(&format!("tests/models/{file}"));
        let solver = open(&path);
        assert_eq!(solver.model().format_version(), version);
        assert!(solver.model().to_bytes() == std::fs::read(path).unwrap(), "{file} lost something");
        (solver, [numbers[0], numbers[1]], numbers[2])
    };
    let rows: Vec<_> = table.unwrap().lines().skip(1).map(row).collect();
    assert!(rows.len() >= 4);
    rows
}

/// Its values are those of the network alone.
#[test]
fn format_version_1() {
    for (solver, point, expected) in rows(1) {
        let [f, g] = [F, G].map(|text| Formula::parse(text).unwrap());
        let alone = solve(&solver, Data::new(f, g), &[point], ALONE).values[0].unwrap().u();
        assert!((alone / expected - 1.0).abs() < 1e-5, "{expected}: {alone}");
    }
    // The stored error is one in l2, and each file has two rows.
    for rows in rows(1).chunks(2) {
        let (points, before): (Vec<_>, Vec<_>) = rows.iter().map(|row| (row.1, row.2)).unzip();
        let now: Vec<_> =
            library(&rows[0].0).solve(F, G, &points).unwrap().u.into_iter().flatten().collect();
        let moved = relative_error(&[1.0; 2], &now, &before).unwrap();
        assert!(moved <= rows[0].0.model().estimated_error(), "{before:?}: {now:?}");
    }
}

#[test]
fn format_version_2() {
    for (solver, point, expected) in rows(2) {
        let model = solver.model();
        assert!(model.estimated_error() < 0.1 * model.network_error());
        let u = library(&solver).solve(F, G, &[point]).unwrap().u[0].unwrap();
        assert!((u / expected - 1.0).abs() <= model.training().tolerance, "{expected}: {u}");
    }
}

#[test]
fn format_version_3() {
    for (solver, point, expected) in rows(3) {
        let model = solver.model();
        let curves = model.problem().domain().true_curves().unwrap();
        let edges = || curves.paths.iter().flatten().flat_map(|path| &path.0);
        let is_named = edges().any(|edge| edge.names == ["clamp"]);
        assert!(edges().any(|edge| !edge.is_straight()));
        assert_eq!(is_named, model.problem().name() == "bracket");
        let u = library(&solver).solve(F, G, &[point]).unwrap().u[0].unwrap();
        assert!((u / expected - 1.0).abs() <= model.training().tolerance, "{expected}: {u}");
    }
}

/// These networks are rough, so their kernels need the jets of defect correction too.
#[test]
fn a_kernel_built_in_batches_for_a_gpu_is_the_one_built_row_by_row() {
    let data = Data::new(Formula::parse(F).unwrap(), Formula::parse(G).unwrap());
    for name in ["version-2-mapped", "version-3-bracket"] {
        let solver = open(&repository(&format!("tests/models/{name}.gfnet")));
        let kernel = solver.picture_kernel(Detail::Fine, false).unwrap();
        complete(solver.build(&Cpu, &kernel, usize::MAX));
        let twin = kernel.blank();
        while twin.progress() < 1.0 {
            let mut batch = Batch::new(&twin, solver.learned());
            while batch.pairings().outputs() < 3_000_000 && batch.grow() {}
            assert!(batch.pairings().entries.iter().any(|entry| entry.parts == 4), "{name}");
            let outputs = Cpu::paired(batch.pairings());
            while batch.settle(&outputs) {}
        }
        let projection = kernel.interpolate(solver.model().problem().domain(), &data).unwrap();
        let [found, expected] =
            [&twin, &*kernel].map(|own: &Kernel| own.solve(&projection).whole());
        let miss = relative_error(&vec![1.0; found.len()], &found, &expected).unwrap();
        assert!(miss < 1e-7, "{name}: {miss:e}");
    }
}
