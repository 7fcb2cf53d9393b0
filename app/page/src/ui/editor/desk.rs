//! The editor's state, kept in step with the scene and with the map.

use gfnet_figure::ticks;
use gfnet_geometry::C;
use gfnet_scene::design::Design;
use gfnet_scene::number::snap;
use gfnet_scene::physics::Physics;
use gfnet_scene::protocol::sentence;
use gfnet_scene::scene::{Origin, Scene};
use gfnet_scene::zoom;
use gfnet_sketch::{Drawing, Editor, Spot, Tool};
use leptos::prelude::*;
use leptos::task::spawn_local;

use crate::app::App;
use crate::canvas::Layout;
use crate::ui::drawn::{design, propose};
use crate::ui::viewport::Viewport;

/// The grid's lines are about this many pixels apart.
const GRID: f64 = 22.0;
/// The map opens this many times as large as the domain, to leave room for drawing.
const ROOM: f64 = 1.3;
/// A drawing that is less than this share of the map is brought closer.
const TINY: f64 = 0.05;
/// The pixels within which a mouse touches things, and a finger.
const REACH: [f64; 2] = [8.0, 16.0];

#[derive(Clone, Copy)]
pub struct Desk {
    pub app: App,
    pub viewport: Viewport,
    pub editor: RwSignal<Editor>,
    pub snaps: RwSignal<bool>,
    /// Where the pointer or the keyboard's cursor is.
    pub cursor: RwSignal<Option<C>>,
    /// The outlines of a model that was not drawn here, which the drawing may start from.
    pub template: Memo<Drawing>,
    /// The design that the drawing was last taken from, or made into.
    agreed: StoredValue<Option<Design>>,
    /// The last design that came from outside the editor.
    given: StoredValue<Option<Design>>,
    /// The model to go to if the drawing is cleared.
    fallback: StoredValue<Origin>,
}

impl Desk {
    pub fn open(app: App, viewport: Viewport) -> Self {
        let (model, is_new) =
            (app.select(|scene| scene.model.clone()), app.editing.is_new.get_value());
        let first = model.read_untracked().design().cloned();
        let drawing = first.as_ref().filter(|_| !is_new).and_then(|own| Drawing::of(own).ok());
        let fallback =
            if is_new || first.is_none() { model.get_untracked() } else { Scene::default().model };
        let template = Memo::new(move |_| {
            Drawing(
                app.model()
                    .filter(|info| info.origin.design().is_none())
                    .map_or(Vec::new(), |info| info.paths.clone()),
            )
        });
        let pieces = app.select(|scene| {
            let Physics { materials, slits, .. } = scene.inputs.physics.clone();
            Physics { materials, slits, ..Physics::default() }
        });
        let desk = Self {
            app,
            viewport,
            editor: RwSignal::new(Editor::new(drawing.unwrap_or_default()).with(&if is_new {
                Physics::default()
            } else {
                pieces.get_untracked()
            })),
            snaps: RwSignal::new(true),
            cursor: RwSignal::default(),
            template,
            given: StoredValue::new(first.clone()),
            agreed: StoredValue::new(first),
            fallback: StoredValue::new(fallback),
        };
        app.library.sitting.set_value(Default::default());
        // The back button, a link or a file has changed the model.
        Effect::new(move |last: Option<()>| match (model.get().design(), last) {
            (Some(design), _) => desk.follow(design),
            (None, Some(())) => app.editing.open(false),
            (None, None) => {}
        });
        Effect::new(move |last: Option<()>| {
            let pieces = pieces.get();
            last.filter(|_| !app.editing.is_new.get_value())
                .inspect(|_| desk.editor.write().follow(&pieces));
        });
        Effect::new(move || {
            if app.editing.wants_material.get() {
                app.editing.wants_material.set(false);
                desk.work(|editor| {
                    (editor.erases, editor.makes_material) = (false, true);
                    editor.choose(Tool::Rectangle);
                });
            }
        });
        Effect::new(move |_| app.editing.window.get().is_none().then(|| desk.fit()));
        let is_blank = Memo::new(move |_| desk.editor.read().drawing().0.is_empty());
        Effect::new(move || {
            if is_blank.get() {
                let rest = if app.editing.is_new.get_value() {
                    Design::default()
                } else {
                    untrack(|| design(app))
                };
                app.editing.waiting.set(Drawing::default().design(rest));
            }
            app.editing.is_blank.set(is_blank.get());
        });
        on_cleanup(move || {
            app.editing.window.set(None);
            app.editing.is_blank.set(false);
            app.editing.preview.set(None);
        });
        desk
    }

    fn follow(self, design: &Design) {
        let is_known = |own: &Design| (&own.path, &own.edges) == (&design.path, &design.edges);
        if !self.agreed.read_value().as_ref().is_some_and(is_known) {
            self.agreed.set_value(Some(design.clone()));
            self.given.set_value(Some(design.clone()));
            self.app.editing.is_new.set_value(false);
            self.editor.write().replace(Drawing::of(design).unwrap_or_default());
            self.fit();
        }
    }

    fn fit(self) {
        let own = self.editor.read_untracked().drawing().bounds();
        let bounds = own
            .or_else(|| self.template.read_untracked().bounds())
            .filter(|&own| zoom::extent(own).is_normal());
        let bounds = bounds.unwrap_or([-1.0, -1.0, 1.0, 1.0]);
        self.app.editing.window.set(Some(zoom::zoomed(bounds, zoom::centre(bounds), ROOM.recip())));
    }

    /// Works the editor, and has what it makes solved.
    pub fn work<T>(self, work: impl FnOnce(&mut Editor) -> T) -> T {
        let revision = self.editor.read_untracked().revision();
        let result = work(&mut self.editor.write());
        // A material or a slit that is the first thing drawn lies on the domain that is shown.
        let needs_domain = |editor: &Editor| {
            editor.drawing().0.is_empty()
                && revision == 0
                && (editor.makes_material || editor.tool() == Tool::Slit)
        };
        if needs_domain(&self.editor.read_untracked())
            && !self.template.read_untracked().0.is_empty()
        {
            self.editor.write().replace(self.template.get_untracked());
        }
        if self.editor.read_untracked().revision() != revision {
            self.propose();
        }
        self.publish();
        result
    }

    /// Tells the scene of the materials and the slits, and the solver of an outline that is being dragged.
    fn publish(self) {
        let (app, editor) = (self.app, self.editor.read_untracked());
        let preview = editor.is_reshaping().then(|| editor.drawing().design(Design::default()));
        app.editing.preview.maybe_update(|old| std::mem::replace(old, preview.clone()) != preview);
        let Physics { materials, slits, .. } = editor.physics();
        let is_known = untrack(|| {
            app.with(|scene| {
                (&scene.inputs.physics.materials, &scene.inputs.physics.slits)
                    == (&materials, &slits)
            })
        });
        if !is_known && !editor.drawing().0.is_empty() {
            app.adjust("draw", |scene| {
                (scene.inputs.physics.materials, scene.inputs.physics.slits) = (materials, slits)
            });
        }
    }

    /// The same for a change that was not made by pointing, and so may be out of sight.
    pub fn work_blind<T>(self, work: impl FnOnce(&mut Editor) -> T) -> T {
        let before = self.editor.read_untracked().drawing().bounds();
        let result = self.work(work);
        let window = self.viewport.layout.get_untracked().map(|layout| layout.bounds);
        let suits = |own| {
            window.is_none_or(|window| {
                zoom::covers(window, own) && zoom::extent(own) > TINY * zoom::extent(window)
            })
        };
        // A user who has zoomed in on a part is left there.
        if before.is_none_or(suits)
            && !self.editor.read_untracked().drawing().bounds().is_none_or(suits)
        {
            self.fit();
        }
        result
    }

    fn propose(self) {
        let mut design =
            self.editor.read_untracked().drawing().design(untrack(|| design(self.app)));
        // An undo leads back to the very design that was given, however its path was spelled.
        let is_undone = |given: &Design| {
            Drawing::of(given).is_ok_and(|drawing| drawing.design(design.clone()) == design)
        };
        if let Some(given) = self.given.get_value().filter(is_undone) {
            (design.path, design.edges) = (given.path, given.edges);
        }
        if !design.path.is_empty() {
            self.agreed.set_value(Some(design.clone()));
            propose(self.app, "draw", design);
        }
    }

    /// Closes the editor. A drawing that was cleared is gone, though Back still has it.
    pub fn finish(self) {
        self.work(Editor::close_polygon);
        let (app, editor) = (self.app, self.editor.read_untracked());
        if editor.drawing().0.is_empty() && editor.revision() > 0 {
            app.pick(self.fallback.get_value());
            if let Some(draft) = app.library.sitting.write_value().abandon() {
                spawn_local(async move { app.tell(app.library.remove(&draft).await) });
            }
        }
        app.editing.open(false);
    }

    /// Takes a typed path, or says what is wrong with it.
    pub fn type_path(self, path: String) -> Result<(), String> {
        let drawing = Drawing::of(&Design { path, ..Design::default() })
            .map_err(|error| sentence(&error.to_string()))?;
        self.work_blind(|editor| editor.replace(drawing));
        Ok(())
    }

    /// The spot at a point. With the grid on, a vertex nearby draws it too.
    pub fn spot(self, layout: &Layout, at: C, (is_finger, even): (bool, bool)) -> Spot {
        let [x0, y0, x1, y1] = layout.bounds;
        let (at, pixel) = (C::new(at.re.clamp(x0, x1), at.im.clamp(y0, y1)), layout.pixel());
        let (reach, step) = (self.reach(layout, is_finger), untrack(|| self.step(layout)));
        let on_grid = |along: f64| snap((along / step).round() * step, step);
        let editor = self.editor.read_untracked();
        let mut vertices = editor.vertices().into_iter();
        let is_free = self.snaps.get_untracked() && editor.selection().is_none();
        let near = vertices.find(|z| is_free && (z - at).norm() < reach / 2.0);
        Spot {
            at,
            snapped: near.unwrap_or(C::new(on_grid(at.re), on_grid(at.im))),
            pixel,
            reach,
            even,
        }
    }

    pub fn reach(self, layout: &Layout, is_finger: bool) -> f64 {
        REACH[usize::from(is_finger)] * layout.pixel()
    }

    /// That of the grid, or with none a round length under a pixel.
    pub fn step(self, layout: &Layout) -> f64 {
        match ticks(0.0, 10.0 * GRID * layout.pixel(), 10)[..] {
            [_, (step, _), ..] if self.snaps.get() => step,
            _ => 10f64.powf(layout.pixel().log10().floor()),
        }
    }
}
