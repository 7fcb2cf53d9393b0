//! Files of measured data, and the functions that they become.

use fastrand::Rng;
use gfnet_data::Samples;
use gfnet_formula::{Formula, Scope};
use gfnet_geometry::{Domain, Outline};

fn file(name: &str) -> Vec<u8> {
    std::fs::read(format!("{}/tests/files/{name}", env!("CARGO_MANIFEST_DIR"))).unwrap()
}

fn rectangle([x0, y0, x1, y1]: [f64; 4]) -> Domain {
    Domain::new(Outline::Polygon(vec![[x0, y0], [x1, y0], [x1, y1], [x0, y1]]), Vec::new()).unwrap()
}

/// The formula `text`, in which `q` is the data.
fn formula(samples: &Samples, domain: &Domain, text: &str) -> Result<Formula, String> {
    let measured = vec![samples.on(domain, "q").map_err(|error| error.to_string())?];
    let scope = Scope { measured, values: Vec::new() };
    scope.parse(text, &['t'.into()]).map_err(|error| error.to_string())
}

fn read(bytes: &[u8], domain: &Domain) -> Result<Formula, String> {
    formula(&Samples::read(bytes, "q").map_err(|error| error.to_string())?, domain, "q")
}

#[track_caller]
fn assert_refused<T: std::fmt::Debug>(result: Result<T, String>, words: &str) {
    let message = result.unwrap_err();
    assert!(message.contains(words), "{message}");
}

#[test]
fn arrays_start_at_the_bottom_and_images_at_the_top() {
    for name in ["double.npy", "half-by-columns.npy", "bytes-in-a-batch.npy"] {
        let q = read(&file(name), &rectangle([0.0, 0.0, 3.0, 2.0])).unwrap();
        assert!((q.value([0.5, 1.75]) - 18.0).abs() < 1e-12, "{name}");
    }
    // The pixels' centres lie at whole numbers, and their squares fill the box.
    let pixels = rectangle([-0.5, -0.5, 3.5, 2.5]);
    for name in ["grey.png", "palette.png", "deep.png"] {
        let q = read(&file(name), &pixels).unwrap();
        assert!((255.0 * q.value([-0.5, 1.75]) - 17.0).abs() < 1e-12, "{name}");
    }
    assert_refused(read(&file("coloured.png"), &pixels), "column 2 and row 1");
    assert_refused(read(&file("holed.png"), &pixels), "a gap at (2, 1)");
    assert_refused(read(&file("complex.npy"), &pixels), "no plain real numbers");
    assert_refused(read(&file("list.npy"), &pixels), "[40, 3]");
    assert_refused(read(b"PK\x03\x04", &pixels), ".npz");
}

#[test]
fn no_damage_to_a_file_panics() {
    let (mut rng, domain) = (Rng::with_seed(1), rectangle([0.0, 0.0, 3.0, 2.0]));
    let tables = [
        "x,y,q\n0,0,1\n3,0,2\n0,2,3\n3,2,4\n1,1,5\n",
        "t;q\n0;1,5\n1;2\n1;3\n",
        "1 2 3 4\n5 nan 7 8\n",
    ];
    let files = ["double.npy", "half-by-columns.npy", "palette.png"].map(file);
    let mut refused = 0;
    for whole in files.into_iter().chain(tables.map(Vec::from)) {
        for _ in 0..3000 {
            let mut bytes = whole[..whole.len() - rng.usize(..4).pow(2)].to_vec();
            for _ in 0..rng.usize(..4) {
                let at = rng.usize(..bytes.len());
                bytes[at] =
                    if rng.bool() { rng.u8(..) } else { *rng.choice(b"0199,;\n e-").unwrap() };
            }
            match read(&bytes, &domain) {
                Ok(q) => {
                    _ = (q.value([1.0, 1.0]), q.enclose_over([-1.0, 0.0, 9.0, 2.0], [0.0, 1.0]))
                }
                Err(_) => refused += 1,
            }
        }
    }
    assert!((3000..17_000).contains(&refused), "{refused}");
}

#[test]
fn tables_are_read_as_people_write_them() {
    let domain = rectangle([0.0, 0.0, 1.0, 1.0]);
    let utf16 = |text: &str| {
        Vec::from_iter(format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_le_bytes))
    };
    for table in [
        Vec::from("0,0,1\n1,0,3\n0,1,2.5\n1,1,4.5\n"),
        Vec::from("# x y load\n0 0 1\n1 0 3\n0 1 2.5\n1 1 4.5\n0.5 0.5 2.75\n"),
        Vec::from(
            "Survey of May\nid;Y (m);X (m);note;T;q [W]\n1;0;0;a;9;1\n2;0;1;b;9;3\n3;1;0;c;9;2,5\n4;1;1;d;9;4,5\n",
        ),
        utf16("x\ty\tvalue\r\n0\t0\t1\r\n1\t0\t3\r\n0\t1\t2.5\r\n1\t1\t4.5\r\n7\t7\tNaN\r\n"),
        Vec::from("1 1.5 2 2.5 3\n2.5 3 3.5 4 4.5\n"),
    ] {
        let q = read(&table, &domain).unwrap();
        assert!((q.value([0.25, 0.5]) - 2.25).abs() < 1e-12, "{}", String::from_utf8_lossy(&table));
    }
    for series in
        ["0,1\n2,5\n", "T,time (s)\n1,0\n5,2\n", "t,u\n2,5\n0,1\n", "hour;power\n0;1,0\n2;5,0\n"]
    {
        let q = read(series.as_bytes(), &domain).unwrap();
        assert_eq!(q.bind(&[('t'.into(), 0.5)]).value([0.0; 2]), 2.0, "{series}");
    }
    for (table, words) in [
        ("x,y,a,b\n0,0,1,2\n1,0,1,2\n0,1,1,2\n", "`a` or `b`"),
        ("x,y\n0,0\n1,0\n0,1\n", "no column holds values"),
        ("x,y,q\n0,0,1\n1,0,1\n0.5,0.25,\n0,1,1\n", "a gap at (0.5, 0.25)"),
        ("0,0,1\n1,0,1\n0,1,1\n1,0,2\n", "two values at (1, 0)"),
        ("0,0,1\n1,1,1\n2,2,1\n", "on one line"),
        ("x,y,q\n0,0,1\n1,0,high\n", "line 3: the value is `high`"),
        ("t,q\n0,1\n1,#N/A\n2,1\n", "a gap at t = 1"),
        ("0,1\n2,1\n1,1\n", "sort the rows"),
        (&"0,5,1,5\n".repeat(40), "names the columns"),
        ("1,2,3,4\n1,,3,4\n", "line 2"),
        ("about 1,2,3,4\n1,2,3,4\n1,2,3,4\n", "line 1: the value is `about 1`"),
    ] {
        assert_refused(read(table.as_bytes(), &domain), words);
    }
}

fn scattered(rng: &mut Rng, keeps: impl Fn([f64; 2]) -> bool) -> Samples {
    let points = (0..2000).map(|_| [5e5 + rng.f64(), rng.f64()]).filter(|&point| keeps(point));
    Samples::Scattered(points.map(|[x, y]| ([x, y], (9.0 * x).sin() * y)).collect())
}

#[test]
fn where_the_data_has_no_value_the_message_names_it_and_the_place() {
    let (mut rng, domain) = (Rng::with_seed(2), rectangle([5e5, 0.0, 5e5 + 1.0, 1.0]));
    let why = |samples: &Samples, text: &str, point: [f64; 2]| {
        formula(samples, &domain, text)?
            .check_data("f", point, 7.0)
            .map_err(|error| error.to_string())
    };
    let holed = scattered(&mut rng, |[x, y]| (x - 5e5 - 0.5).hypot(y - 0.5) > 0.2);
    assert_refused(
        why(&holed, "1 + q", [5e5 + 0.5, 0.5]),
        "the data q has no sample near (500000.5, 0.5)",
    );
    assert_refused(why(&holed, "q(x, y + 1)", [5e5, 0.5]), "(500000, 1.5)");
    assert_eq!(why(&holed, "q", [5e5, 1.0]), Ok(()));
    assert_eq!(why(&holed, "if(y > 0, sqrt(-y), q)", [5e5 + 0.5, 0.5]), Ok(()));

    let grid = Samples::read(&file("double.npy"), "q")
        .unwrap()
        .spanning([5e5, 0.0, 5e5 + 1.0, 0.5])
        .unwrap();
    assert_refused(why(&grid, "q", [5e5, 0.75]), "does not reach (500000, 0.75)");
    let series = Samples::Series(vec![[0.0, 1.0], [5.0, 1.0]]);
    assert_refused(why(&series, "q(t) x", [5e5, 0.0]), "does not reach 7: it runs from 0 to 5");
    assert_refused(why(&series, "q(x, y)", [5e5, 0.0]), "write `q(t)`");
    for name in ["x", "sin", "t", "2q", "heat_flux", "a b"] {
        assert_refused(
            series.on(&domain, name).map_err(|error| error.to_string()),
            "cannot name data",
        );
    }
}

#[test]
fn a_grid_that_is_masked_outside_the_domain_serves_up_to_the_boundary() {
    let disc = Domain::named("disc").unwrap();
    let at = |k: usize| [k % 41, k / 41].map(|i| i as f64 / 20.0 - 1.0);
    let value = |[x, y]: [f64; 2]| if x.hypot(y) < 1.0 { (x + y).exp() } else { f64::NAN };
    let values = (0..41 * 41).map(|k| value(at(k))).collect();
    let q = formula(
        &Samples::Even { columns: 41, values, are_pixels: false, bounds: None },
        &disc,
        "q",
    )
    .unwrap();
    for (y, x) in (0..100).map(|k| f64::from(k).sin_cos()) {
        assert!((q.value([x, y]) / (x + y).exp() - 1.0).abs() < 1e-2, "({x}, {y})");
    }
    assert!(q.value([0.99, 0.99]).is_nan());
}

#[test]
fn bounds_hold_the_values_and_slopes_match_differences() {
    let (mut rng, domain) = (Rng::with_seed(3), rectangle([5e5, 0.0, 5e5 + 1.0, 1.0]));
    let values = (0..20 * 13).map(|_| rng.f64()).collect();
    let grid = Samples::Even { columns: 20, values, are_pixels: false, bounds: None };
    let series = Samples::Series((0..=50).map(|k| [f64::from(k) / 50.0, rng.f64()]).collect());
    for (samples, text) in
        [(grid, "q"), (scattered(&mut rng, |_| true), "q(x, y)"), (series, "q(y^2)")]
    {
        let q = formula(&samples, &domain, text).unwrap();
        for _ in 0..300 {
            let ([x, y], size) =
                ([5e5 + 0.1 + 0.5 * rng.f64(), 0.1 + 0.5 * rng.f64()], 0.3 * rng.f64().powi(4));
            for own in [q.clone(), q.derivative(1)] {
                let range = own.enclose([x, y, x + size, y + size]);
                let value = own.value([x + size * rng.f64(), y + size * rng.f64()]);
                assert!(
                    range.low - 1e-9 <= value && value <= range.high + 1e-9,
                    "{text}: {value}, {range:?}"
                );
            }
            let difference = (q.value([x, y + 1e-7]) - q.value([x, y - 1e-7])) / 2e-7;
            assert!((q.derivative(1).value([x, y]) - difference).abs() < 1e-5, "{text}");
        }
    }
}
