//! Measured data in the formulas of each command, and Bessel functions.

use crate::{Folder, TORSION, assert_near, assert_warns, gfnet, u};

/// A table of a function on a grid over the square.
fn table(function: impl Fn(f64, f64) -> f64) -> String {
    let row = |k: i32| {
        let [x, y] = [k % 9, k / 9].map(|i| f64::from(i) / 4.0 - 1.0);
        format!("{x},{y},{}\n", function(x, y))
    };
    (0..81).map(row).fold("x,y,value\n".into(), |table, row| table + &row)
}

#[test]
fn a_grid_serves_f_g_a_condition_and_a_coefficient() {
    let folder = Folder::new();
    folder.write("cubic.csv", table(|x, y| x.powi(3) * y));
    folder.write("two.csv", table(|_, _| 2.0));
    folder.write("plate.toml", "a = \"k(x, y)\"\n[domain]\nshape = \"square\"");
    let solve = |line: &str| folder.run(&format!("solve {line} --json")).json();

    let answer = solve("square-poisson --data q=cubic.csv --exact q --at 0.5,0.4");
    assert_near(u(&answer, 0), 0.05, 1e-6);
    assert_eq!((&answer["engine"], answer["warnings"].to_string()), (&"green".into(), "[]".into()));
    let sides = "--bc \"all: insulated\" --bc \"left: u = Q - 2\" --bc \"right: du/dn = Q(x, y)\"";
    assert_near(
        u(&solve(&format!("square-poisson --data Q=two.csv {sides} --at 0.5,0")), 0),
        3.0,
        1e-6,
    );
    assert_near(u(&solve("plate.toml --data k=two.csv --f 2 --at 0,0"), 0), TORSION, 1e-5);
    assert_warns(
        &solve("square-poisson --data k=two.csv --f 2 --at 0,0"),
        "--data gives k, which no",
    );
    folder.run("solve plate.toml --data k=two.csv --engine green --f 1").refused("only formulas");
}

#[test]
fn a_series_drives_heat_and_must_last_to_the_end() {
    let folder = Folder::new();
    folder.write("power.csv", "time (s);power (W)\n0;0\n1;2\n1;0,5\n3;0,5\n");
    let line =
        "heat square-poisson --data p=power.csv --f \"p(t)\" --bc \"all: insulated\" --at 0,0";
    assert_near(u(&folder.run(&format!("{line} --time 3 --json")).json(), 0), 2.0, 1e-5);
    folder.run(&format!("{line} --time 4")).refused("the data p does not reach 4|from 0 to 3");
}

#[test]
fn bad_data_is_refused_with_its_place_and_the_mend() {
    let folder = Folder::new();
    folder.write("gap.csv", table(|x, y| if (x, y) == (0.25, -0.5) { f64::NAN } else { 1.0 }));
    folder.write("even@2.txt", "1 1 1 1\n".repeat(4));
    let solve = |flags: &str| folder.run(&format!("solve square-poisson --at 0,0 {flags}"));
    assert_near(u(&solve("--data q=even@2.txt --f q --json").json(), 0), TORSION, 1e-6);
    solve("--data q=gap.csv --f q").refused("a gap at (0.25, -0.5)");
    solve("--data q=even@2.txt@0,-1,1,1 --f q").refused("does not reach (-0.|x from 0 to 1");
    solve("--data q=gap.csv@0,0,1,1 --f q").refused("gap.csv|coordinates of its own");
    solve("--f field.csv").refused("--data \"q=field.csv\" --f q");
    solve("--data gap.csv").refused("q=field.npy");
    solve("--data q=even@2.txt --set q=1").refused("both give q");
    solve("--data q=gap.csv --out gap.csv").refused("would be lost");
}

#[test]
fn a_mode_of_the_disc_is_an_exact_solution() {
    let line =
        "solve disc-poisson --exact \"J_2(besseljzero(2, 1) r) cos(2 theta)\" --at 0.5,0 --json";
    assert_near(u(&gfnet(line).json(), 0), 0.455_062_5, 1e-5);
}
