//! What the compiler accepts but finds worth saying.

use crate::program::diagnostic::Error;

/// More than this from one pass would bury the first, which is the likeliest cause.
const MOST: usize = 20;

#[derive(Default)]
pub struct Warnings(pub Vec<Error>);

impl Warnings {
    /// Keeps the first of each message. `make` is called only while there is room, as it may take long.
    pub fn add(&mut self, make: impl FnOnce() -> Error) {
        if self.0.len() < MOST {
            let warning = make().into_warning();
            if self.0.iter().all(|known| known.message() != warning.message()) {
                self.0.push(warning);
            }
        }
    }
}
