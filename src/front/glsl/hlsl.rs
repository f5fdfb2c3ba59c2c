//! HLSL's names, for those who paste a line of it.

use crate::program::diagnostic::Error;

const FUNCTIONS: [(&str, &str); 12] = [
    ("lerp", "mix"),
    ("frac", "fract"),
    ("saturate", "clamp(x, 0., 1.)"),
    ("rsqrt", "inversesqrt"),
    ("atan2", "atan(y, x)"),
    ("fmod", "x - y * trunc(x / y)"),
    ("ddx", "dFdx"),
    ("ddy", "dFdy"),
    ("mul", "a * b"),
    ("tex2D", "texture"),
    ("asfloat", "uintBitsToFloat"),
    ("asuint", "floatBitsToUint"),
];

const VECTORS: [(&str, &str); 6] = [
    ("float", "vec"),
    ("half", "vec"),
    ("fixed", "vec"),
    ("int", "ivec"),
    ("uint", "uvec"),
    ("bool", "bvec"),
];

fn in_glsl(name: &str) -> Option<String> {
    for (scalar, vector) in VECTORS {
        match name.strip_prefix(scalar).map(str::as_bytes) {
            Some(&[length @ b'2'..=b'4']) => return Some(format!("{vector}{}", char::from(length))),
            Some(&[rows @ b'2'..=b'4', b'x', columns]) if rows == columns && vector == "vec" => {
                return Some(format!("mat{}", char::from(rows)));
            }
            _ => {}
        }
    }
    FUNCTIONS.iter().find(|(known, _)| *known == name).map(|(_, glsl)| glsl.to_string())
}

/// Adds a note on what the unknown `name` was meant to be: HLSL, or else a misspelling of one of `known`.
pub fn suggesting<'a>(error: Error, name: &str, known: impl IntoIterator<Item = &'a str>) -> Error {
    match in_glsl(name) {
        Some(glsl) => error.with_note(format!("`{name}` is HLSL; in GLSL, write `{glsl}`")),
        None => error.suggesting(name, known),
    }
}
