//! The controls and the results of modes, heat and waves. All of it is fetched on first use.

mod findings;
mod modes;
mod player;
mod speaker;

use std::sync::Arc;

use gfnet_geometry::Place;
use gfnet_scene::inputs::Study;
use gfnet_scene::protocol::ModelInfo;
use gfnet_scene::{Point, study};
use leptos::prelude::*;
use wasm_split_helpers::{SplitLoaderError, wasm_split};

use super::widgets::Button;
use crate::app::App;
use crate::lazy::Loaded;

#[wasm_split(controls, fallible)]
pub fn choose(
    app: App,
    chosen: Study,
    info: Option<Arc<ModelInfo>>,
) -> Result<(), SplitLoaderError> {
    if untrack(|| app.study()) != chosen {
        app.edit(|scene| study::choose(scene, chosen, info.as_deref()));
    }
    Ok(())
}

/// Adds a hot spot at a point, or strikes the drum there.
#[wasm_split(controls, fallible)]
pub fn disturb(app: App, at: Point) -> Result<(), SplitLoaderError> {
    bump(app, at);
    Ok(())
}

fn bump(app: App, at: Point) {
    let Some(info) = untrack(|| app.model()).filter(|info| info.domain.locate(at) == Place::Inside)
    else {
        return;
    };
    let peak = app.engine.reading.get_untracked().map_or(0.0, |reading| reading.scale);
    let mut refusal = None;
    app.edit(|scene| refusal = study::disturb(scene, &info, at, peak).err());
    app.tell(refusal);
}

/// What stands above the plot.
#[wasm_split(controls, fallible)]
pub fn bar() -> Loaded<()> {
    Ok(|()| {
        let app = App::get();
        let (study, is_timed) =
            (Memo::new(move |_| app.study()), Memo::new(move |_| app.study().is_timed()));
        let at_probe = move |()| untrack(|| app.probe()).into_iter().for_each(|at| bump(app, at));
        let buttons = move || match study.get() {
            Study::Wave => view! {
                <Button label="Strike at ξ" on_press=at_probe />
                <speaker::Speaker label="Hear it" sound=speaker::Sound::AtTheProbe />
            }
            .into_any(),
            _ => view! { <Button label="Add a hot spot at ξ" on_press=at_probe /> }.into_any(),
        };
        // Heat and a wave share one player, since a player that goes stops the time.
        let controls = move || match is_timed.get() {
            true => view! { <player::Player /><div class="chips">{buttons}</div> }.into_any(),
            false => view! { <modes::Stepper /> }.into_any(),
        };
        controls.into_any()
    })
}

/// What stands under the probe's value.
#[wasm_split(controls, fallible)]
pub fn findings() -> Loaded<()> {
    Ok(|()| view! { <findings::Findings /> }.into_any())
}
