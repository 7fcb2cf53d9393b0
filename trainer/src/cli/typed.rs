//! The boundary conditions and the formulas of a command, from its options or from the case of its problem file.

use gfnet_formula::{Formula, Measured, Name, Scope};
use gfnet_problem::condition;
use gfnet_problem::input::Case;
use gfnet_solve::solver::{Condition, Data, Statement};

use super::query::Query;
use crate::arguments;
use crate::failure::Failure;

#[derive(clap::Args)]
#[command(next_display_order = 5)]
pub struct TypedArgs {
    /// A boundary condition, such as "left: u = 100", "top, bottom: insulated", "hole1: du/dn = x",
    /// "outer where x > 0: flux = 750 (u - 20)" or "left, right: periodic". A later one overrides an
    /// earlier one, and u = g holds on the rest. `gfnet info` lists the names
    #[arg(long, value_name = "NAMES: CONDITION", allow_hyphen_values = true)]
    bc: Vec<String>,
}

/// What has been read of a command's formulas.
pub struct Typed {
    bc: Vec<String>,
    scope: Scope,
    /// What holds where no option is given.
    case: Case,
    conditions: Vec<Condition<'static>>,
    /// The parameters and the measured data that options give, and that no formula has used yet.
    unused: Vec<Name>,
    idle: Vec<Measured>,
    captions: Vec<String>,
}

/// A fault in the text of `--option`, as one in that key of the problem file.
fn of_the_case(option: &str, failure: Failure) -> Failure {
    Failure::Input(failure.to_string().replacen(
        &format!("--{option}:"),
        &format!("`{option}` under [case]:"),
        1,
    ))
}

impl Typed {
    /// The conditions may hold the `free` letters.
    pub fn new(
        TypedArgs { bc }: &TypedArgs,
        query: &Query,
        free: &[Name],
    ) -> Result<Self, Failure> {
        let (scope, case, problem) = (query.scope.clone(), query.case.clone(), query.problem());
        let read = |text: &String| arguments::condition(text, &scope, free);
        let stated =
            case.bc.iter().map(|text| read(text).map_err(|failure| of_the_case("bc", failure)));
        let conditions = stated.chain(bc.iter().map(read)).collect::<Result<Vec<_>, _>>()?;
        let bc = [&case.bc[..], bc].concat();
        let unbound = bc.iter().flat_map(|text| condition::Condition::read(text, &scope));
        let used = Vec::from_iter(unbound.flat_map(|condition| condition.letters()));
        let unused = query.unused.iter().copied().filter(|letter| !used.contains(letter)).collect();
        let mut idle = scope.measured.clone();
        idle.retain(|data| case.data.iter().all(|stated| stated.0 != data.name()));
        let of_problem = problem.physics().formulas().chain(&query.damping);
        for formula in conditions.iter().flat_map(condition::Condition::formulas).chain(of_problem)
        {
            idle.retain(|data| !formula.measured().contains(data));
        }
        let conditions = conditions
            .iter()
            .map(|typed| Condition::new(typed, problem))
            .collect::<Result<_, _>>()?;
        Ok(Self { bc, scope, case, conditions, unused, idle, captions: Vec::new() })
    }

    /// An exact solution takes the place of the case's data.
    pub fn exact(
        &mut self,
        text: &Option<String>,
        free: &[Name],
    ) -> Result<Option<Formula>, Failure> {
        if text.is_some() {
            self.case = Case::default();
        }
        self.formula("exact", text, free)
    }

    /// Those that were `given`, or else those of the case.
    pub fn sources(
        &mut self,
        given: &[([f64; 2], String)],
        free: &[Name],
    ) -> Result<Vec<([f64; 2], Formula)>, Failure> {
        let (mut sources, stated) = (Vec::new(), self.case.sources.clone());
        for (point, strength) in if given.is_empty() { &stated } else { given } {
            let strength = self.formula("source", &Some(strength.clone()), free);
            let strength = strength.map_err(|failure| {
                if given.is_empty() { of_the_case("source", failure) } else { failure }
            })?;
            sources.extend(strength.map(|strength| (*point, strength)));
        }
        Ok(sources)
    }

    /// That of `--option`, or of that key of the case, if either was given.
    pub fn formula(
        &mut self,
        option: &str,
        text: &Option<String>,
        free: &[Name],
    ) -> Result<Option<Formula>, Failure> {
        let Case { f, g, initial, velocity, .. } = &self.case;
        let keys = [("f", f), ("g", g), ("initial", initial), ("velocity", velocity)];
        let stated = keys.into_iter().find(|key| key.0 == option).and_then(|key| key.1.as_ref());
        let (is_given, Some(text)) = (text.is_some(), text.as_ref().or(stated)) else {
            return Ok(None);
        };
        let formula = arguments::formula(option, text, &self.scope, free);
        let formula = formula
            .map_err(|failure| if is_given { failure } else { of_the_case(option, failure) })?;
        self.idle.retain(|own| !formula.measured().contains(own));
        self.unused
            .retain(|&letter| !self.scope.read(text).is_ok_and(|unbound| unbound.has(letter)));
        let name = if ["exact", "initial"].contains(&option) { " u" } else { "" };
        self.captions.push(format!("{option}{name} = {formula}"));
        Ok(Some(formula))
    }

    /// An `f` or a `g` that was not given is zero.
    pub fn statement(&self, data: [Option<Formula>; 2]) -> Statement<'static> {
        let [f, g] = data.map(|given| given.unwrap_or(Formula::constant(0.0)));
        Statement { conditions: self.conditions.clone(), ..Data::new(f, g).into() }
    }

    pub fn caption(&self) -> String {
        let conditions = self.bc.iter().map(|text| text.replace(char::is_control, " "));
        Vec::from_iter(self.captions.iter().cloned().chain(conditions)).join(",  ")
    }

    /// For the letters that are set, and the data that is given, but that appear in no formula.
    pub fn warnings(&self) -> impl Iterator<Item = String> {
        let unused = self.unused.iter().map(|letter| format!("--set gives {letter}"));
        let idle = self.idle.iter().map(|data| format!("--data gives {}", data.name()));
        unused.chain(idle).map(|given| given + ", which no formula uses")
    }
}
