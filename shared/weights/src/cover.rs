//! Whether a checkpoint's blocks cover a domain.

use gfnet_base::{Error, place_within as place, refuse};
use gfnet_geometry::Domain;

use crate::checkpoint::{Checkpoint, Part};

/// The domain is sampled at this many points for each block, and at `FEWEST_POINTS` or more in all.
const POINTS_A_BLOCK: usize = 100;
const FEWEST_POINTS: usize = 2000;
/// The authors' program trains no block that holds no vertex of its mesh. So the networks may leave out
/// this fraction of an average block's area, in any one place, and the nearest one answers there.
const GRAZING: f64 = 0.1;

impl Checkpoint {
    /// Refuses a domain that has a part with no network, and gives the notes on lesser misfits.
    pub(crate) fn cover(&self, domain: &Domain) -> Result<Vec<String>, Error> {
        let Some([x0, y0, x1, y1]) = self.bounds() else { return Ok(Vec::new()) };
        let points = domain.scattered(FEWEST_POINTS.max(POINTS_A_BLOCK * self.parts.len()));
        let holds = |part: &Part, [x, y]: [f64; 2]| {
            part.bounds
                .is_some_and(|[x0, y0, x1, y1]| (x0..=x1).contains(&x) && (y0..=y1).contains(&y))
        };
        // Each part counts the points that fall to it, and the last entry those that no part holds.
        let (mut counts, mut stray) = (vec![0; self.parts.len() + 1], [0.0; 2]);
        for &point in &points {
            let holders = || self.parts.iter().enumerate().filter(|own| holds(own.1, point));
            let holder =
                holders().find(|own| own.1.perceptron.is_some()).or_else(|| holders().next());
            counts[holder.map_or(self.parts.len(), |own| own.0)] += 1;
            stray = if holder.is_none() { point } else { stray };
        }
        let allowed = GRAZING * points.len() as f64 / self.perceptrons().count().max(1) as f64;
        let (size, mut notes) = (domain.frame().scale, Vec::new());
        if f64::from(counts[self.parts.len()]) > allowed {
            refuse!(
                Input,
                "no block holds the point {} of the domain; the blocks lie between {} and {}, so give \
                 the domain that they were trained for",
                place(stray, size),
                place([x0, y0], size),
                place([x1, y1], size)
            );
        }
        for (part, count) in self.parts.iter().zip(counts).filter(|own| own.0.perceptron.is_none())
        {
            let ([x0, y0, x1, y1], file) = (part.bounds.unwrap_or_default(), &part.file);
            let block =
                format!("the block from {} to {}", place([x0, y0], size), place([x1, y1], size));
            if f64::from(count) > allowed || self.perceptrons().next().is_none() && count > 0 {
                refuse!(
                    Input,
                    "{file} is missing, and {block} lies in the domain; add that file, or \
                     give the domain that was trained for"
                );
            }
            if count > 0 {
                notes.push(format!(
                    "there is no {file}; {block} only grazes the domain, and its neighbours answer there"
                ));
            }
        }
        Ok(notes)
    }
}
