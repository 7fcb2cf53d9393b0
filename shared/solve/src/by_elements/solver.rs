//! A problem, set up to be solved by elements, and the first mesh of each solve.

use std::sync::{Arc, Mutex, OnceLock};

use gfnet_base::{Error, ErrorKind, place, refuse};
use gfnet_elements::conditions::{Boundary, Posed, Statement};
use gfnet_elements::data::{Piecewise, UNKNOWN};
use gfnet_elements::mesh::{Demands, Mesh, USUAL_STEEPNESS};
use gfnet_elements::reference::tables::HIGHEST_DEGREE;
use gfnet_elements::{Focus, Pair, System, Term, features};
use gfnet_formula::Formula;
use gfnet_geometry::parts::Parts;
use gfnet_geometry::{Domain, Frame, Place, length};
use gfnet_problem::Problem;
use gfnet_problem::condition::Kind;

use super::demands::{demands, for_waves};
use crate::goal::{Goal, Target};
use crate::kept;
use crate::refine::Plan;

/// The edges of a first mesh have about this length on the square, whose side is 2.
const SIZE: f64 = 0.5;
const MANY_UNKNOWNS: usize = 20_000;
/// The cells shrink to this size in the frame around a point where `f` is infinite; but not around more
/// points than the next, since `f` may be infinite along a line.
const AT_A_SINGULAR_SOURCE: f64 = 1e-8;
const MOST_FOCI: usize = 2;
/// So many first meshes are kept with their factors, for the next data; none with more nodes than the next.
const KEPT: usize = 4;
const KEPT_UNKNOWNS: usize = 40_000;

/// How a first mesh is laid out.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Layout {
    pub degree: usize,
    /// The length of the edges, on the square whose side is 2.
    pub size: f64,
    /// A mesh with more nodes gets a lower degree. Its cells are small for the outline's sake, and
    /// follow `u` well at any degree.
    pub many_unknowns: usize,
    /// The fraction of the energy that a singular point of the boundary may leave out.
    pub left_out: f64,
    /// Whether each named part of the boundary ends at a vertex, as its flux needs.
    pub has_names: bool,
    /// Whether a negative `r` makes waves, as it does in a steady problem.
    pub has_waves: bool,
    pub foci: Vec<Focus>,
    /// Towards a focus, a triangle may be so many times as large as its distance.
    pub steepness: f64,
}

impl Layout {
    /// Adds a focus at each of the `points` where `f` is infinite. Its singularity and that of `G` then
    /// multiply, and refinement by the estimate would take too many passes to follow them.
    pub fn around_singular_sources(mut self, posed: &Posed, points: &[[f64; 2]]) -> Self {
        let singular =
            points.iter().zip(posed.data.f.values(points)).filter(|own| own.1.is_infinite());
        self.foci.extend(singular.take(MOST_FOCI).map(|own| (*own.0, AT_A_SINGULAR_SOURCE)));
        self
    }

    /// One that is likely to meet a tolerance: a degree for each digit.
    pub fn for_tolerance(tolerance: f64) -> Self {
        let degree = ((1.0 - tolerance.log10()).round() as usize).clamp(3, HIGHEST_DEGREE);
        let left_out = tolerance.clamp(1e-10, 1e-2);
        Self {
            degree,
            size: SIZE,
            many_unknowns: MANY_UNKNOWNS,
            left_out,
            has_names: false,
            has_waves: true,
            foci: Vec::new(),
            steepness: USUAL_STEEPNESS,
        }
    }
}

/// The cells around a point source are no larger than a tenth of the frame, or than half the way to the
/// nearest of the `points` that are asked for.
pub(crate) fn around_a_source(frame: Frame, source: [f64; 2], points: &[[f64; 2]]) -> Focus {
    let ways = points.iter().map(|&point| length(frame.inward(point) - frame.inward(source)));
    (source, ways.filter(|&way| way > 0.0).fold(0.2, f64::min) / 2.0)
}

pub(crate) fn source_beside_u() -> Error {
    let message = "u is infinite at a point source, so neither f nor a can hold it; remove the source, or put a \
                   narrow peak in f";
    Error::new(ErrorKind::Input, message)
}

pub(crate) fn refuse_absorbing(statement: &Statement) -> Result<(), Error> {
    if statement.conditions.iter().any(|condition| condition.kind == Kind::Absorbing) {
        refuse!(
            Condition,
            "only a wave can leave by an `absorbing` edge; say `insulated`, or give u or the flux there"
        );
    }
    Ok(())
}

/// All that a first mesh and its factors depend on.
#[derive(PartialEq)]
struct Key {
    layout: Layout,
    demands: Demands,
    owners: Piecewise<usize>,
    h: Piecewise<Option<Formula>>,
}

/// A first mesh, with its factors once they are needed.
pub(crate) struct First {
    pub plan: Plan,
    pair: OnceLock<Result<Arc<Pair>, Error>>,
    /// For a draft: under the conditions, and with `u` given all round.
    pub(super) systems: OnceLock<Result<[Arc<System>; 2], Error>>,
}

/// It keeps what a solve prepares, so later ones are quicker. No answer depends on what is kept.
pub struct ElementSolver {
    problem: Problem,
    /// The tolerance of an answer that names none.
    tolerance: f64,
    boundary: OnceLock<Boundary>,
    /// The last used comes first.
    firsts: Mutex<Vec<(Key, Arc<First>)>>,
}

impl ElementSolver {
    pub fn new(problem: Problem, tolerance: f64) -> Self {
        Self { problem, tolerance, boundary: OnceLock::new(), firsts: Mutex::default() }
    }

    pub fn problem(&self) -> &Problem {
        &self.problem
    }

    pub fn domain(&self) -> &Domain {
        self.problem.domain()
    }

    pub(crate) fn target(&self, goal: Goal) -> Target {
        Target::new(goal, self.tolerance)
    }

    pub(crate) fn boundary(&self) -> &Boundary {
        self.boundary.get_or_init(|| Boundary::new(&self.problem))
    }

    /// The names of the boundary's parts.
    pub fn parts(&self) -> &Parts {
        &self.boundary().parts
    }

    /// Finds where each condition holds. The error names a boundary that the domain lacks.
    pub fn pose<'a>(&self, statement: &Statement<'a>) -> Result<Posed<'a>, Error> {
        statement.data.check()?;
        refuse_absorbing(statement)?;
        if (statement.data.f.has(UNKNOWN) || self.problem.is_nonlinear())
            && !statement.sources.is_empty()
        {
            return Err(source_beside_u());
        }
        self.pose_study(statement)
    }

    /// The same, for data in which `t` is free.
    pub fn pose_study<'a>(&self, statement: &Statement<'a>) -> Result<Posed<'a>, Error> {
        let mut posed = Posed::new(self.boundary(), statement)?;
        let acting = statement
            .sources
            .iter()
            .filter(|source| source.1 != 0.0 && self.can_act(&posed, source.0));
        posed.sources = acting.copied().collect();
        Ok(posed)
    }

    /// Whether a source at a point has any effect: inside the domain, or where its flux is given.
    pub fn can_act(&self, posed: &Posed, point: [f64; 2]) -> bool {
        let domain = self.domain();
        match domain.locate(point) {
            Place::Boundary => posed.h.at(domain.station(domain.frame().inward(point))).is_some(),
            place => place == Place::Inside,
        }
    }

    /// Refuses the first of some points at which no source can act.
    pub fn check_sources(
        &self,
        posed: &Posed,
        mut points: impl Iterator<Item = [f64; 2]>,
    ) -> Result<(), Error> {
        if let Some(at) = points.find(|&at| !self.can_act(posed, at)) {
            refuse!(Point, "the source {} is not inside the domain; move it inside", place(at));
        }
        Ok(())
    }

    /// A mesh for the outline and the coefficients alone.
    pub(crate) fn base_mesh(&self, posed: &Posed, layout: &Layout) -> Result<Mesh, Error> {
        Mesh::meeting(&self.problem, layout.size, demands(&self.problem, posed, layout.has_names))
    }

    /// A first plan, from such a mesh.
    pub(crate) fn plan_on(
        &self,
        mut mesh: Mesh,
        posed: &Posed,
        layout: &Layout,
    ) -> Result<Plan, Error> {
        let lowest = layout.degree.min(3).max(layout.degree - 2);
        let mut degree = (lowest..=layout.degree)
            .rev()
            .find(|&own| mesh.nodes(own) <= layout.many_unknowns)
            .unwrap_or(lowest);
        if let Some((finer, higher)) =
            layout.has_waves.then(|| for_waves(&self.problem, &mesh, degree)).transpose()?.flatten()
        {
            (mesh, degree) = (finer.unwrap_or(mesh), higher);
        }
        loop {
            let mut refinement = mesh.refinement();
            for &(point, size) in &layout.foci {
                refinement.approach(mesh.frame.inward(point), size, layout.steepness);
            }
            let Some(finer) = refinement.apply() else { break };
            mesh = finer;
        }
        let mut refinement = mesh.refinement();
        refinement.grade_singular_points(posed, degree, layout.left_out);
        Ok(Plan { mesh: Arc::new(refinement.apply().unwrap_or(mesh)), degree })
    }

    pub(crate) fn first(&self, posed: &Posed, mut layout: Layout) -> Result<Arc<First>, Error> {
        // `u` must be resolved wherever `f` depends on it.
        let mut shapes = Vec::from_iter(Term::split(&posed.data.f).1.iter().flat_map(Term::shapes));
        shapes.retain(Formula::varies);
        if !shapes.is_empty() {
            let mesh = self.base_mesh(posed, &layout)?;
            layout
                .foci
                .extend(shapes.into_iter().flat_map(|b| features(self.domain(), &mesh, &b.into())));
        }
        let h = posed.h.map(|h| h.as_ref().and_then(|h| h.formula().cloned()));
        let key = Key {
            demands: demands(&self.problem, posed, layout.has_names),
            owners: posed.owners.clone(),
            h,
            layout,
        };
        // No closure is known to equal another.
        let can_be_kept =
            posed.h.iter().all(|own| own.1.as_ref().is_none_or(|h| h.formula().is_some()));
        let known = kept(&self.firsts)
            .iter()
            .find(|own| can_be_kept && own.0 == key)
            .map(|own| own.1.clone());
        let first = match known {
            Some(known) => known,
            None => {
                let plan = self.plan_on(self.base_mesh(posed, &key.layout)?, posed, &key.layout)?;
                Arc::new(First { plan, pair: OnceLock::new(), systems: OnceLock::new() })
            }
        };
        if can_be_kept && first.plan.unknowns() <= KEPT_UNKNOWNS {
            let mut firsts = kept(&self.firsts);
            firsts.retain(|own| own.0 != key);
            firsts.insert(0, (key, first.clone()));
            firsts.truncate(KEPT);
        }
        Ok(first)
    }

    /// The factors of a plan, which are kept if it is the `first`.
    pub(crate) fn pair(
        &self,
        posed: &Posed,
        first: &First,
        plan: &Plan,
    ) -> Result<Arc<Pair>, Error> {
        let factor =
            || Pair::new(&self.problem, &plan.mesh, (plan.degree, 0.0), Some(posed)).map(Arc::new);
        match Arc::ptr_eq(&plan.mesh, &first.plan.mesh) && plan.degree == first.plan.degree {
            true => first.pair.get_or_init(factor).clone(),
            false => factor(),
        }
    }
}
