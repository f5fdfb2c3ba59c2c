//! The files that are built into the binary.

use std::sync::LazyLock;

use include_dir::{Dir, File, include_dir};
use serde::Serialize;
use tetra::{LoadOptions, Program};

static PAGE: Dir = include_dir!("$CARGO_MANIFEST_DIR/src/viewer/page");
static EXAMPLES: Dir = include_dir!("$CARGO_MANIFEST_DIR/examples");

/// The examples that draw a picture and need no other file, by name.
pub static SHADERS: LazyLock<Vec<Example>> = LazyLock::new(|| EXAMPLES.files().filter_map(shader).collect());

#[derive(Serialize)]
pub struct Example {
    name: &'static str,
    text: &'static str,
}

fn shader(file: &'static File) -> Option<Example> {
    let (name, text) = (file.path().to_str()?, file.contents_utf8()?);
    let program = Program::parse(name, text, &LoadOptions::default()).ok()?;
    program.is_shader().then_some(Example { name, text })
}

/// A file of the page, and its media type.
pub fn page_file(name: &str) -> Option<(&'static str, &'static [u8])> {
    let media_type = match name.rsplit_once('.')?.1 {
        "html" => "text/html; charset=utf-8",
        "css" => "text/css; charset=utf-8",
        "js" => "text/javascript; charset=utf-8",
        "svg" => "image/svg+xml",
        _ => return None,
    };
    Some((media_type, PAGE.get_file(name)?.contents()))
}
