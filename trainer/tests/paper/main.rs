//! The `gaussian` method and `gfnet reproduce`, through the command line.

mod reproduce;
mod train;

use std::path::Path;
use std::process::Command;

struct Run {
    code: Option<i32>,
    out: String,
    err: String,
}

impl Run {
    fn json(&self) -> serde_json::Value {
        assert_eq!(self.code, Some(0), "{}", self.err);
        serde_json::from_str(&self.out).unwrap()
    }

    #[track_caller]
    fn refused(&self, words: &str) {
        assert!(self.code == Some(2) && self.err.contains(words), "{:?}: {}", self.code, self.err);
    }
}

/// Runs `gfnet` in `folder`, with the words of `line` as its arguments.
fn gfnet(folder: impl AsRef<Path>, line: &str) -> Run {
    let mut command = Command::new(env!("CARGO_BIN_EXE_gfnet"));
    let output = command.args(line.split(' ')).current_dir(folder).output().unwrap();
    let [out, err] = [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
    Run { code: output.status.code(), out, err }
}
