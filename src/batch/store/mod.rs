//! What a render keeps on the disk besides its pictures, so that no two jobs mix and no work is done twice.
//!
//! An [`Identity`] says which job this is. Each file that the job finishes gets a receipt with that identity and
//! the file's digest, and only a file with such a receipt is kept by a later run. A [`Lock`] keeps other jobs
//! away from the output meanwhile. docs/batch.md gives the written forms.

mod checkpoints;
mod flaw;
mod identity;
mod lock;
mod receipt;

pub use checkpoints::Checkpoints;
pub use flaw::Flaw;
pub use identity::{Identity, Record};
pub use lock::{Claim, Lock};
pub use receipt::{Finding, Ledger};
