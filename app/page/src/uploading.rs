//! Takes the files that the user opens or drops, and hands each kind to its reader.

use gfnet_green::model::MAX_BYTES;
use gfnet_scene::importing::{is_by_product, is_table, is_weights};
use gfnet_scene::inputs::Slot;
use gfnet_scene::protocol::{UNLOADED, not_opened, opened_alone, sentence};
use leptos::prelude::*;
use leptos::task::spawn_local;
use wasm_bindgen::JsValue;
use wasm_bindgen_futures::JsFuture;
use wasm_split_helpers::{SplitLoaderError, wasm_split};
use web_sys::{File, FileSystemEntry};

use crate::app::App;
use crate::browser::describe;
use crate::library::is_model;
use crate::{folder, importing, lazy, reading};

#[wasm_split(panels, fallible)]
fn begin(
    app: App,
    files: Vec<File>,
    folders: Vec<FileSystemEntry>,
    slot: Slot,
) -> Result<(), SplitLoaderError> {
    spawn_local(async move {
        app.read(files, folders, slot).await.unwrap_or_else(|message| app.give_up(message))
    });
    Ok(())
}

impl App {
    /// Opens a model, the model that some weights make, or the problem that some files describe. Measured
    /// values go into the box of this `slot`.
    pub fn upload(self, files: Vec<File>, folders: Vec<FileSystemEntry>, slot: Slot) {
        self.library.uploads.update(|count| *count += 1);
        lazy::run(begin(self, files, folders, slot), move |why| self.give_up(Some(why.into())));
    }

    async fn read(
        self,
        mut files: Vec<File>,
        folders: Vec<FileSystemEntry>,
        slot: Slot,
    ) -> Result<(), Option<String>> {
        let unloaded = |_| Some(UNLOADED.to_owned());
        let folder = match &folders[..] {
            [] => None,
            [folder] => {
                let listed = folder::files_in(folder.clone()).await.map_err(unloaded)?.await;
                files
                    .extend(listed.map_err(|error| not_opened(&folder.name(), &describe(&error)))?);
                Some(folder.name())
            }
            _ => return Err(Some("Drop one folder at a time.".into())),
        };
        let has_table = files.iter().any(|file| is_table(&file.name()));
        if has_table {
            // The folder may hold a model that was made of it before.
            files.retain(|file| !is_by_product(&file.name()) && !file.name().ends_with(".gfnet"));
        }
        let weights = files.iter().map(File::name).find(|name| is_weights(name));
        let (mut read, has_others) = (Vec::new(), files.len() > 1);
        for file in files {
            let refusal = |cause: &str| Some(not_opened(&file.name(), cause));
            if file.size() > MAX_BYTES as f64 {
                return Err(refusal(&format!(
                    "a model, or a file of weights or outlines, is at most {} MB",
                    MAX_BYTES >> 20
                )));
            }
            let bytes = JsFuture::from(file.array_buffer())
                .await
                .map_err(|error| refusal(&describe(&error)))?;
            if is_model(&bytes) || file.name().to_ascii_lowercase().ends_with(".gfnet") {
                let remarks =
                    Vec::from_iter(has_others.then(|| sentence(&opened_alone(&file.name()))));
                self.library.upload(self.engine, &file.name(), bytes, remarks).await;
                return Ok(());
            }
            read.extend([JsValue::from(file.name()), bytes]);
        }
        match (weights, folder) {
            (Some(first), folder) => {
                let stem = first.split('.').next().filter(|stem| !stem.is_empty() && !has_table);
                let name = folder.unwrap_or(stem.unwrap_or("Imported").into());
                importing::begin(self, name, read).await.map_err(unloaded)
            }
            (None, folder) if read.is_empty() => Err(folder.map(|name| {
                not_opened(&name, "it holds no file; drop the folder that has info.csv")
            })),
            (None, _) => reading::read(self, read, slot).await.map_err(unloaded),
        }
    }

    fn give_up(self, message: Option<String>) {
        self.notice.set(message);
        self.library.end_upload();
    }
}
