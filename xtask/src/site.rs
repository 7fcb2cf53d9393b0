//! Puts the static site together.

use std::fs;
use std::path::{Component, Path};

use anyhow::{Context, Result, ensure};
use base64::Engine;
use base64::engine::general_purpose::STANDARD;

use crate::files::{Files, read_tree};
use crate::manual;
use crate::modules::{self, WebGpu};
use crate::workspace::Workspace;

/// Lists what was written to a folder, so that nothing else in it is ever replaced or removed.
const RECORD: &str = ".gfnet-site";
const INDEX: &str = "index.html";
const STYLES: &str = "styles/page.css";
const SERVICE_WORKER: &str = "sw.js";

/// Builds the site into `folder`, and returns what it holds.
pub fn build(workspace: &Workspace, folder: &Path, webgpu: WebGpu) -> Result<Files> {
    build_in(workspace, folder, "published", webgpu)
}

/// The same, with the page compiled in this profile of Cargo's.
pub fn build_in(
    workspace: &Workspace,
    folder: &Path,
    profile: &str,
    webgpu: WebGpu,
) -> Result<Files> {
    let mut files = read_tree(&workspace.root.join("public"), "")?;
    let index = fs::read_to_string(workspace.root.join(INDEX)).context(INDEX)?;
    let index = with_one_style_sheet(&index, &mut files)?;
    files.insert(INDEX.into(), index.into());
    // Some hosts refuse extensions that they do not know, so the page asks for none of those.
    let models = read_tree(&workspace.root.join("trainer/models"), "models/")?;
    files
        .extend(models.iter().map(|(name, bytes)| (name.replace(".gfnet", ".bin"), bytes.clone())));
    files.extend(manual::pages(&workspace.root)?);
    files.extend(modules::page(workspace, profile)?);
    let copies = inline_copies(&files);
    files.extend(models);
    stamp_release(&mut files)?;
    files.extend(copies);
    files.extend(modules::webgpu(workspace, webgpu)?);
    write(folder, &files)?;
    Ok(files)
}

/// The page's style sheets compress far better as one file, which takes their place.
fn with_one_style_sheet(index: &str, files: &mut Files) -> Result<String> {
    let (mut page, mut sheet) = (String::new(), Vec::new());
    for line in index.split_inclusive('\n') {
        let Some(name) = line.split('"').find(|word| word.ends_with(".css")) else {
            page += line;
            continue;
        };
        if sheet.is_empty() {
            page += &line.replace(name, STYLES);
        }
        sheet.extend(
            files.get(name).with_context(|| format!("{INDEX} names {name}, which is missing"))?,
        );
    }
    files.insert(STYLES.into(), sheet);
    Ok(page)
}

/// Each module and model as a plain script, for `inline.js`.
fn inline_copies(files: &Files) -> Files {
    let is_loaded =
        |name: &str| [".js", ".wasm", ".bin"].iter().any(|ending| name.ends_with(ending));
    let copy = |(name, bytes): (&String, &Vec<u8>)| {
        let script = format!("document.currentScript.contents = \"{}\";\n", STANDARD.encode(bytes));
        (format!("inline/{name}.js"), script.into())
    };
    files.iter().filter(|file| is_loaded(file.0)).map(copy).collect()
}

/// Tells the service worker what to keep for offline use, and gives that set a name. A browser
/// sees a new release because this changes the worker's text.
fn stamp_release(files: &mut Files) -> Result<()> {
    let mut hash = crc32fast::Hasher::new();
    for (name, bytes) in files.iter() {
        hash.update(name.as_bytes());
        hash.update(bytes);
    }
    let Some(script) = files.remove(SERVICE_WORKER) else { return Ok(()) };
    let mut script = String::from_utf8(script)?;
    let release = format!("\"{:08x}\"", hash.finalize());
    let is_kept = |name: &&String| !name.ends_with(".gfnet") && *name != "web.config";
    let names = serde_json::to_string(&files.keys().filter(is_kept).collect::<Vec<_>>())?;
    for (blank, value) in [(r#""__RELEASE__""#, release), (r#"["__FILES__"]"#, names)] {
        ensure!(script.contains(blank), "public/{SERVICE_WORKER} must contain {blank}");
        script = script.replace(blank, &value);
    }
    files.insert(SERVICE_WORKER.into(), script.into());
    Ok(())
}

/// Makes `files` the site in `folder`, in place of any that was written there before.
pub fn write(folder: &Path, files: &Files) -> Result<()> {
    let record = fs::read_to_string(folder.join(RECORD)).unwrap_or_default();
    let inside = |name: &&str| {
        !name.is_empty() && Path::new(name).components().all(|c| matches!(c, Component::Normal(_)))
    };
    let old: Vec<&str> = record.lines().filter(inside).collect();
    for name in files.keys() {
        ensure!(
            old.contains(&name.as_str()) || !folder.join(name).exists(),
            "{} is not from an earlier build, and would be lost. Move it, or choose another --out",
            folder.join(name).display()
        );
    }
    for name in old.into_iter().filter(|name| !files.contains_key(*name)) {
        let path = folder.join(name);
        if path.exists() {
            fs::remove_file(&path).with_context(|| format!("cannot remove {}", path.display()))?;
        }
    }
    let record: String = files.keys().flat_map(|name| [name, "\n"]).collect();
    replace(&folder.join(RECORD), record.as_bytes())?;
    // Backwards, so that a server never offers `webgpu.js` before `webgpu_bg.wasm`.
    files.iter().rev().try_for_each(|(name, bytes)| replace(&folder.join(name), bytes))
}

/// Writes by renaming, since the folder may be being served.
fn replace(path: &Path, bytes: &[u8]) -> Result<()> {
    let draft = path.with_file_name(format!("{RECORD}.draft"));
    (path.parent().map_or(Ok(()), fs::create_dir_all))
        .and_then(|()| fs::write(&draft, bytes))
        .and_then(|()| fs::rename(&draft, path))
        .with_context(|| format!("cannot write {}", path.display()))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn files(entries: &[(&str, &str)]) -> Files {
        entries.iter().map(|&(name, text)| (name.into(), text.into())).collect()
    }

    #[test]
    fn a_build_replaces_only_what_an_earlier_one_wrote() -> Result<()> {
        let scratch = tempfile::tempdir()?;
        let folder = scratch.path().join("site");
        write(&folder, &files(&[("index.html", "1"), ("models/old.gfnet", "1")]))?;
        fs::write(folder.join("notes.txt"), "mine")?;
        write(&folder, &files(&[("index.html", "2")]))?;
        let expected = files(&[("index.html", "2"), ("notes.txt", "mine")]);
        assert_eq!(read_tree(&folder, "")?, expected);

        let refusal = write(&folder, &files(&[("notes.txt", "3")])).unwrap_err();
        assert!(refusal.to_string().contains("notes.txt is not from an earlier build"));
        assert_eq!(read_tree(&folder, "")?, expected);

        fs::write(scratch.path().join("outside.txt"), "mine")?;
        fs::write(folder.join(RECORD), "../outside.txt\n\n")?;
        write(&folder, &Files::new())?;
        assert!(scratch.path().join("outside.txt").exists());
        Ok(())
    }

    #[test]
    fn the_service_worker_lists_the_files_and_changes_with_them() -> Result<()> {
        let stamped = |script, app| -> Result<String> {
            let mut site = files(&[
                ("app.js", app),
                ("models/a.bin", ""),
                ("models/a.gfnet", ""),
                ("sw.js", script),
            ]);
            stamp_release(&mut site)?;
            Ok(String::from_utf8_lossy(&site["sw.js"]).into())
        };
        let script = r#"keep("__RELEASE__", ["__FILES__"])"#;
        assert!(stamped(script, "1")?.ends_with(r#"", ["app.js","models/a.bin"])"#));
        assert_eq!(stamped(script, "1")?, stamped(script, "1")?);
        assert_ne!(stamped(script, "1")?, stamped(script, "2")?);
        assert!(stamped("keep()", "1").is_err());
        Ok(())
    }
}
