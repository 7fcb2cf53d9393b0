//! The editor by keyboard.

use gfnet_geometry::C;
use gfnet_scene::zoom;
use gfnet_sketch::{Editor, Tool};
use leptos::ev;
use leptos::prelude::*;
use wasm_bindgen::JsCast;
use web_sys::{Element, KeyboardEvent};

use super::desk::Desk;
use crate::ui::handles::arrow;

/// Each tool, its name, its key, and its icon.
pub const TOOLS: [(Tool, &str, &str, &str); 6] = [
    (Tool::Select, "Select", "v", "M5 3l10 7-4.5 1 2.5 5-2 1-2.5-5L5 15z"),
    (Tool::Rectangle, "Rectangle", "r", "M3 5h14v10H3z"),
    (Tool::Ellipse, "Ellipse", "e", "M2.5 10a7.5 5.5 0 1 0 15 0 7.5 5.5 0 1 0-15 0"),
    (Tool::Polygon, "Polygon", "p", "M3 8l7-5 7 6-3 7H6z"),
    (Tool::Freehand, "Freehand", "f", "M4 13C1 8 6 3 9 6s7-3 8 2-3 9-7 7-4 1-6-2z"),
    (Tool::Slit, "Slit", "l", "M4 16L16 4"),
];
/// With Shift and the grid on, an arrow key moves this many steps.
const STRIDE: f64 = 5.0;

/// Undo, redo and the keys of the tools work wherever the focus is, but in a box for text.
pub fn listen(desk: Desk) {
    let listener = window_event_listener(ev::keydown, move |event| {
        let is_typing = |target: Element| {
            target.closest("input, textarea, dialog").is_ok_and(|found| found.is_some())
        };
        let target = event.target().and_then(|target| target.dyn_into().ok());
        if event.alt_key() || target.is_some_and(is_typing) {
            return;
        }
        match (event.ctrl_key() || event.meta_key(), event.key().to_ascii_lowercase().as_str()) {
            (true, "z") if !event.shift_key() => desk.work_blind(Editor::undo),
            (true, "z" | "y") => desk.work_blind(Editor::redo),
            (true, _) => return,
            (_, "escape") => desk.work(Editor::deselect),
            (_, "delete" | "backspace") => desk.work(Editor::delete),
            (_, "insert" | "i") => desk.work(Editor::insert),
            (_, "]") => desk.work(|editor| editor.step(true)),
            (_, "[") => desk.work(|editor| editor.step(false)),
            (_, "s") => {
                desk.work(|editor| (editor.erases, editor.makes_material) = (!editor.erases, false))
            }
            (_, "m") => desk.work(|editor| {
                (editor.erases, editor.makes_material) = (false, !editor.makes_material)
            }),
            (_, "g") => desk.snaps.update(|snaps| *snaps ^= true),
            (_, key) => match TOOLS.iter().find(|tool| tool.2 == key) {
                Some(tool) => desk.work(|editor| editor.choose(tool.0)),
                None if desk.viewport.key(&event) => {}
                None => return,
            },
        }
        event.prevent_default();
    });
    on_cleanup(move || listener.remove());
}

/// A key that is pressed while the drawing has the focus.
pub fn press(desk: Desk, event: &KeyboardEvent) {
    let Some(layout) = desk.viewport.layout.get_untracked() else { return };
    if event.ctrl_key() || event.meta_key() || event.alt_key() {
        return;
    }
    let [x, y] = zoom::centre(layout.bounds);
    let spot = |at: C| desk.spot(&layout, at, (false, false));
    let cursor = spot(desk.cursor.get_untracked().unwrap_or(C::new(x, y))).snapped;
    if let Some([right, down]) = arrow(event) {
        let pixels = C::new(right, -down);
        let step = untrack(|| desk.step(&layout));
        let by = match desk.snaps.get_untracked() {
            true => pixels / pixels.norm() * step * if event.shift_key() { STRIDE } else { 1.0 },
            false => pixels * step * (layout.pixel() / step).round(),
        };
        if !desk.work(|editor| editor.nudge(by)) {
            let next = spot(cursor + by);
            desk.cursor.set(Some(next.snapped));
            desk.work(|editor| editor.hover(next));
        }
        return;
    }
    match event.key().to_ascii_lowercase().as_str() {
        "enter" | " " => {
            let spot = spot(cursor);
            desk.cursor.set(Some(cursor));
            desk.work(|editor| editor.press(spot).then(|| editor.release(spot)));
        }
        "pagedown" => desk.work(|editor| editor.step(true)),
        "pageup" => desk.work(|editor| editor.step(false)),
        _ => return,
    }
    event.prevent_default();
}
