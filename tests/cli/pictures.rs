//! The formats that need no ffmpeg, decoded again.

use std::io::Cursor;

use image::codecs::gif::GifDecoder;
use image::codecs::png::PngDecoder;
use image::{AnimationDecoder, ColorType, Frame};

use crate::support::{Folder, assert_close, ramp};

fn rgb(frame: &Frame) -> Vec<u8> {
    frame.buffer().pixels().flat_map(|pixel| [pixel[0], pixel[1], pixel[2]]).collect()
}

fn milliseconds(frame: &Frame) -> f64 {
    std::time::Duration::from(frame.delay()).as_secs_f64() * 1e3
}

#[test]
fn a_png_is_opaque_unless_asked() {
    let folder = Folder::new();
    let quiet = folder.ok("render ramp.tetra --size 37X21 --frames 9 -o a.PNG");
    assert!(quiet.bytes.is_empty() && quiet.messages.is_empty());
    let opaque = folder.picture("a.PNG");
    assert_eq!((opaque.width(), opaque.height(), opaque.color()), (37, 21, ColorType::Rgb8));
    assert_close(opaque.as_bytes(), &ramp(37, 21, 9), 0);

    folder.ok("render ramp.tetra --size 37x21 --frames 9 -o b.png --alpha");
    let clear = folder.picture("b.png");
    assert_eq!(clear.to_rgb8().as_raw(), opaque.as_bytes());
    assert!(clear.to_rgba8().pixels().all(|pixel| pixel[3] == 102));
}

#[test]
fn strips_meet_without_a_seam() {
    let folder = Folder::new();
    folder.ok("render ramp.tetra --size 4096x515 -o wide.png");
    assert_close(folder.picture("wide.png").as_bytes(), &ramp(4096, 515, 0), 0);
}

#[test]
fn sixteen_bits_are_clamped_and_rounded() {
    let folder = Folder::new().with("deep.tetra", "ld $retval, 2.0, -1.0, 0.001, nan\n");
    folder.ok("render deep.tetra --size 2x1 -o a.png --depth 16 --alpha");
    assert_eq!(folder.picture("a.png").as_rgba16().unwrap().as_raw()[4..], [65_535, 0, 66, 0]);
    folder.ok("render deep.tetra --size 2x1 -o a.png --depth 16");
    assert_eq!(folder.picture("a.png").as_rgb16().unwrap().as_raw()[3..], [65_535, 0, 66]);
}

#[test]
fn an_exr_keeps_the_shaders_own_floats() {
    let folder = Folder::new().with("bright.tetra", "ld $retval, $fragCoord, -2.5, 0.25\n");
    // Two strips, and a last block that is not full.
    for (size, option, channels) in
        [((4096, 133), "", &["B", "G", "R"][..]), ((3, 2), "--alpha", &["A", "B", "G", "R"])]
    {
        folder.ok(&format!("render bright.tetra --size {}x{} -o a.exr {option}", size.0, size.1));
        let layer = exr::prelude::read_first_flat_layer_from_file(folder.path("a.exr")).unwrap().layer_data;
        assert_eq!((layer.size.width(), layer.size.height()), size);
        assert!(
            layer
                .channel_data
                .list
                .iter()
                .map(|channel| channel.name.to_string())
                .eq(channels.iter().copied())
        );
        for (channel, name) in layer.channel_data.list.iter().zip(channels) {
            let expected = (0..size.0 * size.1).map(|index| match *name {
                "R" => (index % size.0) as f32 + 0.5,
                "G" => (size.1 - index / size.0) as f32 - 0.5,
                "B" => -2.5,
                _ => 0.25,
            });
            assert!(channel.sample_data.values_as_f32().eq(expected), "{name}");
        }
    }
}

#[test]
fn a_jpeg_follows_its_quality() {
    let folder = Folder::new();
    folder.ok("render ramp.tetra --size 65x49 -o good.jpg");
    folder.ok("render ramp.tetra --size 65x49 -o poor.jpeg --quality 10");
    assert_close(folder.picture("good.jpg").as_bytes(), &ramp(65, 49, 0), 6);
    assert!(folder.read("poor.jpeg").len() < folder.read("good.jpg").len());
}

#[test]
fn an_apng_loops_with_exact_pixels_and_rate() {
    let folder = Folder::new();
    folder.ok("render ramp.tetra --size 33x17 --frames 3..7 --fps 29.97 -o a.apng");
    let file = folder.read("a.apng");
    let frames =
        PngDecoder::new(Cursor::new(&file)).unwrap().apng().unwrap().into_frames().collect_frames().unwrap();
    assert_eq!(frames.len(), 5);
    for (frame, number) in frames.iter().zip(3..) {
        assert_close(&rgb(frame), &ramp(33, 17, number), 0);
        assert!((milliseconds(frame) - 1001.0 / 30.0).abs() < 0.001);
    }
    let reader = png::Decoder::new(Cursor::new(&file)).read_info().unwrap();
    assert_eq!(reader.info().animation_control.unwrap().num_plays, 0);
    assert_eq!(folder.names("."), ["a.apng", "counter.tetra", "ramp.tetra"]);
}

#[test]
fn a_gif_loops_and_keeps_time() {
    let folder = Folder::new();
    assert_eq!(folder.ok("render ramp.tetra --size 15x9 --duration 1 --fps 30 -o a.gif").messages, "");
    let file = folder.read("a.gif");
    let frames = GifDecoder::new(Cursor::new(&file)).unwrap().into_frames().collect_frames().unwrap();
    assert_eq!(frames.len(), 30);
    frames.iter().zip(0..).for_each(|(frame, number)| assert_close(&rgb(frame), &ramp(15, 9, number), 0));
    assert_eq!(frames.iter().map(milliseconds).sum::<f64>().round(), 1000.0);
    assert_eq!(gif::DecodeOptions::new().read_info(&file[..]).unwrap().repeat(), gif::Repeat::Infinite);

    folder.ok("render ramp.tetra --size 4x4 --frames 0..1 -o clear.gif --alpha --fps 60").says("--fps 50");
    assert!(folder.picture("clear.gif").to_rgba8().pixels().all(|pixel| pixel[3] == 0));
}

#[test]
fn a_gif_of_many_colours_is_dithered_at_any_size() {
    let folder = Folder::new();
    folder.ok("render ramp.tetra --size 256x256 --fps 25 -o a.gif");
    let blurred = |rgb| {
        let picture = image::RgbImage::from_raw(256, 256, rgb).unwrap();
        image::imageops::crop_imm(&image::imageops::blur(&picture, 2.0), 32, 32, 192, 192)
            .to_image()
            .into_raw()
    };
    assert_close(&blurred(folder.picture("a.gif").to_rgb8().into_raw()), &blurred(ramp(256, 256, 0)), 3);

    let folder = folder
        .with("noise.tetra", "dot $d, $fragCoord, $fragCoord\nld $c, $d, $fragCoord\nsin $retval, $c\n");
    for size in ["1x2000", "2000x1", "2x1000"] {
        folder.ok(&format!("render noise.tetra --size {size} --fps 25 -o b.gif"));
        assert_eq!(folder.picture("b.gif").as_bytes().len(), 2000 * 4);
    }
}

#[test]
fn raw_frames_go_to_standard_output() {
    let folder = Folder::new();
    let raw = |options: &str| {
        folder.ok(&format!("render ramp.tetra --size 5x3 --frames 1..2 -o - {options}")).bytes
    };
    let expected = [ramp(5, 3, 1), ramp(5, 3, 2)].concat();
    assert_eq!(raw("--format rgb24"), expected);
    let with_alpha =
        |alpha| expected.chunks(3).flat_map(|it| [it[0], it[1], it[2], alpha]).collect::<Vec<_>>();
    assert_eq!(raw("--format rgba"), with_alpha(255));
    assert_eq!(raw("--format rgba --alpha"), with_alpha(102));

    folder.ok("render ramp.tetra --size 5x3 --frames 1..2 -o a.y4m");
    assert_eq!(raw("--format y4m"), folder.read("a.y4m"));
    assert!(folder.read("a.y4m").starts_with(b"YUV4MPEG2 W5 H3 F60:1 "));
}

#[test]
fn samples_soften_an_edge() {
    let folder =
        Folder::new().with("edge.tetra", "ld $v, $fragCoord.x\nstep $v, 1.5\nld $retval, $v, $v, $v\n");
    let row = |options: &str| {
        folder.ok(&format!("render edge.tetra --size 3x1 -o - --format rgb24 {options}")).bytes
    };
    assert_eq!(row(""), [0, 0, 0, 255, 255, 255, 255, 255, 255]);
    assert_eq!(row("--samples 16"), [0, 0, 0, 128, 128, 128, 255, 255, 255]);
}

#[test]
fn a_late_start_has_the_buffers_history() {
    let frame = Folder::new().ok("render counter.tetra --size 1x1 --frames 99 -o - --format rgb24");
    assert_eq!(frame.bytes, [100, 0, 0]);
}

#[test]
fn several_inputs_go_on_past_a_failure() {
    let folder = Folder::new().with("bad.tetra", "jump\n").with("é##.tetra", "ld $retval, 1.0, 0.0, 0.0\n");
    let run = folder
        .fails("render ramp.tetra bad.tetra é##.tetra --size 2x2 --frames 0..1 -o out/{name}-%02d.png", 1);
    run.says("1 of 3 files failed:\n  bad.tetra: bad.tetra:1:1: ");
    assert_eq!(folder.names("out"), ["ramp-00.png", "ramp-01.png", "é##-00.png", "é##-01.png"]);
    assert_close(folder.picture("out/ramp-01.png").as_bytes(), &ramp(2, 2, 1), 0);
}

#[test]
fn grey_paletted_and_deep_textures_give_their_colours() {
    use png::{BitDepth, ColorType};

    let source = ".channel 0, \"two.png\", nearest\ntexel $retval, 0, $fragCoord, 0";
    let folder = Folder::new().with("copy.tetra", source);
    let deep = [0x12, 0x34, 0x12, 0x34, 0x12, 0x34, 0xff, 0xff, 0xff, 0xff, 0xff, 0xff];
    let cases: [(_, _, &[u8], u16); 6] = [
        (ColorType::Grayscale, BitDepth::One, &[0b0100_0000], 0),
        (ColorType::Grayscale, BitDepth::Eight, &[0x33, 0xff], 0x3333),
        (ColorType::GrayscaleAlpha, BitDepth::Eight, &[0x33, 0xff, 0xff, 0xff], 0x3333),
        (ColorType::Indexed, BitDepth::Four, &[0x10], 0x3333),
        (ColorType::Grayscale, BitDepth::Sixteen, &deep[4..8], 0x1234),
        (ColorType::Rgb, BitDepth::Sixteen, &deep, 0x1234),
    ];
    for (colour, depth, row, grey) in cases {
        let mut encoder = png::Encoder::new(std::fs::File::create(folder.path("two.png")).unwrap(), 2, 1);
        encoder.set_color(colour);
        encoder.set_depth(depth);
        if colour == ColorType::Indexed {
            encoder.set_palette(&[0xff, 0xff, 0xff, 0x33, 0x33, 0x33]);
        }
        encoder.write_header().unwrap().write_image_data(row).unwrap();
        folder.ok("render copy.tetra --size 2x1 --depth 16 -o copy.png");
        let copy = folder.picture("copy.png").into_rgb16().into_raw();
        assert_eq!(copy, [[grey; 3], [u16::MAX; 3]].concat(), "{colour:?} {depth:?}");
    }
}

#[test]
fn an_edge_is_as_soft_in_sixteen_bits_and_keeps_its_colour_with_alpha() {
    let shader = "void mainImage(out vec4 c, vec2 p) { if (p.x > .5) discard; c = vec4(10); }";
    let folder = Folder::new().with("edge.glsl", shader);
    let pixel = |options: &str| {
        folder.ok(&format!("render edge.glsl --size 1x1 --samples 4 -o a.png {options}"));
        folder.picture("a.png").into_rgba8().into_raw()
    };
    for depth in ["", "--depth 16"] {
        assert_eq!(pixel(depth), [128, 128, 128, 255]);
        assert_eq!(pixel(&format!("--alpha {depth}")), [255, 255, 255, 128]);
    }
}

#[test]
fn a_texture_is_found_whatever_its_path_looks_like() {
    let copy = "texel $retval, 0, $fragCoord, 0";
    let named = format!(".channel 0, \"1\u{202f}PM.png\"\n{copy}");
    let folder = Folder::new().with("copy.tetra", copy).with("named.tetra", &named);
    folder.ok("render ramp.tetra --size 4x4 -o ramp.png");
    std::fs::create_dir(folder.path("Volume 2")).unwrap();
    for name in ["1\u{202f}PM.png", "Volume 2/a.png"] {
        std::fs::copy(folder.path("ramp.png"), folder.path(name)).unwrap();
    }
    folder.ok("render named.tetra --size 4x4 -o a.png");
    let mut command = folder.command("render copy.tetra --size 4x4 -o b.png --channel0");
    crate::support::finish(command.arg("Volume 2/a.png"), 0);
    assert!(
        folder.read("a.png") == folder.read("ramp.png") && folder.read("b.png") == folder.read("ramp.png")
    );
}
