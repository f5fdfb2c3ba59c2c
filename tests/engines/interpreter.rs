//! The interpreter's short cut does as its general path does, which is all that a trace or an inspection uses.

use std::io;

use tetra::{BlockSample, Console, Engine, Frame, LoadOptions, Program, Renderer, Runner};

use crate::generated::setting;
use crate::generator::{Dice, Sample, Usage};
use crate::options_for;
use crate::picture::{BLACK, Picture, program, renderers};

fn samples(usage: Usage, quick_count: u64) -> impl Iterator<Item = (u64, Sample, Program)> {
    let (first, count) = (setting("TETRA_SEED", 0), setting("TETRA_COUNT", quick_count));
    (first..first + count).map(move |seed| {
        let generate = if seed % 4 == 3 { Sample::tangled } else { Sample::generate };
        let sample = generate(usage, &mut Dice::new(seed, &[]));
        let program = Program::parse("generated.tetra", &sample.text, &LoadOptions::default()).unwrap();
        (seed, sample, program)
    })
}

#[test]
fn a_trace_changes_neither_results_nor_steps() {
    for (seed, sample, program) in samples(Usage::Run, 400) {
        for max_steps in [100_000, seed % 20] {
            let mut options = options_for(Engine::Interpreter);
            options.max_steps = Some(max_steps);
            let runner = Runner::new(&program, &options).unwrap();
            let run = |is_traced: bool| {
                let (mut input, mut printed, mut trace) = (sample.input.as_bytes(), Vec::new(), io::sink());
                let console = Console::new(&mut input, &mut printed);
                let result =
                    runner.run(&mut if is_traced { console.with_trace(&mut trace) } else { console });
                (String::from_utf8(printed).unwrap(), result.map_err(|error| error.report()))
            };
            assert_eq!(run(false), run(true), "seed {seed}, with {max_steps} steps\n{sample}");
        }
    }
}

#[test]
fn an_inspected_pixel_is_the_one_drawn() {
    let bits = |colour: &[f32]| Vec::from_iter(colour.iter().map(|x| (!x.is_nan()).then_some(x.to_bits())));
    for (seed, sample, program) in samples(Usage::Render, 200) {
        let mut options = options_for(Engine::Interpreter);
        options.threads = Some(1);
        let mut renderer = Renderer::new(&program, &options).unwrap();
        let picture = Picture::drawn(&mut renderer, &Frame::new(4, 1));
        for (x, drawn) in (0..).zip(picture.floats.chunks(4)) {
            let seen = renderer.inspect(x, 0, &mut Console::new(&mut io::empty(), &mut io::sink())).unwrap();
            assert_eq!(bits(&seen.colour), bits(drawn), "seed {seed}, pixel {x}\n{sample}");
        }
    }
}

/// Compiled code spends no step on a call that it has inlined, so with no steps to spend only the interpreter's
/// pixels fail.
#[test]
fn the_interpreter_draws_just_the_sampled_blocks() {
    let shader = program("ld $x, $fragCoord; call f; halt; f: ret $x, 1.0");
    let black_blocks = |renderer: &mut Renderer, number| {
        let mut frame = Frame::new(128, 64);
        frame.number = number;
        let mut floats = vec![0.0; 128 * 64 * 4];
        renderer.begin(&frame).unwrap();
        // Strips that cut blocks in two.
        for (top, strip) in (0..).step_by(4).zip(floats.chunks_mut(128 * 4 * 4)) {
            renderer.draw_float(top..top + 4, strip).unwrap();
        }
        let is_black = |x: usize, y: usize| floats[4 * (128 * y + x)..][..4] == BLACK;
        let is_all_black =
            |block: &usize| (0..64).all(|i| is_black(block % 16 * 8 + i % 8, block / 16 * 8 + i / 8));
        Vec::from_iter((0..128).filter(is_all_black))
    };
    let count = renderers(&shader, |_| {}).len();
    for engine in 1..count {
        let sample = BlockSample::new(5, 1);
        let renderer = &mut renderers(&shader, |options| {
            (options.max_steps, options.interpreted_blocks) = (Some(0), Some(sample.clone()));
        })[engine];
        let first = black_blocks(renderer, 0);
        assert_eq!((sample.interpreted(), sample.drawn()), (5, 128));
        // A back end's own blocks may be larger, and are interpreted whole.
        assert!((5..=20).contains(&first.len()), "{first:?}");
        assert_eq!(black_blocks(renderer, 0), first);
        assert_ne!(black_blocks(renderer, 1), first);
    }
}
