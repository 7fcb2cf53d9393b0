//! What becomes of a scene when it moves to another domain.

use gfnet_geometry::{Domain, Place};

use crate::aside::{Aside, stand_in};
use crate::inputs::{self, Inputs, Slot};
use crate::protocol::ModelInfo;
use crate::scene::Scene;
use crate::{Point, Word, zoom};

/// A formula is sampled at this many places on each of a few lines across the domain.
const SAMPLES: u32 = 400;
/// With more peaks and troughs than this on one line, its picture is noise.
const MOST_TURNS: usize = 24;
/// Values beyond these sizes overflow a picture, or leave it empty.
const SIZES: [f64; 2] = [1e-30, 1e25];
/// Locked colours are freed if the size of `u` for a unit source changes by more than this factor.
const ANOTHER_SCALE: f64 = 5.0;
/// A cut is kept if it has this share of the domain's size.
const SHORTEST_CUT: f64 = 0.1;

/// The line across the domain at the height of a point.
pub fn level_line(domain: &Domain, [_, y]: Point) -> [Point; 2] {
    let [x0, y0, x1, y1] = domain.bounds();
    [x0, x1].map(|x| [x, y.clamp(y0, y1)])
}

/// Sets aside what the new domain has no room for, and brings back what it has. Returns what the user
/// should know.
pub fn move_in(scene: &mut Scene, from: Option<&ModelInfo>, to: &ModelInfo) -> Option<String> {
    let fits = |point: &Point| to.domain.locate(*point) != Place::Outside;
    if let Some(probe) = scene.probe.take_if(|probe| !fits(probe)) {
        scene.aside.push(Aside::Probe(probe));
    }
    let [before, after] = [from, Some(to)].map(|info| info.map(|info| lines_across(&info.domain)));
    let suits_on = |lines: &Option<Lines>, inputs: &Inputs, slot: Slot, text: &str| {
        lines.as_ref().is_none_or(|lines| suits(inputs, slot, text, lines))
    };
    // A formula that suited neither domain is as the user wants it.
    let mut gone = Vec::new();
    for &slot in Slot::ALL {
        let text = scene.inputs.text(slot);
        if suits_on(&before, &scene.inputs, slot, text)
            && !suits_on(&after, &scene.inputs, slot, text)
        {
            let old =
                std::mem::replace(&mut scene.inputs.texts[slot as usize], stand_in(slot).into());
            gone.push(format!(
                "`{}`",
                scene.aside.push_mut(Aside::Unsuited(slot, old)).described().0
            ));
        }
    }
    for index in (0..scene.aside.len()).rev() {
        let returns = match &scene.aside[index] {
            Aside::Probe(probe) => scene.probe.is_none() && fits(probe),
            Aside::Unsuited(slot, text) => {
                scene.inputs.text(*slot) == stand_in(*slot)
                    && suits_on(&after, &scene.inputs, *slot, text)
            }
            Aside::Displaced(..) => false,
        };
        if returns {
            scene.bring_back(index);
        }
    }

    (scene.zoom, scene.moment) = (None, None);
    let across = level_line(&to.domain, scene.probe.unwrap_or(to.home));
    scene.cut = scene.cut.map(|ends| if crosses(ends, &to.domain) { ends } else { across });
    let size = |info: &ModelInfo| {
        zoom::extent(info.domain.bounds()).powi(2) / info.diffusivity(&scene.inputs)
    };
    let is_alike = from.is_some_and(|from| (size(from) / size(to)).ln().abs() < ANOTHER_SCALE.ln());
    scene.range = scene.range.filter(|_| is_alike && gone.is_empty());
    let [does, is] = if gone.len() == 1 { ["does", "is"] } else { ["do", "are"] };
    let gone = Some(gone.join(" and ")).filter(|gone| !gone.is_empty())?;
    Some(format!("{gone} {does} not suit a domain of this size and place, and {is} set aside."))
}

fn crosses([from, to]: [Point; 2], domain: &Domain) -> bool {
    let (bounds, length) = (domain.bounds(), (to[0] - from[0]).hypot(to[1] - from[1]));
    let room = zoom::zoomed(bounds, zoom::centre(bounds), 0.99);
    zoom::holds(room, from)
        && zoom::holds(room, to)
        && length > SHORTEST_CUT * zoom::extent(bounds)
        && !inner_points(domain, [from, to]).is_empty()
}

/// Gives a link with no data of its own plain data, if that of the opening example does not suit its domain.
pub fn suit_opening(scene: &mut Scene, domain: &Domain) {
    let inputs = &mut scene.inputs;
    if inputs.texts == Scene::default().inputs.texts
        && !suits(inputs, Slot::F, inputs.text(Slot::F), &lines_across(domain))
    {
        inputs.texts[Slot::F as usize] = stand_in(Slot::F).into();
    }
}

type Lines = [Vec<Point>; 4];

fn lines_across(domain: &Domain) -> Lines {
    let ([x0, y0, x1, y1], [x, y]) = (domain.bounds(), domain.inner_point());
    [[[x0, y], [x1, y]], [[x, y0], [x, y1]], [[x0, y0], [x1, y1]], [[x0, y1], [x1, y0]]]
        .map(|ends| inner_points(domain, ends))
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

fn suits(inputs: &Inputs, slot: Slot, text: &str, lines: &Lines) -> bool {
    let formula =
        inputs::read(text, &inputs.names()).ok().flatten().map(|formula| inputs.bind(&formula));
    let Some(formula) =
        formula.filter(|formula| formula.as_constant().is_none() && !formula.calls_data())
    else {
        return true;
    };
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
    fn data_for_another_size_or_place_does_not_suit() {
        let (lines, inputs) = (lines_across(&plate([10.0, 10.0, 110.0, 70.0])), Inputs::default());
        let suits = |slot, text| suits(&inputs, slot, text, &lines);
        for f in ["sin(3y)", "exp(-100(x^2+y^2))", "sqrt(1-x^2)", "exp(x)"] {
            assert!(!suits(Slot::F, f), "{f}");
        }
        assert!(
            suits(Slot::F, "sin(x/10)") && suits(Slot::G, "100(y==70)") && suits(Slot::F, "x +")
        );
    }

    #[test]
    fn every_example_suits_every_built_in_domain() {
        let links = GALLERY.iter().flat_map(|group| group.1).map(|example| example.link);
        for link in links.chain([""]) {
            let inputs = link::read(link).0.inputs;
            for name in ["square", "annulus", "lshape", "disc"] {
                let lines = lines_across(&Domain::named(name).unwrap());
                assert!(Slot::ALL.iter().all(|&slot| suits(
                    &inputs,
                    slot,
                    inputs.text(slot),
                    &lines
                )));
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
