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
use crate::canvas::{Frame, Layout};

pub fn follow_scene(app: App) {
    let (engine, job) = (app.engine, Memo::new(move |_| job(app)));
    engine.listen(Rc::new(move |news| match news {
        Ok(message) => receive(app, message),
        Err(cause) => stopped(app, cause),
    }));
    Effect::new(move || {
        // A file opened again may differ under the same name.
        app.info.track();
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
    match reply {
        Reply::Opened(info) => {
            engine.frame.set(None);
            engine.laws.set(Default::default());
            engine.totals.set(Default::default());
            engine.reading.set(None);
            engine.comparison.set(None);
            engine.outcome.set(Ok(Vec::new()));
            engine.done.set(None);
            app.opened(Arc::from(info));
        }
        Reply::Refused(origin, cause) => app.refused(&origin, &cause),
        Reply::Picture(picture) => {
            let pixels = Uint8ClampedArray::new(&message.get(1));
            let field = Float32Array::new(&message.get(2));
            engine.frame.set(Some(Frame { picture: *picture, pixels, field }));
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
        Reply::Compared(comparison) => engine.comparison.set(Some(comparison)),
        Reply::Progress(fraction) => engine.progress.set(Some(fraction)),
        Reply::Running(backend) => engine.backend.set(backend),
        Reply::Done(number, outcome) => {
            if outcome.is_err() {
                engine.comparison.set(None);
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
    let (model, show) = untrack(|| app.with(|scene| (scene.model.clone(), scene.show)));
    let name = format!("{}-{}.{extension}", model.name().trim_end_matches(".gfnet"), show.word());
    if let Err(error) = browser::save(&name, content) {
        app.notice.set(Some(format!("{name} could not be saved: {}.", browser::describe(&error))));
    }
}

fn job(app: App) -> Option<Job> {
    let (info, stage, probe) = (app.model()?, app.engine.stage.get()?, app.probe()?);
    let texts = [Slot::F, Slot::G, Slot::Exact].map(|slot| app.entry(slot).read().text.clone());
    let conditions = app.conditions.read().iter().map(|entry| entry.text.clone()).collect();
    Some(app.with(|scene| Job {
        inputs: Inputs { texts, conditions, ..scene.inputs.clone() },
        probe,
        show: scene.show,
        camera: (scene.view == View::Surface).then_some(scene.camera),
        layers: scene.layers.clone(),
        cut: scene.cut,
        vertices: scene.vertices,
        backend: scene.display.backend,
        size: Layout::new(stage, info.domain.bounds(), scene.view).picture.size(),
        density: stage.density,
    }))
}
