//! Numbers as `print` shows them.

const SIGNIFICANT_DIGITS: i32 = 7;
const DECIMALS: usize = 4;

/// Rounds to seven significant digits, then half away from zero to one to four decimals: `3.1403f`.
pub fn float(value: f32) -> String {
    if let Some(name) = non_finite(value) {
        return name.into();
    }
    let digits = format!("{:0>1$}", ten_thousandths(value.abs()), DECIMALS + 1);
    let (integer, decimals) = digits.split_at(digits.len() - DECIMALS);
    let sign = if value < 0.0 && digits.bytes().any(|digit| digit != b'0') { "-" } else { "" };
    format!("{sign}{integer}.{:0<1}f", decimals.trim_end_matches('0'))
}

/// A number that carries the whole mark: `12`.
pub fn whole(value: f32) -> String {
    // Adding zero turns -0 into 0.
    non_finite(value).map_or_else(|| format!("{:.0}", value.trunc() + 0.0), String::from)
}

fn non_finite(value: f32) -> Option<&'static str> {
    match value {
        f32::INFINITY => Some("inf"),
        f32::NEG_INFINITY => Some("-inf"),
        _ => value.is_nan().then_some("nan"),
    }
}

/// The digits of `magnitude × 10⁴` after both roundings.
fn ten_thousandths(magnitude: f32) -> String {
    let scientific = format!("{magnitude:.*e}", SIGNIFICANT_DIGITS as usize - 1).replace('.', "");
    let (digits, exponent) = scientific.split_once('e').expect("scientific notation has an exponent");
    let exponent: i32 = exponent.parse().expect("an exponent is an integer");
    let zeros = exponent + 1 - SIGNIFICANT_DIGITS + DECIMALS as i32;
    if zeros >= 0 {
        return digits.to_owned() + &"0".repeat(zeros as usize);
    }
    let digits: u64 = digits.parse().expect("seven digits are an integer");
    let unit = 10u64.saturating_pow(zeros.unsigned_abs());
    ((digits + unit / 2) / unit).to_string()
}
