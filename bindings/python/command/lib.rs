//! Compiles `p21` as a library, so that the wheel has the command without a second copy of part21.

// `[lib] path` cannot name this file: maturin would drop that target from a source distribution.
#[path = "../../../src/bin/p21/main.rs"]
mod p21;

// This also puts the modules of the command where its `crate::` paths look for them.
pub use p21::*;
