//! The order of elimination, and the dense fronts that it leads to. They depend on the mesh alone.

use faer::dyn_stack::{MemBuffer, MemStack};
use faer::sparse::SymbolicSparseColMatRef;
use faer::sparse::linalg::amd;

/// A *part* is a set of nodes that have the same neighbours, such as those within one edge.
pub struct Fronts {
    /// Each comes after its children.
    pub(super) list: Vec<Front>,
}

#[derive(Default)]
pub(super) struct Front {
    /// In the order of elimination. The first `pivots` of them are eliminated here.
    pub parts: Vec<u32>,
    pub pivots: usize,
    /// Whose matrices it adds up.
    pub elements: Vec<u32>,
    pub children: Vec<u32>,
}

/// For each part, its turn in the order of approximate minimum degree.
fn turns<const N: usize>(count: usize, elements: &[[u32; N]]) -> Vec<u32> {
    let mut pairs = Vec::new();
    for parts in elements {
        for (k, &a) in parts.iter().enumerate() {
            pairs.extend(
                parts[..k].iter().map(|&b| u64::from(a.max(b)) << 32 | u64::from(a.min(b))),
            );
        }
    }
    pairs.sort_unstable();
    pairs.dedup();
    let first_of = |column: u64| pairs.partition_point(|pair| pair >> 32 < column) as u32;
    let starts = Vec::from_iter((0..=count as u64).map(first_of));
    let rows = Vec::from_iter(pairs.iter().map(|&pair| pair as u32));
    let pattern = SymbolicSparseColMatRef::new_checked(count, count, &starts, None, &rows);
    let mut memory = MemBuffer::new(amd::order_maybe_unsorted_scratch::<u32>(count, rows.len()));
    let (stack, mut order, mut turns) =
        (MemStack::new(&mut memory), vec![0; count], vec![0; count]);
    amd::order_maybe_unsorted(&mut order, &mut turns, pattern, Default::default(), stack)
        .map_or_else(|_| (0..count as u32).collect(), |_| turns)
}

impl Fronts {
    /// For `count` parts, and the parts of each element.
    pub fn new<const N: usize>(count: usize, elements: &[[u32; N]]) -> Self {
        let turns = turns(count, elements);
        let turn = |&part: &u32| turns[part as usize] as usize;
        let mut waiting = Vec::from_iter((0..count).map(|_| Front::default()));
        for (parts, index) in elements.iter().zip(0..) {
            let front = &mut waiting[parts.iter().map(turn).min().unwrap_or(0)];
            front.elements.push(index);
            front.parts.extend(parts);
        }
        let mut list: Vec<Front> = Vec::new();
        for now in 0..count {
            let mut front = Front { pivots: 1, ..std::mem::take(&mut waiting[now]) };
            front.parts.sort_unstable_by_key(turn);
            front.parts.dedup();
            // A child that leaves all of these parts becomes one front with this.
            let is_whole = |&child: &u32| {
                let Front { parts, pivots, .. } = &list[child as usize];
                parts.len() - pivots == front.parts.len()
            };
            if let Some(k) = front.children.iter().position(is_whole) {
                let child = std::mem::take(&mut list[front.children.swap_remove(k) as usize]);
                (front.parts, front.pivots) = (child.parts, child.pivots + 1);
                front.elements.extend(child.elements);
                front.children.extend(child.children);
            }
            front.pivots = front.pivots.min(front.parts.len());
            if let left @ [next, ..] = &front.parts[front.pivots..] {
                waiting[turn(next)].parts.extend(left);
                waiting[turn(next)].children.push(list.len() as u32);
            }
            list.push(front);
        }
        Self { list }
    }
}
