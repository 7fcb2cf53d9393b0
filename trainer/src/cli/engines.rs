//! The engines that a command has at hand: both with a model, and elements alone without one.

use gfnet_base::Error;
use gfnet_solve::executor::complete;
use gfnet_solve::solver::{
    Answer, ElementSolver, Engine, Goal, Modes, Picture, Posed, Solver, Statement, Wanted,
};

use crate::threads::Threads;

#[derive(Clone, Copy, clap::ValueEnum)]
pub enum Choice {
    /// The learned G for values of the paper's problem from a model, and elements for all else
    Auto,
    /// Green's formula with the learned G; a problem file is trained first
    Green,
    /// Finite elements of high order
    Elements,
}

impl Choice {
    pub fn engine(self) -> Option<Engine> {
        match self {
            Self::Auto => None,
            Self::Green => Some(Engine::Green),
            Self::Elements => Some(Engine::Elements),
        }
    }
}

pub enum Engines {
    Both(Solver),
    Elements(Box<ElementSolver>),
}

impl Engines {
    pub fn elements(&self) -> &ElementSolver {
        match self {
            Self::Both(solver) => solver.elements(),
            Self::Elements(elements) => elements,
        }
    }

    pub fn solve(
        &self,
        threads: &Threads,
        posed: &Posed,
        wanted: Wanted,
        goal: Goal,
    ) -> Result<Answer, Error> {
        match self {
            Self::Both(solver) => complete(solver.solve(threads, posed, wanted, goal)),
            Self::Elements(elements) => complete(elements.solve(threads, posed, wanted, goal)),
        }
    }

    pub fn picture(&self, threads: &Threads, posed: &Posed, goal: Goal) -> Result<Picture, Error> {
        match self {
            Self::Both(solver) => complete(solver.picture(threads, posed, goal)),
            Self::Elements(elements) => complete(elements.picture(threads, posed)),
        }
    }

    pub fn modes(
        &self,
        threads: &Threads,
        statement: &Statement,
        count: usize,
        goal: Goal,
    ) -> Result<Modes, Error> {
        match self {
            Self::Both(solver) => complete(solver.modes(threads, statement, count, goal)),
            Self::Elements(elements) => complete(elements.modes(threads, statement, count, goal)),
        }
    }
}
