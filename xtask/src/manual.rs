//! The manual as pages of the site, so that it is at hand with no network.

use std::fs;
use std::path::Path;

use anyhow::{Context, Result};
use pulldown_cmark::{CowStr, Event, Options, Parser, Tag, TagEnd, html};

use crate::files::{Files, read_tree};

/// The README is its first page. Of its pictures only the charts go along, which are small.
pub fn pages(root: &Path) -> Result<Files> {
    let readme = fs::read_to_string(root.join("README.md")).context("README.md")?;
    let mut files = Files::from([("manual/index.html".into(), page(&readme).into())]);
    for (name, bytes) in read_tree(&root.join("docs"), "manual/")? {
        if let Some(stem) = name.strip_suffix(".md") {
            files.insert(format!("{stem}.html"), page(str::from_utf8(&bytes)?).into());
        } else if name.ends_with(".svg") {
            files.insert(name, bytes);
        }
    }
    Ok(files)
}

/// Where a link leads within the site; `None` for a file that is only in the source.
fn address(link: &str) -> Option<String> {
    let own = link.strip_prefix("docs/").unwrap_or(link);
    let (file, anchor) = own.split_at(own.find('#').unwrap_or(own.len()));
    match file.strip_suffix(".md") {
        _ if link.contains("://") || file.is_empty() || file.ends_with(".svg") => Some(own.into()),
        Some("../README") => Some(format!("index.html{anchor}")),
        Some(stem) if !stem.contains('/') => Some(format!("{stem}.html{anchor}")),
        _ => None,
    }
}

/// A heading's anchor, as GitHub makes it.
fn anchor(heading: &str) -> String {
    let kept = heading.chars().filter(|&c| c.is_alphanumeric() || " -_".contains(c));
    kept.collect::<String>().to_lowercase().replace(' ', "-")
}

fn page(markdown: &str) -> String {
    let mut events = Parser::new_ext(markdown, Options::ENABLE_TABLES);
    let (mut shown, mut title) = (Vec::new(), None);
    while let Some(mut event) = events.next() {
        let mut within = |end: TagEnd| {
            events.by_ref().take_while(|own| *own != Event::End(end)).collect::<Vec<_>>()
        };
        match &mut event {
            Event::Start(Tag::Heading { level, id, .. }) => {
                let (end, inner) = (TagEnd::Heading(*level), within(TagEnd::Heading(*level)));
                let words = inner.iter().map(|own| match own {
                    Event::Text(text) | Event::Code(text) => text,
                    _ => "",
                });
                let words: String = words.collect();
                *id = Some(anchor(&words).into());
                title.get_or_insert(words.replace(['<', '&'], " "));
                shown.extend([event].into_iter().chain(inner).chain([Event::End(end)]));
            }
            Event::Start(Tag::Link { dest_url, .. }) => match address(dest_url) {
                Some(own) => {
                    *dest_url = CowStr::from(own);
                    shown.push(event);
                }
                None => shown.extend(within(TagEnd::Link)),
            },
            Event::Start(Tag::Image { dest_url, .. }) if !dest_url.ends_with(".svg") => {
                _ = within(TagEnd::Image)
            }
            _ => shown.push(event),
        }
    }
    let mut text = format!(
        r#"<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>{}</title>
<link rel="icon" href="../icon.svg">
<link rel="stylesheet" href="../styles/base.css">
<link rel="stylesheet" href="../styles/manual.css">
<nav><a href="../">GF-Net</a><a href="index.html#manual">Contents</a></nav>
"#,
        title.unwrap_or_default()
    );
    html::push_html(&mut text, shown.into_iter());
    text
}

#[cfg(test)]
#[test]
fn every_link_within_the_manual_leads_to_a_page_and_a_heading() -> Result<()> {
    let files = pages(&Path::new(env!("CARGO_MANIFEST_DIR")).join(".."))?;
    let mut count = 0;
    for (name, bytes) in files.iter().filter(|file| file.0.ends_with(".html")) {
        let links = str::from_utf8(bytes)?
            .split("<a href=\"")
            .skip(1)
            .filter_map(|rest| rest.split('"').next());
        for link in links.filter(|link| !link.contains("://") && *link != "../") {
            let (file, anchor) = link.split_once('#').unwrap_or((link, ""));
            let target = if file.is_empty() { name.clone() } else { format!("manual/{file}") };
            let page =
                str::from_utf8(files.get(&target).with_context(|| format!("{name}: {link}"))?)?;
            assert!(
                anchor.is_empty() || page.contains(&format!("id=\"{anchor}\"")),
                "{name}: {link}"
            );
            count += 1;
        }
    }
    assert!(count > 100, "{count}");
    Ok(())
}
