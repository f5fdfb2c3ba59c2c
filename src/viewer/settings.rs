use std::path::PathBuf;

use tetra::{LoadOptions, Options};

use super::document::Document;
use super::guard::Token;
use crate::batch::files::folder_of;
use crate::cli::options::Size;

/// What the command line decided.
pub struct Settings {
    pub document: Option<Document>,
    pub size: Size,
    pub load: LoadOptions,
    pub options: Options,
    pub token: Token,
}

impl Settings {
    /// Where the document's includes and textures are looked for.
    pub fn folders(&self) -> Vec<PathBuf> {
        let beside = self.document.iter().map(|document| folder_of(document.path()).to_owned());
        beside.chain(self.load.media.clone()).collect()
    }
}
