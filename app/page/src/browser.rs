//! Small services of the browser.

use std::time::Duration;

use js_sys::{Array, ArrayBuffer, Reflect};
use leptos::prelude::{document, set_timeout, window};
use wasm_bindgen::prelude::*;
use wasm_bindgen_futures::JsFuture;
use web_sys::{Blob, HtmlAnchorElement, Response, Url};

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
    let response: Response = JsFuture::from(window().fetch_with_str(address)).await?.dyn_into()?;
    if !response.ok() {
        return Err(format!("the server answered {}", response.status()).into());
    }
    JsFuture::from(response.array_buffer()?).await?.dyn_into()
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
