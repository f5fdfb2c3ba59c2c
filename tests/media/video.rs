use tetra::{MediaInfo, Renderer};

use crate::support::*;

/// Reads the number that a picture of [`numbered`] shows.
const NUMBER: &str = "vec4(dot(step(0.5, vec4(BIT(0.), BIT(1.), BIT(2.), BIT(3.))), vec4(1, 2, 4, 8))
    + dot(step(0.5, vec4(BIT(4.), BIT(5.), BIT(6.), BIT(7.))), vec4(16, 32, 64, 128)), iChannelTime[0], 0, 0)";

const RAW: &str = "-f rawvideo -pix_fmt gray -s 64x16";

/// A folder with `numbers.raw`: pictures whose eight columns are the bits of their numbers.
fn numbered(count: u8) -> Folder {
    let folder = Folder::new();
    let picture = |number: u8| (0..64 * 16).map(move |index| 255 * (number >> (index % 64 / 8) & 1));
    folder.write("numbers.raw", Vec::from_iter((0..count).flat_map(picture)));
    folder
}

fn player(folder: &Folder, name: &str) -> Renderer {
    folder.renderer(NUMBER, &format!("{name}\n#define BIT(n) texture(iChannel0, vec2((n + .5) / 8., .5)).g"))
}

#[track_caller]
fn shown(player: &mut Renderer, number: u32, rate: f64) -> u32 {
    floats(player, &frame([1, 1], number, rate))[0][0] as u32
}

#[test]
fn seeks_and_loops_give_exact_pictures_in_every_container() {
    if !has_ffmpeg() {
        return;
    }
    let folder = numbered(250);
    let outputs = [
        ("b-frames.mp4", "-g 40 -bf 3"),
        ("open-gop.mkv", "-x264-params keyint=30:open-gop=1:scenecut=0"),
        ("late.ts", "-c:v libx264 -g 40 -output_ts_offset 100"),
        ("clip.webm", "-c:v libvpx -g 40"),
        ("clip.ogv", "-c:v libtheora -g 40"),
        ("clip.avi", "-c:v mpeg4 -g 40 -bf 2"),
        ("clip.mpg", "-c:v mpeg2video -bf 2"),
        ("clip.y4m", ""),
        ("bare.h264", ""),
    ];
    let all = outputs.map(|(name, options)| format!("-pix_fmt yuv420p {options} {name}")).join(" ");
    folder.ffmpeg(&format!("{RAW} -r 30000/1001 -i numbers.raw {all}"));
    for (name, _) in outputs {
        let info = MediaInfo::of(folder.path(name)).unwrap();
        assert_eq!((info.size, info.rate), (Some([64, 16]), Some([30_000, 1001])), "{name}");
        let mut player = player(&folder, name);
        for number in [161, 162, 119, 120, 249, 250, 251, 250 * 4000 + 209] {
            assert_eq!(shown(&mut player, number, 30_000.0 / 1001.0), number % 250, "{name}");
        }
    }
}

#[test]
fn other_rates_repeat_or_drop_pictures() {
    if !has_ffmpeg() {
        return;
    }
    let folder = numbered(50);
    folder.ffmpeg(&format!("{RAW} -r 25 -i numbers.raw -pix_fmt yuv420p clip.mkv"));
    let mut player = player(&folder, "clip.mkv");
    for rate in [60, 25, 7] {
        for number in 0..3 * rate {
            let [picture, time, ..] = floats(&mut player, &frame([1, 1], number, rate.into()))[0];
            assert_eq!(picture as u32, number * 25 / rate % 50, "frame {number} at {rate}");
            assert!((time - (number % (2 * rate)) as f32 / rate as f32).abs() < 1e-6, "{time}");
        }
    }
}

#[test]
fn a_variable_rate_follows_the_timestamps() {
    if !has_ffmpeg() {
        return;
    }
    let folder = numbered(250);
    // A burst, a pause of five seconds, and then every third picture.
    let is_kept = |number: &u32| *number < 20 || *number >= 150 && number.is_multiple_of(3);
    let keep = r"-vf select=lt(n\,20)+gte(n\,150)*not(mod(n\,3)) -vsync vfr -pix_fmt yuv420p -g 8";
    folder.ffmpeg(&format!("{RAW} -r 25 -i numbers.raw {keep} phone.mp4 {keep} phone.mkv"));
    for name in ["phone.mp4", "phone.mkv"] {
        let mut player = player(&folder, name);
        for number in (0..250).chain([140, 200, 19]) {
            assert_eq!(
                Some(shown(&mut player, number, 25.0)),
                (0..=number).rfind(is_kept),
                "{name}, {number}"
            );
        }
    }
}

#[test]
fn pictures_that_an_edit_list_hides_are_not_shown() {
    if !has_ffmpeg() {
        return;
    }
    let folder = numbered(50);
    folder.ffmpeg(&format!("{RAW} -r 25 -i numbers.raw -pix_fmt yuv420p -sc_threshold 0 whole.mp4"));
    folder.ffmpeg("-ss 0.4 -i whole.mp4 -c copy trimmed.mp4");
    let mut player = player(&folder, "trimmed.mp4");
    assert_eq!([0, 39, 40, 25].map(|number| shown(&mut player, number, 25.0)), [10, 49, 10, 35]);
}

#[test]
fn rotation_and_pixel_shape_are_obeyed() {
    if !has_ffmpeg() {
        return;
    }
    let folder = Folder::new();
    folder.save("still.png", quarters(64, 32));
    folder.ffmpeg("-i still.png -pix_fmt yuv420p level.mp4 -pix_fmt yuv420p -vf setsar=2 wide.mp4");
    // The options that set a track's matrix differ between ffmpeg's versions, so it is written here.
    let level = folder.read("level.mp4");
    let matrix = level.windows(4).rposition(|name| name == b"tkhd").unwrap() + 44;
    for (name, [cos, sin]) in [("right.mp4", [0, 1]), ("over.mp4", [-1, 0]), ("left.mp4", [0, -1])] {
        let (mut turned, entries) =
            (level.clone(), [cos, sin, 0, -sin, cos].map(|it: i32| (it << 16).to_be_bytes()));
        turned[matrix..][..20].copy_from_slice(entries.as_flattened());
        folder.write(name, turned);
    }
    for (name, size, expected) in [
        ("level.mp4", [64, 32], [RED, GREEN, BLUE, WHITE]),
        ("level.mp4, noflip", [64, 32], [BLUE, WHITE, RED, GREEN]),
        ("wide.mp4", [128, 32], [RED, GREEN, BLUE, WHITE]),
        ("right.mp4", [32, 64], [BLUE, RED, WHITE, GREEN]),
        ("over.mp4", [64, 32], [WHITE, BLUE, GREEN, RED]),
        ("left.mp4", [32, 64], [GREEN, WHITE, RED, BLUE]),
    ] {
        let found = folder.quarters(name);
        assert_eq!(found.0, size, "{name}");
        assert_close(&found.1, expected.as_flattened(), 5);
    }
}

#[test]
fn every_pixel_is_in_its_place() {
    if !has_ffmpeg() {
        return;
    }
    let (folder, mut dice) = (Folder::new(), fastrand::Rng::with_seed(1));
    let luma = Vec::from_iter((0..37 * 5).map(|_| dice.u8(..)));
    let header = b"YUV4MPEG2 W37 H5 F25:1 C420jpeg XCOLORRANGE=FULL\nFRAME\n";
    folder.write("grain.y4m", [&header[..], &luma, &[128; 2 * 19 * 3]].concat());
    let found = colours(&mut folder.renderer(FETCH, "grain.y4m"), &frame([37, 5], 0, 25.0));
    assert_eq!(found, Vec::from_iter(luma.into_iter().flat_map(|level| [level; 3])));
}

#[test]
fn colour_tags_are_obeyed() {
    if !has_ffmpeg() {
        return;
    }
    let (folder, colour) = (Folder::new(), [200, 60, 30]);
    folder.save("still.png", flat(colour));
    let tagged = |matrix: &str, tag: &str, range: &str, format: &str| {
        let scale = format!("scale=16:16:out_color_matrix={matrix}:out_range={range}");
        format!("-vf {scale},format={format} -colorspace {tag} -color_range {range}")
    };
    let untagged = |matrix: &str, size: &str| {
        format!("-vf scale={size}:out_color_matrix={matrix},format=yuv420p,setparams=colorspace=unknown")
    };
    let outputs = [
        tagged("bt601", "smpte170m", "tv", "yuv420p"),
        tagged("bt709", "bt709", "tv", "yuv420p"),
        tagged("bt709", "bt709", "pc", "yuv420p"),
        tagged("bt709", "bt709", "pc", "yuv444p"),
        tagged("bt709", "bt709", "tv", "yuv422p"),
        tagged("bt2020", "bt2020nc", "tv", "yuv420p10le"),
        untagged("bt601", "17:15"),
        untagged("bt709", "1280:16"),
    ];
    let all = Vec::from_iter(
        (0..).zip(&outputs).map(|(number, options)| format!("{options} -c:v ffv1 {number}.mkv")),
    );
    folder.ffmpeg(&format!("-i still.png {}", all.join(" ")));
    for (number, options) in outputs.iter().enumerate() {
        println!("{options}");
        assert_close(&folder.quarters(&format!("{number}.mkv")).1, &colour.repeat(4), 2);
    }
}

#[test]
fn high_dynamic_range_is_mapped_to_srgb() {
    if !has_ffmpeg() {
        return;
    }
    let folder = Folder::new();
    // By BT.2408, an 18% grey card is 26 nits beside a white of 203, and 38% of the signal in both systems.
    folder.save("card.png", flat([97; 3]));
    for curve in ["smpte2084", "arib-std-b67"] {
        let tags = format!("setparams=color_trc={curve}:color_primaries=bt2020:colorspace=bt2020nc");
        folder.ffmpeg(&format!(
            "-i card.png -vf format=yuv420p10le,{tags} -color_trc {curve} -c:v ffv1 {curve}.mkv"
        ));
        assert_close(&folder.quarters(&format!("{curve}.mkv")).1, &[100; 12], 2);
    }
}

#[test]
fn alpha_is_kept() {
    if !has_ffmpeg() {
        return;
    }
    let folder = Folder::new();
    folder.save("still.png", image::RgbaImage::from_pixel(16, 16, [255, 0, 0, 102].into()));
    folder.ffmpeg("-i still.png -c:v libvpx-vp9 -pix_fmt yuva420p clear.webm -c:v png clear.mov");
    for name in ["clear.webm", "clear.mov"] {
        let levels = folder.value(CENTRE, name, 0.0).map(|level| (255.0 * level).round() as u8);
        assert_close(&levels, &[255, 0, 0, 102], 3);
    }
}

#[test]
fn a_video_is_a_channel_on_the_command_line() {
    if !has_ffmpeg() {
        return;
    }
    let folder = Folder::new().with("centre.glsl", &shader(CENTRE));
    folder.save("0.png", flat(RED));
    folder.save("1.png", flat(BLUE));
    folder.ffmpeg("-r 2 -i %d.png -c:v libvpx-vp9 -lossless 1 -pix_fmt gbrp clip.webm");
    // Neither part of this name may pass for something else with ffmpeg.
    folder.write("-a:b.webm", folder.read("clip.webm"));
    for (time, expected) in [(-3.0, RED), (0.4, RED), (0.7, BLUE), (1.2, RED)] {
        folder.render(&format!("centre.glsl --channel0=-a:b.webm --time {time}"), 0).shows(expected).warns(0);
    }
    let mut without_ffmpeg = folder.command("render centre.glsl --channel0 clip.webm -o out.png");
    finish(without_ffmpeg.env("PATH", ""), 1).says("clip.webm").says("not on PATH").says("install");
}
