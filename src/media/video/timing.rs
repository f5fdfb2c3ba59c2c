//! A clip's rate and length, from timestamps that were rounded when it was written.

/// How far a timestamp may be from the time that it means: Matroska rounds to milliseconds, and QuickTime often
/// to 600ths of a second.
const ROUNDING: f64 = 0.002;

/// A variable rate is followed up to this many frames a second.
const FASTEST: f64 = 120.0;

fn per_second([frames, seconds]: [u32; 2]) -> f64 {
    f64::from(frames) / f64::from(seconds)
}

/// How much too early a picture may be shown.
pub(super) fn tolerance(rate: Option<[u32; 2]>) -> f64 {
    rate.map_or(ROUNDING, |rate| ROUNDING.min(0.25 / per_second(rate)))
}

pub(super) fn reduced([frames, seconds]: [u32; 2]) -> [u32; 2] {
    let (mut divisor, mut rest) = (frames, seconds);
    while rest != 0 {
        (divisor, rest) = (rest, divisor % rest);
    }
    [frames / divisor, seconds / divisor]
}

/// The rate and the length of `count` pictures that span `seconds`, given the rates that their file states.
/// A constant rate gives an exact length, so that loops do not drift.
pub(super) fn settle(count: u64, seconds: f64, stated: &[[u32; 2]]) -> ([u32; 2], f64) {
    for &rate in stated {
        let exact = count as f64 / per_second(rate);
        if (exact - seconds).abs() <= ROUNDING {
            return (rate, exact);
        }
    }
    let mean = (count as f64 / seconds).round().clamp(1.0, FASTEST);
    let usual = stated.iter().copied().find(|&rate| (mean - 1.0..=FASTEST).contains(&per_second(rate)));
    (usual.unwrap_or([mean as u32, 1]), seconds)
}

#[test]
fn a_constant_rate_gives_an_exact_length() {
    assert_eq!(settle(31, 1.033, &[[30, 1]]), ([30, 1], 31.0 / 30.0));
    // Interlaced video states its field rate first.
    assert_eq!(settle(50, 2.0, &[[50, 1], [25, 1]]), ([25, 1], 2.0));
    assert_eq!(settle(40, 8.0, &[[60, 1], [5, 2]]), ([60, 1], 8.0));
    assert_eq!(settle(290, 10.01, &[[1000, 1]]), ([29, 1], 10.01));
}
