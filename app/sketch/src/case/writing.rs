//! From a design and the page's inputs to a problem file, which the command line runs to the same numbers.

use gfnet_formula::Name;
use gfnet_problem::condition::{Selector, halves};
use gfnet_problem::input::problem_name;
use gfnet_scene::design::Design;
use gfnet_scene::inputs::{Inputs, Slot};
use gfnet_scene::number::plain;
use gfnet_scene::physics::{Property, Term, entries};
use gfnet_scene::{Point, Word, conditions};

use crate::drawing::Drawing;

/// As a string of TOML.
fn quoted(text: &str) -> String {
    format!(
        "\"{}\"",
        text.replace('\\', "\\\\").replace('"', "\\\"").replace(char::is_control, " ")
    )
}

fn list(items: impl Iterator<Item = String>) -> String {
    format!("[{}]", Vec::from_iter(items).join(", "))
}

fn table(entries: impl Iterator<Item = (String, String)>) -> String {
    format!(
        "{{ {} }}",
        Vec::from_iter(entries.map(|(key, value)| format!("{key} = {value}"))).join(", ")
    )
}

fn numbers(numbers: &[f64]) -> String {
    list(numbers.iter().map(|&number| plain(number)))
}

/// A formula, or the entries of an anisotropic `a`.
fn formula(text: &str) -> String {
    match entries(text)[..] {
        [("", whole)] => quoted(whole.trim()),
        ref entries => table(entries.iter().map(|&(key, text)| (key.into(), quoted(text)))),
    }
}

/// A condition with the numbers of edges in the place of a file's own names, which a path cannot give.
fn numbered(text: &str, design: &Design) -> String {
    let loops = Drawing::of(design).unwrap_or_default().0;
    let outer = (0..loops.len())
        .max_by(|&a, &b| loops[a].area().abs().total_cmp(&loops[b].area().abs()))
        .unwrap_or(0);
    let edges = |name: &String| {
        let mut found = Vec::new();
        for (index, path) in loops.iter().enumerate() {
            let outline = if index == outer {
                "outer".into()
            } else {
                format!("hole{}", index + usize::from(index < outer))
            };
            let named = path.0.iter().zip(1..).filter(|edge| {
                edge.0.names.iter().any(|own| own.to_lowercase() == name.to_lowercase())
            });
            let named = Vec::from_iter(named.map(|edge| format!("{outline}.{}", edge.1)));
            found.extend(if named.len() == path.0.len() { vec![outline] } else { named });
        }
        if found.is_empty() { gfnet_problem::condition::quoted(name) } else { found.join(", ") }
    };
    let renamed = || {
        let (head, law) = halves(text).filter(|_| !design.edges.is_empty())?;
        let Selector { names, within } = Selector::parse(head).ok()?;
        let test = within.map(|within| format!(" where {}", within.1)).unwrap_or_default();
        Some(format!("{}{test}:{law}", Vec::from_iter(names.iter().map(edges)).join(", ")))
    };
    let text = renamed().unwrap_or(text.into());
    // The page reads data that is left blank as zero.
    if text.trim_end().ends_with('=') { text + " 0" } else { text }
}

/// The `inputs` must hold only what applies to the design's domain, with any `f` and `g` that were derived.
pub fn file(design: &Design, inputs: &Inputs, probe: Option<Point>) -> String {
    let (physics, names, mut lines) = (&inputs.physics, inputs.names(), Vec::new());
    let mut put = |key: &str, value: String| {
        lines.push(if key.is_empty() { value } else { format!("{key} = {value}") })
    };
    let [a, r] = design.coefficients();
    put("name", quoted(&problem_name(design.title())));
    for (key, term, own, usual) in [("a", Term::A, a, "1"), ("r", Term::R, r, "0")] {
        physics
            .text(term)
            .or((own != usual).then_some(own))
            .inspect(|text| put(key, formula(text)));
    }
    let b = [Term::Bx, Term::By].map(|term| physics.text(term));
    if b != [None; 2] {
        put("b", list(b.into_iter().map(|part| formula(part.unwrap_or("0")))));
    }
    physics.text(Term::C).inspect(|text| put("c", formula(text)));
    physics
        .text(Term::D)
        .filter(|_| inputs.uses(Slot::Velocity, false))
        .inspect(|text| put("d", formula(text)));
    if physics.axisymmetric {
        put("axisymmetric", "true".into());
    }
    put("", "\n[domain]".into());
    put("path", quoted(&design.path));
    if !physics.slits.is_empty() {
        put(
            "slits",
            list(physics.slits.iter().map(|slit| list(slit.iter().map(|point| numbers(point))))),
        );
    }
    for material in &physics.materials {
        put("", "\n[[materials]]".into());
        put("name", quoted(&material.name));
        put("path", quoted(&material.path));
        let own = Property::ALL.iter().zip(&material.texts).filter(|own| !own.1.trim().is_empty());
        own.for_each(|(key, text)| put(key.word(), formula(text)));
    }

    put("", "\n[case]".into());
    let mut letters =
        Vec::<Name>::from_iter(inputs.parameters([a, r]).into_iter().map(|parameter| parameter.0));
    let holds_u = |text: &str| names.read(text).is_ok_and(|f| f.has('u'.into()));
    for &slot in Slot::ALL.iter().filter(|&&slot| slot != Slot::Exact) {
        let is_used = inputs.uses(slot, holds_u(inputs.text(Slot::F))) && !inputs.is_blank(slot);
        // With a start but no velocity, the page would open a wave as heat.
        if is_used || slot == Slot::Velocity && inputs.uses(slot, false) {
            let text = if is_used { inputs.text(slot).trim() } else { "0" };
            put(slot.word(), quoted(text));
            let free = names.read(text).map(|formula| formula.letters()).unwrap_or_default();
            letters
                .extend(free.into_iter().filter(|&letter| !inputs.is_variable(letter, Some(slot))));
        }
    }
    let read = Vec::from_iter(
        inputs
            .conditions
            .iter()
            .filter_map(|text| Some((text, conditions::read(text, &names).ok()??))),
    );
    letters.extend(
        read.iter()
            .flat_map(|own| own.1.letters())
            .filter(|&letter| !inputs.is_variable(letter, None)),
    );
    letters.sort();
    letters.dedup();
    let lists = [
        ("bc", list(read.iter().map(|own| quoted(&numbered(own.0, design))))),
        (
            "sources",
            list(
                inputs
                    .sources
                    .iter()
                    .map(|source| numbers(&[source.at[0], source.at[1], source.strength])),
            ),
        ),
        ("at", list(probe.iter().map(|probe| numbers(probe)))),
        (
            "set",
            table(
                inputs
                    .values(letters)
                    .into_iter()
                    .map(|(letter, value)| (quoted(&letter.to_string()), plain(value))),
            ),
        ),
        ("data", table(inputs.data.iter().map(|datum| (datum.name.clone(), quoted(&datum.file))))),
    ];
    lists
        .into_iter()
        .filter(|list| !["[]", "{  }"].contains(&&list.1[..]))
        .for_each(|(key, list)| put(key, list));
    inputs.end.filter(|_| inputs.study().is_timed()).inspect(|&end| put("time", plain(end)));
    design.tolerance.inspect(|tolerance| put("\n[training]\ntolerance", format!("{tolerance:e}")));
    lines.join("\n") + "\n"
}
