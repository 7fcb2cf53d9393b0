//! `gfnet import`, `export` and `check`.

use crate::{Folder, TORSION, assert_near, assert_warns, gfnet, u};

#[test]
fn the_authors_folder_imports_with_a_warning_and_has_pytorchs_green_function() {
    let folder = Folder::new();
    ["authors", "bracket.toml", "expected.json"].iter().for_each(|name| folder.weights(name, name));
    let run =
        folder.run("import authors --problem bracket.toml --scale 1.7 -o m.gfnet").succeeded();
    assert!(
        run.out.contains("3 blocks, estimated error") && run.err.contains("warning: "),
        "{}",
        run.err
    );
    let expected: serde_json::Value = serde_json::from_str(&folder.text("expected.json")).unwrap();
    let [x, y, xi, eta, value]: [f64; 5] =
        serde_json::from_value(expected["authors"][5].clone()).unwrap();
    let answer =
        folder.run(&format!("green m.gfnet --source {xi},{eta} --at {x},{y} --json")).json();
    assert_near(u(&answer, 0), value, 1e-5 * value.abs());
    assert_eq!(answer["engine"], "green");
    assert_warns(&answer, "missed its tolerance");

    folder.run("import authors -o m.gfnet").refused("authors|--problem");
    folder.run("import authors --problem square-poisson -o m.gfnet").refused("no block holds");
    folder
        .run("import authors --problem bracket.toml -o authors/0.pth.tar")
        .refused("would be lost");
    folder.run("import authors --problem bracket.toml -o bracket.toml").refused("would be lost");
    folder
        .run("import authors --problem bracket.toml --activation relu -o m.gfnet")
        .refused("sigmoid");
    folder.run("import m.gfnet -o n.gfnet").refused("a GF-Net model already");
    folder.run("solve authors/0.pth.tar --f 1").refused("gfnet import");
    std::fs::File::create(folder.path("authors/1.pth.tar")).unwrap().set_len(1 << 40).unwrap();
    folder.run("import authors --problem bracket.toml -o m.gfnet").refused("1.pth.tar|64 MB");
}

#[test]
fn a_network_of_the_example_script_solves_and_is_checked_beside_ours() {
    let folder = Folder::new();
    folder.weights("trained.pt", "n.pt");
    folder.write("p.toml", "[domain]\nrectangle = [-1, -1, 1, 1]\n[training]\nactivation = 'tanh'");
    let imported = folder.run("import n.pt --problem p.toml -o n.gfnet --json").json();
    assert!(
        imported["blocks"] == 1 && imported["estimated_error"].as_f64().unwrap() < 0.5,
        "{imported}"
    );
    assert_near(u(&folder.run("solve n.gfnet --f 1 --at 0,0 --json").json(), 0), TORSION, 0.02);

    let check = folder.run("check n.gfnet square-poisson --json -o a.png -o b.png").json();
    let [own, ours] = [0, 1].map(|k| &check["models"][k]);
    for (key, least, most) in [
        ("error", 0.02, 0.3),
        ("boundary", 0.01, 2.0),
        ("asymmetry", 1e-3, 0.2),
        ("residual", 0.01, 1.0),
    ] {
        let [own, ours] = [own, ours].map(|own| own[key].as_f64().unwrap());
        assert!((least..most).contains(&own) && ours < 1e-3, "{key}: {own} {ours}");
    }
    assert_eq!(own["sources"].as_array().unwrap().len(), 12);
    assert_near(own["eigenvalues"][0]["true"].as_f64().unwrap(), 4.934_802, 1e-5);
    assert_near(own["eigenvalues"][0]["network"].as_f64().unwrap(), 4.93, 0.3);
    assert_ne!(
        std::fs::read(folder.path("a.png")).unwrap(),
        std::fs::read(folder.path("b.png")).unwrap()
    );

    gfnet("check square-poisson square-reaction").refused("square-reaction|check each alone");
    gfnet("check disc-poisson annulus-poisson").refused("another domain");
    gfnet("check disc-poisson --source 2,0").refused("outside the domain");
    gfnet("check disc-poisson -o a.png -o b.png").refused("one name for each model");
}

#[test]
fn an_export_imports_to_the_same_model() {
    let folder = Folder::new();
    folder.run("export square-poisson-gaussian -o paper.safetensors").succeeded();
    folder.write("p.toml", include_bytes!("../../examples/square-poisson-gaussian.toml"));
    folder.run("import paper.safetensors --problem p.toml -o back.gfnet").succeeded();
    let stored = include_bytes!("../../trainer/models/square-poisson-gaussian.gfnet");
    assert!(std::fs::read(folder.path("back.gfnet")).unwrap() == stored);
    folder.run("export back.gfnet -o back.pt").refused(".safetensors");
}
