//! Literals as text, in both directions.

use std::fmt::{self, Write};
use std::mem::discriminant;
use std::str::{Chars, FromStr};

use super::Literal;

impl Literal {
    /// Reads numbers of one kind, such as `1,2.5,3` or `1i 2i`. The error is the cause alone.
    pub fn parse_list(text: &str) -> Result<Vec<Literal>, String> {
        let words = text.split(|c: char| c == ',' || c.is_whitespace()).filter(|word| !word.is_empty());
        let literals = words.map(number).collect::<Result<Vec<_>, _>>()?;
        Self::check_list(&literals)?;
        Ok(literals)
    }

    /// Checks that `literals` make one value: a single literal, or a vector.
    pub fn check_list(literals: &[Literal]) -> Result<(), String> {
        let kind = |literal: &Literal| match literal {
            Literal::Float(_) | Literal::Whole(_) => Some(discriminant(&Literal::Float(0.0))),
            Literal::Int(_) | Literal::Uint(_) => Some(discriminant(literal)),
            Literal::Long(_) | Literal::Text(_) => None,
        };
        match literals {
            [] => Err("a value is missing".into()),
            [_] => Ok(()),
            [first, rest @ ..]
                if kind(first).is_some() && rest.iter().all(|next| kind(next) == kind(first)) =>
            {
                Ok(())
            }
            _ => Err("a vector's elements must be all floats, all ints or all uints".into()),
        }
    }

    /// Reads a float with no suffix of kind. The error is the cause alone.
    pub fn parse_float(text: &str) -> Result<f32, String> {
        match number(text)? {
            Literal::Float(value) | Literal::Whole(value) => Ok(value),
            _ => Err(format!("`{text}` is not a float")),
        }
    }

    pub fn text(text: impl Into<String>) -> Self {
        Self::Text(text.into().into())
    }
}

impl FromStr for Literal {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        match text.strip_prefix('"') {
            Some(rest) => string(rest).map(Literal::text),
            None => number(text),
        }
    }
}

fn number(text: &str) -> Result<Literal, String> {
    // U+2212 is the minus sign of typeset pages.
    let lower = text.to_ascii_lowercase().replace('\u{2212}', "-");
    let unsigned = lower.strip_prefix(['-', '+']).unwrap_or(&lower);
    let not_a_number = || format!("`{text}` is not a number");
    if let Some(digits) = unsigned.strip_suffix(['i', 'u', 'l']) {
        let (digits, radix) = digits.strip_prefix("0x").map_or((digits, 10), |digits| (digits, 16));
        if digits.is_empty() || !digits.chars().all(|c| c.is_digit(radix)) {
            return Err(not_a_number());
        }
        let magnitude = i128::from_str_radix(digits, radix).unwrap_or(i128::MAX);
        let value = if lower.starts_with('-') { -magnitude } else { magnitude };
        let (literal, kind) = match lower.chars().last() {
            Some('i') => (value.try_into().map(Literal::Int), "an int"),
            Some('u') => (value.try_into().map(Literal::Uint), "a uint"),
            _ => (value.try_into().map(Literal::Long), "a long"),
        };
        return literal.map_err(|_| format!("`{text}` does not fit in {kind}"));
    }
    if unsigned.starts_with("0x") {
        return Err(format!("`{text}` needs a kind: end a hexadecimal number in `i`, `u` or `l`"));
    }
    let has_digits = unsigned.starts_with(|c: char| c.is_ascii_digit() || c == '.');
    // `print` ends floats in `f`, so its output is accepted as input.
    let digits = if has_digits { lower.strip_suffix('f').unwrap_or(&lower) } else { &lower };
    let value: f32 = digits.parse().map_err(|_| not_a_number())?;
    if has_digits && value.is_infinite() {
        return Err(format!("`{text}` does not fit in a float"));
    }
    let is_whole = unsigned.bytes().all(|byte| byte.is_ascii_digit());
    Ok(if is_whole { Literal::Whole(value) } else { Literal::Float(value) })
}

/// Reads a string from after its opening quote.
fn string(text: &str) -> Result<String, String> {
    let mut value = String::new();
    let mut rest = text.chars();
    loop {
        match rest.next() {
            None => return Err("the string has no closing `\"`".into()),
            Some('"') if rest.as_str().is_empty() => return Ok(value),
            Some('"') => return Err(format!("unexpected `{}` after the string", rest.as_str())),
            Some('\\') => value.push(escape(&mut rest)?),
            Some(c) => value.push(c),
        }
    }
}

fn escape(rest: &mut Chars) -> Result<char, String> {
    match rest.next() {
        Some('n') => Ok('\n'),
        Some('t') => Ok('\t'),
        Some('r') => Ok('\r'),
        Some(c @ ('"' | '\\')) => Ok(c),
        Some('u') => {
            let mut code_point = || {
                let (digits, after) = rest.as_str().strip_prefix('{')?.split_once('}')?;
                *rest = after.chars();
                char::from_u32(u32::from_str_radix(digits, 16).ok()?)
            };
            code_point().ok_or_else(|| "`\\u` takes a hexadecimal code point, as in `\\u{a0}`".into())
        }
        Some(c) => Err(format!("unknown escape `\\{c}`; a backslash is written `\\\\`")),
        None => Err("the string has no closing `\"`".into()),
    }
}

impl fmt::Display for Literal {
    /// Text that reads back as the same literal.
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Literal::Float(value) | Literal::Whole(value) if value.is_nan() => f.write_str("nan"),
            Literal::Float(value) => write!(f, "{value:?}"),
            Literal::Whole(value) => write!(f, "{value:.0}"),
            Literal::Int(value) => write!(f, "{value}i"),
            Literal::Uint(value) => write!(f, "{value}u"),
            Literal::Long(value) => write!(f, "{value}l"),
            Literal::Text(text) => {
                f.write_char('"')?;
                for c in text.chars() {
                    match c {
                        '\'' => f.write_char(c)?,
                        '\0' => f.write_str("\\u{0}")?,
                        _ => write!(f, "{}", c.escape_debug())?,
                    }
                }
                f.write_char('"')
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::Literal::{self, *};

    #[test]
    fn reads_every_kind() {
        let cases = [
            ("2", Whole(2.0)),
            ("-0", Whole(-0.0)),
            ("+.5", Float(0.5)),
            ("1E3", Float(1000.0)),
            ("2.5f", Float(2.5)),
            ("-inf", Float(f32::NEG_INFINITY)),
            ("NaN", Float(f32::NAN)),
            ("-2147483648i", Int(i32::MIN)),
            ("0xFFu", Uint(255)),
            ("-9223372036854775808l", Long(i64::MIN)),
            (r#""a\"\n\u{e9}""#, Literal::text("a\"\né")),
        ];
        for (text, literal) in cases {
            assert_eq!(text.parse(), Ok(literal), "{text}");
        }
    }

    #[test]
    fn refuses_what_does_not_fit() {
        for text in ["2147483648i", "-1u", "0x100000000u", "1e39", "1.5i", "--1", "0x10", "i", "", r#""\q""#]
        {
            assert!(text.parse::<Literal>().is_err(), "{text}");
        }
    }

    #[test]
    fn text_reads_back_exactly() {
        let mut random = fastrand::Rng::with_seed(1);
        let floats = (0..20_000).map(|_| f32::from_bits(random.u32(..)));
        let numbers = floats.flat_map(|x| [Float(x), Whole(if x.is_finite() { x.trunc() } else { 0.0 })]);
        for literal in numbers.chain([Literal::text("\0'\u{1b}\u{a0}\u{200b}\\é#,\r")]) {
            assert_eq!(literal.to_string().parse(), Ok(literal));
        }
    }

    #[test]
    fn a_list_has_one_kind() {
        assert_eq!(Literal::parse_list("1, 2.5"), Ok(vec![Whole(1.0), Float(2.5)]));
        assert_eq!(Literal::parse_list("3i"), Ok(vec![Int(3)]));
        for text in ["", "1,2i", "1l,2l", "1,x"] {
            assert!(Literal::parse_list(text).is_err(), "{text}");
        }
    }
}
