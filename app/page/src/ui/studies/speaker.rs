//! A button that plays the drum's sound.

use gfnet_scene::ledger::Item;
use gfnet_scene::protocol::Findings;
use gfnet_scene::sound::{RATE, samples};
use js_sys::Reflect;
use leptos::prelude::*;
use wasm_bindgen::JsValue;
use web_sys::AudioContext;

use crate::app::App;
use crate::browser::describe;
use crate::ui::widgets::Button;

#[derive(Clone, Copy)]
pub enum Sound {
    Mode,
    AllModes,
    /// That of a wave.
    AtTheProbe,
}

thread_local! {
    /// A browser allows only a few.
    static CONTEXT: Result<AudioContext, JsValue> = AudioContext::new();
}

fn play(samples: &[f32]) -> Result<(), JsValue> {
    // An iPhone that is on silent mutes any other type of sound. Most browsers have no such session.
    let session = Reflect::get(&window().navigator(), &"audioSession".into())?;
    _ = Reflect::set(&session, &"type".into(), &"playback".into());
    let context = CONTEXT.with(Clone::clone)?;
    _ = context.resume()?;
    let buffer = context.create_buffer(1, samples.len() as u32, RATE as f32)?;
    buffer.copy_to_channel(samples, 0)?;
    let source = context.create_buffer_source()?;
    source.set_buffer(Some(&buffer));
    source.connect_with_audio_node(&context.destination())?;
    source.start()
}

/// The tones, with the lowest frequency of their drum. `None` if all is still.
fn tones(sound: Sound, findings: &Findings, mode: usize) -> Option<(Vec<[f64; 2]>, f64)> {
    let modes = findings.eigenvalues.iter().zip(1..);
    let mut tones: Vec<_> = match sound {
        Sound::AtTheProbe => findings.tones.clone(),
        Sound::AllModes => modes.map(|(own, _)| [own.value.sqrt(), 1.0]).collect(),
        Sound::Mode => {
            modes.map(|(own, number)| [own.value.sqrt(), f64::from(number == mode)]).collect()
        }
    };
    tones.retain(|tone| tone[0] > 0.0);
    let lowest = tones.first()?[0];
    tones.retain(|tone| tone[1] != 0.0);
    (!tones.is_empty()).then_some((tones, lowest))
}

#[component]
pub fn Speaker(label: &'static str, sound: Sound) -> impl IntoView {
    let app = App::get();
    let mode = app.select(|scene| scene.mode);
    let is_current = app.is_current(Item::Findings);
    let tones = Memo::new(move |_| {
        tones(sound, app.engine.findings.read().as_ref().filter(|_| is_current.get())?, mode.get())
    });
    let on_press = move |()| {
        if let Some(Err(error)) =
            tones.get_untracked().map(|(tones, lowest)| play(&samples(&tones, lowest)))
        {
            app.notice.set(Some(format!("The sound could not be played: {}.", describe(&error))));
        }
    };
    view! { <Button label on_press disabled=Signal::derive(move || tones.read().is_none()) /> }
}
