//! A file of each format version, with the answers that it must give for ever.

use crate::support::{open, repository};

#[test]
fn format_version_1() {
    let expected = include_str!("../models/version-1.csv");
    assert!(expected.lines().count() > 6);
    for row in expected.lines().skip(1) {
        let (file, numbers) = row.split_once(',').unwrap();
        let numbers: Vec<f64> = numbers.split(',').map(|number| number.parse().unwrap()).collect();
        let solver = open(&repository(&format!("tests/models/{file}")));
        let u = solver.solve("1 + x", "y^2", &[[numbers[0], numbers[1]]]).unwrap().u[0].unwrap();
        assert!((u / numbers[2] - 1.0).abs() < 1e-5, "{row}: {u}");
    }
}
