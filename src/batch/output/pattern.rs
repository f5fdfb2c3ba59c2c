use std::ffi::{OsStr, OsString};
use std::fs;
use std::ops::Range;
use std::path::{Path, PathBuf};

use crate::batch::files::folder_of;
use crate::terminal::Failure;

/// What an output writes for the shader's name, and for the name of the file that it filters.
pub const NAME: &str = "{name}";
pub const INPUT: &str = "{input}";

/// Placeholders, and the names that take their places. A name is plain text, whatever it holds.
pub type Names<'a> = &'a [(&'a str, OsString)];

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
    pub fn new(template: &Path, names: Names) -> Self {
        let file_name = template.file_name().and_then(OsStr::to_str).unwrap_or_default();
        let Some((place, digits)) = number_place(file_name) else { return Self::unnumbered(template, names) };
        let folder = template.parent().map(|folder| with_names(folder, names)).unwrap_or_default();
        let start = folder.join(with_names(file_name[..place.start].as_ref(), names)).into_os_string();
        let end = with_names(file_name[place.end..].as_ref(), names).into_os_string();
        Self { start, number: Some((digits, end)), is_general: true }
    }

    pub fn unnumbered(template: &Path, names: Names) -> Self {
        let start = with_names(template, names).into_os_string();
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

    /// One name for all the files, however their numbers are padded.
    pub fn general_path(&self) -> PathBuf {
        let mut path = self.start.clone();
        if let Some((_, end)) = &self.number {
            path.push("##");
            path.push(end);
        }
        path.into()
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

fn with_names(template: &Path, names: Names) -> PathBuf {
    let Some(mut rest) = template.to_str() else { return template.into() };
    let mut path = OsString::new();
    let places =
        |text: &str| names.iter().filter_map(|(mark, name)| Some((text.find(mark)?, mark.len(), name))).min();
    while let Some((start, length, name)) = places(rest) {
        path.push(&rest[..start]);
        path.push(name);
        rest = &rest[start + length..];
    }
    path.push(rest);
    path.into()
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
        ("{input}-{name}-{other}.png", "{name}-x##%d-{other}.png"),
    ] {
        let names = [(NAME, "x##%d".into()), (INPUT, "{name}".into())];
        assert_eq!(Pattern::new(template.as_ref(), &names).path(12), Path::new(expected));
    }
}
