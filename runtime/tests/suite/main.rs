//! Checks the runtime against `f64` and plain Rust.

mod accuracy;
mod cost;
mod integer;
mod machine;
mod special_values;
mod text;
mod texture;
