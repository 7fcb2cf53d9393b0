//! Materials and slits in the editor, and whole cases as files.

use gfnet_scene::inputs::Inputs;
use gfnet_scene::link;
use gfnet_scene::physics::Physics;
use gfnet_scene::scene::Scene;
use gfnet_sketch::{Editor, Tool, case};

use crate::hand::{drag, draw, of, text};

const SQUARE: &str = "M-1,-1H1V1H-1Z";

fn with_a_material() -> Editor {
    let mut editor = Editor::new(of(SQUARE));
    editor.makes_material = true;
    draw(&mut editor, Tool::Rectangle, false, &[[0.0, 0.0], [0.5, 0.5]]);
    editor
}

#[test]
fn a_material_is_moved_and_undone_with_no_change_of_the_domain_or_of_what_was_typed() {
    let mut editor = with_a_material();
    let (mut typed, domain) = (editor.physics(), text(&editor));
    typed.make_of(0, ["steel", "50", ""]);
    editor.follow(&typed);
    draw(&mut editor, Tool::Select, false, &[[0.2, 0.2], [-0.3, 0.2]]);
    let moved = editor.physics().materials.remove(0);
    assert_eq!((&moved.name[..], of(&moved.path).bounds()), ("steel", Some([-0.5, 0.0, 0.0, 0.5])));
    editor.undo();
    assert_eq!(editor.physics(), typed);
    editor.undo();
    assert_eq!(editor.physics(), Physics::default());
    editor.redo();
    assert_eq!((editor.physics(), text(&editor), editor.revision()), (typed, domain, 0));
}

#[test]
fn a_slit_bends_at_its_middle_and_is_deleted_alone() {
    let mut editor = with_a_material();
    draw(&mut editor, Tool::Slit, false, &[[-0.8, -0.5], [0.8, -0.5]]);
    draw(&mut editor, Tool::Select, false, &[[0.0, -0.5], [0.0, -0.2]]);
    assert_eq!(editor.physics().slits, [[[-0.8, -0.5], [0.0, -0.2], [0.8, -0.5]]]);
    drag(&mut editor, &[[-0.6, -0.425]]);
    editor.delete();
    assert_eq!((editor.physics().slits.len(), editor.physics().materials.len()), (0, 1));
}

#[test]
fn a_case_that_is_saved_opens_as_it_was_and_fits_in_a_link() {
    let text = r#"a = { xx = "2 k", yy = 1 }
        b = ["y", 0]
        axisymmetric = true
        [domain]
        rectangle = [0, 0, 2, 1]
        slits = [[[1.5, 0.2], [1.5, 0.8]]]
        [[materials]]
        name = 'A "core"'
        circle = [0.7, 0.5, 0.25]
        c = 3
        f = "load(t)"
        [case]
        set = { k = 0.5 }
        data = { load = "tables/load.csv" }
        bc = ["slit1: u = 1", "right: flux = u^4"]
        sources = [[0.2, 0.2, -3]]
        at = [[1, 0.1], [1, 0.9]]
        initial = 1
        time = 0.5"#;
    let open = |text: &str| {
        let (design, stated, _) = case::read(
            &("p.toml".into(), text.into()),
            &[("load.csv".into(), b"t,q\n0,0\n1,2".into())],
        )
        .unwrap();
        let mut scene = Scene::default();
        stated.enter(&mut scene, design);
        scene
    };
    let scene = open(text);
    let Inputs { physics, conditions, sources, data, end, .. } = &scene.inputs;
    assert_eq!(
        [physics.materials.len(), physics.slits.len(), conditions.len(), sources.len(), data.len()],
        [1, 1, 2, 1, 1]
    );
    assert_eq!(
        (scene.probe, *end, scene.inputs.slider('k'.into()).value),
        (Some([1.0, 0.1]), Some(0.5), 0.5)
    );
    assert_eq!(open(&case::file(scene.model.design().unwrap(), &scene.inputs, scene.probe)), scene);
    assert_eq!(link::read(&link::write(&scene)), (scene, None));
}
