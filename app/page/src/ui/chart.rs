//! A small line chart.

use std::fmt::Write;

use gfnet_figure::ticks;
use leptos::prelude::*;

/// The edges of the data in a view box of 300 × 170.
const LEFT: f64 = 46.0;
const RIGHT: f64 = 288.0;
const TOP: f64 = 8.0;
const BOTTOM: f64 = 134.0;

/// A line for each series, broken where a value is not finite.
pub fn chart(title: String, across: &'static str, series: &[Vec<[f64; 2]>]) -> Option<AnyView> {
    marked(title, across, series, None)
}

/// The same, with an upright line that follows a value along the first axis.
pub fn marked(
    title: String,
    across: &'static str,
    series: &[Vec<[f64; 2]>],
    mark: Option<Signal<f64>>,
) -> Option<AnyView> {
    let range = |axis: usize| {
        let values = series.iter().flatten().map(|point| point[axis]).filter(|v| v.is_finite());
        let (low, high) = (values.clone().reduce(f64::min)?, values.reduce(f64::max)?);
        // A line that is level but for rounding is drawn level.
        let peak = low.abs().max(high.abs());
        let least = if peak > 0.0 { 0.02 * peak } else { 2.0 };
        let margin = ((least - (high - low)) / 2.0).max(0.01 * (high - low));
        Some((low - margin, high + margin))
    };
    let ((x0, x1), (y0, y1)) = (range(0)?, range(1)?);
    let right = move |x: f64| LEFT + (x - x0) / (x1 - x0) * (RIGHT - LEFT);
    let down = |y: f64| BOTTOM - (y - y0) / (y1 - y0) * (BOTTOM - TOP);

    let mut lines = String::new();
    for piece in series.iter().flat_map(|line| line.split(|point| !point[1].is_finite())) {
        for (index, &[x, y]) in piece.iter().enumerate() {
            let command = if index == 0 { 'M' } else { 'L' };
            _ = write!(lines, "{command}{:.1} {:.1}", right(x), down(y));
        }
        // A lone point shows as a dot.
        lines += if piece.len() == 1 { "h0" } else { "" };
    }
    let (mut grid, mut labels) = (String::new(), Vec::new());
    let mut label = |text: String, x: f64, y: f64, anchor: &'static str| {
        labels.push(view! { <text x=x y=y text-anchor=anchor>{text.replace('-', "−")}</text> });
    };
    for (x, text) in ticks(x0, x1, 4) {
        _ = write!(grid, "M{:.1} {TOP}V{BOTTOM}", right(x));
        label(text, right(x), BOTTOM + 15.0, "middle");
    }
    for (y, text) in ticks(y0, y1, 4) {
        _ = write!(grid, "M{LEFT} {:.1}H{RIGHT}", down(y));
        label(text, LEFT - 6.0, down(y) + 4.0, "end");
    }
    label(across.into(), (LEFT + RIGHT) / 2.0, BOTTOM + 31.0, "middle");
    let name = format!("{title}, against {across}");
    let figure = view! {
        <figure class="chart" class:many={series.len() > 4}>
            <figcaption>{title}</figcaption>
            <svg viewBox="0 0 300 170" role="img" aria-label=name>
                <path d=grid />
                <path class="line" d=lines />
                <path class="mark" d=move || mark.map(|x| format!("M{:.1} {TOP}V{BOTTOM}", right(x.get()))) />
                {labels}
            </svg>
        </figure>
    };
    Some(figure.into_any())
}
