//! The problem as lines of MathML.

use gfnet_formula::{Formula, Math};
use gfnet_problem::condition::Kind;

use crate::conditions;
use crate::inputs::{Inputs, Source, Study};
use crate::number::plain;
use crate::physics::{Material, Property, Term, entries};

/// A row of more characters than this may not fit on a phone, so it may break.
const UNBROKEN: usize = 30;
/// They stand for `u_t` and `u_tt` among symbols.
const RATE: &str = "ú";
const ACCELERATION: &str = "ü";
const FLUX: &str = "−a∂u/∂n";
/// The invisible operator between a function and its arguments.
const APPLY: &str = "\u{2061}";

/// The equation, the conditions on the boundary, any initial values and, unless the operator is −Δ,
/// its coefficients. Data that are `None` are shown by name. `model` has the model's `a` and `r`.
pub fn lines(
    [f, g, initial, velocity]: [Option<Formula>; 4],
    inputs @ Inputs { conditions, physics, .. }: &Inputs,
    model: [&str; 2],
) -> Vec<Vec<Math>> {
    let (names, study) = (inputs.names(), inputs.study());
    let text = |term: Term| physics.text(term).or(model.get(term as usize).copied());
    let has = |term, usual: &str, property: Option<Property>| {
        let is_own = |material: &Material| {
            property.is_some_and(|key| !material.texts[key as usize].trim().is_empty())
        };
        text(term).is_some_and(|text| text.trim() != usual) || physics.materials.iter().any(is_own)
    };
    let is_general = has(Term::A, "1", Some(Property::A)) || has(Term::R, "0", Some(Property::R));
    let has_flow = has(Term::Bx, "0", None) || has(Term::By, "0", None);
    let has_c = has(Term::C, "1", Some(Property::C)) && study != Study::Steady;
    let has_d = has(Term::D, "0", None) && study == Study::Wave;
    let pick = |is_there, text| if is_there { text } else { "" };
    let operator = [
        if is_general { "−∇·(a∇u)" } else { "−Δu" },
        pick(has_flow, "+b·∇u"),
        pick(is_general, "+ru"),
    ]
    .concat();
    let c = pick(has_c, "c");
    let (inertia, right, g) = match study {
        Study::Steady => (String::new(), load(f, &inputs.sources), g),
        Study::Modes => {
            (String::new(), symbols(&["λ", c, "u"].concat()), Some(Formula::constant(0.0)))
        }
        Study::Heat => ([c, RATE].concat(), load(f, &inputs.sources), g),
        Study::Wave => (
            [c, ACCELERATION, pick(has_d, "+d"), pick(has_d, RATE)].concat(),
            load(f, &inputs.sources),
            g,
        ),
    };
    let place = if conditions.is_empty() {
        "\u{2003}on the boundary"
    } else {
        "\u{2003}on the other edges"
    };
    let mut lines = vec![
        line(vec![equation(&format!("{inertia}{operator}"), right)]),
        line(vec![equation("u", datum(g, "g")), Math::leaf("mtext", place)]),
    ];
    let followed = |math| Math::parent("mrow", vec![math, Math::leaf("mtext", ",\u{2003}")]);
    let (start, when) =
        (equation("u", datum(initial, "u")), Math::leaf("mtext", "\u{2003}at the start"));
    match inputs.study() {
        Study::Heat => lines.push(line(vec![start, when])),
        Study::Wave => {
            lines.push(line(vec![followed(start), equation(RATE, datum(velocity, "v")), when]))
        }
        _ => {}
    }
    let note = |text: &str| Math::leaf("mtext", format!("\u{2003}{text}"));
    for condition in conditions.iter().filter_map(|text| conditions::read(text, &names).ok()?) {
        let law = match (condition.kind(), condition.is_linear()) {
            (Kind::Periodic, _) => {
                Math::parent("mrow", vec![symbols("u"), Math::leaf("mtext", "\u{a0}is periodic")])
            }
            (Kind::Absorbing, _) => equation(
                FLUX,
                Math::parent(
                    "mrow",
                    vec![Math::parent("msqrt", vec![symbols("ac")]), symbols(RATE)],
                ),
            ),
            (_, false) => equation(
                FLUX,
                datum(Formula::parse("a").ok().and_then(|a| condition.outflow(&a)), "q"),
            ),
            _ => continue,
        };
        lines.push(line(vec![law, note(&format!("on {}", condition.selector.names.join(", ")))]));
    }
    let shown = [
        (Term::A, "a", is_general),
        (Term::R, "r", is_general),
        (Term::Bx, "bx", has_flow),
        (Term::By, "by", has_flow),
        (Term::C, "c", has_c),
        (Term::D, "d", has_d),
    ];
    let mut coefficients = Vec::new();
    for (term, name, _) in shown.into_iter().filter(|term| term.2) {
        for (key, text) in entries(text(term).unwrap_or(if term == Term::C { "1" } else { "0" })) {
            let (letter, index) = (Math::leaf("mi", &name[..1]), [&name[1..], key].concat());
            let left = if index.is_empty() {
                letter
            } else {
                Math::parent("msub", vec![letter, symbols(&index)])
            };
            let right = datum(names.read(text).ok(), "?");
            coefficients.push(Math::parent("mrow", vec![left, Math::leaf("mo", "="), right]));
        }
    }
    if let Some(last) = coefficients.pop() {
        let outside = (!physics.materials.is_empty()).then(|| note("outside the materials"));
        lines.push(line(
            coefficients.into_iter().map(followed).chain([last]).chain(outside).collect(),
        ));
    }
    lines.extend(physics.axisymmetric.then(|| {
        line(vec![
            Math::leaf("mtext", "In a body that turns about\u{a0}"),
            equation("x", Math::leaf("mn", "0")),
        ])
    }));
    lines
}

fn datum(formula: Option<Formula>, name: &str) -> Math {
    formula.map_or(Math::leaf("mi", name), |formula| formula.mathml())
}

/// f, and a δ for each point source.
fn load(f: Option<Formula>, sources: &[Source]) -> Math {
    let mut terms = Vec::new();
    if sources.is_empty() || f.as_ref().and_then(Formula::as_constant) != Some(0.0) {
        terms.push(datum(f, "f"));
    }
    for (index, &Source { strength, .. }) in sources.iter().enumerate() {
        if strength < 0.0 || !terms.is_empty() {
            terms.push(Math::leaf("mo", if strength < 0.0 { "−" } else { "+" }));
        }
        if strength.abs() != 1.0 {
            terms.push(Math::leaf("mn", plain(strength.abs())));
        }
        terms.push(Math::parent(
            "msub",
            vec![Math::leaf("mi", "δ"), Math::leaf("mn", (index + 1).to_string())],
        ));
    }
    Math::parent("mrow", terms)
}

fn equation(left: &str, right: Math) -> Math {
    Math::parent("mrow", vec![symbols(left), Math::leaf("mo", "="), right])
}

/// Each character is a symbol.
fn symbols(text: &str) -> Math {
    let by_time = |times| Math::parent("msub", vec![Math::leaf("mi", "u"), symbols(times)]);
    let symbol = |character: char| {
        let (tag, attributes): (_, &[_]) = match character {
            'Δ' | '∇' | '∂' => ("mi", &[("mathvariant", "normal")]),
            'a'..='z' | 'λ' => ("mi", &[]),
            _ if RATE.contains(character) => return by_time("t"),
            _ if ACCELERATION.contains(character) => return by_time("tt"),
            _ => ("mo", &[]),
        };
        Math { attributes, ..Math::leaf(tag, character) }
    };
    Math::parent("mrow", Vec::from_iter(text.chars().map(symbol)))
}

/// Browsers break no lines inside one `math`, so a line is a list of them that the style sheet wraps.
fn line(parts: Vec<Math>) -> Vec<Math> {
    let mut pieces = Vec::new();
    for part in parts {
        pieces.push(Math::parent("mrow", Vec::new()));
        append(&mut pieces, part);
    }
    // An operator that ends a piece would be set as a postfix, with no space around it.
    let ended = |mut piece: Math| {
        piece.children.push(Math::leaf("mtext", ""));
        Math::parent("math", vec![piece])
    };
    pieces.into_iter().map(ended).collect()
}

/// Adds `math` to the last piece, and starts a new piece after each operator of a long row.
fn append(pieces: &mut Vec<Math>, math: Math) {
    if math.tag == "mrow" && characters(&math) > UNBROKEN {
        // An operator at either end is a bracket or a sign.
        let between = 1..math.children.len() - 1;
        for (index, child) in math.children.into_iter().enumerate() {
            let breaks = between.contains(&index) && child.tag == "mo" && child.text != APPLY;
            append(pieces, child);
            if breaks {
                pieces.push(Math::parent("mrow", Vec::new()));
            }
        }
    } else if let Some(piece) = pieces.last_mut() {
        piece.children.push(math);
    }
}

fn characters(math: &Math) -> usize {
    math.text.chars().count() + math.children.iter().map(characters).sum::<usize>()
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Without invisible operators.
    fn text(math: &Math) -> String {
        let own = math.text.replace(['\u{2061}', '\u{2062}'], "");
        own + &math.children.iter().map(text).collect::<String>()
    }

    /// The text of each piece of the equation.
    fn pieces(f: &str, strengths: &[f64]) -> Vec<String> {
        let source = |&strength| Source { at: [0.0; 2], strength };
        let inputs =
            Inputs { sources: strengths.iter().map(source).collect(), ..Inputs::default() };
        lines([Formula::parse(f).ok(), None, None, None], &inputs, ["1", "0"])[0]
            .iter()
            .map(text)
            .collect()
    }

    #[test]
    fn point_sources_join_f_or_replace_a_zero() {
        assert_eq!(pieces("0", &[]), ["−Δu=0"]);
        assert_eq!(pieces("0", &[1.0, -2.5]), ["−Δu=δ1−2.5δ2"]);
        assert_eq!(pieces("x", &[1.0]), ["−Δu=x+δ1"]);
        assert_eq!(pieces("", &[-1.0]), ["−Δu=f−δ1"]);
    }

    #[test]
    fn each_study_has_its_equation() {
        let of = |study| {
            let data = ["1", "2", "3", "4"].map(|text| Formula::parse(text).ok());
            Vec::from_iter(
                lines(data, &Inputs { study: Some(study), ..Inputs::default() }, ["1", "0"])
                    .iter()
                    .map(|line| line.iter().map(text).collect::<String>()),
            )
        };
        assert_eq!(of(Study::Modes), ["−Δu=λu", "u=0\u{2003}on the boundary"]);
        assert_eq!(of(Study::Heat)[0], "ut−Δu=1");
        let wave = of(Study::Wave);
        assert_eq!([&wave[0], &wave[2]], ["utt−Δu=1", "u=3,\u{2003}ut=4\u{2003}at the start"]);
    }

    #[test]
    fn the_equation_follows_the_physics_and_the_conditions() {
        let link = "study=wave&f=0&a={xx=k,yy=1}&bx=y&c=2&d=3&axisymmetric=1&bc=top,bottom: periodic&bc=right: absorbing&bc=left: flux=u^4";
        let all = lines(Default::default(), &crate::link::read(link).0.inputs, ["1", "0"]);
        let all = Vec::from_iter(all.iter().map(|line| {
            line.iter().map(text).collect::<String>().replace(char::is_whitespace, "")
        }));
        assert_eq!(all[0], "cutt+dut−∇·(a∇u)+b·∇u+ru=f");
        let rest = [
            "uisperiodicontop,bottom",
            "−a∂u/∂n=acutonright",
            "−a∂u/∂n=u4onleft",
            "axx=k,ayy=1,r=0,bx=y,by=0,c=2,d=3",
            "Inabodythatturnsaboutx=0",
        ];
        assert_eq!(all[3..], rest);
    }

    #[test]
    fn a_line_may_break_between_its_parts() {
        let counts = lines(Default::default(), &Inputs::default(), ["1 + x", "2"])
            .into_iter()
            .map(|l| l.len());
        assert_eq!(Vec::from_iter(counts), [1, 2, 2]);
    }

    #[test]
    fn a_long_line_breaks_after_its_outer_operators() {
        assert_eq!(
            pieces("sin(x + y) - exp(cos(x + 1) + cos(y + 2) + cos(x + 3) + y^2)", &[]),
            ["−Δu=", "sin(x+y)−", "exp(cos(x+1)+", "cos(y+2)+", "cos(x+3)+", "y2)"]
        );
    }
}
