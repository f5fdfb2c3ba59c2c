//! One shader in, its output files out. This thread draws, another encodes and writes, and a third watches.
//!
//! Every frame that a run keeps from an earlier one is known to be this job's and to be sound: see [`recovery`].

mod audit;
mod drawing;
pub mod encode;
pub mod files;
mod job;
pub mod output;
mod rate;
mod recovery;
mod remote;
mod scene;
mod size;
mod sound;
pub mod stats;
mod store;
mod watcher;

pub use job::Job;
pub use rate::Rate;
pub use remote::Remote;
pub use scene::Scene;
pub use size::Size;
