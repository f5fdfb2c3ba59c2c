//! Programs against the same algorithms in Rust, compile time against inlined size, and what hoisting gains.
//!
//! Run it with `cargo bench --bench engines`. Each result is checked before it is timed.

use std::fmt::Write;
use std::hint::black_box;

use criterion::{BenchmarkId, Criterion, Throughput};
use tetra::{Backend, Console, Engine, Frame, LoadOptions, Options, Program, Renderer, Runner};

fn options_for(engine: Engine) -> Options {
    let mut options = Options::default();
    (options.engine, options.threads) = (engine, Some(1));
    options
}

fn assemble(source: &str) -> Program {
    Program::parse("bench.tetra", source, &LoadOptions::default()).expect("it assembles")
}

fn fibonacci(n: f32) -> f32 {
    if n <= 1.0 { n } else { fibonacci(n - 1.0) + fibonacci(n - 2.0) }
}

fn pi(terms: f32) -> f32 {
    let (mut sum, mut sign, mut i) = (0.0, 1.0, 0.0);
    while i < terms {
        sum += sign / (i * 2.0 + 1.0);
        sign = -sign;
        i += 1.0;
    }
    sum * 4.0
}

/// Times a program that reads one number and prints one, and the function that does the same.
fn against_rust(criterion: &mut Criterion, name: &str, source: &str, native: fn(f32) -> f32, input: f32) {
    let mut group = criterion.benchmark_group(name);
    group.sample_size(20);
    group.bench_function("rust", |bencher| bencher.iter(|| native(black_box(input))));
    for (name, engine) in [("jit", Engine::Jit(Backend::Cranelift)), ("interpreter", Engine::Interpreter)] {
        let runner = Runner::new(&assemble(source), &options_for(engine)).expect("it links");
        let run = || {
            let (input, mut printed) = (input.to_string(), Vec::new());
            runner.run(&mut Console::new(&mut input.as_bytes(), &mut printed)).expect("it runs");
            String::from_utf8_lossy(&printed).trim().parse::<f32>()
        };
        assert_eq!((runner.engine(), run()), (engine, Ok(native(input))));
        group.bench_function(name, |bencher| bencher.iter(run));
    }
}

/// A shader that calls one function, with a divergent loop and some maths, from `calls` places.
fn shader_with(calls: u64) -> String {
    let mut source = "ld $p, $fragCoord, $iTime\n".to_owned();
    for call in 0..calls {
        writeln!(source, "add $p, {call}.5\ncall fold").expect("a string takes any text");
    }
    source + "ld $retval, $p\nhalt\n" + include_str!("programs/fold.tetra")
}

/// Time in proportion to size shows as the same throughput at each size.
fn compiling(criterion: &mut Criterion) {
    let mut group = criterion.benchmark_group("compile");
    group.sample_size(10);
    for backend in Backend::available() {
        for calls in [3, 30, 300] {
            let (source, options) = (shader_with(calls), options_for(Engine::Jit(backend)));
            let compile = || Renderer::new(&assemble(&source), &options).expect("it compiles");
            group.throughput(Throughput::Elements(calls));
            group.bench_function(BenchmarkId::new(backend.to_string(), calls), |bencher| {
                assert_eq!(compile().fallback(), None);
                bencher.iter_with_large_drop(compile);
            });
        }
    }
}

/// Times the examples as they are, and with a time that seems to depend on the pixel, so that nothing
/// computed from it can be hoisted. Both draw the same picture.
fn hoisting(criterion: &mut Criterion) {
    let mut group = criterion.benchmark_group("hoisting");
    group.sample_size(10);
    let examples = [
        ("fractal", include_str!("../examples/fractal.tetra")),
        ("glow", include_str!("../examples/glow.tetra")),
        ("raymarch", include_str!("../examples/raymarch.tetra")),
    ];
    let openings = [("on", "ld $clock, $iTime"), ("off", "fma $clock, $fragCoord.x, 0.0, $iTime")];
    for (name, source) in examples {
        let pictures = openings.map(|(state, opening)| {
            let program = assemble(&format!("{opening}\n{}", source.replace("$iTime", "$clock")));
            let mut renderer = Renderer::new(&program, &options_for(Engine::default())).expect("it links");
            let (frame, mut rgba) = (Frame::new(640, 360), vec![0; 4 * 640 * 360]);
            group.bench_function(BenchmarkId::new(name, state), |bencher| {
                bencher.iter(|| renderer.render(&frame, &mut rgba))
            });
            rgba
        });
        assert!(pictures[0] == pictures[1]);
    }
}

fn main() {
    let mut criterion = Criterion::default().configure_from_args();
    against_rust(&mut criterion, "fibonacci", include_str!("programs/fibonacci.tetra"), fibonacci, 25.0);
    against_rust(&mut criterion, "pi", include_str!("programs/pi.tetra"), pi, 1e6);
    compiling(&mut criterion);
    hoisting(&mut criterion);
    criterion.final_summary();
}
