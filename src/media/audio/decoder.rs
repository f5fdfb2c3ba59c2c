//! Decodes a file's sound from its start. WAV, AIFF, FLAC, MP3 and Vorbis are built in, and ffmpeg reads the rest.

use std::fs::File;
use std::io::{ErrorKind::UnexpectedEof, Read};
use std::path::{Path, PathBuf};
use std::process::ChildStdout;

use symphonia::core::codecs::audio::AudioDecoder;
use symphonia::core::codecs::audio::well_known::CODEC_ID_MP3;
use symphonia::core::errors::Error as Failure;
use symphonia::core::formats::{FormatReader, Track, TrackType};
use symphonia::core::io::MediaSourceStream;
use symphonia::core::packet::Packet;

use crate::media::ffmpeg::Tool;
use crate::media::video::AudioStream;
use crate::media::{kind, texels};
use crate::program::diagnostic::Error;

pub(super) fn refusal(path: &Path, cause: impl std::fmt::Display) -> Error {
    texels::refusal("audio file", path, cause)
}

pub(super) trait Decoder: Send + Sync {
    /// Adds some more samples, or says that there are none.
    fn decode(&mut self, samples: &mut Vec<[f32; 2]>) -> Result<bool, Error>;
}

pub(in crate::media) fn is_built_in(path: &Path) -> bool {
    BuiltIn::open(path).is_some()
}

pub(super) struct BuiltIn {
    path: PathBuf,
    reader: Box<dyn FormatReader>,
    decoder: Box<dyn AudioDecoder>,
    track: Track,
    pub rate: u32,
    interleaved: Vec<f32>,
}

impl BuiltIn {
    /// `None` for anything but mono or stereo in a format that is built in.
    pub fn open(path: &Path) -> Option<Self> {
        // The prober would find what looks like MP3 somewhere in most files.
        let beginning = kind::beginning(path).ok()?;
        let is_marked =
            [&b"RIFF"[..], b"FORM", b"fLaC", b"OggS", b"ID3"].iter().any(|mark| beginning.starts_with(mark));
        if !is_marked && !matches!(beginning[..], [0xff, second, ..] if second & 0xe6 == 0xe2) {
            return None;
        }
        let stream = MediaSourceStream::new(Box::new(File::open(path).ok()?), Default::default());
        let probe = symphonia::default::get_probe();
        let reader = probe.probe(&Default::default(), stream, Default::default(), Default::default()).ok()?;
        let track = reader.default_track(TrackType::Audio)?.clone();
        let parameters = track.codec_params.as_ref()?.audio()?;
        let decoder =
            symphonia::default::get_codecs().make_audio_decoder(parameters, &Default::default()).ok()?;
        let (rate, channels) = (parameters.sample_rate?, parameters.channels.as_ref()?.count());
        (1..=2).contains(&channels).then(|| Self {
            path: path.into(),
            reader,
            decoder,
            track,
            rate,
            interleaved: Vec::new(),
        })
    }

    fn next_packet(&mut self) -> Result<Option<Packet>, Error> {
        loop {
            match self.reader.next_packet() {
                Ok(Some(packet)) if packet.track_id != self.track.id => {}
                Ok(packet) => return Ok(packet),
                Err(Failure::IoError(error)) if error.kind() == UnexpectedEof => return Ok(None),
                Err(Failure::ResetRequired) => {
                    return Err(refusal(&self.path, "it is several streams in a row"));
                }
                Err(failure) => return Err(refusal(&self.path, format!("it is damaged ({failure})"))),
            }
        }
    }

    fn is_mp3(&self) -> bool {
        self.decoder.codec_params().codec == CODEC_ID_MP3
    }

    /// Reads every packet without decoding it, so that a bad file fails before a render and not during one.
    pub fn check(mut self) -> Result<(), Error> {
        let mut found = 0u64;
        while let Some(packet) = self.next_packet()? {
            found += packet.dur.get();
        }
        // MP3 may only estimate its length, and a WAV that was written to a pipe claims 2 GiB or more.
        let stated = self.track.num_frames.filter(|&stated| !self.is_mp3() && stated < 1 << 28);
        match found {
            0 => Err(refusal(&self.path, "it has no samples")),
            _ if found / u64::from(self.rate) > u64::from(texels::MOST_HOURS * 3600) => {
                Err(texels::too_long("audio file", &self.path))
            }
            _ if stated.is_some_and(|stated| found < stated - stated / 100) => {
                Err(refusal(&self.path, "it is damaged or cut short"))
            }
            _ => Ok(()),
        }
    }
}

impl Decoder for BuiltIn {
    fn decode(&mut self, samples: &mut Vec<[f32; 2]>) -> Result<bool, Error> {
        let Some(packet) = self.next_packet()? else { return Ok(false) };
        let is_mp3 = self.is_mp3();
        match self.decoder.decode(&packet) {
            Ok(decoded) => {
                decoded.copy_to_vec_interleaved(&mut self.interleaved);
                let frames = self.interleaved.chunks_exact(decoded.num_planes().max(1));
                samples.extend(frames.map(|frame| [frame[0], frame[frame.len() - 1]]));
            }
            // MP3 is a bare run of frames, and players pass over the tags and junk that look like one.
            Err(Failure::DecodeError(_) | Failure::IoError(_)) if is_mp3 => {}
            Err(failure) => return Err(refusal(&self.path, format!("it is damaged ({failure})"))),
        }
        Ok(true)
    }
}

pub(super) struct Piped {
    tool: Tool,
    output: ChildStdout,
}

impl Piped {
    pub fn open(path: &Path, stream: &AudioStream) -> Result<Self, Error> {
        // Without SIMD, float decoders give the same samples on every CPU.
        let mut before = "-nostdin -xerror -cpuflags 0 -flags +bitexact".to_owned();
        let mut filters = Vec::new();
        if let Some((start, _)) = stream.video_span {
            // Sample 0 goes with the first picture, and gaps are filled, so that the two stay in step.
            before += " -copyts";
            filters.push(format!("asetpts=PTS-({start:.6})/TB,aresample=async=1:first_pts=0"));
        }
        // By itself, ffmpeg would make mono quieter, and let a mix of more channels clip.
        filters.push(match stream.channels {
            1 => "pan=stereo|c0=c0|c1=c0".into(),
            _ => "aresample=rematrix_maxval=1,aformat=channel_layouts=stereo".into(),
        });
        let after =
            format!("-map 0:{} -af {} -ar {} -f f32le pipe:1", stream.index, filters.join(","), stream.rate);
        let (tool, output) = Tool::start("ffmpeg", &before, path, &after, |_| true)?;
        Ok(Self { tool, output })
    }
}

impl Decoder for Piped {
    fn decode(&mut self, samples: &mut Vec<[f32; 2]>) -> Result<bool, Error> {
        let mut bytes = Vec::with_capacity(1 << 15);
        self.output
            .by_ref()
            .take(1 << 15)
            .read_to_end(&mut bytes)
            .map_err(|error| self.tool.refusal(error))?;
        if bytes.is_empty() {
            return self.tool.finish().map(|_| false);
        }
        let pairs = bytes.as_chunks::<4>().0.as_chunks::<2>().0;
        samples.extend(pairs.iter().map(|pair| pair.map(f32::from_le_bytes)));
        Ok(true)
    }
}
