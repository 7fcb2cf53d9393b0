use gfnet_base::ErrorKind;
use gfnet_geometry::Domain;
use gfnet_green::model::{Block, MAX_BYTES, Method, Model, Training};
use gfnet_green::prior;
use gfnet_solve::solver::Solver;

use crate::shapes::{circle, model, polygon, problem, solve};

fn small() -> Model {
    let domain =
        Domain::new(polygon(&[[0., 0.], [3., 0.], [0., 2.]]), vec![circle(0.7, 0.6, 0.3)]).unwrap();
    let method = Method::Gated { pieces: prior::choose(&domain, false).unwrap(), screened: true };
    let block = Block::placeholder(&method);
    model(problem(domain, "1 + x/3", "0.1").unwrap(), method, block)
}

/// Mends the length and the checksum, so that the damage reaches the reader behind them.
fn resealed(mut bytes: Vec<u8>) -> Vec<u8> {
    bytes.truncate(bytes.len() - 4);
    let length = bytes.len() as u32 - 16;
    bytes[12..16].copy_from_slice(&length.to_le_bytes());
    bytes.extend(crc32fast::hash(&bytes).to_le_bytes());
    bytes
}

fn refusal(bytes: &[u8]) -> String {
    Model::from_bytes(bytes).unwrap_err().to_string()
}

#[test]
fn a_model_comes_back_whole() {
    for (model, version) in [(small(), 1), (small().validated(2e-5).unwrap(), 2)] {
        assert_eq!(model.format_version(), version);
        assert_eq!(Model::from_bytes(&model.to_bytes()), Ok(model));
    }
}

#[test]
fn each_kind_of_bad_file_is_named() {
    let bytes = small().validated(2e-5).unwrap().to_bytes();
    for error in [f64::NAN, -1.0] {
        let (body, checksum) = (&bytes[..bytes.len() - 12], [0; 4]);
        let forged = resealed([body, &error.to_le_bytes(), &checksum].concat());
        assert!(refusal(&forged).contains("estimated error"));
    }
    assert!((1..bytes.len()).all(|length| refusal(&bytes[..length]).contains("truncated")));
    assert!(refusal(b"").contains("empty"));
    assert!(refusal(b"name = \"a problem file\"").contains("not a GF-Net model"));
    assert!(refusal(&vec![0; MAX_BYTES + 1]).contains("64 MB"));
    for at in 16..bytes.len() {
        let mut damaged = bytes.clone();
        damaged[at] ^= 4;
        assert!(refusal(&damaged).contains("checksum"));
    }
    let mut newer = bytes.clone();
    newer[8] = 4;
    assert!(refusal(&newer).contains("version 4, newer"));
    assert_eq!(Model::from_bytes(&newer).unwrap_err().kind(), ErrorKind::NewerFormat);
    // A name that claims to be 2^56 bytes long.
    let vast = [&bytes[..16], &[0x80; 8], &[1], &bytes[17..]].concat();
    assert!(refusal(&resealed(vast)).contains("damaged"));
}

#[test]
fn weights_that_are_not_finite_make_no_model() {
    let good = small();
    let mut block = good.blocks()[0].clone();
    block.network.weights[1] = f32::NAN;
    let training = Training { seed: 0, tolerance: 1e-3, settings: Vec::new() };
    let refused = Model::new(good.problem().clone(), good.method().clone(), training, vec![block]);
    assert!(refused.unwrap_err().to_string().contains("not finite"));
}

#[test]
fn fuzzed_bodies_never_panic() {
    let (bytes, mut rng) = (small().to_bytes(), fastrand::Rng::with_seed(11));
    let (mut refused, mut solved) = (0, 0);
    for _ in 0..300 {
        let mut fuzzed = bytes.clone();
        for _ in 0..rng.usize(1..4) {
            let at = rng.usize(16..fuzzed.len() - 4);
            match rng.u8(..5) {
                0 => drop(fuzzed.remove(at)),
                1 => fuzzed[at] = 0xff,
                _ => fuzzed[at] = rng.u8(..),
            }
        }
        match Model::from_bytes(&resealed(fuzzed))
            .and_then(Solver::new)
            .and_then(|solver| solve(&solver, "1", "x", &[[1.5, 0.3]]))
        {
            Ok(answer) => {
                // A moved outline may leave the point outside.
                let u = answer.values[0].map(|value| value.u());
                assert!(u.is_none_or(f64::is_finite) && answer.error.is_finite(), "{answer:?}");
                solved += usize::from(u.is_some());
            }
            Err(_) => refused += 1,
        }
    }
    assert!(refused > 50 && solved > 20, "{refused} refused, {solved} solved");
}
