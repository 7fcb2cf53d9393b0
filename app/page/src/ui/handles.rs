//! The marks on the map that can be dragged, or moved with the arrow keys.

use gfnet_geometry::Place;
use gfnet_scene::Point;
use gfnet_scene::inputs::Study;
use gfnet_scene::ledger::Item;
use gfnet_scene::number::snap;
use gfnet_scene::quantity::Quantity;
use leptos::prelude::*;
use web_sys::{KeyboardEvent, PointerEvent};

use super::viewport::{capture, offset};
use crate::app::App;
use crate::canvas::Layout;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Handle {
    Probe,
    Source(usize),
    CutEnd(usize),
}

impl Handle {
    fn point(self, app: App) -> Option<Point> {
        match self {
            Self::Probe => app.probe(),
            Self::Source(index) => app.with(|scene| Some(scene.inputs.sources.get(index)?.at)),
            Self::CutEnd(end) => app.with(|scene| Some(scene.cut?[end])),
        }
    }

    /// Moves to a place on the canvas. Only the ends of the cut may leave the domain.
    pub fn move_to(self, app: App, layout: &Layout, place: [f64; 2]) {
        let [x0, y0, x1, y1] = layout.bounds;
        let [x, y] = layout.point(place).map(|along| snap(along, layout.extent()));
        let [x, y] = if layout.is_part { [x.clamp(x0, x1), y.clamp(y0, y1)] } else { [x, y] };
        let inside = app.model().is_some_and(|info| info.domain.locate([x, y]) == Place::Inside);
        app.adjust("drag", |scene| match self {
            Self::Probe if inside => scene.place_probe([x, y]),
            Self::Source(index) if inside => {
                if let Some(source) = scene.inputs.sources.get_mut(index) {
                    source.at = [x, y];
                }
            }
            Self::CutEnd(end) => {
                if let Some(cut) = &mut scene.cut {
                    cut[end] = [x.clamp(x0, x1), y.clamp(y0, y1)];
                }
            }
            _ => {}
        });
    }

    fn name(self) -> String {
        match self {
            Self::Probe => "Probe ξ".into(),
            Self::Source(index) => format!("Source {}", index + 1),
            Self::CutEnd(end) => format!("End {} of the cut", ["A", "B"][end]),
        }
    }

    /// Its class, and the letter on it.
    fn look(self, app: App) -> (&'static str, &'static str) {
        match self {
            Self::Probe => ("handle probe", "ξ"),
            Self::Source(index) => {
                match app.with(|scene| scene.inputs.sources.get(index).map(|s| s.strength < 0.0)) {
                    Some(true) => ("handle sink", "−"),
                    _ => ("handle spring", "+"),
                }
            }
            Self::CutEnd(end) => ("handle", ["A", "B"][end]),
        }
    }
}

#[component]
pub fn Handles(layout: Memo<Option<Layout>>) -> impl IntoView {
    let handles = App::get().select(|scene| {
        let ends = (0..2).filter(|_| scene.cut.is_some()).map(Handle::CutEnd);
        let sources = (0..scene.inputs.sources.len())
            .filter(|_| scene.inputs.study() != Study::Modes)
            .map(Handle::Source);
        [Handle::Probe].into_iter().chain(sources).chain(ends).collect::<Vec<_>>()
    });
    view! {
        <For each=move || handles.get() key=|&handle| handle let:handle><Mark handle layout /></For>
    }
    .into_any()
}

#[component]
fn Mark(handle: Handle, layout: Memo<Option<Layout>>) -> impl IntoView {
    let app = App::get();
    let place = Memo::new(move |_| layout.get()?.seen(handle.point(app)?));
    let look = Memo::new(move |_| handle.look(app));
    // From the pointer to the mark's centre, while it is held.
    let grip = StoredValue::new(None);
    let go = move |from: Option<[f64; 2]>, by: [f64; 2]| {
        let (Some([x, y]), Some(layout)) = (from, layout.get_untracked()) else { return };
        handle.move_to(app, &layout, [x + by[0], y + by[1]]);
    };
    let style = move || place.get().map(|[x, y]| format!("left:{x}px;top:{y}px"));
    let reading = app.reading();
    let value = move || {
        place.get().filter(|_| handle == Handle::Probe && app.show() == Quantity::Solution)?;
        let reading = reading.get()?;
        let (u, sign) =
            (reading.parts?.iter().sum(), if reading.error.is_nan() { '≈' } else { '=' });
        Some(format!("u {sign} {}", reading.precision().text(u)))
    };
    let down = move |event: PointerEvent| {
        capture(&event);
        let [across, down] = offset(&event);
        grip.set_value(place.get_untracked().map(|[x, y]| [x - across, y - down]));
    };
    view! {
        <button
            class=move || look.get().0
            aria-label=format!("{}; the arrow keys move it", handle.name())
            hidden=move || place.get().is_none()
            style=style
            on:pointerdown=down
            on:pointermove=move |event| go(grip.get_value(), offset(&event))
            // A quick drag is no fling, which would cost the next tap.
            on:touchmove=|event| event.prevent_default()
            on:lostpointercapture=move |_| grip.set_value(None)
            on:keydown=move |event| _ = arrow(&event).map(|by| go(place.get_untracked(), by))
        >
            <span aria-hidden="true">{move || look.get().1}</span>
        </button>
        <small class="flag" aria-hidden="true" style=style data-stale=app.staleness(Item::Reading)>{value}</small>
    }
    .into_any()
}

/// The pixels that an arrow key stands for: fewer with Shift.
pub fn arrow(event: &KeyboardEvent) -> Option<[f64; 2]> {
    let direction = match event.key().as_str() {
        _ if event.alt_key() || event.meta_key() => return None,
        "ArrowLeft" => [-1.0, 0.0],
        "ArrowRight" => [1.0, 0.0],
        "ArrowUp" => [0.0, -1.0],
        "ArrowDown" => [0.0, 1.0],
        _ => return None,
    };
    event.prevent_default();
    Some(direction.map(|along| along * if event.shift_key() { 2.0 } else { 12.0 }))
}
