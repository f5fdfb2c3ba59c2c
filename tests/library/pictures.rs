use tetra::{ErrorKind, Frame, LoadOptions, Pixels, Program, Renderer};

use crate::support::{COPY, bytes, engines, floats, noise, program, renderer};

#[test]
fn any_layout_comes_out_as_it_went_in() {
    let mut random = fastrand::Rng::with_seed(1);
    for options in engines() {
        let mut renderer = Renderer::new(&program(COPY, Some("memory:in")), &options).unwrap();
        for round in 0..40 {
            let (size, components) = ([random.u32(1..20), random.u32(1..20)], random.usize(1..=4));
            let row = size[0] as usize * components;
            let stride = row + random.usize(0..5);
            let given = noise((size[1] as usize - 1) * stride + row, round);
            let pixels = given.chunks(stride).flat_map(|line| line[..row].chunks(components));
            let expected = Vec::from_iter(pixels.flat_map(|pixel| match *pixel {
                [grey] => [grey, grey, grey, 255],
                [r, g] => [r, g, 0, 255],
                [r, g, b] => [r, g, b, 255],
                _ => pixel.try_into().unwrap(),
            }));
            if round % 10 < 5 {
                renderer
                    .set_picture("in", &Pixels::bytes(&given, size, components).with_stride(stride))
                    .unwrap();
            } else {
                let given = Vec::from_iter(given.iter().map(|&level| f32::from(level) / 255.0));
                renderer
                    .set_picture("in", &Pixels::floats(&given, size, components).with_stride(stride))
                    .unwrap();
            }
            assert_eq!(bytes(&mut renderer, size), expected, "{size:?} {components} {stride}");
        }
    }
}

#[test]
fn floats_are_not_clamped() {
    let given = [-1e30, f32::INFINITY, 1e-40, 0.1, 2.0, 3.0, 4.0, -5.0];
    let mut renderer = renderer(COPY, Some("memory:in"));
    renderer.set_picture("in", &Pixels::floats(&given, [1, 2], 4)).unwrap();
    assert_eq!(floats(&mut renderer, [1, 2]), given);
}

#[test]
fn it_is_sampled_as_the_same_file_is() {
    let flat = "void mainImage(out vec4 c, vec2 at) { c = texture(iChannel0, at * at / 90. - .3); }";
    let cube =
        "void mainImage(out vec4 c, vec2 at) { c = texture(iChannel0, sin(at.xyx * vec3(.3, .5, .7))); }";
    let (folder, given) = (tempfile::tempdir().unwrap(), noise(6 * 8 * 8 * 3, 2));
    for (face, name) in given.chunks(8 * 8 * 3).zip(["a", "a_1", "a_2", "a_3", "a_4", "a_5"]) {
        image::save_buffer(folder.path().join(format!("{name}.png")), face, 8, 8, image::ColorType::Rgb8)
            .unwrap();
    }
    let file = folder.path().join("a.png");
    for (source, kind, layers) in [(flat, "", 1), (cube, "cubemap ", 6)] {
        for sampling in ["", ",nearest,clamp", ",linear,noflip", ",vflip,srgb"] {
            let mut from_file = renderer(source, Some(&format!("{kind}{}{sampling}", file.display())));
            let mut from_memory = renderer(source, Some(&format!("{kind}memory:a{sampling}")));
            let pixels = Pixels::bytes(&given[..layers * 8 * 8 * 3], [8, 8], 3).with_layers(layers as u32);
            from_memory.set_picture("a", &pixels).unwrap();
            assert_eq!(
                floats(&mut from_memory, [16; 2]),
                floats(&mut from_file, [16; 2]),
                "{kind}{sampling}"
            );
        }
    }
}

#[test]
fn a_volume_has_slices() {
    let source = "void mainImage(out vec4 c, vec2 at) { c = texelFetch(iChannel0, ivec3(1, 0, at.x), 0); }";
    let mut renderer = renderer(source, Some("volume memory:v"));
    renderer.set_picture("v", &Pixels::bytes(&[1, 2, 3, 4, 5, 6], [2, 1], 1).with_layers(3)).unwrap();
    assert_eq!(bytes(&mut renderer, [3, 1]), [2, 2, 2, 255, 4, 4, 4, 255, 6, 6, 6, 255]);
}

#[test]
fn it_can_be_the_input_and_survives_tetra_text() {
    let mut options = LoadOptions::default();
    options.input = Some("memory:clip".into());
    let text = Program::parse("copy.glsl", COPY, &options).unwrap().to_string();
    let mut renderer = renderer(&text, None);
    renderer.set_picture("clip", &Pixels::bytes(&[7], [1, 1], 1)).unwrap();
    assert_eq!(bytes(&mut renderer, [1, 1]), [7, 7, 7, 255]);
}

#[test]
fn a_wrong_picture_is_refused_and_the_last_one_stays() {
    let mut renderer = renderer(COPY, Some("memory:photo"));
    let unset = renderer.begin(&Frame::new(1, 1)).unwrap_err();
    assert_eq!(unset.message(), "nothing has supplied the picture `memory:photo`");

    let good = Pixels::bytes(&[9; 12], [2, 2], 3);
    renderer.set_picture("photo", &good).unwrap();
    assert_eq!(renderer.set_picture("foto", &good).unwrap_err().message(), "no channel reads `memory:foto`");
    for (pixels, cause) in [
        (Pixels::bytes(&[0; 5], [1, 1], 5), "1 to 4 components, not 5"),
        (Pixels::bytes(&[], [0, 3], 4), "it has 0 pixels"),
        (Pixels::bytes(&[], [u32::MAX; 2], 4).with_layers(u32::MAX), "must have from 1 to"),
        (Pixels::floats(&[0.0; 16], [2, 2], 3), "take 12 elements, not 16"),
        (good.with_stride(5), "a row alone has 6"),
        (good.with_stride(usize::MAX), "elements, not 12"),
        (good.with_layers(2), "not a cube map or a volume"),
    ] {
        let error = renderer.set_picture("photo", &pixels).unwrap_err();
        assert!(error.kind() == ErrorKind::Usage && error.message().contains(cause), "{error}");
    }
    assert_eq!(bytes(&mut renderer, [1, 1]), [9, 9, 9, 255]);
}
