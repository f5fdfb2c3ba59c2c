mod choice;

pub use choice::Backend;
