use serde::{Deserialize, Serialize};

/// The errors that pixels raised in some frames. It is stored with them, so that a run which keeps those frames
/// ends as the run that drew them did.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Flaw {
    pub first_frame: u32,
    /// How many frames raised one. Others only inherit it, through the buffers.
    pub frames: u32,
    /// The first error in a line, and as a terminal shows it.
    pub error: String,
    pub report: String,
    pub is_out_of_steps: bool,
}

impl Flaw {
    pub fn new(frame: u32, error: &tetra::Error) -> Self {
        Self {
            first_frame: frame,
            frames: 1,
            error: error.to_string(),
            report: error.report().trim_end().into(),
            is_out_of_steps: error.is_out_of_steps(),
        }
    }

    /// The flaw of two sets of frames together.
    pub fn merge(one: Option<Self>, other: Option<&Self>) -> Option<Self> {
        let Some(other) = other else { return one };
        let Some(one) = one else { return Some(other.clone()) };
        let frames = one.frames.saturating_add(other.frames);
        let is_out_of_steps = one.is_out_of_steps || other.is_out_of_steps;
        let first = if other.first_frame < one.first_frame { other.clone() } else { one };
        Some(Self { frames, is_out_of_steps, ..first })
    }
}
