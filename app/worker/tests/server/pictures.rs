use gfnet_scene::protocol::{Job, Request};
use gfnet_scene::quantity::Quantity;
use gfnet_scene::scene::Layer;

use crate::host::Fake;
use crate::page::{Page, job};

fn fine(f: &str, g: &str) -> Job {
    Job { size: [300.0; 2], layers: [Layer::Flux, Layer::Lines].into(), ..job(f, g) }
}

#[test]
fn a_hot_edge_stays_within_its_boundary_values() {
    let mut page = Page::on("square-poisson", Fake::default());
    let mut by_condition = fine("0", "0");
    by_condition.inputs.conditions = vec!["top: u = 100".into()];
    for job in [fine("0", "100 (y == 1)"), fine("1", "100 (y == 1)"), by_condition] {
        let heard = page.draw(job);
        assert!(heard.pictures.iter().flatten().all(|u| (-1e-3..100.001).contains(u)));
        assert_eq!(heard.last.unwrap().range[0], 0.0);
    }
}

#[test]
fn a_constant_has_no_arrows_and_no_lines() {
    for (model, f) in [("lshape-poisson", "0"), ("square-reaction", "")] {
        let mut job = fine(f, "5");
        job.inputs.texts[2] = "5".into();
        let picture = Page::on(model, Fake::default()).draw(job).last.unwrap();
        assert!(picture.arrows.is_empty() && picture.lines.is_empty(), "{model}");
    }
}

#[test]
fn field_lines_follow_the_flux() {
    let picture =
        Page::on("square-poisson", Fake::default()).draw(fine("0", "x^2 - y^2")).last.unwrap();
    assert!(picture.lines.len() > 15);
    for line in &picture.lines {
        let ([x0, y0], [x1, y1]) = (line[0], line[line.len() - 1]);
        assert!((x0 * y0 - x1 * y1).abs() < 2e-3 && x1 * x1 - y1 * y1 < x0 * x0 - y0 * y0);
    }
}

#[test]
fn a_close_up_is_as_sharp_as_the_whole_and_keeps_the_whole_cut() {
    let mut page = Page::on("disc-poisson", Fake::default());
    let close = Job {
        window: Some([0.3, 0.1, 0.34, 0.14]),
        cut: Some([[-0.9, 0.0], [0.9, 0.0]]),
        ..fine("4", "0")
    };
    let heard = page.draw(close.clone());
    for (k, &u) in heard.pictures.last().unwrap().iter().enumerate() {
        let [x, y] = [k % 300, 299 - k / 300].map(|along| (along as f64 + 0.5) * 0.04 / 300.0);
        assert!((f64::from(u) - 1.0 + (0.3 + x).powi(2) + (0.1 + y).powi(2)).abs() < 3e-6);
    }
    let picture = heard.last.unwrap();
    assert!(picture.range[0] > 0.86 && picture.range[1] < 0.91);
    assert!(picture.cut.iter().all(|[along, u]| (u - 1.0 + (along - 0.9).powi(2)).abs() < 1e-3));

    let picture =
        page.draw(Job { show: Quantity::Green, range: Some([0.0, 0.1]), ..close }).last.unwrap();
    assert_eq!((picture.range, picture.beyond), ([0.0, 0.1], [false, true]));
}

#[test]
fn a_figure_has_its_own_size_and_leaves_the_picture() {
    let mut page = Page::on("disc-poisson", Fake::default());
    page.draw(job("4", "0"));
    let heard = page.send(Request::Figure(Box::new(Job { density: 6.0, ..fine("4", "0") })));
    assert_eq!((heard.pictures.len(), heard.last.unwrap().image), (1, [1800; 2]));
}
