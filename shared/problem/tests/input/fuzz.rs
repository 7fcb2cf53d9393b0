use gfnet_import::table::points;
use gfnet_problem::condition::Condition;
use gfnet_problem::input::ProblemFile;

use crate::conditions::TYPED;
use crate::outlines::{SAMPLES, awkward, read};
use crate::tables::SPELLINGS;

const PIECES: &[&str] = &[
    ",",
    ";",
    "\t",
    " ",
    "\n",
    "\r",
    "\"",
    "'",
    "#",
    "[",
    "]",
    "{",
    "}",
    "(",
    ")",
    "=",
    "\\",
    "-",
    ".",
    "x",
    "y",
    "0",
    "2",
    "1e308",
    "1e-320",
    "nan",
    "é",
    "“",
    "\u{1b}[2J",
    "\u{feff}",
    "18446744073709551615",
];

/// One of `samples` with a few bytes changed, cut, repeated or put in.
fn mutant(random: &mut fastrand::Rng, samples: &[impl AsRef<[u8]>]) -> Vec<u8> {
    let mut bytes = samples[random.usize(..samples.len())].as_ref().to_vec();
    for _ in 0..random.usize(1..5) {
        let start = random.usize(..=bytes.len());
        let end = (start + random.usize(..4)).min(bytes.len());
        let piece = match random.u8(..5) {
            0 => vec![random.u8(..)],
            1 => Vec::new(),
            2 => bytes[start..end].repeat(3),
            _ => PIECES[random.usize(..PIECES.len())].into(),
        };
        bytes.splice(start..end, piece);
    }
    bytes
}

fn assert_readable(error: impl ToString) {
    let message = error.to_string();
    assert!(!message.contains(|c: char| c.is_control() && c != '\n'), "{message:?}");
}

#[test]
fn a_damaged_table_gives_finite_points_or_a_readable_message() {
    let mut random = fastrand::Rng::with_seed(1);
    for _ in 0..5000 {
        match points(&mutant(&mut random, SPELLINGS)) {
            Ok(read) => {
                assert!(!read.is_empty() && read.as_flattened().iter().all(|v| v.is_finite()))
            }
            Err(error) => assert_readable(error),
        }
    }
}

#[test]
fn any_points_written_in_any_dialect_read_back_exactly() {
    let mut random = fastrand::Rng::with_seed(2);
    for _ in 0..300 {
        let scale = 10f64.powi(random.i32(-20..10));
        let mut coordinate = || (random.f64() - 0.5) * scale;
        let written: Vec<_> = (0..5).map(|_| [coordinate(), coordinate()]).collect();
        let separator = [",", ", ", ";", "\t", " ", " | "][random.usize(..6)];
        let mark = if !separator.contains(',') && random.bool() { "," } else { "." };
        let mut text = if random.bool() { format!("x{separator}y\n") } else { String::new() };
        for point in &written {
            text += &point.map(|v| format!("{v:?}").replace('.', mark)).join(separator);
            text += "\n";
        }
        assert_eq!(points(text.as_bytes()), Ok(written), "{text}");
    }
}

#[test]
fn a_damaged_problem_file_gives_a_sound_problem_or_a_readable_message() {
    let mut random = fastrand::Rng::with_seed(3);
    for _ in 0..3000 {
        match ProblemFile::parse(&mutant(&mut random, crate::problems::SPELLINGS)) {
            Ok(ProblemFile { problem, .. }) => {
                assert!(problem.a().value(problem.domain().inner_point()) > 0.0);
                assert_readable(problem.name());
            }
            Err(error) => assert_readable(error),
        }
    }
}

/// Swaps a few numbers for awkward ones, which keeps the syntax and so reaches the geometry.
fn renumbered(random: &mut fastrand::Rng, bytes: &[u8]) -> Vec<u8> {
    const NUMBERS: [&str; 10] = ["0", "1", "-1", "2", "5", "20", "1e-9", "1e9", "1e300", "1e-300"];
    let mut runs: Vec<_> =
        bytes.chunk_by(|a, b| a.is_ascii_digit() == b.is_ascii_digit()).collect();
    let numbers: Vec<_> = (0..runs.len()).filter(|&k| runs[k][0].is_ascii_digit()).collect();
    for _ in 0..random.usize(1..4) {
        runs[numbers[random.usize(..numbers.len())]] = NUMBERS[random.usize(..10)].as_bytes();
    }
    runs.concat()
}

#[test]
fn a_damaged_outline_file_gives_a_sound_domain_or_a_readable_message() {
    let mut random = fastrand::Rng::with_seed(4);
    let rounds = std::env::var("GFNET_FUZZ_ROUNDS").map_or(400, |rounds| rounds.parse().unwrap());
    let awkward = awkward();
    let mut files = Vec::from(SAMPLES.map(|(name, bytes, ..)| (name, bytes)));
    files.extend(awkward.iter().map(|(name, bytes, ..)| (&name[..], &bytes[..])));
    for &(name, bytes) in files.iter().cycle().take(rounds * files.len()) {
        let damaged = if random.bool() {
            mutant(&mut random, &[bytes])
        } else {
            renumbered(&mut random, bytes)
        };
        match read(name, &damaged) {
            Ok((domain, notes)) => {
                let text = String::from_utf8_lossy(&damaged);
                assert!(domain.true_area() > 0.0 && domain.true_area().is_finite(), "{text}");
                assert_readable(notes.concat());
            }
            Err(error) => assert_readable(error),
        }
    }
}

#[test]
fn no_condition_panics_and_each_fault_has_a_place() {
    let (mut random, mut accepted) = (fastrand::Rng::with_seed(14), 0);
    for _ in 0..20_000 {
        let bytes = mutant(&mut random, &TYPED.map(|own| own.0));
        let text = String::from_utf8_lossy(&bytes);
        match Condition::parse_with(&text, &[]) {
            Ok(_) => accepted += 1,
            Err(error) => {
                assert!(text.get(error.span.clone()).is_some(), "{text:?}: {error:?}");
                assert_readable(error.render(&text));
            }
        }
    }
    assert!(accepted > 500, "{accepted}");
}
