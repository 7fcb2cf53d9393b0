//! Gets the scene's model to the worker: from the site, from storage, or from the user's disk.

use std::collections::VecDeque;
use std::sync::Arc;

use gfnet_scene::protocol::{Card, Request};
use gfnet_scene::scene::{Origin, Scene};
use gfnet_scene::{Point, Word};
use gfnet_shared::geometry::Place;
use gfnet_shared::model::MAX_BYTES;
use leptos::prelude::*;
use leptos::task::spawn_local;
use wasm_bindgen::JsValue;
use wasm_bindgen_futures::JsFuture;
use web_sys::File;

use crate::address::Change;
use crate::app::App;
use crate::browser::{describe, fetch};
use crate::store;

#[derive(Clone, Copy)]
pub struct Library {
    /// The names of the stored files.
    pub files: RwSignal<Vec<String>>,
    /// How many files are on their way from the disk to storage.
    uploads: RwSignal<usize>,
    /// For each model that the worker has yet to judge, its bytes if it is a new upload.
    pending: StoredValue<VecDeque<Option<JsValue>>, LocalStorage>,
    /// Files that storage would not take, kept until the page closes.
    unstored: StoredValue<Vec<(String, JsValue)>, LocalStorage>,
    /// Whether the user picked the model being opened, so that the probe may need to move.
    picked: StoredValue<bool>,
}

impl Library {
    pub fn new() -> Self {
        Self {
            files: RwSignal::default(),
            uploads: RwSignal::default(),
            pending: StoredValue::new_local(VecDeque::new()),
            unstored: StoredValue::new_local(Vec::new()),
            picked: StoredValue::default(),
        }
    }

    pub fn start(self, app: App) {
        spawn_local(self.list());
        let missing = Memo::new(move |_| {
            let wanted = app.model().is_none() && app.fault.read().is_none();
            wanted.then(|| app.with(|scene| scene.model.clone()))
        });
        Effect::new(move || {
            let Some(origin) = missing.get() else { return };
            spawn_local(async move {
                let bytes = self.bytes(&origin).await;
                match bytes {
                    _ if missing.get_untracked().as_ref() != Some(&origin) => {}
                    Ok(bytes) => self.open(app, origin, &bytes, false),
                    Err(message) => app.fault.set(Some(message)),
                }
            });
        });
    }

    pub fn busy(self) -> bool {
        self.uploads.get() > 0
    }

    pub fn pick(self, app: App, origin: Origin) {
        app.edit(|scene| {
            self.picked.set_value(scene.model != origin);
            scene.model = origin;
        });
    }

    pub fn upload(self, app: App, file: File) {
        let origin = Origin::File(file.name());
        if file.size() > MAX_BYTES as f64 {
            let cause = format!("a model is at most {} MB", MAX_BYTES >> 20);
            return app.notice.set(Some(not_opened(&origin, &cause)));
        }
        self.uploads.update(|count| *count += 1);
        spawn_local(async move {
            match JsFuture::from(file.array_buffer()).await {
                Ok(bytes) => self.open(app, origin, &bytes, true),
                Err(error) => {
                    app.notice.set(Some(not_opened(&origin, &describe(&error))));
                    self.end_upload();
                }
            }
        });
    }

    pub fn remove(self, app: App, name: String) {
        if untrack(|| app.with(|scene| scene.model == Origin::File(name.clone()))) {
            self.pick(app, Scene::default().model);
        }
        let was_unstored = self.unstored.read_value().iter().any(|file| file.0 == name);
        self.unstored.write_value().retain(|file| file.0 != name);
        spawn_local(async move {
            if let (Err(error), false) = (store::remove(&name).await, was_unstored) {
                app.notice.set(Some(format!("“{name}” was not removed: {}.", describe(&error))));
            }
            self.list().await;
        });
    }

    /// The worker has taken a model.
    pub fn opened(self, app: App, card: Arc<Card>) {
        let upload = self.pending.write_value().pop_front().flatten();
        app.card.set(Some(card.clone()));
        if upload.is_some() {
            self.picked.set_value(false);
            app.edit(|scene| {
                if std::mem::replace(&mut scene.model, card.origin.clone()) != card.origin {
                    move_in(scene, &card);
                }
            });
        } else if untrack(|| app.model()).is_some() && self.picked.get_value() {
            self.picked.set_value(false);
            app.change(Change::Sequel, |scene| move_in(scene, &card));
        }
        if let (Some(bytes), Origin::File(name)) = (upload, card.origin.clone()) {
            spawn_local(self.keep(app, name, bytes));
        }
    }

    pub fn refused(self, app: App, origin: &Origin, cause: &str) {
        let message = Some(not_opened(origin, cause));
        if self.pending.write_value().pop_front().flatten().is_some() {
            app.notice.set(message);
            self.end_upload();
        } else if untrack(|| app.with(|scene| scene.model == *origin)) {
            app.fault.set(message);
        }
    }

    /// The worker has gone, and will answer nothing.
    pub fn abandon(self) {
        self.pending.write_value().clear();
        self.uploads.set(0);
    }

    fn open(self, app: App, origin: Origin, bytes: &JsValue, upload: bool) {
        self.pending.write_value().push_back(upload.then(|| bytes.clone()));
        app.engine.send(app, &Request::Open(origin), Some(bytes));
    }

    fn end_upload(self) {
        self.uploads.update(|count| *count = count.saturating_sub(1));
    }

    async fn keep(self, app: App, name: String, bytes: JsValue) {
        self.unstored.write_value().retain(|file| file.0 != name);
        if let Err(error) = store::put(&name, &bytes).await {
            let cause = describe(&error);
            app.notice
                .set(Some(format!("“{name}” is open, but will not survive a reload: {cause}.")));
            self.unstored.write_value().push((name, bytes));
        }
        self.list().await;
        self.end_upload();
    }

    async fn list(self) {
        let mut names = store::names().await.unwrap_or_default();
        names.extend(self.unstored.read_value().iter().map(|file| file.0.clone()));
        names.sort();
        names.dedup();
        self.files.set(names);
    }

    async fn bytes(self, origin: &Origin) -> Result<JsValue, String> {
        match origin {
            Origin::BuiltIn(model) => {
                match fetch(&format!("models/{}.gfnet", model.word())).await {
                    Ok(bytes) => Ok(bytes.into()),
                    Err(error) => Err(not_opened(origin, &describe(&error))),
                }
            }
            Origin::File(name) => {
                let unstored = self.unstored.read_value().iter().find(|f| f.0 == *name).cloned();
                let bytes = match unstored {
                    Some((_, bytes)) => Some(bytes),
                    None => store::get(name).await.ok().flatten(),
                };
                bytes.ok_or(format!(
                    "This link needs the model file “{name}”. Open that file, or drop it here."
                ))
            }
        }
    }
}

/// Drops the marks that a new domain has no room for.
fn move_in(scene: &mut Scene, card: &Card) {
    let fits = |point: &Point| card.domain.locate(*point) == Place::Inside;
    scene.probe = scene.probe.filter(fits);
    scene.inputs.sources.retain(|source| fits(&source.at));
}

fn not_opened(origin: &Origin, cause: &str) -> String {
    format!("“{}” could not be opened: {}.", origin.name(), cause.trim_end_matches('.'))
}
