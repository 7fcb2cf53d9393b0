//! Sends the worker a job for each scene, and acts on its replies.

use std::rc::Rc;
use std::sync::Arc;

use gfnet_scene::protocol::{Job, Reply, Request};
use gfnet_scene::scene::View;
use gfnet_scene::{Word, export};
use js_sys::{Array, Float32Array, Uint8Array, Uint8ClampedArray};
use leptos::prelude::*;
use leptos::task::spawn_local;
use wasm_bindgen::JsValue;

use crate::app::App;
use crate::browser;
use crate::canvas::{Frame, Layout, Stage};

const GONE: &str =
    "The model is no longer in storage. Reload the page to train it again, or open its file.";

pub fn follow_scene(app: App) {
    let engine = app.engine;
    let job = Memo::new(move |_| job(app, engine.stage.get()?).zip(app.subject()));
    engine.listen(Rc::new(move |news| match news {
        Ok(message) => receive(app, message),
        Err(cause) => stopped(app, cause),
    }));
    Effect::new(move || {
        // A model that is opened again has lost its results.
        app.info.track();
        engine.again.track();
        if let Some((job, subject)) = job.get() {
            engine.sent.update(|sent| *sent += 1);
            engine.ledger.write_untracked().send(engine.sent.get_untracked(), subject);
            engine.send(&Request::Draw(engine.sent.get_untracked(), Box::new(job)), None);
        }
    });
}

fn stopped(app: App, cause: &str) {
    app.library.abandon();
    app.info.set(None);
    app.engine.other.set(None);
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
    engine.ledger.update(|ledger| ledger.hear(&reply));
    match reply {
        Reply::Began(_) => {}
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
        Reply::Totals(totals) => engine.totals.set(totals),
        Reply::Reading(reading) => engine.reading.set(Some(reading)),
        Reply::Found(findings) => engine.findings.set(Some(findings)),
        Reply::Compared(comparison) => engine.comparison.set(Some(comparison)),
        Reply::Checked(check) => engine.check.set(Some(check)),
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
        Reply::Exported(table) => save(
            app,
            &format!("{}.{}", engine.table_name.get_value(), table.word()),
            &message.get(1),
        ),
    }
}

/// The name of a file of the present model, with this `ending`.
pub fn file_name(app: App, ending: &str) -> String {
    untrack(|| app.with(|scene| format!("{}{ending}", export::stem(&scene.model))))
}

pub fn save(app: App, name: &str, content: &JsValue) {
    if let Err(error) = browser::save(name, content) {
        app.notice.set(Some(format!("{name} could not be saved: {}.", browser::describe(&error))));
    }
}

pub fn is_untrained(app: App) -> Signal<bool> {
    Signal::derive(move || app.model().is_none_or(|info| info.error.is_none() || info.is_bare))
}

/// Saves the scene's model as a file.
pub fn download(app: App) {
    let origin = untrack(|| app.with(|scene| scene.model.clone()));
    spawn_local(async move {
        match app.library.bytes(&origin).await {
            Ok(Some(bytes)) => save(app, &file_name(app, ".gfnet"), &bytes),
            _ => app.tell([GONE.into()]),
        }
    });
}

/// `None` while any box has a mistake, or the model to compare with is on its way, since the job would be
/// of another scene than the user's.
pub fn job(app: App, stage: Stage) -> Option<Job> {
    let (info, probe, view) = (
        app.model().filter(|_| app.faulty().is_none() && !app.awaits_other())?,
        app.probe()?,
        app.view(),
    );
    let (layout, clock) = (Layout::new(stage, app.window()?, view), app.clock());
    Some(app.with(|scene| Job {
        inputs: info.applied(&scene.inputs),
        outline: app.editing.preview.get(),
        probe,
        show: app.show(),
        other: app.other(),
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
