//! Lists the files in `models/`, so that a model is built in as soon as it has been trained.

use std::path::PathBuf;
use std::{env, fs, io};

fn main() -> io::Result<()> {
    println!("cargo::rerun-if-changed=models");
    let files = fs::read_dir("models").into_iter().flatten().flatten();
    let name = |file: fs::DirEntry| Some(file.file_name().to_str()?.strip_suffix(".gfnet")?.into());
    let mut names: Vec<String> = files.filter_map(name).collect();
    names.sort();
    let include = |name| {
        format!(r#"include_bytes!(concat!(env!("CARGO_MANIFEST_DIR"), "/models/{name}.gfnet")),"#)
    };
    let source = format!(
        "/// The names of the built-in models.\n\
         pub const NAMES: &[&str] = &{names:?};\n\
         static FILES: &[&[u8]] = &[{}];\n",
        names.iter().map(include).collect::<String>()
    );
    let folder = env::var_os("OUT_DIR").ok_or_else(|| io::Error::other("OUT_DIR is not set"))?;
    fs::write(PathBuf::from(folder).join("models.rs"), source)
}
