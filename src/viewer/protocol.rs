//! What the page and the server say to each other, as JSON. `page/protocol.js` has the same shapes.
//!
//! Every request gets one reply with its `id`. Pictures are binary messages, which `picture.rs` lays out.

use axum::extract::ws::Message;
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};
use tetra::{Error, Frame};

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
    /// Writes the file, if it still holds `base`.
    Save { text: String, base: Option<String> },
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
    },
    /// Asks for the shader's Tetra, and its lines' stages.
    Explain,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct Source {
    pub text: String,
    /// Whether the text stands for the command line's file. The page never names a path.
    pub is_file: bool,
    /// `interpreter`, or a back end.
    pub engine: String,
}

#[derive(Deserialize)]
pub struct Draw {
    pub frame: FrameInputs,
    pub quality: Quality,
    /// Whether to empty the buffers and run every earlier frame first.
    pub replay: bool,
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
pub struct FrameInputs {
    width: u32,
    height: u32,
    number: u32,
    time: f32,
    rate: f32,
    mouse: [f32; 4],
    date: [f32; 4],
    /// The codes of the keys that are held, just pressed and toggled.
    keys: [Vec<u8>; 3],
}

impl From<&FrameInputs> for Frame {
    fn from(inputs: &FrameInputs) -> Self {
        let mut frame = Frame::new(inputs.width, inputs.height);
        (frame.number, frame.time, frame.rate) = (inputs.number, inputs.time, inputs.rate);
        (frame.mouse, frame.date) = (inputs.mouse, Some(inputs.date));
        for (row, codes) in frame.keys.iter_mut().zip(&inputs.keys) {
            codes.iter().for_each(|&code| row[usize::from(code)] = true);
        }
        frame
    }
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

impl From<Error> for Refusal {
    fn from(error: Error) -> Self {
        Self::Problem(Box::new((&error).into()))
    }
}

impl From<String> for Refusal {
    fn from(message: String) -> Self {
        Self::Problem(Box::new(Problem { message, file: None, line: None, column: None, notes: Vec::new() }))
    }
}

pub type Outcome = Result<Value, Refusal>;

pub fn reply(id: u32, outcome: Outcome) -> Message {
    event(match outcome {
        Ok(result) => json!({ "type": "reply", "id": id, "result": result }),
        Err(refusal) => json!({ "type": "reply", "id": id, "refusal": refusal }),
    })
}

pub fn event(content: Value) -> Message {
    Message::text(content.to_string())
}
