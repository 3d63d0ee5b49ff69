//! The C functions keep the rules of their header, in any order and with any arguments.
//! The input is a file, a line `====`, and bytes that choose the calls in `c/calls.c`.

#![no_main]

use part21_fuzz::{content_rng, split_input};
// Links the functions that the C code calls.
use part21_fuzz_c as _;

unsafe extern "C" {
    fn run_calls(text: *const u8, len: usize, choices: *const u8, choices_len: usize);
}

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let mut random = [0; 64];
    content_rng(bytes).fill(&mut random);
    let (text, choices) = split_input(bytes).unwrap_or((bytes, &random));
    // SAFETY: both slices are valid for their lengths, and the function only reads them.
    unsafe { run_calls(text.as_ptr(), text.len(), choices.as_ptr(), choices.len()) }
});
