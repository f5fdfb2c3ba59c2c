//! What the page and the server say to each other, as JSON. `page/protocol.js` has the same shapes.
//!
//! Every request gets one reply with its `id`. Pictures are binary messages, which `picture.rs` lays out, and
//! so are the [bytes](attachment) that belong to a reply.

use std::collections::BTreeMap;

use axum::extract::ws::Message;
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};
use tetra::{Error, Events, Frame};

use crate::terminal::Failure;

pub const IMAGE: &str = "Image";
pub const SOUND: &str = "Sound";

fn image() -> String {
    IMAGE.into()
}

#[derive(Deserialize)]
pub struct Request {
    pub id: u32,
    #[serde(flatten)]
    pub action: Action,
}

#[derive(Deserialize)]
#[serde(tag = "type", rename_all = "lowercase")]
pub enum Action {
    /// Stops every earlier `draw` and `inspect`.
    Cancel,
    /// Writes the file, or a folder's file of this name, if it still holds `base`. With no text it is removed.
    Save {
        name: Option<String>,
        text: Option<String>,
        base: Option<String>,
    },
    /// Asks for the files that a channel can read.
    Media,
    Sound(SoundBlock),
    Clip(ClipOrder),
    /// Cancels the clip.
    Stop,
    #[serde(untagged)]
    Work(Work),
}

/// What takes time, and is done in order on the tab's own thread.
#[derive(Deserialize)]
#[serde(tag = "type", rename_all = "lowercase")]
pub enum Work {
    /// Cancels, then replaces the shader if the new one compiles.
    Compile(Source),
    Draw(Draw),
    /// Runs one pixel of the last frame.
    Inspect {
        x: u32,
        y: u32,
        #[serde(default = "image")]
        pass: String,
    },
    /// Asks for pictures of what a pass's channels hold in the last frame.
    Thumbnails {
        pass: String,
        width: u32,
        height: u32,
    },
    /// Samples the last frame's pixels for this long, for its lines' costs.
    Profile {
        seconds: f64,
    },
    /// Runs a program that is not a shader.
    Run {
        input: String,
    },
    /// Asks for the shader's Tetra, and its lines' stages.
    Explain,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct Source {
    pub text: String,
    /// A folder's passes, which take the place of `text`.
    pub files: Option<Vec<PassFile>>,
    /// Whether the text stands for the command line's file. The page never names a path.
    pub is_file: bool,
    /// `interpreter`, or a back end.
    pub engine: String,
}

#[derive(Deserialize)]
pub struct PassFile {
    pub name: String,
    pub text: String,
}

#[derive(Deserialize)]
pub struct SoundBlock {
    pub block: u32,
    pub uniforms: BTreeMap<String, Vec<f64>>,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct ClipOrder {
    pub format: String,
    pub width: u32,
    pub height: u32,
    pub rate: u32,
    pub frames: u32,
    pub samples: u32,
    /// As in an `--events` file.
    pub events: String,
    pub start_date: [f32; 4],
    pub uniforms: BTreeMap<String, Vec<f64>>,
}

#[derive(Deserialize)]
pub struct Draw {
    pub frame: FrameInputs,
    pub quality: Quality,
    /// Whether to empty the buffers and run every earlier frame first.
    pub replay: bool,
    /// The one to show.
    #[serde(default = "image")]
    pub pass: String,
}

/// What may be given up for the frame rate.
#[derive(Clone, Copy, Deserialize, PartialEq, Eq)]
#[serde(rename_all = "lowercase")]
pub enum Quality {
    /// Nothing, and a slow frame shows coarse previews first.
    Refined,
    /// Nothing.
    Full,
    /// A slow frame stays coarse.
    Adaptive,
    /// As `Adaptive`, and sent as JPEG.
    Compressed,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct FrameInputs {
    width: u32,
    height: u32,
    number: u32,
    time: f64,
    rate: f64,
    mouse: [f32; 4],
    /// `iDate`, either now or at time 0.
    date: Option<[f32; 4]>,
    start_date: Option<[f32; 4]>,
    /// The codes of the keys that are held, just pressed and toggled.
    keys: [Vec<u8>; 3],
    #[serde(default)]
    uniforms: BTreeMap<String, Vec<f64>>,
    /// As in an `--events` file. They decide this frame's input, and that of the frames replayed before it.
    events: Option<String>,
}

impl FrameInputs {
    pub fn events(&self) -> Result<Option<Events>, Error> {
        self.events.as_ref().map(|text| Events::parse("the page's events", text)).transpose()
    }

    /// A frame of this size and rate, before any input.
    pub fn idle_frame(&self, number: u32) -> Frame {
        let mut frame = Frame::new(self.width, self.height);
        frame.date = self.date;
        place_in_time(&mut frame, number, self.rate, self.start_date);
        frame
    }

    pub fn frame(&self) -> Frame {
        let mut frame = self.idle_frame(self.number);
        // JSON may have cost a frame on the grid the last bit of its time.
        if !frame.exact_time.is_some_and(|time| (time - self.time).abs() < 1e-9) {
            (frame.time, frame.exact_time) = (self.time as f32, Some(self.time));
            self.start_date.into_iter().for_each(|start| frame.set_start_date(start));
        }
        (frame.mouse, frame.uniforms) = (self.mouse, self.uniforms.clone());
        for (row, codes) in frame.keys.iter_mut().zip(&self.keys) {
            codes.iter().for_each(|&code| row[usize::from(code)] = true);
        }
        frame
    }
}

/// Gives a frame the time that `tetra render` gives it.
pub fn place_in_time(frame: &mut Frame, number: u32, rate: f64, start_date: Option<[f32; 4]>) {
    let time = f64::from(number) / rate;
    (frame.number, frame.time, frame.exact_time, frame.rate) = (number, time as f32, Some(time), rate as f32);
    start_date.into_iter().for_each(|start| frame.set_start_date(start));
}

/// An error or a warning.
#[derive(Serialize)]
pub struct Problem {
    message: String,
    file: Option<String>,
    line: Option<u32>,
    column: Option<u32>,
    notes: Vec<String>,
}

impl From<&Error> for Problem {
    fn from(error: &Error) -> Self {
        Self {
            message: error.message().into(),
            file: error.file().map(Into::into),
            line: error.line(),
            column: error.column(),
            notes: error.notes().into(),
        }
    }
}

/// Why a request has no result.
#[derive(Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Refusal {
    Cancelled,
    #[serde(untagged)]
    Problem(Box<Problem>),
}

impl From<String> for Problem {
    fn from(message: String) -> Self {
        Self { message, file: None, line: None, column: None, notes: Vec::new() }
    }
}

impl Refusal {
    pub fn no_shader() -> Self {
        "no shader has compiled yet".to_owned().into()
    }
}

impl From<Failure> for Refusal {
    fn from(failure: Failure) -> Self {
        match failure {
            Failure::Program(error) => error.into(),
            other => other.to_string().into(),
        }
    }
}

impl From<Error> for Refusal {
    fn from(error: Error) -> Self {
        Self::Problem(Box::new((&error).into()))
    }
}

impl From<String> for Refusal {
    fn from(message: String) -> Self {
        Self::Problem(Box::new(message.into()))
    }
}

pub type Outcome = Result<Value, Refusal>;

pub fn reply(id: u32, outcome: Outcome) -> Message {
    event(match outcome {
        Ok(result) => json!({ "type": "reply", "id": id, "result": result }),
        Err(refusal) => json!({ "type": "reply", "id": id, "refusal": refusal }),
    })
}

/// Two little-endian words, 0 and the request's `id`, and then the bytes.
pub fn attachment(id: u32, bytes: &[u8]) -> Message {
    Message::binary([[0, id].map(u32::to_le_bytes).as_flattened(), bytes].concat())
}

pub fn event(content: Value) -> Message {
    Message::text(content.to_string())
}
