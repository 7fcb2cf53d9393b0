//! From a request to an operator: its checks, its probes, its points on the boundary and its offset.

use gfnet_base::{Error, Warning, WarningKind, brief, place, refuse};
use gfnet_elements::Tiled;
use gfnet_elements::conditions::Posed;
use gfnet_geometry::spline::Grid;
use gfnet_geometry::{Domain, Place};

use super::batch::{Fields, GROUP, Operator, splines};
use super::map::{Map, Rows};
use super::noise;
use super::task::{FEW_POINTS, Task};
use super::verdict::sketches;
use crate::answer::{Answer, tolerance_missed};
use crate::by_elements::ElementSolver;
use crate::check_points::is_given;
use crate::executor::{Executor, Outcome, or_refuse};
use crate::goal::{Goal, Target, USUAL_TOLERANCE, Wanted};
use crate::solver::{Solver, why_green_cannot_serve};

/// The learned `G` would take gigabytes for the rows of more points.
const MOST_POINTS: usize = 256;
/// The mesh aims at this fraction of the tolerance, since a batch like the probes errs a little more or less.
const AIM: f64 = 0.75;
/// For many points, the default noise has so many samples in the domain.
const NOISE_SAMPLES: f64 = 250.0;

/// What an operator is to be prepared for.
pub struct Request<'a> {
    pub grid: Grid,
    pub points: &'a [[f64; 2]],
    /// The data of its conditions, and the sources of any materials, make the offset.
    pub posed: &'a Posed<'a>,
    /// Fields like those that it will be applied to. With none, it is prepared for noise in `f`.
    pub examples: Fields<'a>,
    pub goal: Goal,
}

fn check_cover(grid: &Grid, domain: &Domain) -> Result<(), Error> {
    let ([x0, y0, x1, y1], own) = (grid.reach(), domain.bounds());
    if x0 > own[0] || y0 > own[1] || x1 < own[2] || y1 < own[3] {
        let [[x0, x1], [y0, y1]] = grid.axes.each_ref().map(|axis| axis.ends());
        let [left, bottom, right, top] = own.map(brief);
        refuse!(
            Data,
            "the grid runs from {} to {}, and does not cover the domain; give x from {left} to {right} \
             and y from {bottom} to {top}",
            place([x0, y0]),
            place([x1, y1])
        );
    }
    Ok(())
}

impl Operator {
    /// A `solver` with a model, on the same problem as the `elements`, lets the learned `G` serve.
    pub async fn prepare<E: Executor>(
        executor: &E,
        (elements, solver): (&ElementSolver, Option<&Solver>),
        request: &Request<'_>,
    ) -> Outcome<Self, E> {
        let (&Request { ref grid, points, posed, examples, goal }, domain) =
            (request, elements.domain());
        or_refuse!(check_cover(grid, domain));
        if posed.is_nonlinear() {
            let message = "an operator is linear, so it is not supported with an a, a flux or a material's f that holds u; solve for each field by itself";
            return Ok(Err(Error::new(gfnet_base::ErrorKind::Input, message)));
        }
        let obstacle = match solver {
            None => Some("there is no model"),
            Some(own) if !own.is_gated() => {
                Some("a network that gives G itself cannot be corrected")
            }
            Some(_) if points.len() > MOST_POINTS => {
                Some("each point needs a row of its own, and there are over 256")
            }
            Some(_) => why_green_cannot_serve(posed, Wanted::default()),
        };
        or_refuse!(obstacle.map_or(Ok(None), |reason| goal.without_green(reason)));
        let (given, free): (Vec<_>, Vec<_>) =
            (0..points.len()).partition(|&k| is_given(domain, posed, points[k]));
        let (probes, step) = match examples {
            [None, None] if free.len() <= FEW_POINTS => {
                ([Some(noise::white(grid)), None], Some(noise::step(grid)))
            }
            [None, None] => {
                let (fields, step) = noise::coarse(grid, domain, NOISE_SAMPLES);
                ([Some(fields), None], Some(step))
            }
            _ => {
                let sums = or_refuse!(sketches(grid, examples, GROUP));
                (splines(grid, sums.each_ref().map(Option::as_deref)), None)
            }
        };
        let target = Target {
            is_explicit: true,
            ..elements.target(Goal { floor: USUAL_TOLERANCE, ..goal })
        };
        let task = Task {
            grid,
            posed,
            goal,
            elements,
            points: free.iter().map(|&k| points[k]).collect(),
            probes,
            step: step.map(|own| own / domain.frame().scale),
            target: Target { tolerance: AIM * target.tolerance, ..target },
        };
        let solver = solver.filter(|_| obstacle.is_none());
        let (map, error) = or_refuse!(task.best_map(executor, solver).await?).unzip();

        let mut operator = Self {
            grid: grid.clone(),
            map,
            free,
            on_boundary: Tiled::default(),
            dense: None,
            offset: vec![0.0; points.len()],
            offset_error: 0.0,
            level: 0.0,
            tolerance: target.tolerance,
            error: error.unwrap_or(0.0),
            warnings: posed.warnings.clone(),
        };
        given.into_iter().for_each(|k| operator.add_given(domain, posed, (k, points[k])));
        operator.densify();
        operator.add_warnings(step.is_some());
        if !posed.data.f.is_zero()
            || posed.data.g.along(domain).iter().any(|piece| !piece.1.is_zero())
        {
            let goal = Goal {
                engine: Some(operator.engine()),
                tolerance: Some(0.5 * target.tolerance),
                ..goal
            };
            let wanted = Wanted { points, ..Wanted::default() };
            let answer = or_refuse!(match solver {
                Some(solver) => solver.solve(executor, posed, wanted, goal).await?,
                None => elements.solve(executor, posed, wanted, goal).await?,
            });
            or_refuse!(operator.set_offset(domain, request, answer));
        }
        Ok(Ok(operator))
    }

    /// A point that needs no solving: outside the domain, or where `u` is given.
    fn add_given(&mut self, domain: &Domain, posed: &Posed, (index, point): (usize, [f64; 2])) {
        if domain.locate(point) == Place::Outside {
            self.offset[index] = f64::NAN;
        } else if *posed.owners.at(domain.station(domain.frame().inward(point))) == 0 {
            let weights = self.grid.weights(point, [0, 0]).map(|(k, weight)| (k as u32, weight));
            let (columns, weights): (Vec<_>, Vec<_>) = weights.unzip();
            self.on_boundary.push(&[index as u32], &columns, weights);
        }
    }

    fn set_offset(
        &mut self,
        domain: &Domain,
        request: &Request,
        answer: Answer,
    ) -> Result<(), Error> {
        let values = answer.finite(domain, request.points, &[])?;
        self.offset = values.into_iter().map(|u| u.unwrap_or(f64::NAN)).collect();
        self.level = answer.sizes.base;
        self.offset_error = answer.error * (self.free.len() as f64).sqrt();
        let is_new = |own: &Warning| !request.posed.warnings.contains(own);
        self.warnings.extend(answer.warnings.into_iter().filter(is_new));
        Ok(())
    }

    fn add_warnings(&mut self, is_for_noise: bool) {
        let Self { error, warnings, .. } = self;
        let (what, cause) = match is_for_noise {
            true => (
                " for random fields",
                "no mesh that can be afforded follows them more closely; smoother fields err less, so give some as examples",
            ),
            false => (
                " for the examples",
                "no mesh that can be afforded follows them more closely; smooth them, or ask for less",
            ),
        };
        warnings.extend(
            (*error > self.tolerance)
                .then(|| tolerance_missed(what, *error, self.tolerance, cause)),
        );
        if matches!(&self.map, Some(Map { rows: Rows::Factored(own), .. }) if own.pair.fine.floats)
        {
            let note = "only fluxes are given, so the operator takes the mean out of each f, and gives the u whose mean is zero";
            warnings.push(Warning::new(WarningKind::DataIgnored, note));
        }
    }
}
