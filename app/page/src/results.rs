//! The worker's results, as far as they belong to the present scene.

use gfnet_scene::ledger::{Item, Standing, Subject};
use gfnet_scene::protocol::Reading;
use leptos::prelude::*;

use crate::app::{App, State};

impl App {
    /// `None` while there is no model, or no drawing in the editor.
    pub fn subject(self) -> Option<Subject> {
        self.model().filter(|_| !self.editing.is_blank.get())?;
        let mut subject = self.with(|scene| Subject::new(scene, self.clock().now));
        subject.outline = self.editing.preview.get().map(|design| design.path);
        Some(subject)
    }

    /// Whether the first picture has come, or failed to. What goes with a picture is fetched then, and so does not delay it.
    pub fn has_begun(self) -> Memo<bool> {
        Memo::new(move |had| {
            had == Some(&true) || self.engine.frame.read().is_some() || self.state() == State::Error
        })
    }

    pub fn standing(self, item: Item) -> Memo<Standing> {
        Memo::new(move |_| self.engine.ledger.read().standing(item, self.subject().as_ref()))
    }

    /// Whether an item may be saved or heard.
    pub fn is_current(self, item: Item) -> Memo<bool> {
        let standing = self.standing(item);
        Memo::new(move |_| standing.get() == Standing::Current)
    }

    /// Whether an item may be shown, if only dimmed.
    pub fn is_ours(self, item: Item) -> Memo<bool> {
        let standing = self.standing(item);
        Memo::new(move |_| standing.get() != Standing::Foreign)
    }

    /// The `data-stale` of an item's element. The style sheet dims an earlier result after a moment, and each
    /// new one starts that moment afresh, so results that keep up with a gesture do not flicker.
    pub fn staleness(self, item: Item) -> impl Fn() -> Option<&'static str> + Copy + Send + Sync {
        let standing = self.standing(item);
        move || match standing.get() {
            Standing::Current => None,
            Standing::Earlier => {
                Some(["even", "odd"][self.engine.ledger.read().count(item) as usize % 2])
            }
            Standing::Foreign => Some("foreign"),
        }
    }

    /// The probe's value, unless it is of another model or study.
    pub fn reading(self) -> Signal<Option<Reading>> {
        let is_ours = self.is_ours(Item::Reading);
        Signal::derive(move || self.engine.reading.get().filter(|_| is_ours.get()))
    }
}
