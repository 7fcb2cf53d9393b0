//! The files in a folder that was dropped on the page.

use std::pin::Pin;

use js_sys::{Array, Promise};
use wasm_bindgen::prelude::*;
use wasm_bindgen_futures::JsFuture;
use wasm_split_helpers::{SplitLoaderError, wasm_split};
use web_sys::{DataTransfer, File, FileSystemDirectoryEntry, FileSystemEntry, FileSystemFileEntry};

type Listing = Pin<Box<dyn Future<Output = Result<Vec<File>, JsValue>>>>;

/// The files and the folders of a drop. The browser gives them only while it handles the event.
pub fn dropped(data: &DataTransfer) -> (Vec<File>, Vec<FileSystemEntry>) {
    let (items, mut files, mut folders) = (data.items(), Vec::new(), Vec::new());
    for item in (0..items.length()).filter_map(|index| items.get(index)) {
        match item.webkit_get_as_entry() {
            Ok(Some(entry)) if entry.is_directory() => folders.push(entry),
            _ => files.extend(item.get_as_file().ok().flatten()),
        }
    }
    (files, folders)
}

/// The files at the top level of a folder.
#[wasm_split(editor, fallible)]
pub fn files_in(folder: FileSystemEntry) -> Result<Listing, SplitLoaderError> {
    Ok(Box::pin(async move {
        let (reader, mut files) =
            (folder.unchecked_into::<FileSystemDirectoryEntry>().create_reader(), Vec::new());
        // The entries come a hundred at a time.
        loop {
            let entries = Promise::new(&mut |resolve, reject| {
                if let Err(error) =
                    reader.read_entries_with_callback_and_callback(&resolve, &reject)
                {
                    _ = reject.call1(&JsValue::NULL, &error);
                }
            });
            let entries = Array::from(&JsFuture::from(entries).await?);
            if entries.length() == 0 {
                return Ok(files);
            }
            let entries = entries.iter().map(JsCast::unchecked_into::<FileSystemFileEntry>);
            for entry in entries.filter(|entry| entry.is_file()) {
                let file = Promise::new(&mut |resolve, reject| {
                    entry.file_with_callback_and_callback(&resolve, &reject)
                });
                files.push(JsFuture::from(file).await?.unchecked_into());
            }
        }
    }))
}
