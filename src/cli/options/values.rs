//! Options' values, read as people write them.

use std::ops::Range;
use std::str::FromStr;

use tetra::Frame;

pub use crate::batch::Size;

pub const LAST_FRAME: u32 = Frame::LAST_NUMBER;

impl FromStr for Size {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let side = |text: &str| match text.trim().parse::<u64>() {
            Ok(side) if (1..=Frame::LARGEST_SIDE.into()).contains(&side) => Ok(side as u32),
            Ok(_) => Err(format!("a side has 1 to {} pixels", Frame::LARGEST_SIDE)),
            Err(_) => Err("expected a size such as 1920x1080, 1080p or 4k".to_owned()),
        };
        let text = text.trim().to_lowercase();
        let text = match text.as_str() {
            "4k" => "2160p",
            "8k" => "4320p",
            other => other,
        };
        if let Some(height) = text.strip_suffix('p') {
            let height = side(height)?;
            let nearest_even_width = (height * 16 + 9) / 18 * 2;
            return format!("{nearest_even_width}x{height}").parse();
        }
        let (width, height) = text.split_once(['x', '×', '*']).unwrap_or(("", ""));
        Ok(Self { width: side(width)?, height: side(height)? })
    }
}

/// One of several runs that share a range of frames.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Shard {
    index: u32,
    count: u32,
}

impl Shard {
    /// This shard's frames. They are consecutive, so that shards' streams and video segments join up.
    pub fn of(self, frames: &Range<u32>) -> Range<u32> {
        let start = |index: u32| (frames.len() as u64 * u64::from(index)).div_ceil(self.count.into()) as u32;
        frames.start + start(self.index)..frames.start + start(self.index + 1)
    }
}

impl FromStr for Shard {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        match whole_pair(text, "/") {
            Some((index, count)) if index < count => Ok(Self { index, count }),
            Some((_, count)) if count > 0 => {
                Err(format!("shards count from 0, so the last is {}/{count}", count - 1))
            }
            _ => Err("expected a shard and how many there are, such as 0/4".into()),
        }
    }
}

fn whole_pair(text: &str, separator: &str) -> Option<(u32, u32)> {
    let (first, second) = text.split_once(separator)?;
    Some((first.trim().parse().ok()?, second.trim().parse().ok()?))
}

pub fn parse_pixel(text: &str) -> Result<(u32, u32), String> {
    whole_pair(text, ",").ok_or_else(|| "expected a column and a row, such as 320,180".into())
}

pub fn parse_frames(text: &str) -> Result<Range<u32>, String> {
    let range = ["..=", "..", "-"].into_iter().find_map(|separator| whole_pair(text, separator));
    match range.or_else(|| text.trim().parse().ok().map(|only| (only, only))) {
        None => Err("expected a first and last frame, such as 0..59, or one frame".into()),
        Some((first, last)) if first > last => Err("the last frame comes before the first".into()),
        Some((_, last)) if last > LAST_FRAME => Err(format!("the last possible frame is {LAST_FRAME}")),
        Some((first, last)) => Ok(first..last + 1),
    }
}

pub fn parse_number(text: &str) -> Result<f64, String> {
    match text.trim().parse::<f64>() {
        Ok(number) if (number as f32).is_finite() => Ok(number),
        _ if text.contains(',') => Err("write a decimal point, not a comma".into()),
        _ => Err(format!("`{}` is not a number", text.trim())),
    }
}

/// `90`, `1:30` or `0:01:30`, in seconds.
fn parse_clock(text: &str) -> Result<f64, String> {
    text.splitn(3, ':').try_fold(0.0, |total, part| match parse_number(part)? {
        part if part.is_sign_negative() => Err("a time cannot be negative".to_owned()),
        part => Ok(total * 60.0 + part),
    })
}

/// As a duration is written, or before 0.
pub fn parse_time(text: &str) -> Result<f64, String> {
    let text = text.trim().trim_end_matches('s');
    let seconds = text.strip_prefix('-').map_or_else(|| parse_clock(text), |rest| Ok(-parse_clock(rest)?))?;
    if (seconds as f32).is_finite() { Ok(seconds) } else { Err(format!("`{text}` is too large a time")) }
}

pub fn parse_duration(text: &str) -> Result<f64, String> {
    let seconds = parse_clock(text.trim().trim_end_matches('s'))?;
    if seconds > 0.0 { Ok(seconds) } else { Err("a duration is longer than 0".into()) }
}

fn parse_numbers(text: &str, separator: char) -> Result<Vec<f32>, String> {
    text.split(separator).map(|part| parse_number(part).map(|number| number as f32)).collect()
}

pub fn parse_mouse(text: &str) -> Result<[f32; 4], String> {
    match parse_numbers(text, ',')?[..] {
        [x, y] => Ok([x, y, 0.0, 0.0]),
        [x, y, z, w] => Ok([x, y, z, w]),
        _ => Err("expected two or four numbers, such as 320,180".into()),
    }
}

/// An ISO date with or without a time, or iDate's own four numbers, whose months count from 0.
pub fn parse_date(text: &str) -> Result<[f32; 4], String> {
    let expected = || "expected 2025-06-21, 2025-06-21T14:30:00, or iDate's four numbers".to_owned();
    if let Ok(numbers) = parse_numbers(text, ',') {
        return numbers.try_into().map_err(|_| expected());
    }
    let (date, clock) = text.trim().split_once(['T', 't', ' ']).unwrap_or((text, "0:0:0"));
    let seconds = match clock.matches(':').count() {
        1 => parse_clock(clock)? * 60.0,
        2 => parse_clock(clock)?,
        _ => return Err(expected()),
    };
    match parse_numbers(date, '-').map_err(|_| expected())?[..] {
        [year @ 100.0..=9999.0, month @ 1.0..=12.0, day @ 1.0..=31.0] if seconds <= 86_400.0 => {
            Ok([year, month - 1.0, day, seconds as f32])
        }
        _ => Err(expected()),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn sizes() {
        for text in ["1920x1080", "1920X1080", "1920×1080", " 1920 x\u{a0}1080 ", "1080p", "1080P"] {
            assert_eq!(text.parse(), Ok(Size { width: 1920, height: 1080 }), "{text}");
        }
        for (name, size) in [("480p", "854x480"), ("720p", "1280x720"), ("4K", "3840x2160")] {
            assert_eq!(name.parse::<Size>().unwrap().to_string(), size);
        }
        for text in ["", "1920", "0x10", "10x", "-1x5", "70000x1", "1.5x2", "1x2x3", "p", "60000p"] {
            assert!(text.parse::<Size>().is_err(), "{text}");
        }
    }

    #[test]
    fn shards_cover_every_frame_once_and_evenly() {
        for count in 1..30 {
            let shards: Vec<_> = (0..count).map(|index| Shard { index, count }.of(&(5..22))).collect();
            assert!(shards.iter().cloned().flatten().eq(5..22));
            assert!(shards.iter().all(|shard| shard.len() <= 17usize.div_ceil(count as usize)));
        }
    }

    #[test]
    fn frames_and_durations() {
        for text in ["3..5", "3..=5", "3-5", " 3 .. 5 "] {
            assert_eq!(parse_frames(text), Ok(3..6));
        }
        assert_eq!(parse_frames("7"), Ok(7..8));
        for text in ["5..3", "..3", "-3", "0..4294967295"] {
            assert!(parse_frames(text).is_err(), "{text}");
        }
        for text in ["90", "90s", "1:30", "0:01:30.0"] {
            assert_eq!(parse_duration(text), Ok(90.0));
        }
        for text in ["0", "-1", "-0:30", "1,5", "nan", "5ms"] {
            assert!(parse_duration(text).is_err(), "{text}");
        }
    }

    #[test]
    fn times() {
        for (text, seconds) in
            [("90", 90.0), ("1:30", 90.0), ("-1:30", -90.0), (" -2.5s", -2.5), ("1e-3", 0.001)]
        {
            assert_eq!(parse_time(text), Ok(seconds), "{text}");
        }
        for text in ["", "--1", "1:-30", "1,5", "nan", "5ms", "3e38:0"] {
            assert!(parse_time(text).is_err(), "{text}");
        }
    }

    #[test]
    fn dates() {
        for text in ["2025-06-21T14:30:00", "2025-06-21 14:30", "2025,5,21,52200"] {
            assert_eq!(parse_date(text), Ok([2025.0, 5.0, 21.0, 52_200.0]), "{text}");
        }
        assert_eq!(parse_date("2025-01-02"), Ok([2025.0, 0.0, 2.0, 0.0]));
        for text in ["01/02/2024", "01-02-24", "2025-13-01", "2025,5,21", "2025-06-21T25:00"] {
            assert!(parse_date(text).is_err(), "{text}");
        }
    }
}
