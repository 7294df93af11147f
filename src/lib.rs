//! The Node.js addon, which also builds as WebAssembly. It carries values between JS and `crates/scopes`.

mod binding;
mod host;

host::entry_point!(binding::register);
