//! Source text, places in it, and the errors that point there.

mod error;
mod source;

pub use error::Error;
pub(crate) use source::{Location, SourceFile, Sources};
