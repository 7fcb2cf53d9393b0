//! The colour bar.

use gfnet_figure::ticks;
use gfnet_scene::protocol::Picture;

use super::{Layout, Pen};

/// About the width of a character of a label, in ems.
const LETTER: f64 = 0.6;

pub fn draw(pen: &Pen, layout: &Layout, picture: &Picture) {
    let (bar, em, [low, high]) = (layout.bar, layout.em, picture.range);
    let upright = bar.height > bar.width;
    let (length, breadth) = if upright { (bar.height, bar.width) } else { (bar.width, bar.height) };
    // From the low end along the bar, and across it towards its labels.
    let place = |along: f64, across: f64| match upright {
        true => [bar.x + across, bar.bottom() - along],
        false => [bar.x + along, bar.y + across],
    };

    // A pointed end says that the field goes further.
    let [under, over] = picture.beyond.map(|beyond| if beyond { breadth } else { 0.0 });
    let side = |across| [place(0.0, across), place(length, across)];
    let ([a, b], [d, c]) = (side(0.0), side(breadth));
    pen.trace([[a, b, place(length + over, breadth / 2.0), c, d, place(-under, breadth / 2.0), a]]);
    pen.medium.shade([a, b], &picture.colours);
    pen.stroke(&pen.palette.rule, 0.75);

    let align = if upright { ["left", "middle"] } else { ["center", "top"] };
    let widest =
        |ticks: &[(f64, String)]| ticks.iter().map(|tick| tick.1.len()).max().unwrap_or(0) as f64;
    // Fewer ticks have shorter labels, and more room between them.
    let fits = |ticks: &Vec<(f64, String)>| match ticks[..] {
        [(first, _), (second, _), ..] if !upright => {
            (second - first) / (high - low) * length > (LETTER * widest(ticks) + 0.5) * em
        }
        _ => widest(ticks) <= 6.0,
    };
    let mut choices =
        (1..=(length / (4.5 * em)) as usize + 1).rev().map(|about| ticks(low, high, about));
    let fitting = choices.clone().filter(|ticks| ticks.len() > 1).find(fits);
    let ticks =
        fitting.or(if upright { choices.next() } else { choices.next_back() }).unwrap_or_default();
    let widest = widest(&ticks).clamp(3.0, 7.0);
    for (value, label) in ticks {
        let along = (value - low) / (high - low) * length;
        pen.trace([[place(along, breadth), place(along, breadth + 0.25 * em)]]);
        pen.stroke(&pen.palette.muted, 1.0);
        pen.label(&label, place(along, breadth + 0.5 * em), align);
    }
    let (at, align, is_turned) = match upright {
        true if picture.symbol.chars().count() > 7 => {
            (place(length / 2.0, (1.9 + LETTER * widest).min(5.7) * em), ["center", "middle"], true)
        }
        true => (place(length + 1.1 * em, 0.0), ["left", "bottom"], false),
        false => (place(length / 2.0, -0.3 * em), ["center", "bottom"], false),
    };
    pen.symbol(&picture.symbol, at, align, is_turned);
}
