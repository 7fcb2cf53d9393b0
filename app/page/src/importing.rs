//! Has a helper make a model of PyTorch's weights, and opens that.

use gfnet_scene::importing::Answers;
use gfnet_scene::protocol::sentence;
use gfnet_scene::training::Report;
use js_sys::Uint8Array;
use leptos::prelude::*;
use leptos::task::spawn_local;
use wasm_bindgen::JsValue;
use wasm_split_helpers::{SplitLoaderError, wasm_split};

use crate::app::App;
use crate::reading::ask_helper;

/// `files` are each one's name, and then its bytes. It ends the upload.
#[wasm_split(editor, fallible)]
pub fn begin(app: App, name: String, files: Vec<JsValue>) -> Result<(), SplitLoaderError> {
    import(app, (name, files), Answers::default());
    Ok(())
}

/// Imports the last weights again.
pub fn answer(app: App, answers: Answers) {
    app.library.uploads.update(|count| *count += 1);
    import(app, app.weights.files.get_value(), answers);
}

fn import(app: App, held: (String, Vec<JsValue>), answers: Answers) {
    let order = postcard::to_stdvec(&(&held.0, answers)).unwrap_or_default();
    let parts = [Uint8Array::from(&order[..]).into()].into_iter().chain(held.1.clone());
    ask_helper(parts.collect(), move |report| take(app, &held, report));
}

fn take(app: App, held: &(String, Vec<JsValue>), report: Report) {
    let hold = |offer| {
        app.weights.files.set_value(held.clone());
        app.weights.offer.set(Some(offer));
    };
    app.engine.progress.set(if let Report::Validated(done) = report { Some(done) } else { None });
    match report {
        Report::Validated(_) => return,
        Report::Imported { model, offer, notes } => {
            hold(offer);
            let (name, bytes) =
                (format!("{}.gfnet", held.0), Uint8Array::from(&model[..]).buffer());
            let notes = notes.iter().map(|note| sentence(note)).collect();
            app.editing.open(false);
            return spawn_local(async move {
                app.library.upload(app.engine, &name, bytes.into(), notes).await
            });
        }
        Report::Asks(offer, refusal) => {
            hold(offer);
            app.weights.ask(refusal);
        }
        Report::Failed(message) => app.notice.set(Some(message)),
        _ => {}
    }
    app.library.end_upload();
}
