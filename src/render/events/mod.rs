//! Replays the mouse, the keys and changes of uniforms. [`file`] reads the events, and any frame's inputs follow from its time alone.

mod curve;
mod file;

use std::collections::BTreeMap;
use std::path::Path;

use self::curve::{Curve, Keyframe};
use self::file::{Action, Recording};
use super::Frame;
use crate::front::text;
use crate::program::Program;
use crate::program::diagnostic::Error;
use crate::program::link::check_values;

/// An event within this share of a frame after the frame's time is still in that frame.
const TOLERANCE: f64 = 0.01;

/// What the mouse and the keys did, how uniforms changed, and when.
///
/// ```
/// use tetra::{Events, Frame};
///
/// let text = r#"{"version": 1, "events": [{"time": 0.5, "type": "mousedown", "x": 30, "y": 20}]}"#;
/// let mut frame = Frame::new(64, 64);
/// frame.time = 1.0;
/// Events::parse("click.json", text)?.apply(&mut frame);
/// assert_eq!(frame.mouse, [30.0, 20.0, 30.0, -20.0]);
/// # Ok::<(), tetra::Error>(())
/// ```
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Events {
    /// The size of the picture that positions are in, if they are to be scaled.
    size: Option<[u32; 2]>,
    button: Presses,
    /// Where each of the button's presses began.
    press_positions: Vec<[f64; 2]>,
    /// When and where the pointer was while the button was held.
    positions: Vec<(f64, [f64; 2])>,
    keys: BTreeMap<u8, Presses>,
    uniforms: BTreeMap<String, Curve>,
}

/// The times at which a key or a button went down, and up again.
#[derive(Clone, Debug, Default, PartialEq)]
struct Presses(Vec<(f64, f64)>);

/// A key or a button in one frame.
struct State {
    /// How often it has been pressed.
    count: usize,
    is_held: bool,
    is_fresh: bool,
}

impl Presses {
    fn is_down(&self) -> bool {
        self.0.last().is_some_and(|&(_, up)| up == f64::INFINITY)
    }

    /// Auto-repeat is no press.
    fn press(&mut self, time: f64) {
        if !self.is_down() {
            self.0.push((time, f64::INFINITY));
        }
    }

    fn release(&mut self, time: f64) {
        if let Some((_, up)) = self.0.last_mut() {
            *up = up.min(time);
        }
    }

    /// A press that is over before its first frame still shows in that frame, so that none is lost at a low rate.
    fn state(&self, before: f64, now: f64) -> State {
        let count = self.0.partition_point(|&(down, _)| down <= now);
        let last = self.0[..count].last();
        let is_fresh = last.is_some_and(|&(down, _)| down > before);
        State { count, is_held: is_fresh || last.is_some_and(|&(_, up)| up > now), is_fresh }
    }
}

impl Events {
    /// Reads a file of events.
    pub fn load(path: impl AsRef<Path>) -> Result<Self, Error> {
        Self::from_text(&path.as_ref().to_string_lossy(), &text::read(path.as_ref())?)
    }

    /// Reads events from memory. Errors show `name`.
    pub fn parse(name: &str, bytes: impl AsRef<[u8]>) -> Result<Self, Error> {
        Self::from_text(name, &text::decode(bytes.as_ref()).map_err(|error| text::unreadable(name, error))?)
    }

    fn from_text(name: &str, text: &str) -> Result<Self, Error> {
        let Recording { size, events: mut list, .. } = file::read(name, text)?;
        list.sort_by(|a, b| a.time.total_cmp(&b.time));
        let mut events = Self { size: size.map(|size| size.map(|side| side.0)), ..Self::default() };
        for event in list {
            match event.action {
                Action::MouseDown(position) if !events.button.is_down() => {
                    events.button.press(event.time);
                    events.press_positions.push(position);
                    events.positions.push((event.time, position));
                }
                Action::MouseDown(position) | Action::MouseMove(position) => {
                    if events.button.is_down() {
                        events.positions.push((event.time, position));
                    }
                }
                Action::MouseUp => events.button.release(event.time),
                Action::KeyDown(code) => events.keys.entry(code).or_default().press(event.time),
                Action::KeyUp(code) => events.keys.entry(code).or_default().release(event.time),
                Action::Uniform { name, value, ramp } => {
                    events.uniforms.entry(name).or_default().0.push(Keyframe {
                        time: event.time,
                        value,
                        ramp,
                    });
                }
            }
        }
        Ok(events)
    }

    /// The names of the uniforms that it sets.
    pub fn uniforms(&self) -> impl Iterator<Item = &str> {
        self.uniforms.keys().map(String::as_str)
    }

    /// Refuses now what a frame would refuse later: a uniform that `program` lacks, or a value that does not fit.
    pub fn check(&self, program: &Program) -> Result<(), Error> {
        let values =
            self.uniforms.iter().flat_map(|(name, curve)| curve.0.iter().map(move |it| (name, &it.value)));
        check_values(program, values)
    }

    /// Sets a frame's mouse, keys and uniforms from its time, rate and size. Until its first event, the mouse or a
    /// uniform is left alone.
    pub fn apply(&self, frame: &mut Frame) {
        let interval = 1.0 / f64::from(frame.rate);
        let now = frame.seconds() + TOLERANCE * interval;
        let before = now - interval;
        for (name, curve) in &self.uniforms {
            let value = curve.at(frame.seconds(), now);
            frame.uniforms.extend(value.map(|value| (name.clone(), value)));
        }
        frame.keys = [[false; 256]; 3];
        for (&code, presses) in &self.keys {
            let key = presses.state(before, now);
            for (row, is_set) in frame.keys.iter_mut().zip([key.is_held, key.is_fresh, key.count % 2 == 1]) {
                row[usize::from(code)] = is_set;
            }
        }
        let (button, size) = (self.button.state(before, now), [frame.width, frame.height]);
        let pixel = |position: [f64; 2]| {
            let recorded = self.size.unwrap_or(size);
            [0, 1].map(|axis| {
                (position[axis] * f64::from(size[axis]) / f64::from(recorded[axis])).floor() as f32
            })
        };
        if let Some(&press) = self.press_positions[..button.count].last() {
            let (_, pointer) = self.positions[self.positions.partition_point(|&(time, _)| time <= now) - 1];
            let ([x, y], [press_x, press_y]) = (pixel(pointer), pixel(press));
            let signed = |value: f32, is_positive| if is_positive { value.abs() } else { -value.abs() };
            frame.mouse = [x, y, signed(press_x, button.is_held), signed(press_y, button.is_fresh)];
        }
    }
}
