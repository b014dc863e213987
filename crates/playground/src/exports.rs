//! The WebAssembly module's one export, and its three imports.

use crate::Host;
use serde_json::{Value, json};
use std::time::Duration;

#[link(wasm_import_module = "host")]
unsafe extern "C" {
    /// Copies the request to this address.
    fn receive(request: *mut u8);
    /// Takes a copy of a message.
    fn send(message: *const u8, length: usize);
    safe fn milliseconds() -> f64;
}

fn send_json(message: Value) {
    let text = message.to_string();
    // SAFETY: the host reads only these bytes, and only during the call.
    unsafe { send(text.as_ptr(), text.len()) }
}

/// # Safety
/// The request that the host holds must be of this length.
#[unsafe(no_mangle)]
unsafe extern "C" fn answer(length: usize) {
    std::panic::set_hook(Box::new(|panic| send_json(json!({"fault": panic.to_string()}))));
    let mut request = vec![0; length];
    // SAFETY: there is room for the request.
    unsafe { receive(request.as_mut_ptr()) };
    let clock = || Duration::from_secs_f64(milliseconds() / 1000.0);
    crate::answer(&request, Host { clock, send: &send_json });
}
