//! One shader in, its output files out. This thread draws, another encodes and writes, and a third watches.

mod drawing;
mod job;
mod watcher;

pub use job::Job;
