//! One sort for all lists whose order is no inner loop. The standard one is compiled anew for each use, at about
//! 5 kB of the page's download.

use std::cmp::Ordering;

#[inline(never)]
fn order(count: usize, compare: &dyn Fn(usize, usize) -> Ordering) -> Vec<usize> {
    let mut order = Vec::from_iter(0..count);
    order.sort_by(|&a, &b| compare(a, b));
    order
}

/// A stable sort.
pub fn sort_by<T>(items: &mut [T], compare: impl Fn(&T, &T) -> Ordering) {
    let mut order = order(items.len(), &|a, b| compare(&items[a], &items[b]));
    // Each cycle of the permutation is walked once, and is then marked as being in place.
    for start in 0..items.len() {
        let mut place = start;
        while let from = std::mem::replace(&mut order[place], place)
            && from != start
            && from != place
        {
            items.swap(place, from);
            place = from;
        }
    }
}

#[cfg(test)]
#[test]
fn it_agrees_with_the_standard_sort() {
    for count in 0..60 {
        let mut items = Vec::from_iter((0..count).map(|k: u32| ((k * k * 7 + count) % 11, k)));
        let mut expected = items.clone();
        expected.sort_by_key(|item| item.0);
        sort_by(&mut items, |a, b| a.0.cmp(&b.0));
        assert_eq!(items, expected);
    }
}
