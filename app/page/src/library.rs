//! The models that can be opened: the site's, those in storage, and those on their way there.

use std::collections::VecDeque;
use std::sync::Arc;

use gfnet_green::model::Model;
use gfnet_scene::physics::Physics;
use gfnet_scene::protocol::{ModelInfo, Request, not_opened};
use gfnet_scene::scene::Origin;
use gfnet_scene::shelf::{Sitting, numbered};
use gfnet_scene::{Word, link};
use js_sys::{Array, Uint8Array};
use leptos::prelude::*;
use wasm_bindgen::JsValue;

use crate::browser::{describe, fetch, is_near};
use crate::engine::Engine;
use crate::store;

#[derive(Clone, Copy)]
pub struct Library {
    /// The models that are kept in the browser.
    pub kept: RwSignal<Vec<Origin>>,
    /// How many files are on their way from the disk to storage, or from storage to the scene.
    pub uploads: RwSignal<usize>,
    /// For each model that the worker has yet to judge, its bytes if it is a new upload.
    pub pending: StoredValue<VecDeque<Option<JsValue>>, LocalStorage>,
    /// What to say of the last upload, once it is open.
    pub remarks: StoredValue<Vec<String>>,
    /// Models that storage would not take, kept until the page closes.
    pub unstored: StoredValue<Vec<(Origin, JsValue)>, LocalStorage>,
    /// Whether the user picked the model being opened, so that the probe may need to move.
    pub picked: StoredValue<bool>,
    /// The model that the scene's data was last used on.
    pub last_used: StoredValue<Option<Arc<ModelInfo>>>,
    pub sitting: StoredValue<Sitting>,
    /// A drawing whose materials and equation are about to be stored, with their link.
    pub unsaved: StoredValue<Option<(Origin, String)>>,
    /// The drawing whose materials and equation this page last stored, with those.
    pub last_kept: StoredValue<Option<(Origin, Physics)>>,
}

impl Library {
    pub fn new() -> Self {
        Self {
            kept: RwSignal::default(),
            uploads: RwSignal::default(),
            pending: StoredValue::new_local(VecDeque::new()),
            remarks: StoredValue::default(),
            unstored: StoredValue::new_local(Vec::new()),
            picked: StoredValue::default(),
            last_used: StoredValue::default(),
            sitting: StoredValue::default(),
            unsaved: StoredValue::default(),
            last_kept: StoredValue::default(),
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

    /// Hands the worker a model's bytes, which are kept if they are `uploaded` and it takes them.
    pub fn open(self, engine: Engine, request: Request, bytes: &JsValue, uploaded: bool) {
        self.pending.write_value().push_back(uploaded.then(|| bytes.clone()));
        engine.send(&request, Some(bytes));
    }

    /// Opens a new model under a name that no other has. The `remarks` are told once it is open.
    pub async fn upload(
        self,
        engine: Engine,
        name: &str,
        bytes: JsValue,
        mut remarks: Vec<String>,
    ) {
        let free = self.name_for(name, &bytes).await;
        if free != name {
            remarks
                .insert(0, format!("Another model is kept as “{name}”, so this one is “{free}”."));
        }
        self.remarks.set_value(remarks);
        self.open(engine, Request::Open(Origin::File(free)), &bytes, true);
    }

    pub async fn list(self) {
        let mut all = store::origins().await.unwrap_or_default();
        for (origin, _) in self.unstored.read_value().iter() {
            all.extend((!all.contains(origin)).then(|| origin.clone()));
        }
        self.kept.set(all);
    }

    /// It is null for a drawing that is listed, but has yet to be trained.
    pub async fn stored(self, origin: &Origin) -> Option<JsValue> {
        let unstored = self.unstored.read_value().iter().find(|own| own.0 == *origin).cloned();
        match unstored {
            Some((_, bytes)) => Some(bytes),
            None => store::get(&store::key(origin)).await.ok().flatten(),
        }
    }

    /// The name of a file, or the first one like it under which no other model is stored.
    async fn name_for(self, name: &str, bytes: &JsValue) -> String {
        let contents = |bytes: &JsValue| Uint8Array::new(bytes).to_vec();
        let (mut free, mut number) = (name.to_owned(), 1);
        while self
            .stored(&Origin::File(free.clone()))
            .await
            .is_some_and(|old| contents(&old) != contents(bytes))
        {
            number += 1;
            free = numbered(name, number);
        }
        free
    }

    /// `None` for a drawn domain that has yet to be trained.
    pub async fn bytes(self, origin: &Origin) -> Result<Option<JsValue>, String> {
        if let Origin::BuiltIn(model) = origin {
            let fetched = fetch(&format!("models/{}.bin", model.word())).await;
            return fetched
                .map(|bytes| Some(bytes.into()))
                .map_err(|error| not_opened(origin.name(), &describe(&error)));
        }
        let kept = self.stored(origin).await.filter(|bytes| !bytes.is_null());
        let (None, Origin::File(name)) = (&kept, origin) else { return Ok(kept) };
        // Some hosts answer every address with a page.
        let fetched = if is_near(name) {
            fetch(name).await.ok().filter(|bytes| is_model(bytes))
        } else {
            None
        };
        fetched.map(|bytes| Some(bytes.into())).ok_or(format!(
            "This link needs the model file “{name}”, which is not on this site. Open that file, or drop it here."
        ))
    }

    /// Returns why storage would not take it, if so.
    pub async fn keep(self, origin: Origin, bytes: JsValue) -> Option<String> {
        self.unstored.write_value().retain(|own| own.0 != origin);
        let refusal = store::put(&store::key(&origin), &bytes).await.err().map(|error| {
            format!(
                "“{}” is open, but will not survive a reload: {}.",
                origin.name(),
                describe(&error)
            )
        });
        self.unstored.write_value().extend(refusal.is_some().then_some((origin, bytes)));
        self.list().await;
        refusal
    }

    /// Lists a drawing in storage before it is trained, unless it is there already.
    pub async fn reserve(self, origin: Origin) {
        if self.stored(&origin).await.is_none() {
            self.keep(origin, JsValue::NULL).await;
        }
    }

    /// The key of a drawing's materials and equation in storage.
    pub fn key_of_physics(origin: &Origin) -> JsValue {
        Array::of2(&"physics".into(), &link::of_origin(origin).into()).into()
    }

    /// Returns why storage would not let it go, if so.
    pub async fn remove(self, origin: &Origin) -> Option<String> {
        let was_unstored = self.unstored.read_value().iter().any(|own| own.0 == *origin);
        self.unstored.write_value().retain(|own| own.0 != *origin);
        _ = store::remove(&Self::key_of_physics(origin)).await;
        let refusal = store::remove(&store::key(origin)).await.err().filter(|_| !was_unstored);
        self.list().await;
        refusal.map(|error| format!("“{}” was not removed: {}.", origin.name(), describe(&error)))
    }
}

pub fn is_model(bytes: &JsValue) -> bool {
    Model::recognises(&Uint8Array::new(bytes).slice(0, 8).to_vec())
}
