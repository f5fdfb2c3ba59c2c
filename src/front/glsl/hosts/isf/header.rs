//! The JSON in the comment that starts an ISF file.

use std::collections::BTreeMap;

use serde::Deserialize;
use serde_json::Value;

use crate::front::glsl::limits;
use crate::front::text::json_error;
use crate::program::diagnostic::{Error, Location, SourceFile};

#[derive(Deserialize)]
#[serde(rename_all = "UPPERCASE", expecting = "an object")]
pub struct Header {
    #[serde(default)]
    pub inputs: Vec<HeaderInput>,
    #[serde(default)]
    pub passes: Vec<HeaderPass>,
    pub imported: Option<Imports>,
    /// The first version gave a buffer's size and precision here, by its name.
    #[serde(default)]
    pub persistent_buffers: Value,
}

#[derive(Deserialize)]
#[serde(rename_all = "UPPERCASE", expecting = "an input")]
pub struct HeaderInput {
    pub name: Name,
    #[serde(rename = "TYPE")]
    pub kind: Kind,
    pub default: Option<Numbers>,
    pub min: Option<Numbers>,
    pub max: Option<Numbers>,
    pub values: Option<Numbers>,
}

#[derive(Clone, Copy, Deserialize, PartialEq)]
#[serde(rename_all = "camelCase")]
pub enum Kind {
    Event,
    Bool,
    Long,
    Float,
    Point2D,
    Color,
    Image,
    Audio,
    AudioFFT,
}

#[derive(Default, Deserialize)]
#[serde(default, rename_all = "UPPERCASE", expecting = "a pass")]
pub struct HeaderPass {
    pub target: Option<Name>,
    pub float: Value,
    pub width: Value,
    pub height: Value,
}

#[derive(Deserialize)]
#[serde(untagged, expecting = "`IMPORTED` must give each picture a name and a `PATH`")]
pub enum Imports {
    ByName(BTreeMap<Name, Import>),
    Listed(Vec<Import>),
}

#[derive(Deserialize)]
#[serde(rename_all = "UPPERCASE")]
pub struct Import {
    pub name: Option<Name>,
    pub path: String,
}

/// A GLSL identifier, and so safe to put in GLSL.
#[derive(Clone, Deserialize, PartialEq, Eq, PartialOrd, Ord)]
#[serde(try_from = "String")]
pub struct Name(pub String);

impl TryFrom<String> for Name {
    type Error = String;

    fn try_from(text: String) -> Result<Self, String> {
        let is_name = text.starts_with(|c: char| !c.is_ascii_digit())
            && text.chars().all(|c| c.is_ascii_alphanumeric() || c == '_')
            && text.len() <= limits::TOKEN_LENGTH;
        if is_name { Ok(Self(text)) } else { Err(format!("`{text}` is not a name that GLSL allows")) }
    }
}

/// A number or a truth, perhaps in quotes, or a list of them.
#[derive(Deserialize)]
#[serde(try_from = "Value")]
pub struct Numbers(pub Vec<f64>);

pub fn number(value: &Value) -> Option<f64> {
    let number = match value {
        Value::Bool(truth) => f64::from(*truth),
        Value::String(text) if text == "true" || text == "false" => f64::from(text == "true"),
        Value::String(text) => text.trim().parse().ok()?,
        _ => value.as_f64()?,
    };
    (number as f32).is_finite().then_some(number)
}

impl TryFrom<Value> for Numbers {
    type Error = &'static str;

    fn try_from(value: Value) -> Result<Self, Self::Error> {
        let items = value.as_array().map_or(std::slice::from_ref(&value), Vec::as_slice);
        items
            .iter()
            .map(number)
            .collect::<Option<_>>()
            .map(Self)
            .ok_or("expected a number, or a list of numbers")
    }
}

/// Where the JSON starts and ends, if the file's first block comment holds an object.
pub fn span(text: &str) -> Option<std::ops::Range<usize>> {
    let start = text.find("/*")? + 2;
    let end = text[start..].find("*/").map_or(text.len(), |length| start + length);
    text[start..end].trim_start().starts_with('{').then_some(start..end)
}

pub fn read(file: &SourceFile, span: std::ops::Range<usize>) -> Result<Header, Error> {
    // With blanks in place of all that comes before it, the JSON's lines and columns are the file's.
    let blanks = file.text[..span.start].bytes().map(|byte| if byte == b'\n' { '\n' } else { ' ' });
    let json = String::from_iter(blanks) + &file.text[span];
    serde_json::from_str(&json)
        .map_err(|error| json_error(&file.name, &file.text, &error, "cannot read the ISF header"))
}

/// Where the header first has `text` in quotes.
pub fn place_of(text: &str, source: &str, start: Location) -> Location {
    let Some(offset) = source.find(&format!("\"{text}\"")) else { return start };
    let before = &source[..=offset];
    let column = before.rsplit('\n').next().map_or(0, |line| line.chars().count());
    Location { line: before.split('\n').count() as u32, column: column as u32 + 1, ..start }
}
