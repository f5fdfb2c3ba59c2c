//! `iDate` as time goes by, on the Gregorian calendar.

const DAY: f64 = 86_400.0;

/// The days in 400 years, after which the calendar repeats.
const ERA: i64 = 146_097;

/// The year, month from 0, day and seconds that come `elapsed` seconds after `start`.
pub(super) fn after(start: [f32; 4], elapsed: f64) -> [f32; 4] {
    let [year, month, day, seconds] = start;
    let seconds = f64::from(seconds) + elapsed;
    let days = (seconds / DAY).floor();
    // Rounding to a float must not reach midnight.
    let seconds = (seconds.rem_euclid(DAY) as f32).min((DAY as f32).next_down());
    if days == 0.0 || !days.is_finite() {
        return [year, month, day, seconds];
    }
    let months = i64::from(year as i32) * 12 + i64::from(month as i32);
    let days = i64::from(day as i32) - 1 + i64::from(days as i32);
    let (mut months, mut days) = (months + days.div_euclid(ERA) * 400 * 12, days.rem_euclid(ERA));
    while days >= length_of(months) {
        days -= length_of(months);
        months += 1;
    }
    [months.div_euclid(12) as f32, months.rem_euclid(12) as f32, (days + 1) as f32, seconds]
}

/// The days in a month, counted from the January of year 0.
fn length_of(month: i64) -> i64 {
    let year = month.div_euclid(12);
    let is_leap = year % 4 == 0 && (year % 100 != 0 || year % 400 == 0);
    [31, 28 + i64::from(is_leap), 31, 30, 31, 30, 31, 31, 30, 31, 30, 31][month.rem_euclid(12) as usize]
}

#[test]
fn midnight_turns_days_months_and_years() {
    assert_eq!(after([2025.0, 5.0, 21.0, 100.0], 1.5), [2025.0, 5.0, 21.0, 101.5]);
    assert_eq!(after([2025.0, 11.0, 31.0, 86_399.0], 1.0), [2026.0, 0.0, 1.0, 0.0]);
    assert_eq!(after([2024.0, 1.0, 28.0, 0.0], DAY), [2024.0, 1.0, 29.0, 0.0]);
    assert_eq!(after([2100.0, 1.0, 28.0, 0.0], DAY), [2100.0, 2.0, 1.0, 0.0]);
    assert_eq!(after([2000.0, 0.0, 1.0, 0.0], -5.0), [1999.0, 11.0, 31.0, 86_395.0]);
    assert_eq!(after([1970.0, 0.0, 1.0, 0.0], 1e9), [2001.0, 8.0, 9.0, 6400.0]);
    assert!(after([2000.0, 0.0, 1.0, 0.0], DAY - 1e-6)[3] < 86_400.0);
}
