use std::io::{self, Read};
use std::path::{Path, PathBuf};

use tetra::{Host, Language, LoadOptions, Program};

use crate::terminal;
use crate::terminal::Failure;

pub const FILE_HELP: &str = "A program, a shader, or a folder of GLSL passes; - reads standard input";

/// Far above the library's limit on a source, so that it can refuse an endless stream in its own words.
pub(super) const MOST_READ: u64 = 256 << 20;

/// How to read a program.
#[derive(clap::Args, Clone)]
#[command(next_help_heading = "Source")]
pub struct SourceOptions {
    /// The language [default: from the extension, else the content]
    #[arg(long = "lang", value_name = "NAME")]
    language: Option<Language>,

    /// The program that a GLSL file was written for, such as isf or glslviewer [default: from the content]
    #[arg(long, value_name = "NAME")]
    host: Option<Host>,

    /// Define a GLSL macro; the value defaults to 1
    #[arg(short = 'D', value_name = "NAME=VALUE", value_parser = parse_define)]
    defines: Vec<(String, String)>,

    /// A folder for #include
    #[arg(short = 'I', value_name = "DIR")]
    include_folders: Vec<PathBuf>,

    /// What iChannel0 reads: FILE or stock:NAME, then [,nearest|linear|mipmap][,clamp|repeat][,vflip|noflip][,srgb]
    #[arg(long, value_name = "FILE")]
    channel0: Option<String>,

    /// What iChannel1 reads
    #[arg(long, value_name = "FILE")]
    channel1: Option<String>,

    /// What iChannel2 reads
    #[arg(long, value_name = "FILE")]
    channel2: Option<String>,

    /// What iChannel3 reads
    #[arg(long, value_name = "FILE")]
    channel3: Option<String>,

    /// What a sampler reads, by its name; FILE is as for --channel0
    #[arg(long = "texture", value_name = "NAME=FILE", value_parser = parse_texture)]
    textures: Vec<(String, String)>,

    /// Where media are found by file name [default: the program's folder]
    #[arg(long, value_name = "DIR")]
    media: Option<PathBuf>,

    /// Refuse stand-ins, and inputs that nothing supplies
    #[arg(long)]
    pub strict: bool,
}

impl SourceOptions {
    pub fn load_options(&self) -> LoadOptions {
        let mut options = LoadOptions::default();
        options.language = self.language;
        options.host = self.host;
        options.textures = self.textures.clone();
        options.defines = self.defines.clone();
        options.include_folders = self.include_folders.clone();
        options.channels = [&self.channel0, &self.channel1, &self.channel2, &self.channel3].map(Clone::clone);
        options.media = self.media.clone();
        options.strict = self.strict;
        options
    }

    /// Reads a file, a folder or standard input, and reports the program's warnings.
    pub fn load(&self, path: &Path) -> Result<Program, Failure> {
        self.load_with_input(path, None)
    }

    /// As [`load`](Self::load), with a file to filter.
    pub fn load_with_input(&self, path: &Path, input: Option<&Path>) -> Result<Program, Failure> {
        let mut options = self.load_options();
        options.input = input.map(Into::into);
        let program = read(path, &options)?;
        program.warnings().iter().for_each(terminal::report);
        if program.instruction_count() == 0 {
            terminal::warn(format!("{} has no instructions", display_name(path)));
        }
        Ok(program)
    }
}

/// Reads a file, a folder or standard input.
pub fn read(path: &Path, options: &LoadOptions) -> Result<Program, Failure> {
    if !terminal::is_standard_stream(path) {
        return Ok(Program::load(path, options)?);
    }
    let mut bytes = Vec::new();
    let read = io::stdin().take(MOST_READ).read_to_end(&mut bytes);
    read.map_err(|cause| Failure::Other(format!("cannot read standard input: {cause}")))?;
    Ok(Program::parse(&display_name(path), bytes, options)?)
}

/// What messages call an input.
pub fn display_name(path: &Path) -> String {
    if terminal::is_standard_stream(path) { "<stdin>".into() } else { path.display().to_string() }
}

fn parse_texture(text: &str) -> Result<(String, String), String> {
    match text.split_once('=').map(|(name, file)| (name.trim(), file)) {
        Some((name, file)) if !name.is_empty() && !file.is_empty() => Ok((name.into(), file.into())),
        _ => Err("expected a sampler's name and a file, such as noise=noise.png".into()),
    }
}

fn parse_define(text: &str) -> Result<(String, String), String> {
    let (name, value) = text.split_once('=').unwrap_or((text, "1"));
    match name.trim() {
        "" => Err("expected NAME or NAME=VALUE".into()),
        name => Ok((name.into(), value.into())),
    }
}
