//! Models, kept in IndexedDB. The bytes of an opened file are under its name. Those of a drawn
//! domain are under a list of one, its link, which no name can be. A drawing that is not trained
//! yet has null for its bytes. A list of two, a kind and a name, is the key of anything else.

use gfnet_scene::link;
use gfnet_scene::scene::Origin;
use js_sys::{Array, Promise};
use leptos::prelude::window;
use wasm_bindgen::prelude::*;
use wasm_bindgen_futures::JsFuture;
use web_sys::{IdbDatabase, IdbObjectStore, IdbRequest, IdbTransactionMode};

const DATABASE: &str = "gfnet";
/// A later layout must raise this, and carry over what it finds.
const VERSION: u32 = 1;
const MODELS: &str = "models";

pub async fn origins() -> Result<Vec<Origin>, JsValue> {
    let drawn =
        |key: &JsValue| Some(link::read(&key.dyn_ref::<Array>()?.get(0).as_string()?).0.model);
    let origin = |key: JsValue| {
        key.as_string()
            .map(Origin::File)
            .or_else(|| drawn(&key).filter(|own| own.design().is_some()))
    };
    Ok(keys().await?.iter().filter_map(origin).collect())
}

pub async fn keys() -> Result<Array, JsValue> {
    Ok(Array::from(&transact(IdbTransactionMode::Readonly, &|store| store.get_all_keys()).await?))
}

pub fn key(origin: &Origin) -> JsValue {
    match origin {
        Origin::File(name) => name.into(),
        _ => Array::of1(&link::of_origin(origin).into()).into(),
    }
}

pub async fn get(key: &JsValue) -> Result<Option<JsValue>, JsValue> {
    let bytes = transact(IdbTransactionMode::Readonly, &|store| store.get(key)).await?;
    Ok((!bytes.is_undefined()).then_some(bytes))
}

pub async fn put(key: &JsValue, bytes: &JsValue) -> Result<(), JsValue> {
    transact(IdbTransactionMode::Readwrite, &|store| store.put_with_key(bytes, key)).await.map(drop)
}

pub async fn remove(key: &JsValue) -> Result<(), JsValue> {
    transact(IdbTransactionMode::Readwrite, &|store| store.delete(key)).await.map(drop)
}

/// The result of one request, once its transaction is safely done.
async fn transact(
    mode: IdbTransactionMode,
    ask: &dyn Fn(&IdbObjectStore) -> Result<IdbRequest, JsValue>,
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
