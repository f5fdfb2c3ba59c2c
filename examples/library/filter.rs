//! Filters a video that is in memory, with a uniform that changes in every frame.

use tetra::{Error, Frame, LoadOptions, Options, Pixels, Program, Renderer};

const FADE: &str = "
uniform float gain = 1.;
void mainImage(out vec4 colour, vec2 at) {
    colour = vec4(gain * texture(iChannel0, at / iResolution.xy).rgb, 1);
}";

const WIDTH: u32 = 30;
const HEIGHT: u32 = 20;

/// Decoders pad their rows.
const STRIDE: usize = (3 * WIDTH as usize).next_multiple_of(64);

fn main() -> Result<(), Error> {
    let mut loading = LoadOptions::default();
    // Without `linear`, each picture would also be made into mipmaps.
    loading.channels[0] = Some("memory:video,linear,clamp".into());
    let mut options = Options::default();
    options.live_uniforms = true;
    let mut renderer = Renderer::new(&Program::parse("fade.glsl", FADE, &loading)?, &options)?;

    let (mut frame, mut rgba) = (Frame::new(WIDTH, HEIGHT), vec![0; (4 * WIDTH * HEIGHT) as usize]);
    for number in 0..5u8 {
        let decoded = vec![200; STRIDE * HEIGHT as usize];
        renderer.set_picture("video", &Pixels::bytes(&decoded, [WIDTH, HEIGHT], 3).with_stride(STRIDE))?;
        frame.uniforms.insert("gain".into(), vec![f64::from(number) / 4.0]);
        renderer.render(&frame, &mut rgba)?;
        println!("frame {number} starts with {:?}", &rgba[..4]);
        assert_eq!(rgba[0], 50 * number);
    }
    Ok(())
}

#[test]
fn it_runs() -> Result<(), Error> {
    main()
}
