//! A worker that trains or reads files. Its code is fetched with its first message.

use std::cell::RefCell;

use gfnet_scene::protocol::UNLOADED;
use gfnet_scene::training::Report;
use gfnet_sketch::files::{self, File};
use js_sys::{Array, Uint8Array};
use wasm_bindgen::prelude::*;
use wasm_split_helpers::{SplitLoaderError, wasm_split};
use web_sys::DedicatedWorkerGlobalScope;

use crate::trainer::Trainer;

thread_local! {
    static TRAINER: RefCell<Trainer> = RefCell::default();
}

/// Takes an order; or files, each as its name and its bytes. Weights have a name and answers before them.
#[wasm_bindgen]
pub async fn help(message: JsValue) -> Result<(), JsValue> {
    let done = match message.dyn_ref::<Array>() {
        Some(files) if files.get(0).is_string() => read(files).await,
        Some(parts) => import(parts).await,
        None => train(&message).await,
    };
    done.map_err(|_| UNLOADED.into())
}

fn report(report: Report) {
    let scope: DedicatedWorkerGlobalScope = js_sys::global().unchecked_into();
    let sent = if let Report::Rows(rows) = report {
        let buffer = Uint8Array::from(&rows[..]).buffer();
        scope.post_message_with_transfer(&buffer, &Array::of1(&buffer))
    } else {
        scope.post_message(&Uint8Array::from(&postcard::to_stdvec(&report).unwrap_or_default()[..]))
    };
    sent.unwrap_throw();
}

#[wasm_split(trainer, fallible)]
fn train(order: &JsValue) -> Result<(), SplitLoaderError> {
    let order = postcard::from_bytes(&Uint8Array::new(order).to_vec()).ok();
    let order = order.expect_throw("the trainer belongs to another release, so reload the page");
    TRAINER.with_borrow_mut(|trainer| trainer.obey(order, &report));
    Ok(())
}

fn files_in(parts: &[JsValue]) -> Vec<File> {
    let file = |pair: &[JsValue]| {
        (pair[0].as_string().unwrap_or_default(), Uint8Array::new(&pair[1]).to_vec())
    };
    parts.chunks_exact(2).map(file).collect()
}

#[wasm_split(weights, fallible)]
fn import(parts: &Array) -> Result<(), SplitLoaderError> {
    let order = postcard::from_bytes(&Uint8Array::new(&parts.get(0)).to_vec()).ok();
    let (name, answers): (String, _) =
        order.expect_throw("the reader belongs to another release, so reload the page");
    crate::importer::import(&name, &files_in(&parts.to_vec()[1..]), answers, &report);
    Ok(())
}

#[wasm_split(readers, fallible)]
fn read(parts: &Array) -> Result<(), SplitLoaderError> {
    files::open(&files_in(&parts.to_vec())).into_iter().for_each(report);
    Ok(())
}
