use gfnet_green::model::Model;
use gfnet_problem::Problem;

use crate::{Folder, assert_warns, gfnet};

const SQUARE: &[u8] = include_bytes!("../../trainer/models/square-poisson.gfnet");

#[test]
fn it_gives_the_error_of_the_model_and_of_each_block() {
    let info = gfnet("info square-poisson --json").json();
    assert_eq!(info["method"], "gated");
    assert_eq!(info["format_version"], 2);
    assert!((1e-9..1e-6).contains(&info["estimated_error"].as_f64().unwrap()));
    assert!((1e-6..1e-5).contains(&info["network_error"].as_f64().unwrap()));
    let text = gfnet("info square-poisson").succeeded().out;
    let rows: Vec<_> = text.lines().skip_while(|line| !line.starts_with("block")).skip(1).collect();
    let blocks = info["blocks"].as_array().unwrap();
    assert!(!rows.is_empty() && rows.len() == blocks.len());
    for (row, block) in rows.iter().zip(blocks) {
        assert!(row.contains(&format!("{:.1e}", block["error"].as_f64().unwrap())), "{row}");
    }
}

#[test]
fn a_model_may_be_a_file_but_not_a_damaged_one() {
    let folder = Folder::new();
    folder.write("my model.gfnet", SQUARE);
    let built_in = gfnet("info square-poisson --json").json();
    assert_eq!(folder.run("info \"my model.gfnet\" --json").json(), built_in);
    folder.write("cut.gfnet", &SQUARE[..SQUARE.len() / 2]);
    folder.run("info cut.gfnet").refused("cut.gfnet");
    folder.write("plate.toml", "[domain]\nshape = 'disc'");
    assert_eq!(folder.run("info plate.toml --json").json()["holes"], 0);
    std::fs::File::create(folder.path("huge.gfnet")).unwrap().set_len(65 << 20).unwrap();
    folder.run("info huge.gfnet").refused("64 MB");
    folder.run("info sqare-poison").refused("Did you mean square-poisson?");
}

#[test]
fn a_missed_tolerance_is_told_and_text_from_a_model_stays_text() {
    let square = Model::from_bytes(SQUARE).unwrap();
    let (problem, mut training) = (square.problem(), square.training().clone());
    let name = "plate\u{1b}]0;title\u{7}\nmethod forged".to_owned();
    let (a, r) = (problem.a().clone(), problem.r().clone());
    let problem = Problem::new(name, problem.domain().clone(), a, r).unwrap();
    training.tolerance = 1e-12;
    training.settings.push(("key\u{9b}2J".into(), "\r\u{1b}[31m".into()));
    let model = Model::new(problem, square.method().clone(), training, square.blocks().to_vec());
    let folder = Folder::new();
    folder.write("m.gfnet", model.unwrap().to_bytes());

    let text = folder.run("info m.gfnet").succeeded().out;
    assert!(text.contains("over the tolerance") && !text.contains("\nmethod forged"), "{text}");
    for line in ["info m.gfnet", "solve m.gfnet --at 0,0", "green m.gfnet --source 0,0 --at 0.5,0"]
    {
        assert_warns(
            &folder.run(&format!("{line} --json")).json(),
            "missed its tolerance of 1e-12",
        );
    }
}
