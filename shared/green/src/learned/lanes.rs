//! Quantities of a pack of targets, stored side by side so that loops over the pack vectorise.

use gfnet_geometry::C;
use gfnet_network::Jets;

use super::green::Green;
use crate::ansatz::levelled;
use crate::numeric::Jet;
use crate::prior::{Anchored, Image};

pub(super) const LANES: usize = 16;

/// A jet for each target of a pack.
#[derive(Clone, Copy, Default)]
pub(super) struct Lanes([[f64; LANES]; 4]);

impl Lanes {
    #[inline(always)]
    pub fn at(&self, s: usize) -> Jet {
        Jet::new(self.0[0][s], C::new(self.0[1][s], self.0[2][s]), self.0[3][s])
    }

    #[inline(always)]
    pub fn set(&mut self, s: usize, jet: Jet) {
        [self.0[0][s], self.0[1][s], self.0[2][s], self.0[3][s]] = jet.parts();
    }
}

/// A pack as one piece sees it.
#[derive(Clone, Copy, Default)]
pub(super) struct Images {
    anchors: [u32; LANES],
    /// The offset of `w` and then `w'`, in the places of a jet's four parts.
    map: [[f64; LANES]; 4],
    height: Lanes,
}

impl Images {
    #[inline(always)]
    pub fn set(&mut self, s: usize, Image { w, slope, height }: Image) {
        self.anchors[s] = w.anchor;
        [self.map[0][s], self.map[1][s], self.map[2][s], self.map[3][s]] =
            [w.offset.re, w.offset.im, slope.re, slope.im];
        self.height.set(s, height);
    }

    #[inline(always)]
    pub fn at(&self, s: usize) -> Image {
        let w =
            Anchored { anchor: self.anchors[s], offset: C::new(self.map[0][s], self.map[1][s]) };
        Image { w, slope: C::new(self.map[2][s], self.map[3][s]), height: self.height.at(s) }
    }
}

/// A point of a piece's `w` that differences are taken from.
pub(super) struct Origin {
    offset: C,
    /// A table spares each target a sum over a polygon's prevertices.
    anchors: Vec<f64>,
}

impl Origin {
    pub fn new(green: &Green, piece: usize, w: Anchored) -> Self {
        Self { offset: w.offset, anchors: green.prior.pieces()[piece].region.anchors(w) }
    }

    /// `w` less the origin, at each target.
    #[inline(always)]
    pub fn differences(&self, images: &Images) -> [[f64; LANES]; 2] {
        let [mut re, mut im, ..] = images.map;
        for s in 0..LANES {
            (re[s], im[s]) = (re[s] - self.offset.re, im[s] - self.offset.im);
        }
        if self.anchors.len() > 1 {
            for (re, &anchor) in re.iter_mut().zip(&images.anchors) {
                *re += self.anchors[anchor as usize];
            }
        }
        [re, im]
    }
}

#[inline(always)]
pub(super) fn levelled_lanes(plain: &Lanes, level: f64) -> Lanes {
    let mut gate = Lanes::default();
    for s in 0..LANES {
        gate.set(s, levelled(plain.at(s), level));
    }
    gate
}

#[inline(always)]
pub(super) fn put(inputs: &mut Jets, [row, start]: [usize; 2], lanes: &Lanes) {
    for (part, values) in inputs.parts.iter_mut().zip(&lanes.0) {
        for (slot, &value) in part.row_mut(row)[start..][..LANES].iter_mut().zip(values) {
            *slot = value as f32;
        }
    }
}

/// Adds a gate times its output.
#[inline(always)]
pub(super) fn add_product(sum: &mut Lanes, gate: &Lanes, outputs: &Jets, [row, start]: [usize; 2]) {
    let mut output = Lanes::default();
    for (values, part) in output.0.iter_mut().zip(&outputs.parts) {
        for (value, &stored) in values.iter_mut().zip(&part.row(row)[start..][..LANES]) {
            *value = stored.into();
        }
    }
    for s in 0..LANES {
        sum.set(s, sum.at(s) + gate.at(s) * output.at(s));
    }
}
