//! The audio texture.

use std::f64::consts::TAU;

use tetra::{MediaInfo, Renderer};

use crate::support::*;

/// The spectrum's bytes and the waveform's.
#[track_caller]
fn rows(renderer: &mut Renderer, number: u32, rate: f64) -> [Vec<u8>; 2] {
    let reds: Vec<u8> = colours(renderer, &frame([512, 2], number, rate)).into_iter().step_by(3).collect();
    [reds[512..].to_vec(), reds[..512].to_vec()]
}

/// A triangle wave on the left and bursts of noise on the right, from integers alone.
fn music(count: usize) -> Vec<[i16; 2]> {
    let mut state = 1u32;
    let sample = |number: usize| {
        state = state.wrapping_mul(1_664_525).wrapping_add(1_013_904_223);
        [((number % 90) as i16 - 45).abs() * 300 - 6750, (state >> 16) as i16 >> (number / 1500 % 8)]
    };
    (0..count).map(sample).collect()
}

fn tone(rate: u32, hertz: f64, seconds: u32) -> Vec<u8> {
    let sample = |number| [(1000.0 * (TAU * hertz * f64::from(number) / f64::from(rate)).sin()) as i16; 2];
    wav(rate, &Vec::from_iter((0..rate * seconds).map(sample)))
}

/// WebAudio's `AnalyserNode`, step by step as its specification has it.
fn analyse(window: &[f64], smoothed: &mut [f64; 512]) -> [Vec<u8>; 2] {
    let circle = Vec::from_iter((0..2048).map(|step| (TAU * f64::from(step) / 2048.0).sin_cos()));
    for (bin, level) in smoothed.iter_mut().enumerate() {
        let (mut real, mut imaginary) = (0.0, 0.0);
        for (n, sample) in window.iter().enumerate() {
            let weighted = sample * (0.42 - 0.5 * circle[n].1 + 0.08 * circle[2 * n % 2048].1);
            let (sin, cos) = circle[bin * n % 2048];
            (real, imaginary) = (real + weighted * cos, imaginary - weighted * sin);
        }
        *level = 0.8 * *level + 0.2 * real.hypot(imaginary) / 2048.0;
    }
    [
        smoothed.iter().map(|level| (255.0 * (20.0 * level.log10() + 100.0) / 70.0) as u8).collect(),
        window[..512].iter().map(|sample| (128.0 * (1.0 + sample)) as u8).collect(),
    ]
}

#[test]
fn the_bytes_are_those_of_webaudios_analyser() {
    let (folder, samples) = (Folder::new(), music(10_000));
    folder.write("music.wav", wav(44_100, &samples));
    let (mut renderer, mut smoothed) = (folder.renderer(FETCH, "music.wav"), [0.0; 512]);
    let mono = |number: i64| match usize::try_from(number) {
        Ok(number) => samples[number % samples.len()].map(f64::from).iter().sum::<f64>() / 65_536.0,
        Err(_) => 0.0,
    };
    for number in 0..20 {
        let end = i64::from(number) * 1470;
        let expected = analyse(&Vec::from_iter((end - 2048..end).map(mono)), &mut smoothed);
        assert_eq!(rows(&mut renderer, number, 30.0), expected, "frame {number}");
    }
}

#[test]
fn a_frame_does_not_depend_on_where_the_run_started() {
    let folder = Folder::new();
    // Longer than what is kept in memory, and at a rate that is resampled.
    folder.write("music.wav", wav(48_000, &music(700_001)));
    let mut whole = folder.renderer(FETCH, "music.wav");
    let all = Vec::from_iter((0..400).map(|number| rows(&mut whole, number, 24.0)));
    for number in [399, 351, 3, 200] {
        assert_eq!(rows(&mut folder.renderer(FETCH, "music.wav"), number, 24.0), all[number as usize]);
        assert_eq!(rows(&mut whole, number, 24.0), all[number as usize]);
    }
    // Shards on other machines rely on these bytes.
    assert_eq!(&blake3::hash(&all.concat().concat()).to_hex()[..16], "e22a2233cc3324d4");
}

#[test]
fn a_tone_has_one_bin_and_level_at_any_rate_and_in_any_format() {
    let folder = Folder::new();
    let mut names = Vec::new();
    for rate in [44_100, 8000, 22_050, 48_000, 96_000] {
        names.push(format!("{rate}.wav"));
        folder.write(&format!("{rate}.wav"), tone(rate, 100.0 * 44_100.0 / 2048.0, 2));
    }
    if has_ffmpeg() {
        let others = ["a.flac", "a.mp3", "a.ogg", "a.aiff", "a.m4a", "a.opus", "a.wma"];
        let wider =
            "-ac 1 mono.mp3 -af pan=mono|c0=c0 mono.m4a -c:a pcm_s24le 24.wav -c:a pcm_f32le float.wav";
        folder.ffmpeg(&format!("-i 44100.wav {} {wider}", others.join(" ")));
        names.extend(
            others.into_iter().chain(["mono.mp3", "mono.m4a", "24.wav", "float.wav"]).map(String::from),
        );
    }
    // The Blackman window keeps 0.42 of half the amplitude.
    let level = 255.0 * (20.0 * (0.21 * 1000.0 / 32_768f64).log10() + 100.0) / 70.0;
    for name in names {
        let [spectrum, _] = rows(&mut folder.renderer(FETCH, &name), 45, 30.0);
        assert!((f64::from(spectrum[100]) - level).abs() < 3.0, "{name}: {} for {level}", spectrum[100]);
        assert!(spectrum[..92].iter().chain(&spectrum[109..]).all(|&byte| byte < 90), "{name}: {spectrum:?}");
        let seconds = MediaInfo::of(folder.path(&name)).unwrap().seconds.unwrap();
        assert!((seconds - 2.0).abs() < 0.05, "{name}: {seconds}");
    }
}

#[test]
fn silence_a_steady_level_and_the_time() {
    let folder = Folder::new().with("waveform.glsl", &shader("texture(iChannel0, vec2(0.5, 0.75))"));
    assert_eq!(rows(&mut folder.renderer(FETCH, "audio"), 9, 30.0), [vec![0; 512], vec![128; 512]]);
    folder.write("half.wav", wav(8000, &[[24_576, 8192]; 4000]));
    assert_eq!(folder.value(SIZE_AND_TIME, "half.wav", 1.125), [512.0, 2.0, 1.0, 0.125]);
    folder.render("waveform.glsl --channel0 half.wav --time 0.2", 0).shows([192, 0, 0]).warns(0);
    if has_ffmpeg() {
        folder.ffmpeg("-i half.wav half.flac");
        folder.render("waveform.glsl --channel0 half.flac --time 0.2", 0).shows([192, 0, 0]);
    }
}

#[test]
fn a_songs_cover_is_no_video_and_a_videos_sound_can_be_asked_for() {
    if !has_ffmpeg() {
        return;
    }
    let folder = Folder::new();
    folder.write("tone.wav", tone(44_100, 440.0, 1));
    folder.save("cover.png", flat(RED));
    let cover = "-map 0 -map 1 -c:v copy -disposition:v attached_pic";
    folder.ffmpeg(&format!("-i tone.wav -i cover.png {cover} song.m4a {cover} song.mp3 -c:v ffv1 clip.mkv"));
    for (channel, size) in
        [("song.m4a", [512, 2]), ("song.mp3", [512, 2]), ("clip.mkv", [4, 4]), ("audio clip.mkv", [512, 2])]
    {
        assert_eq!(folder.quarters(channel).0, size, "{channel}");
    }
}
