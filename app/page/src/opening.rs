//! Gets the scene's model to the worker: from the site, from storage, from the user's disk, or by
//! training it.

use std::sync::Arc;

use gfnet_scene::moving::{move_in, suit_opening};
use gfnet_scene::protocol::{ModelInfo, Request, not_opened, sentence};
use gfnet_scene::scene::Origin;
use js_sys::ArrayBuffer;
use leptos::prelude::*;
use leptos::task::spawn_local;

use crate::address::Change;
use crate::app::App;
use crate::{crew, lazy};

impl App {
    pub fn follow_model(self) {
        spawn_local(self.library.list());
        let wanted = Memo::new(move |_| {
            self.fault.read().is_none().then(|| self.with(|scene| scene.model.clone()))
        });
        let is_learned = Memo::new(move |_| self.is_learned());
        // A model that was left half trained cannot be come back to.
        Effect::new(move || {
            let is_left =
                |origin: &Origin| wanted.read().as_ref() != Some(origin) || !is_learned.get();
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
                .map(|origin| (origin.design().is_some() && !is_learned.get(), origin))
        });
        Effect::new(move || {
            let Some((is_bare, origin)) = missing.get() else { return };
            if is_bare {
                self.progress.end();
                return self.library.open(
                    self.engine,
                    Request::Shape(origin),
                    &ArrayBuffer::new(0),
                    false,
                );
            }
            spawn_local(async move {
                match self.library.bytes(&origin).await {
                    _ if missing.get_untracked() != Some((false, origin.clone())) => {}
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
        let (from, mut remark) = (self.library.last_used.get_value(), None);
        if upload.is_some() {
            self.edit(|scene| {
                if scene.model != info.origin {
                    scene.pick(info.origin.clone());
                    remark = move_in(scene, from.as_deref(), &info);
                }
            });
            self.tell(self.library.remarks.get_value());
        } else if is_wanted && is_picked {
            self.change(Change::Sequel, |scene| remark = move_in(scene, from.as_deref(), &info));
        } else if is_wanted {
            self.change(Change::Sequel, |scene| suit_opening(scene, &info.domain));
        }
        if is_wanted || upload.is_some() {
            self.library.last_used.set_value(Some(info.clone()));
        }
        self.tell(remark);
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
            self.fault.set(if untrack(|| self.is_learned()) {
                message
            } else {
                Some(sentence(cause))
            });
        }
    }
}
