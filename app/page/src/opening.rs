//! Gets the scene's model to the worker: from the site, from storage, or from the user's disk.

use std::sync::Arc;

use gfnet_geometry::Place;
use gfnet_green::model::MAX_BYTES;
use gfnet_scene::Point;
use gfnet_scene::conditions;
use gfnet_scene::protocol::{ModelInfo, Request};
use gfnet_scene::scene::{Origin, Scene};
use leptos::prelude::*;
use leptos::task::spawn_local;
use wasm_bindgen::JsValue;
use wasm_bindgen_futures::JsFuture;
use web_sys::File;

use crate::address::Change;
use crate::app::App;
use crate::browser::describe;
use crate::library::not_opened;
use crate::store;

impl App {
    pub fn follow_model(self) {
        spawn_local(self.library.list());
        let missing = Memo::new(move |_| {
            let wanted = self.model().is_none() && self.fault.read().is_none();
            wanted.then(|| self.with(|scene| scene.model.clone()))
        });
        Effect::new(move || {
            let Some(origin) = missing.get() else { return };
            spawn_local(async move {
                let bytes = self.library.bytes(&origin).await;
                match bytes {
                    _ if missing.get_untracked().as_ref() != Some(&origin) => {}
                    Ok(bytes) => self.open(origin, &bytes, false),
                    Err(message) => self.fault.set(Some(message)),
                }
            });
        });
    }

    pub fn pick(self, origin: Origin) {
        self.edit(|scene| {
            self.library.picked.set_value(scene.model != origin);
            scene.model = origin;
        });
    }

    pub fn upload(self, file: File) {
        let origin = Origin::File(file.name());
        if file.size() > MAX_BYTES as f64 {
            let cause = format!("a model is at most {} MB", MAX_BYTES >> 20);
            return self.notice.set(Some(not_opened(&origin, &cause)));
        }
        self.library.uploads.update(|count| *count += 1);
        spawn_local(async move {
            match JsFuture::from(file.array_buffer()).await {
                Ok(bytes) => self.open(origin, &bytes, true),
                Err(error) => {
                    self.notice.set(Some(not_opened(&origin, &describe(&error))));
                    self.library.end_upload();
                }
            }
        });
    }

    pub fn remove_file(self, name: String) {
        if untrack(|| self.with(|scene| scene.model == Origin::File(name.clone()))) {
            self.pick(Scene::default().model);
        }
        let was_unstored = self.library.unstored.read_value().iter().any(|file| file.0 == name);
        self.library.unstored.write_value().retain(|file| file.0 != name);
        spawn_local(async move {
            if let (Err(error), false) = (store::remove(&name).await, was_unstored) {
                self.notice.set(Some(format!("“{name}” was not removed: {}.", describe(&error))));
            }
            self.library.list().await;
        });
    }

    /// The worker has taken a model.
    pub fn opened(self, info: Arc<ModelInfo>) {
        let upload = self.library.pending.write_value().pop_front().flatten();
        self.info.set(Some(info.clone()));
        if upload.is_some() {
            self.library.picked.set_value(false);
            self.edit(|scene| {
                if std::mem::replace(&mut scene.model, info.origin.clone()) != info.origin {
                    move_in(scene, &info);
                }
            });
        } else if untrack(|| self.model()).is_some() && self.library.picked.get_value() {
            self.library.picked.set_value(false);
            self.change(Change::Sequel, |scene| move_in(scene, &info));
        }
        if let (Some(bytes), Origin::File(name)) = (upload, info.origin.clone()) {
            spawn_local(self.keep(name, bytes));
        }
    }

    pub fn refused(self, origin: &Origin, cause: &str) {
        let message = Some(not_opened(origin, cause));
        if self.library.pending.write_value().pop_front().flatten().is_some() {
            self.notice.set(message);
            self.library.end_upload();
        } else if untrack(|| self.with(|scene| scene.model == *origin)) {
            self.fault.set(message);
        }
    }

    fn open(self, origin: Origin, bytes: &JsValue, upload: bool) {
        self.library.pending.write_value().push_back(upload.then(|| bytes.clone()));
        self.engine.send(&Request::Open(origin), Some(bytes));
    }

    async fn keep(self, name: String, bytes: JsValue) {
        self.library.unstored.write_value().retain(|file| file.0 != name);
        if let Err(error) = store::put(&name, &bytes).await {
            let cause = describe(&error);
            self.notice
                .set(Some(format!("“{name}” is open, but will not survive a reload: {cause}.")));
            self.library.unstored.write_value().push((name, bytes));
        }
        self.library.list().await;
        self.library.end_upload();
    }
}

/// Drops the marks and the conditions that a new domain has no room for.
fn move_in(scene: &mut Scene, info: &ModelInfo) {
    let fits = |point: &Point| info.domain.locate(*point) == Place::Inside;
    scene.probe = scene.probe.filter(fits);
    scene.inputs.sources.retain(|source| fits(&source.at));
    let is_known = |name: &String| info.names.contains(&name.to_lowercase());
    scene.inputs.conditions.retain(|text| match conditions::read(text) {
        Ok(Some(condition)) => condition.selector.names.iter().all(is_known),
        _ => true,
    });
}
