use std::fmt;
use std::panic::RefUnwindSafe;
use std::path::Path;
use std::sync::Arc;

type Judge = dyn Fn(&Path) -> Result<(), String> + Send + Sync + RefUnwindSafe;

/// Decides which files a source may name by a path, as `#include` does. It is asked before the file is read.
///
/// ```
/// use tetra::{LoadOptions, Permit, Program};
///
/// let mut options = LoadOptions::default();
/// options.permit = Some(Permit::new(|_| Err("this service reads no files".into())));
/// let error = Program::parse("a.glsl", "#include \"../b.glsl\"", &options).unwrap_err();
/// assert_eq!(error.message(), "cannot read `../b.glsl`: this service reads no files");
/// ```
#[derive(Clone)]
pub struct Permit(Arc<Judge>);

impl Permit {
    /// `judge` gives the cause of a refusal. The path need not exist, and may hold `..` or lead through links.
    pub fn new(judge: impl Fn(&Path) -> Result<(), String> + Send + Sync + RefUnwindSafe + 'static) -> Self {
        Self(Arc::new(judge))
    }

    pub(crate) fn check(&self, path: &Path) -> Result<(), String> {
        self.0(path)
    }
}

impl fmt::Debug for Permit {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Permit").finish_non_exhaustive()
    }
}
