//! The JSON that Shadertoy's API gives, and the JSON that its site exports.

use std::collections::HashMap;
use std::path::Path;

use serde::Deserialize;
use serde_json::Value;

use super::Project;
use super::project::Channels;
use crate::front::{LoadOptions, channel, text};
use crate::media::stock;
use crate::program::diagnostic::{Error, ErrorKind};
use crate::program::{Channel, Input, MediaFile, NUMBERED_CHANNELS, PassKind, Program};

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
    let mut project = Project::new(options);
    let passes = read_passes(name, json, &mut project)?;
    let invalid =
        |problem: String| Error::new(ErrorKind::Source, format!("`{name}` is not a valid export: {problem}"));

    // Each buffer's id, with its number.
    let mut buffers = Vec::new();
    let mut inputs = Vec::new();
    for (index, pass) in passes.iter().enumerate() {
        // The site has saved some shaders with their passes listed twice.
        if passes[..index].iter().take(MOST_PASSES).any(|earlier| {
            (&earlier.kind, &earlier.name, &earlier.code, &earlier.outputs)
                == (&pass.kind, &pass.name, &pass.code, &pass.outputs)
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
            "sound" if project.has(PassKind::Sound) => {
                project.warn("only the first Sound pass is used");
                continue;
            }
            "sound" => PassKind::Sound,
            other => return Err(invalid(format!("a pass has the unknown type `{other}`"))),
        };
        if project.has(kind) {
            return Err(invalid(format!("it has two {kind} passes")));
        }
        let file = project.sources.add(format!("{name} ({kind})"), text::normalise(&pass.code));
        project.passes.push((kind, file, Channels::default()));
        inputs.push(&pass.inputs);
    }
    let folder = options.media.as_deref().or(Path::new(name).parent()).unwrap_or(Path::new(""));
    let mut wraps = HashMap::new();
    for (pass, inputs) in inputs.into_iter().enumerate() {
        if inputs.len() > MOST_INPUTS {
            return Err(invalid(format!("a pass has more inputs than the limit of {MOST_INPUTS}")));
        }
        for input in inputs {
            let channel = input.to_channel(&buffers, folder, &mut project).map_err(invalid)?;
            if let Input::Buffer(number) = channel.input {
                wraps.insert(number, channel.wrap);
            }
            let slot = project.passes[pass].2[..NUMBERED_CHANNELS].get_mut(input.channel);
            *slot.ok_or_else(|| invalid(format!("there is no channel {}", input.channel)))? = Some(channel);
        }
    }
    // On the site a buffer is one texture, whose wrap mode is the last that a reader has set.
    for channel in project.passes.iter_mut().flat_map(|(.., channels)| channels).flatten() {
        if let Input::Buffer(number) = channel.input {
            channel.wrap = wraps[&number];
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
    let exports =
        exports.map_err(|error| text::json_error(name, json, &error, "this is not a Shadertoy export"))?;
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
    /// `folder` is where its file would be.
    fn to_channel(
        &self,
        buffers: &[(String, u8)],
        folder: &Path,
        project: &mut Project,
    ) -> Result<Channel, String> {
        let id = plain(&self.id);
        let path = self.src.as_deref().or(self.filepath.as_deref()).unwrap_or("");
        let name = path.rsplit(['/', '\\']).next().unwrap_or(path);
        let file = MediaFile::Named(name.to_owned());
        // What the site serves and we do not know takes a general stand-in. A user's own file must be there.
        let is_on_site =
            name.is_empty() || ["/media/", "/presets/", "://"].iter().any(|part| path.contains(part));
        let is_lost = is_on_site
            && stock::by_path(name).is_none()
            && !project.sources.origin.has_file(&folder.join(name));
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
            "mic" => channel::from_stock(stock::microphone()),
            "webcam" => channel::from_stock(stock::webcam()),
            "music" | "musicstream" if is_lost => channel::from_stock(stock::stream()),
            "music" | "musicstream" => Input::Music(file),
            "video" if is_lost => channel::from_stock(stock::webcam()),
            "video" => Input::Image(file),
            other => return Err(format!("an input has the unknown type `{other}`")),
        };
        let mut channel = channel::with_defaults(input);
        // The site filters sound its own way, whatever the export says.
        if matches!(channel.input, Input::Music(_)) {
            return Ok(channel);
        }
        for word in [&self.sampler["filter"], &self.sampler["wrap"]].into_iter().filter_map(Value::as_str) {
            if channel::set_option(&mut channel, word).is_err() {
                project.warn(format!("the sampler option `{word}` is ignored"));
            }
        }
        if matches!(channel.input, Input::Image(_) | Input::Cubemap(_)) {
            // The site ignores the `srgb` flag.
            channel.vflip = self.sampler.get("vflip").map_or(channel.vflip, |flag| plain(flag) == "true");
        }
        Ok(channel)
    }
}
