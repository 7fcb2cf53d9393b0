//! Modes from a model: those of elements, or the eigenvalues of the network's own kernel.

use std::sync::Arc;

use gfnet_base::{Error, ErrorKind};
use gfnet_elements::conditions::Statement;
use gfnet_elements::data::{Data, Function};
use gfnet_elements::size::norm;
use gfnet_formula::Formula;
use gfnet_green::numeric::eigen::Eigen;

use super::learned::Solver;
use super::picture::Detail;
use crate::executor::{Executor, Outcome, or_refuse};
use crate::goal::{Engine, Goal};
use crate::modes::Modes;

impl Solver {
    /// The lowest modes. For the network alone, with `u` given all round, the eigenvalues are those of
    /// its own kernel.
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
        let own = or_refuse!(self.kernel_eigenvalues(executor, &modes).await?);
        for ((eigenvalue, error), own) in
            modes.eigenvalues.iter_mut().zip(&mut modes.errors).zip(own)
        {
            (*eigenvalue, *error) = (own, norm([*error, own - *eigenvalue]));
            modes.relative_error = modes.relative_error.max(*error / own.abs());
        }
        modes.engine = Engine::Green;
        modes.hold_to(goal.tolerance.unwrap_or(f64::INFINITY), "the network alone is no better");
        Ok(Ok(modes))
    }

    /// The reciprocals of the kernel's Ritz values on the span of the true `modes`.
    pub(super) async fn kernel_eigenvalues<E: Executor>(
        &self,
        executor: &E,
        modes: &Modes,
    ) -> Outcome<Vec<f64>, E> {
        let kernel = or_refuse!(self.picture_kernel(Detail::Fine, true));
        self.build(executor, &kernel, usize::MAX).await?;
        let (points, weights) = modes.space.rule();
        let (shapes, mut products) = (modes.values(&points), Vec::new());
        for shape in &modes.shapes {
            let (space, shape) = (modes.space.clone(), shape.clone());
            let f =
                Function::Computed(Arc::new(move |points| space.nearest_values(&shape, points)));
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
        let eigen = Eigen::new(&Vec::from_iter((0..shapes.len()).map(row)));
        let advice =
            "the network's kernel is not finite, and so has no eigenvalues; train it again";
        Ok(eigen
            .map(|eigen| eigen.values.iter().rev().map(|value| value.recip()).collect())
            .ok_or_else(|| Error::new(ErrorKind::Data, advice)))
    }
}
