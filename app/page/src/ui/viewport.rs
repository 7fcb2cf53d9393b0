//! Zooming and panning the map, and locking its colours.

use gfnet_scene::number::{is_range, snap};
use gfnet_scene::scene::View;
use gfnet_scene::zoom;
use leptos::prelude::*;
use wasm_bindgen::JsCast;
use web_sys::{Element, KeyboardEvent, MouseEvent, PointerEvent, WheelEvent};

use super::widgets::{IconButton, NumberBox, icon, icons};
use crate::app::App;
use crate::canvas::Layout;

/// What a button or a key zooms by.
const STEP: f64 = 2.0;
/// The pixels of a wheel's travel that double the size, and those of a pinch on a touch pad.
const WHEEL: [f64; 2] = [350.0, 90.0];
/// The pixels in a line, where a wheel counts in those.
const LINE: f64 = 30.0;
/// The editor's map may shrink or grow until it is about this small or large.
const EXTREMES: [f64; 2] = [1e-30, 1e30];

#[derive(Clone, Copy)]
pub struct Viewport {
    app: App,
    /// That of the map, while there is one.
    pub layout: Memo<Option<Layout>>,
    /// The pointers that are down, and where.
    pointers: StoredValue<Vec<(i32, [f64; 2])>>,
    /// Whether those pointers are moving the map.
    is_held: StoredValue<bool>,
}

impl Viewport {
    pub fn new(app: App) -> Self {
        let layout = Memo::new(move |_| {
            let (stage, window) = (app.engine.stage.get()?, app.window()?);
            (app.view() == View::Map).then(|| Layout::new(stage, window, View::Map))
        });
        Self { app, layout, pointers: StoredValue::default(), is_held: StoredValue::default() }
    }

    /// Zooms about a place on the canvas, or its middle, and moves the map by so many pixels.
    pub fn change(self, factor: f64, about: Option<[f64; 2]>, [right, down]: [f64; 2]) {
        let (app, Some(layout)) = (self.app, self.layout.get_untracked()) else { return };
        let about = about.map_or(zoom::centre(layout.bounds), |place| layout.point(place));
        let moved = |factor| {
            let by = [-right, down].map(|along| along * layout.pixel());
            zoom::shifted(zoom::zoomed(layout.bounds, about, factor), by)
        };
        if app.editing.is_open.get_untracked() {
            let window = moved(factor);
            let least = EXTREMES[0].max(1e-9 * about[0].hypot(about[1]));
            if (least..EXTREMES[1]).contains(&zoom::extent(window)) {
                app.editing.window.set(Some(window));
            }
        } else if let Some(bounds) = untrack(|| app.model()).map(|info| info.domain.bounds()) {
            let window = moved(factor.min(zoom::headroom(layout.bounds, bounds)));
            let is_wider = |axis: usize| {
                window[axis + 2] - window[axis] >= 0.999 * (bounds[axis + 2] - bounds[axis])
            };
            let is_part =
                !(is_wider(0) && is_wider(1) && factor < 1.0) && (layout.is_part || factor > 1.0);
            app.adjust("zoom", |scene| {
                scene.zoom = is_part.then(|| zoom::rounded(zoom::limited(window, bounds)))
            });
        }
    }

    /// Shows all of the domain. The editor answers for its own.
    pub fn fit(self) {
        match self.app.editing.is_open.get_untracked() {
            true => self.app.editing.window.set(None),
            false => self.app.edit(|scene| scene.zoom = None),
        }
    }

    /// A plain wheel is left to scroll, wherever there is something to scroll.
    pub fn wheel(self, event: &WheelEvent) {
        let scrolls = |root: Element| {
            root.has_attribute("data-embed") || root.scroll_height() > root.client_height()
        };
        let is_meant = event.ctrl_key()
            || event.meta_key()
            || !document().document_element().is_some_and(scrolls);
        if is_meant && self.layout.read_untracked().is_some() {
            event.prevent_default();
            let travel = event.delta_y()
                * if event.delta_mode() == WheelEvent::DOM_DELTA_PIXEL { 1.0 } else { LINE };
            let doublings = (-travel / WHEEL[usize::from(event.ctrl_key())]).clamp(-0.5, 0.5);
            self.change(doublings.exp2(), Some(offset(event)), [0.0; 2]);
        }
    }

    /// Returns whether it was one of its keys.
    pub fn key(self, event: &KeyboardEvent) -> bool {
        match event.key().as_str() {
            _ if event.ctrl_key() || event.meta_key() => return false,
            "+" | "=" => self.change(STEP, None, [0.0; 2]),
            "-" => self.change(STEP.recip(), None, [0.0; 2]),
            "0" => self.fit(),
            _ => return false,
        }
        true
    }

    /// Returns whether the press is for moving the map: a second finger, or the middle button.
    pub fn down(self, event: &PointerEvent) -> bool {
        capture(event);
        let mut pointers = self.pointers.write_value();
        if event.is_primary() {
            pointers.clear();
        }
        pointers.push((event.pointer_id(), offset(event)));
        self.is_held.set_value(pointers.len() > 1 || event.button() == 1);
        self.is_held.get_value()
    }

    /// From now on, the pointer that is down moves the map.
    pub fn hold(self) {
        self.is_held.set_value(true);
    }

    /// Returns whether the move was the map's.
    pub fn moved(self, event: &PointerEvent) -> bool {
        let before = self.pointers.get_value();
        let Some(index) = before.iter().position(|own| own.0 == event.pointer_id()) else {
            return false;
        };
        let ([x, y], [old_x, old_y]) = (offset(event), before[index].1);
        self.pointers.write_value()[index].1 = [x, y];
        if self.is_held.get_value() {
            // The other finger stays put, and this one stretches the map from there.
            let other = before.iter().find(|own| own.0 != event.pointer_id()).map(|own| own.1);
            let factor = other.map_or(1.0, |[p, q]| {
                (x - p).hypot(y - q).max(1.0) / (old_x - p).hypot(old_y - q).max(1.0)
            });
            let middle = other.map(|[p, q]| [p.midpoint(old_x), q.midpoint(old_y)]);
            let share = if other.is_some() { 0.5 } else { 1.0 };
            self.change(factor, middle, [share * (x - old_x), share * (y - old_y)]);
        }
        self.is_held.get_value()
    }

    /// Returns whether the pointer was moving the map.
    pub fn up(self, event: &PointerEvent) -> bool {
        self.pointers.write_value().retain(|own| own.0 != event.pointer_id());
        self.is_held.get_value()
    }
}

/// Sends the rest of a drag to the element on which it began.
pub fn capture(event: &PointerEvent) {
    if let Some(target) = event.current_target() {
        _ = target.unchecked_ref::<Element>().set_pointer_capture(event.pointer_id());
    }
}

/// The pointer's place on the canvas.
pub fn offset(event: &MouseEvent) -> [f64; 2] {
    let canvas = document().get_element_by_id("plot").map(|plot| plot.get_bounding_client_rect());
    let [left, top] = canvas.map_or([0.0; 2], |rect| [rect.left(), rect.top()]);
    [f64::from(event.client_x()) - left, f64::from(event.client_y()) - top]
}

#[component]
pub fn Controls(viewport: Viewport) -> impl IntoView {
    let app = App::get();
    let is_locked = app.select(|scene| scene.range.is_some());
    let flip = move |_| {
        let shown = app.engine.frame.read_untracked().as_ref().map(|frame| frame.picture.range);
        let short = shown.map(|[low, high]| [low, high].map(|end| snap(end, high - low)));
        app.edit(|scene| {
            scene.range = short.filter(|&ends| scene.range.is_none() && is_range(ends))
        });
    };
    let verb =
        move || if is_locked.get() { "Unlock the colour range" } else { "Lock the colour range" };
    let is_flat = Signal::derive(move || viewport.layout.read().is_none());
    let is_whole =
        Signal::derive(move || !viewport.layout.get().is_some_and(|layout| layout.is_part));
    let by = move |factor: f64| move |()| viewport.change(factor, None, [0.0; 2]);
    view! {
        <div class="viewport" role="group" aria-label="Colours and zoom">
            <button
                class="quiet round"
                class:locked=move || is_locked.get()
                aria-label=verb
                title=verb
                on:click=flip
            >
                {move || icon(if is_locked.get() { icons::LOCKED } else { icons::UNLOCKED })}
            </button>
            <IconButton path=icons::PLUS label="Zoom in" disabled=is_flat on_press=by(STEP) />
            <IconButton
                path=icons::MINUS
                label="Zoom out"
                disabled=is_whole
                on_press=by(STEP.recip())
            />
            <IconButton
                path=icons::FIT
                label="Show the whole domain"
                disabled=is_whole
                on_press=move |()| viewport.fit()
            />
        </div>
    }
    .into_any()
}

/// The ends of the colour bar, while they are locked.
#[component]
pub fn Range() -> impl IntoView {
    let app = App::get();
    let range = app.select(|scene| scene.range);
    let is_locked = Memo::new(move |_| range.read().is_some());
    let end = move |index: usize, label: &'static str| {
        let on_set = move |value| {
            let mut ends = range.get_untracked().unwrap_or_default();
            ends[index] = value;
            is_range(ends).then(|| app.edit(|scene| scene.range = Some(ends))).is_some()
        };
        view! {
            <NumberBox
                label
                value=Signal::derive(move || range.get().unwrap_or_default()[index])
                on_set
            />
        }
    };
    move || {
        let ends = || [end(0, "Low end of the colours"), end(1, "High end of the colours")];
        is_locked.get().then(|| view! { <div class="ends">"Colours"{ends()}</div> }.into_any())
    }
}
