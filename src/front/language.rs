use std::fmt;
use std::path::Path;
use std::str::FromStr;

use crate::program::diagnostic::{Error, ErrorKind};

/// A language that programs can be written in. `FromStr` and `Display` use the names of `--lang`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Language {
    /// Tetra text: `.tetra`.
    Tetra,
    /// A GLSL fragment shader: `.glsl`, `.frag` and the like.
    Glsl,
    /// A JSON export from Shadertoy: `.json`.
    Shadertoy,
    /// Shader Assembly, as text or as hexadecimal words: `.sasm` or `.asm`.
    ShaderAssembly,
    /// glVM bytecode: `.gbc`.
    GlVm,
    /// TrixBinary assembly: `.trix` or `.asm`.
    Trix,
}

/// Each language's name, then its other names and its extensions.
const NAMES: [(Language, &[&str]); 6] = [
    (Language::Tetra, &["tetra"]),
    (Language::Glsl, &["glsl", "frag", "fs", "fsh", "glslf"]),
    (Language::Shadertoy, &["shadertoy", "json"]),
    (Language::ShaderAssembly, &["shader-assembly", "sasm", "shader_assembly", "shaderassembly"]),
    (Language::GlVm, &["glvm", "gbc"]),
    (Language::Trix, &["trix", "trixbinary"]),
];

impl Language {
    /// The language of a file: by its extension in any letter case, or else by its content.
    pub fn detect(name: &str, text: &str) -> Language {
        let extension = Path::new(name).extension().and_then(|extension| extension.to_str()).unwrap_or("");
        if let Some(language) = Self::named(extension) {
            return language;
        }
        if !extension.eq_ignore_ascii_case("asm") {
            return Self::by_content(text);
        }
        match first_code(text) {
            first if first.is_empty() || looks_like_shader_assembly(first) => Language::ShaderAssembly,
            _ => Language::Trix,
        }
    }

    fn named(name: &str) -> Option<Language> {
        let has_name = |names: &[&str]| names.iter().any(|known| known.eq_ignore_ascii_case(name));
        NAMES.iter().find(|(_, names)| has_name(names)).map(|&(language, _)| language)
    }

    fn by_content(text: &str) -> Language {
        let first = first_code(text);
        let any_line = |test: fn(&str) -> bool| text.lines().map(str::trim_start).any(test);
        let is_directive = |line: &str| line.starts_with("#define") || line.starts_with("#include");
        if text.trim_start().starts_with(['{', '[']) {
            Language::Shadertoy
        } else if first.starts_with(':') {
            Language::Trix
        } else if first.starts_with('@') {
            Language::GlVm
        } else if first.starts_with('/') || any_line(|line| before(line, &['#', '"']).contains('{')) {
            Language::Glsl
        } else if any_line(|line| line.starts_with('@')) {
            Language::GlVm
        } else if looks_like_shader_assembly(first) {
            Language::ShaderAssembly
        } else if first.is_empty() && any_line(is_directive) {
            Language::Glsl
        } else {
            Language::Tetra
        }
    }
}

/// The first line that has more than a comment, up to any comment or string.
fn first_code(text: &str) -> &str {
    text.lines().map(|line| before(line, &['#', '"', ';'])).find(|line| !line.is_empty()).unwrap_or("")
}

fn looks_like_shader_assembly(line: &str) -> bool {
    line.contains('(') || line.starts_with("0x") || line.starts_with("0X")
}

fn before<'a>(line: &'a str, marks: &[char]) -> &'a str {
    line.split(marks).next().unwrap_or(line).trim()
}

impl FromStr for Language {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self, Error> {
        Self::named(name.trim()).ok_or_else(|| {
            let names = NAMES.map(|(_, names)| names[0]);
            Error::new(
                ErrorKind::Usage,
                format!("unknown language `{name}`; the languages are {}", names.join(", ")),
            )
            .suggesting(name, names)
        })
    }
}

impl fmt::Display for Language {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (_, names) = NAMES.iter().find(|(language, _)| language == self).expect("the table is complete");
        f.write_str(names[0])
    }
}
