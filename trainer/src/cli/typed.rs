//! The boundary conditions and the parameters, which every command that solves takes.

use gfnet_formula::{Formula, Measured, Name, Scope};
use gfnet_problem::{Problem, condition};
use gfnet_solve::solver::{Condition, Data, Statement};

use super::query::Query;
use crate::arguments;
use crate::failure::Failure;

#[derive(clap::Args)]
#[command(next_display_order = 5)]
pub struct TypedArgs {
    /// A boundary condition, such as "left: u = 100", "top, bottom: insulated", "hole1: du/dn = x"
    /// or "outer where x > 0: flux = 750 (u - 20)". A later one overrides an earlier one, and u = g
    /// holds on the rest. `gfnet info` lists the names
    #[arg(long, value_name = "NAMES: CONDITION", allow_hyphen_values = true)]
    bc: Vec<String>,
    /// The value of a parameter in the formulas, such as k=2 or q_0=5; may be repeated
    #[arg(long, value_name = "LETTER=VALUE", value_parser = arguments::binding)]
    set: Vec<(Name, f64)>,
}

/// What has been read of a command's formulas.
pub struct Typed {
    bc: Vec<String>,
    scope: Scope,
    conditions: Vec<condition::Condition>,
    /// The letters that they had before any was set.
    used: Vec<Name>,
    /// The measured data that no formula has called yet.
    idle: Vec<Measured>,
    captions: Vec<String>,
}

impl Typed {
    /// The conditions may hold the `free` letters.
    pub fn new(
        TypedArgs { bc, set }: TypedArgs,
        query: &Query,
        free: &[Name],
    ) -> Result<Self, Failure> {
        for (i, (letter, _)) in set.iter().enumerate() {
            if set[..i].iter().any(|(earlier, _)| earlier == letter) {
                return Err(Failure::Input(format!("--set gives {letter} twice; keep one")));
            }
        }
        let scope = Scope { values: set, ..query.scope.clone() };
        if let Some(name) = scope.clash() {
            return Err(Failure::Input(format!("--set and --data both give {name}; rename one")));
        }
        let conditions = bc.iter().map(|text| arguments::condition(text, &scope, free));
        let conditions = conditions.collect::<Result<Vec<_>, _>>()?;
        let unbound = bc.iter().flat_map(|text| condition::Condition::read(text, &scope));
        let used = unbound.flat_map(|own| own.letters()).collect();
        let of_problem =
            [query.problem().a(), query.problem().r()].into_iter().chain(&query.damping);
        let mut idle = scope.measured.clone();
        for formula in conditions.iter().flat_map(condition::Condition::formulas).chain(of_problem)
        {
            idle.retain(|own| !formula.measured().contains(own));
        }
        Ok(Self { bc, scope, conditions, used, idle, captions: Vec::new() })
    }

    /// That of `--option`, if it was given.
    pub fn formula(
        &mut self,
        option: &str,
        text: &Option<String>,
        free: &[Name],
    ) -> Result<Option<Formula>, Failure> {
        let Some(text) = text else { return Ok(None) };
        let formula = arguments::formula(option, text, &self.scope, free)?;
        self.idle.retain(|own| !formula.measured().contains(own));
        self.used.extend(self.scope.read(text).iter().flat_map(Formula::letters));
        let name = if ["exact", "initial"].contains(&option) { " u" } else { "" };
        self.captions.push(format!("{option}{name} = {formula}"));
        Ok(Some(formula))
    }

    /// An `f` or a `g` that was not given is zero.
    pub fn statement(&self, problem: &Problem, data: [Option<Formula>; 2]) -> Statement<'static> {
        let [f, g] = data.map(|given| given.unwrap_or(Formula::constant(0.0)));
        let conditions = self.conditions.iter().map(|typed| Condition::new(typed, problem));
        Statement { conditions: conditions.collect(), ..Data::new(f, g).into() }
    }

    pub fn caption(&self) -> String {
        let conditions = self.bc.iter().map(|text| text.replace(char::is_control, " "));
        Vec::from_iter(self.captions.iter().cloned().chain(conditions)).join(",  ")
    }

    /// For the letters that are set, and the data that is given, but that appear in no formula.
    pub fn warnings(&self) -> impl Iterator<Item = String> {
        let unused = self.scope.values.iter().filter(|own| !self.used.contains(&own.0));
        let unused = unused.map(|(letter, _)| format!("--set gives {letter}"));
        let idle = self.idle.iter().map(|data| format!("--data gives {}", data.name()));
        unused.chain(idle).map(|given| given + ", which no formula uses")
    }
}
