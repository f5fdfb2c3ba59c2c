//! One shader in, its output files out. This thread draws, another encodes and writes, and a third watches.

mod drawing;
pub mod encode;
mod job;
pub mod output;
mod rate;
mod size;
pub mod stats;
mod watcher;

pub use job::Job;
pub use rate::Rate;
pub use size::Size;
