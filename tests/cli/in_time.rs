//! Totals, gradients, point sources, damping and absorbing edges in `heat` and `wave`.

use std::f64::consts::PI;

use serde_json::Value;

use crate::{Folder, assert_near, assert_warns, gfnet, u};

fn number(value: &Value) -> f64 {
    value.as_f64().unwrap()
}

#[test]
fn a_warming_slab_has_its_stored_heat_its_flows_and_its_slopes_in_each_frame() {
    let folder = Folder::new();
    let line = "heat square-poisson --f 1 --initial 300 --g 300 --bc \"top, bottom: insulated\" --time 0.5 \
                --frames 6 --totals";
    let answer = folder.run(&format!("{line} --gradient --at 0.5,0 --json -o u.csv")).json();
    let frames = answer["frames"].as_array().unwrap();
    for (frame, t) in frames.iter().zip([0.0, 0.1, 0.2, 0.3, 0.4, 0.5]).skip(1) {
        let waves = (0..999).map(|n| (f64::from(n) + 0.5) * PI);
        let sum =
            |term: fn(f64) -> f64| waves.clone().map(|k| term(k) * (-k * k * t).exp()).sum::<f64>();
        assert_near(
            number(&frame["totals"]["integral"]),
            1200.0 + 4.0 / 3.0 - sum(|k| 8.0 / k.powi(4)),
            1e-5,
        );
        assert_near(number(&frame["totals"]["flux"]["left"]), 2.0 - sum(|k| 4.0 / (k * k)), 5e-5);
        assert_near(
            number(&frame["u_x"][0]),
            sum(|k| 2.0 * k.sin() * (k / 2.0).sin() / (k * k)) - 0.5,
            5e-5,
        );
        assert_eq!(number(&frame["totals"]["flux"]["top"]), 0.0);
    }
    assert_near(number(&frames[0]["totals"]["flux"]["all"]), 0.0, 1e-9);
    assert_eq!(frames[5]["totals"]["integral"], answer["totals"]["integral"]);
    assert!(folder.text("u.csv").starts_with("t,u_1,u_x_1,u_y_1,integral,energy,flux_all,"));
    let text = folder.run(&format!("{line} -o totals.csv")).succeeded().out;
    assert!(
        text.starts_with("t    integral") && folder.text("totals.csv").lines().count() == 7,
        "{text}"
    );

    // A wall that is suddenly held hot takes in an infinite flux at first.
    let sudden =
        gfnet("heat square-poisson --g 1 --time 0.1 --frames 2 --totals --at 0,0 --json").json();
    assert!(
        sudden["frames"][0]["totals"]["flux"]["all"].is_null()
            && number(&sudden["totals"]["flux"]["all"]) < 0.0
    );
}

#[test]
fn frames_with_no_points_have_the_vertices_of_the_mesh() {
    let answer =
        gfnet("heat square-poisson --exact \"x + t\" --time 2 --frames 3 --mesh 30 --json").json();
    for (k, point) in answer["points"].as_array().unwrap().iter().enumerate() {
        assert_near(number(&answer["frames"][1]["u"][k]), number(&point["x"]) + 1.0, 1e-8);
    }
}

#[test]
fn a_plate_that_has_settled_has_totals_with_no_warning() {
    let line =
        "heat square-poisson --initial 300+(x>0.2) --bc all:insulated --time 5 --totals --json";
    let answer = gfnet(line).json();
    assert!((number(&answer["totals"]["integral"]) - 1201.6).abs() < 1e-6, "{answer}");
    assert_eq!(answer["warnings"].as_array().unwrap().len(), 0, "{answer}");
}

#[test]
fn an_impulse_spreads_as_the_heat_kernel_and_a_source_as_its_integral() {
    let kernel = |r: f64, t: f64| (-r * r / (4.0 * t)).exp() / (4.0 * PI * t);
    let line = "heat square-poisson --time 0.004 --at 0.2,0.1 --at 0.1,0.1 --json";
    let answer = gfnet(&format!("{line} --impulse 0.1,0.1,2")).json();
    assert_near(u(&answer, 0), 2.0 * kernel(0.1, 0.004), 1e-3);
    assert_near(u(&answer, 1), 2.0 * kernel(0.0, 0.004), 2e-3);

    let answer = gfnet(&format!("{line} --source \"0.1,0.1,if(t < 0.003, 3, 0)\" --totals")).json();
    let steps = (0..3000).map(|k| 0.001 + 1e-6 * (f64::from(k) + 0.5));
    let integral = |r: f64| steps.clone().map(|t| 3e-6 * kernel(r, t)).sum::<f64>();
    assert_near(u(&answer, 0), integral(0.1), 1e-5);
    assert_near(u(&answer, 1), integral(0.0), 2e-5);
    assert_near(number(&answer["totals"]["integral"]), 0.009, 1e-7);

    let answer = gfnet(&format!("{line} --source 0.1,0.1,1")).json();
    assert!(answer["points"][1]["u"].is_null());
    assert_warns(&answer, "infinite at the source");
}

#[test]
fn a_point_sends_out_the_waves_greens_function() {
    // Long after a short pulse, u is the Green's function and its second derivative's share of the pulse.
    let (time, square) = (0.8f64, 0.64f64 - 0.09);
    let pulsed =
        (1.0 + 0.05f64.powi(2) / 4.0 * (2.0 * time * time + 0.09) / square.powi(2)) / square.sqrt();
    for (strength, end, exact) in
        [("20exp(-(20t-3)^2)/sqrt(pi)", time + 0.15, pulsed), ("1", time, (time / 0.3).acosh())]
    {
        let answer = gfnet(&format!(
            "wave square-poisson --source 0,0,{strength} --time {end} --at 0.3,0 --json"
        ))
        .json();
        let error = (2.0 * PI * u(&answer, 0) / exact - 1.0).abs();
        assert!(
            error < 3e-3 && error < 3.0 * number(&answer["estimated_error"]),
            "{strength}: {error:e} {answer}"
        );
    }
}

#[test]
fn damping_comes_from_an_option_or_from_the_problem_file() {
    let folder = Folder::new();
    folder.write("damped.toml", "d = 0.8\n[domain]\nshape = \"square\"\n");
    let omega = (PI * PI / 2.0 - 0.16).sqrt();
    let exact = (-1.2f64).exp() * ((3.0 * omega).cos() + 0.4 / omega * (3.0 * omega).sin());
    for model in ["damped.toml", "square-poisson --d 0.8"] {
        let run = folder.run(&format!(
            "wave {model} --initial \"cos(pi x/2) cos(pi y/2)\" --time 3 --at 0,0 --json"
        ));
        assert_eq!(run.err, "");
        assert_near(u(&run.json(), 0), exact, 1e-5);
    }
    assert!(
        folder
            .run("solve damped.toml --f 1 --at 0,0")
            .succeeded()
            .err
            .contains("d damps only a wave")
    );
    let derived = gfnet(
        "wave disc-poisson --d \"1 + x\" --exact \"sin(x + 2t) y\" --time 1 --mesh 50 --json",
    )
    .json();
    assert!(number(&derived["relative_l2_error"]) < 1e-4);
}

#[test]
fn a_plane_pulse_leaves_by_an_absorbing_edge() {
    let folder = Folder::new();
    folder.write("duct.toml", "a = 4\n[domain]\nrectangle = [-1, 0, 1, 0.3]\n");
    let line = "wave duct.toml --initial \"exp(-30 x^2)\" --bc \"all: insulated\" --bc \"right: absorbing\"";
    let answer =
        folder.run(&format!("{line} --time 1 --frames 21 --at 0,0.1 --totals --json")).json();
    // One half has left, and the other is back from the left end.
    assert_near(u(&answer, 0), 0.5, 1e-4);
    assert_near(
        number(&answer["energy"]["final"]) / number(&answer["energy"]["initial"]),
        0.5,
        1e-4,
    );
    let slope = -60.0 * 0.1 * (-0.3f64).exp() / 2.0;
    assert_near(number(&answer["frames"][9]["totals"]["flux"]["right"]), -4.0 * 0.3 * slope, 1e-3);
}

#[test]
fn what_has_no_meaning_is_refused() {
    for command in ["solve disc-poisson", "modes disc-poisson", "heat disc-poisson --time 1"] {
        gfnet(&format!("{command} --bc \"all: absorbing\"")).refused("only a wave|insulated");
    }
    gfnet("wave disc-poisson --time 1 --d x").refused("negative");
    gfnet("heat disc-poisson --time 1 --source 2,0,1").refused("not inside");
    gfnet("heat disc-poisson --time 1 --source 0,0,x").refused("may hold t");
    gfnet("heat disc-poisson --time 1 --source 0,0,1 --f -u").refused("point source");
}
