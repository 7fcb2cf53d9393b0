//! Loss curves, drawn as SVG.

use gfnet_figure::ticks;

/// Okabe and Ito's colours, which the colour-blind can tell apart.
const COLOURS: [&str; 6] = ["#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9"];
/// The edges of the axes within a panel, and the panel's size.
const LEFT: f64 = 60.0;
const RIGHT: f64 = 560.0;
const TOP: f64 = 36.0;
const BOTTOM: f64 = 276.0;
const PANEL: [usize; 2] = [760, 324];

#[derive(serde::Serialize)]
pub struct Curve {
    pub label: String,
    /// The step, and the loss.
    pub points: Vec<(u32, f32)>,
}

/// A panel for each study. Titles and labels are the program's own, and hold no markup.
pub fn svg(studies: &[(&str, &[Curve])]) -> String {
    let [width, height] = [PANEL[0], PANEL[1] * studies.len()];
    let mut svg = format!(
        "<svg xmlns='http://www.w3.org/2000/svg' width='{width}' height='{height}' \
         viewBox='0 0 {width} {height}' font-family='sans-serif' font-size='13'>\n\
         <rect width='100%' height='100%' fill='white'/>\n"
    );
    for (k, (title, curves)) in studies.iter().enumerate() {
        svg += &format!(
            "<g transform='translate(0 {})'>\n{}</g>\n",
            k * PANEL[1],
            panel(title, curves)
        );
    }
    svg + "</svg>\n"
}

fn text(x: f64, y: f64, anchor: &str, colour: &str, words: &str) -> String {
    format!("<text x='{x:.1}' y='{y:.1}' text-anchor='{anchor}' fill='{colour}'>{words}</text>\n")
}

fn line(points: impl IntoIterator<Item = [f64; 2]>, colour: &str, width: f64) -> String {
    let points: Vec<_> = points.into_iter().map(|[x, y]| format!("{x:.1},{y:.1}")).collect();
    let points = points.join(" ");
    format!("<polyline points='{points}' fill='none' stroke='{colour}' stroke-width='{width}'/>\n")
}

fn panel(title: &str, curves: &[Curve]) -> String {
    let decades = |loss: f32| f64::from(loss.max(1e-20)).log10();
    let all = || curves.iter().flat_map(|curve| &curve.points);
    let steps = f64::from(all().map(|point| point.0).fold(1, u32::max));
    let low = all().map(|point| decades(point.1)).fold(20.0, f64::min).floor();
    let high = all().map(|point| decades(point.1)).fold(low + 1.0, f64::max).ceil();
    let x = |step: f64| LEFT + (RIGHT - LEFT) * step / steps;
    let y = |decade: f64| BOTTOM + (TOP - BOTTOM) * (decade - low) / (high - low);

    let mut svg = text(LEFT, TOP - 14.0, "start", "black", title);
    for decade in (low as i32..=high as i32).map(f64::from) {
        svg += &line([[LEFT, y(decade)], [RIGHT, y(decade)]], "#ddd", 1.0);
        svg += &text(LEFT - 8.0, y(decade) + 4.0, "end", "#444", &format!("1e{decade}"));
    }
    for (step, label) in ticks(0.0, steps, 6) {
        svg += &line([[x(step), TOP], [x(step), BOTTOM]], "#ddd", 1.0);
        svg += &text(x(step), BOTTOM + 18.0, "middle", "#444", &label);
    }
    svg += &text(LEFT.midpoint(RIGHT), BOTTOM + 38.0, "middle", "#444", "loss against step");
    for ((k, curve), colour) in (0..).zip(curves).zip(COLOURS.iter().cycle()) {
        let points = curve.points.iter().map(|&(step, loss)| [x(step.into()), y(decades(loss))]);
        let row = TOP + 10.0 + 20.0 * f64::from(k);
        svg += &line(points, colour, 1.8);
        svg += &line([[RIGHT + 14.0, row], [RIGHT + 34.0, row]], colour, 3.0);
        svg += &text(RIGHT + 40.0, row + 4.0, "start", "black", &curve.label);
    }
    svg
}
