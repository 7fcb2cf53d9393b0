//! The training that is under way in the page, or was last done there.

use std::any::Any;

use gfnet_scene::scene::Origin;
use leptos::prelude::*;

use crate::browser::now;

#[derive(Clone, Default)]
pub struct Record {
    /// When it began, by [`now`].
    pub began: f64,
    pub workers: usize,
    /// Each task's loss at each of its steps.
    pub losses: Vec<Vec<f64>>,
    /// The seconds so far, and the error of the networks alone.
    pub errors: Vec<[f64; 2]>,
    /// The same for corrected answers, at the end.
    pub outcome: Option<[f64; 2]>,
}

impl Record {
    pub fn seconds(&self) -> f64 {
        (now() - self.began) / 1000.0
    }
}

#[derive(Clone, Copy)]
pub struct Progress {
    /// What is being trained.
    pub subject: RwSignal<Option<Origin>>,
    /// `None` until a helper is at work on it.
    pub fraction: RwSignal<Option<f32>>,
    /// With what it is of.
    pub record: RwSignal<Option<(Origin, Record)>>,
    /// The last drawing whose `a` or `r` turned out to be beyond the paper's operator.
    pub unlearnable: RwSignal<Option<Origin>>,
    /// The workers, which stop when this is dropped.
    pub crew: StoredValue<Option<Box<dyn Any>>, LocalStorage>,
}

impl Progress {
    pub fn new() -> Self {
        Self {
            subject: RwSignal::default(),
            fraction: RwSignal::default(),
            record: RwSignal::default(),
            unlearnable: RwSignal::default(),
            crew: StoredValue::new_local(None),
        }
    }

    pub fn is_of(self, origin: &Origin) -> bool {
        self.subject.read_untracked().as_ref() == Some(origin)
    }

    pub fn note(self, change: &dyn Fn(&mut Record)) {
        self.record.update(|record| record.iter_mut().for_each(|own| change(&mut own.1)));
    }

    /// Gives up the training, and any help that follows it.
    pub fn end(self) {
        self.crew.set_value(None);
        self.subject.set(None);
    }
}
