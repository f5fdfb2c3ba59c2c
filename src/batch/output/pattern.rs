use std::ffi::{OsStr, OsString};
use std::fs;
use std::ops::Range;
use std::path::{Path, PathBuf};

use super::whole_file::folder_of;
use crate::terminal::Failure;

/// What an output writes for the input's name.
pub const NAME: &str = "{name}";

/// An output's path, whose file name may have a place for the frame's number.
#[derive(Clone, Debug)]
pub struct Pattern {
    /// Up to the number, or the whole path.
    start: OsString,
    /// How many digits the number is padded to, and what follows it.
    number: Option<(usize, OsString)>,
    /// Whether it stands for several files.
    is_general: bool,
}

impl Pattern {
    /// `name` takes the place of [`NAME`] and is plain text, whatever it holds.
    pub fn new(template: &Path, name: &OsStr) -> Self {
        let file_name = template.file_name().and_then(OsStr::to_str).unwrap_or_default();
        let Some((place, digits)) = number_place(file_name) else { return Self::unnumbered(template, name) };
        let folder = template.parent().map(|folder| with_name(folder, name)).unwrap_or_default();
        let start = folder.join(with_name(file_name[..place.start].as_ref(), name)).into_os_string();
        let end = with_name(file_name[place.end..].as_ref(), name).into_os_string();
        Self { start, number: Some((digits, end)), is_general: true }
    }

    pub fn unnumbered(template: &Path, name: &OsStr) -> Self {
        let start = with_name(template, name).into_os_string();
        Self { is_general: start != template.as_os_str(), start, number: None }
    }

    pub fn is_numbered(&self) -> bool {
        self.number.is_some()
    }

    /// Makes the folder of several files. For one file, a missing folder is more likely a slip.
    pub fn prepare_folder(&self) -> Result<(), Failure> {
        let path = self.path(0);
        let folder = folder_of(&path);
        match (folder.is_dir(), self.is_general) {
            (true, _) => Ok(()),
            (false, true) => fs::create_dir_all(folder).map_err(|cause| Failure::writing(folder, cause)),
            (false, false) => {
                Err(Failure::writing(&path, format!("there is no folder {}", folder.display())))
            }
        }
    }

    pub fn path(&self, frame: u32) -> PathBuf {
        let mut path = self.start.clone();
        if let Some((digits, end)) = &self.number {
            path.push(format!("{frame:0digits$}"));
            path.push(end);
        }
        path.into()
    }
}

fn with_name(template: &Path, name: &OsStr) -> PathBuf {
    match template.to_str() {
        Some(text) => text.split(NAME).map(OsStr::new).collect::<Vec<_>>().join(name).into(),
        None => template.into(),
    }
}

/// Finds `%04d`, `%d`, or two or more `#`, and says how many digits it asks for.
fn number_place(file_name: &str) -> Option<(Range<usize>, usize)> {
    file_name.char_indices().find_map(|(start, _)| {
        let rest = &file_name[start..];
        let hashes = rest.len() - rest.trim_start_matches('#').len();
        if hashes >= 2 {
            return Some((start..start + hashes, hashes));
        }
        let (width, _) = rest.strip_prefix('%')?.split_once('d')?;
        let digits = match width.as_bytes() {
            [] => 1,
            [digit @ b'1'..=b'9'] | [b'0', digit @ b'1'..=b'9'] => usize::from(digit - b'0'),
            _ => return None,
        };
        Some((start..start + width.len() + 2, digits))
    })
}

#[test]
fn numbers_and_names_fill_their_places() {
    for (template, expected) in [
        ("out/f####.png", "out/f0012.png"),
        ("out/####.png", "out/0012.png"),
        ("%04d.png", "0012.png"),
        ("é%d.png", "é12.png"),
        ("take#2.png", "take#2.png"),
        ("my%20drawing.png", "my%20drawing.png"),
        ("a##/b.png", "a##/b.png"),
        ("{name}/{name}-###.png", "x##%d/x##%d-012.png"),
        ("{name}.png", "x##%d.png"),
    ] {
        assert_eq!(Pattern::new(template.as_ref(), "x##%d".as_ref()).path(12), Path::new(expected));
    }
}
