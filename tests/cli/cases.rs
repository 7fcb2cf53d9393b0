//! A whole job in one file, its parameters, and sweeps of them.

use crate::{Folder, assert_near, gfnet, u};

/// At the centre, the steady u is 1 + q/(4k).
const DISC: &str = "a = 'k'\nc = 2\n[domain]\nshape = 'disc'\n\
    [case]\nset = { k = 2, q = 8 }\nf = 'q'\ng = 1\nat = [[0, 0]]\ntime = 50\n";

#[test]
fn a_flag_overrides_its_key_and_a_condition_adds() {
    let folder = Folder::new();
    folder.write("disc.toml", DISC);
    for (line, right) in [
        ("solve disc.toml", 2.0),
        ("solve disc.toml --f 0", 1.0),
        ("solve disc.toml --set k=1", 3.0),
        ("solve disc.toml --at 0.5,0", 1.75),
        (r#"solve disc.toml --bc "all: u = 5""#, 6.0),
        ("heat disc.toml", 2.0),
        ("green disc.toml --source 0.5,0", 2f64.ln() / (4.0 * std::f64::consts::PI)),
    ] {
        assert_near(u(&folder.run(&format!("{line} --json")).json(), 0), right, 1e-4 * right);
    }
    folder.write("disc.toml", DISC.replace("time", "tmie"));
    folder.run("solve disc.toml").refused("tmie|time");
}

#[test]
fn a_case_finds_its_data_beside_itself() {
    let folder = Folder::new();
    std::fs::create_dir(folder.path("job")).unwrap();
    folder.write("job/q.csv", "x,y,q\n-1,-1,4\n1,-1,4\n-1,1,4\n1,1,4\n");
    folder.write(
        "job/disc.toml",
        "[domain]\nshape = 'disc'\n[case]\nf = 'q(x, y)'\ndata = { q = 'q.csv' }",
    );
    assert_near(u(&folder.run("solve job/disc.toml --at 0,0 --json").json(), 0), 1.0, 1e-4);
}

#[test]
fn a_sweep_has_a_row_and_an_entry_for_each_value() {
    let folder = Folder::new();
    folder.write("disc.toml", DISC);
    let answer = folder
        .run("solve disc.toml --sweep k=1:4:4 --totals --json -o k.csv -o k.svg -o k.png")
        .json();
    let (entries, table) = (answer["sweep"].as_array().unwrap(), folder.text("k.csv"));
    assert_eq!((entries.len(), table.lines().count()), (4, 5));
    for ((entry, row), k) in entries.iter().zip(table.lines().skip(1)).zip([1.0, 2.0, 3.0, 4.0]) {
        let cells = Vec::from_iter(row.split(',').take(2).map(|cell| cell.parse::<f64>().unwrap()));
        assert_eq!((cells[0], cells[1]), (k, u(entry, 0)));
        assert_near(cells[1], 1.0 + 2.0 / k, 1e-4);
    }
    assert!(folder.text("k.svg").contains("greatest_u"));
    let modes = folder.run("modes disc.toml -n 1 --sweep k=1:100:3:log --json").json();
    assert_near(modes["sweep"][1]["eigenvalues"][0].as_f64().unwrap(), 5.0 * 5.783_185_963, 1e-3);
    // The rows before a value that fails are kept.
    let run = folder.run("solve disc.toml --sweep k=1:-1:3");
    assert!(run.code == Some(2) && run.err.contains("k = 0") && run.out.lines().count() == 2);
    folder.run("solve disc.toml --sweep z=1:2:3").refused("z");
}

#[test]
fn b_c_and_d_are_still_names_for_parameters() {
    let answer = gfnet(
        r#"solve disc-poisson --f "b c" --g d --set b=2 --set c=4 --set d=1 --at 0,0 --json"#,
    )
    .json();
    assert_near(u(&answer, 0), 3.0, 1e-6);
}
