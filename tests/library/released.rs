//! Every public item of the last release, by its exact type. If this file does not compile, a change has broken
//! programs that were written against that release. Add to it when a release is made, and never change a line.
#![allow(clippy::type_complexity)]

use std::fmt::{Debug, Display};
use std::hash::Hash;
use std::io::{BufRead, Write};
use std::ops::Range;
use std::panic::{RefUnwindSafe, UnwindSafe};
use std::path::{Path, PathBuf};
use std::str::FromStr;

use tetra::*;

type Outcome<T = ()> = Result<T, Error>;

macro_rules! implement {
    ($($($type:ty),+: [$($bounds:tt)+];)+) => {$(const _: () = {
        const fn check<T: $($bounds)+>() {}
        $(check::<$type>();)+
    };)+};
}

implement! {
    Backend, Builder, Emit, Engine, Error, ExplainedLine, Explanation, Frame, Inspection, Language, LoadOptions,
        Operand, Options, Program, Progress, Stage, Variable:
        [Clone + Debug + Send + Sync + Unpin + UnwindSafe + RefUnwindSafe + 'static];
    Renderer, Runner: [Send + Sync + Unpin + 'static];
    Runner: [UnwindSafe + RefUnwindSafe];
    Backend, Emit, Engine, Language, Stage: [Copy + Eq];
    Engine, LoadOptions, Options, Progress: [Default];
    Backend, Error, Explanation, Language, Program: [Display];
    Backend, Language: [FromStr<Err = Error>];
    Error: [Eq + std::error::Error];
    Frame: [PartialEq];
    Language: [Hash];
    Operand: [Eq + From<f32> + From<i32> + From<u32> + From<i64> + for<'a> From<&'a str>];
    Stage: [Ord];
}

macro_rules! items {
    ($($item:expr => $type:ty;)+) => {$(const _: $type = $item;)+};
}

items! {
    [Backend::Cranelift, Backend::Avx2, Backend::Avx512] => [Backend; 3];
    Backend::available => fn() -> Vec<Backend>;
    Backend::fastest => fn() -> Backend;
    Builder::new => fn(&str) -> Builder;
    |it, word, operands| it.instruction(word, operands) => for<'a> fn(&'a mut Builder, &str, &[Operand]) -> &'a mut Builder;
    Builder::label => for<'a> fn(&'a mut Builder, &str) -> &'a mut Builder;
    Builder::finish => fn(&Builder) -> Outcome<Program>;
    |input, output| Console::new(input, output) => for<'a> fn(&'a mut dyn BufRead, &'a mut dyn Write) -> Console<'a>;
    |it, trace| it.with_trace(trace) => for<'a> fn(Console<'a>, &'a mut dyn Write) -> Console<'a>;
    |it, numbers| it.with_line_numbers(numbers) => fn(Console, bool) -> Console;
    [Emit::Ir, Emit::Clif, Emit::Asm] => [Emit; 3];
    emit => fn(&Program, &Options, Emit, Option<&str>) -> Outcome<String>;
    explain => fn(&Program, &Options) -> Outcome<Explanation>;
    Error::is_out_of_steps => fn(&Error) -> bool;
    Error::message => fn(&Error) -> &str;
    Error::file => fn(&Error) -> Option<&str>;
    [Error::line, Error::column] => [fn(&Error) -> Option<u32>; 2];
    Error::notes => fn(&Error) -> &[String];
    Error::report => fn(&Error) -> String;
    Frame::new => fn(u32, u32) -> Frame;
    [Language::Tetra, Language::Glsl, Language::Shadertoy] => [Language; 3];
    [Language::ShaderAssembly, Language::GlVm, Language::Trix] => [Language; 3];
    Language::detect => fn(&str, &str) -> Language;
    [Operand::variable, Operand::label] => [fn(&str) -> Operand; 2];
    Operand::whole => fn(i32) -> Operand;
    |path, name, options| Program::load(path, options).or(Program::load(name, options)) => fn(&Path, String, &LoadOptions) -> Outcome<Program>;
    |text, bytes, options| Program::parse(text, text, options).or(Program::parse(text, bytes, options)) => fn(&str, Vec<u8>, &LoadOptions) -> Outcome<Program>;
    Program::from_words => fn(&str, &[u32]) -> Outcome<Program>;
    Program::to_words => fn(&Program) -> Outcome<Vec<u32>>;
    [Program::is_shader, Program::has_buffers] => [fn(&Program) -> bool; 2];
    Program::optimised => fn(&Program) -> Program;
    Program::warnings => fn(&Program) -> &[Error];
    Program::instruction_count => fn(&Program) -> usize;
    [Program::files, Program::texture_files] => [fn(&Program) -> Vec<PathBuf>; 2];
    [Progress::cancel, Progress::resume] => [fn(&Progress); 2];
    Progress::is_cancelled => fn(&Progress) -> bool;
    [Progress::pixels, Progress::total] => [fn(&Progress) -> u64; 2];
    Renderer::new => fn(&Program, &Options) -> Outcome<Renderer>;
    Renderer::engine => fn(&Renderer) -> Engine;
    Renderer::fallback => fn(&Renderer) -> Option<&Error>;
    Renderer::progress => fn(&Renderer) -> Progress;
    Renderer::reset => fn(&mut Renderer);
    Renderer::render => fn(&mut Renderer, &Frame, &mut [u8]) -> Outcome;
    Renderer::begin => fn(&mut Renderer, &Frame) -> Outcome;
    Renderer::draw => fn(&Renderer, Range<u32>, &mut [u8]) -> Outcome;
    Renderer::draw_float => fn(&Renderer, Range<u32>, &mut [f32]) -> Outcome;
    Renderer::draw_coarse => fn(&Renderer, u32, &mut [u8]) -> Outcome;
    Renderer::pixel_error => fn(&Renderer) -> Option<Error>;
    Renderer::inspect => fn(&Renderer, u32, u32, &mut Console) -> Outcome<Inspection>;
    Runner::new => fn(&Program, &Options) -> Outcome<Runner>;
    Runner::engine => fn(&Runner) -> Engine;
    Runner::fallback => fn(&Runner) -> Option<&Error>;
    Runner::run => fn(&Runner, &mut Console) -> Outcome;
    Runner::run_in_turn => fn(&[Runner], &mut Console) -> Vec<Outcome>;
}

macro_rules! fields {
    ($($owner:ty { $($field:ident: $type:ty),+ })+) => {$($(const _: fn($owner) -> $type = |it| it.$field;)+)+};
}

fields! {
    ExplainedLine { file: String, line: u32, text: String, stage: Option<Stage> }
    Explanation { lines: Vec<ExplainedLine>, fallback: Option<Error> }
    Frame { width: u32, height: u32, number: u32, time: f32, rate: f32, mouse: [f32; 4] }
    Frame { date: Option<[f32; 4]>, keys: [[bool; 256]; 3] }
    Inspection { colour: [f32; 4], variables: Vec<Variable>, error: Option<Error> }
    LoadOptions { language: Option<Language>, defines: Vec<(String, String)> }
    LoadOptions { channels: [Option<String>; 4], media: Option<PathBuf> }
    Options { engine: Engine, max_steps: Option<u64>, globals: Vec<(String, String)>, threads: Option<usize> }
    Options { samples: u32, clamp_samples: bool, weigh_samples: bool }
    Variable { function: String, name: String, value: String, line: u32 }
}

/// Programs may match these with no wildcard, so they cannot grow.
const _: fn(Engine, Stage) = |engine, stage| {
    let (Engine::Interpreter | Engine::Jit(_)) = engine;
    let (Stage::PerFrame | Stage::PerPixel) = stage;
};

#[test]
fn variants_keep_their_numbers() {
    assert_eq!([Backend::Cranelift, Backend::Avx2, Backend::Avx512].map(|it| it as u8), [0, 1, 2]);
    assert_eq!([Emit::Ir, Emit::Clif, Emit::Asm].map(|it| it as u8), [0, 1, 2]);
    assert_eq!([Stage::PerFrame, Stage::PerPixel].map(|it| it as u8), [0, 1]);
    use Language::{GlVm, Glsl, ShaderAssembly, Shadertoy, Tetra, Trix};
    assert_eq!([Tetra, Glsl, Shadertoy, ShaderAssembly, GlVm, Trix].map(|it| it as u8), [0, 1, 2, 3, 4, 5]);
}
