//! The Tetra examples and benchmark programs compile, and do what they say.

use std::collections::HashSet;
use std::path::Path;

use tetra::{Console, Frame, LoadOptions, Program, Runner};

use crate::picture::{Picture, renderers};
use crate::{engines, options_for};

fn load(path: &str) -> Program {
    Program::load(Path::new(env!("CARGO_MANIFEST_DIR")).join(path), &LoadOptions::default()).unwrap()
}

#[test]
fn the_example_shaders_are_colourful_and_move() {
    for name in ["gradient", "fractal", "glow", "raymarch"] {
        let mut renderers = renderers(&load(&format!("examples/{name}.tetra")), |_| {});
        let [first, later] = [0.0, 2.5].map(|time| {
            let mut frame = Frame::new(33, 19);
            frame.time = time;
            Picture::agreed(&mut renderers, &frame)
        });
        assert_eq!((&first.error, &later.error), (&None, &None), "{name}");
        assert!(HashSet::<&[u8]>::from_iter(first.bytes.chunks(4)).len() > 100, "{name} is dull");
        assert!(first.bytes != later.bytes, "{name} stands still");
    }
}

#[test]
fn the_programs_print_their_results() {
    let primes = [2, 3, 5, 7, 11, 13, 17, 19, 23, 29, 31, 37, 41, 43, 47].map(|n| format!("prime = {n}\n"));
    let moves = "[1,1,3]\n[2,1,2]\n[1,3,2]\n[3,1,3]\n[1,2,1]\n[2,2,3]\n[1,1,3]\nmoves = 7\n";
    for (path, input, expected) in [
        ("examples/primes.tetra", "", primes.concat().as_str()),
        ("examples/hanoi.tetra", "", moves),
        ("benches/programs/fibonacci.tetra", "20", "6765\n"),
        ("benches/programs/pi.tetra", "1", "4\n"),
    ] {
        for engine in engines() {
            let (runner, mut printed) = (Runner::new(&load(path), &options_for(engine)).unwrap(), Vec::new());
            runner.run(&mut Console::new(&mut input.as_bytes(), &mut printed)).unwrap();
            assert_eq!(String::from_utf8_lossy(&printed), expected, "{path} on {engine:?}");
            assert_eq!(runner.fallback().map(ToString::to_string), None);
        }
    }
}
