//! Saves the scene as a problem file, with the files of data that it names.

use gfnet_geometry::Place;
use gfnet_scene::inputs::Slot;
use js_sys::Uint8Array;
use leptos::prelude::*;
use wasm_split_helpers::{SplitLoaderError, wasm_split};

use super::drawn::design;
use crate::app::App;
use crate::{jobs, lazy};

const UNDERIVED: &str = "The f or g that follows from the exact solution is too long to write, so give `--exact` on the command line.";

pub fn save(app: App) {
    lazy::run(write(app), move |why| app.tell([why.into()]));
}

#[wasm_split(editor, fallible)]
fn write(app: App) -> Result<(), SplitLoaderError> {
    untrack(|| {
        let (mut inputs, mut probe) = (app.with(|scene| scene.inputs.clone()), app.probe());
        if let Some(info) = app.model() {
            inputs = info.applied(&inputs);
            inputs.sources.retain(|source| info.domain.locate(source.at) == Place::Inside);
            inputs.end = Some(app.clock().end);
            probe.take_if(|probe| info.domain.locate(*probe) == Place::Outside);
        }
        for (slot, derived) in [Slot::F, Slot::G].into_iter().zip(app.engine.derived.get()) {
            if app.exact_known() && inputs.is_blank(slot) {
                app.notice.maybe_update(|notice| {
                    derived.is_none() && notice.replace(UNDERIVED.into()).is_none()
                });
                inputs.texts[slot as usize] = derived.unwrap_or_default();
            }
        }
        jobs::save(
            app,
            &jobs::file_name(app, ".toml"),
            &gfnet_sketch::case::file(&design(app), &inputs, probe).into(),
        );
        for datum in &inputs.data {
            if let Some(bytes) = &datum.bytes {
                jobs::save(
                    app,
                    gfnet_sketch::data::file_name(datum),
                    &Uint8Array::from(&bytes[..]),
                );
            }
        }
    });
    Ok(())
}
