//! From a problem file to a design and the page's inputs.

use std::cell::RefCell;

use gfnet_base::{Error, refuse};
use gfnet_data::file_and_box;
use gfnet_formula::{Formula, Name};
use gfnet_geometry::{Bezier, Domain, Edge, Path};
use gfnet_import::fault::fault;
use gfnet_import::text::printable;
use gfnet_problem::Problem;
use gfnet_problem::input::{Additions, Case, ProblemFile, Texts, problem_name};
use gfnet_scene::conditions::MAX_CONDITIONS;
use gfnet_scene::design::Design;
use gfnet_scene::inputs::{Inputs, MAX_SOURCES, Slider, Source, Study};
use gfnet_scene::number::snap;
use gfnet_scene::physics::{COLOURS, MAX_MATERIALS, Material, Physics, Term};
use gfnet_scene::training::Stated;

use crate::data;
use crate::drawing::Drawing;

/// A file's name, and its bytes.
pub type File = (String, Vec<u8>);

pub fn stem(name: &str) -> String {
    problem_name(name.rsplit_once('.').map_or(name, |parts| parts.0))
}

/// The bytes of the file that a problem file names.
pub fn beside(path: &str, others: &[File]) -> Result<Vec<u8>, Error> {
    let wanted = path.rsplit(['/', '\\']).next().unwrap_or(path);
    let found = others.iter().find(|file| file.0.eq_ignore_ascii_case(wanted));
    found
        .map(|file| file.1.clone())
        .ok_or_else(|| fault(format!("open or drop {} together with this file", printable(wanted))))
}

/// The design of a problem's domain, with its `a` and its `r`.
pub fn design_of(problem: &Problem) -> Design {
    let text =
        |formula: String, usual: &str| if formula == usual { String::new() } else { formula };
    Drawing::of_domain(problem.domain()).design(Design {
        a: text(problem.a().to_string(), "1"),
        r: text(problem.r().to_string(), "0"),
        name: problem.name().into(),
        ..Design::default()
    })
}

/// Closed outlines, from their spans in any order.
fn loops(spans: &[Bezier]) -> Vec<Path> {
    let (mut left, mut all) = (Vec::from_iter(spans.iter().rev().cloned()), Vec::new());
    while let Some(first) = left.pop() {
        let ([start, mut end], mut edges) = (first.ends(), vec![Edge::new(vec![first])]);
        loop {
            let gap =
                |(index, side): &(usize, usize)| (left[*index].ends()[*side] - end).norm_sqr();
            let ends = (0..left.len()).rev().flat_map(|index| [(index, 0), (index, 1)]);
            let nearest = ends.min_by(|a, b| gap(a).total_cmp(&gap(b)));
            let Some((index, side)) = nearest.filter(|next| gap(next) < (start - end).norm_sqr())
            else {
                break;
            };
            let mut span = left.remove(index);
            if side == 1 {
                span.reverse();
            }
            end = span.ends()[1];
            edges.push(Edge::new(vec![span]));
        }
        all.push(Path(edges));
    }
    all
}

fn physics(problem: &Problem, Texts { terms, materials }: Texts) -> Physics {
    let (domain, stated) = (problem.domain(), &problem.physics().materials);
    let material = |((index, material), texts): ((usize, &gfnet_problem::Material), _)| Material {
        name: material.name.clone(),
        colour: (index % usize::from(COLOURS)) as u8,
        path: Drawing(loops(material.figure.spans())).design(Design::default()).path,
        texts,
    };
    let slit = |edges: &Vec<gfnet_geometry::Curve>| {
        let points = edges
            .iter()
            .map(|edge| edge.point(0.0))
            .chain(edges.last().map(|edge| edge.point(1.0)));
        points
            .map(|z| {
                domain.frame().outward(z).map(|along| snap(along, 1e-9 * domain.frame().scale))
            })
            .collect()
    };
    Physics {
        texts: terms,
        axisymmetric: problem.physics().axisymmetric,
        materials: stated.iter().enumerate().zip(materials).map(material).collect(),
        slits: domain.slits().iter().map(slit).collect(),
    }
}

/// The slider of a parameter. Its range keeps the value's sign, since a conductivity must stay positive.
fn slider(&(letter, value): &(Name, f64)) -> Slider {
    let ends = if value == 0.0 {
        [-1.0, 1.0]
    } else {
        [value / 10.0, 3.0 * value].map(|end| snap(end, end.abs()))
    };
    Slider { letter, value, low: ends[0].min(ends[1]), high: ends[0].max(ends[1]) }
}

fn stated(case: Case, mut inputs: Inputs) -> Result<Stated, Error> {
    let Case { f, g, bc, at, initial, velocity, time, sources, set, .. } = case;
    let counts = [
        (bc.len(), MAX_CONDITIONS, "conditions"),
        (sources.len(), MAX_SOURCES, "sources"),
        (inputs.physics.materials.len(), MAX_MATERIALS, "materials"),
    ];
    if let Some((_, most, what)) = counts.into_iter().find(|count| count.0 > count.1) {
        refuse!(Input, "the page takes up to {most} {what}; run this file with `gfnet solve`");
    }
    for (at, text) in &sources {
        let Some(strength) =
            Formula::parse_with(text, &set).ok().and_then(|strength| strength.as_constant())
        else {
            refuse!(
                Input,
                "the page takes only a number as a source's strength; run this file with `gfnet heat` or `gfnet wave`"
            );
        };
        inputs.sources.push(Source { at: *at, strength });
    }
    let is_wave = velocity.is_some()
        || inputs.physics.text(Term::D).is_some()
        || bc.iter().any(|text| text.contains("absorbing"));
    let is_constant = |letter: char| set.iter().any(|value| value.0 == letter);
    inputs.study = match time {
        _ if is_wave => Some(Study::Wave),
        Some(_) => Some(Study::Heat),
        None => (!is_constant('u')).then_some(Study::Steady),
    };
    let texts = [f, g, None, initial, velocity];
    let has_data = texts.iter().any(Option::is_some) || !bc.is_empty() || !sources.is_empty();
    (inputs.texts, inputs.conditions, inputs.end) =
        (texts.map(Option::unwrap_or_default), bc, time);
    set.iter().for_each(|value| inputs.set_slider(slider(value)));
    Ok(Stated { inputs, has_data, probe: at.first().copied() })
}

/// A problem file, which may name the `others`, with the notes on it.
pub fn read((name, bytes): &File, others: &[File]) -> Result<(Design, Stated, Vec<String>), Error> {
    let measured = RefCell::new(Vec::new());
    let additions = |domain: &Domain, case: &Case| {
        let datum = |(name, typed): &(String, String)| {
            let file = typed.rsplit(['/', '\\']).next().unwrap_or(typed);
            data::read(name, file, &beside(file_and_box(typed)?.0, others)?)
        };
        measured.replace(case.data.iter().map(datum).collect::<Result<_, _>>()?);
        Ok(Additions { scope: data::scope(&measured.borrow(), domain)?, ..Additions::default() })
    };
    let mut file = ProblemFile::parse_over(bytes, &|path| beside(path, others), &additions)?;
    file.take_damping();
    let ProblemFile { problem, training, mut notes, case, texts, parameters, .. } = file;
    let tolerance = training.number("tolerance")?;
    if tolerance.is_some_and(|tolerance| tolerance <= 0.0) {
        return Err(training.refuse("tolerance", "must be above 0, such as 1e-3"));
    }
    let unused: Vec<_> = training.keys().filter(|&key| key != "tolerance").map(printable).collect();
    if !unused.is_empty() {
        let keys = unused.join("`, `");
        notes.push(format!("the page trains by its own settings, and passes over `{keys}`"));
    }
    let name = if problem.name() == problem_name("") { stem(name) } else { problem.name().into() };
    let (mut design, mut physics) =
        (Design { name, tolerance, ..design_of(&problem) }, physics(&problem, texts));
    // The paper's operator is the design's own, and so is learned.
    if problem.check_storable().is_ok() && parameters.is_empty() {
        physics.texts[..Term::D as usize].fill(String::new());
    } else {
        (design.a, design.r) = Default::default();
    }
    let inputs = Inputs { physics, data: measured.into_inner(), ..Inputs::default() };
    Ok((design, stated(case, inputs)?, notes))
}
