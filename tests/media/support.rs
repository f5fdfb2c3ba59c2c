use std::fs;
use std::io::Cursor;

use image::{DynamicImage, ImageFormat, Rgb, RgbImage};
use serde_json::{Value, json};
use tetra::{Error, Frame, LoadOptions, Options, Program, Renderer};

pub use crate::cli::{Finished, Folder, assert_close, finish, has_ffmpeg};

pub const RED: [u8; 3] = [255, 0, 0];
pub const GREEN: [u8; 3] = [0, 255, 0];
pub const BLUE: [u8; 3] = [0, 0, 255];
pub const WHITE: [u8; 3] = [255; 3];
pub const BLACK: [u8; 3] = [0; 3];

pub const CENTRE: &str = "texture(iChannel0, vec2(0.5))";
pub const FETCH: &str = "texelFetch(iChannel0, ivec2(p), 0)";
pub const SIZE_AND_TIME: &str = "vec4(iChannelResolution[0], iChannelTime[0])";

/// A shader whose pixel at `p` has this colour.
pub fn shader(colour: &str) -> String {
    format!("void mainImage(out vec4 c, in vec2 p) {{\n    c = {colour};\n}}\n")
}

pub fn export(passes: &[Value]) -> String {
    json!({"Shader": {"renderpass": passes}}).to_string()
}

/// A pass of an export. Its inputs take the channels from 0.
pub fn pass(kind: &str, code: &str, inputs: &[Value]) -> Value {
    let mut inputs = inputs.to_vec();
    (0..).zip(&mut inputs).for_each(|(number, input)| input["channel"] = number.into());
    json!({"type": kind, "code": code, "inputs": inputs})
}

pub fn input(kind: &str, id: u32, path: &str) -> Value {
    json!({"ctype": kind, "id": id, "src": path, "sampler": {"filter": "linear", "wrap": "clamp", "vflip": "false"}})
}

pub fn image_export(colour: &str, input: Value) -> String {
    export(&[pass("image", &shader(colour), &[input])])
}

pub fn flat(colour: [u8; 3]) -> RgbImage {
    RgbImage::from_pixel(4, 4, Rgb(colour))
}

/// Red and green above blue and white.
pub fn quarters(width: u32, height: u32) -> RgbImage {
    let colour = |x: u32, y: u32| [RED, GREEN, BLUE, WHITE][(2 * x / width + 2 * (2 * y / height)) as usize];
    RgbImage::from_fn(width, height, |x, y| Rgb(colour(x, y)))
}

pub fn encoded(picture: impl Into<DynamicImage>, format: ImageFormat) -> Vec<u8> {
    let mut bytes = Cursor::new(Vec::new());
    picture.into().write_to(&mut bytes, format).unwrap();
    bytes.into_inner()
}

/// A 16-bit stereo WAV file.
pub fn wav(rate: u32, samples: &[[i16; 2]]) -> Vec<u8> {
    let length = 4 * samples.len() as u32;
    let mut bytes = [&b"RIFF"[..], &(36 + length).to_le_bytes(), b"WAVEfmt "].concat();
    bytes.extend([16, 1 | 2 << 16, rate, 4 * rate, 4 | 16 << 16].map(u32::to_le_bytes).as_flattened());
    bytes.extend([*b"data", length.to_le_bytes()].as_flattened());
    bytes.extend(samples.as_flattened().iter().flat_map(|sample| sample.to_le_bytes()));
    bytes
}

/// Frame `number` of a job at `rate`.
pub fn frame([width, height]: [u32; 2], number: u32, rate: f64) -> Frame {
    let (mut frame, time) = (Frame::new(width, height), f64::from(number) / rate);
    (frame.number, frame.time, frame.exact_time, frame.rate) = (number, time as f32, Some(time), rate as f32);
    frame
}

/// A frame's floats, from the top row.
#[track_caller]
pub fn floats(renderer: &mut Renderer, frame: &Frame) -> Vec<[f32; 4]> {
    let mut pixels = vec![[0.0; 4]; (frame.width * frame.height) as usize];
    renderer.begin(frame).unwrap();
    renderer.draw_float(0..frame.height, pixels.as_flattened_mut()).unwrap();
    pixels
}

/// A frame's RGB bytes, from the top row.
#[track_caller]
pub fn colours(renderer: &mut Renderer, frame: &Frame) -> Vec<u8> {
    let mut rgba = vec![0; 4 * (frame.width * frame.height) as usize];
    renderer.render(frame, &mut rgba).unwrap();
    rgba.chunks(4).flat_map(|pixel| &pixel[..3]).copied().collect()
}

impl Folder {
    pub fn write(&self, name: &str, bytes: impl AsRef<[u8]>) {
        fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        fs::write(self.path(name), bytes).unwrap();
    }

    /// In the format of its extension.
    pub fn save(&self, name: &str, picture: impl Into<DynamicImage>) {
        self.write(name, encoded(picture, ImageFormat::from_path(name).unwrap()));
    }

    #[track_caller]
    pub fn ffmpeg(&self, arguments: &str) {
        finish(&mut self.tool("ffmpeg", &format!("-v error -y {arguments}")), 0);
    }

    /// Runs `tetra render` at 2×2 to RGB bytes. The user's own stock files are out of its sight.
    #[track_caller]
    pub fn render(&self, arguments: &str, status: i32) -> Finished {
        self.run(&format!("render {arguments} --size 2x2 -o - --format rgb24"), status)
    }

    #[track_caller]
    pub fn run(&self, arguments: &str, status: i32) -> Finished {
        let mut command = self.command(arguments);
        finish(command.env("TETRA_MEDIA", self.path("own")).env("TETRA_CACHE", self.path("cache")), status)
    }

    /// GLSL or an export, as if it were a file in this folder.
    #[track_caller]
    pub fn program(&self, source: &str) -> Program {
        Program::parse(self.path("source").to_str().unwrap(), source, &LoadOptions::default()).unwrap()
    }

    /// `channel` is what follows `#pragma iChannel0`.
    pub fn try_renderer(&self, colour: &str, channel: &str) -> Result<Renderer, Error> {
        let program = self.program(&format!("#pragma iChannel0 {channel}\n{}", shader(colour)));
        Renderer::new(&program, &Options::default())
    }

    #[track_caller]
    pub fn renderer(&self, colour: &str, channel: &str) -> Renderer {
        self.try_renderer(colour, channel).unwrap()
    }

    /// The one pixel of a frame at `time`.
    #[track_caller]
    pub fn value(&self, colour: &str, channel: &str, time: f32) -> [f32; 4] {
        let mut frame = Frame::new(1, 1);
        frame.time = time;
        floats(&mut self.renderer(colour, channel), &frame)[0]
    }

    /// A channel's size, and the colours at the centres of its quarters, from the top left.
    #[track_caller]
    pub fn quarters(&self, channel: &str) -> ([u32; 2], Vec<u8>) {
        let colour = "iFrame == 0 ? textureLod(iChannel0, p / 2., 0.) : vec4(iChannelResolution[0], 0)";
        let mut renderer = self.renderer(colour, channel);
        let found = colours(&mut renderer, &frame([2, 2], 0, 1e3));
        let [width, height, ..] = floats(&mut renderer, &frame([2, 2], 1, 1e3))[0];
        ([width as u32, height as u32], found)
    }
}

impl Finished {
    /// Checks the lower left pixel of the last 2×2 frame.
    #[track_caller]
    pub fn shows(&self, colour: [u8; 3]) -> &Self {
        assert_eq!(self.bytes[self.bytes.len() - 6..][..3], colour, "{}", self.messages);
        self
    }

    #[track_caller]
    pub fn warns(&self, times: usize) -> &Self {
        let warnings = self.messages.lines().filter(|line| line.starts_with("warning"));
        assert_eq!(warnings.count(), times, "{}", self.messages);
        self
    }
}
