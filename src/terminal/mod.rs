//! How the command meets its surroundings: messages, failures with their exit statuses, and Ctrl-C.

mod bar;
mod failure;
pub mod interrupt;
mod messages;

pub use bar::{BAR_STEPS, new_bar};
pub use failure::Failure;
pub use messages::*;
