//! What draws the picture.

use std::f64::consts::PI;

use gfnet_scene::engine::{Engine, Painter};
use gfnet_scene::inputs::Source;
use gfnet_scene::protocol::Job;

use crate::host::Fake;
use crate::jobs::{MIDDLE, TORSION};
use crate::page::{Page, job};

fn rough() -> Page {
    let mut page = Page::new(Fake::default());
    page.open(std::fs::read("../../tests/models/version-2-mapped.gfnet").unwrap());
    page
}

#[test]
fn each_wish_gets_its_engine_for_the_picture_and_the_probe() {
    let mut page = Page::on("square-poisson", Fake::default());
    for (engine, painter) in [
        (Engine::Auto, Painter::Green),
        (Engine::Elements, Painter::Chosen),
        (Engine::Network, Painter::Network),
        (Engine::Green, Painter::Green),
    ] {
        let heard = page.draw(Job { engine, ..job("1", "0") });
        assert!(heard.painters.iter().all(|&own| own == painter), "{:?}", heard.painters);
        assert_eq!(heard.readings.last().unwrap().engine, painter.engine());
        assert!((f64::from(heard.pictures.last().unwrap()[MIDDLE]) - TORSION).abs() < 3e-5);
        assert!((heard.u() - TORSION).abs() < 1e-5);
    }
}

#[test]
fn elements_stand_in_for_a_rough_network_only_until_its_kernel_is_built() {
    let mut page = rough();
    let heard = page.draw(job("1 + x", "y^2"));
    assert_eq!(heard.painters.first(), Some(&Painter::Meanwhile));
    assert_eq!(heard.painters.last(), Some(&Painter::Green));
    let last_stand_in = heard.painters.iter().rposition(|&own| own == Painter::Meanwhile).unwrap();
    let [by_elements, by_green] =
        [last_stand_in, heard.pictures.len() - 1].map(|k| &heard.pictures[k]);
    let worst = |other: &[f32]| {
        other.iter().zip(by_elements).map(|(a, b)| (a - b).abs()).fold(0.0, f32::max)
    };
    assert!((1e-8..3e-3).contains(&worst(by_green)), "{}", worst(by_green));

    let edited = page.draw(job("2 + x", "y^2"));
    assert!(edited.painters.iter().all(|&own| own == Painter::Green), "{:?}", edited.painters);
}

#[test]
fn elements_draw_what_the_learned_g_cannot_and_say_why() {
    let mut page = Page::on("disc-poisson", Fake::default());
    let narrow = page.draw(job("exp(-(x^2 + y^2)/1e-4)/(pi*1e-4)", "0"));
    assert_eq!(narrow.painters.last(), Some(&Painter::TooFine));
    // Away from the peak, u is the disc's G for a source at the centre.
    let beside = f64::from(narrow.pictures.last().unwrap()[MIDDLE + 10]);
    assert!((beside + (20.0 / 41.0f64).ln() / (2.0 * PI)).abs() < 1e-3, "{beside}");

    let mut cooled = Job { engine: Engine::Green, ..job("1", "0") };
    cooled.inputs.conditions = vec!["all: flux = u".into()];
    let heard = page.draw(cooled);
    assert!(heard.painters.iter().all(|&own| own == Painter::OtherProblem));
    assert!(
        heard.readings.last().unwrap().engine == Engine::Elements
            && (heard.u() - 0.75).abs() < 1e-5
    );
}

#[test]
fn the_integral_of_a_point_source_has_an_honest_error() {
    let mut job = Job { probe: [0.5, 0.0], ..job("0", "0") };
    job.inputs.sources = vec![Source { at: [0.0; 2], strength: 1.0 }];
    let integral = Page::on("disc-poisson", Fake::default()).draw(job).totals.unwrap().integral;
    assert!((integral.value - 0.25).abs() <= 3.0 * integral.error, "{integral:?}");
    assert!(integral.error < 1e-5, "{integral:?}");
}
