use image::codecs::gif::GifEncoder;
use image::codecs::jpeg::JpegEncoder;
use image::codecs::png::PngEncoder;
use image::codecs::webp::WebPEncoder;
use image::{Delay, DynamicImage, ImageBuffer, ImageEncoder, ImageFormat, Rgb, Rgb32FImage, Rgba, RgbaImage};
use tetra::{Frame, MediaInfo};

use crate::support::*;

#[test]
fn every_format_is_read_the_right_way_up() {
    let (folder, picture) = (Folder::new(), DynamicImage::from(quarters(64, 32)));
    for extension in ["png", "jpg", "webp", "gif", "bmp", "tga", "tiff", "exr", "hdr"] {
        let name = format!("picture.{extension}");
        match extension {
            "exr" | "hdr" => folder.save(&name, picture.to_rgb32f()),
            _ => folder.save(&name, picture.clone()),
        }
        let (size, found) = folder.quarters(&name);
        assert_eq!(size, [64, 32], "{name}");
        assert_close(
            &found,
            [RED, GREEN, BLUE, WHITE].as_flattened(),
            if extension == "jpg" { 2 } else { 0 },
        );
    }
    assert_eq!(folder.quarters("picture.png, noflip").1, [BLUE, WHITE, RED, GREEN].as_flattened());
}

#[test]
fn content_decides_and_not_the_name() {
    let folder = Folder::new();
    for name in ["saved.jpg", "download", "clip.mp4", "PHOTO.WEBP"] {
        folder.write(name, encoded(flat(RED), ImageFormat::WebP));
        assert_eq!(folder.value(CENTRE, name, 0.0), [1.0, 0.0, 0.0, 1.0], "{name}");
    }
}

#[test]
fn depth_range_and_alpha_are_kept() {
    let folder = Folder::new();
    for name in ["deep.png", "deep.tiff"] {
        folder.save(name, ImageBuffer::from_pixel(1, 1, Rgb([1u16, 2, 65_535])));
        assert_eq!(folder.value(FETCH, name, 0.0), [1.0 / 65_535.0, 2.0 / 65_535.0, 1.0, 1.0], "{name}");
    }
    for name in ["bright.exr", "bright.hdr"] {
        folder.save(name, Rgb32FImage::from_pixel(1, 1, Rgb([64.0, 8.0, 0.5])));
        assert_eq!(folder.value(FETCH, name, 0.0), [64.0, 8.0, 0.5, 1.0], "{name}");
    }
    for name in ["clear.png", "clear.webp", "clear.tga", "clear.tiff", "clear.bmp"] {
        folder.save(name, RgbaImage::from_pixel(1, 1, Rgba([255, 0, 0, 51])));
        assert_eq!(
            folder.value(&format!("round(255. * {FETCH})"), name, 0.0),
            [255.0, 0.0, 0.0, 51.0],
            "{name}"
        );
    }
}

fn write_turned(mut encoder: impl ImageEncoder, orientation: u8) {
    // A big-endian TIFF header, and a directory whose one entry is Orientation.
    let exif = [&b"MM\0*\0\0\0\x08\0\x01\x01\x12\0\x03\0\0\0\x01\0"[..], &[orientation], &[0; 6]].concat();
    encoder.set_exif_metadata(exif).unwrap();
    quarters(64, 32).write_with_encoder(encoder).unwrap();
}

#[test]
fn all_eight_exif_orientations_are_obeyed() {
    let folder = Folder::new();
    let upright = [
        [RED, GREEN, BLUE, WHITE],
        [GREEN, RED, WHITE, BLUE],
        [WHITE, BLUE, GREEN, RED],
        [BLUE, WHITE, RED, GREEN],
        [RED, BLUE, GREEN, WHITE],
        [BLUE, RED, WHITE, GREEN],
        [WHITE, GREEN, BLUE, RED],
        [GREEN, WHITE, RED, BLUE],
    ];
    for (orientation, expected) in (1..).zip(upright) {
        let [mut jpeg, mut png, mut webp] = [const { Vec::new() }; 3];
        write_turned(JpegEncoder::new_with_quality(&mut jpeg, 95), orientation);
        write_turned(PngEncoder::new(&mut png), orientation);
        write_turned(WebPEncoder::new_lossless(&mut webp), orientation);
        for bytes in [jpeg, png, webp] {
            folder.write("photo", bytes);
            let (size, found) = folder.quarters("photo");
            assert_eq!(size, if orientation < 5 { [64, 32] } else { [32, 64] });
            assert_eq!(MediaInfo::of(folder.path("photo")).unwrap().size, Some(size));
            assert_close(&found, expected.as_flattened(), 2);
        }
    }
}

#[test]
fn a_sequence_shows_a_picture_in_each_frame_and_loops() {
    let folder = Folder::new();
    for (number, colour) in [(8, RED), (9, GREEN), (10, BLUE)] {
        folder.save(&format!("shot{number}.png"), flat(colour));
    }
    assert_eq!(MediaInfo::of(folder.path("shot#.png")).unwrap().frames, Some(3));
    for pattern in ["\"shot##.png\"", "\"shot%d.png\""] {
        let mut renderer = folder.renderer(CENTRE, pattern);
        for number in [0, 1, 2, 3, 1000, 2, 0] {
            let found = colours(&mut renderer, &frame([1, 1], number, 30_000.0 / 1001.0));
            assert_eq!(found, [RED, GREEN, BLUE][number as usize % 3], "{pattern}, frame {number}");
        }
    }
    folder.save("shot9.png", quarters(2, 2));
    let error = folder.renderer(CENTRE, "\"shot#.png\"").begin(&frame([1, 1], 1, 30.0)).unwrap_err();
    assert!(error.message().ends_with("shot9.png: it is 2x2, but its sequence is 4x4"), "{error}");
}

#[test]
fn an_animation_keeps_each_pictures_own_delay() {
    let (folder, mut bytes) = (Folder::new(), Vec::new());
    // Browsers show a picture that has no delay for 100 ms.
    let pictures = [(RED, 200), (GREEN, 0), (BLUE, 700)].map(|(colour, delay)| {
        let rgba = DynamicImage::from(flat(colour)).into_rgba8();
        image::Frame::from_parts(rgba, 0, 0, Delay::from_numer_denom_ms(delay, 1))
    });
    GifEncoder::new(&mut bytes).encode_frames(pictures).unwrap();
    folder.write("loop.gif", bytes);
    assert_eq!(MediaInfo::of(folder.path("loop.gif")).unwrap().seconds, Some(1.0));
    let mut renderer = folder.renderer(CENTRE, "loop.gif");
    for (tenths, expected) in
        [(0, RED), (1, RED), (2, GREEN), (3, BLUE), (9, BLUE), (10, RED), (52, GREEN), (1, RED)]
    {
        assert_eq!(colours(&mut renderer, &frame([1, 1], tenths, 10.0)), expected, "at {tenths} tenths");
    }
    assert_eq!(folder.value(SIZE_AND_TIME, "loop.gif", 2.25), [4.0, 4.0, 1.0, 0.25]);
}

#[test]
fn a_volume_holds_bytes_or_floats_and_is_never_flipped() {
    let folder = Folder::new();
    let header = |format: u8| [&b"BIN\0\x01\0\0\0\x02\0\0\0\x01\0\0\0\x01\0"[..], &[format, 0]].concat();
    folder.write("bytes.bin", [header(0), vec![0, 255]].concat());
    folder.write("floats.bin", [header(10), [-3f32, 7.5].map(f32::to_le_bytes).concat()].concat());
    for (channel, expected) in [("volume bytes.bin, vflip", [1.0, 0.0]), ("volume floats.bin", [7.5, -3.0])] {
        let mut renderer = folder.renderer("texelFetch(iChannel0, ivec3(p, 0), 0)", channel);
        assert_eq!(floats(&mut renderer, &Frame::new(1, 2)), expected.map(|red| [red, 0.0, 0.0, 1.0]));
    }
}
