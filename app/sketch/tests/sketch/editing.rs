use std::f64::consts::{PI, TAU};

use gfnet_base::places;
use gfnet_geometry::{C, Outline};
use gfnet_sketch::{Editor, Tool};

use crate::hand::{assert_area, click, domain, drag, draw, of, text};

fn plate() -> Editor {
    let mut editor = Editor::default();
    drag(&mut editor, &[[0.02, 0.97], [1.98, -0.03]]);
    editor
}

#[test]
fn shapes_add_and_subtract_and_every_step_can_be_undone() {
    let mut editor = plate();
    let mut texts = vec![String::new(), text(&editor)];
    assert_eq!(texts[1], "M0,0L2,0L2,1L0,1Z");
    for (tool, erases, corners, area) in [
        (Tool::Ellipse, true, [[0.3, 0.3], [0.7, 0.7]], 2.0 - 0.04 * PI),
        (Tool::Rectangle, false, [[1.5, 0.0], [3.0, 1.0]], 3.0 - 0.04 * PI),
        (Tool::Ellipse, false, [[2.5, 0.0], [3.5, 1.0]], 3.0 + 0.085 * PI),
        (Tool::Ellipse, true, [[1.0, 0.8], [2.0, 1.2]], 3.0 + 0.035 * PI),
    ] {
        draw(&mut editor, tool, erases, &corners);
        assert_area(editor.drawing(), area);
        texts.push(text(&editor));
    }
    assert!(texts[3].starts_with("M0,0L3,0L3,1L0,1Z"), "{}", texts[3]);
    assert!(matches!(domain(editor.drawing()).unwrap().outlines()[1], Outline::Circle { .. }));
    for earlier in texts.iter().rev().skip(1) {
        editor.undo();
        assert_eq!(text(&editor), *earlier);
    }
    assert_eq!(editor.history(), [false, true]);
    texts.iter().for_each(|_| editor.redo());
    assert_eq!(text(&editor), texts[5]);
}

#[test]
fn two_clicks_make_a_box_and_its_numbers_can_be_typed() {
    let mut editor = plate();
    editor.choose(Tool::Ellipse);
    editor.erases = true;
    click(&mut editor, &[[1.8, 0.8], [2.2, 1.2]]);
    assert_area(editor.drawing(), 2.0 - 0.01 * PI);
    // Though it has been merged into the outline.
    assert!(
        [(0, 1.0), (1, 0.5), (2, 0.75)].into_iter().all(|(k, value)| editor.set_number(k, value))
    );
    assert_area(editor.drawing(), 2.0 - 0.15 * PI);
    assert!(!editor.set_number(3, 0.0));

    editor.choose(Tool::Select);
    click(&mut editor, &[[0.1, 0.1]]);
    assert_eq!(editor.numbers()[2], ("Width", 2.0));
    assert!(editor.set_number(2, 100.0) && editor.set_number(3, 60.0));
    assert_area(editor.drawing(), 3000.0 * (2.0 - 0.15 * PI));
}

#[test]
fn vertices_move_and_are_inserted_and_deleted() {
    let mut editor = plate();
    editor.choose(Tool::Select);
    drag(&mut editor, &[[2.0, 1.01], [2.0, 2.0]]);
    drag(&mut editor, &[[1.0, 0.0], [1.0, -0.5]]);
    assert_eq!(text(&editor), "M0,0L1,-0.5L2,0L2,2L0,1Z");
    editor.step(true);
    editor.nudge(C::new(0.1, 0.0));
    editor.set_number(1, 1.0 / 3.0);
    editor.step(true);
    editor.delete();
    assert_eq!(text(&editor), "M0,0L1,-0.5L2.1,0.333333333333L0,1Z");
    editor.step(false);
    editor.insert();
    assert!(text(&editor).ends_with("L0,1L0,0.5Z"));
}

#[test]
fn a_hole_moves_and_stays_a_circle_when_its_rim_is_dragged() {
    let mut editor = plate();
    draw(&mut editor, Tool::Ellipse, true, &[[0.3, 0.3], [0.7, 0.7]]);
    draw(&mut editor, Tool::Select, false, &[[0.5, 0.5], [1.0, 0.5]]);
    drag(&mut editor, &[[1.2, 0.5], [1.3, 0.5]]);
    let Outline::Circle { centre: [x, y], radius } =
        domain(editor.drawing()).unwrap().outlines()[1]
    else {
        panic!()
    };
    assert!((x - 1.0).abs() + (y - 0.5).abs() + (radius - 0.3).abs() < 1e-10);
}

#[test]
fn a_bad_outline_is_kept_and_its_refusal_says_where() {
    let mut editor = Editor::default();
    editor.choose(Tool::Polygon);
    click(&mut editor, &[[0.0, 0.0], [2.0, 1.0], [5.0, 5.0]]);
    editor.undo();
    click(&mut editor, &[[2.0, 0.0], [0.0, 1.0], [0.01, 0.01]]);
    assert_eq!(text(&editor), "M0,0L2,1L2,0L0,1Z");
    assert_eq!(places(&domain(editor.drawing()).unwrap_err()), [[1.0, 0.5]]);

    let mut editor = plate();
    draw(&mut editor, Tool::Rectangle, true, &[[1.4, -0.5], [1.6, 1.5]]);
    let refusal = domain(editor.drawing()).unwrap_err();
    assert!(refusal.contains("2 separate regions") && places(&refusal)[0][0] >= 1.6, "{refusal}");
    draw(&mut editor, Tool::Select, false, &[[1.8, 0.3]]);
    editor.delete();
    assert_area(editor.drawing(), 1.4);
}

#[test]
fn a_shaky_stroke_that_overshoots_makes_a_smooth_outline() {
    let mut random = fastrand::Rng::with_seed(1);
    let point = |k: i32| {
        let z = C::from_polar(
            1.0 + 0.04 * (f64::from(k) / 150.0 - 0.5).abs(),
            TAU * f64::from(k) / 140.0,
        );
        [z.re, 0.6 * z.im].map(|along| along + 0.006 * (random.f64() - 0.5))
    };
    let mut editor = Editor::default();
    draw(&mut editor, Tool::Freehand, false, &Vec::from_iter((0..160).map(point)));
    let [path] = &editor.drawing().0[..] else { panic!() };
    assert!(path.is_smooth() && path.0.len() < 40);
    assert!((domain(editor.drawing()).unwrap().true_area() / (0.6 * PI) - 1.02).abs() < 0.02);

    let start = path.0[0].ends()[0];
    draw(
        &mut editor,
        Tool::Select,
        false,
        &[[start.re, start.im], [1.1 * start.re, 1.1 * start.im]],
    );
    assert!(editor.drawing().0[0].is_smooth());
}

#[test]
fn curves_are_written_as_they_were_read() {
    for path in [
        "M0,0L2,0A1,1,0,0,1,3,1Q2,3,1,2C0.5,2,0,1.5,0,1Z",
        "M1,0A1,1,0,1,1,0,-1Z",
        "M0,0A3,1,30,0,0,2,1Z",
        "M500000.25,4100000L500010,4100000L500010,4100007.125Z",
    ] {
        assert_eq!(text(&Editor::new(of(path))), path);
    }
    // Half turns, whose centres rounding would move.
    let slot = of("M0,0L0.7,0.7A0.1,0.1,0,0,1,0.4,1L-0.3,0.3A0.1,0.1,0,0,1,0,0Z");
    assert_eq!(slot.as_written().vertices().count(), 4);
    assert_area(&slot.as_written(), 0.42 + 0.045 * PI);
}

#[test]
fn a_region_is_deleted_with_its_holes() {
    let mut editor = Editor::new(of("M0,0H2V2H0ZM0.5,0.5H1V1H0.5ZM3,0H4V1H3Z"));
    click(&mut editor, &[[1.5, 1.5]]);
    editor.delete();
    assert_area(editor.drawing(), 1.0);
}

#[test]
fn a_notch_that_is_cut_in_a_crossed_outline_is_applied_once_that_is_mended() {
    let mut editor = Editor::new(of("M0,0H2V2H1L3,1L0,2Z"));
    draw(&mut editor, Tool::Rectangle, true, &[[0.5, -0.5], [1.0, 0.5]]);
    assert!(domain(editor.drawing()).is_err());
    draw(&mut editor, Tool::Select, false, &[[3.0, 1.0], [0.5, 2.0]]);
    assert_area(editor.drawing(), 3.75);
    editor.undo();
    editor.redo();
    assert_area(editor.drawing(), 3.75);
}
