//! Modes from a model: those of elements, or the eigenvalues of the network's own kernel.

use std::sync::Arc;

use gfnet_elements::conditions::Statement;
use gfnet_elements::data::{Computed, Data, Function};
use gfnet_elements::reference::DuffyRule;
use gfnet_elements::size::norm;
use gfnet_formula::Formula;
use gfnet_green::numeric::eigen::Eigen;

use super::learned::Solver;
use super::picture::Detail;
use crate::answer::tolerance_missed;
use crate::by_elements::Modes;
use crate::executor::{Executor, Outcome, or_refuse};
use crate::goal::{Engine, Goal};

impl Solver {
    /// The lowest modes. For the network alone, with `u` given all round, the eigenvalues are those of
    /// its own kernel: the reciprocals of its Ritz values on the span of the true modes.
    pub async fn modes<E: Executor>(
        &self,
        executor: &E,
        statement: &Statement<'_>,
        count: usize,
        goal: Goal,
    ) -> Outcome<Modes, E> {
        let is_given = or_refuse!(self.elements.pose_study(statement)).given().is_some();
        if !goal.uncorrected || !is_given || goal.engine == Some(Engine::Elements) {
            return self.elements.modes(executor, statement, count, goal).await;
        }
        let plain = Goal { uncorrected: false, engine: None, ..goal };
        let mut modes = or_refuse!(self.elements.modes(executor, statement, count, plain).await?);
        let kernel = or_refuse!(self.picture_kernel(Detail::Fine, true));
        self.build(executor, &kernel, usize::MAX).await?;

        let (space, duffy) = (&modes.space, DuffyRule::of(modes.space.degrees[0] + 1));
        let nodes = space.cells.iter().flat_map(|cell| cell.plain_nodes(&space.elements, duffy));
        let (points, weights): (Vec<_>, Vec<_>) = nodes
            .map(|node| (space.frame.outward(node.z), node.weight * space.frame.scale.powi(2)))
            .unzip();
        let (shapes, mut products) = (modes.values(&points), Vec::new());
        for shape in &modes.shapes {
            let (space, shape) = (space.clone(), shape.clone());
            let values = Box::new(move |points: &[[f64; 2]]| space.nearest_values(&shape, points));
            let f = Function::Computed(Arc::new(Computed { values, uncertainty: 0.0, mean: 0.0 }));
            let data = Data { f, g: Formula::constant(0.0).into() };
            let image = kernel.solve(&or_refuse!(kernel.interpolate(self.domain(), &data)));
            let image = image.space.nearest_values(&image.parts[0], &points);
            let weighted: Vec<_> =
                image.iter().zip(&weights).map(|(u, weight)| u * weight).collect();
            products.push(gfnet_elements::dense::dots(&shapes, &weighted));
        }
        // The learned `G` is not quite symmetric. To first order only its symmetric part counts.
        let row =
            |i: usize| Vec::from_iter((0..=i).map(|j| products[i][j].midpoint(products[j][i])));
        let Some(eigen) = Eigen::new(&Vec::from_iter((0..count).map(row))) else {
            return Ok(Ok(modes));
        };
        let own = eigen.values.iter().rev().map(|value| value.recip());
        for ((eigenvalue, error), own) in
            modes.eigenvalues.iter_mut().zip(&mut modes.errors).zip(own)
        {
            (*eigenvalue, *error) = (own, norm([*error, own - *eigenvalue]));
            modes.relative_error = modes.relative_error.max(*error / own.abs());
        }
        modes.engine = Engine::Green;
        if let Some(tolerance) =
            goal.tolerance.filter(|&own| modes.reached && modes.relative_error > own)
        {
            modes.reached = false;
            let cause = "the network alone is no better";
            modes.warnings.push(tolerance_missed(
                " of the eigenvalues",
                modes.relative_error,
                tolerance,
                cause,
            ));
        }
        Ok(Ok(modes))
    }
}
