use std::collections::BTreeSet;
use std::ops::RangeInclusive;

use super::*;

/// The correlation of channel `a` with channel `b` moved by `shift`, for evenly spread bytes.
fn correlation(made: Made, [a, b]: [usize; 2], shift: (usize, usize)) -> f64 {
    let centred = |byte: u8| (f64::from(byte) - 127.5) / 73.9;
    let places = made.places().take(1 << 16);
    mean(places.map(|(x, y)| centred(made.at(x, y)[a]) * centred(made.at(x + shift.0, y + shift.1)[b])))
}

#[test]
fn white_noises_are_even_and_unrelated_to_their_neighbours() {
    for stock in stills().filter(|stock| stock.name.contains("-noise-")) {
        let (made, name) = (Made::of(stock.name), stock.name);
        for channel in 0..if stock.one_channel { 1 } else { 4 } {
            let (middle, deviation) = moments(made.texels, channel);
            assert_near(middle, 127.5, 0.5, name);
            assert_near(deviation, 74.0, 0.5, name);
            for shift in [(1, 0), (0, 1), (1, 1), (0, 32)] {
                assert_near(correlation(made, [channel; 2], shift), 0.0, 0.05, name);
            }
            for other in 0..channel {
                assert_near(correlation(made, [channel, other], (0, 0)), 0.0, 0.05, name);
            }
        }
    }
}

#[test]
fn the_rgba_noises_have_their_linked_channels() {
    let medium = Made::of("rgba-noise-medium");
    for (x, y) in medium.places() {
        let (here, moved) = (medium.at(x, y), medium.at(x + 37, y + 17));
        assert_eq!([moved[1], moved[3]], [here[0], here[2]]);
    }
    let small = Made::of("rgba-noise-small");
    assert!(grid(63, 64).all(|(x, y)| small.at(x, y)[3] == small.at(x + 1, y)[2]));
}

#[test]
fn bayer_has_the_usual_order_and_the_sites_bytes() {
    let bayer = Made::of("bayer");
    let rank =
        |x: usize, y: usize| (0..3).fold(0, |rank, bit| rank << 2 | ((x ^ y) >> bit & 1) << 1 | y >> bit & 1);
    let mut places: Vec<_> = bayer.places().collect();
    places.sort_by_key(|&(x, y)| rank(x, y));
    assert!(places.is_sorted_by(|a, b| bayer.at(a.0, a.1) < bayer.at(b.0, b.1)));
    assert_eq!(
        bayer.texels[..8].iter().map(|texel| texel[0]).collect::<Vec<_>>(),
        [0, 128, 38, 160, 16, 136, 45, 168]
    );
}

/// The power of one frequency in a 64 × 64 pattern of dots, where white noise gives 1.
fn power(is_set: impl Fn(usize, usize) -> bool, share: f64, frequency: (usize, usize)) -> f64 {
    let (mut real, mut imaginary) = (0.0, 0.0);
    for (x, y) in grid(64, 64).filter(|&(x, y)| is_set(x, y)) {
        let angle = (x * frequency.0 + y * frequency.1) as f64 * std::f64::consts::TAU / 64.0;
        real += angle.cos();
        imaginary += angle.sin();
    }
    (real * real + imaginary * imaginary) / (4096.0 * share * (1.0 - share))
}

#[test]
fn blue_noise_lacks_low_frequencies_at_every_threshold_and_across_its_edges() {
    let made = Made::of("blue-noise");
    for channel in 0..4 {
        let mut counts = [0; 256];
        made.texels.iter().for_each(|texel| counts[usize::from(texel[channel])] += 1);
        assert_eq!(counts, [4096; 256]);
        for (threshold, corner) in [(26, 5), (64, 990), (128, 300), (128, 990), (192, 701), (230, 990)] {
            let is_set = |x, y| made.at(x + corner, y + corner)[channel] < threshold;
            let band = |from: usize| {
                let frequencies = grid(6, 6).skip(1).map(|(u, v)| (from + u, from + v));
                mean(frequencies.map(|frequency| power(is_set, f64::from(threshold) / 256.0, frequency)))
            };
            let (low, high) = (band(0), band(22));
            assert!(low < 0.2 && high > 0.6, "below {threshold}, the power is {low} low and {high} high");
        }
        for other in 0..channel {
            assert_near(correlation(made, [channel, other], (0, 0)), 0.0, 0.02, "the channels' correlation");
        }
    }
}

fn glyph(code: u8) -> impl Fn(usize, usize) -> Texel {
    let font = Made::of("font-1");
    move |x, y| font.at(usize::from(code % 16) * 64 + x, usize::from(code / 16) * 64 + y)
}

/// The columns and rows that hold a place.
fn extent(places: impl Iterator<Item = (usize, usize)>) -> [RangeInclusive<usize>; 2] {
    let (columns, rows): (BTreeSet<_>, BTreeSet<_>) = places.unzip();
    [columns, rows].map(|set| *set.first().unwrap()..=*set.last().unwrap())
}

fn ink(code: u8) -> [RangeInclusive<usize>; 2] {
    extent(grid(64, 64).filter(|&(x, y)| glyph(code)(x, y)[0] >= 128))
}

#[test]
fn the_font_has_every_glyph_in_its_place() {
    let mut shapes = BTreeSet::new();
    for code in 0..=u8::MAX {
        let cell: Vec<_> = grid(64, 64).map(|(x, y)| glyph(code)(x, y)).collect();
        if [32, 127, 160, 173].contains(&code) {
            assert!(cell.iter().all(|&texel| texel == [0, 128, 128, 255]), "{code} is not empty");
        } else {
            assert!(cell.iter().any(|texel| texel[0] == 255), "{code} is empty");
            shapes.insert(cell);
        }
    }
    // Greek mu and the micro sign may be one shape.
    assert!(shapes.len() >= 251, "{} shapes", shapes.len());
    for code in (0..128).filter(u8::is_ascii_alphanumeric) {
        let [columns, _] = ink(code);
        assert!(*columns.start() >= 16 && *columns.end() <= 47, "{code} is in columns {columns:?}");
    }
    assert_eq!((&ink(b'H')[1], &ink(b'x')[1], ink(b'g')[1].end()), (&(13..=49), &(21..=49), &61));
    for (channel, expected) in [27.0, 127.0, 127.0, 171.0].into_iter().enumerate() {
        assert_near(moments(Made::of("font-1").texels, channel).0, expected, 4.0, "the font's mean");
    }
}

#[test]
fn the_fonts_alpha_is_a_distance_and_green_and_blue_its_slope() {
    let letter = glyph(b'H');
    let stem = *ink(b'H')[0].start();
    assert_eq!(letter(stem - 6, 30)[..3], [0, 2, 128]);
    assert_eq!(letter(58, 30)[..3], [0, 254, 128]);
    assert_eq!(letter(stem + 3, 8)[..3], [0, 128, 2]);
    assert_eq!(letter(stem + 3, 55)[..3], [0, 128, 254]);
    assert_eq!(letter(stem - 11, 30)[3] - letter(stem - 1, 30)[3], 40);
    for code in 0..=u8::MAX {
        let at = glyph(code);
        for (x, y) in grid(63, 63) {
            let [coverage, _, _, distance] = at(x, y);
            assert!(if coverage >= 128 { distance <= 127 } else { distance >= 127 }, "{code} at {x}, {y}");
            assert!(distance.abs_diff(at(x + 1, y)[3]).max(distance.abs_diff(at(x, y + 1)[3])) <= 5);
        }
    }
}

#[test]
fn the_sprite_strip_has_six_frames_in_their_places() {
    let strip = Made::of("nyancat");
    assert!(strip.texels.iter().all(|&texel| texel[3] == 255 || texel == [255, 255, 255, 0]));
    assert_eq!(strip.texels.iter().map(|texel| &texel[..3]).collect::<BTreeSet<_>>().len(), 8);
    assert!(grid(16, 32).all(|(x, y)| strip.at(240 + x, y)[3] == 0));
    let mut frames = BTreeSet::new();
    for frame in 0..6 {
        let solid = grid(40, 32).filter(|&(x, y)| strip.at(40 * frame + x, y)[3] == 255);
        let [columns, rows] = extent(solid.clone());
        assert_eq!(columns, if frame == 4 { 2..=34 } else { 3..=35 });
        assert!((6..=7).contains(rows.start()) && *rows.end() == 25, "{rows:?}");
        frames.insert(solid.collect::<Vec<_>>());
    }
    assert_eq!(frames.len(), 6);
    for (channel, expected) in [218.0, 203.0, 213.0, 91.0].into_iter().enumerate() {
        assert_near(moments(strip.texels, channel).0, expected, 8.0, "the strip's mean");
    }
}
