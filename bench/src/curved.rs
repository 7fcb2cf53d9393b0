//! Random outlines of Béziers, arcs and lines, from round to slender, some with a hole.

use std::f64::consts::TAU;

use fastrand::Rng;
use gfnet_geometry::C;
use gfnet_problem::input::ProblemFile;

use crate::drawn::{Drawn, between, points};

/// A closed path near a circle of this radius, squashed in y.
fn blob(rng: &mut Rng, radius: f64, squash: f64) -> String {
    let (count, rough) = (rng.usize(4..12), between(rng, 0.05, 0.4));
    let knot = |k: usize| {
        let angle = TAU * (k as f64 + between(rng, -0.25, 0.25)) / count as f64;
        let z = C::from_polar(radius * (1.0 + between(rng, -rough, rough)), angle);
        C::new(z.re, z.im * squash)
    };
    let knots: Vec<_> = (0..count).map(knot).collect();
    let (at, written) = (|k: usize| knots[k % count], |z: C| format!("{:.4} {:.4}", z.re, z.im));
    let step = |k: usize| {
        let (from, to) = (at(k), at(k + 1));
        match rng.u8(..8) {
            0 => format!("L {}", written(to)),
            1 => {
                format!("A {0:.4} {0:.4} 0 0 1 {1}", 2.0 * (to - from).norm() / squash, written(to))
            }
            _ => {
                let handles =
                    [from + (to - at(k + count - 1)) / 6.0, to - (at(k + 2) - from) / 6.0];
                format!("C {} {} {}", written(handles[0]), written(handles[1]), written(to))
            }
        }
    };
    format!("M {} {} Z", written(at(0)), Vec::from_iter((0..count).map(step)).join(" "))
}

pub fn drawn(seed: u64) -> Drawn {
    let rng = &mut Rng::with_seed(seed).fork();
    loop {
        let squash = between(rng, 0.15, 1.0);
        let mut text = format!("[domain]\npath = \"{}\"\n", blob(rng, 1.0, squash));
        match seed % 4 {
            0 => text += &format!("holes = [{{ path = \"{}\" }}]\n", blob(rng, 0.25, squash)),
            1 => text.insert_str(0, "a = \"1 + x^2/2\"\nr = 3\n"),
            _ => {}
        }
        // A draw whose curves cross is drawn again.
        let Ok(ProblemFile { problem, .. }) = ProblemFile::parse(text.as_bytes()) else { continue };
        let [k, l] = [(); 2].map(|()| between(rng, -7.0, 7.0));
        let exact = format!("cos({k:.2} x + ({l:.2}) y + 1) + x y");
        return Drawn {
            name: format!("curved-{seed}"),
            text,
            exact,
            points: points(&problem, 30, rng),
        };
    }
}
