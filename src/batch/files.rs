//! Files that appear whole or not at all, and streams.

use std::ffi::OsString;
use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use tempfile::{NamedTempFile, TempPath};

use crate::terminal::Failure;
use crate::terminal::is_standard_stream;

const SUFFIX: &str = ".partial";

/// A file that took longer than this to make is worth waiting for the disk. Waiting for all would slow fast
/// shaders several times over, and its receipt shows up a frame that a power cut has damaged.
const WORTH_SYNCING: Duration = Duration::from_millis(500);

/// A file that is written as `.NAME.XXXXXX.partial` and takes its real name once it is complete.
pub struct WholeFile {
    pub out: BufWriter<File>,
    draft: TempPath,
    started: Instant,
}

impl WholeFile {
    /// Starts a file in the folder of `path`.
    pub fn beside(path: &Path) -> io::Result<Self> {
        let path = behind_links(path);
        let prefix = format!(".{}.", path.file_name().unwrap_or_default().to_string_lossy());
        // A temporary file's usual permissions would keep everyone else out.
        let draft: NamedTempFile = tempfile::Builder::new()
            .prefix(&prefix)
            .suffix(SUFFIX)
            .make_in(folder_of(&path), |path| File::create_new(path))?;
        let (file, draft) = draft.into_parts();
        Ok(Self { out: BufWriter::with_capacity(1 << 16, file), draft, started: Instant::now() })
    }

    /// For another program to write to.
    pub fn draft(&self) -> &Path {
        &self.draft
    }

    pub fn commit(self, path: &Path) -> io::Result<()> {
        let is_worth_syncing = self.started.elapsed() > WORTH_SYNCING;
        self.rename(path, is_worth_syncing)
    }

    /// For a file that must outlast a power cut, since what it was made from is about to go.
    pub fn commit_durably(self, path: &Path) -> io::Result<()> {
        self.rename(path, true)
    }

    fn rename(self, path: &Path, sync: bool) -> io::Result<()> {
        let file = self.out.into_inner().map_err(io::IntoInnerError::into_error)?;
        if sync {
            file.sync_data()?;
        }
        drop(file);
        Ok(self.draft.persist(behind_links(path))?)
    }
}

/// Writing to a link changes what it leads to, and leaves the link.
pub fn behind_links(path: &Path) -> PathBuf {
    path.is_symlink().then(|| path.canonicalize().ok()).flatten().unwrap_or_else(|| path.into())
}

pub fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(".".as_ref())
}

/// Whether this is standard output, a pipe or a device, which are written in place and never replaced.
pub fn is_stream(path: &Path) -> bool {
    is_standard_stream(path)
        || is_descriptor(path)
        || path.metadata().is_ok_and(|found| !found.is_file() && !found.is_dir())
}

/// These may lead to a file that the shell has opened, and that holds earlier output.
fn is_descriptor(path: &Path) -> bool {
    ["/dev/stdout", "/dev/stderr", "/dev/fd", "/proc/self/fd"].iter().any(|name| path.starts_with(name))
}

pub fn open_stream(path: &Path) -> io::Result<Box<dyn Write>> {
    if is_standard_stream(path) {
        return Ok(Box::new(io::stdout().lock()));
    }
    Ok(Box::new(File::options().write(true).append(is_descriptor(path)).open(path)?))
}

/// Writes a file or a stream in one go.
pub fn write_whole(path: &Path, text: &str) -> Result<(), Failure> {
    let written = if is_stream(path) {
        open_stream(path).and_then(|mut out| out.write_all(text.as_bytes()).and_then(|()| out.flush()))
    } else {
        WholeFile::beside(path)
            .and_then(|mut file| file.out.write_all(text.as_bytes()).and_then(|()| file.commit(path)))
    };
    written.map_err(|cause| Failure::writing(path, cause))
}

/// The name that a [`WholeFile`]'s draft was to take.
pub fn drafted_name(draft: &str) -> Option<&str> {
    Some(draft.strip_prefix('.')?.strip_suffix(SUFFIX)?.rsplit_once('.')?.0)
}

/// The names in a folder, or none if it cannot be read.
pub fn file_names(folder: &Path) -> impl Iterator<Item = String> + use<> {
    let entries = fs::read_dir(folder).into_iter().flatten().flatten();
    entries.map(|entry| entry.file_name().to_string_lossy().into_owned())
}

/// Removes the files in a folder that `is_unwanted` picks by name. What stays behind does no harm.
pub fn remove_files(folder: &Path, is_unwanted: impl Fn(&str) -> bool) {
    for name in file_names(folder).filter(|name| is_unwanted(name)) {
        let _ = fs::remove_file(folder.join(name));
    }
}

/// `.NAME.EXTENSION`, in the folder where the file really is.
pub fn hidden_beside(path: &Path, extension: &str) -> PathBuf {
    let path = behind_links(path);
    let mut name = OsString::from(".");
    name.push(path.file_name().unwrap_or_default());
    folder_of(&path).join(name).with_added_extension(extension)
}

pub fn digest_of(path: &Path) -> io::Result<blake3::Hash> {
    digest_of_open(&File::open(path)?)
}

pub fn digest_of_open(file: &File) -> io::Result<blake3::Hash> {
    Ok(blake3::Hasher::new().update_reader(file)?.finalize())
}
