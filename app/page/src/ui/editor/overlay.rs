//! The drawing over the plot, and what the pointer does on it.

use std::fmt::Write;

use gfnet_base::places;
use gfnet_geometry::{C, Path};
use gfnet_scene::number::plain;
use gfnet_sketch::{Drawing, Editor, Selection, Spot, Tool};
use leptos::html::Div;
use leptos::prelude::*;
use web_sys::PointerEvent;

use super::desk::Desk;
use super::keys;
use crate::canvas::{Layout, Rect};
use crate::ui::materials::tint;
use crate::ui::viewport::offset;

/// Curves are drawn to within this many pixels, in no more chords than the next.
const SMOOTH: f64 = 0.1;
const MOST_CHORDS: usize = 64;
const ABOUT: &str =
    "The drawing. The arrow keys move a cursor, Enter clicks, and ] selects. Help lists every key.";

fn lines(layout: &Layout, lines: impl IntoIterator<Item = Vec<C>>, end: &str) -> String {
    let mut text = String::new();
    for line in lines {
        for (index, z) in line.iter().enumerate() {
            let [x, y] = layout.place([z.re, z.im]);
            _ = write!(text, "{}{x:.1} {y:.1}", if index == 0 { 'M' } else { 'L' });
        }
        text += if line.is_empty() { "" } else { end };
    }
    text
}

fn outlines<'a>(layout: &Layout, paths: impl IntoIterator<Item = &'a Path>) -> String {
    let points = |path: &Path| {
        let mut points = Vec::new();
        for span in path.spans() {
            let steps = span.steps(SMOOTH * layout.pixel(), MOST_CHORDS);
            points.extend((0..steps).map(|k| span.point(k as f64 / steps as f64)));
        }
        points
    };
    lines(layout, paths.into_iter().map(points), "Z")
}

/// Lines of no length, which their round ends make dots of.
fn dots(layout: &Layout, points: impl IntoIterator<Item = C>) -> String {
    lines(layout, points.into_iter().map(|z| vec![z]), "h0")
}

fn grid(layout: &Layout, step: f64) -> String {
    let [x0, y0, x1, y1] = layout.bounds;
    let marks = |from: f64, to: f64| {
        ((from / step).ceil() as i64..=(to / step).floor() as i64).map(move |k| k as f64 * step)
    };
    let upright = marks(x0, x1).map(|x| vec![C::new(x, y0), C::new(x, y1)]);
    lines(layout, upright.chain(marks(y0, y1).map(|y| vec![C::new(x0, y), C::new(x1, y)])), "")
}

fn snapping(desk: Desk, layout: &Layout) -> String {
    if desk.snaps.get() { grid(layout, desk.step(layout)) } else { String::new() }
}

fn template(desk: Desk, layout: &Layout) -> String {
    outlines(layout, desk.template.read().0.iter().filter(|_| desk.app.editing.is_blank.get()))
}

fn chosen(desk: Desk, layout: &Layout) -> String {
    let editor = desk.editor.read();
    match editor.selection() {
        Some(Selection::Outline(index)) => outlines(layout, editor.active().0.get(index)),
        _ => String::new(),
    }
}

fn pending(desk: Desk, layout: &Layout) -> String {
    match desk.editor.read().pending() {
        (Some(path), _) => outlines(layout, [&path]),
        (None, points) => lines(layout, [points.to_vec()], ""),
    }
}

fn middles(desk: Desk, layout: &Layout) -> String {
    let (editor, reach) = (desk.editor.read(), desk.reach(layout, false));
    let spans = editor.roomy(reach).filter(|_| editor.tool() == Tool::Select);
    dots(layout, spans.map(|own| editor.active().middle(own)))
}

fn picked(desk: Desk, layout: &Layout) -> String {
    let editor = desk.editor.read();
    match editor.selection() {
        Some(Selection::Vertex(vertex)) => dots(layout, [editor.active().point(vertex)]),
        _ => dots(layout, desk.cursor.get().filter(|_| editor.tool() != Tool::Freehand)),
    }
}

fn flaws(desk: Desk, layout: &Layout) -> String {
    let fault = desk.app.fault.read();
    let at = fault.as_deref().filter(|_| !desk.app.editing.is_blank.get()).map(places);
    let ring = |[x, y]: [f64; 2]| format!("M{x:.1} {y:.1}m-11 0a11 11 0 1 0 22 0a11 11 0 1 0-22 0");
    at.into_iter().flatten().map(|point| ring(layout.place(point))).collect()
}

/// Gives a layer's path data.
type Draw = fn(Desk, &Layout) -> String;

/// Each layer's class and how it is drawn, from the bottom up.
const LAYERS: [(&str, Draw); 10] = [
    ("grid", snapping),
    ("template", template),
    ("outline", |desk, layout| outlines(layout, &desk.editor.read().drawing().0)),
    ("chosen", chosen),
    ("pending", pending),
    ("middles", middles),
    ("rims", vertices),
    ("vertices", vertices),
    ("picked", picked),
    ("flaws", flaws),
];

pub fn overlay(desk: Desk) -> AnyView {
    let Desk { app, viewport, editor, .. } = desk;
    let node = NodeRef::<Div>::new();
    node.on_load(|own| {
        request_animation_frame(move || {
            own.parent_element().inspect(|stage| stage.scroll_into_view());
            _ = own.focus();
        });
    });
    let spot = move |event: &PointerEvent| -> Option<Spot> {
        let layout = viewport.layout.get_untracked()?;
        let [x, y] = layout.point(offset(event));
        Some(desk.spot(&layout, C::new(x, y), (event.pointer_type() == "touch", event.shift_key())))
    };
    let is_pressed = StoredValue::new(false);
    let down = move |event: PointerEvent| {
        is_pressed.set_value(!viewport.down(&event) && event.button() == 0);
        match spot(&event).filter(|_| is_pressed.get_value()) {
            Some(spot) if desk.work(|editor| editor.press(spot)) => {}
            Some(_) => viewport.hold(),
            None => desk.work(Editor::interrupt),
        }
    };
    let moved = move |event: PointerEvent| {
        if let Some(spot) = (!viewport.moved(&event)).then(|| spot(&event)).flatten() {
            desk.cursor.set(Some(spot.snapped));
            if editor.read_untracked().is_busy() {
                desk.work(|editor| editor.hover(spot));
            }
        }
    };
    let up = move |event: PointerEvent| {
        let is_ours = !viewport.up(&event) && is_pressed.get_value();
        is_pressed.set_value(false);
        if let Some(spot) = spot(&event).filter(|_| is_ours) {
            desk.work(|editor| editor.release(spot));
        }
    };
    let cancel = move |event: PointerEvent| {
        viewport.up(&event);
        is_pressed.set_value(false);
        desk.work(Editor::interrupt);
    };

    let layer = move |(class, draw): (&'static str, Draw)| {
        let path = move || viewport.layout.get().map(|layout| draw(desk, &layout));
        view! { <path class=class d=path /> }
    };
    let pieces = move || {
        let layout = viewport.layout.get()?;
        let piece = |(colour, drawing): (Option<u8>, Drawing)| {
            let d = match colour {
                Some(_) => outlines(&layout, &drawing.0),
                None => lines(
                    &layout,
                    [drawing.vertices().map(|vertex| drawing.point(vertex)).collect()],
                    "",
                ),
            };
            view! { <path class=colour.map_or("slit", |_| "piece") style=colour.map(tint) d=d /> }
        };
        Some(editor.read().pieces().into_iter().map(piece).collect_view())
    };
    let clip = move || {
        let Rect { x, y, width, height } = viewport.layout.get()?.picture;
        Some(format!(
            "clip-path:inset({y}px calc(100% - {}px) calc(100% - {}px) {x}px)",
            x + width,
            y + height
        ))
    };
    let place = move || {
        desk.cursor.get().map(|z| format!("({}, {})", plain(z.re), plain(z.im)).replace('-', "−"))
    };
    let is_bare = move || app.engine.frame.read().is_none() || app.model().is_none();
    view! {
        <div
            class="sketch"
            class:bare=is_bare
            class:erasing=move || editor.read().erases
            class:selecting=move || editor.read().tool() == Tool::Select
            data-testid="sketch"
            role="application"
            aria-label=ABOUT
            tabindex="0"
            node_ref=node
            on:pointerdown=down
            on:pointermove=moved
            on:pointerup=up
            on:pointercancel=cancel
            on:pointerleave=move |_| desk.cursor.set(None)
            // Or Chromium takes a quick stroke for a fling, and spends the next tap on ending it.
            on:touchmove=|event| event.prevent_default()
            on:wheel=move |event| viewport.wheel(&event)
            on:keydown=move |event| keys::press(desk, &event)
        >
            <svg style=clip aria-hidden="true">{pieces}{LAYERS.map(layer)}</svg>
            <output>{place}</output>
        </div>
    }
    .into_any()
}

/// Those that can be taken hold of, or those of a polygon so far.
fn vertices(desk: Desk, layout: &Layout) -> String {
    let editor = desk.editor.read();
    match editor.tool() {
        Tool::Select => dots(layout, editor.vertices()),
        Tool::Polygon => dots(layout, editor.pending().1.iter().copied()),
        _ => String::new(),
    }
}
