//! The problems that have no data: that of a Green's function, and that of modes.

use gfnet_base::{Error, refuse};
use gfnet_elements::conditions::{Posed, Statement};
use gfnet_elements::data::Data;
use gfnet_formula::Formula;
use gfnet_problem::condition::Kind;

use super::solver::{ElementSolver, refuse_absorbing};

impl ElementSolver {
    /// The same conditions with no data, and whether they had any. Messages call the study by this `name`.
    pub(crate) fn without_data<'a>(
        &self,
        statement: &Statement<'a>,
        name: &str,
    ) -> Result<(Statement<'a>, bool), Error> {
        refuse_absorbing(statement)?;
        let has_law = statement
            .conditions
            .iter()
            .any(|condition| matches!(condition.kind, Kind::Nonlinear(_)));
        if has_law || self.problem().is_nonlinear() {
            let what = if has_law { "a flux that is not linear in u" } else { "an a that holds u" };
            refuse!(
                Input,
                "{name} is not supported with {what}, since it needs a linear problem; linearise that about a typical u"
            );
        }
        let (mut bare, mut has_data) =
            (Statement { data: Data::zero(), sources: Vec::new(), ..statement.clone() }, false);
        for datum in bare.conditions.iter_mut().map(|condition| condition.law.datum_mut()) {
            has_data |= !std::mem::replace(datum, Formula::constant(0.0).into()).is_zero();
        }
        Ok((bare, has_data))
    }

    /// That of `G(·, source)` under the kinds of a statement's conditions, with their `h`. Where only fluxes are
    /// given and nothing absorbs, it is Neumann's function, whose mean is zero.
    pub fn pose_green<'a>(
        &self,
        statement: &Statement<'a>,
        source: [f64; 2],
    ) -> Result<Posed<'a>, Error> {
        let bare = self.without_data(statement, "a Green's function")?.0;
        Ok(Posed {
            has_a_sink: true,
            ..self.pose(&Statement { sources: vec![(source, 1.0)], ..bare })?
        })
    }
}
