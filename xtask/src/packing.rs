//! Makes WebAssembly modules small for their journey.

use std::collections::HashMap;
use std::io::Write;
use std::ops::Range;

use anyhow::{Context, Result};
use lzma_rust2::{LzmaOptions, LzmaWriter};
use wasmparser::{Parser, Payload};

use crate::streams::{immediates, shift};

/// The magic number and the version.
const HEADER: usize = 8;
const CUSTOM: u8 = 0;
const CODE: u8 = 10;

/// The id of each section, and its bytes with their heading.
fn sections(module: &[u8]) -> Result<Vec<(u8, Range<usize>)>> {
    let payloads = Parser::new(0).parse_all(module).collect::<Result<Vec<_>, _>>()?;
    let mut start = HEADER;
    let whole = |(id, contents): (u8, Range<usize>)| {
        (id, std::mem::replace(&mut start, contents.end)..contents.end)
    };
    Ok(payloads.iter().filter_map(Payload::as_section).map(whole).collect())
}

/// Without the names of its functions, and the like.
pub fn stripped(module: &[u8]) -> Result<Vec<u8>> {
    let kept = sections(module)?.into_iter().filter(|section| section.0 != CUSTOM);
    Ok(module[..HEADER]
        .iter()
        .chain(kept.flat_map(|section| &module[section.1]))
        .copied()
        .collect())
}

/// The name of each binding ends in a hash, which cannot be compressed. In a module and in its script, this puts
/// in its place a number of the same length, which counts the bindings of that name.
pub fn number_imports(files: [&mut [u8]; 2]) {
    const DIGITS: usize = 16;
    let mut hashes: HashMap<Vec<u8>, Vec<Vec<u8>>> = HashMap::new();
    for file in files {
        for start in Vec::from_iter((0..file.len()).filter(|&at| file[at..].starts_with(b"__wbg_")))
        {
            let word = file[start..]
                .iter()
                .take_while(|&&byte| byte.is_ascii_alphanumeric() || byte == b'_')
                .count();
            let word = &mut file[start..start + word];
            let (name, hash) = word.split_at_mut(word.len().saturating_sub(DIGITS));
            if name.ends_with(b"_") && hash.iter().all(u8::is_ascii_hexdigit) {
                let known = hashes.entry(name.into()).or_default();
                let number = known.iter().position(|other| other == hash).unwrap_or(known.len());
                known.extend((number == known.len()).then(|| hash.to_vec()));
                hash.copy_from_slice(format!("{number:0DIGITS$}").as_bytes());
            }
        }
    }
}

/// As `gfnet-unpack` takes it.
pub fn packed(module: &[u8]) -> Result<Vec<u8>> {
    let code = sections(module)?
        .into_iter()
        .find(|section| section.0 == CODE)
        .context("it has no code")?;
    let dealt = dealt(module, code.1);
    // The dictionary spans the module, whose instructions have no alignment for `pb` to use.
    let options = LzmaOptions {
        dict_size: 2 << 20,
        lc: 4,
        pb: 0,
        nice_len: 273,
        ..LzmaOptions::with_preset(9)
    };
    let mut writer = LzmaWriter::new_use_header(Vec::new(), &options, Some(dealt.len() as u64))?;
    writer.write_all(&dealt)?;
    Ok(writer.finish()?)
}

fn dealt(module: &[u8], code: Range<usize>) -> Vec<u8> {
    let (mut rest, mut streams) = (&module[code.clone()], [const { Vec::new() }; 3]);
    while let Some(&opcode) = rest.split_off_first() {
        streams[0].push(opcode);
        immediates(opcode).iter().for_each(|&stream| shift(&mut rest, &mut streams[stream]));
    }
    let parts = [&module[..code.start]].into_iter().chain(streams.iter().map(Vec::as_slice));
    let measured = |part: &[u8]| [&(part.len() as u32).to_le_bytes(), part].concat();
    parts.flat_map(measured).chain(module[code.end..].iter().copied()).collect()
}

#[cfg(test)]
#[test]
fn any_bytes_are_gathered_as_they_were_dealt() {
    let noise: Vec<_> = (0..3000u32).map(|k| crc32fast::hash(&k.to_le_bytes()) as u8).collect();
    for end in 2900..3000 {
        assert_eq!(crate::streams::gather(&dealt(&noise, 7..end)).as_ref(), Some(&noise));
    }
    assert_eq!(crate::streams::gather(&dealt(&noise, 7..2900)[..100]), None);
}
