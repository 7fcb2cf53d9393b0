//! Trains a drawn domain on a helper for each core, and passes its networks on to the solver. The
//! helpers then build rows of the solver's kernel, until the learned G has drawn its picture.

use std::cell::RefCell;
use std::collections::BTreeMap;
use std::rc::{Rc, Weak};
use std::sync::Arc;
use std::time::Duration;

use gfnet_scene::design::Design;
use gfnet_scene::engine::Painter;
use gfnet_scene::protocol::{Request, sentence};
use gfnet_scene::scene::Origin;
use gfnet_scene::training::{Blocks, Order, Report};
use js_sys::{ArrayBuffer, Uint8Array};
use leptos::prelude::*;
use leptos::task::spawn_local;
use wasm_bindgen::{JsCast, JsValue};
use wasm_split_helpers::{SplitLoaderError, wasm_split};
use web_sys::Worker;

use crate::app::App;
use crate::browser::{describe, engage, now, worker};
use crate::canvas::Frame;
use crate::progress::Record;

/// How often the charts are redrawn. The helpers start at the first such tick, so that a run of
/// edits starts none, and the page is laid out before they take its cores.
const TICK: Duration = Duration::from_millis(150);
/// Most domains have about this many tasks, so as many helpers start before their number is known.
const USUAL_TASKS: usize = 2;
/// After a picture of the networks so far, the solver leaves its core to training for this many
/// times as long.
const REST: f64 = 2.0;
/// Training leaves two cores to the page and the solver until the prior is drawn, or for this many
/// milliseconds. Both are then running code for the first time, and the page would stutter.
const HEAD_START: f64 = 1500.0;
/// The share of the progress that the final check stands for.
const CHECK: f32 = 0.2;

struct Crew {
    app: App,
    design: Design,
    this: Weak<RefCell<Crew>>,
    timer: Option<IntervalHandle>,
    helpers: Vec<Worker>,
    /// Those that are prepared, and have nothing to do.
    idle: Vec<usize>,
    /// When training may take every core.
    unleashed: f64,
    /// How many helpers share the kernel's rows, and how many of them have begun.
    builders: [usize; 2],
    /// The number of tasks and the usual steps of one, once a helper has said.
    plan: Option<(usize, u32)>,
    /// How many tasks have been handed out.
    begun: usize,
    losses: Vec<Vec<f64>>,
    fitted: BTreeMap<usize, Blocks>,
    /// What the solver has yet to hear of.
    news: BTreeMap<usize, Blocks>,
    /// When the solver was last given networks, while it is drawing them; and when it may be again.
    drawing_since: Option<f64>,
    rests_until: f64,
}

/// Starts, unless the page has gone on to something else while this code was fetched.
#[wasm_split(editor, fallible)]
pub fn train(app: App, origin: Origin) -> Result<(), SplitLoaderError> {
    let is_due = app.progress.is_of(&origin) && app.progress.crew.read_value().is_none();
    let Some(design) = origin.design().filter(|_| is_due).cloned() else { return Ok(()) };
    let crew = Rc::new_cyclic(|this: &Weak<RefCell<Crew>>| {
        let ticking = this.clone();
        let tick = move || ticking.upgrade().into_iter().for_each(|crew| crew.borrow_mut().tick());
        RefCell::new(Crew {
            app,
            design,
            this: this.clone(),
            timer: set_interval_with_handle(tick, TICK).ok(),
            helpers: Vec::new(),
            idle: Vec::new(),
            unleashed: f64::INFINITY,
            builders: [0; 2],
            plan: None,
            begun: 0,
            losses: Vec::new(),
            fitted: BTreeMap::new(),
            news: BTreeMap::new(),
            drawing_since: None,
            rests_until: 0.0,
        })
    });
    app.progress.record.set(Some((origin, Record { began: now(), ..Record::default() })));
    app.progress.crew.set_value(Some(Box::new(crew)));
    Ok(())
}

/// A helper's message, or why it has stopped, as a report.
pub fn heard(news: Result<JsValue, String>) -> Report {
    let stale = |_| "it belongs to another release, so reload the page".to_owned();
    let report = news
        .and_then(|bytes| postcard::from_bytes(&Uint8Array::new(&bytes).to_vec()).map_err(stale));
    report.unwrap_or_else(|cause| {
        Report::Failed(format!("A worker stopped ({cause}). Try again, or simplify the outline."))
    })
}

impl Drop for Crew {
    fn drop(&mut self) {
        self.timer.take().inspect(|timer| timer.clear());
        self.helpers.iter().for_each(Worker::terminate);
    }
}

impl Crew {
    fn origin(&self) -> Origin {
        Origin::Drawn(self.design.clone())
    }

    /// How many helpers may be at work.
    fn room(&self) -> usize {
        let cores = (window().navigator().hardware_concurrency() as usize).max(1);
        if now() < self.unleashed { cores.saturating_sub(2) } else { cores }
    }

    fn hire(&mut self) {
        let wanted =
            self.plan.map_or(USUAL_TASKS, |(tasks, _)| if self.begun < tasks { tasks } else { 0 });
        while self.helpers.len() < wanted.min(self.room()).max(1) {
            let (this, index) = (self.this.clone(), self.helpers.len());
            let listener = move |news: Result<JsValue, String>| {
                let Some(crew) = this.upgrade() else { return };
                let mut crew = crew.borrow_mut();
                match news {
                    Ok(rows) if rows.is_instance_of::<ArrayBuffer>() => crew.forward(&rows),
                    news => crew.hear(index, heard(news)),
                }
            };
            match worker("helper")
                .and_then(|helper| engage(&helper, Rc::new(listener)).map(|()| helper))
            {
                Ok(helper) => self.helpers.push(helper),
                Err(error) => return self.hear(index, heard(Err(describe(&error)))),
            }
            self.order(index, &Order::Prepare(self.design.clone()));
        }
    }

    fn order(&self, helper: usize, order: &Order) {
        let bytes = postcard::to_stdvec(order).unwrap_or_default();
        // Bytes can always be sent, and a helper that fails says so itself.
        _ = self.helpers[helper].post_message(&Uint8Array::from(&bytes[..]));
    }

    fn hear(&mut self, helper: usize, report: Report) {
        let app = self.app;
        match report {
            Report::Prepared { tasks, usual_steps, prior, note } => {
                if self.plan.replace((tasks, usual_steps)).is_none() {
                    self.losses = vec![Vec::new(); tasks];
                    (self.drawing_since, self.unleashed) = (Some(now()), now() + HEAD_START);
                    let prior = Uint8Array::from(&prior[..]).buffer();
                    app.library.open(app.engine, Request::Begin(self.origin()), &prior, false);
                    app.tell(note.as_deref().map(sentence));
                }
                self.employ(helper);
            }
            Report::Step { task, loss } => self.losses[task].push(loss),
            Report::Draft(task, blocks) => _ = self.news.insert(task, blocks),
            Report::Fitted(task, blocks) => {
                self.news.insert(task, blocks.clone());
                self.fitted.insert(task, blocks);
                self.employ(helper);
            }
            Report::Assessed { model, error, reached } => {
                self.finish(&model, error, reached);
                self.build(helper);
            }
            // The solver does without a builder.
            Report::Failed(_) if app.progress.subject.read_untracked().is_none() => {}
            Report::Failed(message) => {
                // There the fault can be seen, and mended. The editor would take the keys of a user who is typing.
                let is_typing =
                    document().active_element().is_some_and(|own| own.tag_name() == "INPUT");
                let is_embedded = untrack(|| app.with(|scene| scene.display.embed));
                if !is_embedded && !is_typing && self.plan.is_none() {
                    app.editing.open(true);
                }
                app.fault.set(Some(message));
            }
            Report::Unlearnable => app.progress.unlearnable.set(Some(self.origin())),
            Report::Read(..)
            | Report::Stated(..)
            | Report::Measured(_)
            | Report::Asks(..)
            | Report::Validated(_)
            | Report::Imported { .. }
            | Report::Rows(_) => {}
        }
    }

    /// Gives a helper the next task. The last to finish checks the whole model, while the solver
    /// goes ahead with it.
    fn employ(&mut self, helper: usize) {
        let tasks = self.losses.len();
        if self.begun < tasks && helper < self.room() {
            self.order(helper, &Order::Fit(self.begun));
            self.begun += 1;
        } else if self.fitted.len() == tasks && !self.news.is_empty() {
            self.order(helper, &Order::Assess(self.fitted.values().cloned().collect()));
            self.pass_on(true);
            // The solver has one core, and the check another.
            let spare = self.idle.len().min(self.room().saturating_sub(2));
            self.builders = [spare + 1, 0];
            std::mem::take(&mut self.idle)
                .into_iter()
                .take(spare)
                .for_each(|helper| self.build(helper));
        } else {
            self.idle.push(helper);
        }
    }

    fn build(&mut self, helper: usize) {
        let ([every, first], tasks) = (self.builders, self.fitted.values().cloned().collect());
        if self.room() > 1 {
            self.order(helper, &Order::Build { tasks, first, every });
            self.builders[1] += 1;
        }
    }

    /// Not once the solver has been given another model.
    fn forward(&self, rows: &JsValue) {
        if self.app.library.pending.read_value().is_empty() {
            self.app.engine.forward(rows);
        }
    }

    fn pass_on(&mut self, is_last: bool) {
        let news = std::mem::take(&mut self.news).into_iter().collect();
        self.app.engine.send(&Request::Learn(news, is_last), None);
        self.app.engine.again.notify();
        self.drawing_since = Some(now());
    }

    fn tick(&mut self) {
        let app = self.app;
        let is_drawn = untrack(|| app.model().is_some() && app.engine.finished());
        if app.progress.subject.read_untracked().is_none() {
            let is_left = untrack(|| app.with(|scene| scene.model.design() != Some(&self.design)));
            let stands_in = |frame: &Frame| frame.picture.painter == Painter::Meanwhile;
            let needs_rows = app.engine.frame.read_untracked().as_ref().is_some_and(stands_in);
            if is_drawn && !needs_rows || is_left {
                app.progress.crew.set_value(None);
            }
            return;
        }
        if is_drawn {
            if let Some(since) = self.drawing_since.take() {
                self.rests_until = now() + REST * (now() - since);
                self.unleashed = self.unleashed.min(now());
            }
            if now() >= self.rests_until && !self.news.is_empty() {
                self.pass_on(false);
            }
        }
        self.hire();
        if self.begun < self.losses.len() {
            std::mem::take(&mut self.idle).into_iter().for_each(|helper| self.employ(helper));
        }
        self.publish();
    }

    fn publish(&self) {
        let (tasks, usual_steps) = self.plan.unwrap_or((1, 1));
        let share = |(task, losses): (usize, &Vec<f64>)| match self.fitted.contains_key(&task) {
            true => 1.0,
            false => (losses.len() as f32 / usual_steps as f32).min(0.9),
        };
        let done = self.losses.iter().enumerate().map(share).fold(0.0, |sum, share| sum + share)
            / tasks as f32;
        let (progress, fraction) = (self.app.progress, Some((1.0 - CHECK) * done));
        progress.fraction.maybe_update(|old| std::mem::replace(old, fraction) != fraction);
        // Each redrawing lays the page out, which may have to wait for a core.
        let is_told =
            |own: &(_, Record)| own.1.losses == self.losses && own.1.workers == self.helpers.len();
        if !progress.record.read_untracked().as_ref().is_some_and(is_told) {
            progress.note(&|record| {
                (record.losses, record.workers) = (self.losses.clone(), self.helpers.len())
            });
        }
    }

    fn finish(&mut self, model: &[u8], error: f64, reached: bool) {
        let (app, origin, bytes) = (self.app, self.origin(), Uint8Array::from(model).buffer());
        self.publish();
        app.progress.note(&|record| record.outcome = Some([record.seconds(), error]));
        let size = model.len();
        spawn_local(async move {
            app.tell(app.library.keep(origin.clone(), bytes.into()).await);
            if app.progress.is_of(&origin) {
                // One that missed its tolerance is opened anew, so that the solver warns of it.
                let mut info = untrack(|| app.model()).filter(|_| reached);
                info.iter_mut()
                    .map(Arc::make_mut)
                    .for_each(|info| (info.error, info.bytes) = (Some(error), size));
                app.info.set(info);
                app.progress.subject.set(None);
            }
        });
    }
}
