//! Steps a shader with a buffer, and reads the buffer's floats back.

use tetra::{Error, Frame, LoadOptions, Options, Program, Renderer};

fn main() -> Result<(), Error> {
    let program =
        Program::load(concat!(env!("CARGO_MANIFEST_DIR"), "/examples/ink"), &LoadOptions::default())?;
    let mut renderer = Renderer::new(&program, &Options::default())?;

    let (mut frame, mut totals) = (Frame::new(64, 36), Vec::new());
    for number in 0..10 {
        (frame.number, frame.time) = (number, number as f32 / frame.rate);
        // This runs the buffers. The image is not needed, so it is never drawn.
        renderer.begin(&frame)?;
        let buffer = renderer.read_buffer("Buffer A")?;
        let ink: f32 = buffer.rgba.chunks(4).map(|pixel| pixel[..3].iter().sum::<f32>()).sum();
        println!("frame {number} has {ink:.2} of ink");
        totals.push(ink);
    }
    assert!(totals[9] > totals[0]);
    Ok(())
}

#[test]
fn it_runs() -> Result<(), Error> {
    main()
}
