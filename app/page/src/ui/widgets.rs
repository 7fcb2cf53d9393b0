//! Small parts that several components use.

use gfnet_geometry::{Domain, Outline};
use gfnet_scene::number::{plain, typed};
use leptos::prelude::*;
use leptos::task::spawn_local;
use web_sys::{Element, HtmlInputElement, MouseEvent};

use crate::browser::copy;

/// Line drawings on a 20 × 20 grid.
pub mod icons {
    pub const CLOSE: &str = "M5 5l10 10M15 5L5 15";
    pub const PLAY: &str = "M7 4.5v11l9-5.5z";
    pub const PAUSE: &str = "M7 5v10M13 5v10";
    pub const PLUS: &str = "M10 4v12M4 10h12";
    pub const MINUS: &str = "M4 10h12";
    pub const FIT: &str = "M4 8V4h4M12 4h4v4M16 12v4h-4M8 16H4v-4";
    pub const LOCKED: &str = "M5 9h10v7H5zM7 9V7a3 3 0 0 1 6 0v2";
    pub const UNLOCKED: &str = "M5 9h10v7H5zM7 9V6a3 3 0 0 1 5.8-1";
    pub const PENCIL: &str = "M4 16l1-4 8.5-8.5 3 3L8 15zM11.5 5.5l3 3";
    pub const OPEN: &str = "M3 5h5l1.5 2H17v8H3z";
    pub const WARNING: &str = "M10 3.5L17 16H3zM10 8.5v3M10 13.7v.1";
    pub const TYPE: &str = "M2 16l3-8 3 8M3 13.5h4M9.5 16l4.5-12 4.5 12M11 12h6";
    pub const MOON: &str = "M16.5 11.5a6.8 6.8 0 1 1-8-8 5.5 5.5 0 0 0 8 8z";
}

pub fn icon(path: &'static str) -> AnyView {
    view! { <svg class="icon" viewBox="0 0 20 20" aria-hidden="true"><path d=path /></svg> }
        .into_any()
}

#[component]
pub fn IconButton(
    path: &'static str,
    #[prop(into)] label: String,
    #[prop(into)] on_press: Callback<()>,
    #[prop(into, default = false.into())] disabled: Signal<bool>,
) -> impl IntoView {
    let title = label.clone();
    view! {
        <button
            class="quiet round"
            aria-label=label
            title=title
            disabled=move || disabled.get()
            on:click=move |_| on_press.run(())
        >
            {icon(path)}
        </button>
    }
    .into_any()
}

/// Removes a row. The second click of a double one would fall on the row that has taken its place.
#[component]
pub fn Remove(#[prop(into)] what: String, #[prop(into)] on_press: Callback<()>) -> impl IntoView {
    let label = format!("Remove {what}");
    let press = move |event: MouseEvent| _ = (event.detail() < 2).then(|| on_press.run(()));
    view! {
        <button class="quiet round" aria-label=label.clone() title=label on:click=press>
            {icon(icons::CLOSE)}
        </button>
    }
    .into_any()
}

/// Keeps a browser from changing what is typed in a box.
pub fn verbatim(input: Element) {
    for name in ["autocomplete", "autocapitalize", "autocorrect"] {
        _ = input.set_attribute(name, "off");
    }
    _ = input.set_attribute("spellcheck", "false");
}

#[component]
pub fn Button(
    label: &'static str,
    #[prop(into)] on_press: Callback<()>,
    #[prop(optional)] class: &'static str,
    #[prop(optional)] test_id: Option<&'static str>,
    #[prop(into, default = false.into())] disabled: Signal<bool>,
) -> impl IntoView {
    view! {
        <button
            class=class
            data-testid=test_id
            disabled=move || disabled.get()
            on:click=move |_| on_press.run(())
        >
            {label}
        </button>
    }
    .into_any()
}

/// Copies `text`, and says how that went until the text changes.
pub fn copy_button(text: Signal<String>) -> AnyView {
    let tried = RwSignal::new(None);
    let press = move |_| {
        let text = text.get_untracked();
        spawn_local(async move {
            let is_copied = copy(&text).await.is_ok();
            tried.try_set(Some((text, is_copied)));
        });
    };
    let verdict = move || match tried.get().filter(|(own, _)| *own == text.get()) {
        None => "Copy",
        Some((_, true)) => "Copied",
        Some((_, false)) => "Copy it by hand",
    };
    view! { <button aria-live="polite" on:click=press>{verdict}</button> }.into_any()
}

/// A button that is either on or off.
#[component]
pub fn Toggle(
    #[prop(into)] on: Signal<bool>,
    #[prop(into)] on_press: Callback<()>,
    #[prop(into, default = false.into())] disabled: Signal<bool>,
    children: Children,
) -> impl IntoView {
    view! {
        <button
            aria-pressed=move || if on.get() { "true" } else { "false" }
            disabled=move || disabled.get()
            on:click=move |_| on_press.run(())
        >
            {children()}
        </button>
    }
    .into_any()
}

/// A box for one number. `on_set` says whether it takes the number; a refused one stays in the
/// box, marked, until the value next changes.
#[component]
pub fn NumberBox(
    #[prop(into)] label: String,
    #[prop(into)] value: Signal<f64>,
    #[prop(into)] on_set: Callback<f64, bool>,
    /// Is told whether the box holds what was refused.
    #[prop(optional)]
    is_refused: RwSignal<bool>,
) -> impl IntoView {
    let text = Memo::new(move |_| plain(value.get()));
    let refused = RwSignal::new(None);
    let invalid = move || refused.get() == Some(text.get());
    let change = move |event| {
        let input: HtmlInputElement = event_target(&event);
        let taken = typed(&input.value()).is_some_and(|number| on_set.run(number));
        is_refused.set(!taken);
        refused.set((!taken).then(|| text.get_untracked()));
    };
    view! {
        <input
            class="number"
            aria-label=label
            use:verbatim
            style=move || format!("--length:{}", text.read().len())
            aria-invalid=move || invalid().then_some("true")
            title=move || invalid().then_some("This needs a number, in range")
            prop:value=move || text.get()
            on:change=change
        />
    }
    .into_any()
}

/// Text in which stars set mathematics in italics.
pub fn prose(text: &'static str) -> AnyView {
    alternate(text, '*', |piece| view! { <var>{piece}</var> }.into_any())
}

/// A message in which backticks set off what could be typed.
pub fn remark(text: &str) -> AnyView {
    alternate(text, '`', |piece| view! { <code>{piece}</code> }.into_any())
}

fn alternate(text: &str, mark: char, marked: fn(String) -> AnyView) -> AnyView {
    let piece = |(index, piece): (usize, &str)| match index % 2 {
        0 => piece.to_owned().into_any(),
        _ => marked(piece.into()),
    };
    text.split(mark).enumerate().map(piece).collect_view().into_any()
}

/// A domain as an SVG path, to be filled even-odd, that is centred in a 100 × 100 box.
pub fn outline_path(domain: &Domain) -> String {
    let (place, scale) = fit(domain.bounds());
    let outline = |outline: &Outline| match outline {
        Outline::Polygon(corners) => {
            let corners = corners.iter().map(|&corner| place(corner));
            format!("M{}z", corners.map(|[x, y]| format!("{x:.2} {y:.2} ")).collect::<String>())
        }
        Outline::Circle { centre, radius } => {
            let ([x, y], r) = (place(*centre), radius * scale);
            let half = |across: f64| format!("a{r:.2} {r:.2} 0 0 0 {across:.2} 0");
            format!("M{:.2} {y:.2}{}{}z", x - r, half(2.0 * r), half(-2.0 * r))
        }
    };
    domain.outlines().iter().map(outline).collect()
}

/// The map from `bounds` into a 100 × 100 box, and its scale.
pub fn fit([x0, y0, x1, y1]: [f64; 4]) -> (impl Fn([f64; 2]) -> [f64; 2], f64) {
    let scale = 100.0 / (x1 - x0).max(y1 - y0);
    let (middle_x, middle_y) = ((x0 + x1) / 2.0, (y0 + y1) / 2.0);
    (move |[x, y]| [50.0 + (x - middle_x) * scale, 50.0 - (y - middle_y) * scale], scale)
}
