use tetra::{Engine, Frame, LoadOptions, Options, Program, Renderer};

/// Shows channel 0 texel by texel.
pub const COPY: &str = "void mainImage(out vec4 c, vec2 at) { c = texelFetch(iChannel0, ivec2(at), 0); }";

/// Never ends, given enough steps.
pub const ENDLESS: &str =
    "void mainImage(out vec4 c, vec2 at) { c = at.xyxy; while (iTime < 1.) c = fract(c + .1); }";

/// Buffer A adds channel 1 to itself in every frame.
pub const SUM: &str = "\
.pass buffer_a
.channel 0, buffer_a
.channel 1, \"memory:term\"
toint $at, $fragCoord
texel $sum, 0, $at, 0i
texel $term, 1, $at, 0i
add $sum, $term
ld $retval, $sum
.pass image
.channel 0, buffer_a
toint $at, $fragCoord
texel $retval, 0, $at, 0i";

pub fn engines() -> [Options; 2] {
    let mut interpreted = Options::default();
    interpreted.engine = Engine::Interpreter;
    [interpreted, Options::default()]
}

pub fn program(source: &str, channel: Option<&str>) -> Program {
    let mut options = LoadOptions::default();
    options.channels[0] = channel.map(Into::into);
    Program::parse("test", source, &options).unwrap_or_else(|error| panic!("{}", error.report()))
}

pub fn renderer(source: &str, channel: Option<&str>) -> Renderer {
    Renderer::new(&program(source, channel), &Options::default()).unwrap()
}

pub fn bytes(renderer: &mut Renderer, [width, height]: [u32; 2]) -> Vec<u8> {
    let mut rgba = vec![0; (4 * width * height) as usize];
    renderer.render(&Frame::new(width, height), &mut rgba).unwrap();
    assert_eq!((renderer.pixel_error(), renderer.fallback()), (None, None));
    rgba
}

pub fn floats(renderer: &mut Renderer, [width, height]: [u32; 2]) -> Vec<f32> {
    let mut rgba = vec![0.0; (4 * width * height) as usize];
    renderer.begin(&Frame::new(width, height)).unwrap();
    renderer.draw_float(0..height, &mut rgba).unwrap();
    assert_eq!((renderer.pixel_error(), renderer.fallback()), (None, None));
    rgba
}

pub fn noise(length: usize, seed: u64) -> Vec<u8> {
    let mut bytes = vec![0; length];
    fastrand::Rng::with_seed(seed).fill(&mut bytes);
    bytes
}
