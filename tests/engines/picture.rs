//! Renders a shader on every engine, for the tests that then say what it should show.

use tetra::{Engine, Error, Frame, LoadOptions, Options, Program, Renderer};

use crate::{engines, options_for};

pub const BLACK: [f32; 4] = [0.0, 0.0, 0.0, 1.0];

/// A program whose lines may also be separated by `;`.
pub fn program(source: &str) -> Program {
    let program = Program::parse("shader.tetra", source.replace(';', "\n"), &LoadOptions::default());
    program.unwrap_or_else(|error| panic!("{}", error.report()))
}

/// A renderer for each engine, none of which fell back. The interpreter's is first.
pub fn renderers(program: &Program, adjust: impl Fn(&mut Options)) -> Vec<Renderer> {
    let build = |engine: Engine| {
        let mut options = options_for(engine);
        adjust(&mut options);
        let renderer = Renderer::new(program, &options).unwrap_or_else(|error| panic!("{}", error.report()));
        assert_eq!(renderer.engine(), engine, "{:?}", renderer.fallback().map(Error::to_string));
        renderer
    };
    engines().into_iter().map(build).collect()
}

#[derive(Debug, PartialEq)]
pub struct Picture {
    width: u32,
    /// Top row first, as are the bytes.
    pub floats: Vec<f32>,
    pub bytes: Vec<u8>,
    pub error: Option<Error>,
}

impl Picture {
    /// The first frame of a shader, with the default options.
    pub fn of(source: &str, width: u32, height: u32) -> Self {
        Self::agreed(&mut renderers(&program(source), |_| {}), &Frame::new(width, height))
    }

    /// The frame that all the renderers draw.
    pub fn agreed(renderers: &mut [Renderer], frame: &Frame) -> Self {
        let (first, others) = renderers.split_first_mut().expect("a renderer");
        let picture = Self::drawn(first, frame);
        for other in others {
            assert!(Self::drawn(other, frame) == picture, "{:?} draws another picture", other.engine());
        }
        picture
    }

    pub fn drawn(renderer: &mut Renderer, frame: &Frame) -> Self {
        let (rows, components) = (0..frame.height, (4 * frame.width * frame.height) as usize);
        // Not zero, so that a pixel left unwritten shows.
        let (mut floats, mut bytes) = (vec![-77.0; components], vec![77; components]);
        renderer.render(frame, &mut bytes).unwrap();
        let error = renderer.pixel_error();
        renderer.draw_float(rows, &mut floats).unwrap();
        Self { width: frame.width, floats, bytes, error }
    }

    /// `expected` takes a column and a row, from the bottom left.
    #[track_caller]
    pub fn assert_pixels(&self, expected: impl Fn(f32, f32) -> [f32; 4]) {
        for (y, row) in self.floats.chunks(4 * self.width as usize).rev().enumerate() {
            for (x, pixel) in row.chunks(4).enumerate() {
                let error = self.error.as_ref().map(Error::to_string);
                assert_eq!(pixel, expected(x as f32, y as f32), "at {x},{y}, with the error {error:?}");
            }
        }
    }

    #[track_caller]
    pub fn assert_error(&self, line: u32, cause: &str, note: &str) {
        let error = self.error.as_ref().expect("a pixel raises an error");
        let is_noted = error.notes().iter().any(|found| found.starts_with(note));
        assert!(
            error.line() == Some(line) && error.message().contains(cause) && is_noted,
            "{}",
            error.report()
        );
    }
}
