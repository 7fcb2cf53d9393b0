//! Chooses a block's inputs and gates, and its first weights.

use fastrand::Rng;
use gfnet_geometry::{C, Curve, Domain};
use gfnet_green::ansatz::{Ansatz, Coordinate, Gate, Input};
use gfnet_green::learned::Green;
use gfnet_green::prior::{Anchored, Region};
use gfnet_network::{Activation, Network};

use super::small_hole::SmallHole;
use crate::subdomain::Subdomain;

/// Outlines nearer to each other than this, in the frame, make a neck in which `G` dies quickly.
const NARROW: f64 = 0.2;
/// A point this near an outline lies on it.
const ITS_OWN: f64 = 1e-9;
/// A gate levels off at the squared distance `1/level`, about that over which `G` decays. The level
/// is the sum of these shares: for any hole or coefficient, of `r/a`, and of a neck's narrowness.
const BASE_LEVEL: f64 = 0.5;
const LEVEL_PER_REACTION: f64 = 0.01;
const LEVEL_PER_NECK: f64 = 2.0;
/// Under a strong reaction `G` is nothing far from the block, so the inputs draw that part in.
const BEND_PER_REACTION: f64 = 0.003;
/// A new neuron's weights are uniform within the root of this over its fan-in. With sines, that
/// keeps each layer's argument over about one period (Sitzmann et al. 2020 have half of it).
const VARIANCE: f32 = 12.0;

fn distance(outline: &[Curve], z: C) -> f64 {
    outline.iter().map(|curve| curve.distance(z)).fold(f64::MAX, f64::min)
}

/// The least distance in the subdomain from one outline to another.
fn gap(domain: &Domain, subdomain: &Subdomain) -> f64 {
    let from = |&(z, _): &(C, C)| domain.loops().iter().map(move |outline| distance(outline, z));
    subdomain
        .boundary_points
        .iter()
        .flat_map(from)
        .filter(|&distance| distance > ITS_OWN)
        .fold(f64::MAX, f64::min)
}

/// It takes coordinates from no more than `most_mapped` pieces, the nearest.
pub fn ansatz(green: &Green, subdomain: &Subdomain, most_mapped: usize) -> Ansatz {
    let (problem, prior) = (green.problem(), green.prior());
    let reaction = problem.reactions(&[subdomain.inner_point])[0];
    let plain = problem.is_poisson() && problem.domain().loops().len() == 1;
    let neck = ((NARROW / gap(problem.domain(), subdomain)).powi(2) - 1.0).max(0.0);
    let level = if plain { 0.0 } else { BASE_LEVEL }
        + LEVEL_PER_REACTION * reaction
        + LEVEL_PER_NECK * neck;
    let bend = BEND_PER_REACTION * reaction;
    let mut ansatz = Ansatz {
        coordinates: vec![
            Coordinate::Local { centre: subdomain.centre, gain: (1.0 + bend).sqrt(), bend },
            Coordinate::Local {
                centre: subdomain.centre,
                gain: 0.5 / subdomain.half.re.max(subdomain.half.im),
                bend: 0.0,
            },
        ],
        inputs: vec![Input::Point(0), Input::Source(1)],
        gates: vec![Gate::Mirror { level }],
        amplitude: None,
    };
    if !problem.is_poisson() {
        ansatz.gates.push(Gate::MirrorLog { level });
        ansatz.amplitude = Some(level);
    }
    for (piece, centre) in mapped_pieces(green, subdomain, most_mapped) {
        let (coordinate, region) = (ansatz.coordinates.len(), &prior.pieces()[piece].region);
        ansatz.coordinates.push(Coordinate::Mapped { piece, centre });
        ansatz.inputs.push(Input::Point(coordinate));
        ansatz.inputs.push(Input::Source(coordinate));
        if region.is_hole() {
            ansatz.inputs.push(Input::Logarithm(coordinate));
        }
        if SmallHole::all(problem.domain()).any(|hole| hole.outline == piece) {
            ansatz.inputs.push(Input::SourceLogarithm(coordinate));
        }
        ansatz.gates.push(Gate::Mapped { coordinate, level });
    }
    ansatz
}

/// The pieces whose maps give the network coordinates, each with the image to centre them on:
/// re-entrant wedges, holes and polygons, near which `G` is no smooth function of `x`.
fn mapped_pieces(green: &Green, subdomain: &Subdomain, most: usize) -> Vec<(usize, Anchored)> {
    let prior = green.prior();
    let centre = |(piece, region): (usize, &Region)| {
        let centre = match region {
            Region::Wedge { exponent, .. } if *exponent < 1.0 => Anchored::default(),
            Region::Circle { outside: true, .. } => Anchored::default(),
            Region::Polygon(map) => {
                map.pole().unwrap_or_else(|| prior.mapped(piece, subdomain.inner_point))
            }
            _ => return None,
        };
        Some((piece, centre))
    };
    let mut mapped: Vec<_> =
        prior.pieces().iter().map(|piece| &piece.region).enumerate().filter_map(centre).collect();
    if mapped.len() > most {
        // So many pieces are one for each outline.
        let away = |piece: usize| {
            distance(&green.problem().domain().loops()[piece], subdomain.inner_point)
        };
        mapped.sort_by(|a, b| away(a.0).total_cmp(&away(b.0)));
        mapped.truncate(most);
    }
    mapped
}

/// The output layer is zero, so training starts from the prior.
pub fn network(ansatz: &Ansatz, width: usize, depth: usize, rng: &mut Rng) -> Network {
    let mut widths = vec![0; depth + 2];
    (widths[0], widths[depth + 1]) = (ansatz.features(), ansatz.outputs());
    widen(&Network::zeros(widths, Activation::Sin), width, rng)
}

/// The same function with more neurons, whose outgoing weights start at zero.
pub fn widen(old: &Network, width: usize, rng: &mut Rng) -> Network {
    let mut widths = vec![width; old.widths.len()];
    (widths[0], widths[old.widths.len() - 1]) = (old.inputs(), old.outputs());
    let mut new = Network::zeros(widths, old.activation);
    for (before, after) in old.layers().into_iter().zip(new.layers()) {
        let mut kept = old.weights[before.range()].chunks(before.inputs + 1);
        for neuron in new.weights[after.range()].chunks_mut(after.inputs + 1) {
            if let Some(kept) = kept.next() {
                neuron[..before.inputs].copy_from_slice(&kept[..before.inputs]);
                neuron[after.inputs] = kept[before.inputs];
            } else {
                let spread = (VARIANCE / after.inputs as f32).sqrt();
                neuron.fill_with(|| spread * (2.0 * rng.f32() - 1.0));
                neuron[after.inputs] = 2.0 * rng.f32() - 1.0;
            }
        }
    }
    new
}
