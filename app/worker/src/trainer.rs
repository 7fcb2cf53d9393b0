//! Trains a drawn domain, a task at a time. The page shares the tasks among as many of these as it
//! has cores, and stops one by ending its worker. Afterwards they help with the solver's kernel.

use gfnet_base::{Error, ErrorKind, refuse};
use gfnet_green::model::Block;
use gfnet_learn::assess::assess;
use gfnet_learn::gated::Gated;
use gfnet_learn::settings::Common;
use gfnet_learn::trainer::{Event, Trainer as _};
use gfnet_network::Cpu;
use gfnet_problem::input::Settings;
use gfnet_scene::design::Design;
use gfnet_scene::protocol::sentence;
use gfnet_scene::training::{Blocks, Order, Report};
use gfnet_solve::solver::{Detail, Solver};

#[derive(Default)]
pub struct Trainer(Option<Gated>);

fn packed(blocks: &[Block]) -> Blocks {
    postcard::to_stdvec(blocks).unwrap_or_default()
}

pub(crate) fn unpacked(blocks: &Blocks) -> Result<Vec<Block>, Error> {
    postcard::from_bytes(blocks).map_err(|error| Error::new(ErrorKind::Training, error))
}

impl Trainer {
    /// Reports on the work as it goes.
    pub fn obey(&mut self, order: Order, report: &dyn Fn(Report)) {
        if let Err(error) = self.work(order, report) {
            report(Report::Failed(sentence(&error.to_string())));
        }
    }

    fn work(&mut self, order: Order, report: &dyn Fn(Report)) -> Result<(), Error> {
        let whole = |gated: &Gated, tasks: &[Blocks]| {
            gated.assemble(tasks.iter().map(unpacked).collect::<Result<Vec<_>, _>>()?.concat())
        };
        match (order, &self.0) {
            (Order::Prepare(design), _) => report(self.prepare(&design)?),
            (Order::Fit(task), Some(gated)) => {
                let observer = |event| {
                    match event {
                        Event::Step { loss, .. } => report(Report::Step { task, loss }),
                        Event::Draft(block) => report(Report::Draft(task, packed(&[*block]))),
                        Event::Warning(_) => {}
                    }
                    Ok(())
                };
                report(Report::Fitted(task, packed(&gated.fit(task, &Cpu, &observer)?)));
            }
            (Order::Assess(tasks), Some(gated)) => {
                let model = pollster::block_on(assess(whole(gated, &tasks)?, &Cpu))?;
                let (error, reached) = (model.estimated_error(), model.shortfall().is_none());
                report(Report::Assessed { model: model.to_bytes(), error, reached });
            }
            (Order::Build { tasks, first, every }, Some(gated)) => {
                let solver = Solver::new(whole(gated, &tasks)?)?;
                // If there can be no kernel, the solver says so.
                let Ok(kernel) = solver.picture_kernel(Detail::Fine, false) else { return Ok(()) };
                for group in (first..).step_by(every).map_while(|k| solver.group(&kernel, k)) {
                    report(Report::Rows(postcard::to_stdvec(&group).unwrap_or_default()));
                }
            }
            (_, None) => refuse!(Training, "there is no domain to train for"),
        }
        Ok(())
    }

    fn prepare(&mut self, design: &Design) -> Result<Report, Error> {
        let (problem, note) = match gfnet_sketch::problem::checked(design) {
            Err(_) if gfnet_sketch::problem::suits_elements(design) => {
                return Ok(Report::Unlearnable);
            }
            checked => checked?,
        };
        let common = Common { blocks: None, tolerance: design.tolerance, seed: 0 };
        let gated = self.0.insert(Gated::new(problem, &Settings::default(), common)?);
        let prior = gated.assemble(gated.untrained())?.to_bytes();
        Ok(Report::Prepared { tasks: gated.tasks(), usual_steps: gated.usual_steps(), prior, note })
    }
}
