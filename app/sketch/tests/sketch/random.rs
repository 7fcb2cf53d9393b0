use gfnet_base::places;
use gfnet_geometry::C;
use gfnet_sketch::{Drawing, Editor, Tool};

use crate::hand::{click, domain, drag, draw, text};

fn covers(drawing: &Drawing, z: C) -> bool {
    drawing.0.iter().filter(|path| path.winding(z) != 0).count() % 2 == 1
}

/// On a coarse grid, so that sides often coincide and circles touch them.
#[test]
fn what_is_drawn_is_what_was_painted_or_else_is_refused_with_a_place() {
    let (mut sound, mut steps) = (0, 0);
    for seed in 0..400 {
        let mut random = fastrand::Rng::with_seed(seed);
        let mut editor = Editor::default();
        draw(&mut editor, Tool::Rectangle, false, &[[0.4, 0.4], [1.6, 1.4]]);
        for _ in 0..5 {
            let [x, y] = [(); 2].map(|()| 0.2 * f64::from(random.u8(0..8)));
            let [width, height] = [(); 2].map(|()| 0.2 * f64::from(random.u8(1..6)));
            let (is_round, erases, before) =
                (random.bool(), random.bool(), editor.drawing().clone());
            let tool = if is_round { Tool::Ellipse } else { Tool::Rectangle };
            draw(&mut editor, tool, erases, &[[x, y], [x + width, y + height]]);
            steps += 1;
            if let Err(refusal) = domain(editor.drawing()) {
                assert!(
                    editor.drawing().0.is_empty() || !places(&refusal).is_empty(),
                    "{seed}: {refusal}"
                );
                editor.undo();
                continue;
            }
            sound += 1;
            for _ in 0..200 {
                let z = C::new(2.4 * random.f64(), 2.4 * random.f64());
                let (s, t) = (2.0 * (z.re - x) / width - 1.0, 2.0 * (z.im - y) / height - 1.0);
                let is_within = if is_round { s.hypot(t) } else { s.abs().max(t.abs()) } < 1.0;
                let expected = if is_within { !erases } else { covers(&before, z) };
                assert_eq!(
                    covers(editor.drawing(), z),
                    expected,
                    "{seed}: {z} in {}",
                    text(&editor)
                );
            }
        }
    }
    assert!(3 * sound > 2 * steps, "{sound} of {steps}");
}

#[test]
fn no_run_of_gestures_panics_and_undoing_them_all_leaves_nothing() {
    for seed in 0..300 {
        let mut random = fastrand::Rng::with_seed(seed);
        let mut editor = Editor::default();
        for _ in 0..60 {
            let points: Vec<_> = (0..random.usize(1..7))
                .map(|_| [(); 2].map(|()| 0.1 * f64::from(random.u8(0..12))))
                .collect();
            match random.u8(0..14) {
                0 | 1 => editor.choose(
                    [Tool::Select, Tool::Rectangle, Tool::Ellipse, Tool::Polygon, Tool::Freehand]
                        [random.usize(..5)],
                ),
                2 => editor.erases ^= true,
                3 => editor.undo(),
                4 => editor.redo(),
                5 => editor.step(random.bool()),
                6 => editor.insert(),
                7 => editor.delete(),
                8 => _ = editor.nudge(C::new(points[0][0], -0.1)),
                9 => {
                    _ = editor
                        .set_number(random.usize(..2), [0.0, 0.5, -1e-9, 1e7][random.usize(..4)])
                }
                10 => click(&mut editor, &points),
                11 => _ = editor.press(crate::hand::spot(points[0])),
                _ => drag(&mut editor, &points),
            }
            editor.numbers();
        }
        editor.deselect();
        _ = domain(editor.drawing());
        while editor.history()[0] {
            editor.undo();
        }
        assert_eq!(text(&editor), "", "{seed}");
    }
}
