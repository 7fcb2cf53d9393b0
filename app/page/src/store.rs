//! Opened model files, kept in IndexedDB: the bytes of each under its file name.

use js_sys::{Array, Promise};
use leptos::prelude::window;
use wasm_bindgen::prelude::*;
use wasm_bindgen_futures::JsFuture;
use web_sys::{IdbDatabase, IdbObjectStore, IdbRequest, IdbTransactionMode};

const DATABASE: &str = "gfnet";
/// A later layout must raise this, and carry over what it finds.
const VERSION: u32 = 1;
const MODELS: &str = "models";

pub async fn names() -> Result<Vec<String>, JsValue> {
    let keys = transact(IdbTransactionMode::Readonly, |store| store.get_all_keys()).await?;
    Ok(Array::from(&keys).iter().filter_map(|key| key.as_string()).collect())
}

pub async fn get(name: &str) -> Result<Option<JsValue>, JsValue> {
    let bytes = transact(IdbTransactionMode::Readonly, |store| store.get(&name.into())).await?;
    Ok((!bytes.is_undefined()).then_some(bytes))
}

pub async fn put(name: &str, bytes: &JsValue) -> Result<(), JsValue> {
    let put = |store: &IdbObjectStore| store.put_with_key(bytes, &name.into());
    transact(IdbTransactionMode::Readwrite, put).await.map(drop)
}

pub async fn remove(name: &str) -> Result<(), JsValue> {
    transact(IdbTransactionMode::Readwrite, |store| store.delete(&name.into())).await.map(drop)
}

/// The result of one request, once its transaction is safely done.
async fn transact(
    mode: IdbTransactionMode,
    ask: impl FnOnce(&IdbObjectStore) -> Result<IdbRequest, JsValue>,
) -> Result<JsValue, JsValue> {
    let database = open().await?;
    let transaction = database.transaction_with_str_and_mode(MODELS, mode)?;
    let request = ask(&transaction.object_store(MODELS)?)?;
    // Closing waits for the transaction, and lets a later release upgrade the database.
    database.close();
    let ended = Promise::new(&mut |resolve, reject| {
        transaction.set_oncomplete(Some(&resolve));
        transaction.set_onabort(Some(&reject));
    });
    JsFuture::from(ended).await.map_err(|_| JsValue::from(transaction.error()))?;
    request.result()
}

async fn open() -> Result<IdbDatabase, JsValue> {
    let factory = window().indexed_db()?.ok_or("this browser has no storage")?;
    let request = factory.open_with_u32(DATABASE, VERSION)?;
    let upgrading = request.clone();
    let create = Closure::<dyn Fn()>::new(move || {
        let database = upgrading.result().map(IdbDatabase::from);
        // If this fails, so does the transaction that follows.
        _ = database.and_then(|database| database.create_object_store(MODELS));
    });
    request.set_onupgradeneeded(Some(create.as_ref().unchecked_ref()));
    let opened = Promise::new(&mut |resolve, reject| {
        request.set_onsuccess(Some(&resolve));
        request.set_onerror(Some(&reject));
    });
    JsFuture::from(opened).await.map_err(|_| JsValue::from(request.error().ok().flatten()))?;
    request.result()?.dyn_into()
}
