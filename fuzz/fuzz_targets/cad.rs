//! Any file that loads gives every answer or a clear error, the answers agree with each other, and
//! they do not depend on how the file is spelled.

#![no_main]

use part21_fuzz::{answers, content_rng, forgiving, normalized};

part21_fuzz::mutate_records!();

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let Ok(model) = forgiving().parse(bytes) else {
        return;
    };
    let complete = answers::ask_all(&model);
    match content_rng(bytes).u8(..3) {
        0 => answers::check_pieces(&model),
        1 => answers::check_writing(&model),
        _ => {
            let (text, _) = normalized(&model);
            let again = answers::ask_all(&part21::parse(&text).unwrap());
            for (before, after) in complete.iter().zip(&again) {
                assert!(before.is_none() || before == after, "{before:?} {after:?}");
            }
        }
    }
});
