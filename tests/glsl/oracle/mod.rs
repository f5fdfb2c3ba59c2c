//! Random GLSL programs, each with the result that a tree-walking evaluator gives it.
//!
//! The engines' own tests start from Tetra, so they cannot see a fault in the front end. The evaluator here shares
//! no code with the product. Floats are whole numbers below 2²⁴, so that no rounding has to be predicted.
//!
//! `TETRA_COUNT` sets how many programs are made, and `TETRA_SEED` the first one's seed.

mod evaluate;
mod expression;
mod print;
mod statement;
mod tree;
mod value;

use std::collections::HashSet;

use tetra::{Error, Frame, Options, Program, Renderer};

use crate::support::{engines, parse, setting};

/// Each pixel of the row takes its own way through the program.
const WIDTH: u32 = 8;

/// Each pixel's checksum, which the shader gives as two halves.
fn checksums(program: &Program, options: &Options) -> Result<Vec<u32>, Error> {
    let mut renderer = Renderer::new(program, options)?;
    let mut row = vec![0.0; 4 * WIDTH as usize];
    renderer.begin(&Frame::new(WIDTH, 1))?;
    renderer.draw_float(0..1, &mut row)?;
    match renderer.pixel_error() {
        Some(error) => Err(error),
        None => Ok(row.chunks(4).map(|pixel| pixel[0] as u32 | (pixel[1] as u32) << 16).collect()),
    }
}

#[test]
fn generated_programs_give_the_evaluators_result() {
    let (first, count) = (setting("TETRA_SEED", 0), setting("TETRA_COUNT", 300));
    let (mut checked, mut divergent) = (0, 0);
    for seed in first..first + count {
        let shader = statement::generate(seed);
        let source = shader.to_string();
        if count == 1 {
            println!("{source}");
        }
        let expected: Option<Vec<u32>> = (0..WIDTH).map(|x| evaluate::checksum(&shader, x)).collect();
        let Some(expected) = expected else { continue };
        let program =
            parse(&source).unwrap_or_else(|error| panic!("seed {seed}: {}{source}", error.report()));
        // Compiling takes longest, and the front end's work is the same for every engine.
        for mut options in engines().take(if seed % 8 == 0 { usize::MAX } else { 1 }) {
            options.threads = Some(1);
            let found = checksums(&program, &options);
            assert_eq!(found.as_ref(), Ok(&expected), "seed {seed}, on {:?}:\n{source}", options.engine);
        }
        checked += 1;
        divergent += u64::from(HashSet::<&u32>::from_iter(&expected).len() > 1);
    }
    println!("{checked} of {count} programs were checked, and {divergent} differ from pixel to pixel");
    assert!(count < 100 || divergent * 10 >= count * 9, "too few programs are worth checking");
}
