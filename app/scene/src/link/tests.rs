use super::*;
use crate::quantity::Quantity;
use crate::scene::{Backend, BuiltIn};

/// Uses every key. Links like it are in print, so it must always read and write as it does here.
const EVERY_KEY: &str = "file=my%20plate.gfnet&f=k%20sin%28x%29%2B1&g=0&exact=x%5E2\
    &slider=k,2,0,8&source=0.1,-0.2,3&probe=-0.5,-0.5&show=green&view=surface&camera=10,45\
    &layers=flux,blocks,mesh,quadrature&cut=-1,0,1,0.5&vertices=2113&lesson=wall,2\
    &backend=cpu&theme=dark&large=1&embed=1";

#[test]
fn every_key_reads_and_writes_back() {
    let (scene, remark) = read(EVERY_KEY);
    assert_eq!(remark, None);
    assert_eq!(scene.model, Origin::File("my plate.gfnet".into()));
    assert_eq!(scene.inputs.texts, ["k sin(x)+1", "0", "x^2", "", ""]);
    assert_eq!(scene.inputs.slider('k'.into()).value, 2.0);
    assert_eq!((scene.show, scene.display.backend), (Quantity::Green, Some(Backend::Cpu)));
    assert_eq!(write(&scene), EVERY_KEY);
}

/// The same for a drawn domain, and for the keys of the view.
const DRAWN: &str = "domain=M0,0L2,0L2,1Z&a=1%2Bx&r=2&name=My%20fin&tolerance=0.001&edge=1,2,hot,%20wet\
    &f=q_0&slider=q_0,2,0,8&aside=g,max%28x,1%29&displaced=f,2&aside=probe,3,4&layers=lines&zoom=0,0,1,0.5&range=-1,3";

#[test]
fn a_drawn_domain_reads_and_writes_back_in_any_order() {
    let (scene, remark) = read(DRAWN);
    let design = scene.model.design().unwrap();
    assert_eq!(
        (design.coefficients(), &design.edges[0].name[..], remark),
        (["1+x", "2"], "hot, wet", None)
    );
    assert_eq!(write(&scene), DRAWN);
    // What is set aside is a list, in the link's order.
    let mut reversed = read(&Vec::from_iter(DRAWN.rsplit('&')).join("&")).0;
    reversed.aside.reverse();
    assert_eq!(reversed, scene);
    assert_eq!(read("slider=q0,2,0,8&f=q_0").0.inputs, scene.inputs);
    assert!(read("model=disc-poisson&name=Disc").1.unwrap().contains("only beside"));
}

/// The same for the keys of the equation.
const PHYSICS: &str = "model=disc-poisson&f=q%28x,y%29&conductivity=k&reaction=-2&bx=y&by=1&c=3&d=4&axisymmetric=1\
    &material=steel&material.colour=3&material.path=M0,0H1V1Z&material.a=50&material.f=t&slit=0,0,0.5,0.1\
    &data=q,xy,af63ac4c86019afc,q.csv&data.bytes=MQ&data=p,t,1f,large,%20log.csv";

#[test]
fn materials_and_data_read_and_write_back() {
    let (scene, remark) = read(PHYSICS);
    assert_eq!((write(&scene), remark), (PHYSICS.into(), None));
    assert_eq!(scene.inputs.physics.materials[0].texts, ["50", "", "", "t"]);
    assert_eq!(scene.inputs.data[0].bytes.as_deref(), Some(&b"1"[..]));
    assert_eq!(read("a=k&r=-2").0.inputs.physics.texts[..2], ["k", "-2"]);
    for damaged in [&PHYSICS.replace("=MQ", "=Mg")[..], "material.a=1", "slit=0,0,1"] {
        assert!(read(damaged).1.unwrap().contains("damaged"), "{damaged}");
    }
}

#[test]
fn the_engine_is_written_unless_it_is_left_to_the_page() {
    for word in ["green", "network", "elements"] {
        assert!(write(&read(&format!("engine={word}")).0).ends_with(&format!("&engine={word}")));
    }
    assert_eq!(read("engine=auto"), (Scene::default(), None));
}

#[test]
fn conditions_keep_their_order() {
    let scene = read("bc=all:%20insulated&bc=left%20where%20y>0:u=1+x").0;
    assert_eq!(scene.inputs.conditions, ["all: insulated", "left where y>0:u=1+x"]);
    assert_eq!((scene.inputs.text(Slot::F), &read(&write(&scene)).0), ("", &scene));
}

#[test]
fn a_link_written_by_hand_needs_little() {
    let (scene, remark) = read("#model=lshape-poisson&f=x+1&probe=-0.5,-0.5");
    assert_eq!((scene.model, remark), (Origin::BuiltIn(BuiltIn::LshapePoisson), None));
    assert_eq!(scene.inputs.texts, ["x+1", "", "", "", ""]);
    assert_eq!(read("#backend=cpu").0.inputs, Scene::default().inputs);
    assert_eq!(read("lesson=wall,2").0, Bookmark { lesson: 2, step: 1 }.scene());
}

#[test]
fn a_damaged_link_gives_the_opening_example_and_the_cause() {
    for (link, cause) in [
        ("f=x%2", "“f” is cut short"),
        ("f=%FF", "garbled"),
        ("nonsense", "has no “=”"),
        ("f=1&model=cube", "square-poisson"),
        ("probe=1,NaN", "two numbers"),
        ("slider=k,1,2,2", "a letter"),
        ("domain=", "a path"),
        ("zoom=0,0,0,1", "a box"),
        ("range=1,1", "a low number"),
        ("lesson=wall,0", "a lesson"),
        (&"source=0,0,1&".repeat(13), "at most 12"),
        (&"bc=all:u=0&".repeat(65), "at most 64"),
    ] {
        let (scene, message) = read(link);
        assert_eq!(scene, Scene::default());
        assert!(message.as_ref().is_some_and(|text| text.contains(cause)), "{link}: {message:?}");
    }
    let (scene, remark) = read("f=1&colour=red");
    assert!(scene.inputs.text(Slot::F) == "1" && remark.unwrap().contains("“colour”"));
}

#[test]
fn mangled_links_never_panic_and_what_is_read_survives_writing() {
    let scraps =
        ["%", "&", "=", ",", "-", "1e308", "1e-320", "inf", "é", "%00", "#", "+", "9", "\u{202e}"];
    let mut random = fastrand::Rng::with_seed(1);
    let mut whole = 0;
    for sound in [EVERY_KEY, DRAWN].repeat(10_000) {
        let mut link: Vec<String> = sound.chars().map(String::from).collect();
        for _ in 0..random.usize(1..4) {
            let start = random.usize(..link.len());
            let end = (start + random.usize(..6)).min(link.len());
            link.splice(start..end, [scraps[random.usize(..scraps.len())].into()]);
        }
        let (scene, _) = read(&link.concat());
        whole += usize::from(scene != Scene::default());
        assert_eq!(read(&write(&scene)), (scene, None), "{}", link.concat());
    }
    assert!(whole > 2_000, "only {whole} links got past the parser");
}

#[test]
fn a_study_travels_with_its_times_and_frees_t_and_u() {
    let link = "model=disc-poisson&f=t%20u&initial=x&velocity=y&study=wave&mode=3&time=2.5&moment=1&play=1";
    let scene = read(link).0;
    assert_eq!(write(&scene), link);
    let is_free =
        |scene: &Scene| ['t', 'u'].map(|own| scene.inputs.is_variable(own.into(), Some(Slot::F)));
    assert_eq!(is_free(&scene), [true; 2]);
    assert_eq!(is_free(&read("f=t u&study=steady").0), [false, true]);
    assert_eq!(is_free(&read("f=t u").0), [false; 2]);
    assert_eq!(read("study=modes").0.inputs.study, Some(crate::inputs::Study::Modes));
    for damaged in ["study=sound", "mode=0", "mode=97", "time=0", "moment=-1"] {
        assert!(read(damaged).1.is_some_and(|remark| remark.contains("damaged")), "{damaged}");
    }
}

#[test]
fn the_model_to_compare_with_may_be_of_any_kind() {
    for own in
        ["model=disc-poisson", "file=a%26b.gfnet", "domain=M0,0H2V1H0Z&a=1%2Bx&name=compare%3D"]
    {
        let scene = Scene { other: Some(read(own).0.model), ..Scene::default() };
        assert_eq!(read(&write(&scene)), (scene, None));
    }
    assert_eq!(read("compare=disc-poisson").0.other, Some(read("model=disc-poisson").0.model));
    assert!(read("compare=file%3Da%26compare%3Ddisc-poisson").1.unwrap().contains("damaged"));
}
