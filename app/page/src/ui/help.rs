//! The formula language at a glance, and the way into the manual.

use leptos::prelude::*;

use super::widgets::remark;

const FORMULAS: [(&str, &str); 9] = [
    ("Place", "`x`, `y`; the distance `r` from the origin, and the angle `theta`"),
    ("Arithmetic", "`2 pi x`, `x^2`, `(1 + x)/y`, `e^(-x)`"),
    (
        "Functions",
        "`sin`, `cos`, `exp`, `log`, `sqrt`, `abs`, `tanh`, `erf`, `min`, `max`, `atan2` and more",
    ),
    ("Parameters", "`k`, `alpha`, `q_0`, `eps0`, `T_inf`: each gets a slider"),
    ("Parts", "`100 (y == 1)`, `5 (r < 0.3)`, `if(x > 0 and y > 0, 1, 0)`"),
    ("Pasted", "Formulas from LaTeX, NumPy, MATLAB or Mathematica are read as they are"),
    ("A value", "`left: u = 100`, as a boundary condition; or click the edge"),
    ("No flux", "`top, bottom: insulated`"),
    ("Convection", "`all where x > 0: flux = 25 (u - 20)`"),
];

const KEYS: [(&str, &str); 5] = [
    ("Zoom", "The wheel, a pinch, or `+`, `-` and `0`. Drag a zoomed map to move it"),
    (
        "Tools",
        "`R` rectangle, `E` ellipse, `P` polygon, `F` freehand, `L` slit, `V` select, `S` add or subtract, `M` material, `G` grid",
    ),
    (
        "Drawing",
        "The arrow keys move the cursor, and `Enter` clicks. `Shift` makes a square or a circle",
    ),
    (
        "Editing",
        "`]` and `[` select, the arrow keys move, `I` inserts a vertex, and `Delete` removes",
    ),
    ("Undo", "`Ctrl Z`, and `Ctrl Y` to redo. Outside the editor, the browser’s back button"),
];

/// Pages of the manual, by the names of their files.
const PAGES: [(&str, &str); 8] = [
    ("page", "The page"),
    ("drawing", "Drawing"),
    ("parts-in-the-page", "Materials and flow"),
    ("formulas", "Formulas"),
    ("conditions", "Boundary conditions"),
    ("teaching", "Teaching"),
    ("outlines", "Outline files"),
    ("index", "All of the manual"),
];

pub fn help() -> AnyView {
    let table = |rows: &[(&'static str, &str)]| {
        let rows = rows
            .iter()
            .map(|&(name, text)| view! { <dt>{name}</dt><dd>{remark(text)}</dd> })
            .collect_view();
        view! { <dl class="facts">{rows}</dl> }
    };
    let link = |(file, title): (&str, &'static str)| {
        view! { <a href=format!("manual/{file}.html") target="_blank">{title}</a> }
    };
    view! {
        <h3>"Formulas"</h3>
        {table(&FORMULAS)}
        <h3>"Keys"</h3>
        {table(&KEYS)}
        <h3>"The manual, which works offline too"</h3>
        <nav class="manual" aria-label="Manual">{PAGES.map(link)}</nav>
    }
    .into_any()
}
