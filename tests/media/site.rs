//! The rules of Shadertoy's player that change pictures.

use serde_json::json;
use tetra::{Frame, Options, Renderer};

use crate::support::*;

#[test]
fn the_grey_pictures_read_as_red() {
    let folder = Folder::new();
    for alias in ["tex10.png", "tex12.png", "tex15.png", "tex19.png"] {
        let source = input("texture", 0, &format!("/presets/{alias}"));
        folder.write("grey.json", image_export("vec4(texture(iChannel0, p).gba, 1)", source));
        folder.render("grey.json", 0).shows(BLUE).says("stand-in");
        folder.save(alias, flat([90; 3]));
        folder.render("grey.json", 0).shows(BLUE).warns(0);
    }
    // A grey picture of the user's own stays grey.
    folder.save("own.png", image::GrayImage::from_pixel(1, 1, [255].into()));
    assert_eq!(folder.value(CENTRE, "own.png", 0.0), [1.0; 4]);
}

#[test]
fn the_noise_is_linked_in_file_order_and_then_flipped() {
    let folder = Folder::new();
    let path = "/media/a/f735bee5b64ef98879dc618b016ecf7939a5756040c2cde21ccb15e69a6e1cfb.png";
    for (vflip, step) in [(false, 17), (true, 239)] {
        let here = "texelFetch(iChannel0, ivec2(p) * 50, 0).rb";
        let there = format!("texelFetch(iChannel0, (ivec2(p) * 50 + ivec2(37, {step})) & 255, 0).ga");
        let varies = format!("{here} != texelFetch(iChannel0, ivec2(p) * 50 + 1, 0).rb");
        let colour = format!("vec4({here} == {there}, {varies}, iChannelResolution[0].x == 256., 1)");
        let mut noise = input("texture", 30, path);
        noise["sampler"]["vflip"] = vflip.into();
        folder.write("noise.json", image_export(&colour, noise));
        assert_eq!(folder.render("noise.json", 0).bytes, [255; 12]);
    }
    folder.render("noise.json --strict", 1).says("f735bee5");
}

#[test]
fn an_empty_channel_and_an_idle_key_are_opaque() {
    let folder = Folder::new().with("alpha.glsl", &shader("texture(iChannel0, p).aaaa"));
    folder.render("alpha.glsl", 0).shows(WHITE);
    assert_eq!(folder.value(CENTRE, "keyboard", 0.0), [0.0, 0.0, 0.0, 1.0]);
    let sizes = "vec4(textureSize(iChannel0, 0), iChannelResolution[0].xz)";
    assert_eq!(folder.value(sizes, "blank", 0.0), [1.0, 1.0, 0.0, 0.0]);
    assert_eq!(folder.value(SIZE_AND_TIME, "keyboard", 5.0), [256.0, 3.0, 1.0, 0.0]);
}

#[test]
fn the_keyboard_is_never_filtered() {
    let source = image_export("texture(iChannel0, vec2(65.1 / 256., 0.25))", input("keyboard", 33, ""));
    let mut renderer = Renderer::new(&Folder::new().program(&source), &Options::default()).unwrap();
    let mut frame = Frame::new(1, 1);
    frame.keys[0][65] = true;
    assert_eq!(colours(&mut renderer, &frame), RED);
}

#[test]
fn a_deleted_pass_keeps_its_type_and_size() {
    let folder = Folder::new();
    let size = "vec4(iChannelResolution[0].xy / 4., 0, 1) + texture(iChannel0, p)";
    folder.write("buffer.json", image_export(size, input("buffer", 257, "")));
    folder.render("buffer.json", 0).shows([128, 128, 0]).says("there is no such pass");
    folder.write("cube.json", image_export("texture(iChannel0, vec3(1, 0, 0))", input("cubemap", 41, "")));
    folder.render("cube.json", 0).shows(BLACK).says("Cube A");
}

#[test]
fn a_buffer_has_the_wrap_mode_of_its_last_reader() {
    let folder = Folder::new();
    for (first, last, expected) in [("clamp", "repeat", RED), ("repeat", "clamp", GREEN)] {
        let readers =
            [first, last].map(|wrap| json!({"ctype": "buffer", "id": 257, "sampler": {"wrap": wrap}}));
        let buffer = pass("buffer", &shader("vec4(p.x < 1., p.x > 1., 0, 1)"), &[]);
        let image = pass("image", &shader("texture(iChannel0, vec2(1.25))"), &readers);
        folder.write("wrap.json", export(&[image, buffer]));
        folder.render("wrap.json", 0).shows(expected);
    }
}

#[test]
fn a_flipped_cube_map_swaps_its_top_and_bottom() {
    let folder = Folder::new();
    for (face, colour) in
        ["", "_1", "_2", "_3", "_4", "_5"].iter().zip([WHITE, BLACK, RED, BLUE, GREEN, BLACK])
    {
        folder.save(&format!("sky{face}.png"), flat(colour));
    }
    let up = "texture(iChannel0, vec3(0, 1, 0))";
    assert_eq!(folder.value(up, "cubemap sky.png", 0.0), [1.0, 0.0, 0.0, 1.0]);
    assert_eq!(folder.value(up, "cubemap sky.png, vflip", 0.0), [0.0, 0.0, 1.0, 1.0]);
}

#[test]
fn the_sites_cube_maps_have_no_resolution() {
    let size = "vec4(iChannelResolution[0].xy, textureSize(iChannel0, 0).x == 64, 1)";
    let folder = Folder::new().with("size.glsl", &shader(size));
    folder.render("size.glsl --channel0 stock:forest-blurred", 0).shows(BLUE);
}

#[test]
fn an_exports_srgb_flag_is_ignored() {
    let folder = Folder::new();
    let mut grey = input("texture", 0, "grey.png");
    grey["sampler"]["srgb"] = "true".into();
    folder.save("grey.png", flat([128; 3]));
    folder.write("grey.json", image_export(CENTRE, grey));
    folder.render("grey.json", 0).shows([128; 3]);
    folder.render("grey.json --channel0 grey.png,srgb", 0).shows([55; 3]);
}

#[test]
fn the_date_turns_at_midnight() {
    let folder = Folder::new().with("date.glsl", &shader("vec4(iDate.zwy / 255., 1)"));
    folder.render("date.glsl --date 2025-06-21T23:59:59 --time 101", 0).shows([22, 100, 5]);
    folder.render("date.glsl --date 2025-06-30T23:59:59 --time 1", 0).shows([1, 0, 6]);
    folder.render("date.glsl --time 86407", 0).shows([2, 7, 0]);
}
