use std::collections::HashSet;
use std::path::{Path, PathBuf};

use tetra::Program;

use crate::terminal::Failure;
use crate::terminal::is_standard_stream;

/// The files that a command reads, and so must not write.
#[derive(Default)]
pub struct Inputs(HashSet<PathBuf>);

impl Inputs {
    pub fn new(paths: impl IntoIterator<Item = impl AsRef<Path>>) -> Self {
        // Where the system has it, /dev/stdin leads to the file that was redirected.
        let real =
            |path: &Path| if is_standard_stream(path) { "/dev/stdin".as_ref() } else { path }.canonicalize();
        Self(
            paths
                .into_iter()
                .filter_map(|path| real(path.as_ref()).ok())
                .filter(|path| path.is_file())
                .collect(),
        )
    }

    /// Adds the program's passes, includes and textures.
    pub fn and_files_of(mut self, program: &Program) -> Self {
        self.0.extend(Self::new(program.files()).0);
        self
    }

    pub fn protect_from(&self, output: &Path) -> Result<(), Failure> {
        if !is_standard_stream(output) && output.canonicalize().is_ok_and(|real| self.0.contains(&real)) {
            return Err(Failure::Other(format!(
                "{} is an input, and will not be overwritten",
                output.display()
            )));
        }
        Ok(())
    }
}
