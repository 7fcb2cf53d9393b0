//! The `gfnet` binary, run as users run it.

mod cases;
mod conditions;
mod data;
mod engines;
mod figures;
mod formulas;
mod green;
mod hard_cases;
mod in_time;
mod info;
mod manual;
mod outlines;
mod outputs;
mod parts;
mod serve;
mod solve;
mod studies;
mod weights;

use std::path::PathBuf;
use std::process::Command;

use serde_json::Value;

/// u(0,0) on the square for f = 1 and g = 0, from its Fourier series.
const TORSION: f64 = 0.294_685_413_126;
const BRACKET: &[u8] = include_bytes!("../../examples/bracket.dxf");

/// An empty folder in which to run the binary.
struct Folder(tempfile::TempDir);

/// What a run printed, and how it ended.
struct Run {
    code: Option<i32>,
    out: String,
    err: String,
}

impl Folder {
    fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    fn write(&self, name: &str, bytes: impl AsRef<[u8]>) {
        std::fs::write(self.path(name), bytes).unwrap();
    }

    /// Copies a file or a folder of `tests/weights` here.
    fn weights(&self, stored: &str, name: &str) {
        let from = PathBuf::from(env!("CARGO_MANIFEST_DIR")).join("../tests/weights").join(stored);
        let Ok(entries) = from.read_dir() else {
            return self.write(name, std::fs::read(from).unwrap());
        };
        std::fs::create_dir_all(self.path(name)).unwrap();
        for file in entries.map(|entry| entry.unwrap().file_name().into_string().unwrap()) {
            self.weights(&format!("{stored}/{file}"), &format!("{name}/{file}"));
        }
    }

    fn text(&self, name: &str) -> String {
        std::fs::read_to_string(self.path(name)).unwrap()
    }

    /// `line` is split at spaces, except between double quotes.
    fn command(&self, line: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_gfnet"));
        for (i, part) in line.split('"').enumerate() {
            command.args(if i % 2 == 1 { vec![part] } else { part.split_whitespace().collect() });
        }
        command.current_dir(&self.0);
        command
    }

    fn run(&self, line: &str) -> Run {
        let output = self.command(line).output().unwrap();
        let [out, err] = [output.stdout, output.stderr].map(|b| String::from_utf8(b).unwrap());
        let control = |c: char| c.is_control() && c != '\n';
        assert!(!out.contains(control) && !err.contains(control), "{out:?} {err:?}");
        Run { code: output.status.code(), out, err }
    }
}

fn gfnet(line: &str) -> Run {
    Folder::new().run(line)
}

impl Run {
    #[track_caller]
    fn succeeded(self) -> Self {
        assert_eq!(self.code, Some(0), "{}", self.err);
        self
    }

    #[track_caller]
    fn json(self) -> Value {
        serde_json::from_str(&self.succeeded().out).unwrap()
    }

    /// Asserts bad input: status 2, no result, and each `|`-separated part in the message.
    #[track_caller]
    fn refused(self, parts: &str) {
        assert_eq!((self.code, self.out.as_str()), (Some(2), ""), "{}", self.err);
        assert!(parts.split('|').all(|part| self.err.contains(part)), "{parts}: {}", self.err);
    }
}

/// The value at point number `i` of a JSON answer.
#[track_caller]
fn u(answer: &Value, i: usize) -> f64 {
    answer["points"][i]["u"].as_f64().unwrap()
}

#[track_caller]
fn assert_near(value: f64, expected: f64, tolerance: f64) {
    assert!((value - expected).abs() <= tolerance, "{value} is not {expected} ± {tolerance}");
}

#[track_caller]
fn assert_warns(answer: &Value, part: &str) {
    assert!(answer["warnings"].to_string().contains(part), "{}", answer["warnings"]);
}
