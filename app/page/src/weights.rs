//! The last weights that were opened in this visit, which may be imported again with other answers.

use gfnet_scene::importing::Offer;
use leptos::prelude::*;
use wasm_bindgen::JsValue;

#[derive(Clone, Copy)]
pub struct Weights {
    /// What the model is to be called, and each file's name followed by its bytes.
    pub files: StoredValue<(String, Vec<JsValue>), LocalStorage>,
    pub offer: RwSignal<Option<Offer>>,
    /// Why the last answers would not do.
    pub refusal: RwSignal<Option<String>>,
    /// How often the user has been asked. Each time opens the form.
    pub asked: RwSignal<u32>,
}

impl Weights {
    pub fn new() -> Self {
        Self {
            files: StoredValue::new_local(Default::default()),
            offer: RwSignal::default(),
            refusal: RwSignal::default(),
            asked: RwSignal::default(),
        }
    }

    pub fn ask(self, refusal: Option<String>) {
        self.refusal.set(refusal);
        self.asked.update(|count| *count += 1);
    }
}
