//! How the command meets its surroundings: messages, failures with their exit statuses, and Ctrl-C.

mod failure;
pub mod interrupt;
mod messages;

pub use failure::Failure;
pub use messages::*;
