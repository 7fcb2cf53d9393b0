use std::cell::Cell;
use std::rc::Rc;

use gfnet_network::Cpu;
use gfnet_scene::Word;
use gfnet_scene::protocol::{Job, Request};
use gfnet_scene::scene::{Backend, BuiltIn};

use crate::host::{Fake, FakeGpu};
use crate::jobs::{MIDDLE, TORSION};
use crate::page::{Heard, Page, job};

const QUICK: f64 = -4.0;
const SLOW: f64 = 4.0;

fn on(model: &str, calls: usize, bias: f32, delays: [f64; 2]) -> Page {
    let mut host = Fake::default();
    let (calls_left, clock) = (Rc::new(Cell::new(calls)), host.clock.clone());
    let outputs = if model.ends_with("gaussian") { Cpu::steady_outputs } else { Cpu::outputs };
    host.gpu = Some(FakeGpu { calls_left, bias, outputs, clock, delays });
    Page::on(model, host)
}

fn with_gpu(calls: usize, bias: f32) -> Page {
    on("square-poisson", calls, bias, [QUICK; 2])
}

/// Since the last time that this was asked.
fn read_backs(page: &Page) -> usize {
    usize::MAX - page.host.gpu.as_ref().unwrap().calls_left.replace(usize::MAX)
}

/// Whatever the device, the picture must be right.
fn draw(page: &mut Page, backend: Option<Backend>, f: f64) -> Heard {
    let heard = page.draw(Job { backend, ..job(&f.to_string(), "0") });
    let middle = f64::from(heard.pictures.last().unwrap()[MIDDLE]);
    assert!((middle / f - TORSION).abs() < 3e-5, "{middle}");
    heard
}

#[test]
fn after_the_first_picture_each_device_gets_what_it_does_more_quickly() {
    for (delays, verdict, running, edits) in [
        ([QUICK, QUICK], "WebGPU is quicker", Backend::WebGpu, 1),
        ([QUICK, SLOW], "WebGPU builds the kernels", Backend::WebGpu, 0),
        ([SLOW, QUICK], "The CPU builds the kernels", Backend::WebGpu, 1),
        (
            [SLOW, SLOW],
            "The CPU is quicker here. Some rows of a kernel took 5.0 ms on the CPU and 9.0",
            Backend::Cpu,
            0,
        ),
    ] {
        let mut page = on("square-poisson", usize::MAX, 0.0, delays);
        let first = draw(&mut page, None, 1.0);
        assert_eq!(first.running, Some(Backend::Cpu));
        assert!(first.said.starts_with(verdict), "{}", first.said);
        read_backs(&page);
        assert_eq!(draw(&mut page, None, 2.0).running, Some(running));
        assert_eq!(read_backs(&page), edits, "{verdict}");
    }
}

#[test]
fn the_devices_are_timed_only_while_nothing_else_is_asked() {
    let mut page = with_gpu(usize::MAX, 0.0);
    let next = Job { backend: None, ..job("2", "0") };
    page.host.disturbance.replace(Some(Request::Draw(2, Box::new(next))));
    assert_eq!((draw(&mut page, None, 1.0).said, read_backs(&page)), (String::new(), 0));
    assert!(page.turn().said.starts_with("WebGPU is quicker"));
}

#[test]
fn every_built_in_model_opens_in_ten_read_backs_and_gives_the_cpus_picture() {
    for model in BuiltIn::ALL.iter().map(|model| model.word()) {
        let mut page = on(model, usize::MAX, 0.0, [QUICK; 2]);
        let mut picture = |backend| {
            page.draw(Job { backend: Some(backend), ..job("1", "x") }).pictures.pop().unwrap()
        };
        let [found, expected] = [Backend::WebGpu, Backend::Cpu].map(&mut picture);
        let miss = found.iter().zip(&expected).map(|(a, b)| (a - b).abs()).fold(0.0, f32::max);
        let count = read_backs(&page);
        // A `gaussian` network is G itself, and its normal derivative magnifies the rounding.
        let bound = if model.ends_with("gaussian") { 5e-4 } else { 2e-6 };
        assert!(miss < bound && (3..=10).contains(&count), "{model}: {count} read-backs, {miss:e}");
    }
}

#[test]
fn the_table_of_speeds_names_each_device_and_one_that_is_wrong() {
    let mut page = with_gpu(usize::MAX, 1e-2);
    let table = page.send(Request::Bench).said;
    for line in [
        "| CPU, one thread of WebAssembly | 5.00 | 5.00 | 5.00 | 5.00 | 0e0 |",
        "| WebGPU, Card | 1.00 |",
        "Card disagrees",
    ] {
        assert!(table.contains(line), "{table}");
    }
}

#[test]
fn a_gpu_that_is_lost_midway_leaves_the_rest_to_the_cpu() {
    let heard = draw(&mut with_gpu(5, 0.0), Some(Backend::WebGpu), 1.0);
    assert_eq!((heard.running, heard.outcome()), (Some(Backend::Cpu), Ok(String::new())));
}

#[test]
fn the_reason_for_a_gpu_is_withdrawn_when_it_is_lost() {
    let mut page = with_gpu(usize::MAX, 0.0);
    assert!(draw(&mut page, None, 1.0).said.starts_with("WebGPU is quicker"));
    page.host.gpu.as_ref().unwrap().calls_left.set(0);
    let heard = draw(&mut page, None, 2.0);
    assert_eq!(heard.running, Some(Backend::Cpu));
    assert!(heard.said.contains("the GPU has stopped"), "{}", heard.said);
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
