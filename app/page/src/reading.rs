//! Has a helper read a problem file or a file of outlines, and opens that in the editor.

use std::rc::Rc;

use gfnet_scene::protocol::sentence;
use gfnet_scene::scene::Origin;
use gfnet_scene::training::Report;
use js_sys::Array;
use leptos::prelude::*;
use wasm_bindgen::JsValue;
use wasm_split_helpers::{SplitLoaderError, wasm_split};

use crate::app::App;
use crate::browser::{describe, engage, worker};
use crate::crew::heard;

/// `files` are each one's name, and then its bytes. It ends the upload.
#[wasm_split(editor, fallible)]
pub fn read(app: App, files: Vec<JsValue>) -> Result<(), SplitLoaderError> {
    ask_helper(Array::from_iter(files), move |report| take(app, report));
    Ok(())
}

/// Starts a helper for one message, and ends it with its last report.
pub fn ask_helper(message: Array, take: impl Fn(Report) + 'static) {
    let take = Rc::new(take);
    let asked = worker("helper").and_then(|helper| {
        let (own, take) = (helper.clone(), take.clone());
        let listener = move |news| {
            let report = heard(news);
            if !matches!(report, Report::Validated(_)) {
                own.terminate();
            }
            take(report);
        };
        engage(&helper, Rc::new(listener))?;
        helper.post_message(&message)
    });
    if let Err(error) = asked {
        take(heard(Err(describe(&error))));
    }
}

fn take(app: App, report: Report) {
    match report {
        Report::Read(design, notes) => {
            app.library.sitting.set_value(Default::default());
            app.pick(Origin::Drawn(design));
            app.editing.open(true);
            app.tell(notes.iter().map(|note| sentence(note)));
        }
        Report::Failed(message) => app.notice.set(Some(message)),
        _ => {}
    }
    app.library.end_upload();
}
