//! An imported network has the G that PyTorch gives it.

use gfnet_network::Activation;
use gfnet_weights::{Checkpoint, Choices, Imported};

use crate::{Tensors, authors, built_in, folder, green, import, packed, problem, stored};

#[track_caller]
fn assert_as_pytorch(name: &str, checkpoint: &Checkpoint, choices: Choices) -> Imported {
    let imported = import(checkpoint, Some(&problem(stored("bracket.toml"))), choices).unwrap();
    let expected: serde_json::Value = serde_json::from_slice(&stored("expected.json")).unwrap();
    let rows: Vec<[f64; 5]> = serde_json::from_value(expected[name].clone()).unwrap();
    let size = rows.iter().fold(0.0, |size, row| row[4].abs().max(size));
    assert_eq!(rows.len(), 12);
    for [x, y, xi, eta, value] in rows {
        let found = green(&imported.model, [xi, eta], &[[x, y]])[0];
        assert!((found - value).abs() < 1e-5 * size, "{name}: {found} is not {value}");
    }
    imported
}

#[test]
fn the_authors_folder_with_a_scale_and_a_block_outside_the_domain() {
    let choices = Choices { scale: Some(1.7), ..Choices::default() };
    let Imported { model, notes } =
        assert_as_pytorch("authors", &folder(&authors()).unwrap(), choices);
    assert_eq!(
        Vec::from_iter(model.blocks().iter().map(|own| own.bounds))[1..],
        [[3.5, -1.0, 5.0, 0.0], [2.0, 0.0, 3.5, 1.0]]
    );
    // The weights are random.
    assert!(model.is_imported() && model.estimated_error() > 0.5 && model.shortfall().is_some());
    assert!(notes.len() == 1 && notes[0].contains("check the activation, the scale"), "{notes:?}");
}

#[test]
fn plain_perceptrons_however_they_were_saved() {
    for (name, activation, scale) in [
        ("tanh.pt", Activation::Tanh, 1.0),
        ("whole.pth", Activation::Tanh, 1.0),
        ("sigmoid.safetensors", Activation::Sigmoid, 6.0),
    ] {
        let choices =
            Choices { activation: Some(activation), scale: Some(scale), ..Choices::default() };
        assert_as_pytorch(name, &Checkpoint::from_file(name, stored(name)).unwrap(), choices);
    }
    // Loading `tanh.pt` in Python makes this file.
    assert!(!std::path::Path::new("the-pickle-ran").exists());
}

#[test]
fn a_trained_network_shows_its_activation_and_the_width_of_its_source() {
    let (checkpoint, square) =
        (Checkpoint::from_file("n", stored("trained.pt")).unwrap(), built_in("square-poisson"));
    let guessed = import(&checkpoint, Some(square.problem()), Choices::default()).unwrap();
    assert!(
        guessed.notes[0].contains("taken to be sin")
            && guessed.notes[1].contains("activation tanh"),
        "{:?}",
        guessed.notes
    );
    let tanh = Choices { activation: Some(Activation::Tanh), ..Choices::default() };
    let model = import(&checkpoint, Some(square.problem()), tanh).unwrap().model;
    assert!(model.estimated_error() < 0.5, "{}", model.estimated_error());
    assert!(
        model.training().settings.contains(&("s".into(), "0.1".into())),
        "{:?}",
        model.training()
    );
}

/// Random widths, with or without a linear first layer, on rectangles of any size and place.
#[test]
fn networks_in_real_units_far_from_the_origin() {
    let mut rng = fastrand::Rng::with_seed(1);
    for round in 0..8 {
        let size = 10f64.powi(rng.i32(-3..4));
        let [x0, y0] = [(); 2].map(|()| size * 3e5 * (rng.f64() - 0.5));
        let problem = problem(format!(
            "[domain]\nrectangle = [{x0:e}, {y0:e}, {:e}, {:e}]",
            x0 + size,
            y0 + 0.3 * size
        ));
        let has_linear = round % 2 == 1;
        let widths = [4, rng.usize(1..9), if round == 0 { 700 } else { rng.usize(1..9) }, 3, 1];
        let mut tensors = Tensors::new();
        for (k, pair) in widths.windows(2).enumerate() {
            let unit = if k == 0 { size } else { (pair[0] as f64).sqrt() };
            let mut random = |count: usize, unit: f64| {
                Vec::from_iter((0..count).map(|_| (2.0 * rng.f64() - 1.0) / unit))
            };
            tensors.insert(
                format!("fc{k}.weight"),
                (vec![pair[1], pair[0]], random(pair[0] * pair[1], unit)),
            );
            tensors.insert(format!("fc{k}.bias"), (vec![pair[1]], random(pair[1], 1.0)));
            tensors.extend(
                (has_linear && [1, 2].contains(&k))
                    .then(|| (format!("param{k}"), (vec![], vec![1.0]))),
            );
        }
        let [x, xi] = [0.2, 0.7].map(|along| [x0 + along * size, y0 + 0.3 * along * along * size]);
        let mut values = [x, xi].concat();
        for k in 0..4 {
            let rows = tensors[&format!("fc{k}.weight")]
                .1
                .chunks(values.len())
                .zip(&tensors[&format!("fc{k}.bias")].1);
            let sums = rows
                .map(|(row, bias)| bias + row.iter().zip(&values).map(|(a, b)| a * b).sum::<f64>());
            values = sums
                .map(|sum| if k == 3 || k == 0 && has_linear { sum } else { sum.sin() })
                .collect();
        }
        let checkpoint = Checkpoint::from_file("n", packed(&tensors, None)).unwrap();
        let sine = Choices { activation: Some(Activation::Sin), ..Choices::default() };
        let found = green(&import(&checkpoint, Some(&problem), sine).unwrap().model, xi, &[x])[0];
        assert!((found - values[0]).abs() < 1e-5, "round {round}: {found} is not {}", values[0]);
    }
}
