use std::path::{Path, PathBuf};
use std::sync::Arc;

use tetra::{LoadOptions, Options};

use super::access::Access;
use super::document::Document;
use super::guard::Token;
use super::uploads::Uploads;
use crate::cli::options::Size;

/// What the command line decided, and what all tabs share.
pub struct Settings {
    pub document: Option<Document>,
    pub size: Size,
    pub options: Options,
    /// The options that `render` would need too, as they were given.
    pub arguments: Vec<(String, Option<String>)>,
    pub token: Token,
    pub uploads: Uploads,
    /// Where the document's includes and textures are looked for.
    pub folders: Vec<PathBuf>,
    load: LoadOptions,
    access: Arc<Access>,
}

impl Settings {
    pub fn new(
        document: Option<Document>,
        load: LoadOptions,
        options: Options,
        size: Size,
        token: Token,
    ) -> Self {
        let beside = document.as_ref().map_or(Path::new("."), Document::folder).to_owned();
        let uploads = Uploads::new(load.media.clone().unwrap_or(beside.clone()));
        let folders = [&[beside], load.media.as_slice(), &load.include_folders].concat();
        let access = Access::new(&folders, document.as_ref().map(Document::path), &load);
        Self { document, size, options, arguments: Vec::new(), token, uploads, folders, load, access }
    }

    /// How to read the page's text. The command line's macros and channels are not for every text.
    pub fn load_options(&self, with_arguments: bool) -> LoadOptions {
        let mut options = if with_arguments { self.load.clone() } else { LoadOptions::default() };
        options.media = Some(self.uploads.media.clone());
        options.media_files = self.uploads.waiting();
        options.permit = Some(self.access.permit());
        options
    }

    /// Writes one of the document's files, and the uploads that it names.
    pub fn save(&self, name: Option<&str>, text: Option<&str>, base: Option<&str>) -> Result<(), String> {
        let document = self.document.as_ref().ok_or("the viewer was given no file to save")?;
        let (path, keep_uploads) = (document.file(name)?, || self.uploads.keep_for(text.unwrap_or_default()));
        self.access.saving(|| document.save(&path, text, base, keep_uploads))
    }
}
