//! Cuts the wall into panels: the edges of meshes, and the spans of integrals along the wall.

use gfnet_base::{Error, refuse};

use super::{C, Frame, Wall, cross, length, segment_distance};

/// Halving more panels than this means a sliver.
const MAX_HALVINGS: usize = 12_000;

/// A stretch of one wall, between two of its parameters.
#[derive(Clone, Copy, Debug)]
pub struct Panel {
    pub wall: Wall,
    pub span: [f64; 2],
}

impl Panel {
    pub fn length(&self) -> f64 {
        self.wall.length() * (self.span[1] - self.span[0])
    }

    /// The wall's parameter at the fraction `s` of the panel.
    pub fn parameter(&self, s: f64) -> f64 {
        self.span[0] + s * (self.span[1] - self.span[0])
    }

    pub fn point(&self, s: f64) -> C {
        self.wall.point(self.parameter(s))
    }

    pub fn halves(&self) -> [Self; 2] {
        let middle = self.parameter(0.5);
        [[self.span[0], middle], [middle, self.span[1]]].map(|span| Self { span, ..*self })
    }

    /// Whether it is too long for the width of the domain there, or for a re-entrant corner.
    fn is_crowded(&self, walls: &[Wall], size: f64) -> bool {
        let (middle, tangent) = self.wall.at(self.parameter(0.5));
        let reach = self.length();
        let graded = |wall: &Wall| {
            let near = |at: C| segment_distance(self.point(0.0), self.point(1.0), at) < 0.5 * reach;
            reach > size / 5.0
                && wall.start().is_some_and(|corner| corner.is_reentrant() && near(corner.at))
        };
        let facing = |wall: &Wall| {
            *wall != self.wall
                && !wall.adjoins(&self.wall)
                && wall.distance(middle) < 0.55 * reach
                && cross(tangent, wall.point(wall.nearest(middle)) - middle)
                    > -0.1 * reach * length(tangent)
        };
        // A panel much longer than a wall close by would hide that wall's scale.
        let dwarfs =
            |wall: &Wall| reach > 3.0 * wall.length() && wall.distance(middle) < 0.7 * reach;
        walls.iter().any(|wall| graded(wall) || facing(wall) || dwarfs(wall))
    }
}

/// The panels of each loop, in order: no longer than `size`, and shorter where the walls crowd.
pub fn panels(loops: &[Vec<Wall>], size: f64, frame: Frame) -> Result<Vec<Vec<Panel>>, Error> {
    let walls = loops.concat();
    let (mut all, mut halvings) = (Vec::new(), 0);
    for outline in loops {
        let mut done = Vec::new();
        for &wall in outline {
            let fewest = if wall.start().is_some() { 1.0 } else { 10.0 };
            let count = (wall.length() / size - 0.1).ceil().max(fewest);
            let even = (0..count as u32)
                .rev()
                .map(|k| Panel { wall, span: [k, k + 1].map(|k| f64::from(k) / count) });
            let mut open: Vec<_> = even.collect();
            while let Some(panel) = open.pop() {
                if !panel.is_crowded(&walls, size) {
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
