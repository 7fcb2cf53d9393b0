//! The canvas, and what the pointer does on it.

use gfnet_geometry::Place;
use gfnet_scene::camera::Camera;
use gfnet_scene::number::{plain, significant, snap};
use gfnet_scene::scene::{Layer, Theme, View};
use js_sys::{Array, Object, Reflect};
use leptos::html::Canvas;
use leptos::prelude::*;
use wasm_bindgen::prelude::*;
use web_sys::{HtmlCanvasElement, KeyboardEvent, PointerEvent, ResizeObserver};

use super::edges::{Edges, Picking};
use super::handles::{Handle, Handles, arrow, capture, offset};
use super::status::Message;
use crate::app::{App, State};
use crate::browser::describe;
use crate::canvas::{Easel, Frame, Layout, Marks, Stage, edge_at};

/// Degrees that the surface turns for each pixel dragged.
const TURN: f64 = 0.4;
/// A press picks an edge from this many pixels inside the domain, where the probe may be meant, and
/// from the next number outside.
const PICKING: [f64; 2] = [4.0, 18.0];

#[component]
pub fn Plot(theme: Memo<Theme>) -> impl IntoView {
    let app = App::get();
    let node = NodeRef::<Canvas>::new();
    node.on_load(move |canvas| report(app, mount(app, canvas, theme)));
    let view = app.select(|scene| scene.view);
    // The layout of the map, while there is one.
    let layout = Memo::new(move |_| {
        let (stage, info) = (app.engine.stage.get()?, app.model()?);
        (view.get() == View::Map).then(|| Layout::new(stage, info.domain.bounds(), View::Map))
    });
    let pointer = RwSignal::new(None);
    // Where a drag began, and the camera then.
    let grip = StoredValue::new(None);

    let picking = Picking::default();
    let edge = move |event: &PointerEvent| {
        let (layout, info, at) =
            (layout.get_untracked()?, app.info.get_untracked()?, offset(event));
        let outside = info.domain.locate(layout.point(at)) == Place::Outside;
        edge_at(&layout, &info.edges, at, PICKING[usize::from(outside)])
    };
    // The edge on which a press began.
    let pressed = StoredValue::new(None);

    let drag = move |event: &PointerEvent| {
        let (at, Some((from, camera))) = (offset(event), grip.get_value()) else { return };
        match layout.get_untracked() {
            Some(layout) => Handle::Probe.move_to(app, &layout, at),
            None => app.adjust("turn", |scene| scene.camera = turned(camera, from, at)),
        }
    };
    // A finger on the map may be scrolling the page, so it moves the probe only when it lifts.
    let is_finger = move |event: &PointerEvent| event.pointer_type() == "touch";
    let down = move |event: PointerEvent| {
        pressed.set_value(edge(&event).filter(|_| event.button() == 0));
        if event.button() == 0 && pressed.get_value().is_none() {
            picking.chosen.set(None);
            capture(&event);
            grip.set_value(Some((offset(&event), app.with(|scene| scene.camera))));
            if !is_finger(&event) {
                drag(&event);
            }
        }
    };
    let moved = move |event: PointerEvent| {
        let hovered = (event.buttons() == 0).then(|| edge(&event)).flatten();
        picking.hovered.maybe_update(|old| std::mem::replace(old, hovered) != hovered);
        pointer.set((event.buttons() == 0 && hovered.is_none()).then(|| offset(&event)));
        if !is_finger(&event) || view.get_untracked() == View::Surface {
            drag(&event);
        }
    };
    let up = move |event: PointerEvent| match pressed.write_value().take() {
        Some(index) => picking.chosen.set(Some(index)),
        None => drag(&event),
    };
    let leave = move |_| {
        pointer.set(None);
        picking.hovered.set(None);
    };
    let key = move |event: KeyboardEvent| {
        if let Some(by) = arrow(&event) {
            app.adjust("turn", |scene| scene.camera = turned(scene.camera, [0.0; 2], by));
        }
    };
    let label = move || {
        let frame = app.engine.frame.read();
        let Some(Frame { picture, .. }) = frame.as_ref() else { return "Plot".into() };
        let [low, high] = picture.range.map(|end| significant(end, 3));
        let keys = if picture.camera.is_some() { " The arrow keys turn it." } else { "" };
        format!("Plot of {}, from {low} to {high}.{keys}", picture.symbol)
    };
    view! {
        <div
            class="plot"
            class:turning=move || view.get() == View::Surface
            class:picking=move || picking.hovered.get().is_some()
            class:stale=move || app.state() == State::Error
        >
            <canvas
                node_ref=node
                id="plot"
                data-testid="plot"
                role="img"
                aria-label=label
                tabindex=move || (view.get() == View::Surface).then_some("0")
                on:pointerdown=down
                on:pointermove=moved
                on:pointerup=up
                on:lostpointercapture=move |_| grip.set_value(None)
                on:pointerleave=leave
                on:keydown=key
            />
            <Handles layout />
            <Edges layout picking />
            {move || tooltip(app, &layout.get()?, pointer.get()?)}
            <Message />
        </div>
    }
    .into_any()
}

fn turned(camera: Camera, from: [f64; 2], to: [f64; 2]) -> Camera {
    camera.turned(TURN * (to[0] - from[0]), TURN * (to[1] - from[1]))
}

fn report(app: App, result: Result<(), JsValue>) {
    if let Err(error) = result {
        app.notice.set(Some(format!("The plot could not be drawn: {}.", describe(&error))));
    }
}

/// Keeps the canvas measured and painted.
fn mount(app: App, canvas: HtmlCanvasElement, theme: Memo<Theme>) -> Result<(), JsValue> {
    let repaint = Trigger::new();
    let measured = canvas.clone();
    let measure = move || {
        let stage = stage(&measured);
        app.engine
            .stage
            .maybe_update(|old| stage.is_some() && std::mem::replace(old, stage) != stage);
        repaint.notify();
    };
    measure();
    let measure = Closure::<dyn Fn()>::new(measure).into_js_value();
    ResizeObserver::new(measure.unchecked_ref())?.observe(&canvas);
    // Zooming, or a move to another screen, changes the density and fires this.
    window().add_event_listener_with_callback("resize", measure.unchecked_ref())?;

    let marks =
        app.select(|scene| Marks { blocks: scene.layers.contains(&Layer::Blocks), cut: scene.cut });
    let display = app.select(|scene| scene.display);
    Effect::new(move || {
        _ = (display.get(), theme.get());
        // By the next frame the style sheet has heard of it too.
        _ = window().request_animation_frame(measure.unchecked_ref());
    });
    let open = Memo::new(move |_| app.model().is_some());
    let easel = Easel::new(canvas.clone())?;
    Effect::new(move |_| {
        repaint.track();
        let (stage, frame) = (app.engine.stage.get()?, app.engine.frame.read());
        let info = app.info.get().filter(|_| open.get());
        report(
            app,
            easel.draw(
                stage,
                info.as_deref(),
                frame.as_ref(),
                (marks.get(), &app.engine.laws.read()),
            ),
        );
        let layout = Layout::new(stage, info?.domain.bounds(), View::Map);
        expose(&canvas, frame.as_ref()?, &layout).ok()
    });
    Ok(())
}

fn stage(canvas: &HtmlCanvasElement) -> Option<Stage> {
    let style = window().get_computed_style(canvas).ok()??;
    let em = style.get_property_value("font-size").ok()?.trim_end_matches("px").parse().ok()?;
    let rect = canvas.get_bounding_client_rect();
    // A frame that is hidden for now still solves, for a plot of the least size.
    let size = [rect.width(), rect.height()].map(|side| side.max(100.0));
    Some(Stage { size, em, density: window().device_pixel_ratio().clamp(0.5, 4.0) })
}

/// Lets scripts read the numbers that were coloured, as the canvas's `field`.
fn expose(canvas: &HtmlCanvasElement, frame: &Frame, layout: &Layout) -> Result<(), JsValue> {
    let (field, [width, height]) = (Object::new(), frame.picture.field);
    let rect = layout.picture;
    let [bounds, place] = [layout.bounds, [rect.x, rect.y, rect.width, rect.height]]
        .map(|numbers| numbers.into_iter().map(JsValue::from).collect::<Array>());
    let entries: [(_, &JsValue); 5] = [
        ("width", &width.into()),
        ("height", &height.into()),
        ("bounds", &bounds),
        ("place", &place),
        ("values", &frame.field),
    ];
    for (name, value) in entries {
        Reflect::set(&field, &name.into(), value)?;
    }
    Reflect::set(canvas, &"field".into(), &field).map(drop)
}

/// The value under the pointer.
fn tooltip(app: App, layout: &Layout, at: [f64; 2]) -> Option<AnyView> {
    let point = layout.point(at);
    if app.model()?.domain.locate(point) != Place::Inside {
        return None;
    }
    let frame = app.engine.frame.read();
    let Frame { picture, field, .. } = frame.as_ref()?;
    let ([width, height], rect) = (picture.field, layout.picture);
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
