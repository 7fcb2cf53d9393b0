//! A dedicated worker as the [`Host`].

use std::cell::{Cell, RefCell};
use std::rc::Rc;

use gfnet_scene::protocol::{Reply, Request, UNLOADED};
use js_sys::{Array, Float32Array, Function, Promise, Uint8Array};
use wasm_bindgen::prelude::*;
use wasm_bindgen_futures::{JsFuture, spawn_local};
use web_sys::{DedicatedWorkerGlobalScope, MessageChannel, Performance};

use super::webgpu;
use crate::host::{Attachment, Gpu, Host, Pending};
use crate::server::Server;

thread_local! {
    static WORKER: Rc<Worker> = Rc::new(Worker::new());
}

struct Worker {
    scope: DedicatedWorkerGlobalScope,
    clock: Performance,
    /// Unlike a timer, a message to oneself is not delayed.
    loopback: MessageChannel,
    waiting: RefCell<Vec<(Request, Vec<u8>)>>,
    rows: RefCell<Vec<Vec<u8>>>,
    sleeper: Cell<Option<Function>>,
}

/// Begins to answer the page. It must run in a dedicated worker.
pub fn start() {
    // A plain string tells the page that the solver has failed.
    std::panic::set_hook(Box::new(|panic| {
        _ = WORKER.with(|worker| worker.scope.post_message(&panic.to_string().into()));
    }));
    let mut server = Server::new(WORKER.with(Rc::clone));
    spawn_local(async move {
        loop {
            server.turn().await;
        }
    });
}

/// Takes a message from the page: a request, or rows that it passes on from a helper.
#[wasm_bindgen]
pub fn receive(message: JsValue) -> Result<(), JsError> {
    let bytes = |part: JsValue| Uint8Array::new(&part).to_vec();
    let worker = WORKER.with(Rc::clone);
    let Some(message) = message.dyn_ref::<Array>() else {
        worker.rows.borrow_mut().push(bytes(message));
        return Ok(());
    };
    let request = postcard::from_bytes(&bytes(message.get(0)))?;
    if matches!(request, Request::Open(_) | Request::Begin(_)) {
        worker.rows.take();
    }
    let attached = message.iter().nth(1).map(bytes).unwrap_or_default();
    worker.waiting.borrow_mut().push((request, attached));
    worker.wake();
    Ok(())
}

impl Worker {
    fn new() -> Self {
        let scope: DedicatedWorkerGlobalScope = js_sys::global().unchecked_into();
        Self {
            clock: scope.performance().expect_throw("no clock"),
            loopback: MessageChannel::new().expect_throw("no channel"),
            waiting: RefCell::default(),
            rows: RefCell::default(),
            sleeper: Cell::default(),
            scope,
        }
    }
}

impl Host for Worker {
    fn now(&self) -> f64 {
        self.clock.now()
    }

    fn post(&self, reply: Reply, attachments: &[Attachment]) {
        let bytes = postcard::to_stdvec(&reply).unwrap_or_default();
        let buffer = |attachment: &Attachment| match *attachment {
            Attachment::Bytes(bytes) => Uint8Array::from(bytes).buffer(),
            Attachment::Floats(floats) => Float32Array::from(floats).buffer(),
        };
        let buffers: Array = attachments.iter().map(buffer).collect();
        let message = Array::of1(&Uint8Array::from(&bytes[..])).concat(&buffers);
        self.scope.post_message_with_transfer(&message, &buffers).unwrap_throw();
    }

    fn has_requests(&self) -> bool {
        !self.waiting.borrow().is_empty()
    }

    fn take_requests(&self) -> Vec<(Request, Vec<u8>)> {
        self.waiting.take()
    }

    fn take_rows(&self) -> Vec<Vec<u8>> {
        self.rows.take()
    }

    fn listen(&self) -> Pending<'_, ()> {
        until(&|resolve| {
            self.loopback.port1().set_onmessage(Some(&resolve));
            self.loopback.port2().post_message(&JsValue::NULL).unwrap_throw();
        })
    }

    fn sleep(&self, milliseconds: Option<i32>) -> Pending<'_, ()> {
        until(&|resolve| {
            if let Some(time) = milliseconds {
                _ = self
                    .scope
                    .set_timeout_with_callback_and_timeout_and_arguments_0(&resolve, time);
            }
            self.sleeper.set(Some(resolve));
        })
    }

    fn wake(&self) {
        self.sleeper.take().inspect(|resolve| _ = resolve.call0(&JsValue::NULL));
    }

    fn spawn(&self, work: Pending<'static, ()>) {
        spawn_local(work);
    }

    fn open_gpu(&self, accept_software: bool) -> Pending<'_, Result<Box<dyn Gpu>, String>> {
        Box::pin(async move { webgpu::open(accept_software).await.map_err(|_| UNLOADED)?.await })
    }
}

fn until(arrange: &dyn Fn(Function)) -> Pending<'static, ()> {
    let promise = JsFuture::from(Promise::new(&mut |resolve, _| arrange(resolve)));
    Box::pin(async { _ = promise.await })
}
