//! One point's integrals: the rules that it needs, and its rows from the values at their nodes.

use gfnet_geometry::{C, length};
use gfnet_green::learned::{Green, TargetJets, Targets};
use gfnet_green::model::Model;

use super::rules::{Far, Integrand, Near, Rules, Scope};
use crate::rules::{BoundaryRule, Pole};
use crate::single::TOO_NEAR;

/// A point's rows as they are summed, in the order of [`Integrand`]. That of `R` is empty unless
/// the rows are corrected.
pub(super) type Sums = [Vec<f32>; 3];

/// The plain rules that some points share: for `G` on the cells and on the panels, and for `R`.
pub(super) struct Plain {
    far: [Far; 2],
    pub targets: [Targets; 2],
    pub residual: Option<Far>,
}

/// The same for the polar rules of one point.
pub(super) struct Polar {
    near: Near,
    on_cells: Targets,
    on_panels: BoundaryRule,
    pub residual: Option<TargetJets>,
}

impl Polar {
    pub fn targets(&self) -> [&Targets; 2] {
        [&self.on_cells, &self.on_panels.targets]
    }

    /// The index of each node of the rule for `R`.
    pub fn indices(&self) -> Vec<usize> {
        (0..self.near.nodes.len()).collect()
    }
}

/// What is found at the nodes of the plain rules and of the polar ones, for one point.
pub(super) struct Values {
    pub plain: [Vec<f64>; 2],
    pub polar: [Vec<f64>; 2],
    /// Plain, and polar.
    pub residuals: Option<[Vec<f64>; 2]>,
}

impl Rules {
    pub fn plain(
        &self,
        learned: (&Green, &Model),
        (poles, scope): (&[Pole], &Scope),
        (left_out, corrected): (f64, bool),
    ) -> Plain {
        let rule = |integrand| self.far(learned, integrand, poles, scope, left_out).0;
        let far = [Integrand::Green, Integrand::Boundary].map(rule);
        Plain {
            targets: [0, 1].map(|k| self.targets(Integrand::ALL[k], &far[k].indices)),
            residual: corrected.then(|| rule(Integrand::Residual)),
            far,
        }
    }

    pub fn polar(&self, green: &Green, pole: Pole, scope: &Scope, corrected: bool) -> Polar {
        let near = self.near(pole, scope);
        let residual = corrected.then(|| green.target_jets(near.points()));
        Polar {
            on_cells: match &residual {
                Some(jets) => green.targets_of(jets),
                None => green.targets(&near.points()),
            },
            on_panels: self.panels.near(green, pole, self.near_order),
            near,
            residual,
        }
    }

    pub fn sums(&self, xi: C, (plain, polar): (&Plain, &Polar), values: Values) -> Sums {
        let mut source = self.moments(Integrand::Green, &plain.far[0], &values.plain[0]);
        self.put_near_moments(&mut source, &polar.near, &values.polar[0], self.unit);
        let mut boundary = self.moments(Integrand::Boundary, &plain.far[1], &values.plain[1]);
        self.panels.put_near_moments(&mut boundary, &polar.on_panels, &values.polar[1]);
        let residuals = plain.residual.as_ref().zip(values.residuals);
        let defect =
            residuals.map(|(far, values)| self.residual_row(xi, (far, &polar.near), values));
        [source, boundary, defect.unwrap_or_default()]
    }

    /// Gives `keep` the sums over a scope for each pole, by its index, from the CPU. It is quickest
    /// with one pole's rules in its cache.
    pub fn each_sum(
        &self,
        learned @ (green, model): (&Green, &Model),
        (poles, scope): (&[Pole], &Scope),
        (left_out, corrected): (f64, bool),
        keep: &mut dyn FnMut(usize, Sums),
    ) {
        let plain = self.plain(learned, (poles, scope), (left_out, corrected));
        let sources: Vec<_> = poles.iter().map(|pole| pole.at).collect();
        let residuals =
            |far: &Far| self.values(learned, Integrand::Residual, &sources, &far.indices);
        let mut far = plain.residual.iter().flat_map(residuals);
        for (k, &pole) in poles.iter().enumerate() {
            let (block, polar) =
                (self.block(model, pole.at), self.polar(green, pole, scope, corrected));
            let evaluate = |targets| green.evaluate(block, (pole.at, targets));
            let near =
                |jets| green.residuals(block, &[pole.at], jets, &polar.indices()).swap_remove(0);
            let values = Values {
                plain: plain.targets.each_ref().map(evaluate),
                polar: polar.targets().map(evaluate),
                residuals: far.next().zip(polar.residual.as_ref().map(near)).map(Into::into),
            };
            keep(k, self.sums(pole.at, (&plain, &polar), values));
        }
    }

    fn residual_row(
        &self,
        xi: C,
        (far, near): (&Far, &Near),
        [plain, mut polar]: [Vec<f64>; 2],
    ) -> Vec<f32> {
        let mut row = self.moments(Integrand::Residual, far, &plain);
        let swamped = polar.iter_mut().zip(&near.nodes).filter(|v| length(v.1.z - xi) < TOO_NEAR);
        swamped.for_each(|(value, _)| *value = 0.0);
        self.put_near_moments(&mut row, near, &polar, 1.0);
        row
    }
}
