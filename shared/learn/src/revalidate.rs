//! Measures a model whose networks were trained, or changed, by another program.

use gfnet_base::Error;
use gfnet_green::learned::Green;
use gfnet_green::model::{Block, Model};
use gfnet_solve::executor::{Executor, spread};
use gfnet_solve::solver::Integrator;

use crate::assess::assess;
use crate::random::stream;
use crate::subdomain::Subdomain;
use crate::validate::validate;

/// The same model, with the errors that validation finds in the place of any that it had.
pub async fn revalidate<E: Executor>(model: &Model, executor: &E) -> Result<Model, Error>
where
    Error: From<E::Stop>,
{
    let (problem, method, training) = (model.problem(), model.method(), model.training());
    let integrator =
        Integrator::for_validation(Green::new(problem.clone(), method.clone())?, false)?;
    let measured = |&(index, block): &(usize, &Block)| {
        let mut rng = stream(training.seed, index);
        // A block that misses the domain never answers, and so never errs.
        let error = Subdomain::new(problem.domain(), block.bounds)
            .map_or(0.0, |subdomain| validate(&integrator, block, &subdomain, &mut rng));
        Block { error, ..block.clone() }
    };
    let numbered = Vec::from_iter(model.blocks().iter().enumerate());
    let blocks = spread(executor, &numbered, measured).await?;
    assess(Model::new(problem.clone(), method.clone(), training.clone(), blocks)?, executor).await
}
