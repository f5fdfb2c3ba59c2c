//! The Tetra that GLSL becomes.

use tetra::{Frame, LoadOptions, Options, Program, Renderer};

use crate::support::{compiled, load};

#[test]
fn keeps_names_fuses_products_and_drops_what_is_unused() {
    let program = compiled(
        "float gain = 2., idle = 3.;
         float unused() { return idle; }
         float wave(float x) { return sin(x * gain - 1.) / 4.; }
         vec4 main(vec2 pixel) {
             vec4 colour;
             for (int i = 0; i < 3; i++) colour[i] += wave(pixel.x);
             return colour;
         }",
    );
    assert!(program.to_string().lines().eq(include_str!("output.tetra").lines()), "{program}");
}

#[test]
fn the_examples_render_the_same_from_their_tetra() {
    for example in ["showcase.glsl", "ink"] {
        let program = load(format!("{}/examples/{example}", env!("CARGO_MANIFEST_DIR"))).unwrap();
        let reread = Program::parse("compiled.tetra", program.to_string(), &LoadOptions::default()).unwrap();
        let [first, second] = [program, reread].map(|program| {
            let mut renderer = Renderer::new(&program, &Options::default()).unwrap();
            let mut picture = vec![0; 16 * 9 * 4];
            renderer.render(&Frame::new(16, 9), &mut picture).unwrap();
            assert_eq!(renderer.pixel_error(), None);
            picture
        });
        assert_eq!(first, second, "{example}");
        assert!(first.chunks(4).any(|pixel| *pixel != first[..4]), "{example} is one colour");
    }
}
