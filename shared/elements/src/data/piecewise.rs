//! Something that is one thing on each stretch of the boundary.

use gfnet_geometry::{Domain, Station, Stretch};

#[derive(Clone, Debug, PartialEq)]
pub struct Piecewise<T> {
    /// Where each piece starts, and where the last one ends.
    ends: Vec<Station>,
    pieces: Vec<T>,
}

impl<T: Clone> Piecewise<T> {
    pub fn new(domain: &Domain, everywhere: T) -> Self {
        Self { ends: domain.whole().into(), pieces: vec![everywhere] }
    }

    /// The index of the piece at a station.
    pub fn index(&self, station: Station) -> usize {
        self.ends.partition_point(|&end| end <= station).clamp(1, self.pieces.len()) - 1
    }

    pub fn piece(&self, index: usize) -> (Stretch, &T) {
        ([self.ends[index], self.ends[index + 1]], &self.pieces[index])
    }

    pub fn at(&self, station: Station) -> &T {
        &self.pieces[self.index(station)]
    }

    pub fn iter(&self) -> impl Iterator<Item = (Stretch, &T)> {
        (0..self.pieces.len()).map(|index| self.piece(index))
    }

    pub fn map<U>(&self, change: impl Fn(&T) -> U) -> Piecewise<U> {
        Piecewise { ends: self.ends.clone(), pieces: self.pieces.iter().map(change).collect() }
    }

    /// The pieces on a stretch, which are cut to its ends.
    pub fn on(&mut self, stretch: Stretch) -> &mut [T] {
        let [first, last] = stretch.map(|end| {
            let next = self.ends.partition_point(|&own| own < end).min(self.pieces.len());
            if next > 0 && self.ends[next] > end {
                self.ends.insert(next, end);
                self.pieces.insert(next, self.pieces[next - 1].clone());
            }
            next
        });
        &mut self.pieces[first..last]
    }
}
