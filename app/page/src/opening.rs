//! Gets the scene's model to the worker: from the site, from storage, from the user's disk, or by
//! training it.

use std::sync::Arc;

use gfnet_green::model::MAX_BYTES;
use gfnet_scene::moving::{move_in, suit};
use gfnet_scene::protocol::{ModelInfo, Request, not_opened, opened_alone, sentence};
use gfnet_scene::scene::{Origin, Scene};
use leptos::prelude::*;
use leptos::task::spawn_local;
use wasm_bindgen::JsValue;
use wasm_bindgen_futures::JsFuture;
use web_sys::{File, FileList};

use crate::address::Change;
use crate::app::App;
use crate::browser::describe;
use crate::library::is_model;
use crate::{crew, lazy, reading};

impl App {
    pub fn follow_model(self) {
        spawn_local(self.library.list());
        let wanted = Memo::new(move |_| {
            self.fault.read().is_none().then(|| self.with(|scene| scene.model.clone()))
        });
        // A model that was left half trained cannot be come back to.
        Effect::new(move || {
            let is_left = |origin: &Origin| wanted.read().as_ref() != Some(origin);
            if self.progress.subject.read().as_ref().is_some_and(is_left) {
                self.progress.end();
                self.info.maybe_update(|info| info.take_if(|info| info.error.is_none()).is_some());
            }
        });
        let missing = Memo::new(move |_| {
            // A file that is being opened may be the one that is named.
            wanted
                .get()
                .filter(|origin| !(matches!(origin, Origin::File(_)) && self.library.busy()))
                .filter(|_| self.model().is_none() && self.progress.subject.read().is_none())
        });
        Effect::new(move || {
            let Some(origin) = missing.get() else { return };
            spawn_local(async move {
                match self.library.bytes(&origin).await {
                    _ if missing.get_untracked().as_ref() != Some(&origin) => {}
                    Ok(Some(bytes)) => {
                        self.library.open(self.engine, Request::Open(origin), &bytes, false)
                    }
                    Ok(None) => {
                        self.progress.end();
                        self.progress.fraction.set(None);
                        self.progress.subject.set(Some(origin.clone()));
                        lazy::run(crew::train(self, origin), move |why| {
                            self.fault.set(Some(why.into()))
                        });
                    }
                    Err(message) => self.fault.set(Some(message)),
                }
            });
        });
    }

    /// Opens a model, or the problem that some files describe.
    pub fn upload(self, files: FileList) {
        let files: Vec<_> = (0..files.length()).filter_map(|index| files.get(index)).collect();
        self.library.uploads.update(|count| *count += 1);
        self.library.came_with_others.set_value(files.len() > 1);
        spawn_local(async move {
            if let Err(message) = self.read(files).await {
                self.notice.set(message);
                self.library.end_upload();
            }
        });
    }

    async fn read(self, files: Vec<File>) -> Result<(), Option<String>> {
        let mut read = Vec::new();
        for file in files {
            let refusal = |cause: &str| Some(not_opened(&file.name(), cause));
            if file.size() > MAX_BYTES as f64 {
                return Err(refusal(&format!(
                    "a model or a file of outlines is at most {} MB",
                    MAX_BYTES >> 20
                )));
            }
            let bytes = JsFuture::from(file.array_buffer())
                .await
                .map_err(|error| refusal(&describe(&error)))?;
            if is_model(&bytes) || file.name().to_ascii_lowercase().ends_with(".gfnet") {
                self.library.open(
                    self.engine,
                    Request::Open(Origin::File(file.name())),
                    &bytes,
                    true,
                );
                return Ok(());
            }
            read.extend([JsValue::from(file.name()), bytes]);
        }
        if read.is_empty() {
            return Err(None);
        }
        reading::read(self, read).await.map_err(|_| Some(gfnet_scene::protocol::UNLOADED.into()))
    }

    pub fn remove(self, origin: Origin) {
        if untrack(|| self.with(|scene| scene.model == origin)) {
            self.pick(Scene::default().model);
        }
        spawn_local(async move { self.tell(self.library.remove(&origin).await) });
    }

    /// The worker has taken a model.
    pub fn opened(self, info: Arc<ModelInfo>) {
        let upload = self.library.pending.write_value().pop_front().flatten();
        // Helpers that are still building for the last model are of no more use.
        if self.progress.subject.read_untracked().is_none() {
            self.progress.crew.set_value(None);
        }
        // A prior whose training has been given up.
        if info.error.is_none() && !self.progress.is_of(&info.origin) {
            return self.info.set(None);
        }
        self.info.set(Some(info.clone()));
        let is_wanted = untrack(|| self.model()).is_some();
        let is_picked = (upload.is_some() || is_wanted)
            && self.library.picked.try_update_value(std::mem::take) == Some(true);
        let mut remarks = Vec::new();
        if upload.is_some() {
            self.edit(|scene| {
                if std::mem::replace(&mut scene.model, info.origin.clone()) != info.origin {
                    remarks = move_in(scene, &info);
                }
            });
            if self.library.came_with_others.get_value() {
                remarks.push(sentence(&opened_alone(info.origin.name())));
            }
        } else if is_wanted && is_picked {
            self.change(Change::Sequel, |scene| remarks = move_in(scene, &info));
        } else if is_wanted
            && untrack(|| self.with(|scene| scene.inputs.texts == Scene::default().inputs.texts))
        {
            // A link with no data of its own. Nobody chose these, so there is nothing to tell.
            self.change(Change::Sequel, |scene| _ = suit(scene, &info.domain));
        }
        self.tell(remarks);
        if let Some(bytes) = upload {
            spawn_local(async move {
                self.tell(self.library.keep(info.origin.clone(), bytes).await);
                self.library.end_upload();
            });
        }
    }

    /// The worker has the last networks of the model that it began.
    pub fn learned(self, mut new: ModelInfo) {
        let Some(old) = self.info.get_untracked().filter(|old| old.origin == new.origin) else {
            return;
        };
        // The trainer's verdict may have come first.
        (new.error, new.bytes) = (old.error, old.bytes);
        self.info.set(Some(new.into()));
    }

    pub fn refused(self, origin: &Origin, cause: &str) {
        let message = Some(not_opened(origin.name(), cause));
        if self.library.pending.write_value().pop_front().flatten().is_some() {
            self.notice.set(message);
            self.library.end_upload();
        } else if untrack(|| self.with(|scene| scene.model == *origin)) {
            self.fault.set(message);
        }
    }
}
