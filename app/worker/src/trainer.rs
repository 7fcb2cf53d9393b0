//! Trains a drawn domain, a task at a time. The page shares the tasks among as many of these as it
//! has cores, and stops one by ending its worker.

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

#[derive(Default)]
pub struct Trainer(Option<Gated>);

fn packed(blocks: &[Block]) -> Blocks {
    postcard::to_stdvec(blocks).unwrap_or_default()
}

pub(crate) fn unpacked(blocks: &Blocks) -> Result<Vec<Block>, Error> {
    postcard::from_bytes(blocks).map_err(|error| Error::new(ErrorKind::Training, error))
}

impl Trainer {
    /// Reports on the work as it goes, and last on how it ended.
    pub fn obey(&mut self, order: Order, report: &dyn Fn(Report)) {
        let outcome = self.work(order, report);
        report(outcome.unwrap_or_else(|error| Report::Failed(sentence(&error.to_string()))));
    }

    fn work(&mut self, order: Order, report: &dyn Fn(Report)) -> Result<Report, Error> {
        match (order, &self.0) {
            (Order::Prepare(design), _) => self.prepare(&design),
            (Order::Fit(task), Some(gated)) => {
                let observer = |event| {
                    match event {
                        Event::Step { loss, .. } => report(Report::Step { task, loss }),
                        Event::Draft(block) => report(Report::Draft(task, packed(&[*block]))),
                        Event::Warning(_) => {}
                    }
                    Ok(())
                };
                Ok(Report::Fitted(task, packed(&gated.fit(task, &Cpu, &observer)?)))
            }
            (Order::Assess(tasks), Some(gated)) => {
                let blocks = tasks.iter().map(unpacked).collect::<Result<Vec<_>, _>>()?;
                let model = pollster::block_on(assess(gated.assemble(blocks.concat())?, &Cpu))?;
                let (error, reached) = (model.estimated_error(), model.shortfall().is_none());
                Ok(Report::Assessed { model: model.to_bytes(), error, reached })
            }
            (_, None) => refuse!(Training, "there is no domain to train for"),
        }
    }

    fn prepare(&mut self, design: &Design) -> Result<Report, Error> {
        let (problem, note) = gfnet_sketch::problem::checked(design)?;
        let common = Common { blocks: None, tolerance: design.tolerance, seed: 0 };
        let gated = self.0.insert(Gated::new(problem, &Settings::default(), common)?);
        let prior = gated.assemble(gated.untrained())?.to_bytes();
        Ok(Report::Prepared { tasks: gated.tasks(), usual_steps: gated.usual_steps(), prior, note })
    }
}
