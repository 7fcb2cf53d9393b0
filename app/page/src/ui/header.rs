//! The bar at the top.

use gfnet_scene::link;
use gfnet_scene::scene::{Display, Scene, Theme};
use leptos::prelude::*;

use super::sheets::Sheet;
use super::status::{Dismissed, Status};
use super::widgets::{IconButton, icons};
use crate::app::App;
use crate::preferences;

#[component]
pub fn Header(
    sheet: RwSignal<Option<Sheet>>,
    theme: Memo<Theme>,
    dismissed: Dismissed,
) -> impl IntoView {
    let app = App::get();
    let opener = |which: Sheet| {
        let open = move |_| sheet.set(Some(which));
        view! {
            <button class="quiet" aria-haspopup="dialog" on:click=open>{which.title()}</button>
        }
    };
    let flip_theme = move |()| {
        let other = if theme.get() == Theme::Dark { Theme::Light } else { Theme::Dark };
        preferences::keep_theme(other);
        app.edit(|scene| scene.display.theme = Some(other));
    };
    let flip_type = move |()| {
        app.edit(|scene| {
            scene.display.large ^= true;
            preferences::keep_large(scene.display.large);
        })
    };
    let whole_page = move || {
        app.with(|scene| {
            let display = Display { embed: false, ..scene.display };
            let address = || format!("#{}", link::write(&Scene { display, ..scene.clone() }));
            scene.display.embed.then(address)
        })
    };
    view! {
        <header>
            <h1><img src="icon.svg" alt="" width="24" height="24" />"GF-Net"</h1>
            <p class="tagline">"Green’s functions, learned"</p>
            <Status dismissed on_press=move |()| sheet.set(Some(Sheet::Devices)) />
            <nav aria-label="Main">{Sheet::ALL.map(opener)}</nav>
            <div class="switches">
                <IconButton path=icons::TYPE label="Switch large type" on_press=flip_type />
                <IconButton path=icons::MOON label="Switch light and dark" on_press=flip_theme />
            </div>
            <a class="whole-page" href=whole_page target="_blank">"Open the whole page"</a>
        </header>
    }
    .into_any()
}
