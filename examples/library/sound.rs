//! Reads a Sound pass a piece at a time, as a player would.

use tetra::{Error, LoadOptions, Options, Program, Soundtrack};

const BELL: &str =
    "vec2 mainSound(int n, float t) { return vec2(sin(6.2831853 * 440. * t) * exp2(-4. * t)); }";

fn main() -> Result<(), Error> {
    let program = Program::parse("bell.glsl", BELL, &LoadOptions::default())?;
    let mut track = Soundtrack::new(&program, &Options::default())?.expect("it has a Sound pass");

    let mut samples = vec![[0.0; 2]; track.rate() as usize / 4];
    for quarter in 0..4 {
        track.read_float(quarter * samples.len() as i64, &mut samples)?;
        let peak = samples.iter().map(|[left, _]| left.abs()).fold(0.0, f32::max);
        println!("quarter {quarter} of the first second peaks at {peak:.3}");
        assert!((peak - 0.5f32.powi(quarter as i32)).abs() < 0.01);
    }
    Ok(())
}

#[test]
fn it_runs() -> Result<(), Error> {
    main()
}
