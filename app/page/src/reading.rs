//! Has a helper read a problem file, outlines or measured values, and puts them in the scene.

use std::rc::Rc;

use gfnet_scene::design::Design;
use gfnet_scene::inputs::Slot;
use gfnet_scene::protocol::sentence;
use gfnet_scene::scene::Origin;
use gfnet_scene::training::{Report, Stated};
use js_sys::Array;
use leptos::prelude::*;
use leptos::task::spawn_local;
use wasm_bindgen::JsValue;
use wasm_split_helpers::{SplitLoaderError, wasm_split};

use crate::app::App;
use crate::belongings;
use crate::browser::{describe, engage, worker};
use crate::crew::heard;

/// `files` are each one's name, and then its bytes. It ends the upload.
#[wasm_split(editor, fallible)]
pub fn read(app: App, files: Vec<JsValue>, slot: Slot) -> Result<(), SplitLoaderError> {
    ask_helper(Array::from_iter(files), move |report| take(app, report, slot));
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

fn take(app: App, report: Report, slot: Slot) {
    let tell = |notes: Vec<String>| app.tell(notes.iter().map(|note| sentence(note)));
    match report {
        Report::Read(design, notes) => {
            app.library.sitting.set_value(Default::default());
            app.pick(Origin::Drawn(design));
            app.editing.open(true);
            tell(notes);
        }
        Report::Stated(design, stated, notes) => {
            state(app, design, *stated);
            tell(notes);
        }
        Report::Measured(datum) => app.edit(|scene| gfnet_sketch::data::add(scene, datum, slot)),
        Report::Failed(message) => app.notice.set(Some(message)),
        _ => {}
    }
    let data = untrack(|| app.with(|scene| scene.inputs.data.clone()));
    spawn_local(async move { app.tell(belongings::keep_data(data).await) });
    app.library.end_upload();
}

/// A whole case shows its answer. A domain alone opens in the editor, as an outline does.
fn state(app: App, design: Design, stated: Stated) {
    let is_a_case = stated.has_data;
    app.library.sitting.set_value(Default::default());
    app.library.picked.set_value(!is_a_case);
    app.editing.open(!is_a_case && stated.inputs.physics.is_plain());
    app.edit(|scene| stated.enter(scene, design));
}
