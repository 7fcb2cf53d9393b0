//! The page's side of the worker: sends a job for each scene, and keeps the replies.

use std::sync::Arc;

use gfnet_scene::Word;
use gfnet_scene::inputs::{Inputs, Slot};
use gfnet_scene::protocol::{Comparison, Job, Picture, Reading, Reply, Request};
use gfnet_scene::scene::{Backend, View};
use js_sys::{Array, Float32Array, Reflect, Uint8Array, Uint8ClampedArray};
use leptos::prelude::*;
use wasm_bindgen::prelude::*;
use web_sys::{MessageEvent, Worker, WorkerOptions, WorkerType};

use crate::app::App;
use crate::browser;
use crate::canvas::{Layout, Stage};

/// A picture with its buffers, which stay outside the module's memory.
pub struct Frame {
    pub picture: Picture,
    pub pixels: Uint8ClampedArray,
    pub field: Float32Array,
}

#[derive(Clone, Copy)]
pub struct Engine {
    worker: StoredValue<Option<Worker>, LocalStorage>,
    /// The numbers of the last job sent and of the last one done.
    sent: RwSignal<u32>,
    done: RwSignal<Option<u32>>,
    pub stage: RwSignal<Option<Stage>>,
    pub frame: RwSignal<Option<Frame>, LocalStorage>,
    pub derived: RwSignal<[Option<String>; 2]>,
    pub reading: RwSignal<Option<Reading>>,
    pub comparison: RwSignal<Option<Comparison>>,
    pub progress: RwSignal<Option<f32>>,
    pub backend: RwSignal<Backend>,
    /// The warnings of the last job done, or why it failed.
    pub outcome: RwSignal<Result<Vec<String>, String>>,
}

impl Engine {
    pub fn new() -> Self {
        Self {
            worker: StoredValue::new_local(None),
            sent: RwSignal::default(),
            done: RwSignal::default(),
            stage: RwSignal::default(),
            frame: RwSignal::new_local(None),
            derived: RwSignal::default(),
            reading: RwSignal::default(),
            comparison: RwSignal::default(),
            progress: RwSignal::default(),
            backend: RwSignal::new(Backend::Cpu),
            outcome: RwSignal::new(Ok(Vec::new())),
        }
    }

    pub fn start(self, app: App) {
        let job = Memo::new(move |_| job(app));
        Effect::new(move || {
            // A file opened again may differ under the same name.
            app.card.track();
            if let Some(job) = job.get() {
                self.sent.update(|sent| *sent += 1);
                self.send(app, &Request::Draw(self.sent.get_untracked(), Box::new(job)), None);
            } else {
                // They belong to another model.
                self.reading.set(None);
                self.comparison.set(None);
            }
        });
    }

    pub fn finished(self) -> bool {
        self.done.get() == Some(self.sent.get())
    }

    pub fn send(self, app: App, request: &Request, buffer: Option<&JsValue>) {
        let bytes = postcard::to_stdvec(request).unwrap_or_default();
        let message = Array::of1(&Uint8Array::from(&bytes[..]));
        buffer.inspect(|buffer| _ = message.push(buffer));
        if let Err(error) = self.worker(app).and_then(|worker| worker.post_message(&message)) {
            self.fail(app, &browser::describe(&error));
        }
    }

    /// The worker, started if there is none.
    fn worker(self, app: App) -> Result<Worker, JsValue> {
        if let Some(worker) = self.worker.get_value() {
            return Ok(worker);
        }
        let worker = spawn()?;
        let on_message = Closure::<dyn Fn(MessageEvent)>::new(move |event: MessageEvent| {
            // A worker that has failed says why in plain text.
            match event.data().as_string() {
                Some(cause) => self.fail(app, &cause),
                None => self.receive(app, &event.data().unchecked_into()),
            }
        });
        let on_error = Closure::<dyn Fn(JsValue)>::new(move |event| {
            self.fail(app, &browser::describe(&event));
        });
        worker.set_onmessage(Some(on_message.into_js_value().unchecked_ref()));
        worker.set_onerror(Some(on_error.into_js_value().unchecked_ref()));
        self.worker.set_value(Some(worker.clone()));
        Ok(worker)
    }

    fn fail(self, app: App, cause: &str) {
        self.worker.write_value().take().inspect(|worker| worker.terminate());
        app.library.abandon();
        app.card.set(None);
        app.fault.set(Some(format!("The solver stopped ({cause}). Any edit starts it again.")));
    }

    fn receive(self, app: App, message: &Array) {
        let Ok(reply) = postcard::from_bytes(&Uint8Array::new(&message.get(0)).to_vec()) else {
            return self.fail(app, "it belongs to another release, so reload the page");
        };
        match reply {
            Reply::Opened(card) => {
                self.frame.set(None);
                self.reading.set(None);
                self.comparison.set(None);
                self.outcome.set(Ok(Vec::new()));
                self.done.set(None);
                app.library.opened(app, Arc::from(card));
            }
            Reply::Refused(origin, cause) => app.library.refused(app, &origin, &cause),
            Reply::Picture(picture) => {
                let pixels = Uint8ClampedArray::new(&message.get(1));
                let field = Float32Array::new(&message.get(2));
                self.frame.set(Some(Frame { picture: *picture, pixels, field }));
                self.progress.set(None);
                if self.outcome.read_untracked().is_err() {
                    self.outcome.set(Ok(Vec::new()));
                }
            }
            Reply::Derived(formulas) => self.derived.set(formulas),
            Reply::Reading(reading) => self.reading.set(Some(reading)),
            Reply::Compared(comparison) => self.comparison.set(Some(comparison)),
            Reply::Progress(fraction) => self.progress.set(Some(fraction)),
            Reply::Running(backend) => self.backend.set(backend),
            Reply::Done(number, outcome) => {
                if outcome.is_err() {
                    self.comparison.set(None);
                }
                self.outcome.set(outcome);
                self.progress.set(None);
                self.done.set(Some(number));
            }
            Reply::Exported(table) => download(app, table.word(), &message.get(1)),
        }
    }
}

/// The worker that `start.js` has begun to load, or else a new one, given this module to run.
fn spawn() -> Result<Worker, JsValue> {
    let key = "gfnetWorker".into();
    let early = Reflect::get(&window(), &key)?.dyn_into();
    Reflect::delete_property(&window(), &key)?;
    let worker: Worker = early.or_else(|_| {
        let options = WorkerOptions::new();
        options.set_type(WorkerType::Module);
        Worker::new_with_options("worker.js", &options)
    })?;
    worker.post_message(&wasm_bindgen::module())?;
    Ok(worker)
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
    let (card, stage, probe) = (app.model()?, app.engine.stage.get()?, app.probe()?);
    let texts = [Slot::F, Slot::G, Slot::Exact].map(|slot| app.entry(slot).read().text.clone());
    Some(app.with(|scene| Job {
        inputs: Inputs { texts, ..scene.inputs.clone() },
        probe,
        show: scene.show,
        camera: (scene.view == View::Surface).then_some(scene.camera),
        layers: scene.layers.clone(),
        cut: scene.cut,
        vertices: scene.vertices,
        backend: scene.display.backend,
        size: Layout::new(stage, card.domain.bounds(), scene.view).picture.size(),
        density: stage.density,
    }))
}
