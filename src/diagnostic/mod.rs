//! Source text, places in it, and the errors that point there.

mod error;
mod source;
mod terms;

pub use error::Error;
pub(crate) use source::{Location, SourceFile, Sources};
pub(crate) use terms::Terms;
