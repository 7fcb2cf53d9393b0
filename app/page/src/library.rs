//! The models that can be opened: the site's, those in storage, and those on their way there.

use std::collections::VecDeque;

use gfnet_scene::Word;
use gfnet_scene::scene::Origin;
use leptos::prelude::*;
use wasm_bindgen::JsValue;

use crate::browser::{describe, fetch};
use crate::store;

#[derive(Clone, Copy)]
pub struct Library {
    /// The names of the stored files.
    pub files: RwSignal<Vec<String>>,
    /// How many files are on their way from the disk to storage.
    pub uploads: RwSignal<usize>,
    /// For each model that the worker has yet to judge, its bytes if it is a new upload.
    pub pending: StoredValue<VecDeque<Option<JsValue>>, LocalStorage>,
    /// Files that storage would not take, kept until the page closes.
    pub unstored: StoredValue<Vec<(String, JsValue)>, LocalStorage>,
    /// Whether the user picked the model being opened, so that the probe may need to move.
    pub picked: StoredValue<bool>,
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

    pub fn busy(self) -> bool {
        self.uploads.get() > 0
    }

    /// The worker has gone, and will answer nothing.
    pub fn abandon(self) {
        self.pending.write_value().clear();
        self.uploads.set(0);
    }

    pub fn end_upload(self) {
        self.uploads.update(|count| *count = count.saturating_sub(1));
    }

    pub async fn list(self) {
        let mut names = store::names().await.unwrap_or_default();
        names.extend(self.unstored.read_value().iter().map(|file| file.0.clone()));
        names.sort();
        names.dedup();
        self.files.set(names);
    }

    pub async fn bytes(self, origin: &Origin) -> Result<JsValue, String> {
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

pub fn not_opened(origin: &Origin, cause: &str) -> String {
    format!("“{}” could not be opened: {}.", origin.name(), cause.trim_end_matches('.'))
}
