//! Jobs that elements do alone.

use gfnet_scene::engine::Painter;
use gfnet_scene::link;
use gfnet_scene::protocol::{Job, Reply, Request};

use crate::host::Fake;
use crate::jobs::MIDDLE;
use crate::page::{Heard, Page, job};

/// What is heard for the problem of a link, which has a drawing or else the square.
fn solved(link: &str) -> Heard {
    let scene = link::read(link).0;
    let mut page = Page::on("square-poisson", Fake::default());
    if scene.model.design().is_some() {
        let opened = page.send(Request::Shape(scene.model)).others;
        assert!(matches!(&opened[..], [Reply::Opened(info)] if info.is_bare));
    }
    page.draw(Job {
        inputs: scene.inputs,
        show: scene.show,
        probe: scene.probe.unwrap_or_default(),
        ..job("", "")
    })
}

#[test]
fn a_picture_may_leave_the_range_of_g_where_r_is_negative() {
    let heard = solved("f=0&g=cos(x) cos(y)&reaction=-2");
    assert!(heard.pictures.iter().all(|picture| (picture[MIDDLE] - 1.0).abs() < 1e-3));
    assert!(heard.painters.iter().all(|&painter| painter == Painter::OtherProblem));
}

#[test]
fn a_well_with_no_data_is_zero() {
    let heard = solved(
        "domain=M-5,-5H5V5H-5Z&conductivity=0.5&material=well&material.path=M-1,-0.7H1V0.7H-1Z&material.r=-12&f=&bc=all: insulated&bc=left, right, top, bottom: u = 0",
    );
    assert_eq!((heard.u(), heard.pictures[0][MIDDLE]), (0.0, 0.0));
}

#[test]
fn g_is_drawn_under_the_kinds_of_condition_and_none_of_their_data() {
    // By the method of images, an insulated side adds the G of a mirrored source.
    let pictures = ["left: insulated", "left: flux = 7"].map(|condition| {
        solved(&format!("f=3&g=x&bc={condition}&show=green&probe=-0.5,0")).pictures.pop().unwrap()
    });
    let imaged = solved("domain=M-3,-1H1V1H-3Z&c=1&f=0&source=-0.5,0,1&source=-1.5,0,1").u();
    assert!(
        pictures.iter().all(|picture| (f64::from(picture[MIDDLE]) - imaged).abs() < 1e-4),
        "{imaged}"
    );
}

#[test]
fn a_mistake_in_a_material_is_named() {
    let heard = solved("f=1&material=core&material.path=M0,0H1V1Z&material.a=2 +");
    assert!(
        heard.outcome().unwrap_err().starts_with("a in `core` cannot be read"),
        "{:?}",
        heard.outcome()
    );
}

#[test]
fn an_exact_solution_across_a_border_draws_a_remark() {
    let heard = solved(
        "f=&exact=if(x < 0, 5x, x) + 1&material=m&material.path=M0,-1H1V1H0Z&material.a=5&probe=0.5,0",
    );
    assert!((heard.u() - 1.5).abs() < 1e-6 && heard.outcome().unwrap().contains("its flux"));
}
