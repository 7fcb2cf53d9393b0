//! The keys of the equation, its materials and its data. One with a dot belongs to the last `material` or `data`.

use base64::Engine;
use base64::engine::general_purpose::URL_SAFE_NO_PAD;

use super::values::{any_numbers, flag, list};
use crate::Word;
use crate::data::Datum;
use crate::inputs::Inputs;
use crate::physics::{COLOURS, MAX_MATERIALS, Material, Property, Term};

pub fn write(Inputs { physics, data, .. }: &Inputs, put: &mut dyn FnMut(&str, &str)) {
    for (term, text) in Term::ALL.iter().zip(&physics.texts).filter(|term| !term.1.is_empty()) {
        put(term.word(), text);
    }
    if physics.axisymmetric {
        put("axisymmetric", "1");
    }
    for Material { name, colour, path, texts } in &physics.materials {
        put("material", name);
        put("material.colour", &(colour + 1).to_string());
        put("material.path", path);
        for (key, text) in Property::ALL.iter().zip(texts).filter(|own| !own.1.is_empty()) {
            put(&format!("material.{}", key.word()), text);
        }
    }
    physics.slits.iter().for_each(|slit| put("slit", &list(slit.as_flattened())));
    for datum @ Datum { name, file, is_series, digest, .. } in data {
        put("data", &format!("{name},{},{digest:x},{file}", if *is_series { "t" } else { "xy" }));
        datum.linked().inspect(|bytes| put("data.bytes", &URL_SAFE_NO_PAD.encode(bytes)));
    }
}

fn datum(text: &str) -> Option<Datum> {
    let [name, kind, digest, file] = Vec::from_iter(text.splitn(4, ',')).try_into().ok()?;
    let digest = u64::from_str_radix(digest, 16).ok()?;
    Some(Datum {
        name: name.into(),
        file: file.into(),
        is_series: kind == "t",
        digest,
        bytes: None,
    })
}

/// Whether the key is one of these, or what its value should have been.
pub fn assign(
    Inputs { physics, data, .. }: &mut Inputs,
    key: &str,
    value: &str,
) -> Result<bool, String> {
    let count = physics.materials.len();
    if let Some(key) = key.strip_prefix("material.") {
        let material = physics.materials.last_mut().ok_or("one that follows a “material”")?;
        match (key, Property::from_word(key)) {
            (_, Some(property)) => material.texts[property as usize] = value.into(),
            ("path", _) => material.path = value.into(),
            ("colour", _) => {
                let number =
                    value.parse().ok().filter(|number: &u8| (1..=COLOURS).contains(number));
                material.colour = number.ok_or("a number from 1 to 8")? - 1;
            }
            _ => return Ok(false),
        }
        return Ok(true);
    }
    match (key, Term::from_word(key)) {
        (_, Some(term)) => physics.texts[term as usize] = value.into(),
        ("axisymmetric", _) => physics.axisymmetric = flag(value)?,
        ("material", _) if count == MAX_MATERIALS => {
            return Err("one of at most 200 materials".into());
        }
        ("material", _) => {
            let colour = (count % usize::from(COLOURS)) as u8;
            physics.materials.push(Material { name: value.into(), colour, ..Material::default() });
        }
        ("slit", _) => {
            let numbers =
                any_numbers(value).filter(|numbers| numbers.len() >= 4 && numbers.len() % 2 == 0);
            physics
                .slits
                .push(numbers.ok_or("the x and y of two points or more")?.as_chunks().0.into());
        }
        ("data", _) => data.push(datum(value).ok_or("a name, a kind, a digest and a file")?),
        ("data.bytes", _) => {
            let (datum, bytes) = data
                .last_mut()
                .zip(URL_SAFE_NO_PAD.decode(value).ok())
                .ok_or("the whole of its file")?;
            let whole = Datum::new(&datum.name, &datum.file, datum.is_series, &bytes);
            *datum = Some(whole)
                .filter(|whole| whole.digest == datum.digest)
                .ok_or("the whole of its file")?;
        }
        _ => return Ok(false),
    }
    Ok(true)
}
