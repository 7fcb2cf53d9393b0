//! Messages from and to the page. A worker hears nothing while it computes, so long work calls
//! [`pause`] often, and gives way when a request is waiting.

use std::cell::{Cell, RefCell};

use gfnet_scene::protocol::{Reply, Request, sentence};
use js_sys::{Array, ArrayBuffer, Function, Promise, Uint8Array};
use wasm_bindgen::prelude::*;
use wasm_bindgen_futures::JsFuture;
use web_sys::{DedicatedWorkerGlobalScope, MessageChannel, Performance};

/// The milliseconds of work between two looks for new requests.
const SLICE: f64 = 4.0;
/// The milliseconds between two reports of progress.
const REPORT: f64 = 150.0;

thread_local! {
    static SCOPE: DedicatedWorkerGlobalScope = js_sys::global().unchecked_into();
    static CLOCK: Performance = SCOPE.with(|scope| scope.performance().expect_throw("no clock"));
    /// Unlike a timer, a message to oneself is not delayed.
    static LOOPBACK: MessageChannel = MessageChannel::new().expect_throw("no channel");
    static WAITING: RefCell<Vec<(Request, Vec<u8>)>> = RefCell::default();
    static SLEEPER: Cell<Option<Function>> = Cell::default();
    static LOOKED: Cell<f64> = Cell::default();
    static REPORTED: Cell<f64> = Cell::default();
}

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

/// Takes a message from the page.
#[wasm_bindgen]
pub fn receive(message: Array) -> Result<(), JsError> {
    let bytes = |part: JsValue| Uint8Array::new(&part).to_vec();
    let request = postcard::from_bytes(&bytes(message.get(0)))?;
    let attached = message.iter().nth(1).map(bytes).unwrap_or_default();
    WAITING.with_borrow_mut(|waiting| waiting.push((request, attached)));
    wake();
    Ok(())
}

/// Ends a wait in [`collect`] or [`linger`].
pub fn wake() {
    SLEEPER.take().inspect(|resolve| _ = resolve.call0(&JsValue::NULL));
}

/// Waits to be woken, and then takes every request that has come.
pub async fn collect() -> Vec<(Request, Vec<u8>)> {
    if undisturbed().is_ok() {
        until(|resolve| SLEEPER.set(Some(resolve))).await;
    }
    listen().await;
    REPORTED.set(now());
    WAITING.take()
}

pub async fn pause() -> Result<(), Stop> {
    if now() - LOOKED.get() > SLICE {
        listen().await;
    }
    undisturbed()
}

/// As [`pause`], and tells the page now and then what fraction of the work is done.
pub async fn progress(fraction: f32) -> Result<(), Stop> {
    if now() - REPORTED.get() > REPORT {
        REPORTED.set(now());
        post(&Reply::Progress(fraction), &[]);
    }
    pause().await
}

/// Waits a moment for the next step of a gesture, before work that cannot be interrupted.
pub async fn linger(milliseconds: i32) -> Result<(), Stop> {
    undisturbed()?;
    until(|resolve| {
        _ = SCOPE.with(|s| {
            s.set_timeout_with_callback_and_timeout_and_arguments_0(&resolve, milliseconds)
        });
        SLEEPER.set(Some(resolve));
    })
    .await;
    undisturbed()
}

/// Milliseconds.
pub fn now() -> f64 {
    CLOCK.with(Performance::now)
}

pub fn post(reply: &Reply, buffers: &[ArrayBuffer]) {
    let bytes = postcard::to_stdvec(reply).unwrap_or_default();
    let buffers: Array = buffers.iter().collect();
    let message = Array::of1(&Uint8Array::from(&bytes[..])).concat(&buffers);
    SCOPE.with(|scope| scope.post_message_with_transfer(&message, &buffers)).unwrap_throw();
}

pub fn post_failure(cause: &str) {
    _ = SCOPE.with(|scope| scope.post_message(&cause.into()));
}

fn undisturbed() -> Result<(), Stop> {
    if WAITING.with_borrow(Vec::is_empty) { Ok(()) } else { Err(Stop::Superseded) }
}

/// Lets every message that has been sent arrive.
async fn listen() {
    until(|resolve| {
        LOOPBACK.with(|channel| {
            channel.port1().set_onmessage(Some(&resolve));
            channel.port2().post_message(&JsValue::NULL).unwrap_throw();
        });
    })
    .await;
    LOOKED.set(now());
}

async fn until(arrange: impl Fn(Function)) {
    _ = JsFuture::from(Promise::new(&mut |resolve, _| arrange(resolve))).await;
}
