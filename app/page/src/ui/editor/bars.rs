//! The editor's tools, and the numbers of what is selected.

use gfnet_scene::design::Design;
use gfnet_scene::number::snap;
use gfnet_sketch::{Editor, Selection, Tool};
use leptos::prelude::*;
use wasm_bindgen::JsCast;
use web_sys::{HtmlElement, HtmlInputElement};

use super::desk::Desk;
use super::keys::TOOLS;
use crate::ui::widgets::{Button, IconButton, NumberBox, Toggle, icon, verbatim};

const UNDO: &str = "M7 4L3 8l4 4M3 8h9a4 4 0 0 1 0 8H9";
const REDO: &str = "M13 4l4 4-4 4M17 8H8a4 4 0 0 0 0 8h3";

impl Desk {
    fn select<T: PartialEq + Send + Sync + 'static>(
        self,
        read: impl Fn(&Editor) -> T + Send + Sync + 'static,
    ) -> Memo<T> {
        Memo::new(move |_| read(&self.editor.read()))
    }
}

pub fn tools(desk: Desk) -> AnyView {
    let tool = move |(tool, name, _, path): (Tool, &'static str, &str, &'static str)| {
        let on_press = move |()| desk.work(|editor| editor.choose(tool));
        view! {
            <Toggle on=desk.select(move |editor| editor.tool() == tool) on_press>
                {icon(path)}<span>{name}</span>
            </Toggle>
        }
    };
    let mode = move |flags: (bool, bool), name: &'static str| {
        let on_press = move |()| desk.work(|editor| (editor.erases, editor.makes_material) = flags);
        view! {
            <Toggle on=desk.select(move |editor| (editor.erases, editor.makes_material) == flags) on_press>{name}</Toggle>
        }
    };
    let cannot = move |index: usize| desk.select(move |editor| !editor.history()[index]);
    let done = move |()| {
        desk.finish();
        // The focus would otherwise be lost with this button.
        request_animation_frame(|| {
            document()
                .get_element_by_id("plot")
                .map(|plot| plot.unchecked_into::<HtmlElement>().focus());
        });
    };
    view! {
        <div class="tools">
            <div class="segments" role="group" aria-label="Tool">{TOOLS.map(tool)}</div>
            <div class="row">
                <div class="segments" role="group" aria-label="What a shape does">
                    {[mode((false, false), "Add"), mode((true, false), "Subtract"), mode((false, true), "Material")]}
                </div>
                <div class="chips">
                    <Toggle
                        on=desk.snaps
                        on_press=move |()| desk.snaps.update(|snaps| *snaps ^= true)
                    >
                        "Snap"
                    </Toggle>
                </div>
                <IconButton
                    path=UNDO
                    label="Undo"
                    disabled=cannot(0)
                    on_press=move |()| desk.work_blind(Editor::undo)
                />
                <IconButton
                    path=REDO
                    label="Redo"
                    disabled=cannot(1)
                    on_press=move |()| desk.work_blind(Editor::redo)
                />
                <Button label="Done" class="primary" on_press=done />
            </div>
        </div>
    }
    .into_any()
}

fn hint(editor: &Editor) -> &'static str {
    match editor.tool() {
        _ if editor.erases && editor.drawing().0.is_empty() => {
            "There is nothing to subtract from. Choose Add."
        }
        _ if (editor.makes_material || editor.tool() == Tool::Slit)
            && editor.drawing().0.is_empty() =>
        {
            "Draw the domain first. Choose Add, and a shape."
        }
        Tool::Slit => {
            "Drag from end to end. A slit has no width, and takes a condition as an edge does."
        }
        Tool::Select => "Drag a vertex or an outline. The middle of an edge makes a new vertex.",
        Tool::Rectangle | Tool::Ellipse => "Drag from corner to corner, or click each.",
        Tool::Polygon => "Click each vertex, and then the first again.",
        Tool::Freehand => "Draw round the shape in one stroke.",
    }
}

pub fn details(desk: Desk) -> AnyView {
    let labels = desk.select(|editor| editor.numbers().iter().map(|own| own.0).collect::<Vec<_>>());
    let number = move |(index, label): (usize, &'static str)| {
        let value = desk.select(move |editor| {
            let numbers = editor.numbers();
            let size = numbers.iter().fold(0.0, |size, own| own.1.abs().max(size));
            numbers.get(index).map_or(0.0, |own| snap(own.1, 1e-8 * size))
        });
        let on_set = move |value| desk.work_blind(|editor| editor.set_number(index, value));
        view! { <label><span>{label}</span><NumberBox label value on_set /></label> }
    };
    let numbers = move || match labels.get() {
        labels if labels.is_empty() => {
            view! { <p>{move || hint(&desk.editor.read())}</p> }.into_any()
        }
        labels => labels.into_iter().enumerate().map(number).collect_view().into_any(),
    };
    let action = move |label: &'static str, applies: fn(&Editor) -> bool, work: fn(&mut Editor)| {
        let applies = desk.select(applies);
        (move || {
            applies.get().then(|| view! { <Button label on_press=move |()| desk.work(work) /> })
        })
        .into_any()
    };
    let can_start =
        Memo::new(move |_| desk.app.editing.is_blank.get() && !desk.template.read().0.is_empty());
    let start = move |()| desk.work_blind(|editor| editor.replace(desk.template.get_untracked()));
    view! {
        <div class="details">
            <div class="row numbers" data-testid="numbers">{numbers}</div>
            <div class="row">
                {move || can_start.get().then(|| {
                    view! { <Button label="Start from this domain" on_press=start /> }
                })}
                {action("Close the polygon", Editor::can_close, Editor::close_polygon)}
                {action(
                    "Insert",
                    |editor| matches!(editor.selection(), Some(Selection::Vertex(_))),
                    Editor::insert,
                )}
                {action("Delete", |editor| editor.selection().is_some(), Editor::delete)}
                {action(
                    "Clear",
                    |editor| !editor.drawing().0.is_empty(),
                    Editor::clear,
                )}
                {path(desk)}
            </div>
        </div>
    }
    .into_any()
}

/// The drawing as text, which can be typed or pasted too.
fn path(desk: Desk) -> AnyView {
    let revision = desk.select(Editor::revision);
    let text = move || {
        let is_untouched = revision.get() == 0;
        let own = desk.editor.read_untracked().drawing().design(Design::default()).path;
        // A link's path that cannot be read is shown, to be mended.
        let linked = || untrack(|| desk.app.with(|scene| Some(scene.model.design()?.path.clone())));
        if own.is_empty() && is_untouched { linked().unwrap_or_default() } else { own }
    };
    let change = move |event| {
        let input: HtmlInputElement = event_target(&event);
        desk.app.notice.set(desk.type_path(input.value()).err());
    };
    view! {
        <input
            class="number path"
            data-testid="path"
            aria-label="The outlines as an SVG path, with y upward"
            placeholder="Or type a path: M0,0H2V1H0Z"
            use:verbatim
            prop:value=text
            on:change=change
        />
    }
    .into_any()
}
