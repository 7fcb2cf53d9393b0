//! Damaged and truncated checkpoints give a refusal or a model, with no panic and in little memory.

use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::Cell;

use gfnet_weights::{Checkpoint, Choices, export};

use crate::{import, problem, stored};

/// The files have under 20 kB. The reader's own limits allow it this much for a pickle that copies itself.
const MOST_BYTES: isize = 200 << 20;

thread_local! {
    /// The bytes that this thread holds, and the most that it has held.
    static HELD: Cell<(isize, isize)> = const { Cell::new((0, 0)) };
}

struct Counting;

fn count(bytes: isize) {
    HELD.with(|own| own.set((own.get().0 + bytes, own.get().1.max(own.get().0 + bytes))));
}

// SAFETY: it passes every call on to the system's allocator.
unsafe impl GlobalAlloc for Counting {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        count(layout.size() as isize);
        unsafe { System.alloc(layout) }
    }

    unsafe fn dealloc(&self, pointer: *mut u8, layout: Layout) {
        count(-(layout.size() as isize));
        unsafe { System.dealloc(pointer, layout) }
    }
}

#[global_allocator]
static ALLOCATOR: Counting = Counting;

fn damage(bytes: &mut Vec<u8>, rng: &mut fastrand::Rng) {
    // The structure lies in the first part of a file, and in a zip's last.
    let reach = [bytes.len(), bytes.len().min(1500)][rng.usize(..2)];
    let (at, from) = (rng.usize(..reach), rng.usize(..bytes.len()));
    let at = if rng.u8(..4) == 0 { bytes.len() - 1 - at } else { at };
    let end = bytes.len().min(at + rng.usize(1..9));
    match rng.u8(..6) {
        0 => bytes.truncate(from + 1),
        1 => bytes[at] ^= 1 << rng.u8(..8),
        2 => bytes[at..end].fill([0, 0x7f, 0xff, b'9'][rng.usize(..4)]),
        3 => bytes[at] = rng.u8(..),
        4 => _ = bytes.splice(at..end, [rng.u8(..)]),
        _ => _ = bytes.splice(at..at, bytes[from..bytes.len().min(from + 60)].to_vec()),
    }
}

/// With no checksum, which PyTorch allows, damage reaches the pickle.
fn without_checksums(mut bytes: Vec<u8>) -> Vec<u8> {
    for at in 0..bytes.len() - 20 {
        if bytes[at..].starts_with(b"PK\x01\x02") {
            bytes[at + 16..at + 20].fill(0);
        }
    }
    bytes
}

#[test]
fn no_damage_panics_or_fills_the_memory() {
    let names =
        ["authors/0.pth.tar", "authors/1.pth.tar", "authors/2.safetensors", "tanh.pt", "whole.pth"];
    let mut files = Vec::from(names.map(stored));
    let model = std::fs::read("../../tests/models/version-1-gaussian.gfnet").unwrap();
    files.push(export(&gfnet_green::model::Model::from_bytes(&model).unwrap()));
    files.extend([0, 4].map(|k| without_checksums(files[k].clone())));
    assert!(files.iter().all(|own| Checkpoint::from_file("n", own.clone()).is_ok()));
    let (disc, mut rng) = (problem("[domain]\nshape = 'disc'"), fastrand::Rng::with_seed(1));
    let (mut taken, sine) =
        (0, Choices { activation: Some(gfnet_network::Activation::Sin), ..Choices::default() });
    for round in 0..12_000 {
        let mut bytes = files[round % files.len()].clone();
        (0..rng.u8(1..4)).for_each(|_| damage(&mut bytes, &mut rng));
        HELD.set((0, 0));
        match Checkpoint::from_file("damaged", bytes) {
            Ok(checkpoint) => {
                taken += 1;
                // Validation takes far longer than reading does.
                if taken % 40 == 0
                    && let Ok(own) = import(&checkpoint, Some(&disc), sine)
                {
                    assert!(own.model.estimated_error().is_finite());
                }
            }
            Err(error) => assert!(
                error.to_string().starts_with("damaged: ") && error.to_string().len() < 1200,
                "{error}"
            ),
        }
        assert!(HELD.get().1 < MOST_BYTES, "round {round} held {} bytes", HELD.get().1);
    }
    assert!((200..6000).contains(&taken), "{taken}");
}

#[test]
fn no_truncated_file_is_taken() {
    for name in ["authors/0.pth.tar", "authors/1.pth.tar", "authors/2.safetensors"] {
        let bytes = stored(name);
        let is_taken =
            |&length: &usize| Checkpoint::from_file(name, bytes[..length].into()).is_ok();
        assert_eq!((0..bytes.len()).find(is_taken), None, "{name}");
    }
}
