//! Answers the page's requests: keeps the open model and the latest job, and picks the device.

use std::cell::RefCell;
use std::rc::Rc;

use gfnet_green::model::Model;
use gfnet_scene::protocol::{Job, ModelInfo, Reply, Request, Table, UNLOADED};
use gfnet_scene::scene::{Backend, Origin};
use gfnet_scene::training::Blocks;
use gfnet_solve::solver::Solver;

use crate::channel::{Channel, Stop};
use crate::check::Other;
use crate::data::Measurements;
use crate::device::{Accelerator, Device};
use crate::gpu;
use crate::host::Host;
use crate::info;
use crate::lazy;
use crate::learning::{Learning, learn};
use crate::part::{self, Base};
use crate::session::{Session, export};
use crate::studies::Output;

/// Milliseconds with no request, after which the devices are timed.
const IDLE: i32 = 1500;

/// What comes of timing them.
enum Offer {
    Due,
    Awaited,
    Made(Option<Rc<dyn Accelerator>>),
}

pub struct Server {
    channel: Rc<Channel>,
    /// The open domain; its model's session, unless it has none; and what elements last did alone.
    base: Option<Base>,
    session: Option<Session>,
    part: part::Kept,
    measurements: Measurements,
    /// The latest job and its number.
    job: Option<(u32, Box<Job>)>,
    /// Tables and figures, in the order in which they were asked for.
    exports: Vec<(Option<Table>, Box<Job>)>,
    learning: Option<Learning>,
    /// The last model that was sent to compare with.
    other: Option<Rc<Other>>,
    /// The back end that the session's kernels were made for.
    choice: Option<Backend>,
    /// WebGPU when it is forced, and when it is left to the page.
    forced: Option<Result<Rc<dyn Accelerator>, String>>,
    offer: Rc<RefCell<Offer>>,
}

impl Server {
    pub fn new(host: Rc<dyn Host>) -> Self {
        Self {
            channel: Rc::new(Channel::new(host)),
            base: None,
            session: None,
            part: None,
            measurements: Measurements::default(),
            job: None,
            exports: Vec::new(),
            learning: None,
            other: None,
            choice: None,
            forced: None,
            offer: Rc::new(RefCell::new(Offer::Due)),
        }
    }

    /// Waits for requests, and works on the latest job until it is done or a newer one comes.
    pub async fn turn(&mut self) {
        for (request, bytes) in self.channel.collect().await {
            match request {
                Request::Open(origin) => self.open(origin, &bytes, false).await,
                Request::Shape(origin) => match lazy::run(part::open(&origin)).await {
                    Ok((base, info)) => self.adopt(base, info, None),
                    Err(Stop::Failed(cause)) => self.channel.post(Reply::Refused(origin, cause)),
                    Err(Stop::Superseded) => {}
                },
                Request::Compare(origin) => {
                    let solver = Model::from_bytes(&bytes).and_then(Solver::new).map(Rc::new);
                    self.other = Some(Rc::new(Other {
                        origin,
                        solver: solver.map_err(|own| own.to_string()),
                    }));
                }
                Request::Begin(origin) => self.open(origin, &bytes, true).await,
                Request::Learn(news, is_last) => self.learn(&news, is_last).await,
                Request::Draw(number, job) => self.job = Some((number, job)),
                Request::Export(table, job) => self.exports.push((Some(table), job)),
                Request::Figure(job) => self.exports.push((None, job)),
                Request::Bench => {
                    if let Err(Stop::Failed(cause)) = lazy::run(gpu::report(&self.channel)).await {
                        self.channel.post(Reply::Benched(cause));
                    }
                }
            }
        }
        while self.answer().await == Some(true) {}
    }

    /// Works on the latest job, and says whether the learned G can now draw what elements did.
    async fn answer(&mut self) -> Option<bool> {
        // A job that is done costs little to run again: the session keeps its results.
        let (number, job) = self.job.clone()?;
        self.channel.post(Reply::Began(number));
        let is_alone = self.session.is_none() || part::is_for_elements(&job);
        // A kernel that lasts a second is not worth the way to a GPU.
        let backend = if self.learning.is_some() { Some(Backend::Cpu) } else { job.backend };
        let (device, remark) =
            self.device(if is_alone { Some(Backend::Cpu) } else { backend }).await;
        let outcome = match self.run(&device, &job, is_alone).await {
            Ok(warnings) => Ok(remark.into_iter().chain(warnings).collect()),
            Err(Stop::Failed(cause)) => {
                let reading = self.session.as_ref().and_then(|session| session.on_boundary(&job));
                self.channel.post(Reply::Reading(reading.unwrap_or_default()));
                Err(cause)
            }
            Err(Stop::Superseded) => return None,
        };
        self.exports.clear();
        announce(&device);
        if backend.is_none() && device.has_lost_gpu() {
            self.channel.post(Reply::Chose("The CPU solves, since the GPU has stopped.".into()));
        }
        let (session, is_done) =
            (self.session.as_mut().filter(|_| outcome.is_ok()), outcome.is_ok());
        self.channel.post(Reply::Done(number, outcome));
        if is_alone && is_done {
            let totals = lazy::run(part::totals(&mut self.part, &device)).await.ok()?;
            self.channel.post(Reply::Totals(totals));
            return Some(false);
        }
        // These come after the answer, since nothing waits for them.
        match session {
            Some(session) => {
                if let Ok(totals) = session.totals(&device).await {
                    self.channel.post(Reply::Totals(totals));
                }
                if let Err(Stop::Superseded) = session.check(&device, &job).await {
                    return None;
                }
                if session.catch_up(&device).await.ok()? {
                    return Some(true);
                }
            }
            None => self.channel.post(Reply::Totals(None)),
        }
        self.look_for_gpu(backend).await;
        Some(false)
    }

    async fn open(&mut self, origin: Origin, bytes: &[u8], is_prior: bool) {
        let mut solver = match Model::from_bytes(bytes).and_then(Solver::new) {
            Ok(solver) => solver,
            Err(error) => return self.channel.post(Reply::Refused(origin, error.to_string())),
        };
        let mut learning = is_prior.then(|| Learning::new(origin.clone(), &solver));
        if let Some(learning) = &mut learning {
            solver = match lazy::run(learn(learning, &solver, (&[], false))).await {
                Ok(provisional) => provisional,
                Err(Stop::Failed(cause)) => {
                    return self.channel.post(Reply::Refused(origin, cause));
                }
                Err(Stop::Superseded) => return,
            };
        }
        let info = info::of(origin, &solver, (!is_prior).then_some(bytes.len()));
        let base = Base {
            domain: solver.problem().domain().clone(),
            coefficients: [info.a.clone(), info.r.clone()],
        };
        self.adopt(base, info, Some(Session::new(Rc::new(solver))));
        self.learning = learning;
    }

    fn adopt(&mut self, base: Base, info: ModelInfo, session: Option<Session>) {
        // Any rows that wait came too late for the last model.
        self.channel.host.take_rows();
        self.channel.post(Reply::Opened(Box::new(info)));
        (self.base, self.session) = (Some(base), session);
        (self.job, self.part, self.learning, self.measurements) = Default::default();
    }

    /// Networks that make no model are passed over: better ones follow, or the trainer says why
    /// not.
    async fn learn(&mut self, news: &[(usize, Blocks)], is_last: bool) {
        let (Some(learning), Some(session)) = (&mut self.learning, &mut self.session) else {
            return;
        };
        let Ok(solver) = lazy::run(learn(learning, session.solver(), (news, is_last))).await else {
            return;
        };
        if let Some(Learning { origin, .. }) = self.learning.take_if(|_| is_last) {
            self.channel.post(Reply::Learned(Box::new(info::of(origin, &solver, None))));
        }
        let new = Session::new(Rc::new(solver));
        if !is_last {
            // No helper builds rows yet, so any that wait are for an earlier model.
            self.channel.host.take_rows();
        }
        *session = if is_last { new.helped() } else { new };
    }

    /// Elements do all the work of a job that `is_alone`.
    async fn run(
        &mut self,
        device: &Device,
        job: &Job,
        is_alone: bool,
    ) -> Result<Vec<String>, Stop> {
        let base = self.base.as_ref().ok_or(Stop::Superseded)?;
        if is_alone {
            self.session.iter_mut().for_each(Session::leave);
        } else {
            self.part = None;
        }
        let scope = self.measurements.scope(&job.inputs.data, &base.domain).await?;
        if is_alone {
            let warnings =
                lazy::run(part::run(&mut self.part, (base, &scope), device, (job, Output::Screen)))
                    .await?;
            while let Some((table, job)) = self.exports.first() {
                let output = table.map_or(Output::Figure, Output::Table);
                lazy::run(part::run(&mut self.part, (base, &scope), device, (job, output))).await?;
                self.exports.remove(0);
            }
            return Ok(warnings);
        }
        let session = self.session.as_mut().ok_or(Stop::Superseded)?;
        if std::mem::replace(&mut self.choice, job.backend) != job.backend {
            *session = session.afresh();
        }
        announce(device);
        session.scope = scope;
        session
            .compare_with(self.other.clone().filter(|own| job.other.as_ref() == Some(&own.origin)));
        let warnings = session.run(device, job).await?;
        while let Some((table, job)) = self.exports.first() {
            lazy::run(export(session, device, job, *table)).await?;
            self.exports.remove(0);
        }
        Ok(warnings)
    }

    /// The device for a job, and what the user should know about it.
    async fn device(&mut self, choice: Option<Backend>) -> (Device, Option<String>) {
        if choice == Some(Backend::WebGpu) && self.forced.is_none() {
            self.forced = lazy::run(gpu::forced(&*self.channel.host)).await.ok();
        }
        let on = |accelerator: Option<&Rc<_>>| Device::new(&self.channel, accelerator.cloned());
        match (choice, &self.forced) {
            (Some(Backend::WebGpu), Some(Ok(gpu))) => {
                let slow = "This WebGPU adapter is emulated and slow, so the picture stays coarse.";
                (on(Some(gpu)), on(Some(gpu)).is_software().then(|| slow.into()))
            }
            (Some(Backend::WebGpu), Some(Err(cause))) => {
                (on(None), Some(format!("WebGPU is not available ({cause}), so the CPU solves.")))
            }
            (Some(Backend::WebGpu), None) => (on(None), Some(UNLOADED.into())),
            (Some(Backend::Cpu), _) => (on(None), None),
            (None, _) => match &*self.offer.borrow() {
                Offer::Made(gpu) => (on(gpu.as_ref()), None),
                _ => (on(None), None),
            },
        }
    }

    /// In the background, since the GPU's module is large; and only while nothing else is asked,
    /// which it would slow, and which would spoil its timing.
    async fn look_for_gpu(&mut self, choice: Option<Backend>) {
        let is_due = choice.is_none() && matches!(*self.offer.borrow(), Offer::Due);
        let Some(session) = self.session.as_ref().filter(|_| is_due) else { return };
        if self.channel.debounce(IDLE).await.is_err() {
            return;
        }
        let (channel, solver, offer) =
            (self.channel.clone(), session.solver().clone(), self.offer.clone());
        offer.replace(Offer::Awaited);
        self.channel.host.spawn(Box::pin(async move {
            let is_idle = channel.while_idle();
            offer.replace(match lazy::run(gpu::offered(&channel, &solver, &is_idle)).await {
                Err(Stop::Superseded) => Offer::Due,
                found => Offer::Made(found.ok().flatten()),
            });
            if matches!(*offer.borrow(), Offer::Made(Some(_))) {
                channel.host.wake();
            }
        }));
    }
}

fn announce(device: &Device) {
    device.channel.post(Reply::Running(if device.on_gpu() {
        Backend::WebGpu
    } else {
        Backend::Cpu
    }));
}
