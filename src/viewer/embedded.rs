//! The files that are built into the binary.

use std::borrow::Cow;
use std::path::Path;
use std::sync::LazyLock;

use include_dir::{Dir, DirEntry, include_dir};
use serde_json::{Value, json};
use tetra::{LoadOptions, Program, pass_of_file};

use super::shader::UNTITLED;

static PAGE: Dir = include_dir!("$CARGO_MANIFEST_DIR/src/viewer/page");
static EXAMPLE_FILES: Dir = include_dir!("$CARGO_MANIFEST_DIR/examples");

/// Every example that is a program or a folder of passes, as the page takes it.
pub static EXAMPLES: LazyLock<Vec<Value>> =
    LazyLock::new(|| EXAMPLE_FILES.entries().iter().filter_map(example).collect());

fn example(entry: &'static DirEntry) -> Option<Value> {
    let name = entry.path().to_str()?;
    if let Some(file) = entry.as_file() {
        let text = file.contents_utf8()?;
        let is_shader = Program::parse(name, text, &LoadOptions::default()).ok()?.is_shader();
        return Some(json!({ "name": name, "sourceName": UNTITLED, "text": text, "isShader": is_shader }));
    }
    let pass = |entry: &DirEntry| {
        let (name, text) = (entry.path().file_name()?.to_str()?, entry.as_file()?.contents_utf8()?);
        Some(json!({ "name": name, "pass": pass_of_file(name)?, "text": text }))
    };
    let (files, prefix) =
        (Vec::from_iter(entry.children().iter().filter_map(pass)), Path::new(UNTITLED).join(""));
    (!files.is_empty())
        .then(|| json!({ "name": name, "sourceName": prefix, "files": files, "isShader": true }))
}

/// Tetra's mnemonics and their meanings, from the rows of the reference page.
pub fn instructions() -> Vec<(&'static str, String)> {
    let row = |line: &'static str| {
        let (usage, meaning) = line.strip_prefix("| `")?.strip_suffix(" |")?.split_once(" | ")?;
        Some((usage.split([' ', '`']).next()?, meaning.replace('`', "")))
    };
    include_str!("../../docs/instructions.md").lines().filter_map(row).collect()
}

/// A file of the page, and its media type.
pub fn page_file(name: &str) -> Option<(&'static str, Cow<'static, [u8]>)> {
    let media_type = match name.rsplit_once('.')?.1 {
        "html" => "text/html; charset=utf-8",
        "css" => "text/css; charset=utf-8",
        "js" => "text/javascript; charset=utf-8",
        "svg" => "image/svg+xml",
        _ => return None,
    };
    let file = PAGE.get_file(name)?;
    // So that a change to the page needs only a reload.
    let folder = std::env::var_os("TETRA_PAGE").filter(|_| cfg!(debug_assertions));
    let fresh = folder.and_then(|folder| std::fs::read(Path::new(&folder).join(file.path())).ok());
    Some((media_type, fresh.map_or(file.contents().into(), Cow::Owned)))
}
