//! One shader in, its output files out. This thread draws, another encodes and writes, and a third watches.

mod drawing;
pub mod encode;
mod job;
pub mod output;
pub mod stats;
mod watcher;

pub use job::Job;
