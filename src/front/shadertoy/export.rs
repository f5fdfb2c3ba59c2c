//! The JSON that Shadertoy's API gives, and the JSON that its site exports.

use serde::Deserialize;
use serde_json::Value;

use super::Project;
use super::project::{Channels, drawn_by, pass_name};
use crate::front::{LoadOptions, channel, text};
use crate::program::diagnostic::{Error, ErrorKind, Location, Sources};
use crate::program::{Channel, Input, MediaFile, PassKind, Program};

/// The ids of Buffers A to D, in the API and on the site.
const BUFFER_IDS: [[&str; 2]; 4] =
    [["257", "4dXGR8"], ["258", "XsXGR8"], ["259", "4sXGR8"], ["260", "XdfGR8"]];
const CUBE_IDS: [&str; 2] = ["41", "4dX3Rr"];

/// Common, four buffers, Cube A, Sound and Image.
const MOST_PASSES: usize = 8;

/// A pass has four channels, but an export may list one more than once.
const MOST_INPUTS: usize = 64;

#[derive(Deserialize)]
#[serde(expecting = "a shader")]
struct Export {
    /// The API wraps the shader in this.
    #[serde(rename = "Shader")]
    wrapped: Option<Box<Export>>,
    /// What the API says in place of a shader.
    #[serde(rename = "Error")]
    refusal: Option<String>,
    renderpass: Option<Vec<RenderPass>>,
}

#[derive(Deserialize)]
#[serde(expecting = "a pass")]
struct RenderPass {
    #[serde(rename = "type")]
    kind: String,
    code: String,
    #[serde(default)]
    name: String,
    #[serde(default)]
    inputs: Vec<PassInput>,
    #[serde(default)]
    outputs: Vec<Value>,
}

#[derive(Deserialize)]
#[serde(expecting = "an input")]
struct PassInput {
    channel: usize,
    #[serde(default)]
    id: Value,
    ctype: Option<String>,
    #[serde(rename = "type")]
    kind: Option<String>,
    src: Option<String>,
    filepath: Option<String>,
    #[serde(default)]
    sampler: Value,
}

pub fn translate_export(name: &str, json: &str, options: &LoadOptions) -> Result<Program, Error> {
    let mut project = Project::default();
    let passes = read_passes(name, json, &mut project)?;
    let invalid =
        |problem: String| Error::new(ErrorKind::Source, format!("`{name}` is not a valid export: {problem}"));

    // Each buffer's id, with its number.
    let mut buffers = Vec::new();
    let mut inputs = Vec::new();
    for (index, pass) in passes.iter().enumerate() {
        // The site has saved some shaders with their passes listed twice.
        if passes[..index].iter().take(MOST_PASSES).any(|earlier| {
            earlier.name == pass.name && earlier.code == pass.code && earlier.outputs == pass.outputs
        }) {
            continue;
        }
        let kind = match pass.kind.as_str() {
            "image" => PassKind::Image,
            "cubemap" => PassKind::Cube,
            "buffer" => {
                let id = pass.outputs.first().map(|output| plain(&output["id"])).unwrap_or_default();
                let number = buffer_number(&id, &pass.name, &project);
                let number = number.ok_or_else(|| invalid("it has more than four buffers".into()))?;
                buffers.push((id, number));
                PassKind::Buffer(number)
            }
            "common" => {
                project
                    .common
                    .push(project.sources.add(format!("{name} (Common)"), text::normalise(&pass.code)));
                continue;
            }
            "sound" => {
                project.skip_sound();
                continue;
            }
            other => return Err(invalid(format!("a pass has the unknown type `{other}`"))),
        };
        if project.has(kind) {
            return Err(invalid(format!("it has two {} passes", pass_name(kind))));
        }
        let file = project.sources.add(format!("{name} ({})", pass_name(kind)), text::normalise(&pass.code));
        project.passes.push((kind, file, Channels::default()));
        inputs.push(&pass.inputs);
    }
    for (pass, inputs) in inputs.into_iter().enumerate() {
        if inputs.len() > MOST_INPUTS {
            return Err(invalid(format!("a pass has more inputs than the limit of {MOST_INPUTS}")));
        }
        for input in inputs {
            let channel = input.to_channel(&buffers, &mut project).map_err(invalid)?;
            let slot = project.passes[pass].2.get_mut(input.channel);
            *slot.ok_or_else(|| invalid(format!("there is no channel {}", input.channel)))? = Some(channel);
        }
    }
    project.compile(name, options)
}

fn read_passes(name: &str, json: &str, project: &mut Project) -> Result<Vec<RenderPass>, Error> {
    let is_list = json.trim_start().starts_with('[');
    let exports: Result<Vec<Export>, _> = if is_list {
        serde_json::from_str(json)
    } else {
        serde_json::from_str(json).map(|export| vec![export])
    };
    let exports = exports.map_err(|error| syntax_error(name, json, &error))?;
    if exports.len() > 1 {
        project.warn(format!("`{name}` holds {} shaders, of which the first is used", exports.len()));
    }
    let export =
        exports.into_iter().next().map(|mut export| export.wrapped.take().map_or(export, |inner| *inner));
    match export {
        Some(Export { renderpass: Some(passes), .. }) => Ok(passes),
        Some(Export { refusal: Some(refusal), .. }) => Err(Error::new(
            ErrorKind::Source,
            format!("`{name}` holds no shader, only Shadertoy's answer: {refusal}"),
        )),
        _ => Err(Error::new(
            ErrorKind::Source,
            format!("`{name}` is not a Shadertoy export: it has no `renderpass`"),
        )),
    }
}

fn syntax_error(name: &str, json: &str, error: &serde_json::Error) -> Error {
    let line = json.split('\n').nth(error.line().saturating_sub(1)).unwrap_or("");
    let column = line.char_indices().take_while(|&(offset, _)| offset < error.column()).count();
    let mut sources = Sources::default();
    let location =
        Location { file: sources.add(name, json), line: error.line() as u32, column: column as u32 };
    let cause = error.to_string();
    let cause = cause.rsplit_once(" at line ").map_or(cause.as_str(), |(cause, _)| cause);
    sources.error(location, format!("this is not a Shadertoy export: {cause}"))
}

/// Ids and flags come as strings in one export and bare in another.
fn plain(value: &Value) -> String {
    value.as_str().map_or_else(|| value.to_string(), str::to_owned)
}

fn known_buffer(id: &str) -> Option<u8> {
    BUFFER_IDS.iter().position(|ids| ids.contains(&id)).map(|number| number as u8)
}

/// By its id, or else by the letter that ends its name, or else the first that is free.
fn buffer_number(id: &str, name: &str, project: &Project) -> Option<u8> {
    let lettered =
        name.bytes().last().filter(|letter| (b'A'..=b'D').contains(letter)).map(|letter| letter - b'A');
    known_buffer(id)
        .into_iter()
        .chain(lettered)
        .chain(0..4)
        .find(|&number| !project.has(PassKind::Buffer(number)))
}

impl PassInput {
    fn to_channel(&self, buffers: &[(String, u8)], project: &mut Project) -> Result<Channel, String> {
        let id = plain(&self.id);
        let path = self.src.as_deref().or(self.filepath.as_deref()).unwrap_or("");
        let file = MediaFile::Named(path.rsplit(['/', '\\']).next().unwrap_or(path).to_owned());
        let input = match self.ctype.as_deref().or(self.kind.as_deref()).ok_or("an input has no type")? {
            "buffer" => {
                let number = buffers.iter().find(|(known, _)| *known == id).map(|&(_, number)| number);
                number.or(known_buffer(&id)).map_or(Input::Blank, Input::Buffer)
            }
            "cubemap" if CUBE_IDS.contains(&id.as_str()) => Input::CubePass,
            "cubemap" => Input::Cubemap(file),
            "texture" => Input::Image(file),
            "volume" => Input::Volume(file),
            "keyboard" => Input::Keyboard,
            "music" | "musicstream" | "mic" => Input::Audio,
            kind @ ("video" | "webcam") => {
                project.warn(format!("{kind} inputs read as blank"));
                Input::Blank
            }
            other => return Err(format!("an input has the unknown type `{other}`")),
        };
        // The site keeps a channel wired after its buffer is deleted.
        let is_missing = drawn_by(&input).is_some_and(|kind| !project.has(kind));
        let mut channel = channel::with_defaults(if is_missing { Input::Blank } else { input });
        for word in [&self.sampler["filter"], &self.sampler["wrap"]].into_iter().filter_map(Value::as_str) {
            if channel::set_option(&mut channel, word).is_err() {
                project.warn(format!("the sampler option `{word}` is ignored"));
            }
        }
        if matches!(channel.input, Input::Image(_) | Input::Cubemap(_)) {
            let flag = |name| self.sampler.get(name).map(|flag| plain(flag) == "true");
            channel.vflip = flag("vflip").unwrap_or(channel.vflip);
            channel.srgb = flag("srgb").unwrap_or(false);
        }
        Ok(channel)
    }
}
