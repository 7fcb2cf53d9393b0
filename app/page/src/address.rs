//! Keeps the address bar and the history in step with the scene.

use std::time::Duration;

use gfnet_scene::link;
use gfnet_scene::scene::Scene;
use leptos::prelude::*;
use wasm_bindgen::JsValue;

use crate::browser::now;

/// Browsers stop listening to a page that rewrites its address more often.
const PACE: Duration = Duration::from_millis(350);
/// After a pause this long, in milliseconds, the same gesture starts a new history entry.
const PAUSE: f64 = 1500.0;

/// How a change enters the history.
#[derive(Clone, Copy, PartialEq)]
pub enum Change {
    /// As an entry of its own.
    Step,
    /// In one entry with its neighbours of the same name, such as the moves of a drag.
    Gesture(&'static str),
    /// As part of the change before.
    Sequel,
}

#[derive(Default)]
struct Record {
    /// The fragment as this page last wrote or read it.
    shown: Option<String>,
    /// A fragment still to be written, and whether it starts a new entry.
    waiting: Option<(String, bool)>,
    /// Whether the last write was less than [`PACE`] ago.
    resting: bool,
    /// The last change, and its time.
    last: Option<(Change, f64)>,
}

#[derive(Clone, Copy)]
pub struct Address(StoredValue<Record>);

impl Address {
    pub fn new() -> Self {
        Self(StoredValue::default())
    }

    /// The scene in the address bar and any remark on it, unless this page put it there.
    pub fn read(self) -> Option<(Scene, Option<String>)> {
        let fragment = Some(window().location().hash().unwrap_or_default());
        let mut record = self.0.write_value();
        if record.shown == fragment {
            return None;
        }
        *record = Record { shown: fragment, resting: record.resting, ..Record::default() };
        record.shown.as_deref().map(link::read)
    }

    /// Whether this page wrote the history's present entry.
    pub fn is_own(self) -> bool {
        window().history().and_then(|history| history.state()).is_ok_and(|state| state.is_truthy())
    }

    pub fn record(self, scene: &Scene, change: Change) {
        let time = now();
        let last = self.0.write_value().last.replace((change, time));
        let continues = match change {
            Change::Step => false,
            Change::Gesture(_) => {
                last.is_some_and(|(last, at)| last == change && time - at < PAUSE)
            }
            Change::Sequel => true,
        };
        if !continues {
            self.flush();
        }
        self.0.update_value(|record| {
            let starts = !continues || record.waiting.as_ref().is_some_and(|waiting| waiting.1);
            record.waiting = Some((link::write(scene), starts));
        });
        if !continues || !self.0.read_value().resting {
            self.flush();
        }
    }

    /// Writes what is waiting.
    pub fn flush(self) {
        let mut record = self.0.write_value();
        let (Some((fragment, starts)), Ok(history)) = (record.waiting.take(), window().history())
        else {
            return;
        };
        let address = format!("#{fragment}");
        let written = match starts {
            true => history.push_state_with_url(&JsValue::TRUE, "", Some(&address)),
            false => history.replace_state_with_url(&JsValue::TRUE, "", Some(&address)),
        };
        match written {
            Ok(()) => record.shown = window().location().hash().ok(),
            Err(_) => record.waiting = Some((fragment, starts)),
        }
        if !std::mem::replace(&mut record.resting, true) {
            let wake = move || {
                self.0.write_value().resting = false;
                self.flush();
            };
            set_timeout(wake, PACE);
        }
    }
}
