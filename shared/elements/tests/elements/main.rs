//! Meshes, factors, data that jumps, and the rates at which the elements converge.

mod factors;
mod jumps;
mod meshes;
mod rates;

use gfnet_elements::conditions::{Boundary, Condition, Posed, Statement};
use gfnet_elements::data::Data;
use gfnet_formula::Formula;
use gfnet_geometry::Domain;
use gfnet_problem::{Problem, condition};

fn formula(text: &str) -> Formula {
    Formula::parse(text).unwrap()
}

fn problem(domain: Domain, a: &str, r: &str) -> Problem {
    Problem::new("Test".into(), domain, formula(a), formula(r)).unwrap()
}

fn posed(problem: &Problem, data: Data<'static>, conditions: &[&str]) -> Posed<'static> {
    let read =
        |text: &&str| Condition::new(&condition::Condition::parse(text).unwrap(), problem).unwrap();
    let statement = Statement { conditions: conditions.iter().map(read).collect(), ..data.into() };
    Posed::new(&Boundary::new(problem), &statement).unwrap()
}
