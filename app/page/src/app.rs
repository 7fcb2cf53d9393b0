//! The page's signals: the scene, what is read from it, and what the worker has made of it.

use std::sync::Arc;

use gfnet_formula::{Formula, FormulaError, Scope};
use gfnet_problem::condition::Condition;
use gfnet_scene::conditions;
use gfnet_scene::inputs::{self, Slot, Study};
use gfnet_scene::protocol::{Clock, ModelInfo};
use gfnet_scene::quantity::Quantity;
use gfnet_scene::scene::{Origin, Scene, View};
use gfnet_scene::study::usual_end;
use gfnet_scene::{Point, Word, zoom};
use leptos::prelude::*;

use crate::address::{Address, Change};
use crate::canvas::Window;
use crate::editing::Editing;
use crate::engine::Engine;
use crate::library::Library;
use crate::progress::Progress;
use crate::weights::Weights;
use crate::{belongings, lazy, preferences};

/// What a box for a formula, or for a condition, holds.
#[derive(Clone, PartialEq)]
pub struct Entry<T = Formula> {
    /// That of the last text that could be read, unless it was blank.
    pub formula: Option<T>,
    /// What is wrong with the present text.
    pub error: Option<FormulaError>,
}

impl<T> Default for Entry<T> {
    fn default() -> Self {
        Self { formula: None, error: None }
    }
}

/// A box whose text cannot be read.
#[derive(Clone, Copy, PartialEq)]
pub enum Faulty {
    Formula(Slot),
    Condition(usize),
}

#[derive(Clone, Copy, PartialEq)]
pub enum State {
    Loading,
    Training,
    Refining,
    /// The picture and the probe belong to the present scene.
    Ready,
    Error,
}

#[derive(Clone, Copy)]
pub struct App {
    scene: RwSignal<Scene>,
    address: Address,
    entries: [Memo<Entry>; 5],
    pub conditions: Memo<Vec<Entry<Condition>>>,
    /// The model that the worker holds.
    pub info: RwSignal<Option<Arc<ModelInfo>>>,
    /// News that does not stop the page. It goes with the next edit.
    pub notice: RwSignal<Option<String>>,
    /// Why nothing can be solved. The next edit tries again.
    pub fault: RwSignal<Option<String>>,
    pub editing: Editing,
    pub engine: Engine,
    pub progress: Progress,
    pub library: Library,
    pub weights: Weights,
}

impl App {
    /// Reads the address, and makes the app known to all components.
    pub fn start() -> Self {
        let scene = RwSignal::new(Scene::default());
        let names = Memo::new(move |_| scene.read().inputs.data.clone());
        let names = Signal::derive(move || gfnet_scene::data::names(&names.read()));
        let app = Self {
            scene,
            address: Address::new(),
            entries: std::array::from_fn(|slot| entry(scene, names, Slot::ALL[slot])),
            conditions: condition_entries(scene, names),
            info: RwSignal::default(),
            notice: RwSignal::default(),
            fault: RwSignal::default(),
            editing: Editing::default(),
            engine: Engine::new(),
            progress: Progress::new(),
            library: Library::new(),
            weights: Weights::new(),
        };
        app.follow_address();
        window_event_listener(leptos::ev::popstate, move |_| app.follow_address());
        window_event_listener(leptos::ev::hashchange, move |_| app.follow_address());
        Effect::new(move |_| (app.state() == State::Ready).then(|| app.address.flush()));
        provide_context(app);
        app
    }

    pub fn get() -> Self {
        expect_context()
    }

    fn follow_address(self) {
        if let Some((mut scene, remark)) = self.address.read() {
            preferences::apply(&mut scene.display);
            // Back undoes a change of the stored materials too. A link from elsewhere changes nothing yet.
            if self.address.is_own() && self.scene.read_untracked().model == scene.model {
                self.keep_physics(&scene);
            }
            self.scene.set(scene);
            self.notice.set(remark);
            self.fault.set(None);
            self.find_data();
        }
    }

    /// Fetches from storage any data that the scene only names.
    pub fn find_data(self) {
        if self.scene.read_untracked().inputs.data.iter().any(|datum| datum.bytes.is_none()) {
            self.library.uploads.update(|count| *count += 1);
            lazy::run(belongings::find_data(self.library, self.scene), move |_| {
                self.library.end_upload()
            });
        }
    }

    fn keep_physics(self, next: &Scene) {
        let scene = self.scene.read_untracked();
        if next.has_physics_to_keep(&scene) {
            let before = scene.inputs.physics.clone();
            lazy::run(belongings::keep(self.library, before, next.clone(), self.notice), |_| ());
        }
    }

    /// Reads from the scene, and tracks all of it.
    pub fn with<T>(self, read: impl FnOnce(&Scene) -> T) -> T {
        read(&self.scene.read())
    }

    /// A part of the scene that tells its readers only of its own changes.
    pub fn select<T: PartialEq + Send + Sync + 'static>(
        self,
        read: impl Fn(&Scene) -> T + Send + Sync + 'static,
    ) -> Memo<T> {
        Memo::new(move |_| self.with(&read))
    }

    /// A change that the back button undoes.
    pub fn edit(self, edit: impl FnOnce(&mut Scene)) {
        self.change(Change::Step, edit);
    }

    /// One step of a gesture, such as typing or dragging, that the back button undoes as a whole.
    pub fn adjust(self, gesture: &'static str, edit: impl FnOnce(&mut Scene)) {
        self.change(Change::Gesture(gesture), edit);
    }

    pub fn change(self, change: Change, edit: impl FnOnce(&mut Scene)) {
        let mut scene = self.scene.get_untracked();
        edit(&mut scene);
        self.commit(scene, change);
    }

    /// Apart from `change`, so that it is compiled once and not for each edit.
    fn commit(self, scene: Scene, change: Change) {
        self.notice.maybe_update(|notice| change != Change::Sequel && notice.take().is_some());
        self.fault.maybe_update(|fault| fault.take().is_some());
        if *self.scene.read_untracked() != scene {
            self.address.record(&scene, change);
            if change != Change::Sequel {
                self.keep_physics(&scene);
            }
            self.scene.set(scene);
        }
    }

    /// Goes to a model that the user has chosen.
    pub fn pick(self, origin: Origin) {
        self.edit(|scene| {
            self.library.picked.set_value(scene.model != origin);
            scene.pick(origin);
        });
    }

    /// Adds to the notice.
    pub fn tell(self, news: impl IntoIterator<Item = String>) {
        for news in news {
            self.notice.update(|notice| {
                *notice = Some(notice.take().map_or(news.clone(), |old| format!("{old} {news}")))
            });
        }
    }

    pub fn entry(self, slot: Slot) -> Memo<Entry> {
        self.entries[slot as usize]
    }

    pub fn exact_known(self) -> bool {
        self.entry(Slot::Exact).read().formula.is_some() && self.uses(Slot::Exact)
    }

    pub fn study(self) -> Study {
        self.with(|scene| scene.inputs.study())
    }

    /// Whether the study has a use for a box.
    pub fn uses(self, slot: Slot) -> bool {
        let is_nonlinear =
            self.entry(Slot::F).read().formula.as_ref().is_some_and(|f| f.has('u'.into()));
        self.with(|scene| scene.inputs.uses(slot, is_nonlinear))
    }

    /// That of heat or a wave, once the model is open.
    pub fn clock(self) -> Clock {
        let Some(info) = self.model().filter(|_| self.study().is_timed()) else {
            return Clock::default();
        };
        let (end, moment) = self.with(|scene| (scene.inputs.end, scene.moment));
        let (end, running) = (
            end.unwrap_or_else(|| self.with(|scene| usual_end(&scene.inputs, &info))),
            self.engine.running.get(),
        );
        Clock {
            now: running.or(moment).unwrap_or(end).min(end),
            end,
            is_running: running.is_some(),
        }
    }

    /// The first box whose text cannot be read.
    pub fn faulty(self) -> Option<Faulty> {
        let is_faulty = |&slot: &Slot| self.entry(slot).read().error.is_some() && self.uses(slot);
        let slot = Slot::ALL.iter().copied().find(is_faulty);
        let condition = || self.conditions.read().iter().position(|entry| entry.error.is_some());
        slot.map(Faulty::Formula).or_else(|| condition().map(Faulty::Condition))
    }

    /// Whether the scene's equation is the paper's, so that a `G` is learned for it.
    pub fn is_learned(self) -> bool {
        let unlearnable = self.progress.unlearnable.read();
        self.with(|scene| {
            scene.inputs.physics.is_plain() && unlearnable.as_ref() != Some(&scene.model)
        })
    }

    /// The facts of the scene's model, once that is open. Its domain alone will not do where a `G` is to be learned.
    pub fn model(self) -> Option<Arc<ModelInfo>> {
        self.info.get().filter(|info| {
            self.with(|scene| scene.model == info.origin) && !(info.is_bare && self.is_learned())
        })
    }

    /// The `a` and the `r` of the model, as far as they are known.
    pub fn coefficients(self) -> [String; 2] {
        let drawn = self.with(|scene| Some(scene.model.design()?.coefficients().map(String::from)));
        let opened = || self.info.get().map(|info| [info.a.clone(), info.r.clone()]);
        drawn.or_else(opened).unwrap_or(["1", "0"].map(String::from))
    }

    pub fn probe(self) -> Option<Point> {
        self.with(|scene| scene.probe).or_else(|| Some(self.model()?.home))
    }

    /// The quantity that is shown for the scene's.
    pub fn show(self) -> Quantity {
        match self.with(|scene| scene.show).shown(
            self.study(),
            self.exact_known(),
            self.is_learned() && self.editing.preview.read().is_none(),
        ) {
            Quantity::OtherError if self.other().is_none() => Quantity::GreenError,
            show => show,
        }
    }

    /// The model that the scene's is compared with, once the worker has been sent it.
    pub fn other(self) -> Option<Origin> {
        let sent =
            self.engine.other.get().and_then(|(origin, sent)| sent.is_ok().then_some(origin));
        sent.filter(|origin| self.with(|scene| scene.other.as_ref() == Some(origin)))
    }

    /// Whether the model to compare with is still on its way to the worker.
    pub fn awaits_other(self) -> bool {
        let sent = self.engine.other.get().map(|own| own.0);
        self.with(|scene| scene.other.is_some() && scene.other != sent)
    }

    pub fn view(self) -> View {
        if self.editing.is_open.get() { View::Map } else { self.with(|scene| scene.view) }
    }

    /// What the plot spans, once that is known.
    pub fn window(self) -> Option<Window> {
        if let Some(window) = self.editing.window.get() {
            return Some(Window::Part(window));
        }
        let bounds = self.model()?.domain.bounds();
        let part = self.with(|scene| scene.zoom).filter(|_| self.view() == View::Map);
        Some(part.map_or(Window::Whole(bounds), |part| Window::Part(zoom::limited(part, bounds))))
    }

    pub fn state(self) -> State {
        let finished = self.engine.finished();
        if self.library.busy() {
            State::Loading
        } else if self.faulty().is_some() || self.fault.read().is_some() {
            State::Error
        } else if self.progress.subject.read().is_some() {
            self.progress.fraction.get().map_or(State::Loading, |_| State::Training)
        } else if self.model().is_none() || self.awaits_other() {
            State::Loading
        } else if finished && self.engine.outcome.read().is_err() {
            State::Error
        } else if self.engine.frame.read().is_none() {
            State::Loading
        } else if finished || self.engine.running.get().is_some_and(|now| now > 0.0) {
            State::Ready
        } else {
            State::Refining
        }
    }

    /// What to say of conditions on boundaries that the domain lacks.
    fn set_aside(self) -> Option<String> {
        let info = self.model()?;
        self.with(|scene| {
            conditions::remark(&scene.inputs.conditions, &info.names_with(&scene.inputs.physics))
        })
    }

    /// The present error or warning, but for mistakes in a formula, which its box shows.
    pub fn message(self) -> Option<String> {
        let outcome = || match self.engine.outcome.get() {
            _ if self.faulty().is_some() || self.model().is_none() => None,
            Ok(warnings) => {
                let all = Vec::from_iter(self.set_aside().into_iter().chain(warnings));
                (!all.is_empty()).then(|| all.join(" "))
            }
            Err(error) => {
                Some(self.set_aside().map_or(error.clone(), |aside| format!("{aside} {error}")))
            }
        };
        match (self.fault.get(), self.notice.get()) {
            (Some(fault), Some(notice)) => Some(format!("{notice} {fault}")),
            (fault, notice) => fault.or(notice).or_else(outcome),
        }
    }
}

/// Reads a box as it is typed in. A mistake keeps the last good formula, so that its sliders stay.
fn entry(scene: RwSignal<Scene>, names: Signal<Scope>, slot: Slot) -> Memo<Entry> {
    let typed = Memo::new(move |_| scene.read().inputs.text(slot).to_owned());
    Memo::new(move |last: Option<&Entry>| match inputs::read(&typed.read(), &names.read()) {
        Ok(formula) => Entry { formula, error: None },
        Err(error) => Entry { error: Some(error), ..last.cloned().unwrap_or_default() },
    })
}

/// The same for each condition.
fn condition_entries(scene: RwSignal<Scene>, names: Signal<Scope>) -> Memo<Vec<Entry<Condition>>> {
    let typed = Memo::new(move |_| scene.read().inputs.conditions.clone());
    Memo::new(move |last: Option<&Vec<Entry<Condition>>>| {
        let typed = typed.get();
        // Once a box has come or gone, the last texts belong to other boxes.
        let last = last.filter(|last| last.len() == typed.len());
        let entry = |(index, text): (usize, String)| match conditions::read(&text, &names.read()) {
            Ok(formula) => Entry { formula, error: None },
            Err(error) => Entry {
                error: Some(error),
                ..last.map(|last| last[index].clone()).unwrap_or_default()
            },
        };
        typed.into_iter().enumerate().map(entry).collect()
    })
}
