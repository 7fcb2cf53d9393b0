//! Gets the model that the scene's is compared with to the worker.

use gfnet_scene::protocol::Request;
use leptos::prelude::*;
use leptos::task::spawn_local;

use crate::app::App;

pub fn follow_other(app: App) {
    let wanted = app.select(move |scene| {
        scene.other.clone().filter(|_| app.awaits_other() && app.info.read().is_some())
    });
    Effect::new(move || {
        let Some(origin) = wanted.get() else { return };
        spawn_local(async move {
            let bytes = app.library.bytes(&origin).await.and_then(|bytes| {
                bytes.ok_or(format!("“{}” is not trained yet. Open it first.", origin.name()))
            });
            if wanted.get_untracked().as_ref() == Some(&origin) {
                let sent = bytes
                    .map(|bytes| app.engine.send(&Request::Compare(origin.clone()), Some(&bytes)));
                app.engine.other.set(Some((origin, sent)));
            }
        });
    });
}
