//! The list of what is set aside.

use leptos::prelude::*;
use wasm_split_helpers::wasm_split;

use super::widgets::{Button, Remove};
use crate::app::App;
use crate::lazy::{Loaded, deferred};

#[component]
pub fn SetAside() -> impl IntoView {
    let has_any = App::get().select(|scene| !scene.aside.is_empty());
    move || has_any.get().then(|| deferred(aside(), ()))
}

#[wasm_split(panels, fallible)]
fn aside() -> Loaded<()> {
    Ok(|()| {
        let app = App::get();
        let items =
            app.select(|scene| Vec::from_iter(scene.aside.iter().map(|item| item.described())));
        let row = move |(index, (what, why)): (usize, (String, &'static str))| {
            view! {
                <li>
                    <span><code>{what.clone()}</code><small>"Set aside, since "{why}</small></span>
                    <Button label="Use it" class="quiet" on_press=move |()| app.edit(|scene| scene.bring_back(index)) />
                    <Remove what on_press=move |()| app.edit(|scene| _ = scene.aside.remove(index)) />
                </li>
            }
        };
        view! {
            <ul class="aside" data-testid="aside" aria-label="Set aside">
                {move || items.get().into_iter().enumerate().map(row).collect_view()}
            </ul>
        }
        .into_any()
    })
}
