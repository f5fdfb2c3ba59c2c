//! Compiling a shader and reading its pixels.

use std::env;
use std::path::Path;

use tempfile::TempDir;
use tetra::{Backend, Engine, Error, Frame, LoadOptions, Options, Program, Renderer};

pub fn parse(source: &str) -> Result<Program, Error> {
    Program::parse("test.glsl", source, &LoadOptions::default())
}

#[track_caller]
pub fn compiled(source: &str) -> Program {
    parse(source).unwrap_or_else(|error| panic!("{}", error.report()))
}

/// A shader whose `mainImage(o, p)` has this body, which starts on line 1.
pub fn image(body: &str) -> String {
    format!("void mainImage(out vec4 o, vec2 p) {{ {body}\n}}")
}

pub fn engines() -> impl Iterator<Item = Options> {
    [Engine::Interpreter].into_iter().chain(Backend::available().into_iter().map(Engine::Jit)).map(|engine| {
        let mut options = Options::default();
        options.engine = engine;
        options
    })
}

/// Runs the frames from 0 to `frame`, and gives the bottom left pixel of that one.
pub fn try_pixel(program: &Program, options: &Options, frame: &Frame) -> Result<[f32; 4], Error> {
    let mut renderer = Renderer::new(program, options)?;
    for number in 0..=frame.number {
        let mut earlier = frame.clone();
        earlier.number = number;
        renderer.begin(&earlier)?;
    }
    let mut row = vec![0.0; frame.width as usize * 4];
    renderer.draw_float(frame.height - 1..frame.height, &mut row)?;
    renderer.pixel_error().map_or(Ok([row[0], row[1], row[2], row[3]]), Err)
}

/// The bottom left pixel, on which all engines must agree.
#[track_caller]
pub fn pixel_of(program: &Program, frame: &Frame) -> [f32; 4] {
    let colours: Result<Vec<_>, _> = engines().map(|options| try_pixel(program, &options, frame)).collect();
    let colours = colours.unwrap_or_else(|error| panic!("{}", error.report()));
    assert!(colours.iter().all(|colour| *colour == colours[0]), "the engines differ: {colours:?}");
    colours[0]
}

/// The bottom left pixel of a first frame of 4×2.
#[track_caller]
pub fn pixel(program: &Program) -> [f32; 4] {
    pixel_of(program, &Frame::new(4, 2))
}

pub fn folder(files: &[(&str, &str)]) -> TempDir {
    let folder = tempfile::tempdir().unwrap();
    for (name, text) in files {
        let path = folder.path().join(name);
        std::fs::create_dir_all(path.parent().unwrap()).unwrap();
        std::fs::write(path, text).unwrap();
    }
    folder
}

pub fn load(path: impl AsRef<Path>) -> Result<Program, Error> {
    Program::load(path, &LoadOptions::default())
}

/// Writes a PNG whose top row comes first in `texels`, and gives its path.
pub fn picture(folder: &TempDir, name: &str, width: u32, texels: &[[u8; 4]]) -> String {
    let (path, height) = (folder.path().join(name), texels.len() as u32 / width);
    image::save_buffer(&path, texels.as_flattened(), width, height, image::ColorType::Rgba8).unwrap();
    path.to_str().unwrap().into()
}

pub const RED: [u8; 4] = [255, 0, 0, 255];
pub const GREEN: [u8; 4] = [0, 255, 0, 255];

pub fn with(change: impl FnOnce(&mut LoadOptions)) -> LoadOptions {
    let mut options = LoadOptions::default();
    change(&mut options);
    options
}

#[track_caller]
pub fn compiled_with(source: &str, options: &LoadOptions) -> Program {
    Program::parse("test.glsl", source, options).unwrap_or_else(|error| panic!("{}", error.report()))
}

pub fn warnings(program: &Program) -> Vec<&str> {
    program.warnings().iter().map(Error::message).collect()
}

/// A frame of 4×2 with this number, at half a second.
pub fn frame(number: u32) -> Frame {
    let mut frame = Frame::new(4, 2);
    (frame.number, frame.time) = (number, 0.5);
    frame
}

/// The bottom left pixel of a first frame, with these settings, on which all engines must agree.
#[track_caller]
pub fn pixel_with(program: &Program, settings: &[(&str, &str)]) -> [f32; 4] {
    let colours = Vec::from_iter(engines().map(|mut options| {
        options.globals = settings.iter().map(|&(name, value)| (name.into(), value.into())).collect();
        try_pixel(program, &options, &frame(0)).unwrap_or_else(|error| panic!("{}", error.report()))
    }));
    assert!(colours.iter().all(|colour| *colour == colours[0]), "the engines differ: {colours:?}");
    colours[0]
}

/// A number from the environment.
pub fn setting(name: &str, default: u64) -> u64 {
    env::var(name).map_or(default, |text| text.parse().unwrap_or_else(|_| panic!("{name} is not a number")))
}
