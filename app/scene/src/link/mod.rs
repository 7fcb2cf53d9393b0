//! The scene as the fragment of an address. Links live in lecture notes, so every key and word
//! keeps its meaning for good.

mod physics;
mod values;

use gfnet_formula::Name;
use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, percent_decode_str, utf8_percent_encode};

use self::values::{flag, list, numbers, word};
use crate::Word;
use crate::aside::Aside;
use crate::camera::Camera;
use crate::conditions::MAX_CONDITIONS;
use crate::design::{Design, EdgeName};
use crate::inputs::{Inputs, MAX_SOURCES, Slider, Slot, Source};
use crate::lessons::{INVITED, LINKS, STEPS};
use crate::number::{is_range, plain};
use crate::physics::Term;
use crate::scene::{Bookmark, MESH_SIZES, MOST_MODES, Origin, Scene};

/// Brackets and stars are escaped too, since they end a link in Markdown and in mail.
const ESCAPED: &AsciiSet =
    &NON_ALPHANUMERIC.remove(b'-').remove(b'.').remove(b',').remove(b'_').remove(b'/');

/// The keys that go with `domain`.
const OF_A_DESIGN: [&str; 5] = ["a", "r", "name", "tolerance", "edge"];

fn pair(key: &str, value: &str) -> String {
    format!("{key}={}", utf8_percent_encode(value, ESCAPED))
}

/// The part of a fragment that says which model. That of a drawn one is also its key in storage.
pub fn of_origin(origin: &Origin) -> String {
    let design = match origin {
        Origin::BuiltIn(model) => return pair("model", model.word()),
        Origin::File(name) => return pair("file", name),
        Origin::Drawn(design) => design,
    };
    let tolerance = design.tolerance.map(plain).unwrap_or_default();
    let texts = [&design.a, &design.r, &design.name, &tolerance];
    let given = OF_A_DESIGN.into_iter().zip(texts).filter(|(_, text)| !text.is_empty());
    let edge =
        |EdgeName { first, last, name }: &EdgeName| pair("edge", &format!("{first},{last},{name}"));
    let mut parts = vec![pair("domain", &design.path)];
    parts.extend(given.map(|(key, text)| pair(key, text)).chain(design.edges.iter().map(edge)));
    parts.join("&")
}

/// The value of `compare`: a built-in model's name, or else the link that opens the model.
fn of_other(origin: &Origin) -> String {
    if let Origin::BuiltIn(model) = origin { model.word().into() } else { of_origin(origin) }
}

fn other(text: &str) -> Result<Origin, String> {
    let is_link = ["file=", "domain="].iter().any(|key| text.starts_with(key));
    match is_link && !text.contains("compare=") {
        true => parse(text).map(|own| own.0.model).map_err(|_| "the link of a model".into()),
        false => word(text).map(Origin::BuiltIn),
    }
}

/// The fragment for a scene, without its `#`.
pub fn write(scene: &Scene) -> String {
    let mut parts = vec![of_origin(&scene.model)];
    let mut put = |key: &str, value: &str| parts.push(pair(key, value));
    let (usual, inputs, display) = (Scene::default(), &scene.inputs, scene.display);

    for &slot in Slot::ALL {
        // f is always there: a link with no inputs at all means the opening example.
        if slot == Slot::F || !inputs.text(slot).is_empty() {
            put(slot.word(), inputs.text(slot));
        }
    }
    inputs.conditions.iter().for_each(|condition| put("bc", condition));
    for Slider { letter, value, low, high } in &inputs.sliders {
        put("slider", &format!("{letter},{}", list(&[*value, *low, *high])));
    }
    for Source { at, strength } in &inputs.sources {
        put("source", &list(&[at[0], at[1], *strength]));
    }
    physics::write(inputs, &mut put);
    for item in &scene.aside {
        match item {
            Aside::Unsuited(slot, text) => put("aside", &format!("{},{text}", slot.word())),
            Aside::Displaced(slot, text) => put("displaced", &format!("{},{text}", slot.word())),
            Aside::Probe(at) => put("aside", &format!("probe,{}", list(at))),
        }
    }
    let layers = scene.layers.iter().map(|layer| layer.word()).collect::<Vec<_>>();
    let camera = [scene.camera.azimuth, scene.camera.elevation];
    let optional = [
        ("study", inputs.study.map(|study| study.word().into())),
        ("mode", (scene.mode != usual.mode).then(|| scene.mode.to_string())),
        ("time", inputs.end.map(plain)),
        ("moment", scene.moment.map(plain)),
        ("play", scene.play.then(|| "1".into())),
        ("probe", scene.probe.map(|probe| list(&probe))),
        ("show", (scene.show != usual.show).then(|| scene.show.word().into())),
        ("compare", scene.other.as_ref().map(of_other)),
        ("engine", (scene.engine != usual.engine).then(|| scene.engine.word().into())),
        ("view", (scene.view != usual.view).then(|| scene.view.word().into())),
        ("camera", (scene.camera != usual.camera).then(|| list(&camera))),
        ("layers", (scene.layers != usual.layers).then(|| layers.join(","))),
        ("cut", scene.cut.map(|ends| list(ends.as_flattened()))),
        ("zoom", scene.zoom.map(|window| list(&window))),
        ("range", scene.range.map(|ends| list(&ends))),
        ("vertices", (scene.vertices != usual.vertices).then(|| scene.vertices.to_string())),
        ("lesson", scene.lesson.map(|at| format!("{},{}", LINKS[at.lesson].0, at.step + 1))),
        ("backend", display.backend.map(|backend| backend.word().into())),
        ("theme", display.theme.map(|theme| theme.word().into())),
        ("large", display.large.then(|| "1".into())),
        ("embed", display.embed.then(|| "1".into())),
    ];
    for (key, value) in optional {
        if let Some(value) = value {
            put(key, &value);
        }
    }
    parts.join("&")
}

/// The scene of a fragment, and what to tell the user about it. A damaged link gives the opening
/// example.
pub fn read(fragment: &str) -> (Scene, Option<String>) {
    parse(fragment.strip_prefix('#').unwrap_or(fragment)).unwrap_or_else(|cause| {
        let message = format!("This link is damaged: {cause}. Here is the opening example.");
        (Scene::default(), Some(message))
    })
}

fn parse(fragment: &str) -> Result<(Scene, Option<String>), String> {
    let mut scene = Scene { inputs: Inputs::default(), ..Scene::default() };
    let (mut has_inputs, mut remark, mut design) = (false, None, Design::default());
    for part in fragment.split('&').filter(|part| !part.is_empty()) {
        let (key, value) = part.split_once('=').ok_or(format!("{} has no “=”", quoted(part)))?;
        let value = decode(value).ok_or(format!("{} is cut short or garbled", quoted(key)))?;
        let taken = match OF_A_DESIGN.contains(&key) {
            true => describe(&mut design, key, &value).map(|()| true),
            false => assign(&mut scene, key, &value),
        };
        match taken {
            Ok(true) => {
                has_inputs |= ["source", "bc"].contains(&key) || Slot::from_word(key).is_some()
            }
            Ok(false) => remark = Some(format!("The link’s {} is unknown here.", quoted(key))),
            Err(wanted) => return Err(format!("{key} is {}, not {wanted}", quoted(&value))),
        }
    }
    match &mut scene.model {
        Origin::Drawn(own) => *own = Design { path: std::mem::take(&mut own.path), ..design },
        _ => {
            for (term, text) in [(Term::A, &mut design.a), (Term::R, &mut design.r)]
                .into_iter()
                .filter(|own| !own.1.is_empty())
            {
                scene.inputs.physics.texts[term as usize] = std::mem::take(text);
            }
            if design != Design::default() {
                remark = Some(
                    "The link’s “name”, “edge” and “tolerance” count only beside “domain”.".into(),
                );
            }
        }
    }
    if !has_inputs {
        // The link's sliders then act on the opening example.
        let Inputs { study, end, physics, data, .. } = scene.inputs.clone();
        let opening = Inputs { study, end, physics, data, ..Scene::default().inputs };
        let sliders = std::mem::replace(&mut scene.inputs, opening).sliders;
        sliders.into_iter().for_each(|slider| scene.inputs.set_slider(slider));
        // A lesson alone opens as its step would.
        if let Some(bookmark) = scene.lesson {
            scene.visit(bookmark.scene());
        }
    }
    Ok((scene, remark))
}

impl Bookmark {
    /// The scene that its step sets up.
    pub fn scene(self) -> Scene {
        Scene { lesson: Some(self), ..read(LINKS[self.lesson].1[self.step]).0 }
    }

    /// Whether a scene still has its step's problem, but for what the step asks the user to change.
    pub fn is_followed_by(self, scene: &Scene) -> bool {
        let (mut own, step) = (self.scene(), (LINKS[self.lesson].0, self.step + 1));
        for (_, slot) in INVITED.into_iter().filter(|invited| invited.0 == step) {
            own.inputs.texts[slot as usize] = scene.inputs.text(slot).into();
        }
        own.poses(scene)
    }
}

/// Takes one of [`OF_A_DESIGN`], or says what its value should have been.
fn describe(design: &mut Design, key: &str, value: &str) -> Result<(), String> {
    match key {
        "a" => design.a = value.into(),
        "r" => design.r = value.into(),
        "name" => design.name = value.into(),
        "tolerance" => {
            let [tolerance] =
                numbers(value).filter(|&[own]| own > 0.0).ok_or("a number above 0")?;
            design.tolerance = Some(tolerance);
        }
        _ => design.edges.push(edge_name(value).ok_or("a first edge, a last one and a name")?),
    }
    Ok(())
}

fn edge_name(text: &str) -> Option<EdgeName> {
    let (first, rest) = text.split_once(',')?;
    let (last, name) = rest.split_once(',').filter(|(_, name)| !name.trim().is_empty())?;
    Some(EdgeName { first: first.parse().ok()?, last: last.parse().ok()?, name: name.into() })
}

/// Whether the key is known, or what its value should have been.
fn assign(scene: &mut Scene, key: &str, value: &str) -> Result<bool, String> {
    match key {
        "model" => scene.model = Origin::BuiltIn(word(value)?),
        "file" if value.is_empty() => return Err("the name of a file".into()),
        "file" => scene.model = Origin::File(value.into()),
        "domain" if value.trim().is_empty() => return Err("a path such as M0,0H2V1H0Z".into()),
        "domain" => scene.model = Origin::Drawn(Design { path: value.into(), ..Design::default() }),
        "slider" => scene.inputs.set_slider(slider(value).ok_or("a letter, value, low and high")?),
        "source" if scene.inputs.sources.len() == MAX_SOURCES => {
            return Err(format!("one of at most {MAX_SOURCES} sources"));
        }
        "source" => {
            let [x, y, strength] = numbers(value).ok_or("x, y and a strength")?;
            scene.inputs.sources.push(Source { at: [x, y], strength });
        }
        "bc" if scene.inputs.conditions.len() == MAX_CONDITIONS => {
            return Err(format!("one of at most {MAX_CONDITIONS} conditions"));
        }
        "bc" => scene.inputs.conditions.push(value.into()),
        "aside" | "displaced" => scene.aside.push(aside(key, value).ok_or("a key and its value")?),
        "study" => scene.inputs.study = Some(word(value)?),
        "mode" => {
            let mode = value.parse().ok().filter(|mode| (1..=MOST_MODES).contains(mode));
            scene.mode = mode.ok_or(format!("a whole number from 1 to {MOST_MODES}"))?;
        }
        "time" => {
            scene.inputs.end =
                Some(numbers(value).filter(|&[end]| end > 0.0).ok_or("a time above 0")?[0])
        }
        "moment" => {
            scene.moment =
                Some(numbers(value).filter(|&[now]| now >= 0.0).ok_or("a time from 0 on")?[0])
        }
        "play" => scene.play = flag(value)?,
        "probe" => scene.probe = Some(numbers(value).ok_or("two numbers")?),
        "show" => scene.show = word(value)?,
        "compare" => scene.other = Some(other(value)?),
        "engine" => scene.engine = word(value)?,
        "view" => scene.view = word(value)?,
        "camera" => {
            let [azimuth, elevation] = numbers(value).ok_or("two angles")?;
            scene.camera = Camera::new(azimuth, elevation);
        }
        "layers" => {
            let words = value.split(',').filter(|layer| !layer.is_empty());
            scene.layers = words.map(word).collect::<Result<_, _>>()?;
        }
        "cut" => {
            let [x0, y0, x1, y1] = numbers(value).ok_or("four numbers")?;
            scene.cut = Some([[x0, y0], [x1, y1]]);
        }
        "zoom" => {
            let is_box = |&[x0, y0, x1, y1]: &[f64; 4]| is_range([x0, x1]) && is_range([y0, y1]);
            scene.zoom = Some(numbers(value).filter(is_box).ok_or("a box, as x0,y0,x1,y1")?);
        }
        "range" => {
            let ends = numbers(value).filter(|&ends| is_range(ends));
            scene.range = Some(ends.ok_or("a low number and a high one")?);
        }
        "vertices" => {
            let size = value.parse().ok().filter(|size| MESH_SIZES.contains(size));
            scene.vertices = size.ok_or(format!("one of {MESH_SIZES:?}"))?;
        }
        "lesson" => scene.lesson = Some(bookmark(value).ok_or("a lesson and one of its steps")?),
        "backend" => scene.display.backend = Some(word(value)?),
        "theme" => scene.display.theme = Some(word(value)?),
        "large" => scene.display.large = flag(value)?,
        "embed" => scene.display.embed = flag(value)?,
        _ => match Slot::from_word(key) {
            Some(slot) => scene.inputs.texts[slot as usize] = value.into(),
            None => return physics::assign(&mut scene.inputs, key, value),
        },
    }
    Ok(true)
}

/// Strict, because a stray `%` is how a link that was cut short shows. A `+` stays a plus.
fn decode(text: &str) -> Option<String> {
    let escape = |rest: &str| rest.bytes().take(2).filter(u8::is_ascii_hexdigit).count() == 2;
    let decoded = percent_decode_str(text).decode_utf8().ok()?;
    text.split('%').skip(1).all(escape).then(|| decoded.into_owned())
}

fn slider(text: &str) -> Option<Slider> {
    let (letter, rest) = text.split_once(',')?;
    let single = letter.parse().ok().filter(|letter: &char| letter.is_alphabetic());
    let letter = single.map(Name::from).or_else(|| Name::parse(letter))?;
    let [value, low, high] = numbers(rest)?;
    let mut slider = Slider { letter, value, low, high };
    (slider.set_range(low, high) && slider.value == value).then_some(slider)
}

fn aside(key: &str, text: &str) -> Option<Aside> {
    Some(match (key, text.split_once(',')?) {
        ("aside", ("probe", at)) => Aside::Probe(numbers(at)?),
        ("aside", (slot, text)) => Aside::Unsuited(Slot::from_word(slot)?, text.into()),
        (_, (slot, text)) => Aside::Displaced(Slot::from_word(slot)?, text.into()),
    })
}

fn bookmark(text: &str) -> Option<Bookmark> {
    let (word, step) = text.split_once(',').unwrap_or((text, "1"));
    let lesson = LINKS.iter().position(|lesson| lesson.0 == word)?;
    let step = step.parse::<usize>().ok()?.checked_sub(1)?;
    (step < STEPS).then_some(Bookmark { lesson, step })
}

/// The start of someone else's text, short enough for a message.
fn quoted(text: &str) -> String {
    let start: String = text.chars().filter(|c| !c.is_control()).take(40).collect();
    format!("“{start}{}”", if text.chars().count() > 40 { "…" } else { "" })
}

#[cfg(test)]
mod tests;
