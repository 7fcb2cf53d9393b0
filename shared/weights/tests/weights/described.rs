//! The manual's description of an exported `gated` model is enough to compute its G. This follows
//! `docs/weights.md`, and uses nothing but the file.

use std::f64::consts::PI;

use gfnet_geometry::C;
use gfnet_weights::export;
use serde_json::Value;

use crate::{built_in, green, unpacked};

fn number(own: &Value) -> f64 {
    own.as_f64().unwrap()
}

fn point(own: &Value) -> C {
    C::new(number(&own[0]), number(&own[1]))
}

fn list(own: &Value) -> impl Iterator<Item = (&str, &Value)> {
    own.as_array().unwrap().iter().map(|own| (own["kind"].as_str().unwrap(), own))
}

/// A piece's `w` and `h`.
fn image(piece: &Value, z: C) -> (C, f64) {
    let w = match piece["kind"].as_str().unwrap() {
        "half-plane" => C::I * (z - point(&piece["point"])) * point(&piece["inward"]).conj(),
        "wedge" => {
            C::I * ((z - point(&piece["apex"])) * point(&piece["bisector"]).conj())
                .powf(number(&piece["exponent"]))
        }
        _ => {
            let (w, radius) = (z - point(&piece["centre"]), number(&piece["radius"]));
            return (w, (w.norm_sqr() - radius * radius).abs() / radius);
        }
    };
    (w, 2.0 * w.im)
}

fn described_green(file: &[u8], [x, xi]: [[f64; 2]; 2]) -> f64 {
    let (tensors, description) = unpacked(file);
    let description: Value = serde_json::from_str(&description.unwrap()).unwrap();
    let holds =
        |row: &[f64]| (row[0]..=row[1]).contains(&xi[0]) && (row[2]..=row[3]).contains(&xi[1]);
    let index = tensors["bounds"].1.chunks(4).position(holds).unwrap();
    let (block, pieces, frame) =
        (&description["blocks"][index], &description["pieces"], &tensors["frame"].1);
    let [z, source] = [x, xi].map(|own| C::new(own[0] - frame[0], own[1] - frame[1]) / frame[2]);

    let factor = |(_, piece): (&str, &Value)| {
        let [(w, h), (w_source, h_source)] = [z, source].map(|own| image(piece, own));
        (1.0 + (w - w_source).norm_sqr() / (h * h_source)).powf(number(&piece["power"]))
    };
    let t = (z - source).norm_sqr();
    let excess = t / (list(pieces).map(factor).product::<f64>() - 1.0);
    let zeta = |of: &Value, z: C| {
        let own = &block["coordinates"][of["coordinate"].as_u64().unwrap() as usize];
        if own["kind"] == "local" {
            let d = z - point(&own["centre"]);
            return d * number(&own["gain"]) / (1.0 + number(&own["bend"]) * d.norm_sqr()).sqrt();
        }
        let piece = &pieces[own["piece"].as_u64().unwrap() as usize];
        let d = image(piece, z).0 - point(&own["centre"]["offset"]);
        if piece["kind"] == "circle" { number(&piece["radius"]) / d } else { d }
    };
    let mut values = Vec::new();
    for (kind, input) in list(&block["inputs"]) {
        let own = zeta(input, if kind.ends_with("point") { z } else { source });
        values.extend(if kind.starts_with("log") {
            vec![own.norm().ln() / 2.0]
        } else {
            vec![own.re, own.im]
        });
    }
    let depth = block["widths"].as_array().unwrap().len() - 1;
    for k in 1..=depth {
        let [weight, bias] =
            ["weight", "bias"].map(|own| &tensors[&format!("blocks.{index}.fc{k}.{own}")].1);
        let rows = weight.chunks(values.len()).zip(bias);
        let sums =
            rows.map(|(row, bias)| bias + row.iter().zip(&values).map(|(a, b)| a * b).sum::<f64>());
        values = sums.map(|sum| if k < depth { sum.sin() } else { sum }).collect();
    }
    let (mut n, mut m) = (0.0, 0.0);
    for ((kind, gate), output) in list(&block["gates"]).zip(values) {
        let level =
            |s: f64| s * (1.0 + number(&gate["level"])) / (1.0 + number(&gate["level"]) * s);
        match kind {
            "mirror" => n += output * level(t + excess),
            "mirror-log" => n += output * level(t + excess) * level(t + excess).ln(),
            "mapped" => {
                n += output
                    * level((t + excess) * (zeta(gate, z) - zeta(gate, source)).norm_sqr() / t)
            }
            _ => m += output * level(t),
        }
    }
    assert_eq!(description["screened"], false);
    let a = gfnet_formula::Formula::parse(description["a"].as_str().unwrap()).unwrap();
    (1.0 + excess * n.exp() / t).ln() / (4.0 * PI) * m.exp() / (a.value(x) * a.value(xi)).sqrt()
}

#[test]
fn the_description_gives_the_models_green_function() {
    for name in ["square-poisson", "lshape-reaction", "annulus-reaction"] {
        let model = built_in(name);
        let (file, points) = (export(&model), model.problem().domain().scattered(24));
        for &[x, xi] in points.as_chunks().0 {
            let (found, own) = (described_green(&file, [x, xi]), green(&model, xi, &[x])[0]);
            assert!((found - own).abs() < 1e-5 * own, "{name}: {found} is not {own}");
        }
    }
}
