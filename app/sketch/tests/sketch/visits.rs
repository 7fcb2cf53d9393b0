//! Random visits to the page. After each act nothing that was given is lost, the link restores the scene,
//! and each result that counts as current was computed from it.

use fastrand::Rng;
use gfnet_geometry::C;
use gfnet_scene::aside::Aside;
use gfnet_scene::design::Design;
use gfnet_scene::inputs::{Slot, Source, Study};
use gfnet_scene::ledger::{Item, Standing};
use gfnet_scene::number::plain;
use gfnet_scene::physics::Physics;
use gfnet_scene::scene::{BuiltIn, Origin, Scene};
use gfnet_scene::{Word, link, study};
use gfnet_sketch::brush::Brush;
use gfnet_sketch::substances::SUBSTANCES;
use gfnet_sketch::{Editor, Tool, data};

use crate::hand::draw;
use crate::visit::Visit;

const FORMULAS: [&str; 8] =
    ["(t < 0.1) exp(-10 r^2)", "u (1 - u)", "sin(7x)", "sqrt(2 - x^2)", "x > 0", "sin(", "3 y", ""];
const CONDITIONS: [&str; 4] =
    ["top: u = 5", "hole1: flux = u", "outer.5, left: insulated", "left: u = 2 +"];
const TERMS: [&str; 4] = ["k", "{ xx = 2, yy = 1 }", "1 + u &", ""];
const PLATE: &str = "M10,10H110V70H10Z";

/// Each thing that the user gave, under the key that replaces it.
fn given(scene: &Scene) -> Vec<(&'static str, String)> {
    let mut all =
        Vec::from_iter(Slot::ALL.iter().map(|&slot| (slot.word(), scene.inputs.text(slot).into())));
    all.extend(scene.aside.iter().map(|item| match item {
        Aside::Unsuited(slot, text) | Aside::Displaced(slot, text) => (slot.word(), text.clone()),
        Aside::Probe(at) => ("probe", format!("{at:?}")),
    }));
    all.extend(scene.probe.map(|at| ("probe", format!("{at:?}"))));
    all.extend(scene.inputs.conditions.iter().map(|text| ("bc", text.clone())));
    all.extend(scene.inputs.sources.iter().map(|source| ("source", format!("{source:?}"))));
    all.extend(scene.inputs.end.map(|end| ("time", plain(end))));
    let physics = &scene.inputs.physics;
    all.extend(physics.texts.iter().map(|text| ("term", text.clone())));
    all.extend(
        physics
            .materials
            .iter()
            .flat_map(|material| material.texts.iter().chain([&material.name]))
            .map(|text| ("material", text.clone())),
    );
    all.extend(physics.slits.iter().map(|slit| ("slit", format!("{slit:?}"))));
    all.extend(physics.axisymmetric.then(|| ("term", "axisymmetric".into())));
    all.extend(scene.inputs.data.iter().map(|datum| ("data", datum.name.clone())));
    // The page itself writes these: a stand-in, and a strike that the next one replaces.
    let is_strike = |key: &str, text: &str| key == "velocity" && text.ends_with("^2))");
    all.retain(|(key, text)| !["", "0", "1"].contains(&&text[..]) && !is_strike(key, text));
    all
}

/// Does one thing, and gives what that removes on purpose.
fn act(visit: &mut Visit, random: &mut Rng) -> Vec<(&'static str, String)> {
    let (before, slot) = (visit.scene.clone(), Slot::ALL[random.usize(..5)]);
    let [at, other] = [(); 2].map(|()| [(); 2].map(|()| f64::from(random.i8(-9..10)) / 10.0));
    let under =
        |key: &str| Vec::from_iter(given(&before).into_iter().filter(|thing| thing.0 == key));
    // A drawing keeps these when it is left, and the editor's own changes move or remove them.
    let pieces = [under("material"), under("slit")].concat();
    let pick = |visit: &mut Visit, origin: Origin| {
        visit.pick(origin);
        let is_stored = |scene: &Scene| {
            visit.stored.get(&link::of_origin(&scene.model)) == Some(&scene.inputs.physics)
        };
        if is_stored(&before) || is_stored(&visit.scene) || before.inputs.physics == visit.linked {
            [&pieces[..], &under("term")].concat()
        } else {
            Vec::new()
        }
    };
    let materials = before.inputs.physics.materials.len();
    match random.u8(..28) {
        0..3 => {
            visit.edit(|scene| scene.type_in(slot, FORMULAS[random.usize(..8)].into()));
            return vec![(slot.word(), before.inputs.text(slot).into())];
        }
        3 => visit.edit(|scene| scene.inputs.conditions.push(CONDITIONS[random.usize(..4)].into())),
        4 if before.inputs.sources.len() < 12 => {
            visit.edit(|scene| scene.inputs.sources.push(Source { at, strength: 2.0 }))
        }
        5 => {
            visit.edit(|scene| (scene.place_probe(at), scene.inputs.end = Some(50.0 + at[0])).0);
            return [under("probe"), under("time")].concat();
        }
        6 | 7 => {
            let info = visit.info().cloned();
            visit.edit(|scene| study::choose(scene, Study::ALL[random.usize(..4)], info.as_ref()));
        }
        8 if before.inputs.study().is_timed() && visit.info().is_some() => {
            let info = visit.info().cloned().unwrap();
            visit.edit(|scene| _ = study::disturb(scene, &info, at, 1.0));
        }
        9 | 10 => return pick(visit, Origin::BuiltIn(BuiltIn::ALL[random.usize(..4)])),
        11 => {
            return pick(visit, Origin::Drawn(Design { path: PLATE.into(), ..Design::default() }));
        }
        12 if !visit.kept.is_empty() => {
            return pick(visit, visit.kept[random.usize(..visit.kept.len())].clone());
        }
        13 => visit.draw(|editor| draw(editor, Tool::Rectangle, random.u8(..4) == 0, &[at, other])),
        14 => {
            visit.draw([Editor::undo, Editor::redo][random.usize(..2)]);
            return pieces;
        }
        15 => {
            visit.draw(|editor| {
                (0..random.u8(1..12)).for_each(|_| editor.step(true));
                editor.nudge(C::new(at[0], at[1]));
            });
            return under("slit");
        }
        16 if !before.aside.is_empty() => {
            visit.edit(|scene| scene.bring_back(random.usize(..scene.aside.len())));
            return under("probe");
        }
        17 => {
            let Some(link) = visit.history.pop() else { return Vec::new() };
            visit.go_back(&link);
            assert_eq!(link::write(&visit.scene), link);
            return given(&before);
        }
        18 => visit.reload(),
        19..22 => visit.draw(|editor| {
            editor.makes_material = true;
            draw(
                editor,
                [Tool::Rectangle, Tool::Ellipse, Tool::Slit][random.usize(..3)],
                false,
                &[at, other],
            );
            editor.makes_material = false;
        }),
        22 if materials > 0 => {
            let index = random.usize(..materials);
            visit.edit(|scene| {
                scene.inputs.physics.make_of(index, SUBSTANCES[0].1[random.usize(..3)])
            });
            return under("material");
        }
        23 => {
            visit.edit(|scene| {
                scene.inputs.physics.texts[random.usize(..6)] = TERMS[random.usize(..4)].into();
                scene.inputs.physics.axisymmetric ^= random.bool();
            });
            return under("term");
        }
        24 => visit.edit(|scene| {
            Brush::new(&scene.inputs, [-1.0, -1.0, 1.0, 1.0]).dab(&mut scene.inputs, &[at], 1.0)
        }),
        25 => {
            let table = format!("t,q\n0,0\n1,{}", at[0]);
            visit.edit(|scene| {
                data::add(scene, data::read("load", "load.csv", table.as_bytes()).unwrap(), slot)
            });
        }
        _ => {
            let Some(design) = before.model.design().cloned() else { return Vec::new() };
            visit.propose(Design { a: plain(2.0 + at[0]), ..design });
        }
    }
    Vec::new()
}

#[test]
fn nothing_is_lost_and_every_result_is_of_the_scene() {
    let [mut set_aside, mut current, mut stale, mut with_materials] = [0; 4];
    for seed in 0..2000 {
        let (mut random, mut visit) = (Rng::with_seed(seed), Visit::default());
        visit.reload();
        for step in 0..40 {
            let (before, kept, mut sitting) =
                (visit.scene.clone(), visit.kept.clone(), visit.sitting.clone());
            let stored = visit.stored.clone();
            let removed = act(&mut visit, &mut random);
            visit.hear(random.usize(..8));
            let (scene, name) = (&visit.scene, format!("seed {seed}, step {step}"));

            let now = given(scene);
            for (key, text) in given(&before).into_iter().filter(|thing| !removed.contains(thing)) {
                // A hot spot is added to what was there.
                let is_there = now.iter().any(|thing| thing.0 == key && thing.1.contains(&text));
                assert!(is_there, "{name}: {key} = {text} is gone from {scene:?}");
            }
            let draft = sitting.abandon().filter(|draft| *draft == before.model);
            let is_safe = |old: &Origin| visit.kept.contains(old) || Some(old) == draft.as_ref();
            assert!(kept.iter().all(is_safe), "{name}: {kept:?} became {:?}", visit.kept);
            // What is stored with a drawing changes only while it is in sight.
            for physics in kept.iter().filter_map(|old| stored.get(&link::of_origin(old))) {
                let is_spared = [&before.inputs.physics, &Physics::default()]
                    .into_iter()
                    .chain(visit.stored.values())
                    .any(|other| other == physics);
                assert!(is_spared, "{name}: {physics:?} was overwritten");
            }
            let named =
                Vec::from_iter(visit.kept.iter().filter(|own| !visit.brought.contains(own)));
            let is_twice = |origin: &&Origin| {
                named.iter().filter(|other| other.name() == origin.name()).count() > 1
            };
            assert!(!named.iter().any(is_twice), "{name}: {named:?}");

            assert_eq!(link::read(&link::write(scene)), (scene.clone(), None), "{name}");

            for item in [Item::Reading, Item::Findings, Item::Totals] {
                let standing = visit.ledger.standing(item, visit.subject().as_ref());
                let Some(of) =
                    visit.shown.get(&(item as usize)).filter(|_| standing != Standing::Foreign)
                else {
                    assert_eq!(standing, Standing::Foreign, "{name}");
                    continue;
                };
                assert_eq!(
                    (&of.model, of.inputs.study()),
                    (&scene.model, scene.inputs.study()),
                    "{name}"
                );
                let is_same =
                    of.inputs == scene.inputs && (item != Item::Reading || of.probe == scene.probe);
                assert!(is_same || standing == Standing::Earlier, "{name}: {item:?}");
                *if standing == Standing::Current { &mut current } else { &mut stale } += 1;
            }
            set_aside += usize::from(!scene.aside.is_empty());
            with_materials += usize::from(!scene.inputs.physics.materials.is_empty());
        }
        visit.hear(usize::MAX);
        let standing = visit.ledger.standing(Item::Totals, visit.subject().as_ref());
        assert_eq!(standing == Standing::Current, visit.info().is_some(), "seed {seed}");
    }
    assert!(
        [set_aside, current, stale, with_materials].iter().all(|&count| count > 5000),
        "{set_aside} {current} {stale} {with_materials}"
    );
}

#[test]
fn what_is_set_aside_returns_with_its_domain_or_with_undo() {
    let mut visit = Visit::default();
    visit.follow(
        "domain=M-1,-1H1V1H-1Z&f=sin(7x)&g=sqrt(2-x^2) sin(7y)&probe=0.9,0.9&bc=top:u=5&range=0,1",
    );
    let before = visit.scene.clone();
    visit.draw(|editor| editor.replace(crate::hand::of(PLATE)));
    assert_eq!(
        (&visit.scene.inputs.texts[0][..], visit.scene.probe, visit.scene.range),
        ("1", None, None)
    );
    visit.draw(Editor::undo);
    let Scene { inputs, probe, aside, .. } = &visit.scene;
    assert_eq!((inputs, *probe, aside.len()), (&before.inputs, before.probe, 0));
}

#[test]
fn many_hot_spots_keep_the_start() {
    let mut visit = Visit::default();
    visit.follow("study=heat&initial=x > 0");
    let info = visit.info().cloned().unwrap();
    let refusals =
        (0..400).filter(|_| study::disturb(&mut visit.scene, &info, [0.3, -0.2], 1.0).is_err());
    assert!((1..300).contains(&refusals.count()));
    assert!(visit.scene.inputs.text(Slot::Initial).starts_with("(x > 0) + exp("));
}
