//! A figure fit to print: on white, at a chosen size, as SVG or PNG.

use gfnet_scene::export;
use gfnet_scene::protocol::Request;
use gfnet_scene::scene::View;
use leptos::prelude::*;
use wasm_bindgen::prelude::*;

use super::painting::{marks, paint, report};
use super::widgets::NumberBox;
use crate::app::App;
use crate::canvas::{Easel, Frame, Layout, Medium, Palette, Pen, Stage, Svg, Window};
use crate::jobs::{file_name, job, save};

/// A figure is laid out as if its longer side had this many pixels, with type of the next size; or
/// more, if its shorter side would have fewer than the last.
const LONGER: f64 = 560.0;
const EM: f64 = 14.0;
const SHORTER: f64 = 240.0;
/// The usual width is a column of 6 inches at 300 dots to each.
const USUAL_WIDTH: f64 = 1800.0;
/// Browsers refuse a much larger canvas.
const SIDES: [f64; 2] = [200.0, 6000.0];
/// The radius of the mark of a source, in ems.
const MARK: f64 = 0.28;

fn paper() -> Palette {
    let [paper, ink, muted, rule, warm, cool, sans, serif] = [
        "#ffffff",
        "#000000",
        "#222222",
        "#555555",
        "#f08a4b",
        "#5b9bd5",
        "Helvetica, Arial, sans-serif",
        "'Times New Roman', Times, serif",
    ]
    .map(String::from);
    Palette { paper, ink, muted, rule, warm, cool, sans, serif }
}

fn stage([width, height]: [f64; 2]) -> Stage {
    let density = (width.max(height) / LONGER).min(width.min(height) / SHORTER);
    Stage { size: [width / density, height / density], em: EM, density }
}

/// The height at which the plot fills the usual width, and little more.
fn usual_height(app: App) -> f64 {
    let width = |height: f64| {
        let (stage, view) = (stage([USUAL_WIDTH, height]), app.view());
        let whole = app
            .window()
            .filter(|window| matches!(window, Window::Whole(_)) && view == View::Map)?;
        Some(Layout::new(stage, whole, view).picture.width * stage.density)
    };
    let fills = |&height: &f64| {
        width(height).zip(width(0.85 * USUAL_WIDTH)).is_some_and(|(own, most)| own > 0.97 * most)
    };
    (6..15).map(|hundreds| 100.0 * f64::from(hundreds)).find(fills).unwrap_or(1500.0)
}

pub fn card(
    name: &'static str,
    about: &'static str,
    unfinished: Memo<bool>,
    on_press: Callback<()>,
) -> AnyView {
    view! {
        <button disabled=move || unfinished.get() on:click=move |_| on_press.run(())>
            <span><b>{name}</b>" "<span>{about}</span></span>
        </button>
    }
    .into_any()
}

#[component]
pub fn Figure(unfinished: Memo<bool>) -> impl IntoView {
    let app = App::get();
    let size = RwSignal::new([USUAL_WIDTH, untrack(|| usual_height(app))]);
    let refused = [(); 2].map(|()| RwSignal::new(false));
    let unfinished = Memo::new(move |_| unfinished.get() || refused.iter().any(Get::get));
    let side = move |axis: usize, label: &'static str| {
        let on_set = move |pixels: f64| {
            (SIDES[0]..=SIDES[1])
                .contains(&pixels)
                .then(|| size.write()[axis] = pixels.round())
                .is_some()
        };
        view! { <NumberBox label value=Signal::derive(move || size.get()[axis]) on_set is_refused=refused[axis] /> }
    };
    let ask = move |write: fn(App, Stage, &Frame, String) -> Result<(), JsValue>| {
        Callback::new(move |()| {
            let stage = stage(size.get_untracked());
            let Some(job) = untrack(|| job(app, stage).filter(|_| !unfinished.get())) else {
                return;
            };
            let name = file_name(app, &format!("-{}", export::subject(&job)));
            app.engine.on_figure.set_value(Some(Box::new(move |frame| {
                report(app, untrack(|| write(app, stage, &frame, name)))
            })));
            app.engine.send(&Request::Figure(Box::new(job)), None);
        })
    };
    view! {
        <p class="size">
            {side(0, "Width of the figure")}" × "{side(1, "Height of the figure")}
            " pixels, from 200 to 6000"
        </p>
        <div class="cards">
            {card("PNG", "The plot on white, with its axes and bar.", unfinished, ask(save_png))}
            {card("SVG", "The same, with lines and text that stay sharp.", unfinished, ask(save_svg))}
        </div>
    }
    .into_any()
}

/// With the marks that the page has as handles.
fn draw(app: App, medium: &dyn Medium, stage: Stage, frame: &Frame) {
    let layout = paint(app, (medium, paper()), stage, Some(frame), marks(app));
    let Some(layout) = layout.filter(|_| frame.picture.camera.is_none()) else { return };
    let mut points: Vec<_> =
        app.with(|scene| scene.inputs.sources.iter().map(|source| source.at).collect());
    points.extend(app.probe().filter(|_| app.show().follows_probe()));
    let ring = |[x, y]: [f64; 2]| {
        let turns = (0..=24).map(|k| (f64::from(15 * k)).to_radians().sin_cos());
        turns.map(move |(sin, cos)| [x + MARK * EM * cos, y + MARK * EM * sin])
    };
    let pen = Pen { medium, palette: paper(), em: EM };
    pen.trace(points.into_iter().filter_map(|point| layout.seen(point)).map(ring));
    medium.fill(&pen.palette.paper);
    pen.stroke(&pen.palette.ink, 1.0);
}

fn save_png(app: App, stage: Stage, frame: &Frame, name: String) -> Result<(), JsValue> {
    let easel = Easel::new(None)?;
    easel.prepare(stage, Some(frame))?;
    draw(app, &easel, stage, frame);
    let take = move |blob: JsValue| match blob.is_null() {
        true => report(
            app,
            Err("this browser cannot make so large a picture; choose fewer pixels".into()),
        ),
        false => save(app, &(name + ".png"), &blob),
    };
    easel.canvas.to_blob(Closure::once_into_js(take).unchecked_ref())
}

fn save_svg(app: App, stage: Stage, frame: &Frame, name: String) -> Result<(), JsValue> {
    let easel = Easel::new(None)?;
    easel.prepare(stage, Some(frame))?;
    let svg = Svg::new(easel.image.to_data_url()?);
    draw(app, &svg, stage, frame);
    save(app, &(name + ".svg"), &svg.finish(stage.size).into());
    Ok(())
}
