use tetra::{Frame, Options, Program};

use super::files::digest_of;
use super::output::Request;
use super::store::Identity;
use crate::terminal::Failure;

/// All that decides a job's pixels and samples.
pub struct Scene<'a> {
    pub program: &'a Program,
    pub options: &'a Options,
    /// Makes a frame from its number, and from nothing that the fields below leave out.
    pub frame: &'a dyn Fn(u32) -> Frame,
    pub time: f64,
    pub mouse: Option<[f32; 4]>,
    pub date: Option<[f32; 4]>,
    /// The digest of the events that are replayed.
    pub events: Option<blake3::Hash>,
}

impl Scene<'_> {
    /// That of the frames. Engines and threads are left out, since they all give the same bits. So is `--max-steps`,
    /// which changes only frames with errors: their receipts have it.
    pub(super) fn identity(&self, request: &Request) -> Result<Identity, Failure> {
        let (mut identity, encoding) = (identify(&self.program.without_sound())?, &request.encoding);
        if let Some(events) = self.events {
            identity.add_digest("--events", events);
        }
        identity.add("--size", encoding.size);
        identity.add("--fps", encoding.rate);
        identity.add("--time", self.time);
        identity.add("--samples", self.options.samples);
        let commas = |numbers: [f32; 4]| numbers.map(|number| number.to_string()).join(",");
        identity.add("--mouse", commas(self.mouse.unwrap_or_default()));
        if let Some(date) = self.date {
            identity.add("--date", commas(date));
        }
        let mut globals: Vec<_> = self.options.globals.iter().collect();
        globals.sort_by_key(|(name, _)| name);
        if !globals.is_empty() {
            let settings: Vec<_> = globals.iter().map(|(name, value)| format!("{name}={value}")).collect();
            identity.add("--set", settings.join(" "));
        }

        identity.add("--format", encoding.format);
        identity.add("--alpha", if encoding.alpha { "on" } else { "off" });
        identity.add("--depth", if encoding.deep { 16 } else { 8 });
        identity.add("--quality", encoding.quality);
        if encoding.is_planar() {
            identity.add("colour conversion", "planar");
        }
        // A numbered frame is the same whatever frames are drawn with it, unless it is a transition's.
        if !request.pattern.is_numbered() || self.program.is_transition() {
            identity.add("--frames", format!("{}..{}", request.all.start, request.all.end - 1));
        }
        Ok(identity)
    }

    /// What the sound adds to that. Without a Sound pass it comes from media that the frames' identity covers.
    pub(super) fn sound_identity(&self) -> Result<String, Failure> {
        Ok(match self.program.has_sound_pass() {
            true => identify(self.program)?.digest().to_string(),
            false => "on".into(),
        })
    }
}

/// A program's own part of an identity.
fn identify(program: &Program) -> Result<Identity, Failure> {
    let mut media = blake3::Hasher::new();
    for file in program.texture_files() {
        let unreadable = |cause| Failure::Other(format!("cannot read {}: {cause}", file.display()));
        media.update(digest_of(&file).map_err(unreadable)?.as_bytes());
    }
    let mut identity = Identity::default();
    identity.add_digest(Identity::SHADER, blake3::hash(program.to_string().as_bytes()));
    identity.add_digest("media", media.finalize());
    identity.add_stand_ins(&program.stand_ins());
    Ok(identity)
}
