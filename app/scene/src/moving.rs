//! What becomes of a scene when it moves to another domain.

use gfnet_formula::Formula;
use gfnet_geometry::{Domain, Place};

use crate::inputs::{self, Inputs, Slot};
use crate::protocol::ModelInfo;
use crate::scene::Scene;
use crate::{Point, Word, conditions, study, zoom};

/// A formula is sampled at this many places on each of a few lines across the domain.
const SAMPLES: u32 = 400;
/// With more peaks and troughs than this on one line, its picture is noise.
const MOST_TURNS: usize = 24;
/// Values beyond these sizes overflow a picture, or leave it empty.
const SIZES: [f64; 2] = [1e-30, 1e25];
/// A time that is off by this factor was meant for a domain of another size.
const ANOTHER_SCALE: f64 = 100.0;
/// A cut is kept if it has this share of the domain's size.
const SHORTEST_CUT: f64 = 0.1;

/// The line across the domain at the height of a point.
pub fn level_line(domain: &Domain, [_, y]: Point) -> [Point; 2] {
    let [x0, y0, x1, y1] = domain.bounds();
    [x0, x1].map(|x| [x, y.clamp(y0, y1)])
}

/// Keeps what the new domain has room for, and returns what the user should know of the rest.
pub fn move_in(scene: &mut Scene, info: &ModelInfo) -> Vec<String> {
    let fits = |point: &Point| info.domain.locate(*point) == Place::Inside;
    scene.probe = scene.probe.filter(fits);
    scene.inputs.sources.retain(|source| fits(&source.at));
    (scene.zoom, scene.moment) = (None, None);
    let usual = study::usual_end(scene.inputs.study(), info);
    scene.inputs.end = scene.inputs.end.filter(|end| (end / usual).ln().abs() < ANOTHER_SCALE.ln());
    let across = level_line(&info.domain, scene.probe.unwrap_or(info.home));
    scene.cut = scene.cut.map(|ends| if crosses(ends, &info.domain) { ends } else { across });

    let mut remarks = Vec::new();
    let is_known = |name: &String| info.names.contains(&name.to_lowercase());
    scene.inputs.conditions.retain(|text| {
        let condition = conditions::read(text).ok().flatten();
        let holds = condition.is_none_or(|own| own.selector.names.iter().all(is_known));
        remarks.extend(
            (!holds).then(|| {
                format!("This domain has no edge for `{}`, which is left out.", text.trim())
            }),
        );
        holds
    });
    remarks.extend(suit(scene, &info.domain));
    remarks
}

fn crosses([from, to]: [Point; 2], domain: &Domain) -> bool {
    let (bounds, length) = (domain.bounds(), (to[0] - from[0]).hypot(to[1] - from[1]));
    let room = zoom::zoomed(bounds, zoom::centre(bounds), 0.99);
    zoom::holds(room, from)
        && zoom::holds(room, to)
        && length > SHORTEST_CUT * zoom::extent(bounds)
        && !inner_points(domain, [from, to]).is_empty()
}

/// Puts plain data in the place of formulas that were made for a domain of another size or place,
/// and says so.
pub fn suit(scene: &mut Scene, domain: &Domain) -> Option<String> {
    let [x0, y0, x1, y1] = domain.bounds();
    let [x, y] = domain.inner_point();
    let lines =
        [[[x0, y], [x1, y]], [[x, y0], [x, y1]], [[x0, y0], [x1, y1]], [[x0, y1], [x1, y0]]];
    let lines = lines.map(|ends| inner_points(domain, ends));
    let inputs = &mut scene.inputs;
    let mut gone = Vec::new();
    for (slot, plain) in Slot::ALL.iter().copied().zip(["1", "0", "", "", ""]) {
        let formula = inputs::read(inputs.text(slot)).ok().flatten();
        if formula.is_some_and(|formula| !suits(&inputs.bind(&formula), slot, &lines)) {
            let old = std::mem::replace(&mut inputs.texts[slot as usize], plain.into());
            gone.push(format!("`{} = {}`", slot.word(), old.trim()));
        }
    }
    if gone.is_empty() {
        return None;
    }
    if is_idle(inputs) {
        inputs.texts[Slot::F as usize] = "1".into();
    }
    scene.range = None;
    let verb = if gone.len() == 1 { "does" } else { "do" };
    Some(format!(
        "{} {verb} not suit a domain of this size and place, so it opens with plain data.",
        gone.join(" and ")
    ))
}

fn is_idle(inputs: &Inputs) -> bool {
    let is_zero = |text: &String| matches!(text.trim(), "" | "0");
    inputs.texts.iter().all(is_zero) && inputs.conditions.is_empty() && inputs.sources.is_empty()
}

fn inner_points(domain: &Domain, [from, to]: [Point; 2]) -> Vec<Point> {
    // Unevenly, lest a wave fall in step with them.
    let along = |k: u32| (f64::from(k) + 0.5 + 0.3 * f64::from(k * k).sin()) / f64::from(SAMPLES);
    let point = |t: f64| [0, 1].map(|axis| from[axis] + t * (to[axis] - from[axis]));
    (0..SAMPLES)
        .map(along)
        .map(point)
        .filter(|&p| domain.contains(domain.frame().inward(p)))
        .collect()
}

fn suits(formula: &Formula, slot: Slot, lines: &[Vec<Point>]) -> bool {
    if formula.as_constant().is_some() {
        return true;
    }
    let lines: Vec<_> = lines.iter().map(|points| formula.values(points)).collect();
    let sizes = || lines.iter().flatten().map(|value| value.abs());
    let peak = sizes().fold(0.0, f64::max);
    let is_noise = |values: &Vec<f64>| {
        let rises = values.windows(2).map(|pair| pair[1] - pair[0]);
        let rises: Vec<_> =
            rises.filter(|rise| rise.abs() > 1e-6 * peak).map(|rise| rise > 0.0).collect();
        rises.windows(2).filter(|pair| pair[0] != pair[1]).count() > MOST_TURNS
    };
    // What g does inside says nothing of whether it vanishes, or has a value, on the boundary.
    let is_there = slot == Slot::G || peak > SIZES[0] && !sizes().any(f64::is_nan);
    is_there
        && (peak < SIZES[1] || slot == Slot::G && peak.is_infinite())
        && !lines.iter().any(is_noise)
}

#[cfg(test)]
mod tests {
    use gfnet_geometry::Outline;

    use super::*;
    use crate::gallery::GALLERY;
    use crate::link;

    fn plate([x0, y0, x1, y1]: [f64; 4]) -> Domain {
        Domain::new(Outline::Polygon(vec![[x0, y0], [x1, y0], [x1, y1], [x0, y1]]), vec![]).unwrap()
    }

    #[test]
    fn data_for_another_size_or_place_gives_way() {
        let opening = Scene::default().inputs.texts[0].clone();
        for (link, texts) in [
            ("", ["1", "0", ""]),
            ("f=x&g=sin(3y)", ["x", "0", ""]),
            ("exact=cos(pi x)", ["1", "", ""]),
            ("f=exp(-100(x^2+y^2))&g=5", ["1", "5", ""]),
            ("f=sqrt(1-x^2)", ["1", "", ""]),
            ("f=exp(x)", ["1", "", ""]),
            ("f=sin(x/10)&g=100(y==70)", ["sin(x/10)", "100(y==70)", ""]),
        ] {
            let mut scene = link::read(link).0;
            let before = scene.inputs.texts.clone();
            let remark = suit(&mut scene, &plate([10.0, 10.0, 110.0, 70.0]));
            assert_eq!(scene.inputs.texts[..3], texts, "{link}");
            assert_eq!(remark.is_some(), before[..3] != texts, "{link}");
            assert!(!link.is_empty() || remark.unwrap().contains(&opening));
        }
    }

    #[test]
    fn every_example_suits_every_built_in_domain() {
        let links = GALLERY.iter().flat_map(|group| group.1).map(|example| example.link);
        for link in links.chain([""]) {
            for name in ["square", "annulus", "lshape", "disc"] {
                assert_eq!(suit(&mut link::read(link).0, &Domain::named(name).unwrap()), None);
            }
        }
    }

    #[test]
    fn a_cut_is_kept_only_where_it_still_crosses_the_domain() {
        let cut = [[-1.0, 0.2], [1.0, 0.2]];
        assert!(crosses(cut, &Domain::named("annulus").unwrap()));
        assert!(!crosses(cut, &plate([-50.0, -30.0, 50.0, 30.0])));
        assert!(!crosses(cut, &plate([0.0, 0.0, 0.01, 0.01])));
    }
}
