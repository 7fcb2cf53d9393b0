//! What is exported comes back.

use gfnet_weights::{Checkpoint, Choices, export};

use crate::{assert_refused, built_in, green, import, packed, problem, unpacked};

fn read(bytes: Vec<u8>) -> Checkpoint {
    Checkpoint::from_file("export", bytes).unwrap()
}

#[test]
fn every_stored_model_comes_back_to_the_byte() {
    let folders = ["../../trainer/models", "../../tests/models"];
    let paths = folders
        .iter()
        .flat_map(|own| std::fs::read_dir(own).unwrap())
        .map(|own| own.unwrap().path());
    let paths = Vec::from_iter(paths.filter(|path| path.extension().unwrap() == "gfnet"));
    assert!(paths.len() >= 16);
    for path in paths {
        let model = gfnet_green::model::Model::from_bytes(&std::fs::read(&path).unwrap()).unwrap();
        for problem in [None, Some(model.problem())] {
            let back = import(&read(export(&model)), problem, Choices::default()).unwrap();
            assert!(back.model == model && back.notes.is_empty(), "{path:?}");
        }
    }
}

#[test]
fn plain_blocks_come_back_without_their_description_and_on_a_part_of_their_domain() {
    let model = built_in("square-poisson-gaussian");
    let checkpoint = read(packed(&unpacked(&export(&model)).0, None));
    let part = problem("[domain]\nrectangle = [0.1, 0.1, 0.45, 0.4]");
    let back = import(&checkpoint, Some(&part), Choices::default()).unwrap().model;
    let [own, found] = [&model, &back].map(|own| green(own, [0.2, 0.3], &[[0.4, 0.2]])[0]);
    assert!((own - found).abs() < 1e-5 * own, "{own} {found}");
    // It is the Green's function of another domain.
    assert!(back.shortfall().is_some());
}

#[test]
fn changed_networks_are_validated_again() {
    let model = built_in("annulus-reaction");
    let (mut tensors, description) = unpacked(&export(&model));
    tensors.get_mut("blocks.0.fc1.bias").unwrap().1.iter_mut().for_each(|own| *own += 0.1);
    let checkpoint = read(packed(&tensors, description.clone()));
    let back = import(&checkpoint, None, Choices::default()).unwrap().model;
    let growth = |k: usize| back.blocks()[k].error / model.blocks()[k].error;
    assert!(growth(0) > 20.0 && (0.2..5.0).contains(&growth(1)), "{} {}", growth(0), growth(1));

    let other = built_in("annulus-poisson");
    assert_refused(
        import(&checkpoint, Some(other.problem()), Choices::default()),
        "another problem",
    );
    assert_refused(
        Checkpoint::from_file("n", packed(&tensors, None)),
        "`blocks.0.fc1.weight`|metadata",
    );
    let newer = description.clone().map(|own| own.replace("\"version\":1", "\"version\":2"));
    assert_refused(Checkpoint::from_file("n", packed(&tensors, newer)), "update GF-Net");
    tensors.retain(|name, _| !name.starts_with("blocks.1."));
    assert_refused(
        Checkpoint::from_file("n", packed(&tensors, description)),
        "`blocks.1.fc1.weight`",
    );
}
