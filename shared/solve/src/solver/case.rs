//! One `f` and `g`, with what has been worked out for them so far.

use std::collections::HashMap;
use std::sync::{Arc, Mutex, OnceLock};

use gfnet_base::{Error, Warning};

use super::integrator::{RULES, USUAL};
use super::{Data, Solver, kept};
use crate::field::{Expansion, Kernel, Resolution};
use crate::quadrature::{Grid, Load};

/// What a picture's nodes hold.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Finish {
    /// Whatever is quickest and keeps the promise.
    Usual,
    /// Point values, for a map of their error.
    Pointwise,
    /// The point values of the network alone.
    Uncorrected,
}

/// A node, and how its value was found.
type NodeKey = ([i64; 2], Finish);

pub struct Case<'a> {
    /// For the usual rule, and for the others once they are needed.
    pub(super) load: Load<'a>,
    others: [OnceLock<Option<Load<'a>>>; RULES.len()],
    fields: Mutex<Vec<(Resolution, Arc<Iterate>)>>,
    /// The values at pictures' nodes, so that one which was broken off can go on.
    pub(super) nodes: Mutex<HashMap<NodeKey, [f64; 2]>>,
}

/// The `u` under the integral of defect correction.
#[derive(Default)]
pub(super) struct Iterate {
    /// The source part and the boundary part.
    pub parts: [Expansion; 2],
    /// Its root mean square.
    pub size: f64,
    /// What the sweeps left undone, relative to that.
    pub residual: f64,
}

impl<'a> Case<'a> {
    pub fn data(&self) -> &Data<'a> {
        &self.load.data
    }
}

impl Solver {
    /// Adapts the quadrature to the data. The error names a point where `f` or `g` is not finite.
    pub fn case<'a>(&self, data: &Data<'a>) -> Result<Case<'a>, Error> {
        Ok(Case {
            load: self.integrator.load(data)?,
            others: Default::default(),
            fields: Mutex::default(),
            nodes: Mutex::default(),
        })
    }

    /// The warnings of the model and of the data, which hold for a picture as for any answer.
    pub fn standing_warnings(&self, case: &Case) -> impl Iterator<Item = Warning> {
        self.model.shortfall().into_iter().chain(case.load.warnings().to_vec())
    }

    /// `None` if there is no such rule, or the data is not finite at its nodes.
    pub(super) fn rule<'a>(
        &'a self,
        case: &'a Case,
        rule: usize,
    ) -> Option<(&'a Grid, &'a Load<'a>)> {
        let grid = self.integrator.grid(rule)?;
        let adapt = || Load::new(self.domain(), grid, &case.load.data).ok();
        let load = if rule == USUAL {
            &case.load
        } else {
            case.others[rule].get_or_init(adapt).as_ref()?
        };
        Some((grid, load))
    }

    /// The field of a kernel that is built. `None` if the data is not finite at its nodes.
    pub(super) fn iterate(&self, case: &Case, kernel: &Kernel) -> Option<Arc<Iterate>> {
        let known = kept(&case.fields)
            .iter()
            .find(|known| known.0 == kernel.resolution && kernel.is_whole())
            .cloned();
        known.map(|known| known.1).or_else(|| {
            let field = kernel.solve(&kernel.project(self.domain(), &case.load).ok()?);
            let iterate = Arc::new(Iterate {
                parts: field.parts.each_ref().map(|part| kernel.expand(part)),
                size: field.space.size(&field.whole()),
                residual: field.residual,
            });
            kept(&case.fields)
                .extend(kernel.is_whole().then(|| (kernel.resolution, iterate.clone())));
            Some(iterate)
        })
    }
}
