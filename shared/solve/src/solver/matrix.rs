//! `G` between many targets and many sources, with its gradient.
//!
//! The correction is that of [`sources`](super::sources), with one mesh and one factor for all the sources.

use gfnet_base::Warning;
use gfnet_elements::conditions::{Posed, Statement};
use gfnet_elements::dense::{add_times, dot};
use gfnet_elements::size::{norm, rms};
use gfnet_elements::{MARGIN, Pair, SMOOTH_REMAINDER, System, Tiled};
use gfnet_geometry::{C, Place};

use super::learned::{MOST_UNKNOWNS, Solver};
use super::network::check_sources;
use super::sources::Nodes;
use crate::answer::{Answer, Errors};
use crate::by_elements::ElementSolver;
use crate::check_points::spread_points;
use crate::executor::{Executor, Outcome, or_refuse, spread};
use crate::goal::{Engine, Goal, Sizes, Target, Wanted};
use crate::judgement::Judgement;
use crate::refine::{Plan, Trial, refine};

/// The mesh is refined for so many of the sources, spread among them all.
const CHECKED: usize = 24;
/// So many sources of one block share the work that depends on the targets alone.
const TOGETHER: usize = 8;
/// The gradient at a target on the boundary is taken this far inside, in the frame.
const INSIDE: f64 = 1e-7;

/// What is wanted at each target.
#[derive(Clone, Copy, PartialEq)]
pub enum Entry {
    Value,
    /// By the target's two coordinates.
    Gradient,
}

pub struct Matrix {
    /// Source by source, and within that target by target. An entry is NaN for a target outside.
    pub columns: Vec<f64>,
    pub engine: Engine,
    /// Relative, in the Frobenius norm. The network alone has no estimate.
    pub error: Option<f64>,
    pub warnings: Vec<Warning>,
}

/// The correction on one mesh and at one degree.
struct Correction {
    system: System,
    nodes: Nodes,
    /// From a field to each number of an entry.
    sampling: Vec<Tiled>,
    targets: usize,
}

impl Entry {
    pub fn width(self) -> usize {
        if self == Self::Value { 1 } else { 2 }
    }
}

impl Correction {
    fn new(solver: &Solver, system: &System, targets: &[[f64; 2]], entry: Entry) -> Self {
        let space = &system.form.space;
        let sampling = match entry {
            Entry::Value => vec![space.sampling(targets)],
            Entry::Gradient => [0, 1].map(|axis| space.slope_sampling(targets, axis)).into(),
        };
        let nodes = Nodes::new(solver.learned().0, &system.form.rule.points);
        Self { system: system.clone(), nodes, sampling, targets: targets.len() }
    }

    /// `w` at the nodes, for some sources of one block.
    fn fields(&self, solver: &Solver, sources: &[[f64; 2]]) -> Vec<Vec<f64>> {
        let form = &self.system.form;
        let solve = |residuals: Vec<f64>| {
            self.system
                .solve(form.load(&form.rule, &residuals).into_iter().map(|own| -own).collect())
        };
        self.nodes.residuals(solver.learned(), sources).into_iter().map(solve).collect()
    }

    fn entries(&self, field: &[f64]) -> Vec<f64> {
        let parts = Vec::from_iter(
            self.sampling.iter().map(|own| own.times::<1>(field.as_chunks().0, self.targets)),
        );
        (0..self.targets).flat_map(|k| parts.iter().map(move |own| own[k][0])).collect()
    }
}

/// The energy on each cell of the change in the `checked` corrections from one degree to the other, and the
/// error that those changes point to in one column.
fn mesh_error(
    (pair, posed): (&Pair, &Posed),
    fine: &Correction,
    checked: &[[Vec<f64>; 2]],
) -> (Vec<f64>, f64) {
    let (mut by_cell, mut changes) = (vec![0.0; pair.mesh().cells.len()], Vec::new());
    for [field, coarse] in checked {
        let change = pair.change(field, coarse);
        changes.push(norm(fine.entries(&change)));
        add_times(&mut by_cell, 1.0, &pair.cell_energies(&change));
    }
    let remainder = dot(&by_cell, &pair.remainders(posed)) / by_cell.iter().sum::<f64>();
    (by_cell, MARGIN * remainder.max(SMOOTH_REMAINDER) * rms(changes))
}

impl ElementSolver {
    /// By one solve for each source, under the kinds of the conditions of a `statement`.
    pub async fn green_matrix<E: Executor>(
        &self,
        executor: &E,
        (statement, [points, sources]): (&Statement<'_>, [&[[f64; 2]]; 2]),
        entry: Entry,
        goal: Goal,
    ) -> Outcome<Matrix, E> {
        or_refuse!(check_sources(self.domain(), sources));
        let mut matrix = Matrix {
            columns: Vec::new(),
            engine: Engine::Elements,
            error: Some(0.0),
            warnings: Vec::new(),
        };
        for &source in sources {
            let posed = or_refuse!(self.pose_green(statement, source));
            let wanted = Wanted { points, gradient: entry == Entry::Gradient, ..Wanted::default() };
            let answer = or_refuse!(self.solve(executor, &posed, wanted, goal).await?);
            match &answer.gradients {
                Some(own) => matrix
                    .columns
                    .extend(own.values.iter().flat_map(|own| own.unwrap_or([f64::NAN; 2]))),
                None => matrix
                    .columns
                    .extend(answer.values.iter().map(|own| own.map_or(f64::NAN, |own| own.u()))),
            }
            let error = answer.gradients.map_or(answer.relative_error, |own| own.relative_error);
            if matrix.error <= Some(error) {
                (matrix.error, matrix.warnings) = (Some(error), answer.warnings);
            }
            executor.pause(0.0).await?;
        }
        Ok(Ok(matrix))
    }
}

impl Solver {
    /// The indices of some sources, in runs that share a block.
    fn groups(
        &self,
        sources: &[[f64; 2]],
        indices: impl Iterator<Item = usize>,
    ) -> Vec<Vec<usize>> {
        let mut order = Vec::from_iter(indices.map(|k| (self.model.block_at(sources[k]), k)));
        order.sort_unstable();
        let runs = order.chunk_by(|a, b| a.0 == b.0).flat_map(|run| run.chunks(TOGETHER));
        runs.map(|run| run.iter().map(|own| own.1).collect()).collect()
    }

    /// The network's own entries, a column for each source. All the points lie inside the domain.
    async fn network_columns<E: Executor>(
        &self,
        executor: &E,
        [points, sources]: [&[[f64; 2]]; 2],
        entry: Entry,
    ) -> Result<Vec<Vec<f64>>, E::Stop> {
        let (green, frame) = (self.learned().0, self.domain().frame());
        let nodes = Vec::from_iter(points.iter().map(|&point| frame.inward(point)));
        if entry == Entry::Value {
            let targets = green.targets(&nodes);
            return spread(executor, sources, |&xi| {
                green.evaluate(self.block(xi), (frame.inward(xi), &targets))
            })
            .await;
        }
        let targets = green.target_jets(nodes);
        let column = |&xi: &[f64; 2]| {
            let slopes = green.gradients(self.block(xi), frame.inward(xi), &targets);
            slopes
                .into_iter()
                .flat_map(|slope: C| [slope.re / frame.scale, slope.im / frame.scale])
                .collect()
        };
        spread(executor, sources, column).await
    }

    /// Adds the correction to the network's `columns`, and gives their errors and their size.
    async fn correct_columns<E: Executor>(
        &self,
        executor: &E,
        [points, sources]: [&[[f64; 2]]; 2],
        (entry, target): (Entry, Target),
        columns: &mut [Vec<f64>],
    ) -> Outcome<(Errors, Sizes), E> {
        let (domain, posed) =
            (self.domain(), or_refuse!(self.elements.pose(&Statement::of_sources(Vec::new()))));
        let size = norm(columns.iter().flatten().copied().filter(|own| own.is_finite()));
        let lasting = self.lasting_errors(&[points, sources].concat(), Sizes::even(0.0, size));
        let at = |group: &[usize]| Vec::from_iter(group.iter().map(|&k| sources[k]));
        let checked =
            self.groups(sources, (0..sources.len()).step_by(sources.len().div_ceil(CHECKED)));
        let first = or_refuse!(self.elements.first(&posed, self.layout_of_a_correction(target)));
        // Entries that are all nothing, as far along a channel, are measured against `G` over the domain.
        let typical = rms(self.network_sum(&[(sources[0], 1.0)], &spread_points(&first.plan.mesh)));
        let unit = if entry == Entry::Value { 1.0 } else { domain.frame().scale };
        let whole = typical / unit * ((points.len() * sources.len()) as f64).sqrt();
        let sizes = Sizes { base: 0.0, values: size, domain: whole };
        let solve = async |plan: &Plan| {
            let pair = or_refuse!(self.elements.pair(&posed, &first, plan));
            // Each degree has its own rule, so that the change shows what quadrature misses of `R`.
            let levels =
                [&pair.fine, &pair.coarse].map(|own| Correction::new(self, own, points, entry));
            let both = |group: &Vec<usize>| {
                let [fine, coarse] = levels.each_ref().map(|level| level.fields(self, &at(group)));
                Vec::from_iter(fine.into_iter().zip(coarse).map(<[_; 2]>::from))
            };
            let fields = spread(executor, &checked, both).await?.concat();
            let (by_cell, of_a_column) = mesh_error((&pair, &posed), &levels[0], &fields);
            let mesh = of_a_column * (sources.len() as f64).sqrt();
            let (errors, mut judgement, [fine, _]) =
                (Errors { mesh, ..lasting }, Judgement::default(), levels);
            judgement.count((errors, sizes), target, &by_cell);
            Ok(Ok(Some(Trial { result: (fine, errors), judgement, room: MOST_UNKNOWNS })))
        };
        let found =
            or_refuse!(refine(executor, &posed, (first.plan.clone(), Engine::Green), solve).await?);
        let Some((correction, errors)) = found else { return Ok(Ok((lasting, sizes))) };
        let groups = self.groups(sources, 0..sources.len());
        let entries = |group: &Vec<usize>| {
            Vec::from_iter(
                correction.fields(self, &at(group)).iter().map(|w| correction.entries(w)),
            )
        };
        let corrections = spread(executor, &groups, entries).await?;
        for (&k, w) in groups.iter().flatten().zip(corrections.iter().flatten()) {
            add_times(&mut columns[k], 1.0, w);
        }
        Ok(Ok((errors, sizes)))
    }

    /// `G(x, ξ)` or its gradient in `x`, for each of the `points` and each of the `sources`.
    pub async fn green_matrix<E: Executor>(
        &self,
        executor: &E,
        all @ [points, sources]: [&[[f64; 2]]; 2],
        entry: Entry,
        goal: Goal,
    ) -> Outcome<Matrix, E> {
        if goal.engine == Some(Engine::Elements) {
            let plain = Statement::of_sources(Vec::new());
            return self.elements.green_matrix(executor, (&plain, all), entry, goal).await;
        }
        let (domain, frame, width) = (self.domain(), self.domain().frame(), entry.width());
        or_refuse!(check_sources(domain, sources));
        let places = Vec::from_iter(points.iter().map(|&point| domain.locate(point)));
        let target_of = |(k, &point): (usize, &[f64; 2])| match places[k] {
            Place::Inside => Some((k, point)),
            Place::Boundary if entry == Entry::Gradient => {
                let (foot, inward) = domain.foot(frame.inward(point));
                Some((k, frame.outward(foot + inward * INSIDE.max(frame.rounding()))))
            }
            _ => None,
        };
        let (rows, targets): (Vec<_>, Vec<_>) =
            points.iter().enumerate().filter_map(target_of).unzip();
        let acting =
            sources.iter().copied().enumerate().filter(|own| domain.locate(own.1) == Place::Inside);
        let (indices, acting): (Vec<_>, Vec<_>) = acting.unzip();

        // Each source costs a correction and each target next to nothing, and the true `G` is symmetric.
        let is_corrected =
            self.is_gated() && !goal.uncorrected && !targets.is_empty() && !acting.is_empty();
        let is_swapped = is_corrected && entry == Entry::Value && targets.len() < acting.len();
        let inner = if is_swapped { [&acting[..], &targets] } else { [&targets[..], &acting] };
        let mut found = self.network_columns(executor, inner, entry).await?;
        for (column, source) in found.iter_mut().zip(inner[1]).filter(|_| self.is_gated()) {
            let poles = column.chunks_mut(width).zip(inner[0]).filter(|own| own.1 == source);
            poles.for_each(|own| {
                own.0.fill(if entry == Entry::Value { f64::INFINITY } else { f64::NAN })
            });
        }
        let (mut error, mut warnings) = (None, Vec::from_iter(self.model.shortfall()));
        if is_corrected {
            let target = Target { is_explicit: true, ..self.elements.target(goal) };
            let judged = or_refuse!(
                self.correct_columns(executor, inner, (entry, target), &mut found).await?
            );
            let answer = Answer::new(Engine::Green, Vec::new(), judged, target, warnings);
            (error, warnings) = (Some(answer.relative_error), answer.warnings);
        }

        let blank = places.iter().flat_map(|&own| {
            std::iter::repeat_n(if own == Place::Outside { f64::NAN } else { 0.0 }, width)
        });
        let mut columns = Vec::from_iter(blank).repeat(sources.len());
        for (j, &index) in indices.iter().enumerate() {
            let column = &mut columns[index * points.len() * width..];
            for (i, &row) in rows.iter().enumerate() {
                for part in 0..width {
                    column[row * width + part] =
                        if is_swapped { found[i][j] } else { found[j][i * width + part] };
                }
            }
        }
        Ok(Ok(Matrix { columns, engine: Engine::Green, error, warnings }))
    }
}
