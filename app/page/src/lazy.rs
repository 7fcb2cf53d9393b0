//! Code that is fetched when it is first needed, and so is no part of the first download.

use gfnet_scene::protocol::UNLOADED;
use leptos::prelude::*;
use leptos::task::spawn_local;
use wasm_split_helpers::SplitLoaderError;

/// Runs work that is not a view. If its code does not come, `missing` is told what to say.
pub fn run<T>(
    work: impl Future<Output = Result<T, SplitLoaderError>> + 'static,
    missing: impl FnOnce(&str) + 'static,
) {
    spawn_local(async move { _ = work.await.inspect_err(|_| missing(UNLOADED)) });
}

/// What makes a view, once its code has come.
pub type Loaded<T> = Result<fn(T) -> AnyView, SplitLoaderError>;

pub fn deferred<T: Copy + Send + 'static>(
    code: impl Future<Output = Loaded<T>> + 'static,
    argument: T,
) -> AnyView {
    let loaded = RwSignal::new(None);
    spawn_local(async move { _ = loaded.try_set(Some(code.await.ok())) });
    let show = move || {
        loaded.get().map(|make| match make {
            Some(make) => untrack(|| make(argument)),
            None => view! { <p role="alert">{UNLOADED}</p> }.into_any(),
        })
    };
    show.into_any()
}
