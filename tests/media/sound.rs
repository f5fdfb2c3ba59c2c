//! The Sound pass, and which sound a program has.

use tetra::{Backend, Engine, LoadOptions, Options, Program, Soundtrack};

use crate::support::*;

fn sound(value: &str) -> String {
    format!("vec2 mainSound(int samp, float time) {{\n    return {value};\n}}\n")
}

#[track_caller]
fn track(program: &Program) -> Soundtrack {
    Soundtrack::new(program, &Options::default()).unwrap().expect("it has sound")
}

#[track_caller]
fn read(track: &mut Soundtrack, first: i64, count: usize) -> Vec<[f32; 2]> {
    let mut samples = vec![[f32::NAN; 2]; count];
    track.read_float(first, &mut samples).unwrap();
    samples
}

#[test]
fn samples_have_the_sites_numbers_and_times() {
    let mut track = track(&Folder::new().program(&sound("vec2(samp, time)")));
    assert_eq!((track.rate(), track.fallback(), track.is_stand_in()), (44_100, None, false));
    // The site adds the time within a block of 512×512 to the block's own, in 32 bits.
    let expected = |number: i64| match number {
        ..0 => [0.0; 2],
        _ => [
            number as f32,
            ((number >> 18 << 18) as f64 / 44_100.0) as f32 + (number % (1 << 18)) as f32 / 44_100.0,
        ],
    };
    for first in [7_937_000, -5, (1 << 18) - 1000, 8191] {
        assert_eq!(read(&mut track, first, 2000), Vec::from_iter((first..first + 2000).map(expected)));
    }
    let error = track.read_float(1 << 31, &mut [[0.0; 2]]).unwrap_err();
    assert!(error.message().contains("13.5 hours"), "{error}");
}

#[test]
fn an_export_a_folder_and_a_plain_file_all_have_sound() {
    let (folder, common, picture) = (Folder::new(), "const float LEVEL = 0.25;\n", shader("vec4(1)"));
    let tune = sound("vec2(LEVEL, iSampleRate)");
    let passes = [pass("image", &picture, &[]), pass("sound", &tune, &[]), pass("common", common, &[])];
    folder.write("export.json", export(&passes));
    folder.write("tabs/Common.glsl", common);
    folder.write("tabs/Image.glsl", &picture);
    folder.write("tabs/Sound.glsl", &tune);
    folder.write("both.glsl", format!("{common}{tune}{picture}"));
    folder.write("alone.glsl", format!("{common}{tune}"));
    folder.write("old.glsl", "vec2 mainSound(float time) { return vec2(0.25, iSampleRate); }");
    folder
        .write("overload.glsl", format!("{common}vec2 mainSound(float time) {{ return vec2(0); }}\n{tune}"));
    for (number, name) in
        ["export.json", "tabs", "both.glsl", "alone.glsl", "old.glsl", "overload.glsl"].iter().enumerate()
    {
        let program = Program::load(folder.path(name), &LoadOptions::default()).unwrap();
        assert_eq!((program.has_picture(), program.warnings()), (number < 3, &[][..]), "{name}");
        assert_eq!(read(&mut track(&program), 3, 1), [[0.25, 44_100.0]], "{name}");
    }
    let mentioned = folder.program(&format!("// There is no mainSound(float time) here.\n{picture}"));
    assert!(Soundtrack::new(&mentioned, &Options::default()).unwrap().is_none());
}

#[test]
fn what_is_too_loud_is_clipped_and_nan_is_silent() {
    let levels = "vec2(float[](0.5, -1., 1., 9., -9., sqrt(-1. - time))[samp % 6])";
    let mut samples = [[1; 2]; 6];
    track(&Folder::new().program(&sound(levels))).read(0, &mut samples).unwrap();
    assert_eq!(samples.map(|[left, _]| left), [16_384, -32_768, 32_767, 32_767, -32_768, 0]);
}

#[test]
fn it_reads_pictures_and_nothing_that_depends_on_a_frame() {
    let folder = Folder::new();
    folder.save("red.png", flat(RED));
    let reads = sound("vec2(texture(iChannel0, vec2(time)).r, texture(iChannel1, vec2(0.5, 0.75)).r)");
    let program = folder.program(&format!("#pragma iChannel0 red.png\n#pragma iChannel1 audio\n{reads}"));
    assert_eq!(read(&mut track(&program), 0, 1), [[1.0, 0.0]]);
    assert!(program.warnings()[0].message().contains("iChannel1 is black, since a Sound pass"));
}

#[test]
fn every_engine_gives_the_same_samples() {
    let voices = "vec2 mainSound(int samp, float time) {
        vec2 sum = vec2(0);
        for (int voice = 0; voice < samp % 5; voice++) sum += sin(vec2(440, 660) * time * float(voice)) * exp(-time);
        return sum;
    }";
    let folder = Folder::new().with("voices.glsl", voices);
    let compared = folder.ok("compare voices.glsl --size 8x8 --time 2");
    assert!(
        compared.text().contains("44100 samples of the Sound pass, from sample 88200"),
        "{}",
        compared.text()
    );
    let samples = |engine: Engine| {
        let mut options = Options::default();
        options.engine = engine;
        let mut track = Soundtrack::new(&folder.program(voices), &options).unwrap().unwrap();
        assert_eq!(track.fallback(), None);
        read(&mut track, 300_000, 999)
    };
    let expected = samples(Engine::Interpreter);
    assert!(expected.iter().any(|[left, _]| *left != 0.0));
    Backend::available().into_iter().for_each(|backend| assert_eq!(samples(Engine::Jit(backend)), expected));
}

#[test]
fn a_sound_pass_that_does_not_compile_leaves_the_picture() {
    let passes = [pass("image", &shader("vec4(1)"), &[]), pass("sound", &sound("nothing"), &[])];
    let folder = Folder::new().with("toy.json", &export(&passes));
    folder.render("toy.json", 0).shows(WHITE).says("toy.json (Sound):2:").says("skipped");
    folder.render("toy.json --strict", 1).says("toy.json (Sound):2:");
}

#[test]
fn the_sound_pass_comes_before_a_channel_the_input_and_a_stand_in() {
    let folder = Folder::new();
    folder.write("channel.wav", wav(8000, &[[16_384; 2]]));
    folder.write("input.wav", wav(16_000, &[[8192; 2]]));
    let mut source = format!("#pragma iChannel0 buffer_a\n{}", shader(CENTRE));
    folder.write("toy/Buffer A.glsl", shader("vec4(1)"));
    let mut rate_after = |more: &str, input: Option<&str>| {
        source += more;
        folder.write("toy/Image.glsl", &source);
        let mut options = LoadOptions::default();
        (options.input, options.media) = (input.map(|name| folder.path(name)), Some(folder.path("")));
        let track = track(&Program::load(folder.path("toy"), &options).unwrap());
        (track.rate(), track.is_stand_in())
    };
    assert_eq!(rate_after("#pragma iChannel1 stock:microphone\n", None), (44_100, true));
    assert_eq!(rate_after("", Some("input.wav")), (16_000, false));
    assert_eq!(rate_after("#pragma iChannel2 channel.wav\n", None), (8000, false));
    folder.write("toy/Sound.glsl", sound("vec2(0)"));
    assert_eq!(rate_after("", Some("input.wav")), (44_100, false));
}

#[test]
fn a_files_samples_come_back_whole_in_any_order_and_loop() {
    let (folder, length) = (Folder::new(), 900_001);
    let sample = |number: i64| [number as i16, (number >> 16) as i16];
    folder.write("song.wav", wav(48_000, &Vec::from_iter((0..length).map(sample))));
    let mut track = track(&folder.program(&format!("#pragma iChannel0 song.wav\n{}", shader(CENTRE))));
    for first in [800_000, 5, length - 500, 7 * length + 400_000, 100] {
        let mut found = [[0; 2]; 1000];
        track.read(first, &mut found).unwrap();
        assert_eq!(
            found,
            std::array::from_fn(|index| sample((first + index as i64) % length)),
            "from {first}"
        );
    }
}

#[test]
fn a_videos_sound_stays_in_step_with_its_pictures() {
    if !has_ffmpeg() {
        return;
    }
    let folder = Folder::new();
    folder.write("half.wav", wav(8000, &[[16_384; 2]; 2000]));
    // The sound starts half a second late, and ends a quarter of a second early.
    folder
        .ffmpeg("-f lavfi -i color=s=16x16:r=8:d=1 -itsoffset 0.5 -i half.wav -c:v ffv1 -c:a copy late.mkv");
    let mut program = folder.program(&shader(CENTRE));
    program.set_input(folder.path("late.mkv"));
    let samples = read(&mut track(&program), 0, 16_000);
    let loud =
        Vec::from_iter((0..).zip(samples).filter(|(_, [left, _])| *left > 0.25).map(|(number, _)| number));
    assert_eq!(loud, Vec::from_iter((4000..6000).chain(12_000..14_000)));
}
