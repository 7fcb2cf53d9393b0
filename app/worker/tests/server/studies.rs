//! Modes, heat, waves and `u` in f.

use std::f64::consts::PI;

use gfnet_scene::inputs::{Slot, Source, Study};
use gfnet_scene::protocol::{Clock, Job};
use gfnet_scene::quantity::Quantity;

use crate::host::Fake;
use crate::page::{Page, job};

const FIRST: f64 = PI * PI / 2.0;

fn of(study: Study, f: &str) -> Job {
    let mut job = job(f, "0");
    job.inputs.study = Some(study);
    job.inputs.texts[Slot::Initial as usize] = "cos(pi x/2) cos(pi y/2)".into();
    job
}

#[test]
fn more_modes_are_found_as_they_are_stepped_to_and_add_up_to_g() {
    let mut page = Page::on("square-poisson", Fake::default());
    let first = page.draw(of(Study::Modes, "sin("));
    let eigenvalues = first.findings.as_ref().unwrap().eigenvalues.clone();
    assert!(eigenvalues.len() == 6 && (eigenvalues[0].value / FIRST - 1.0).abs() < 1e-6);
    assert!((first.u() - 1.0).abs() < 1e-3 && first.outcome() == Ok(String::new()));
    // Only modes 1, 5 and 6 move the centre.
    let sum = page.draw(Job { mode: 6, show: Quantity::Green, ..of(Study::Modes, "") });
    assert!(sum.findings.is_none() && (sum.u() * FIRST / 1.4 - 1.0).abs() < 2e-3, "{}", sum.u());
    let seventh = page.draw(Job { mode: 7, ..of(Study::Modes, "") });
    assert_eq!(
        (seventh.findings.unwrap().eigenvalues.len(), &seventh.last.unwrap().symbol[..]),
        (12, "mode 7")
    );
}

#[test]
fn a_running_clock_gets_one_picture_a_frame_in_one_range_and_each_is_final() {
    let mut page = Page::on("square-poisson", Fake::default());
    let at = |now: f64, is_running| Job {
        clock: Clock { now, end: 0.4, is_running },
        ..of(Study::Heat, "0")
    };
    let frames = [0.0, 0.1, 0.2].map(|now| page.draw(at(now, true)));
    for (frame, now) in frames.iter().zip([0.0, 0.1, 0.2]) {
        assert!(frame.pictures.len() == 1 && frame.readings[0].error < 3e-4);
        assert!((f64::from(frame.pictures[0][20 * 41 + 20]) - (-FIRST * now).exp()).abs() < 2e-3);
        assert_eq!(frame.last.as_ref().unwrap().range, frames[0].last.as_ref().unwrap().range);
    }
    let paused = page.draw(at(0.2, false));
    let error = paused.readings.last().unwrap().error;
    assert!(error < 3e-4 && (paused.u() - (-FIRST * 0.2).exp()).abs() < 3.0 * error);
    let history = &frames[0].findings.as_ref().unwrap().history;
    assert!(
        history.len() > 100 && history.iter().all(|[t, u]| (u - (-FIRST * t).exp()).abs() < 1e-4)
    );
    assert!(page.export().starts_with("x,y,u\n"));

    // Each study draws afresh when the page comes back to it.
    assert!(!page.draw(job("1", "0")).pictures.is_empty());
    let back = page.draw(at(0.2, false));
    assert!(!back.pictures.is_empty() && back.findings.is_some());
}

#[test]
fn a_wave_rings_at_the_root_of_its_eigenvalue() {
    let mut page = Page::on("square-poisson", Fake::default());
    let heard = page.draw(Job {
        clock: Clock { now: 1.0, end: 1.0, is_running: false },
        ..of(Study::Wave, "0")
    });
    assert!((heard.u() - FIRST.sqrt().cos()).abs() < 1e-4);
    let [[frequency, speed], others @ ..] = &heard.findings.unwrap().tones[..] else { panic!() };
    assert!([frequency, speed].iter().all(|own| (own.abs() - FIRST.sqrt()).abs() < 1e-3));
    assert!(others.iter().all(|tone| tone[1].abs() < 1e-3));
}

#[test]
fn u_is_the_solution_only_once_there_is_a_study() {
    let mut page = Page::on("square-poisson", Fake::default());
    assert!((page.draw(job("1.5 exp(u)", "0")).u() - 1.5 * 1f64.exp() * 0.294_685_4).abs() < 1e-5);
    let mut bratu = job("1.5 exp(u)", "0");
    bratu.inputs.study = Some(Study::Steady);
    assert!((page.draw(bratu.clone()).u() - 0.797_109).abs() < 1e-4);
    bratu.inputs.texts[Slot::Initial as usize] = "2.5 cos(pi x/2) cos(pi y/2)".into();
    assert!((page.draw(bratu.clone()).u() - 2.24).abs() < 1e-3);
    bratu.inputs.sources.push(Source { at: [0.5; 2], strength: 1.0 });
    assert!(page.draw(bratu).outcome().unwrap_err().contains("point source"));
    assert!(
        page.draw(of(Study::Steady, "2 exp(u)")).outcome().unwrap_err().starts_with("No solution")
    );
}
