//! The triangles of a first mesh: filled in between its sides, opened along slits, and joined across periods.

use std::collections::{HashMap, HashSet};
use std::f64::consts::PI;
use std::sync::Arc;

use gfnet_base::{Error, refuse};
use gfnet_geometry::{C, Domain, Station, Triangulation, Vertices};
use gfnet_problem::Problem;

use super::bisection::{ATTEMPTS, Onward, SMALLEST, Triangles, edges};
use super::curves::{Curves, Position, SNAP};
use super::initial::{Chord, chords, halved, matched, settled};
use crate::conditions::Period;

/// With edges of about `size`, and a vertex at each of the `cuts`. With them come the vertices at which
/// `u` may be singular.
pub(super) fn triangles(
    problem: &Problem,
    size: f64,
    (cuts, periods): (&[Station], &[Period]),
) -> Result<(Triangles, Vec<u32>), Error> {
    let (domain, mut curves) = (problem.domain(), Curves::new(problem.domain()));
    let mut positions = Vec::from_iter(cuts.iter().filter_map(|&cut| curves.position(domain, cut)));
    curves.add_borders(problem.borders(), &mut positions);
    let on_slits = cuts.iter().filter(|&&cut| cut > domain.curves().len() as f64);
    positions.extend(on_slits.flat_map(|&cut| curves.on_slits(domain.point_at(cut))));
    let curves = Arc::new(curves);
    let mut loops = chords((domain, &curves), size, (positions, periods))?;
    let mut filled = within((domain, &curves), &loops, size, periods)?;
    // The triangulation sees only chords, and may put a vertex between one and its curve.
    for _ in 0..ATTEMPTS {
        let folded = filled.0.folded();
        if folded.is_empty() {
            break;
        }
        let is_folded = |chord: &Chord| {
            folded.iter().any(|at| (chord.stretch[0]..chord.stretch[1]).contains(at))
        };
        loops = matched((domain, &curves), periods, halved(&curves, &loops, is_folded));
        if !curves.borders.is_empty() {
            loops = settled((domain, &curves), periods, loops)?;
        }
        filled = within((domain, &curves), &loops, size, periods)?;
    }
    Ok(filled)
}

/// The sides of a mesh, as edges between numbered points.
struct Sides {
    points: Vertices,
    /// By the two ends of each.
    walls: HashMap<[u32; 2], Onward>,
    borders: HashMap<[u32; 2], [Position; 2]>,
    /// Those of the boundary and those inside, in a fixed order.
    lists: [Vec<[u32; 2]>; 2],
    joints: HashSet<u32>,
}

impl Sides {
    fn new(domain: &Domain, curves: &Curves, loops: &[Vec<Chord>]) -> Self {
        let (walls, borders, lists, joints) = Default::default();
        let mut sides = Self { points: Vertices::new(SMALLEST), walls, borders, lists, joints };
        let (outlines, inner) = loops.split_at(curves.loops.len());
        for chords in outlines {
            let first = sides.points.points.len();
            for (k, chord) in chords.iter().enumerate() {
                let edge = [sides.points.push(chord.ends[0]), first + (k + 1) % chords.len()]
                    .map(|v| v as u32);
                let stretch @ [start, _] = chord.stretch;
                let angle = if start.fract() == 0.0 { curves.angles[start as usize] } else { PI };
                let (station, angle) =
                    (curves.station(domain, stretch), chord.starts_at_a_joint.then_some(angle));
                sides.walls.insert(edge, Onward { next: edge[1], stretch, station, angle });
                sides.joints.extend(angle.map(|_| edge[0]));
                sides.lists[0].push(edge);
            }
        }
        for (chords, &(_, is_slit)) in inner.iter().zip(&curves.borders) {
            for (k, chord) in chords.iter().enumerate() {
                let [a, b] = chord.ends.map(|end| sides.points.index(end) as u32);
                sides.joints.extend(chord.starts_at_a_joint.then_some(a));
                sides.joints.extend((k + 1 == chords.len()).then_some(b));
                for (edge, stretch) in
                    [([a, b], chord.stretch), ([b, a], curves.reversed(chord.stretch))]
                {
                    if is_slit {
                        let station = domain.station((chord.ends[0] + chord.ends[1]) / 2.0);
                        sides
                            .walls
                            .insert(edge, Onward { next: edge[1], stretch, station, angle: None });
                    } else {
                        sides.borders.insert(edge, stretch);
                    }
                }
                sides.lists[1].push([a, b]);
            }
        }
        sides
    }

    /// The same triangles, with a vertex of its own for each sector that slits part around a point, and
    /// with no vertex outside the domain. For each new vertex it also gives the old one.
    fn opened(&self, triangles: &[[u32; 3]]) -> (Vec<[u32; 3]>, Vec<u32>) {
        let sides = triangles
            .iter()
            .enumerate()
            .flat_map(|(index, &t)| edges(t).into_iter().zip([0, 1, 2].map(|k| (index, k))));
        let owners: HashMap<_, _> = sides.collect();
        let (mut renamed, mut old) = (vec![[u32::MAX; 3]; triangles.len()], Vec::new());
        let starts = self.lists.iter().flatten().flat_map(|&[a, b]| [[a, b], [b, a]]);
        let inner = triangles.iter().flat_map(|&triangle| edges(triangle));
        for mut edge in starts.filter(|edge| self.walls.contains_key(edge)).chain(inner) {
            let count = old.len();
            while let Some(&(index, k)) =
                owners.get(&edge).filter(|&&(index, k)| renamed[index][k] == u32::MAX)
            {
                old.resize(count + 1, edge[0]);
                (renamed[index][k], edge[1]) = (count as u32, triangles[index][(k + 2) % 3]);
                if self.walls.contains_key(&[edge[1], edge[0]]) {
                    break;
                }
            }
        }
        (renamed, old)
    }
}

fn within(
    (domain, curves): (&Domain, &Arc<Curves>),
    loops: &[Vec<Chord>],
    size: f64,
    periods: &[Period],
) -> Result<(Triangles, Vec<u32>), Error> {
    let sides = Sides::new(domain, curves, loops);
    let Triangulation { vertices, triangles, .. } = if curves.borders.is_empty() {
        let starts = loops.iter().map(|chords| chords.iter().map(|chord| chord.ends[0]).collect());
        Triangulation::within(&Vec::from_iter(starts), size, domain.frame())?
    } else {
        Triangulation::around_edges(
            &sides.points.points,
            [&sides.lists[0], &sides.lists[1]],
            size,
            domain.frame(),
        )?
    };
    let (renamed, old) = match curves.borders.is_empty() {
        true => (triangles.clone(), (0..vertices.len() as u32).collect()),
        false => sides.opened(&triangles),
    };
    let (mut onward, mut borders) = (vec![None; old.len()], HashMap::new());
    for (edge, [a, b]) in
        triangles.into_iter().flat_map(edges).zip(renamed.iter().copied().flat_map(edges))
    {
        if let Some(&wall) = sides.walls.get(&edge) {
            let angle = wall.angle.or(sides.joints.contains(&edge[0]).then_some(PI));
            onward[a as usize] = Some(Onward { next: b, angle, ..wall });
        }
        borders.extend(sides.borders.get(&edge).map(|&stretch| ([a, b], stretch)));
    }
    let vertices = old.iter().map(|&v| vertices[v as usize]).collect();
    let mut mesh = Triangles::new(curves.clone(), (vertices, renamed), onward, borders);
    pair_twins(&mut mesh, domain, periods)?;
    if !domain.slits().is_empty() {
        check_connected(&mesh, domain)?;
    }
    mesh.flatten_curves();
    Ok((mesh, (0..old.len() as u32).filter(|&v| sides.joints.contains(&old[v as usize])).collect()))
}

fn pair_twins(mesh: &mut Triangles, domain: &Domain, periods: &[Period]) -> Result<(), Error> {
    let (mut middles, mut periodic) = (Vertices::new(2.0 * SNAP), Vec::<(u32, C)>::new());
    for (start, onward) in (0..).zip(&mesh.onward).filter_map(|(v, onward)| Some((v, (*onward)?))) {
        let Some(shift) = Period::shift_at(periods, onward.station) else { continue };
        let middle = (mesh.vertices[start as usize] + mesh.vertices[onward.next as usize]) / 2.0;
        middles.push(middle);
        periodic.push((start, middle + shift));
    }
    for &(start, image) in &periodic {
        let Some(twin) = middles.find(image) else {
            let at = domain.frame().place(image);
            refuse!(
                Condition,
                "two periodic parts differ near {at}; make one a translate of the other"
            );
        };
        mesh.twins.insert(start, periodic[twin].0);
    }
    Ok(())
}

fn check_connected(mesh: &Triangles, domain: &Domain) -> Result<(), Error> {
    let (mut is_reached, mut open) = (vec![false; mesh.triangles.len()], vec![0]);
    while let Some(index) = open.pop() {
        if !std::mem::replace(&mut is_reached[index], true) {
            let beyond =
                edges(mesh.triangles[index]).map(|[a, b]| mesh.twin([a, b]).unwrap_or([b, a]));
            open.extend(beyond.iter().filter_map(|edge| mesh.owners.get(edge)));
        }
    }
    if let Some(index) = is_reached.iter().position(|is_reached| !is_reached) {
        let at = domain.frame().place(
            mesh.triangles[index].iter().map(|&v| mesh.vertices[v as usize]).sum::<C>() / 3.0,
        );
        refuse!(
            Domain,
            "slits cut off the part around {at} from the rest; leave a gap, or solve each part by itself"
        );
    }
    Ok(())
}
