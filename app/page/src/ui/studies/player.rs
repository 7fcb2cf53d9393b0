//! Plays, pauses and scrubs the time.

use std::time::Duration;

use gfnet_scene::number::{significant, snap};
use leptos::prelude::*;

use crate::address::Change;
use crate::app::{App, State};
use crate::browser::now;
use crate::ui::widgets::{NumberBox, icon, icons};

/// The milliseconds in which all of the time is played.
const DURATION: f64 = 8000.0;
/// A frame that takes more milliseconds than this holds the time up, so that none of it is skipped.
const LONGEST_FRAME: f64 = 100.0;
/// A frame that is late is looked for this often. Waiting for the screen would halve the rate.
const POLL: Duration = Duration::from_millis(3);
/// How many steps of the arrow keys span the time.
const STEPS: f64 = 400.0;

/// Asks for the next frame whenever the last has come, for as long as `run` is the present one.
/// `last` is when the time last moved on.
fn tick(app: App, runs: StoredValue<u32>, run: u32, last: f64) {
    let Some(time) =
        app.engine.running.get_untracked().filter(|_| runs.try_get_value() == Some(run))
    else {
        return;
    };
    let (end, is_drawn) = untrack(|| (app.clock().end, app.engine.finished()));
    if untrack(|| app.state() == State::Error) || is_drawn && time >= end {
        pause(app);
    } else if is_drawn {
        let moved = now();
        let step = end * (moved - last).min(LONGEST_FRAME) / DURATION;
        app.engine.running.set(Some((time + step).min(end)));
        request_animation_frame(move || tick(app, runs, run, moved));
    } else {
        set_timeout(move || tick(app, runs, run, last), POLL);
    }
}

/// Stops the time where it is, and puts that in the address.
fn pause(app: App) {
    let (Some(time), end) = (app.engine.running.get_untracked(), untrack(|| app.clock().end))
    else {
        return;
    };
    app.change(Change::Sequel, |scene| {
        scene.moment = Some(snap(time, end)).filter(|&time| time < end)
    });
    app.engine.running.set(None);
}

fn prefers_stillness() -> bool {
    let query = window().match_media("(prefers-reduced-motion: reduce)");
    query.ok().flatten().is_some_and(|query| query.matches())
}

#[component]
pub fn Player() -> impl IntoView {
    let app = App::get();
    let (clock, runs) = (Memo::new(move |_| app.clock()), StoredValue::new(0));
    let start = move |time: f64| {
        *runs.write_value() += 1;
        app.engine.running.set(Some(time));
        let run = runs.get_value();
        request_animation_frame(move || tick(app, runs, run, now()));
    };
    // Any other moment, as a link or the back button sets one, stops the time.
    let asked = app.select(move |scene| {
        (scene.moment, scene.play, app.model().is_some_and(|info| info.error.is_some()))
    });
    Effect::new(move |was_play: Option<bool>| {
        let (_, play, is_ready) = asked.get();
        if play && is_ready {
            app.change(Change::Sequel, |scene| scene.play = false);
            if !prefers_stillness() {
                start(0.0);
            }
        } else if was_play != Some(true) {
            app.engine.running.maybe_update(|running| running.take().is_some());
        }
        play && is_ready
    });
    on_cleanup(move || app.engine.running.set(None));

    let toggle = move |_| match clock.get_untracked() {
        clock if clock.is_running => pause(app),
        clock => start(if clock.now < clock.end { clock.now } else { 0.0 }),
    };
    let scrub = move |event| {
        let (steps, end) =
            (event_target_value(&event).parse().unwrap_or(0.0), clock.get_untracked().end);
        app.adjust("time", |scene| {
            scene.moment = (steps < STEPS).then(|| snap(end * steps / STEPS, end))
        });
        app.engine.running.set(None);
    };
    let on_set = move |end: f64| {
        (end > 0.0)
            .then(|| app.edit(|scene| (scene.inputs.end, scene.moment) = (Some(end), None)))
            .is_some()
    };
    let is_running = Memo::new(move |_| clock.get().is_running);
    let shown = move || significant(clock.get().now, 3);
    view! {
        <div class="transport" role="group" aria-label="Time">
            <button
                class="round"
                data-testid="play"
                aria-label=move || if is_running.get() { "Pause" } else { "Play" }
                on:click=toggle
            >
                {move || icon(if is_running.get() { icons::PAUSE } else { icons::PLAY })}
            </button>
            <input
                type="range"
                data-testid="moment"
                max=STEPS
                aria-label="Time shown"
                aria-valuetext=shown
                prop:value=move || STEPS * clock.get().now / clock.get().end
                on:input=scrub
            />
            <span class="now"><var>"t"</var>" = "{shown}</span>
            <span>"of"</span>
            <NumberBox label="End of the time" value=Signal::derive(move || clock.get().end) on_set />
        </div>
    }
    .into_any()
}
