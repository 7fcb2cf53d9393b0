//! Keeps the canvas measured and painted.

use gfnet_scene::scene::{Layer, Theme};
use js_sys::{Array, Object, Reflect};
use leptos::prelude::*;
use wasm_bindgen::prelude::*;
use web_sys::{HtmlCanvasElement, ResizeObserver};

use crate::app::App;
use crate::browser::describe;
use crate::canvas::{self, Easel, Frame, Layout, Marks, Medium, Palette, Pen, Stage, Subject};

pub fn report(app: App, result: Result<(), JsValue>) {
    if let Err(error) = result {
        app.notice.set(Some(format!("The plot could not be drawn: {}.", describe(&error))));
    }
}

/// Draws the plot with this frame, and returns where it has put things.
pub fn paint(
    app: App,
    (medium, palette): (&dyn Medium, Palette),
    stage: Stage,
    frame: Option<&Frame>,
    marks: Marks,
) -> Option<Layout> {
    let info = untrack(|| app.model()).filter(|_| !app.editing.is_blank.get());
    let subject = Subject {
        window: untrack(|| app.window()),
        info: info.as_deref(),
        picture: frame.map(|frame| &frame.picture),
        marks,
        laws: &app.engine.laws.read(),
    };
    canvas::draw(&Pen { medium, palette, em: stage.em }, stage, subject)
}

pub fn marks(app: App) -> Marks {
    let is_preview = app.editing.preview.read().is_some();
    app.with(|scene| Marks {
        is_preview,
        blocks: scene.layers.contains(&Layer::Blocks) && app.is_learned(),
        cut: scene.cut,
    })
}

pub fn mount(app: App, canvas: HtmlCanvasElement, theme: Memo<Theme>) -> Result<(), JsValue> {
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

    let marks = Memo::new(move |_| marks(app));
    let display = app.select(|scene| scene.display);
    Effect::new(move || {
        _ = (display.get(), theme.get());
        // By the next frame the style sheet has heard of it too.
        _ = window().request_animation_frame(measure.unchecked_ref());
    });
    let sight = Memo::new(move |_| (app.model().is_some(), app.window()));
    let easel = Easel::new(Some(canvas))?;
    let draw = move |stage: Stage| {
        let frame = app.engine.frame.read();
        easel.prepare(stage, frame.as_ref())?;
        let layout = paint(app, (&easel, easel.palette()?), stage, frame.as_ref(), marks.get());
        frame
            .as_ref()
            .zip(layout)
            .map_or(Ok(()), |(frame, layout)| expose(&easel.canvas, frame, &layout))
    };
    Effect::new(move |_| {
        repaint.track();
        _ = sight.get();
        app.engine.stage.get().map(|stage| report(app, draw(stage)))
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
    let bounds = frame.picture.bounds;
    let rect = if bounds == layout.bounds { layout.picture } else { layout.rect(bounds) };
    let [bounds, place] = [bounds, [rect.x, rect.y, rect.width, rect.height]]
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
