//! Source text, places in it, and the errors that point there.

mod error;
mod kind;
mod permit;
mod source;
mod terms;

pub use error::Error;
pub use kind::ErrorKind;
pub use permit::Permit;
pub(crate) use source::{Location, SourceFile, Sources};
pub(crate) use terms::Terms;
