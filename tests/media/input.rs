//! Which channels take the file that a shader filters.

use tetra::{Frame, Options, Renderer};

use crate::support::*;

#[test]
fn one_renderer_filters_files_of_any_size_and_depth() {
    let folder = Folder::new();
    folder.save("small.png", flat(RED));
    folder.save("large.bmp", quarters(8, 6));
    folder.save("deep.png", image::DynamicImage::from(quarters(2, 4)).into_rgb16());
    let mut program = folder.program(&shader("texture(iChannel0, p / iChannelResolution[0].xy)"));
    let mut renderer = Renderer::new(&program, &Options::default()).unwrap();
    for name in ["small.png", "large.bmp", "missing.png", "deep.png", "small.png"] {
        program.set_input(folder.path(name));
        if name == "missing.png" {
            assert!(renderer.reload(&program).is_err() && renderer.begin(&Frame::new(1, 1)).is_err());
            continue;
        }
        renderer.reload(&program).unwrap();
        let picture = folder.picture(name).into_rgb8();
        assert_eq!(
            colours(&mut renderer, &Frame::new(picture.width(), picture.height())),
            *picture,
            "{name}"
        );
    }
}

#[test]
fn the_input_replaces_a_video_and_leaves_buffers_and_noise() {
    let folder = Folder::new();
    let mut program = folder.program(&export(&[
        pass("image", &shader(CENTRE), &[input("buffer", 258, "")]),
        pass("buffer", &shader(CENTRE), &[input("texture", 0, "noise.png")]),
        pass("buffer", &shader(FETCH), &[input("webcam", 31, "")]),
    ]));
    program.set_input("holiday.mp4");
    let uses =
        Vec::from_iter(program.media().into_iter().map(|used| format!("{}: {}", used.pass, used.name)));
    assert_eq!(uses, ["Buffer A: noise.png", "Buffer B: holiday.mp4"]);
}
