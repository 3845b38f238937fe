//! Any module that parses, through names, kinds, types and lowering to verified Core.

#![no_main]

mod loading;

use curry_driver::MemorySources;
use curry_source::FileId;
use libfuzzer_sys::{Corpus, fuzz_mutator, fuzz_target, fuzzer_mutate};
use std::sync::LazyLock;

fuzz_target!(init: LazyLock::force(&loading::LIBRARY), |bytes: &[u8]| -> Corpus {
    let parses = |text: &&str| curry_syntax::parse(FileId(0), text, false).tree.is_some();
    let Some(text) = std::str::from_utf8(bytes).ok().filter(parses) else { return Corpus::Reject };
    loading::load(&MemorySources::default().with("Main.curry", text));
    Corpus::Keep
});

// Most changes of bytes end in a syntax error, so most changes are of words and lines.
fuzz_mutator!(|bytes: &mut [u8], length: usize, most: usize, seed: u32| {
    let mut random = fastrand::Rng::with_seed(seed.into());
    let text = String::from_utf8_lossy(&bytes[..length]).into_owned();
    let is_letter = |byte: &u8| byte.is_ascii_alphanumeric();
    let (mut pieces, can_change): (Vec<&[u8]>, fn(&[u8]) -> bool) = match random.u8(..5) {
        0 => return fuzzer_mutate(bytes, length, most),
        1 => (text.as_bytes().split_inclusive(|&byte| byte == b'\n').collect(), |_| true),
        _ => (text.as_bytes().chunk_by(|one, next| is_letter(one) == is_letter(next)).collect(), |piece| {
            piece[0].is_ascii_alphanumeric()
        }),
    };
    let places: Vec<usize> = (0..pieces.len()).filter(|&index| can_change(pieces[index])).collect();
    let (Some(&place), Some(&other)) = (random.choice(&places), random.choice(&places)) else {
        return fuzzer_mutate(bytes, length, most);
    };
    pieces[place] = if random.u8(..5) == 0 { b"" } else { pieces[other] };
    let changed = pieces.concat();
    let length = changed.len().min(most);
    bytes[..length].copy_from_slice(&changed[..length]);
    length
});
