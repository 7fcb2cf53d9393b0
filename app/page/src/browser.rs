//! Small services of the browser.

use std::rc::Rc;
use std::time::Duration;

use js_sys::{Array, ArrayBuffer, Promise, Reflect};
use leptos::prelude::{document, set_timeout, window};
use wasm_bindgen::prelude::*;
use wasm_bindgen_futures::JsFuture;
use web_sys::{
    Blob, HtmlAnchorElement, MessageEvent, RequestInit, RequestMode, Response, Url, Worker,
    WorkerOptions, WorkerType,
};

/// Milliseconds since the page began to load.
pub fn now() -> f64 {
    window().performance().map_or(0.0, |clock| clock.now())
}

/// An exception in the browser's own words.
pub fn describe(error: &JsValue) -> String {
    let message = || Reflect::get(error, &"message".into()).ok()?.as_string();
    error.as_string().or_else(message).unwrap_or_else(|| "no reason was given".into())
}

pub async fn fetch(address: &str) -> Result<ArrayBuffer, JsValue> {
    // `start.js` may have fetched it already.
    let early = Reflect::get(&window(), &address.into())?.dyn_into::<Promise>();
    if let Ok(early) = early {
        Reflect::delete_property(&window(), &address.into())?;
        if let Ok(bytes) = JsFuture::from(early).await?.dyn_into() {
            return Ok(bytes);
        }
    }
    // Not even by a redirect does the page call another host.
    let options = RequestInit::new();
    options.set_mode(RequestMode::SameOrigin);
    let response: Response =
        JsFuture::from(window().fetch_with_str_and_init(address, &options)).await?.dyn_into()?;
    if !response.ok() {
        return Err(format!("the server answered {}", response.status()).into());
    }
    JsFuture::from(response.array_buffer()?).await?.dyn_into()
}

/// Whether an address, which may be relative, is on the page's own site.
pub fn is_near(address: &str) -> bool {
    let origin = |url: Result<Url, JsValue>| url.ok().map(|url| (url.protocol(), url.origin()));
    let page = window().location().href().unwrap_or_default();
    origin(Url::new_with_base(address, &page))
        .is_some_and(|own| Some(own) == origin(Url::new(&page)))
}

/// A new worker; `worker.js` says what its name makes of it.
pub fn worker(name: &str) -> Result<Worker, JsValue> {
    let options = WorkerOptions::new();
    options.set_type(WorkerType::Module);
    options.set_name(name);
    Worker::new_with_options("worker.js", &options)
}

/// Hears each message of a worker, or why it has stopped.
pub type Listener = Rc<dyn Fn(Result<JsValue, String>)>;

/// Gives a worker this module to run.
pub fn engage(worker: &Worker, listener: Listener) -> Result<(), JsValue> {
    let heard = listener.clone();
    // A worker that has failed says why in plain text.
    let on_message = Closure::<dyn Fn(MessageEvent)>::new(move |event: MessageEvent| {
        heard(event.data().as_string().map_or(Ok(event.data()), Err));
    });
    let on_error = Closure::<dyn Fn(JsValue)>::new(move |event| listener(Err(describe(&event))));
    worker.set_onmessage(Some(on_message.into_js_value().unchecked_ref()));
    worker.set_onerror(Some(on_error.into_js_value().unchecked_ref()));
    worker.post_message(&wasm_bindgen::module())
}

/// Offers bytes, or a blob, as a download.
pub fn save(name: &str, content: &JsValue) -> Result<(), JsValue> {
    let blob = Blob::new_with_blob_sequence(&Array::of1(content))?;
    let address = Url::create_object_url_with_blob(&blob)?;
    let anchor: HtmlAnchorElement = document().create_element("a")?.dyn_into()?;
    anchor.set_href(&address);
    anchor.set_download(name);
    anchor.click();
    set_timeout(move || _ = Url::revoke_object_url(&address), Duration::from_secs(60));
    Ok(())
}

pub async fn copy(text: &str) -> Result<(), JsValue> {
    let clipboard = window().navigator().clipboard();
    // Pages served over plain http have none.
    if clipboard.is_undefined() {
        return Err("there is no clipboard".into());
    }
    JsFuture::from(clipboard.write_text(text)).await.map(drop)
}

/// The page's own address with another fragment.
pub fn address_with(fragment: &str) -> String {
    let address = window().location().href().unwrap_or_default();
    format!("{}#{fragment}", address.split('#').next().unwrap_or_default())
}
