//! From a caller's `f` and conditions to a problem that is posed, for either engine.

use gfnet_base::Error;
use gfnet_solve::solver::{ElementSolver, Goal, Posed};
use pollster::block_on;

use crate::conditions::Conditions;
use crate::function::Function;
use crate::threads::Threads;

/// With the solution in the place of any `u` in `f`.
pub(crate) fn pose<'a>(
    (elements, threads): (&ElementSolver, &Threads),
    (f, conditions): (&'a Function, &'a Conditions),
    goal: Goal,
) -> Result<Posed<'a>, Error> {
    let (statement, guess) = (conditions.statement(f, elements.problem(), &[])?, f.guess()?);
    elements.pose(&block_on(elements.freeze(threads, &statement, guess.as_ref(), goal))??)
}
