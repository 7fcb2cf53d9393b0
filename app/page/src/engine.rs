//! The page's side of the worker: the line to it, and what it has last said.

use std::rc::Rc;

use gfnet_scene::check::Check;
use gfnet_scene::ledger::Ledger;
use gfnet_scene::protocol::{Comparison, Findings, Laws, Reading, Request, Totals};
use gfnet_scene::scene::{Backend, Origin};
use js_sys::{Array, Reflect, Uint8Array};
use leptos::prelude::*;
use wasm_bindgen::prelude::*;
use web_sys::Worker;

use crate::browser;
use crate::canvas::{Frame, Stage};

/// Hears each message of the worker, or why it has stopped.
type Listener = Rc<dyn Fn(Result<&Array, &str>)>;

pub type OnFigure = Box<dyn FnOnce(Frame)>;

#[derive(Clone, Copy)]
pub struct Engine {
    listener: StoredValue<Option<Listener>, LocalStorage>,
    worker: StoredValue<Option<Worker>, LocalStorage>,
    /// The numbers of the last job sent and of the last one done.
    pub sent: RwSignal<u32>,
    pub done: RwSignal<Option<u32>>,
    /// Has the job sent again, once the worker has other networks.
    pub again: Trigger,
    /// What becomes of the figure that was last asked for, and what the last table is to be called.
    pub on_figure: StoredValue<Option<OnFigure>, LocalStorage>,
    pub table_name: StoredValue<String>,
    /// Which problem each of the results below belongs to.
    pub ledger: RwSignal<Ledger>,
    pub stage: RwSignal<Option<Stage>>,
    pub frame: RwSignal<Option<Frame>, LocalStorage>,
    pub derived: RwSignal<[Option<String>; 2]>,
    pub reading: RwSignal<Option<Reading>>,
    pub findings: RwSignal<Option<Box<Findings>>>,
    /// The time, while it runs.
    pub running: RwSignal<Option<f64>>,
    pub laws: RwSignal<Laws>,
    pub totals: RwSignal<Option<Totals>>,
    pub comparison: RwSignal<Option<Comparison>>,
    pub check: RwSignal<Option<Check>>,
    /// The last model that was sought for the worker to compare with, and why it could not be sent.
    pub other: RwSignal<Option<(Origin, Result<(), String>)>>,
    pub progress: RwSignal<Option<f32>>,
    pub backend: RwSignal<Backend>,
    /// Why the worker chose that device, and its last table of speeds.
    pub choice: RwSignal<Option<String>>,
    pub speeds: RwSignal<Option<String>>,
    /// The warnings of the last job done, or why it failed.
    pub outcome: RwSignal<Result<Vec<String>, String>>,
}

impl Engine {
    pub fn new() -> Self {
        Self {
            listener: StoredValue::new_local(None),
            worker: StoredValue::new_local(None),
            sent: RwSignal::default(),
            done: RwSignal::default(),
            again: Trigger::new(),
            on_figure: StoredValue::new_local(None),
            table_name: StoredValue::default(),
            ledger: RwSignal::default(),
            stage: RwSignal::default(),
            frame: RwSignal::new_local(None),
            derived: RwSignal::default(),
            reading: RwSignal::default(),
            findings: RwSignal::default(),
            running: RwSignal::default(),
            laws: RwSignal::default(),
            totals: RwSignal::default(),
            comparison: RwSignal::default(),
            check: RwSignal::default(),
            other: RwSignal::default(),
            progress: RwSignal::default(),
            backend: RwSignal::new(Backend::Cpu),
            choice: RwSignal::default(),
            speeds: RwSignal::default(),
            outcome: RwSignal::new(Ok(Vec::new())),
        }
    }

    pub fn listen(self, listener: Listener) {
        self.listener.set_value(Some(listener));
        // It gets ready while the page is laid out. If it cannot, the first request tries again and says why.
        _ = self.worker();
    }

    pub fn finished(self) -> bool {
        self.done.get() == Some(self.sent.get())
    }

    pub fn send(self, request: &Request, buffer: Option<&JsValue>) {
        let bytes = postcard::to_stdvec(request).unwrap_or_default();
        let message = Array::of1(&Uint8Array::from(&bytes[..]));
        buffer.inspect(|buffer| _ = message.push(buffer));
        if let Err(error) = self.worker().and_then(|worker| worker.post_message(&message)) {
            self.fail(&browser::describe(&error));
        }
    }

    /// Passes on a helper's rows, with no copy.
    pub fn forward(self, rows: &JsValue) {
        // If they are lost, the worker builds them itself.
        self.worker
            .read_value()
            .as_ref()
            .inspect(|worker| _ = worker.post_message_with_transfer(rows, &Array::of1(rows)));
    }

    /// The worker, started if there is none.
    fn worker(self) -> Result<Worker, JsValue> {
        if let Some(worker) = self.worker.get_value() {
            return Ok(worker);
        }
        // The one that `start.js` has begun to load, or else a new one.
        let key = "gfnetWorker".into();
        let early = Reflect::get(&window(), &key)?.dyn_into();
        Reflect::delete_property(&window(), &key)?;
        let worker: Worker = early.or_else(|_| browser::worker("solver"))?;
        let listener = move |news| match news {
            Ok(message) => self.hear(Ok(&JsValue::unchecked_into(message))),
            Err::<_, String>(cause) => self.fail(&cause),
        };
        browser::engage(&worker, Rc::new(listener))?;
        self.worker.set_value(Some(worker.clone()));
        Ok(worker)
    }

    pub fn fail(self, cause: &str) {
        self.worker.write_value().take().inspect(|worker| worker.terminate());
        self.hear(Err(cause));
    }

    fn hear(self, news: Result<&Array, &str>) {
        self.listener.get_value().inspect(|listener| listener(news));
    }
}
