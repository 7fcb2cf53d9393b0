//! Sends the worker a job for each scene, and acts on its replies.

use std::rc::Rc;
use std::sync::Arc;

use gfnet_scene::Word;
use gfnet_scene::inputs::{Inputs, Slot};
use gfnet_scene::protocol::{Job, Reply, Request};
use gfnet_scene::scene::View;
use js_sys::{Array, Float32Array, Uint8Array, Uint8ClampedArray};
use leptos::prelude::*;
use wasm_bindgen::JsValue;

use crate::app::App;
use crate::browser;
use crate::canvas::{Frame, Layout, Stage};

pub fn follow_scene(app: App) {
    let (engine, job) = (app.engine, Memo::new(move |_| job(app, app.engine.stage.get()?)));
    engine.listen(Rc::new(move |news| match news {
        Ok(message) => receive(app, message),
        Err(cause) => stopped(app, cause),
    }));
    Effect::new(move || {
        // A file opened again may differ under the same name.
        app.info.track();
        engine.again.track();
        if let Some(job) = job.get() {
            engine.sent.update(|sent| *sent += 1);
            engine.send(&Request::Draw(engine.sent.get_untracked(), Box::new(job)), None);
        } else {
            // They belong to another model.
            engine.reading.set(None);
            engine.comparison.set(None);
        }
    });
}

fn stopped(app: App, cause: &str) {
    app.library.abandon();
    app.info.set(None);
    app.fault.set(Some(format!("The solver stopped ({cause}). Any edit starts it again.")));
}

fn receive(app: App, message: &Array) {
    let engine = app.engine;
    let Ok(reply) = postcard::from_bytes(&Uint8Array::new(&message.get(0)).to_vec()) else {
        return engine.fail("it belongs to another release, so reload the page");
    };
    let frame = |picture| {
        let pixels = Uint8ClampedArray::new(&message.get(1));
        Frame { picture, pixels, field: Float32Array::new(&message.get(2)) }
    };
    match reply {
        Reply::Opened(info) => {
            engine.frame.set(None);
            engine.laws.set(Default::default());
            engine.totals.set(Default::default());
            engine.findings.set(None);
            engine.reading.set(None);
            engine.comparison.set(None);
            engine.outcome.set(Ok(Vec::new()));
            engine.done.set(None);
            app.opened(Arc::from(info));
        }
        Reply::Refused(origin, cause) => app.refused(&origin, &cause),
        Reply::Learned(info) => app.learned(*info),
        Reply::Tested(error) => {
            app.progress.note(&|record| record.errors.push([record.seconds(), error]))
        }
        Reply::Figure(picture) => {
            let asked = engine.on_figure.write_value().take();
            asked.into_iter().zip([frame(*picture)]).for_each(|(take, frame)| take(frame));
        }
        Reply::Picture(picture) => {
            engine.frame.set(Some(frame(*picture)));
            engine.progress.set(None);
            if engine.outcome.read_untracked().is_err() {
                engine.outcome.set(Ok(Vec::new()));
            }
        }
        Reply::Derived(formulas) => engine.derived.set(formulas),
        Reply::Laws(laws) => {
            if *engine.laws.read_untracked() != laws {
                engine.laws.set(laws);
            }
        }
        Reply::Totals(number, totals) => engine.totals.set((number, totals)),
        Reply::Reading(reading) => engine.reading.set(Some(reading)),
        Reply::Found(findings) => engine.findings.set(Some(findings)),
        Reply::Compared(comparison) => engine.comparison.set(Some(comparison)),
        Reply::Progress(fraction) => engine.progress.set(Some(fraction)),
        Reply::Running(backend) => engine.backend.set(backend),
        Reply::Chose(reason) => engine.choice.set(Some(reason)),
        Reply::Benched(table) => engine.speeds.set(Some(table)),
        Reply::Done(number, outcome) => {
            if outcome.is_err() {
                engine.comparison.set(None);
                engine.findings.set(None);
            }
            engine.outcome.set(outcome);
            engine.progress.set(None);
            engine.done.set(Some(number));
        }
        Reply::Exported(table) => download(app, table.word(), &message.get(1)),
    }
}

/// Saves a file named after the model and the quantity.
pub fn download(app: App, extension: &str, content: &JsValue) {
    save(app, &format!("-{}.{extension}", untrack(|| app.show()).word()), content);
}

/// Saves a file named after the model.
pub fn save(app: App, ending: &str, content: &JsValue) {
    let model = untrack(|| app.with(|scene| scene.model.name().to_owned()));
    let name = format!("{}{ending}", model.trim_end_matches(".gfnet"));
    if let Err(error) = browser::save(&name, content) {
        app.notice.set(Some(format!("{name} could not be saved: {}.", browser::describe(&error))));
    }
}

pub fn job(app: App, stage: Stage) -> Option<Job> {
    let (_, probe, view) = (app.model()?, app.probe()?, app.view());
    let layout = Layout::new(stage, app.window()?, view);
    let texts = std::array::from_fn(|slot| app.entry(Slot::ALL[slot]).read().text.clone());
    let clock = app.clock();
    let conditions = app.conditions.read().iter().map(|entry| entry.text.clone()).collect();
    Some(app.with(|scene| Job {
        inputs: Inputs { texts, conditions, ..scene.inputs.clone() },
        probe,
        show: app.show(),
        engine: scene.engine,
        mode: scene.mode,
        clock,
        camera: (view == View::Surface).then_some(scene.camera),
        layers: scene.layers.clone(),
        cut: scene.cut,
        window: layout.is_part.then_some(layout.bounds),
        range: scene.range,
        vertices: scene.vertices,
        backend: scene.display.backend,
        size: layout.picture.size(),
        density: stage.density,
    }))
}
