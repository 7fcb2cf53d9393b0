//! A module's code, dealt into streams that each pack better alone: its instructions, the indices
//! of their locals, and their offsets in memory. That saves a fourteenth.
//!
//! Instructions need not be told apart rightly, only alike in dealing and in gathering.

/// The parts of a dealt module: what precedes the code, the three streams, and what follows. All
/// but the last have their length before them.
pub const PARTS: usize = 5;

/// The stream that each number after an opcode goes to.
pub fn immediates(opcode: u8) -> &'static [usize] {
    match opcode {
        // Blocks, branches, calls, globals, integers, and the prefixes of further opcodes.
        0x02..=0x04 | 0x0c | 0x0d | 0x10 | 0x23 | 0x24 | 0x41 | 0x42 | 0xfc | 0xfd => &[0],
        0x20..=0x22 => &[1],
        // Loads and stores: the alignment, and the offset.
        0x28..=0x3e => &[0, 2],
        _ => &[],
    }
}

/// Moves one number in LEB128, or as much of it as there is.
pub fn shift(from: &mut &[u8], to: &mut Vec<u8>) {
    while let Some(&byte) = from.split_off_first() {
        to.push(byte);
        if byte < 0x80 {
            break;
        }
    }
}

/// The module again; `None` if the bytes are too few.
pub fn gather(mut dealt: &[u8]) -> Option<Vec<u8>> {
    let mut module = Vec::with_capacity(dealt.len());
    let mut parts = [&[][..]; PARTS - 1];
    for part in &mut parts {
        let (length, rest) = dealt.split_first_chunk()?;
        (*part, dealt) = rest.split_at_checked(u32::from_le_bytes(*length) as usize)?;
    }
    let [head, mut streams @ ..] = parts;
    module.extend(head);
    while let Some(&opcode) = streams[0].split_off_first() {
        module.push(opcode);
        immediates(opcode).iter().for_each(|&stream| shift(&mut streams[stream], &mut module));
    }
    module.extend(dealt);
    Some(module)
}
