//! Shaders made of GLSL passes: one file, a folder of files, or a JSON export from Shadertoy.
//!
//! Each form fills in a [`Project`], whose passes the GLSL front end then compiles one by one.

mod export;
mod folder;
mod project;

pub(super) use export::translate_export;
pub use folder::pass_of_file;
pub(super) use folder::{translate_file, translate_folder, translate_passes};
use project::Project;
