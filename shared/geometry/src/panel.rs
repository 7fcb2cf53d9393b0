//! Cuts the boundary into panels: the edges of meshes, and the spans of integrals along it.

use gfnet_base::{Error, refuse};

use super::{C, Curve, Frame, cross, length, segment_distance};

/// Halving more panels than this means a sliver.
const MAX_HALVINGS: usize = 12_000;
/// Panels beside a re-entrant corner are this many times shorter than the others.
const GRADING: f64 = 5.0;
/// A panel is halved if a curve lies in front within this share of its length, which keeps
/// the triangles across a narrow part about as long as they are wide.
const NARROW: f64 = 0.55;
/// A curve further behind it than this share of its length is across a hole, and does not count.
const BEHIND: f64 = 0.1;
/// A panel this many times longer than a curve within the next share of its length would hide that
/// curve's scale.
const DWARFING: f64 = 3.0;
const BESIDE: f64 = 0.7;
/// The fewest panels on a circle, so that curved elements stay near to straight ones.
const ARCS: f64 = 10.0;
/// An edge may pass a whole number of panels by this much, rather than get one more.
const STRETCH: f64 = 0.1;

/// A place on the boundary: the index of a curve among all of the domain's, plus its parameter.
pub type Station = f64;
/// The boundary from one station to a greater one.
pub type Stretch = [Station; 2];

/// A stretch of one curve, between two of its parameters.
#[derive(Clone, Copy, Debug)]
pub struct Panel {
    pub curve: Curve,
    pub span: [f64; 2],
}

impl Panel {
    #[inline]
    pub fn length(&self) -> f64 {
        self.curve.length() * (self.span[1] - self.span[0])
    }

    /// The curve's parameter at the fraction `s` of the panel.
    pub fn parameter(&self, s: f64) -> f64 {
        self.span[0] + s * (self.span[1] - self.span[0])
    }

    #[inline]
    pub fn point(&self, s: f64) -> C {
        self.curve.point(self.parameter(s))
    }

    pub fn halves(&self) -> [Self; 2] {
        let middle = self.parameter(0.5);
        [[self.span[0], middle], [middle, self.span[1]]].map(|span| Self { span, ..*self })
    }

    /// Whether it is too long for the width of the domain there, or for a re-entrant corner.
    fn is_crowded(&self, curves: &[Curve], size: f64) -> bool {
        let (middle, tangent) = self.curve.at(self.parameter(0.5));
        let reach = self.length();
        let graded = |curve: &Curve| {
            let near = |at: C| segment_distance(self.point(0.0), self.point(1.0), at) < 0.5 * reach;
            reach > size / GRADING
                && curve.start().is_some_and(|corner| corner.is_reentrant() && near(corner.at))
        };
        let facing = |curve: &Curve| {
            *curve != self.curve
                && !curve.adjoins(&self.curve)
                && curve.distance(middle) < NARROW * reach
                && cross(tangent, curve.point(curve.nearest(middle)) - middle)
                    > -BEHIND * reach * length(tangent)
        };
        let dwarfs = |curve: &Curve| {
            reach > DWARFING * curve.length() && curve.distance(middle) < BESIDE * reach
        };
        curves.iter().any(|curve| graded(curve) || facing(curve) || dwarfs(curve))
    }
}

/// The panels of each loop, in order: no longer than `size`, and shorter where the curves crowd.
pub fn panels(loops: &[Vec<Curve>], size: f64, frame: Frame) -> Result<Vec<Vec<Panel>>, Error> {
    let curves = loops.concat();
    let (mut all, mut halvings) = (Vec::new(), 0);
    for outline in loops {
        let mut done = Vec::new();
        for &curve in outline {
            let fewest = if curve.start().is_some() { 1.0 } else { ARCS };
            let count = (curve.length() / size - STRETCH).ceil().max(fewest);
            let even = (0..count as u32)
                .rev()
                .map(|k| Panel { curve, span: [k, k + 1].map(|k| f64::from(k) / count) });
            let mut open: Vec<_> = even.collect();
            while let Some(panel) = open.pop() {
                if !panel.is_crowded(&curves, size) {
                    done.push(panel);
                    continue;
                }
                halvings += 1;
                if halvings > MAX_HALVINGS {
                    let at = frame.place(panel.point(0.5));
                    refuse!(
                        Domain,
                        "the domain is a sliver near {at}, too thin to mesh; widen it there"
                    );
                }
                open.extend(panel.halves().into_iter().rev());
            }
        }
        all.push(done);
    }
    Ok(all)
}
