//! A tab's sound, made on a thread of its own so that it never waits for a slow frame.

use std::collections::BTreeMap;
use std::io;
use std::sync::{Arc, Mutex, PoisonError, mpsc};

use serde_json::json;
use tetra::{Progress, Soundtrack};

use super::protocol::{Outcome, Problem, SoundBlock};
use super::shader::{Latest, Loaded};
use super::worker::{Outbox, spawn};

/// As in `page/player/speaker.js`.
const BLOCKS_PER_SECOND: i64 = 4;

type Uniforms = BTreeMap<String, Vec<f64>>;

/// A program's soundtrack, which is kept until the program or a control changes.
#[derive(Default)]
pub struct Deck {
    made_from: Option<(Arc<Loaded>, Uniforms)>,
    track: Option<Soundtrack>,
}

impl Deck {
    pub fn track(
        &mut self,
        loaded: &Arc<Loaded>,
        uniforms: &Uniforms,
    ) -> Result<Option<&mut Soundtrack>, tetra::Error> {
        let uniforms = if loaded.program.has_sound_pass() { uniforms } else { &Uniforms::new() };
        if !self
            .made_from
            .as_ref()
            .is_some_and(|(old, values)| Arc::ptr_eq(old, loaded) && values == uniforms)
        {
            self.track = Soundtrack::new(&loaded.program, &loaded.options_with(uniforms))?;
            self.made_from = Some((Arc::clone(loaded), uniforms.clone()));
        }
        Ok(self.track.as_mut())
    }
}

/// The connection's handle on the thread, which ends when this is dropped.
pub struct Speaker {
    blocks: mpsc::Sender<(u32, SoundBlock)>,
    running: Arc<Mutex<Progress>>,
}

impl Speaker {
    pub fn start(latest: Latest, outbox: Outbox) -> io::Result<Self> {
        let ((blocks, queue), running) = (mpsc::channel(), Arc::default());
        let speaker = Self { blocks, running: Arc::clone(&running) };
        spawn("sound", move || {
            let mut deck = Deck::default();
            for (id, block) in queue.into_iter().take_while(|_| outbox.is_open()) {
                outbox.answer(id, || {
                    let Some(track) = deck.track(&latest.get()?, &block.uniforms)? else {
                        return Ok(json!({ "rate": 0 }));
                    };
                    *running.lock().unwrap_or_else(PoisonError::into_inner) = track.progress();
                    play(track, block.block, |bytes| outbox.attach(id, bytes))
                });
            }
        })?;
        Ok(speaker)
    }

    pub fn submit(&self, id: u32, block: SoundBlock) {
        // The thread outlives this handle.
        let _ = self.blocks.send((id, block));
    }
}

impl Drop for Speaker {
    fn drop(&mut self) {
        self.running.lock().unwrap_or_else(PoisonError::into_inner).cancel();
    }
}

/// Sends a block as 16-bit stereo, the same samples as a render's.
fn play(track: &mut Soundtrack, block: u32, send: impl FnOnce(&[u8])) -> Outcome {
    let start = |block: i64| block * i64::from(track.rate()) / BLOCKS_PER_SECOND;
    let (first, end) = (start(block.into()), start(i64::from(block) + 1));
    let mut samples = vec![[0; 2]; (end - first) as usize];
    track.read(first, &mut samples)?;
    send(&Vec::from_iter(samples.as_flattened().iter().flat_map(|level| level.to_le_bytes())));
    Ok(json!({
        "rate": track.rate(),
        "first": first,
        "isStandIn": track.is_stand_in(),
        "fallback": track.fallback().map(Problem::from),
    }))
}
