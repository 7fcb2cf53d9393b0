//! Requests from the page and replies to it. A worker hears nothing while it computes, so long work
//! calls [`Channel::pause`] often, and gives way when a request is waiting.

use std::cell::Cell;
use std::rc::Rc;

use gfnet_scene::protocol::{Reply, Request, sentence};

use crate::host::Host;

/// The milliseconds of work between two looks for new requests: a quarter of a frame.
const SLICE: f64 = 4.0;
/// The milliseconds between two reports of progress, each of which costs the page a redraw.
const REPORT: f64 = 150.0;

/// Why a job ended early.
pub enum Stop {
    Superseded,
    Failed(String),
}

impl<E: std::error::Error> From<E> for Stop {
    fn from(error: E) -> Self {
        Self::Failed(sentence(&error.to_string()))
    }
}

pub struct Channel {
    pub host: Rc<dyn Host>,
    /// When it last looked for requests, and last reported progress.
    looked: Cell<f64>,
    reported: Cell<f64>,
    /// How many requests have been taken.
    taken: Cell<usize>,
    /// Until this time, no request cuts the work short.
    immune_until: Cell<f64>,
}

impl Channel {
    pub fn new(host: Rc<dyn Host>) -> Self {
        Self {
            host,
            looked: Cell::default(),
            reported: Cell::default(),
            taken: Cell::default(),
            immune_until: Cell::default(),
        }
    }

    pub fn post(&self, reply: Reply) {
        self.host.post(reply, &[]);
    }

    /// Waits to be woken, and then takes every request that has come.
    pub async fn collect(&self) -> Vec<(Request, Vec<u8>)> {
        if !self.host.has_requests() {
            self.host.sleep(None).await;
        }
        self.listen().await;
        self.reported.set(self.host.now());
        let requests = self.host.take_requests();
        self.taken.set(self.taken.get() + requests.len());
        requests
    }

    /// For work in the background: a check that fails once any request has come after this call.
    pub fn while_idle(&self) -> impl Fn() -> Result<(), Stop> {
        let taken = self.taken.get();
        move || if self.taken.get() == taken { self.undisturbed() } else { Err(Stop::Superseded) }
    }

    pub async fn pause(&self) -> Result<(), Stop> {
        if self.host.now() - self.looked.get() > SLICE {
            self.listen().await;
        }
        self.undisturbed()
    }

    /// As [`Self::pause`], and tells the page now and then what fraction of the work is done.
    pub async fn progress(&self, fraction: f32) -> Result<(), Stop> {
        if self.host.now() - self.reported.get() > REPORT {
            self.reported.set(self.host.now());
            self.post(Reply::Progress(fraction));
        }
        self.pause().await
    }

    /// Waits a moment for the next step of a gesture, before work that cannot be interrupted.
    pub async fn debounce(&self, milliseconds: i32) -> Result<(), Stop> {
        self.undisturbed()?;
        self.host.sleep(Some(milliseconds)).await;
        self.undisturbed()
    }

    /// Lets some work run for this long whatever is asked, or no picture would be finished during a gesture.
    pub async fn insist<T>(&self, milliseconds: f64, work: impl Future<Output = T>) -> T {
        self.immune_until.set(self.host.now() + milliseconds);
        let result = work.await;
        self.immune_until.set(0.0);
        result
    }

    fn undisturbed(&self) -> Result<(), Stop> {
        if self.host.has_requests() && self.host.now() >= self.immune_until.get() {
            Err(Stop::Superseded)
        } else {
            Ok(())
        }
    }

    async fn listen(&self) {
        self.host.listen().await;
        self.looked.set(self.host.now());
    }
}
