//! The canvas, and what the pointer does on it.

use gfnet_geometry::Place;
use gfnet_scene::camera::Camera;
use gfnet_scene::ledger::Item;
use gfnet_scene::number::{plain, significant, snap};
use gfnet_scene::scene::{Theme, View};
use gfnet_scene::zoom;
use leptos::html::Canvas;
use leptos::prelude::*;
use wasm_split_helpers::wasm_split;
use web_sys::{KeyboardEvent, PointerEvent};

use super::edges::{Edges, Picking};
use super::handles::{Handle, Handles, arrow};
use super::painting::{mount, report};
use super::studies;
use super::viewport::{Viewport, offset};
use crate::app::App;
use crate::canvas::{Frame, Layout, edge_at};
use crate::lazy::{self, Loaded};

/// Degrees that the surface turns for each pixel dragged.
const TURN: f64 = 0.4;
/// A press picks an edge from this many pixels inside the domain, where the probe may be meant, and
/// from the next number outside.
const PICKING: [f64; 2] = [4.0, 18.0];
/// A press that moves no more pixels than this is a click.
const SLIP: f64 = 4.0;
/// One that moves no more than this strikes a drum.
const TAP: f64 = 10.0;
/// An arrow key moves the map this many times as far as it moves a handle.
const PAN: f64 = 4.0;

#[component]
pub fn Plot(theme: Memo<Theme>, viewport: Viewport, picking: Picking) -> impl IntoView {
    let app = App::get();
    let node = NodeRef::<Canvas>::new();
    node.on_load(move |canvas| report(app, mount(app, canvas, theme)));
    let view = Memo::new(move |_| app.view());
    // The layout of the map, while it is of a model and not the editor's.
    let layout = Memo::new(move |_| viewport.layout.get().filter(|_| !app.editing.is_open.get()));
    let is_zoomed = Memo::new(move |_| layout.get().is_some_and(|layout| layout.is_part));

    let pointer = RwSignal::new(None);
    // Where a drag began, and the camera then.
    let grip = StoredValue::new(None::<([f64; 2], Camera)>);

    let has_begun = app.has_begun();
    let edge = move |event: &PointerEvent| {
        let (layout, info, at) =
            (layout.get_untracked()?, app.info.get_untracked()?, offset(event));
        let outside = info.domain.locate(layout.point(at)) == Place::Outside;
        edge_at(&layout, &picking.edges.read_untracked(), at, PICKING[usize::from(outside)])
    };
    // The edge on which a press began.
    let pressed = StoredValue::new(None);

    let drag = move |event: &PointerEvent| {
        let (at, Some((from, camera))) = (offset(event), grip.get_value()) else { return };
        match layout.get_untracked() {
            Some(layout) if untrack(|| app.study().is_timed()) => {
                if (at[0] - from[0]).hypot(at[1] - from[1]) <= TAP {
                    lazy::run(studies::disturb(app, layout.point(at)), |_| ());
                }
            }
            Some(layout) => Handle::Probe.move_to(app, &layout, at),
            None => app.adjust("turn", |scene| scene.camera = turned(camera, from, at)),
        }
    };
    // A finger may be scrolling the page, and a drag on a zoomed map moves that. Either moves the
    // probe only when it lifts, which is also when a click strikes.
    let waits = move |event: &PointerEvent| {
        (event.pointer_type() == "touch"
            || is_zoomed.get_untracked()
            || untrack(|| app.study().is_timed()))
            && view.get_untracked() == View::Map
    };
    let down = move |event: PointerEvent| {
        let is_ours = !viewport.down(&event) && event.button() == 0;
        pressed.set_value(edge(&event).filter(|_| is_ours));
        grip.set_value(
            is_ours.then(|| (offset(&event), untrack(|| app.with(|scene| scene.camera)))),
        );
        if is_ours && pressed.get_value().is_none() {
            picking.chosen.set(None);
            if !waits(&event) {
                drag(&event);
            }
        }
    };
    let moved = move |event: PointerEvent| {
        let hovered = (event.buttons() == 0).then(|| edge(&event)).flatten();
        picking.hovered.maybe_update(|old| std::mem::replace(old, hovered) != hovered);
        pointer.set((event.buttons() == 0 && hovered.is_none()).then(|| offset(&event)));
        let [x, y] = offset(&event);
        if is_zoomed.get_untracked()
            && grip.get_value().is_some_and(|([p, q], _)| (x - p).hypot(y - q) > SLIP)
        {
            viewport.hold();
        }
        if !viewport.moved(&event) && !waits(&event) && pressed.get_value().is_none() {
            drag(&event);
        }
    };
    let up = move |event: PointerEvent| match pressed.write_value().take() {
        _ if viewport.up(&event) => {}
        Some(index) => picking.chosen.set(Some(index)),
        None => drag(&event),
    };
    let lost = move |event: PointerEvent| {
        viewport.up(&event);
        grip.set_value(None);
    };
    let leave = move |_| {
        pointer.set(None);
        picking.hovered.set(None);
    };
    let key = move |event: KeyboardEvent| {
        let turns = view.get_untracked() == View::Surface;
        match (turns || is_zoomed.get_untracked()).then(|| arrow(&event)).flatten() {
            Some(by) if turns => {
                app.adjust("turn", |scene| scene.camera = turned(scene.camera, [0.0; 2], by))
            }
            Some(by) => viewport.change(1.0, None, by.map(|along| -PAN * along)),
            None => _ = viewport.key(&event),
        }
    };
    let label = move || {
        let frame = app.engine.frame.read();
        let Some(Frame { picture, .. }) = frame.as_ref() else { return "Plot".into() };
        let [low, high] = picture.range.map(|end| significant(end, 3));
        let keys = if picture.camera.is_some() {
            "The arrow keys turn it."
        } else {
            "Plus and minus zoom it, and the arrow keys then move it."
        };
        format!("Plot of {}, from {low} to {high}. {keys}", picture.symbol)
    };
    view! {
        <div
            class="plot"
            class:turning=move || view.get() == View::Surface
            class:zoomed=move || is_zoomed.get()
            class:picking=move || picking.hovered.get().is_some()
            data-stale=app.staleness(Item::Picture)
            on:wheel=move |event| viewport.wheel(&event)
        >
            <canvas
                node_ref=node
                id="plot"
                data-testid="plot"
                role="img"
                aria-label=label
                tabindex=move || (!app.editing.is_open.get()).then_some("0")
                on:pointerdown=down
                on:pointermove=moved
                on:pointerup=up
                // A quick pan is no fling, which would cost the next tap.
                on:touchmove=move |event| if is_zoomed.get_untracked() { event.prevent_default() }
                on:lostpointercapture=lost
                on:pointerleave=leave
                on:keydown=key
            />
            {move || has_begun.get().then(|| lazy::deferred(overlays(), (layout, picking, pointer)))}
        </div>
    }
    .into_any()
}

/// The map's layout, its edges, and the place of a pointer that hovers.
type Map = (Memo<Option<Layout>>, Picking, RwSignal<Option<[f64; 2]>>);

#[wasm_split(controls, fallible)]
fn overlays() -> Loaded<Map> {
    Ok(|(layout, picking, pointer)| {
        let app = App::get();
        let is_current = app.is_current(Item::Picture);
        view! {
            <Handles layout />
            <Edges layout picking />
            {move || tooltip(app, &layout.get()?, pointer.get().filter(|_| is_current.get())?)}
        }
        .into_any()
    })
}

fn turned(camera: Camera, from: [f64; 2], to: [f64; 2]) -> Camera {
    camera.turned(TURN * (to[0] - from[0]), TURN * (to[1] - from[1]))
}

/// The value under the pointer.
fn tooltip(app: App, layout: &Layout, at: [f64; 2]) -> Option<AnyView> {
    let point = layout.point(at);
    if app.model()?.domain.locate(point) != Place::Inside {
        return None;
    }
    let frame = app.engine.frame.read();
    let Frame { picture, field, .. } =
        frame.as_ref().filter(|frame| zoom::holds(frame.picture.bounds, point))?;
    let ([width, height], rect) = (picture.field, layout.rect(picture.bounds));
    let index = |along: f64, count: usize| ((along * count as f64) as usize).min(count - 1);
    let column = index((at[0] - rect.x) / rect.width, width);
    let row = index((at[1] - rect.y) / rect.height, height);
    let value = significant(field.get_index((row * width + column) as u32).into(), 4);
    let [x, y] = point.map(|along| plain(snap(along, layout.extent())).replace('-', "−"));
    let place = format!("left:{}px;top:{}px", at[0], at[1]);
    let tooltip = view! {
        <div class="tooltip" data-testid="hover" style=place>
            <b>{value}</b>
            {format!(" at ({x}, {y})")}
        </div>
    };
    Some(tooltip.into_any())
}
