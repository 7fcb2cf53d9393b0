use std::f64::consts::TAU;

use gfnet_scene::inputs::Source;
use gfnet_scene::protocol::{Job, Kind};

use crate::host::Fake;
use crate::jobs::MIDDLE;
use crate::page::{Heard, Page, job};

fn under(f: &str, conditions: &[&str]) -> Job {
    let mut job = job(f, "0");
    job.inputs.conditions = conditions.iter().map(|&text| text.into()).collect();
    job
}

fn flux(heard: &Heard, name: &str) -> f64 {
    let totals = heard.totals.as_ref().unwrap();
    let mut parts = totals.edges.iter().chain(&totals.named);
    if name == "all" { totals.flux } else { parts.find(|own| own.0 == name).unwrap().1 }.value
}

#[test]
fn every_picture_obeys_the_conditions_and_the_totals_follow() {
    let mut page = Page::on("square-poisson", Fake::default());
    let heard = page.draw(under("1", &["all: insulated", "left: u = 0", "", "right: flux = u"]));
    assert_eq!(heard.outcome(), Ok(String::new()));
    // u = 4s/3 - s²/2, at the distance s from the left.
    assert!(heard.pictures.iter().all(|u| (u[MIDDLE] - 5.0 / 6.0).abs() < 3e-3));
    assert!((heard.u() - 5.0 / 6.0).abs() < 1e-5);
    assert!(
        (flux(&heard, "left") - 8.0 / 3.0).abs() < 1e-5 && (flux(&heard, "all") - 4.0).abs() < 1e-6
    );
    let kinds = [Kind::Value, Kind::Robin, Kind::Insulated, Kind::Insulated];
    assert_eq!(heard.laws.unwrap().of_edges, kinds.map(Some));

    for row in page.export().lines().skip(1) {
        let row: Vec<f64> = row.split(',').map(|cell| cell.parse().unwrap()).collect();
        let s = row[0] + 1.0;
        assert!((row[2] - s * (4.0 / 3.0 - s / 2.0)).abs() < 1e-4, "{row:?}");
    }
}

#[test]
fn a_point_source_warms_a_cooled_rim() {
    let mut job = Job { probe: [0.5, 0.0], ..under("0", &["outer: flux = 2u"]) };
    job.inputs.sources = vec![Source { at: [0.0; 2], strength: 3.0 }];
    let heard = Page::on("disc-poisson", Fake::default()).draw(job);
    assert!((heard.u() - 3.0 * (0.5 + 2f64.ln()) / TAU).abs() < 1e-5, "{}", heard.u());
    assert!((flux(&heard, "all") - 3.0).abs() < 1e-6);
    assert!(heard.totals.unwrap().energy.value.is_infinite());
}

#[test]
fn a_refused_condition_says_why_and_the_next_job_is_solved() {
    let mut page = Page::on("square-poisson", Fake::default());
    for (condition, cause) in [("all: insulated", "imbalance of 4"), ("rim: u = 1", "no boundary")]
    {
        let heard = page.draw(under("1", &[condition]));
        assert!(heard.outcome().unwrap_err().contains(cause) && heard.totals.is_none());
    }
    assert!((page.draw(under("0", &["all: u = 2"])).u() - 2.0).abs() < 1e-6);
}

#[test]
fn the_fluxes_by_edge_add_up_and_an_infinite_one_has_its_sign() {
    let totals = Page::on("lshape-poisson", Fake::default()).draw(under("1", &[])).totals.unwrap();
    let sum: f64 = totals.edges.iter().map(|edge| edge.1.value).sum();
    assert!(totals.edges.len() == 6 && (sum - 3.0).abs() < 1e-6, "{totals:?}");

    let heard = Page::on("square-poisson", Fake::default())
        .draw(under("0", &["top: u = 5", "bottom: u = -1"]));
    assert_eq!([flux(&heard, "top"), flux(&heard, "bottom")], [-f64::INFINITY, f64::INFINITY]);
    assert!(flux(&heard, "left").is_nan());
}
