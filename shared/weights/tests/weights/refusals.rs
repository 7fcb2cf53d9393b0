//! What is wrong is refused by the name of its tensor or its file.

use std::io::Write;

use gfnet_weights::{Checkpoint, Choices, MAX_FILE_BYTES};

use crate::{
    Tensors, assert_refused, authors, built_in, folder, import, packed, problem, stored, unpacked,
};

fn put(tensors: &mut Tensors, name: &str, shape: &[usize]) {
    tensors.insert(
        name.into(),
        (
            shape.into(),
            Vec::from_iter((0..shape.iter().product()).map(|k| (k + name.len()) as f64)),
        ),
    );
}

#[test]
fn a_tensor_that_is_wrong_missing_or_strange() {
    type Edit = fn(&mut Tensors);
    let cases: [(Edit, &str); 14] = [
        (|own| put(own, "fc2.weight", &[7, 8]), "`fc2.weight`|7 × 8|`fc1.weight` gives 9"),
        (|own| put(own, "fc2.weight", &[7, 9, 1]), "`fc2.weight`|7 × 9 × 1"),
        (|own| put(own, "fc2.weight", &[0, 9]), "`fc2.weight`|0 × 9"),
        (|own| put(own, "fc2.bias", &[6]), "`fc2.bias`|asks for 7"),
        (|own| put(own, "param1", &[2]), "`param1`|asks for 9"),
        (|own| put(own, "param4", &[1]), "`param4`|no layer after"),
        (|own| put(own, "fourier", &[4, 4]), "`fourier`|no linear layer"),
        (|own| put(own, "norm.weight", &[9]), "`norm.weight`|plain perceptrons"),
        (
            |own| own.get_mut("fc3.bias").unwrap().1[2] = f64::NAN,
            "entry 2 of `fc3.bias`|not finite",
        ),
        (|own| _ = own.remove("param2"), "no `param2`"),
        (|own| _ = own.remove("fc1.bias"), "no `fc1.bias`"),
        (|own| _ = own.remove("fc0.weight"), "`fc1.weight`|takes 6 inputs|`fc0`"),
        (|own| own.retain(|name, _| !name.contains('2')), "no `fc2.weight`"),
        (|own| own.retain(|name, _| !name.contains('4')), "`fc3.weight` gives 8 outputs"),
    ];
    for (edit, parts) in cases {
        let (mut files, mut tensors) = (authors(), unpacked(&stored("authors/2.safetensors")).0);
        edit(&mut tensors);
        files.insert("2.safetensors".into(), packed(&tensors, None));
        assert_refused(folder(&files), &format!("2.safetensors: |{parts}"));
    }
}

#[test]
fn layers_whose_order_is_in_doubt_and_tensors_beside_the_network() {
    let read = |layers: &[(&str, &[usize])]| {
        let mut tensors = Tensors::new();
        layers.iter().for_each(|(name, shape)| put(&mut tensors, name, shape));
        Checkpoint::from_file("n", packed(&tensors, None))
    };
    let [first, middle, last]: [&[usize]; 3] = [&[5, 4], &[5, 5], &[1, 5]];
    let named = [
        ("one.weight", first),
        ("two.weight", middle),
        ("three.weight", middle),
        ("out.weight", last),
    ];
    assert_refused(read(&named), "`three.weight` or `two.weight` comes first");
    let twice = [
        ("ema.0.weight", first),
        ("ema.2.weight", last),
        ("model.0.weight", first),
        ("model.2.weight", last),
    ];
    assert_refused(read(&twice), "`ema.0.weight` or `model.0.weight`");
    assert_refused(read(&[("best", last)]), "no linear layer");
    let beside = read(&[("net.0.weight", first), ("net.2.weight", last), ("omega", &[])]).unwrap();
    let notes = import(&beside, Some(built_in("disc-poisson").problem()), Choices::default())
        .unwrap()
        .notes;
    assert!(notes[0].contains("`omega`"), "{notes:?}");
}

#[test]
fn a_block_or_a_row_that_is_missing() {
    let bracket = problem(stored("bracket.toml"));
    let changed = |name: &str, text: Option<&str>| {
        let mut files = authors();
        files.remove(name);
        files.extend(text.map(|text| (name.into(), text.into())));
        import(&folder(&files)?, Some(&bracket), Choices::default())
    };
    assert_refused(changed("1.pth.tar", None), "1.pth.tar is missing|(3.5, -1) to (5, 0)");
    assert_refused(changed("info.csv", None), "no info.csv");
    assert_refused(
        changed("info.csv", Some("2,3.5,-1,0\n3.5,5,-1,0")),
        "only 2 rows|2.safetensors",
    );
    assert_refused(changed("info.csv", Some("2,3.5,-1,0\n5,3.5,-1,0")), "info.csv: line 2|least x");
    assert_refused(changed("info.csv", Some("nan,nan,nan,nan\n3.5,5,-1,0")), "line 1");
    let headed = "x min,x max,y min,y max\r\n\"2\",3.5,-1,0\r\n3.5;5;-1;0\r\n2 3.5 0 1\r\n";
    assert_eq!(changed("info.csv", Some(headed)).unwrap().model.blocks().len(), 3);
    assert_refused(changed("0.pth.tar", Some("")), "0.pth.tar: it is empty");

    let on = |domain: &str| {
        import(
            &folder(&authors())?,
            Some(&problem(format!("[domain]\n{domain}"))),
            Choices::default(),
        )
    };
    assert_refused(on("shape = 'square'"), "no block holds|between (2, -1) and (5, 1)");
    assert_refused(on("rectangle = [2, -1, 5, 1]"), "3.pth.tar is missing");
    // The authors' program trains no network for a block that has no vertex of its mesh.
    let grazing =
        on("polygon = [[2, -1], [5, -1], [5, 0], [3.8, 0], [3.5, 0.3], [3.5, 1], [2, 1]]");
    assert!(grazing.unwrap().notes[0].contains("no 3.pth.tar"));
    assert_refused(import(&folder(&authors()).unwrap(), None, Choices::default()), "problem file");
    for scale in [0.0, 1e9] {
        let choices = Choices { scale: Some(scale), ..Choices::default() };
        assert_refused(import(&folder(&authors()).unwrap(), Some(&bracket), choices), "scale");
    }
}

#[test]
fn a_file_that_is_too_large_packed_or_unpacked() {
    assert_refused(
        Checkpoint::from_file("big.pt", vec![0; MAX_FILE_BYTES + 1]),
        "big.pt|limit of 64 MB",
    );
    // Each `N` of a pickle makes an object.
    let pickle = vec![b'N'; 3 << 20];
    assert_refused(
        Checkpoint::from_file("old.pt", [b"\x80\x02", &pickle[..]].concat()),
        "old.pt|2 MB",
    );
    let mut archive = zip::ZipWriter::new(std::io::Cursor::new(Vec::new()));
    archive.start_file("archive/data.pkl", zip::write::SimpleFileOptions::default()).unwrap();
    archive.write_all(&pickle).unwrap();
    let bytes = archive.finish().unwrap().into_inner();
    assert!(bytes.len() < 100_000);
    assert_refused(Checkpoint::from_file("packed.pt", bytes), "packed.pt|unpacked");
}
