//! A checkpoint from the disk.

use std::fs;
use std::path::Path;

use gfnet_base::{Error, file};
use gfnet_import::fault::fault;

use crate::checkpoint::{Checkpoint, within};
use crate::folder::TABLE;
use crate::tensors::MAX_FILE_BYTES;

fn read(path: &Path) -> Result<Vec<u8>, Error> {
    if fs::metadata(path).map_err(file::failed(path, "read"))?.len() > MAX_FILE_BYTES as u64 {
        return Err(fault(format!(
            "{}: it is larger than the limit of 64 MB; save the network's `state_dict()` alone",
            path.display()
        )));
    }
    file::read(path, MAX_FILE_BYTES).map_err(file::failed(path, "read"))
}

impl Checkpoint {
    /// Reads a file of weights or a folder of them. The path of `info.csv` means its folder.
    pub fn load(path: &Path) -> Result<Self, Error> {
        let name = path.file_name().unwrap_or_default().to_string_lossy();
        let folder = match path.parent() {
            _ if path.is_dir() => path,
            Some(parent) if name == TABLE => &Path::new(".").join(parent),
            _ => return Self::from_file(&name, read(path)?),
        };
        let entries = fs::read_dir(folder).map_err(file::failed(folder, "read"))?.flatten();
        let names =
            Vec::from_iter(entries.filter_map(|entry| entry.file_name().into_string().ok()));
        Self::from_folder(&names, &|name| read(&folder.join(name)))
            .map_err(within(&folder.to_string_lossy()))
    }
}
