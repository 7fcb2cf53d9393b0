use std::f64::consts::TAU;

use gfnet_scene::Word;
use gfnet_scene::inputs::Source;
use gfnet_scene::protocol::{Job, Reply, Request};
use gfnet_scene::quantity::Quantity;

use crate::host::Fake;
use crate::page::{Page, job};

/// u(0, 0) on the square for f = 1 and g = 0, from its Fourier series.
pub const TORSION: f64 = 0.294_685_413;
pub const MIDDLE: usize = 41 * 41 / 2;

fn square() -> Page {
    Page::on("square-poisson", Fake::default())
}

#[test]
fn a_draft_comes_first_and_then_the_finished_picture_and_the_probe() {
    let heard = square().draw(job("1", "0"));
    let misses: Vec<_> =
        heard.pictures.iter().map(|u| (f64::from(u[MIDDLE]) - TORSION).abs()).collect();
    assert!(matches!(misses[..], [draft, last] if draft < 3e-3 && last < 3e-5), "{misses:?}");
    let [glance, measured] = heard.readings[..] else { panic!("{heard:?}") };
    assert!(measured.error < 1e-6 && measured.error < glance.error);
    assert!((heard.u() - TORSION).abs() < 3.0 * measured.error + 1e-9);
    assert_eq!(heard.done, [(1, Ok(vec![]))]);
}

#[test]
fn a_newer_job_cuts_in_and_only_it_is_finished() {
    let mut page = square();
    page.host.interruption.replace(Some(Request::Draw(2, Box::new(job("2", "0")))));
    assert_eq!(page.draw(job("1", "0")).done, []);
    let heard = page.turn();
    assert_eq!(heard.done, [(2, Ok(vec![]))]);
    assert!((heard.u() - 2.0 * TORSION).abs() < 1e-6);
}

#[test]
fn moving_the_probe_sends_no_picture() {
    let mut page = square();
    page.draw(job("0", "x y + x"));
    let heard = page.draw(Job { probe: [0.5, 0.25], ..job("0", "x y + x") });
    assert!(heard.pictures.is_empty() && (heard.u() - 0.625).abs() < 1e-6, "{heard:?}");
    let outside = page.draw(Job { probe: [2.0, 0.0], ..job("0", "x y + x") });
    assert_eq!(outside.outcome(), Ok("The probe is outside the domain.".into()));
}

#[test]
fn a_refused_file_leaves_the_model_and_bad_data_leaves_the_boundary() {
    let mut page = square();
    let refused = page.open(b"no model".to_vec());
    assert!(
        matches!(&refused.others[..], [Reply::Refused(_, why)] if why.contains("not a GF-Net"))
    );
    let failed = page.draw(Job { probe: [1.0, 0.5], ..job("sqrt(x)", "y") });
    assert!(failed.outcome().unwrap_err().starts_with("f is not finite at"), "{failed:?}");
    assert_eq!(failed.u(), 0.5);
    assert!((page.draw(job("1", "0")).u() - TORSION).abs() < 1e-6);
}

#[test]
fn a_point_source_adds_its_green_function() {
    let mut job = Job { probe: [0.5, 0.0], ..job("0", "1") };
    job.inputs.sources = [[0.0, 0.0], [3.0, 0.0]].map(|at| Source { at, strength: 2.0 }).into();
    let heard = Page::on("disc-poisson", Fake::default()).draw(job);
    assert!((heard.u() - 1.0 - 2.0 * 2f64.ln() / TAU).abs() < 1e-6, "{}", heard.u());
    assert!(heard.outcome().unwrap().contains("is set aside"));
}

#[test]
fn an_exact_solution_gives_the_data_and_a_comparison() {
    let mut job = job("", "");
    job.inputs.texts[2] = "x^2 y^2".into();
    let heard = square().draw(job);
    let [Reply::Derived([Some(_), Some(g)]), Reply::Compared(scores)] = &heard.others[..] else {
        panic!("{:?}", heard.others)
    };
    assert_eq!(g.replace(['*', ' '], ""), "x^2y^2");
    let [network, elements] = [scores.picture, scores.elements.unwrap()].map(|s| s.error.unwrap());
    assert!(network < 1e-4 && (1e-3..1e-1).contains(&elements), "{scores:?}");
}

#[test]
fn every_quantity_is_drawn_and_exported() {
    let mut page = square();
    for &show in Quantity::ALL {
        let heard = page.draw(Job { show, probe: [0.3, 0.1], ..job("1 + x", "y") });
        assert_eq!(heard.outcome(), Ok(String::new()), "{show:?}");
        assert!(heard.pictures.last().unwrap().iter().all(|value| value.is_finite()), "{show:?}");
    }
    page.draw(job("0", "x - y"));
    let table = page.export();
    assert!(table.starts_with("x,y,u\n") && table.lines().count() > 1000);
    for row in table.lines().skip(1) {
        let row: Vec<f64> = row.split(',').map(|cell| cell.parse().unwrap()).collect();
        assert!((row[0] - row[1] - row[2]).abs() < 1e-4, "{row:?}");
    }
}
