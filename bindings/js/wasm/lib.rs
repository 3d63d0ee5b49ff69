//! The WebAssembly module of the npm package. `src/engine.ts` is its only caller.
//!
//! A call is a request in JSON, and its reply is JSON or bytes. The interface is this narrow,
//! without wasm-bindgen, so that JavaScript can create several instances of the module. A large
//! model then has its own memory, which is returned to the system when the model is dropped.

mod abi;
mod document;
mod input;
mod reply;
mod session;
