//! The box for one coefficient, of the equation or of a material.

use gfnet_scene::physics::entries;
use leptos::prelude::*;

use super::mistake::pointed;
use super::widgets::{prose, verbatim};
use crate::app::App;

/// Letters of the `name` after its first are a subscript. `usual` is what holds while the box is blank.
#[component]
pub fn Coefficient(
    name: &'static str,
    role: &'static str,
    text: Memo<String>,
    #[prop(into)] usual: Signal<String>,
    #[prop(into)] on_input: Callback<String>,
    /// Whether it is one of many of its name, and so no test's handle.
    #[prop(optional)]
    is_repeated: bool,
) -> impl IntoView {
    let app = App::get();
    // The first entry that cannot be read, or else whether any holds the radius.
    let read = app.select(move |scene| {
        let (text, names) = (text.read(), scene.inputs.names());
        let mut filled = entries(&text).into_iter().filter(|entry| !entry.1.trim().is_empty());
        filled.try_fold(false, |has_radius, (_, entry)| match names.read(entry) {
            Ok(formula) => Ok(has_radius || formula.has_radius()),
            Err(error) => Err((entry.to_owned(), error)),
        })
    });
    view! {
        <div>
            <label class="formula">
                <span class="symbol"><var>{&name[..1]}</var><sub>{&name[1..]}</sub>" ="</span>
                <input
                    data-testid=(!is_repeated).then_some(name)
                    name=name
                    use:verbatim
                    placeholder=move || usual.get()
                    aria-invalid=move || read.read().is_err().then_some("true")
                    prop:value=move || text.get()
                    on:input=move |event| on_input.run(event_target_value(&event))
                />
                <span class="role">{role}</span>
            </label>
            <div class="mistake" aria-live="polite">
                {move || read.get().err().map(|(text, error)| pointed(&text, error))}
            </div>
            <p class="caption hint" hidden=move || read.get() != Ok(true)>
                {prose("Within the formula, *r* is the distance from the origin.")}
            </p>
        </div>
    }
    .into_any()
}
