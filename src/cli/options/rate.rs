use std::str::FromStr;

use super::values::parse_number;
pub use crate::batch::Rate;

impl Rate {
    /// 29.97 and its kin are short for television's rates, which are 1000/1001 of a round one.
    fn from_decimal(rate: f64) -> Self {
        let television = [24, 30, 48, 60, 120].map(|round| Self { frames: round * 1000, seconds: 1001 });
        let named = television.into_iter().find(|exact| (exact.per_second() - rate).abs() < 0.005);
        named.unwrap_or_else(|| Self::reduced((rate * 10_000.0).round() as u32, 10_000))
    }
}

impl FromStr for Rate {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let text = text.trim().to_lowercase();
        let text = text.trim_end_matches("fps");
        let expected = || "expected a rate from 0.01 to 10000, such as 24, 29.97 or 30000/1001".to_owned();
        let checked = |rate: f64| (0.01..=10_000.0).contains(&rate).then_some(rate).ok_or_else(expected);
        match text.split_once('/') {
            None => Ok(Self::from_decimal(checked(parse_number(text)?)?)),
            Some((frames, seconds)) => {
                let whole = |text: &str| text.trim().parse::<u32>().map_err(|_| expected());
                let (frames, seconds) = (whole(frames)?, whole(seconds)?);
                checked(f64::from(frames) / f64::from(seconds))?;
                Ok(Self::reduced(frames, seconds))
            }
        }
    }
}

#[test]
fn rates_read_as_people_write_them() {
    for (text, exact) in [
        ("60", "60/1"),
        (" 25 FPS", "25/1"),
        ("12.5", "25/2"),
        ("29.97", "30000/1001"),
        ("30000/1001", "30000/1001"),
        ("23.976", "24000/1001"),
        ("23.98", "24000/1001"),
        ("59.94", "60000/1001"),
        ("29.9", "299/10"),
        ("120 / 2", "60/1"),
    ] {
        assert_eq!(text.parse::<Rate>().unwrap().to_string(), exact, "{text}");
    }
    for text in ["", "0", "-30", "nan", "inf", "1e9", "30/0", "0/0", "0/1", "1.5/2", "29,97"] {
        assert!(text.parse::<Rate>().is_err(), "{text}");
    }
}
