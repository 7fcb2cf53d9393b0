//! The colour bar.

use gfnet_figure::ticks;
use gfnet_scene::protocol::Picture;
use wasm_bindgen::JsValue;

use super::{Layout, Pen};

pub fn draw(pen: &Pen, layout: &Layout, picture: &Picture) -> Result<(), JsValue> {
    let (bar, em, [low, high]) = (layout.bar, layout.em, picture.range);
    let upright = bar.height > bar.width;
    let (length, breadth) = if upright { (bar.height, bar.width) } else { (bar.width, bar.height) };
    // From the low end along the bar, and across it towards its labels.
    let place = |along: f64, across: f64| match upright {
        true => [bar.x + across, bar.bottom() - along],
        false => [bar.x + along, bar.y + across],
    };

    let ([x0, y0], [x1, y1]) = (place(0.0, 0.0), place(length, 0.0));
    let gradient = pen.context.create_linear_gradient(x0, y0, x1, y1);
    for (index, [red, green, blue]) in picture.colours.iter().enumerate() {
        let along = index as f32 / (picture.colours.len() - 1) as f32;
        gradient.add_color_stop(along, &format!("rgb({red},{green},{blue})"))?;
    }
    // A pointed end says that the field goes further.
    let [under, over] = picture.beyond.map(|beyond| if beyond { breadth } else { 0.0 });
    let side = |across| [place(0.0, across), place(length, across)];
    let ([a, b], [d, c]) = (side(0.0), side(breadth));
    pen.trace([[a, b, place(length + over, breadth / 2.0), c, d, place(-under, breadth / 2.0), a]]);
    pen.context.set_fill_style_canvas_gradient(&gradient);
    pen.context.fill();
    pen.stroke(&pen.rule, 0.75);

    let align = if upright { ["left", "middle"] } else { ["center", "top"] };
    for (value, label) in ticks(low, high, (length / (4.5 * em)) as usize + 1) {
        let along = (value - low) / (high - low) * length;
        pen.trace([[place(along, breadth), place(along, breadth + 0.25 * em)]]);
        pen.stroke(&pen.muted, 1.0);
        pen.label(&label, place(along, breadth + 0.5 * em), align, &pen.muted);
    }
    if upright && picture.symbol.chars().count() > 7 {
        pen.context.save();
        pen.context.translate(bar.x + 4.8 * em, bar.y + length / 2.0)?;
        pen.context.rotate(-std::f64::consts::FRAC_PI_2)?;
        pen.symbol(&picture.symbol, [0.0, 0.0], ["center", "middle"]);
        pen.context.restore();
    } else if upright {
        pen.symbol(&picture.symbol, place(length + 1.1 * em, 0.0), ["left", "bottom"]);
    } else {
        pen.symbol(&picture.symbol, place(length / 2.0, -0.3 * em), ["center", "bottom"]);
    }
    Ok(())
}
