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
    let asked = worker("helper").and_then(|helper| {
        let own = helper.clone();
        let listener = move |news| {
            own.terminate();
            take(app, heard(news));
        };
        engage(&helper, Rc::new(listener))?;
        helper.post_message(&Array::from_iter(files))
    });
    if let Err(error) = asked {
        take(app, heard(Err(describe(&error))));
    }
    Ok(())
}

fn take(app: App, report: Report) {
    match report {
        Report::Read(design, notes) => {
            app.library.drafts.set_value(Default::default());
            app.pick(Origin::Drawn(design));
            app.editing.open(true);
            app.tell(notes.iter().map(|note| sentence(note)));
        }
        Report::Failed(message) => app.notice.set(Some(message)),
        _ => {}
    }
    app.library.end_upload();
}
