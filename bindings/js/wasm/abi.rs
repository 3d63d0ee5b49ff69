//! The exports and imports of the module.
//!
//! JavaScript writes only to a buffer that it has reserved, and only between calls, when Rust
//! holds no reference into it. No pointer from JavaScript is ever followed.

// SAFETY: the exported names have a prefix that no other symbol has, and `src/engine.ts` gives the
// imports these signatures.
#![allow(unsafe_code)]

use std::cell::RefCell;
use std::{mem, panic, ptr};

use crate::reply::Reply;
use crate::session::Session;

#[link(wasm_import_module = "host")]
unsafe extern "C" {
    /// Reports the progress of a read. A negative total means unknown. Returns whether to go on.
    pub safe fn report_progress(done: f64, total: f64) -> bool;
    /// Hands over the message of a panic, just before the trap.
    safe fn report_panic(start: *const u8, length: usize);
}

#[derive(Default)]
struct State {
    request: Vec<u8>,
    /// A file or a schema, which is too large to go through JSON.
    attachment: Vec<u8>,
    reply: Vec<u8>,
    session: Session,
}

thread_local! {
    static STATE: RefCell<State> = RefCell::default();
}

/// Replaces `buffer` with `length` zeros, and returns its address, or null if memory runs out.
fn reserve(buffer: &mut Vec<u8>, length: usize) -> *mut u8 {
    *buffer = Vec::new();
    if buffer.try_reserve_exact(length).is_err() {
        return ptr::null_mut();
    }
    // Optimized for size, `resize` would write one byte at a time.
    let zeros = [0; 1024];
    while buffer.len() < length {
        buffer.extend_from_slice(&zeros[..zeros.len().min(length - buffer.len())]);
    }
    buffer.as_mut_ptr()
}

#[unsafe(no_mangle)]
extern "C" fn p21_start() {
    panic::set_hook(Box::new(|info| {
        let message = info.to_string();
        report_panic(message.as_ptr(), message.len());
    }));
}

#[unsafe(no_mangle)]
extern "C" fn p21_reserve_request(length: usize) -> *mut u8 {
    STATE.with_borrow_mut(|state| reserve(&mut state.request, length))
}

#[unsafe(no_mangle)]
extern "C" fn p21_reserve_attachment(length: usize) -> *mut u8 {
    STATE.with_borrow_mut(|state| reserve(&mut state.attachment, length))
}

/// Answers a request of `length` bytes for the file `handle`, and gives the `Format` of the reply.
#[unsafe(no_mangle)]
extern "C" fn p21_call(handle: u32, length: usize) -> u32 {
    STATE.with_borrow_mut(|state| {
        state.reply = Vec::new();
        let attachment = mem::take(&mut state.attachment);
        let outcome = state
            .session
            .answer(handle, &state.request[..length], attachment);
        let reply = outcome.unwrap_or_else(|failure| Reply::failure(&failure));
        state.reply = reply.bytes;
        reply.format as u32
    })
}

#[unsafe(no_mangle)]
extern "C" fn p21_reply_start() -> *const u8 {
    STATE.with_borrow(|state| state.reply.as_ptr())
}

#[unsafe(no_mangle)]
extern "C" fn p21_reply_length() -> usize {
    STATE.with_borrow(|state| state.reply.len())
}
