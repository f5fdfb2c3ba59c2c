//! A file that cannot be used gets an error that names it.

use image::{DynamicImage, ImageFormat, RgbImage};
use tetra::{ErrorKind, Frame};

use crate::support::*;

/// Why a channel cannot show its first two seconds.
#[track_caller]
fn refusal(folder: &Folder, name: &str) -> String {
    let played = folder
        .try_renderer(CENTRE, name)
        .and_then(|mut renderer| (0..4).try_for_each(|number| renderer.begin(&frame([1, 1], number, 2.0))));
    let Err(error) = played else { panic!("{name} was taken") };
    assert_eq!(error.kind(), ErrorKind::Media, "{error}");
    assert!(error.message().contains(name), "{error}");
    error.report()
}

fn noise() -> DynamicImage {
    let mut dice = fastrand::Rng::with_seed(1);
    RgbImage::from_fn(32, 32, |_, _| [dice.u8(..), dice.u8(..8), 0].into()).into()
}

/// A good file of each kind that needs no ffmpeg.
fn samples() -> Vec<(String, Vec<u8>)> {
    let picture = |extension: &str| {
        let format = ImageFormat::from_extension(extension).unwrap();
        let picture = if matches!(extension, "exr" | "hdr") { noise().into_rgb32f().into() } else { noise() };
        (format!("file.{extension}"), encoded(picture, format))
    };
    let pictures = ["png", "jpg", "webp", "gif", "bmp", "tga", "tiff", "exr", "hdr"].map(picture);
    pictures.into_iter().chain([("file.wav".into(), wav(8000, &[[999; 2]; 4000]))]).collect()
}

#[test]
fn empty_files_web_pages_and_halves() {
    let folder = Folder::new();
    let mut files = samples();
    if has_ffmpeg() {
        let names = ["file.mp4", "file.webm", "file.mkv", "file.avi", "file.flac", "file.m4a"];
        let sources = "-f lavfi -i testsrc=s=64x32:d=2,noise=alls=60:allf=t -f lavfi -i anoisesrc=d=2";
        folder.ffmpeg(&format!("{sources} {} -movflags faststart fast.mp4", names.join(" ")));
        files.extend(names.into_iter().chain(["fast.mp4"]).map(|name| (name.into(), folder.read(name))));
    }
    for (name, bytes) in files {
        folder.write(&name, "");
        assert!(refusal(&folder, &name).contains("it is empty"), "{name}");
        folder.write(&name, "<!DOCTYPE html><title>403 Forbidden</title>");
        refusal(&folder, &name);
        folder.write(&name, &bytes[..bytes.len() / 2]);
        refusal(&folder, &name);
    }
}

#[test]
fn changed_bytes_never_panic() {
    let (folder, mut dice) = (Folder::new(), fastrand::Rng::with_seed(2));
    let mut program = folder.program(&shader(CENTRE));
    let mut renderer = tetra::Renderer::new(&program, &Default::default()).unwrap();
    let mut refused = 0;
    for (name, good) in samples() {
        for case in 0..8 {
            let (name, mut bytes) = (format!("{case}-{name}"), good.clone());
            for _ in 0..3 {
                bytes[dice.usize(12..good.len().min(400))] = dice.u8(..);
            }
            folder.write(&name, bytes);
            program.set_input(folder.path(&name));
            if let Err(error) = renderer.reload(&program).and_then(|()| renderer.begin(&Frame::new(1, 1))) {
                assert!(error.message().contains(&name), "{error}");
                refused += 1;
            }
        }
    }
    assert!(refused > 10, "{refused}");
}

#[test]
fn what_is_not_supported_says_what_is() {
    let folder = Folder::new();
    folder.write("phone.heic", b"\0\0\0\x18ftypheic\0\0\0\0mif1heic");
    folder.write("web.avif", b"\0\0\0\x1cftypavif\0\0\0\0avifmif1miaf");
    for name in ["phone.heic", "web.avif"] {
        assert!(refusal(&folder, name).contains("pictures can be PNG, JPEG"), "{name}");
    }
    if has_ffmpeg() {
        folder.ffmpeg("-f lavfi -i color=s=16x16:d=0.04 -pix_fmt pal8 palette.tiff");
        assert!(refusal(&folder, "palette.tiff").contains("save it again as RGB"));
    }
    folder.save("shots/1.png", flat(RED));
    assert!(refusal(&folder, "shots").contains("####.png"));
}

#[test]
fn the_limits_are_named() {
    let folder = Folder::new();
    let mut bmp = encoded(flat(RED), ImageFormat::Bmp);
    bmp[18..26].copy_from_slice([9000u32; 2].map(u32::to_le_bytes).as_flattened());
    folder.write("huge.bmp", bmp);
    assert!(refusal(&folder, "huge.bmp").contains("more than 67108864 texels"));
    folder.write("slow.wav", wav(5, &[[0; 2]; 9]));
    assert!(refusal(&folder, "slow.wav").contains("1000 to 768000"));
    folder.write("none.wav", wav(8000, &[]));
    assert!(refusal(&folder, "none.wav").contains("no samples"));
    if has_ffmpeg() {
        folder.ffmpeg("-f lavfi -i color=s=16x16:r=1/3600 -frames:v 26 -c:v ffv1 day.mkv");
        assert!(refusal(&folder, "day.mkv").contains("24 hours"));
    }
}

#[test]
fn a_playlist_cannot_pull_in_other_files() {
    if !has_ffmpeg() {
        return;
    }
    let folder = Folder::new().with("list.mp4", "ffconcat version 1.0\nfile other.mkv\n");
    folder.ffmpeg("-f lavfi -i color=s=16x16:d=1 -c:v ffv1 other.mkv");
    assert!(refusal(&folder, "list.mp4").contains("not supported"));
}
