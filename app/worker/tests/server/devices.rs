use std::cell::Cell;
use std::rc::Rc;

use gfnet_scene::protocol::Job;
use gfnet_scene::scene::Backend;

use crate::host::{Fake, FakeGpu};
use crate::jobs::{MIDDLE, TORSION};
use crate::page::{Heard, Page, job};

fn with_gpu(calls: usize, bias: f32) -> Page {
    let mut host = Fake::default();
    host.gpu = Some(FakeGpu { calls_left: Rc::new(Cell::new(calls)), bias });
    Page::on("square-poisson", host)
}

/// Whatever the device, the picture must be right.
fn draw(page: &mut Page, backend: Option<Backend>, f: f64) -> Heard {
    let heard = page.draw(Job { backend, ..job(&f.to_string(), "0") });
    let middle = f64::from(heard.pictures.last().unwrap()[MIDDLE]);
    assert!((middle / f - TORSION).abs() < 3e-5, "{middle}");
    heard
}

#[test]
fn a_gpu_is_taken_up_after_the_first_picture() {
    let mut page = with_gpu(usize::MAX, 0.0);
    assert_eq!(draw(&mut page, None, 1.0).running, Some(Backend::Cpu));
    let before = page.host.gpu.as_ref().unwrap().calls_left.get();
    assert_eq!(draw(&mut page, None, 2.0).running, Some(Backend::WebGpu));
    assert!(page.host.gpu.as_ref().unwrap().calls_left.get() < before);
}

#[test]
fn a_gpu_that_is_lost_midway_leaves_the_rest_to_the_cpu() {
    let heard = draw(&mut with_gpu(10, 0.0), Some(Backend::WebGpu), 1.0);
    assert_eq!((heard.running, heard.outcome()), (Some(Backend::Cpu), Ok(String::new())));
}

#[test]
fn a_gpu_that_is_missing_or_wrong_is_not_used_and_the_user_is_told() {
    let missing = Page::on("square-poisson", Fake::default());
    for (mut page, cause) in [(missing, "no adapter"), (with_gpu(usize::MAX, 1e-2), "not accurate")]
    {
        let heard = draw(&mut page, Some(Backend::WebGpu), 1.0);
        assert_eq!(heard.running, Some(Backend::Cpu));
        assert!(heard.outcome().unwrap().contains(cause), "{:?}", heard.done);
    }
}
