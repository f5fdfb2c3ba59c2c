//! Draws a frame so that something shows soon: whole if it is fast, else coarse first and then in strips.

use std::sync::Arc;
use std::time::{Duration, Instant};

use axum::extract::ws::Message;
use image::codecs::jpeg::JpegEncoder;
use image::{ImageBuffer, Rgba};
use serde_json::json;
use tetra::{Error, Events, Frame, PassView, Renderer};

use super::pass_picture;
use super::protocol::{Draw, FrameInputs, IMAGE, Outcome, Problem, Quality, Refusal, SOUND, event};
use super::shader::Loaded;
use super::sound::Deck;

pub const LONGEST_SIDE: u32 = 4096;

/// How long the page should wait for more to show.
const PATIENCE: Duration = Duration::from_millis(70);

/// A finer preview that would take longer than this is left out: it cannot be shown in strips.
const LONGEST_PREVIEW: Duration = Duration::from_secs(1);

/// The block size of the preview that measures a new shader.
const PROBE_STEP: u32 = 16;

/// Strips are a multiple of this high, so that no block of pixels is drawn twice.
const STRIP_UNIT: u32 = 8;

const JPEG_QUALITY: u8 = 80;

/// Where pictures go.
pub trait Audience {
    fn send(&self, message: Message);

    /// Called between the parts of a slow frame.
    fn interval(&mut self, renderer: &Renderer);
}

/// A renderer, and what is known of its speed.
pub struct Easel {
    pub renderer: Renderer,
    loaded: Arc<Loaded>,
    has_buffers: bool,
    /// For looking at the Sound pass. What is heard has a deck of its own.
    deck: Deck,
    /// The frame that the buffers hold, and the seconds that they took.
    begun: Option<(Frame, f64)>,
    /// The number of the next frame, if the buffers have run each earlier one, once and to its end.
    next_in_order: Option<u32>,
    seconds_per_pixel: Option<f64>,
}

/// Rows of a frame from `top` on, with one pixel for each `step` × `step`.
struct Patch {
    step: u32,
    top: u32,
    rgba: Vec<u8>,
}

pub fn check_size(width: u32, height: u32) -> Result<(), String> {
    match width.max(height) {
        ..=LONGEST_SIDE => Ok(()),
        _ => Err(format!("a side has at most {LONGEST_SIDE} pixels in the viewer")),
    }
}

impl Easel {
    pub fn new(renderer: Renderer, loaded: Arc<Loaded>) -> Self {
        let (has_buffers, deck) = (loaded.program.has_buffers(), Deck::default());
        Self {
            renderer,
            loaded,
            has_buffers,
            deck,
            begun: None,
            next_in_order: Some(0),
            seconds_per_pixel: None,
        }
    }

    pub fn draw(&mut self, request: &Draw, audience: &mut dyn Audience) -> Outcome {
        let (mut frame, events, quality) = (request.frame.frame(), request.frame.events()?, request.quality);
        check_size(frame.width, frame.height)?;
        events.iter().for_each(|events| events.apply(&mut frame));
        if request.replay && self.has_buffers {
            self.replay(&request.frame, frame.number, events.as_ref(), audience)?;
        }
        let mut seconds = self.begin(&frame)?;
        let (mut step, mut shown) = (1, true);
        if request.pass != IMAGE {
            let rgba = self.picture_of(&request.pass, &frame)?;
            audience.send(Patch { step, top: 0, rgba }.into_message(&frame, quality));
        } else {
            (step, shown) = self.draw_image(&frame, quality, audience)?;
            seconds += self.seconds_for(&frame);
        }
        Ok(json!({
            "step": step,
            "shown": shown,
            "seconds": seconds,
            "isInOrder": !self.has_buffers || self.next_in_order.is_some(),
            "error": self.renderer.pixel_error().as_ref().map(Problem::from),
            "fallback": self.renderer.fallback().map(Problem::from),
        }))
    }

    /// Gives the last picture's block size, and whether anything showed.
    fn draw_image(
        &mut self,
        frame: &Frame,
        quality: Quality,
        audience: &mut dyn Audience,
    ) -> Result<(u32, bool), Error> {
        if let Some(final_preview) = self.preview(frame, quality, audience)? {
            return Ok(final_preview);
        }
        // Forget the previews' errors, which would be counted twice.
        if self.renderer.pixel_error().is_some() {
            self.begin(frame)?;
        }
        Ok((1, self.draw_in_full(frame, quality, audience)?))
    }

    fn picture_of(&mut self, pass: &str, frame: &Frame) -> Result<Vec<u8>, Error> {
        if pass == SOUND
            && let Some(track) = self.deck.track(&self.loaded, &frame.uniforms)?
        {
            let mut samples = vec![[0.0; 2]; frame.width as usize];
            track.read_float(first_sample(frame, track.rate()), &mut samples)?;
            return Ok(pass_picture::of_samples(&samples, frame.height));
        }
        Ok(pass_picture::of_texels(&self.renderer.pass(pass)?, frame))
    }

    /// A pass of the last frame, its own pixel under one of the canvas, and that pixel in words.
    pub fn pass_at(
        &mut self,
        pass: &str,
        x: u32,
        y: u32,
    ) -> Result<(PassView<'_>, [u32; 2], String), Refusal> {
        let (frame, _) = self.begun.as_ref().ok_or_else(|| "no frame has been begun".to_owned())?;
        if x >= frame.width || y >= frame.height {
            return Err(
                format!("the pixel {x},{y} is outside the {}x{} picture", frame.width, frame.height).into()
            );
        }
        if pass == SOUND
            && let Some(track) = self.deck.track(&self.loaded, &frame.uniforms)?
        {
            let sample = first_sample(frame, track.rate()).saturating_add(x.into()).max(0);
            let (view, pixel) = track.pass_at(sample as u64)?;
            return Ok((view, pixel, format!("sample {sample}")));
        }
        let view = self.renderer.pass(pass)?;
        let (own @ [column, row], face) = pass_picture::locate(&view, frame, x, y);
        let place = match face {
            Some(face) => format!("{column}, {} of {face}", row % view.size()[1]),
            None if own != [x, y] => format!("{column}, {row} of {pass}"),
            None => String::new(),
        };
        Ok((view, own, place))
    }

    /// Fills the buffers as `tetra render` does when it starts at frame `total`.
    fn replay(
        &mut self,
        inputs: &FrameInputs,
        total: u32,
        events: Option<&Events>,
        audience: &dyn Audience,
    ) -> Result<(), Error> {
        self.renderer.reset();
        (self.begun, self.next_in_order) = (None, Some(0));
        let mut reported = Instant::now();
        for number in 0..total {
            let mut earlier = inputs.idle_frame(number);
            events.iter().for_each(|events| events.apply(&mut earlier));
            self.begin(&earlier)?;
            if reported.elapsed() > PATIENCE {
                audience.send(event(json!({ "type": "replaying", "done": number + 1, "total": total })));
                reported = Instant::now();
            }
        }
        Ok(())
    }

    /// Drawing the same frame again, as on a pause, must not advance the buffers.
    fn begin(&mut self, frame: &Frame) -> Result<f64, Error> {
        if let Some((begun, seconds)) = &self.begun
            && self.has_buffers
            && begun == frame
        {
            return Ok(*seconds);
        }
        self.begun = None;
        let (started, in_order) =
            (Instant::now(), self.next_in_order.take().filter(|&next| next == frame.number));
        self.renderer.begin(frame)?;
        self.next_in_order = in_order.map(|number| number + 1);
        Ok(self.begun.insert((frame.clone(), started.elapsed().as_secs_f64())).1)
    }

    fn seconds_for(&self, frame: &Frame) -> f64 {
        self.seconds_per_pixel.unwrap_or(0.0) * f64::from(frame.width * frame.height)
    }

    /// The smallest block size that can be drawn within [`PATIENCE`].
    fn affordable_step(&self, frame: &Frame) -> u32 {
        let step = (self.seconds_for(frame) / PATIENCE.as_secs_f64()).sqrt().ceil();
        (step as u32).clamp(1, LONGEST_SIDE)
    }

    /// Shows ever finer previews of a slow frame. If one is to be final, gives its step and whether it showed.
    fn preview(
        &mut self,
        frame: &Frame,
        quality: Quality,
        audience: &mut dyn Audience,
    ) -> Result<Option<(u32, bool)>, Error> {
        let mut step = self.seconds_per_pixel.map_or(PROBE_STEP, |_| self.affordable_step(frame));
        while step > 1 {
            let pixels = frame.width.div_ceil(step) * frame.height.div_ceil(step);
            let rgba = self.timed(pixels, |renderer, rgba| renderer.draw_coarse(step, rgba))?;
            let affordable = self.affordable_step(frame);
            if quality == Quality::Full {
                break;
            }
            if affordable <= step / 2 {
                // A much better picture comes soon enough, and this one would only flash.
                step = affordable;
                continue;
            }
            let shown = self.is_worth_showing(&rgba);
            if shown {
                audience.send(Patch { step, top: 0, rgba }.into_message(frame, quality));
            }
            if quality != Quality::Refined {
                return Ok(Some((step, shown)));
            }
            audience.interval(&self.renderer);
            step /= 3;
            if self.seconds_for(frame) > LONGEST_PREVIEW.as_secs_f64() * f64::from(step * step) {
                break;
            }
        }
        Ok(None)
    }

    /// Says whether anything showed.
    fn draw_in_full(
        &mut self,
        frame: &Frame,
        quality: Quality,
        audience: &mut dyn Audience,
    ) -> Result<bool, Error> {
        let (mut shown_rows, mut top, mut unsent) = (0, 0, Vec::new());
        let mut seconds = 0.0;
        while top < frame.height {
            let share = PATIENCE.as_secs_f64() / self.seconds_for(frame);
            let rows =
                ((f64::from(frame.height) * share.min(1.0)) as u32).max(1).next_multiple_of(STRIP_UNIT);
            let strip = top..frame.height.min(top + rows);
            let count = strip.len() as u32;
            top = strip.end;
            let rgba = self.timed(frame.width * count, |renderer, rgba| renderer.draw(strip, rgba))?;
            seconds += self.seconds_for(frame) * f64::from(count) / f64::from(frame.height);
            let is_wanted = shown_rows > 0 || self.is_worth_showing(&rgba);
            unsent = if unsent.is_empty() { rgba } else { [unsent, rgba].concat() };
            if is_wanted {
                let patch = Patch { step: 1, top: shown_rows, rgba: std::mem::take(&mut unsent) };
                audience.send(patch.into_message(frame, quality));
                shown_rows = top;
            }
            audience.interval(&self.renderer);
        }
        self.seconds_per_pixel = Some(seconds / f64::from(frame.width * frame.height));
        Ok(shown_rows > 0)
    }

    fn timed(
        &mut self,
        pixels: u32,
        draw: impl FnOnce(&Renderer, &mut [u8]) -> Result<(), Error>,
    ) -> Result<Vec<u8>, Error> {
        let (mut rgba, started) = (vec![0; 4 * pixels as usize], Instant::now());
        draw(&self.renderer, &mut rgba)?;
        self.seconds_per_pixel = Some(started.elapsed().as_secs_f64() / f64::from(pixels));
        Ok(rgba)
    }

    /// What errors left all black does not replace the last good picture.
    fn is_worth_showing(&self, rgba: &[u8]) -> bool {
        self.renderer.pixel_error().is_none() || rgba.chunks(4).any(|pixel| pixel[..3] != [0; 3])
    }
}

/// The sample that sounds as a frame is shown.
fn first_sample(frame: &Frame, rate: u32) -> i64 {
    (frame.exact_time.unwrap_or_default() * f64::from(rate)).round() as i64
}

impl Patch {
    /// Five little-endian words (the frame's width and height, `step`, `top`, and 1 for JPEG), then the pixels.
    fn into_message(mut self, frame: &Frame, quality: Quality) -> Message {
        let jpeg = if quality == Quality::Compressed { self.jpeg(frame) } else { None };
        // As on Shadertoy, alpha is ignored.
        self.rgba.as_chunks_mut::<4>().0.iter_mut().for_each(|pixel| pixel[3] = u8::MAX);
        let header = [frame.width, frame.height, self.step, self.top, jpeg.is_some().into()];
        Message::binary([header.map(u32::to_le_bytes).as_flattened(), &jpeg.unwrap_or(self.rgba)].concat())
    }

    fn jpeg(&self, frame: &Frame) -> Option<Vec<u8>> {
        let (width, mut jpeg) = (frame.width.div_ceil(self.step), Vec::new());
        let picture =
            ImageBuffer::<Rgba<u8>, _>::from_raw(width, self.rgba.len() as u32 / 4 / width, &*self.rgba)?;
        JpegEncoder::new_with_quality(&mut jpeg, JPEG_QUALITY).encode_image(&picture).ok()?;
        Some(jpeg)
    }
}
