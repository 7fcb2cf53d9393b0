//! Weights in and out, and a network against the true G.

use std::f64::consts::{PI, TAU};

use gfnet_shared::{
    Activation, ErrorKind, Import, Model, Network, Options, Solver, Training, WarningKind,
};

fn built_in(name: &str) -> Model {
    Model::load(format!("../trainer/models/{name}.gfnet")).unwrap()
}

#[test]
fn a_folder_is_imported_with_a_warning_and_survives_an_export() {
    let problem = Training::load("../tests/weights/bracket.toml").unwrap().problem();
    let import = Import::load("../tests/weights/authors").unwrap().scale(1.7);
    assert_eq!(import.run().unwrap_err().kind(), ErrorKind::Input);
    let model = import.problem(problem).run().unwrap().model;
    assert_eq!(model.warning().unwrap().kind(), WarningKind::ModelMissedTolerance);
    assert_eq!((model.blocks().len(), model.frame()), (3, ([3.5, 0.0], 1.5)));
    assert_eq!(Import::from_bytes(model.to_safetensors()).unwrap().run().unwrap().model, model);
    assert_eq!(Import::load("none.pt").unwrap_err().kind(), ErrorKind::Io);
}

#[test]
fn a_network_must_suit_its_block() {
    assert!(Network::new(&[4, 1], Activation::Sin, vec![0.0; 4]).is_err());
    assert!(Network::new(&[4, 1], Activation::Sin, vec![f32::NAN; 5]).is_err());
    let odd = Network::new(&[3, 1], Activation::Sin, vec![0.0; 4]).unwrap();
    assert!(Import::from_network(&odd).is_err());
    let model = built_in("disc-poisson");
    assert!(model.with_networks(vec![odd]).is_err() && model.with_networks(Vec::new()).is_err());
}

/// On the disc, with the source at its centre, the true G is `-log(r)/2π`, whose mean square is `1/8π²`.
#[test]
fn a_plain_network_is_judged_as_its_closed_form_is() {
    // G = c + d x, which has no Laplacian.
    let (c, d) = (0.05, 0.02);
    let network =
        Network::new(&[4, 1], Activation::Sin, vec![d as f32, 0.0, 0.0, 0.0, c as f32]).unwrap();
    let disc = built_in("disc-poisson").problem();
    let model = Import::from_network(&network).unwrap().problem(disc).run().unwrap().model;
    let check = Solver::new(model).unwrap().check([0.0, 0.0]).unwrap();
    let size = (8.0 * PI * PI).sqrt().recip();
    let error = (c * c + d * d / 4.0 - c / TAU + size * size).sqrt();
    let expected = [error / size, (c + d) / size, d / 2.0 / size, 1.0];
    for (found, expected) in
        [check.error, check.boundary, check.asymmetry, check.residual].into_iter().zip(expected)
    {
        assert!((found / expected - 1.0).abs() < 2e-3, "{expected}: {check:?}");
    }
}

/// A `gated` network's error is found from its residual, and here it is set against a difference.
#[test]
fn a_spoiled_gated_network_has_the_error_that_its_values_show() {
    let good = built_in("lshape-reaction");
    let spoil = |own: &Network| {
        let mut weights = own.weights().to_vec();
        *weights.last_mut().unwrap() += 0.02;
        Network::new(own.widths(), own.activation(), weights).unwrap()
    };
    let spoiled = good.with_networks(good.networks().iter().map(spoil).collect()).unwrap();
    assert!(spoiled.network_error() > 30.0 * good.network_error());
    let (solvers, source) = ([good, spoiled].map(|own| Solver::new(own).unwrap()), [-0.4, 0.3]);
    let grid = Vec::from_iter(
        (0..40_000).map(|k| [k % 200, k / 200].map(|own| f64::from(own) / 100.0 - 0.995)),
    );
    let [own, other] = solvers
        .each_ref()
        .map(|own| own.green(source, &grid, Options::default().uncorrected()).unwrap().u);
    let pairs = || own.iter().flatten().zip(other.iter().flatten());
    let apart = (pairs().map(|(a, b)| (a - b).powi(2)).sum::<f64>()
        / pairs().map(|(a, _)| a * a).sum::<f64>())
    .sqrt();
    let [good, spoiled] = solvers.each_ref().map(|own| own.check(source).unwrap());
    assert!((spoiled.error / apart - 1.0).abs() < 0.05, "{apart}: {spoiled:?}");
    assert!(good.error < 1e-4 && good.doubt < good.error && good.boundary < 1e-9, "{good:?}");
    assert!(spoiled.residual > 10.0 * good.residual);
    assert_eq!(solvers[0].check([1.0, -0.5]).unwrap_err().kind(), ErrorKind::Point);
}

#[test]
fn the_kernel_of_the_square_has_its_eigenvalues() {
    let found = Solver::new(built_in("square-poisson")).unwrap().kernel_eigenvalues(3).unwrap();
    for ([truth, own], squares) in found.into_iter().zip([2.0, 5.0, 5.0]) {
        let exact = PI * PI * squares / 4.0;
        assert!(
            (truth / exact - 1.0).abs() < 1e-6 && (own / exact - 1.0).abs() < 1e-4 && own != truth
        );
    }
}
