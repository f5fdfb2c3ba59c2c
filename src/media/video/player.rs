//! Shows, at any time, the last picture that has begun by then.
//!
//! Pictures are chosen by their own timestamps and never by counting, so a variable rate needs no special case,
//! and a seek gives the picture that playing from the start would.

use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError, SyncSender};
use std::sync::{Arc, Mutex, PoisonError};
use std::thread;
use std::time::Duration;

use tetra_runtime::texture::Texture;

use super::hdr::ToneMap;
use super::timing::tolerance;
use super::yuv::Yuv;
use crate::media::{MediaInfo, Moment, Source, texels};
use crate::program::Channel;
use crate::program::diagnostic::Error;

/// A seek starts this many seconds early, then eight times as many, until it finds the picture that is showing.
const FIRST_LEAD: f64 = 0.25;

/// Up to this many seconds ahead, decoding on is taken to be quicker than a seek.
const LONGEST_SKIP: f64 = 3.0;

/// Something that can be played.
pub(in crate::media) trait Clip: Send + Sync {
    fn info(&self) -> &MediaInfo;

    fn layout(&self) -> &Layout {
        &Layout::Rgba
    }

    /// Whether [`play`](Self::play) can start anywhere but at the beginning.
    fn can_seek(&self) -> bool {
        false
    }

    /// Starts at the beginning, or else with whole pictures from about this timestamp on.
    fn play(&self, from: Option<f64>) -> Result<Playback, Error>;

    fn refusal(&self, cause: &str) -> Error;
}

/// What a picture's bytes are.
pub(in crate::media) enum Layout {
    Rgba,
    /// The commonest kind of video, which we convert several times quicker than ffmpeg's exact way does.
    Planes(Yuv),
    /// 16-bit RGB of high dynamic range.
    Deep(ToneMap),
}

impl Layout {
    pub(super) fn bytes(&self, [width, height]: [usize; 2]) -> usize {
        match self {
            Self::Rgba => 4 * width * height,
            Self::Planes(_) => Yuv::bytes(width, height),
            Self::Deep(_) => 6 * width * height,
        }
    }
}

pub(in crate::media) struct Picture {
    /// In seconds, on the file's own clock.
    pub timestamp: f64,
    /// Top row first.
    pub bytes: Vec<u8>,
}

/// Pictures in order, from a thread that stays one ahead. It stops when this is dropped.
pub(in crate::media) struct Playback(Mutex<Receiver<Result<Option<Picture>, Error>>>);

/// Takes a picture, and says whether more are wanted.
pub(super) type Deliver<'a> = &'a dyn Fn(Picture) -> bool;

impl Playback {
    pub(super) fn new(decode: impl FnOnce(Deliver) -> Result<(), Error> + Send + 'static) -> Self {
        let (sender, receiver): (SyncSender<_>, _) = mpsc::sync_channel(1);
        thread::spawn(move || {
            let end = decode(&|picture| sender.send(Ok(Some(picture))).is_ok());
            // If nobody listens, nobody needs to know.
            let _ = sender.send(end.map(|()| None));
        });
        Self(Mutex::new(receiver))
    }

    fn next(&mut self, clip: &dyn Clip, cancel: &AtomicBool) -> Result<Option<Picture>, Error> {
        let receiver = self.0.get_mut().unwrap_or_else(PoisonError::into_inner);
        while !cancel.load(Relaxed) {
            match receiver.recv_timeout(Duration::from_millis(20)) {
                Ok(outcome) => return outcome,
                Err(RecvTimeoutError::Timeout) => {}
                Err(RecvTimeoutError::Disconnected) => return Err(clip.refusal("its decoder failed")),
            }
        }
        Err(Error::cancelled())
    }
}

/// A place in a clip: the picture that is showing, and the one that will end it.
struct Head {
    playback: Playback,
    current: Picture,
    next: Option<Picture>,
}

impl Head {
    fn start(clip: &dyn Clip, from: Option<f64>, cancel: &AtomicBool) -> Result<Self, Error> {
        let mut playback = clip.play(from)?;
        let current = playback.next(clip, cancel)?.ok_or_else(|| clip.refusal("it has no pictures"))?;
        Ok(Self { next: playback.next(clip, cancel)?, playback, current })
    }

    fn advance(mut self, clip: &dyn Clip, timestamp: f64, cancel: &AtomicBool) -> Result<Self, Error> {
        while let Some(next) = self.next.take_if(|next| next.timestamp <= timestamp) {
            self.current = next;
            self.next = self.playback.next(clip, cancel)?;
        }
        Ok(self)
    }

    fn leads_to(&self, timestamp: f64, can_seek: bool) -> bool {
        let is_far = self.next.as_ref().is_some_and(|next| timestamp > next.timestamp + LONGEST_SKIP);
        self.current.timestamp <= timestamp && !(is_far && can_seek)
    }
}

pub(in crate::media) struct Player {
    clip: Arc<dyn Clip>,
    channel: Channel,
    texture: Texture,
    /// The first picture's timestamp. Only decoding tells, as some containers stamp packets and pictures differently.
    origin: Option<f64>,
    head: Option<Head>,
    /// The timestamp of the picture in the texture.
    shown: Option<f64>,
}

impl Player {
    pub fn new(clip: Arc<dyn Clip>, channel: &Channel, room: u64) -> Result<Self, Error> {
        let texture = texels::for_bytes(clip.info().size.unwrap_or([1, 1]), channel, room)?;
        Ok(Self { clip, channel: channel.clone(), texture, origin: None, head: None, shown: None })
    }

    /// The head at `position` seconds after the first picture.
    fn wind(&mut self, position: f64, cancel: &AtomicBool) -> Result<Head, Error> {
        let (clip, mut head) = (&*self.clip, self.head.take());
        let origin = match self.origin {
            Some(origin) => origin,
            None => *self.origin.insert(head.insert(Head::start(clip, None, cancel)?).current.timestamp),
        };
        let timestamp = origin + position;
        if let Some(head) = head.filter(|head| head.leads_to(timestamp, clip.can_seek())) {
            return head.advance(clip, timestamp, cancel);
        }
        let mut lead = FIRST_LEAD;
        while clip.can_seek() && lead < position {
            // A seek may land too late, or where the decoder cannot begin. Real damage fails again below.
            if let Ok(head) = Head::start(clip, Some(timestamp - lead), cancel)
                && head.current.timestamp <= timestamp
            {
                return head.advance(clip, timestamp, cancel);
            }
            lead *= 8.0;
        }
        Head::start(clip, None, cancel)?.advance(clip, timestamp, cancel)
    }

    fn paint(&mut self, bytes: &[u8]) {
        let [width, height, _] = self.texture.size().map(|side| side as usize);
        match self.clip.layout() {
            Layout::Rgba => texels::set_bytes(&mut self.texture, bytes, &self.channel),
            Layout::Deep(map) => texels::set_bytes(&mut self.texture, &map.to_rgba(bytes), &self.channel),
            Layout::Planes(yuv) if self.channel.srgb => {
                let mut words = vec![0; width * height];
                yuv.to_rgba(bytes, &mut words, width, false);
                let rgba: Vec<u8> = words.into_iter().flat_map(u32::to_le_bytes).collect();
                texels::set_bytes(&mut self.texture, &rgba, &self.channel);
            }
            Layout::Planes(yuv) => {
                yuv.to_rgba(bytes, self.texture.base_mut(), width, self.channel.vflip);
                self.texture.update_mipmaps();
            }
        }
    }
}

impl Source for Player {
    fn texture(&self) -> &Texture {
        &self.texture
    }

    fn show(&mut self, moment: &Moment) -> Result<f64, Error> {
        let (info, time) = (self.clip.info(), moment.time.max(0.0));
        let (seconds, tolerance) = (info.seconds.unwrap_or(f64::MAX), tolerance(info.rate));
        let loops = ((time + tolerance) / seconds).floor();
        let position = (time - loops * seconds).clamp(0.0, seconds);
        let head = self.wind(position + tolerance, moment.cancel)?;
        if self.shown.replace(head.current.timestamp) != Some(head.current.timestamp) {
            self.paint(&head.current.bytes);
        }
        self.head = Some(head);
        Ok(position)
    }
}
