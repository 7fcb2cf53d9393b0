//! What the rest of the page knows of the editor.

use gfnet_scene::design::Design;
use leptos::prelude::*;

#[derive(Clone, Copy, Default)]
pub struct Editing {
    pub is_open: RwSignal<bool>,
    /// What its map shows, which stays as it is while the domain changes.
    pub window: RwSignal<Option<[f64; 4]>>,
    /// Whether it has no outline, so that the model is not to be shown.
    pub is_blank: RwSignal<bool>,
    /// The coefficients and the name that wait for an outline then.
    pub waiting: RwSignal<Design>,
    /// Whether its drawing is a new one that has yet to become the scene's.
    pub is_new: StoredValue<bool>,
    /// The outline as it stands in the middle of a drag.
    pub preview: RwSignal<Option<Design>>,
    /// Asks it to make the next shape a material.
    pub wants_material: RwSignal<bool>,
    /// Whether the user has opened the equation's boxes, and whether the pointer is a brush.
    pub shows_terms: RwSignal<bool>,
    pub is_painting: RwSignal<bool>,
}

impl Editing {
    /// An editor that is open already stays as it is.
    pub fn open(self, open: bool) {
        self.is_new.update_value(|is_new| *is_new &= open);
        self.is_open.maybe_update(|old| std::mem::replace(old, open) != open);
    }

    /// With no drawing, even if it is open already.
    pub fn open_blank(self) {
        self.is_new.set_value(true);
        self.is_open.set(true);
    }
}
