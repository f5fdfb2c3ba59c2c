//! When a stand-in is used. What each holds is tested beside its recipe, in `src/media/stock`.

use crate::support::*;

const WOOD: &str = "1f7dca9c00000000000000000000000000000000000000000000000000000000.jpg";

fn bayer() -> Folder {
    Folder::new().with("bayer.json", &image_export(FETCH, input("texture", 28, "/presets/tex15.png")))
}

#[test]
fn a_real_file_wins_from_the_nearest_folder() {
    let folder = bayer();
    assert_eq!(folder.render("bayer.json", 0).warns(1).bytes, [191, 0, 0, 66, 0, 0, 0, 0, 0, 128, 0, 0]);
    for (place, level) in [("own", 10), (".", 20), ("named", 30)] {
        folder.save(&format!("{place}/tex15.png"), flat([level; 3]));
        folder.render("bayer.json --media named --strict", 0).shows([level, 0, 0]).warns(0);
    }
}

#[test]
fn a_real_file_also_serves_a_stand_ins_name() {
    let folder = bayer();
    folder.save("own/tex05.jpg", flat(WHITE));
    folder.render("bayer.json --channel0 stock:wood --strict", 0).shows(WHITE);
    folder.write("wood.json", image_export(FETCH, input("texture", 6, &format!("/media/a/{WOOD}"))));
    folder.render("wood.json --strict", 0).shows(WHITE);
    folder.render("bayer.json --channel0 stock:woood", 1).says("`wood`");
}

#[test]
fn one_warning_names_all_the_stand_ins() {
    let inputs = [input("texture", 28, "/presets/tex15.png"), input("mic", 32, ""), input("webcam", 31, "")];
    let folder = Folder::new().with("all.json", &export(&[pass("image", &shader(CENTRE), &inputs)]));
    folder.render("all.json", 0).warns(1).says("bayer (85a6d686…), microphone, webcam").says("`tetra media`");
    assert!(folder.render("all.json --strict", 1).says("--strict").bytes.is_empty());
}

#[test]
fn a_missing_file_of_the_users_own_is_an_error() {
    let folder = Folder::new();
    for (kind, name) in [("texture", "mine.png"), ("video", "mine.mp4"), ("music", "mine.mp3")] {
        folder.write("mine.json", image_export(CENTRE, input(kind, 0, name)));
        folder.render("mine.json", 1).says(&format!("{name} is missing")).says("--media");
    }
}

#[test]
fn missing_video_and_music_move() {
    let folder = Folder::new();
    for (kind, path) in [
        ("video", "/presets/vid01.webm"),
        ("webcam", ""),
        ("music", "/presets/mzk02.mp3"),
        ("musicstream", "https://soundcloud.com/someone/something"),
        ("mic", ""),
    ] {
        let colour = "texture(iChannel0, p / iResolution.xy)";
        folder.write("moving.json", image_export(colour, input(kind, 0, path)));
        let render = |frames: &str| {
            let arguments =
                format!("render moving.json --size 32x18 --fps 2 --frames {frames} -o - --format rgb24");
            folder.run(&arguments, 0).warns(1).bytes.clone()
        };
        let both = render("2..3");
        let (first, second) = both.split_at(both.len() / 2);
        assert_ne!(first, second, "{kind}");
        assert_eq!(render("3"), second, "{kind}");
    }
}

#[test]
fn a_recording_takes_the_place_of_a_live_input() {
    let waveform = "texture(iChannel0, vec2(0.5, 0.75))";
    let folder = Folder::new().with("mic.json", &image_export(waveform, input("mic", 32, "")));
    folder.write("own/microphone.wav", wav(44_100, &[[16_384; 2]; 100]));
    folder.render("mic.json --time 1 --strict", 0).shows([192, 0, 0]);
}

#[test]
fn the_media_command_says_where_each_file_is() {
    let inputs = [
        input("texture", 28, "/presets/tex15.png"),
        input("cubemap", 27, "/presets/cube05_0.png"),
        input("texture", 0, "mine.png"),
    ];
    let folder = Folder::new().with("all.json", &export(&[pass("image", &shader(CENTRE), &inputs)]));
    folder.save("own/tex15.png", flat(RED));
    let listing = folder.run("media all.json", 0);
    let found =
        format!("Image, iChannel0: tex15.png\n  found {}\n", folder.path("own").join("tex15.png").display());
    for part in [&found, "stand-in `forest-blurred`", "iChannel2: mine.png\n  missing"] {
        assert!(listing.text().contains(part), "{}", listing.text());
    }
    let addresses = folder.run("media all.json --addresses", 0);
    assert_eq!(addresses.text().lines().count(), 6);
    assert!(
        addresses.text().lines().all(|line| line.starts_with("https://www.shadertoy.com/media/a/0681c014"))
    );
    folder.run("media all.json --strict", 1).says("2 channels");
}
