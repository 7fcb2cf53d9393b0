//! Joins loose edges, in any order and direction, into closed loops.

use std::collections::HashMap;

use gfnet_base::{Error, brief, refuse};
use gfnet_geometry::{C, Edge, Path, SLIT};

use super::affine::{at, size};
use super::notes::Notes;
use super::twins::{DOUBLED, share_names, twins};

/// Ends are joined within each of these shares of the drawing's size in turn, so that short edges
/// survive beside wider gaps. The first is only rounding, and goes without a note.
const GAPS: [f64; 5] = [1e-10, 1e-7, 1e-6, 1e-5, 2e-4];
/// Edges between the same ends are doubles if they agree to this share of their length.
const ALIKE: f64 = 1e-4;

/// Edges end to end, not yet closed.
type Chain = Vec<Edge>;

fn ends(chain: &Chain) -> [C; 2] {
    [chain[0].ends()[0], chain[chain.len() - 1].ends()[1]]
}

/// The loops, and the chains that would not close.
pub fn loops(edges: Vec<Edge>, notes: &mut Notes) -> Result<(Vec<Path>, Vec<Chain>), Error> {
    let size = size(edges.iter())?;
    let loose = || Vec::from_iter(edges.iter().map(|edge| vec![edge.clone()]));
    let is_whole =
        |found: &Result<(_, Vec<_>), _>| found.as_ref().is_ok_and(|own| own.1.is_empty());
    let mut told = Notes::default();
    let mut found = joined(loose(), size, &mut told);
    // Lines a hair apart may be the sides of a thin part. They count as one only if nothing else
    // closes the outline.
    let mut count = edges.len();
    for gap in GAPS[1..].iter().map(|share| share * size) {
        if is_whole(&found) {
            break;
        }
        let (all, mut own) = (loose(), Notes::default());
        let nodes = nodes(&all, gap);
        let links = without_doubles(all.into_iter().zip(nodes).collect(), gap, &mut own);
        if links.len() < std::mem::replace(&mut count, links.len()) {
            let again = joined(links.into_iter().map(|link| link.0).collect(), size, &mut own);
            if is_whole(&again) {
                (found, told) = (again, own);
            }
        }
    }
    notes.append(told);
    let (mut closed, open) = found?;
    for [kept, dropped] in twins(&Vec::from_iter(&closed), size) {
        let twin = std::mem::take(&mut closed[dropped]);
        share_names(&twin.0, &mut closed[kept].0);
        (!twin.0.is_empty()).then(|| notes.add(DOUBLED));
    }
    closed.retain(|path| !path.0.is_empty());
    Ok((closed, open))
}

fn joined(
    mut open: Vec<Chain>,
    size: f64,
    notes: &mut Notes,
) -> Result<(Vec<Path>, Vec<Chain>), Error> {
    let (mut closed, mut widest) = (Vec::new(), 0.0);
    for gap in GAPS.map(|share| share * size) {
        let nodes = nodes(&open, gap);
        let links = without_doubles(open.into_iter().zip(nodes).collect(), gap, notes);
        open = walk(links, &mut closed, &mut widest)?;
    }
    if widest > GAPS[0] * size {
        notes.add(format!("gaps of up to {widest:.1e} between ends are closed"));
    }
    Ok((closed, open))
}

/// The loops, if every edge is part of one.
pub fn closed_loops(edges: Vec<Edge>, notes: &mut Notes) -> Result<Vec<Path>, Error> {
    let (closed, open) = loops(edges, notes)?;
    let loose: Vec<_> = open.iter().flat_map(ends).collect();
    let Some(&end) = loose.first() else { return Ok(closed) };
    let other = loose[1..]
        .iter()
        .min_by(|a, b| (*a - end).norm().total_cmp(&(*b - end).norm()))
        .unwrap_or(&end);
    refuse!(
        Domain,
        "an outline is open at {}, and the nearest loose end is {} away, at {}; close the gap, or \
         remove the line or leave out its layer",
        at(end),
        brief((other - end).norm()),
        at(*other)
    )
}

/// A number for each end of each chain, the same for ends within `gap`.
pub fn nodes(chains: &[Chain], gap: f64) -> Vec<[usize; 2]> {
    let origin = chains.first().map_or(C::ZERO, |chain| ends(chain)[0]);
    let (mut squares, mut count) = (HashMap::<[i64; 2], Vec<(C, usize)>>::new(), 0);
    let mut node = |z: C| {
        let [x, y] = [(z - origin).re, (z - origin).im].map(|v| (v / gap).floor() as i64);
        let around = (0..9).filter_map(|k| squares.get(&[x + k % 3 - 1, y + k / 3 - 1]));
        let known = around.flatten().find(|known| (known.0 - z).norm() <= gap).map(|known| known.1);
        known.unwrap_or_else(|| {
            squares.entry([x, y]).or_default().push((z, count));
            count += 1;
            count - 1
        })
    };
    chains.iter().map(|chain| ends(chain).map(&mut node)).collect()
}

fn without_doubles(
    links: Vec<(Chain, [usize; 2])>,
    gap: f64,
    notes: &mut Notes,
) -> Vec<(Chain, [usize; 2])> {
    // The mean of a chain's points does not depend on its direction.
    let centroid = |chain: &Chain| {
        let middles = chain.iter().flat_map(|edge| &edge.spans).map(|span| span.point(0.5));
        middles.clone().sum::<C>() / middles.count() as f64
    };
    let (mut kept, mut between) = (Vec::<(Chain, _)>::new(), HashMap::<_, Vec<usize>>::new());
    for (chain, [from, to]) in links {
        let reach = chain
            .iter()
            .flat_map(Edge::points)
            .map(|z| (z - ends(&chain)[0]).norm())
            .fold(0.0, f64::max);
        if from == to && reach <= 2.0 * gap {
            notes.add("an edge of no length is left out");
            continue;
        }
        let others = between.entry([from.min(to), from.max(to)]).or_default();
        // More than two between the same ends are refused in any case.
        let is_twin =
            |&&k: &&usize| (centroid(&kept[k].0) - centroid(&chain)).norm() <= gap + ALIKE * reach;
        if let Some(&twin) = others.iter().take(3).find(is_twin) {
            share_names(&chain, &mut kept[twin].0);
            notes.add(DOUBLED);
            continue;
        }
        others.push(kept.len());
        kept.push((chain, [from, to]));
    }
    kept
}

/// Joins the chains that share a node. Those that close go to `closed`, and the rest are returned.
fn walk(
    links: Vec<(Chain, [usize; 2])>,
    closed: &mut Vec<Path>,
    widest: &mut f64,
) -> Result<Vec<Chain>, Error> {
    let mut meeting = HashMap::<usize, Vec<usize>>::new();
    for (index, (chain, nodes)) in links.iter().enumerate() {
        for (&node, z) in nodes.iter().zip(ends(chain)) {
            meeting.entry(node).or_default().push(index);
            if meeting[&node].len() > 2 {
                refuse!(
                    Domain,
                    "three or more lines meet at {}, so the outline could go on in two ways; remove those that are no part of it. {SLIT}",
                    at(z)
                );
            }
        }
    }
    let (mut links, mut open) = (Vec::from_iter(links.into_iter().map(Some)), Vec::new());
    for first in 0..links.len() {
        let Some((mut chain, [mut start, mut end])) = links[first].take() else { continue };
        // Forwards, and then from the other end.
        for _ in 0..2 {
            while let Some((mut next, [from, to])) =
                meeting[&end].iter().find_map(|&k| links[k].take())
            {
                if from != end {
                    reverse(&mut next);
                }
                end = if from == end { to } else { from };
                let joint = chain.len();
                chain.append(&mut next);
                *widest = join(&mut chain, [joint - 1, joint]).max(*widest);
            }
            reverse(&mut chain);
            (start, end) = (end, start);
        }
        if start == end {
            let last = chain.len() - 1;
            *widest = join(&mut chain, [last, 0]).max(*widest);
            closed.push(Path(chain));
        } else {
            open.push(chain);
        }
    }
    Ok(open)
}

fn reverse(chain: &mut Chain) {
    chain.reverse();
    chain.iter_mut().for_each(Edge::reverse);
}

/// Makes one edge end where another starts, and returns how far they were apart. A line stays
/// where it is if a curve can move, since it may be level or upright.
fn join(chain: &mut Chain, [before, after]: [usize; 2]) -> f64 {
    let (end, start) = (chain[before].ends()[1], chain[after].ends()[0]);
    if chain[before].is_straight() && !chain[after].is_straight() {
        chain[after].set_end(0, end);
    } else {
        chain[before].set_end(1, start);
    }
    (end - start).norm()
}
