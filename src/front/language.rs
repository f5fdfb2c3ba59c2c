use std::fmt;
use std::path::Path;
use std::str::FromStr;

use crate::diagnostic::Error;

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
        match Self::by_content(text) {
            language if !extension.eq_ignore_ascii_case("asm") => language,
            Language::Trix => Language::Trix,
            _ if text.lines().any(|line| before(line, &['#', ';']).contains('(')) => Language::ShaderAssembly,
            Language::Tetra | Language::Glsl if text.lines().any(|line| !before(line, &['#']).is_empty()) => {
                Language::Trix
            }
            _ => Language::ShaderAssembly,
        }
    }

    fn named(name: &str) -> Option<Language> {
        let has_name = |names: &[&str]| names.iter().any(|known| known.eq_ignore_ascii_case(name));
        NAMES.iter().find(|(_, names)| has_name(names)).map(|&(language, _)| language)
    }

    fn by_content(text: &str) -> Language {
        // What is left of each line once any language's comment and any string are cut off.
        let code = || text.lines().map(|line| before(line, &['#', '"', ';'])).filter(|line| !line.is_empty());
        let first = code().next().unwrap_or("");
        let is_directive = |line: &str| {
            ["#version", "#define", "#include", "#if"]
                .iter()
                .any(|start| line.trim_start().starts_with(start))
        };
        if first.starts_with(['{', '[']) {
            Language::Shadertoy
        } else if first.starts_with('@') {
            Language::GlVm
        } else if first.starts_with(':') {
            Language::Trix
        } else if first.starts_with('/') || code().any(|line| line.contains('{')) {
            Language::Glsl
        } else if first.starts_with("0x") || first.contains('(') && !first.starts_with('$') {
            Language::ShaderAssembly
        } else if first.is_empty() && text.lines().any(is_directive) {
            Language::Glsl
        } else {
            Language::Tetra
        }
    }
}

fn before<'a>(line: &'a str, marks: &[char]) -> &'a str {
    line.split(marks).next().unwrap_or(line).trim()
}

impl FromStr for Language {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self, Error> {
        Self::named(name.trim()).ok_or_else(|| {
            let names = NAMES.map(|(_, names)| names[0]);
            Error::new(format!("unknown language `{name}`; the languages are {}", names.join(", ")))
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
