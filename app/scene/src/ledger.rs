//! Which problem each result belongs to.
//!
//! The worker's replies come late, and it does not send again what has not changed. So each kind of result
//! is booked to the job that the worker was on, and is shown as the present one only while that job's subject
//! is the page's.

use std::collections::VecDeque;
use std::sync::Arc;

use crate::Point;
use crate::engine::Engine;
use crate::inputs::Inputs;
use crate::protocol::Reply;
use crate::quantity::Quantity;
use crate::scene::{Origin, Scene};

/// All that the numbers of a job depend on.
#[derive(Clone, Debug, PartialEq)]
pub struct Subject {
    model: Origin,
    other: Option<Origin>,
    inputs: Inputs,
    /// The path of an outline that is being dragged.
    pub outline: Option<String>,
    engine: Engine,
    probe: Option<Point>,
    /// The mode, what is made of it, and the time.
    moment: (usize, Quantity, f64),
}

/// A kind of result.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Item {
    Picture,
    Reading,
    Findings,
    Totals,
    Comparison,
    Derived,
    Check,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Standing {
    Current,
    /// It is of this model and study, but of other data. It may stay in sight if it is dimmed.
    Earlier,
    /// It is of another model or study, or there is none.
    Foreign,
}

#[derive(Default)]
pub struct Ledger {
    /// The job that the worker is on, and then those that were sent after it.
    jobs: VecDeque<(u32, Arc<Subject>)>,
    working: Option<Arc<Subject>>,
    /// For each [`Item`], its subject and how often it has come.
    booked: [(Option<Arc<Subject>>, u32); 7],
}

impl Subject {
    pub fn new(scene: &Scene, now: f64) -> Self {
        let Scene { model, other, inputs, engine, probe, mode, show, .. } = scene;
        let (model, other, inputs) = (model.clone(), other.clone(), inputs.clone());
        Self {
            model,
            other,
            inputs,
            outline: None,
            engine: *engine,
            probe: *probe,
            moment: (*mode, *show, now),
        }
    }
}

impl Item {
    pub const ALL: [Self; 7] = [
        Self::Picture,
        Self::Reading,
        Self::Findings,
        Self::Totals,
        Self::Comparison,
        Self::Derived,
        Self::Check,
    ];
}

impl Ledger {
    pub fn send(&mut self, number: u32, subject: Subject) {
        self.jobs.push_back((number, subject.into()));
    }

    pub fn hear(&mut self, reply: &Reply) {
        let items: &[Item] = match reply {
            Reply::Opened(_) => {
                (self.working, self.booked) = Default::default();
                return;
            }
            Reply::Began(number) => {
                self.jobs.retain(|job| job.0 >= *number);
                self.working = self.jobs.front().map(|job| job.1.clone());
                return;
            }
            Reply::Picture(_) => &[Item::Picture],
            Reply::Reading(_) => &[Item::Reading],
            Reply::Found(_) => &[Item::Findings],
            Reply::Totals(_) => &[Item::Totals],
            Reply::Compared(_) => &[Item::Comparison],
            Reply::Checked(_) => &[Item::Check],
            Reply::Derived(_) => &[Item::Derived],
            // The worker has sent all of these that differ from the last.
            Reply::Done(_, Ok(_)) => &[Item::Picture, Item::Findings, Item::Derived],
            _ => &[],
        };
        for &item in items {
            let (subject, count) = &mut self.booked[item as usize];
            (*subject, *count) = (self.working.clone(), count.wrapping_add(1));
        }
    }

    /// `present` is `None` while the page has no model.
    pub fn standing(&self, item: Item, present: Option<&Subject>) -> Standing {
        let Some((booked, present)) = self.booked[item as usize].0.as_deref().zip(present) else {
            return Standing::Foreign;
        };
        let study = present.inputs.study();
        let is_same = match item {
            Item::Reading => booked == present,
            Item::Findings => !study.is_timed() || booked.probe == present.probe,
            Item::Picture | Item::Comparison => booked.engine == present.engine,
            Item::Check => booked.probe == present.probe,
            Item::Totals | Item::Derived => true,
        };
        let is_of_other =
            item == Item::Check || item == Item::Picture && booked.moment.1 == Quantity::OtherError;
        if is_of_other && booked.other != present.other {
            return Standing::Foreign;
        }
        if booked.model != present.model || booked.inputs.study() != study {
            Standing::Foreign
        } else if is_same
            && (&booked.inputs, &booked.outline) == (&present.inputs, &present.outline)
        {
            Standing::Current
        } else {
            Standing::Earlier
        }
    }

    /// How often an item has come.
    pub fn count(&self, item: Item) -> u32 {
        self.booked[item as usize].1
    }
}
