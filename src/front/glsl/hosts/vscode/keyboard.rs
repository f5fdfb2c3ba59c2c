//! `#iKeyboard`: names for the keys, and functions that test them.

use crate::front::glsl::hosts::Plan;
use crate::front::glsl::setup::{Buffer, Source};
use crate::program::diagnostic::Error;
use crate::program::{Formula, Input};

/// The keyboard input has no row for releases, so a buffer remembers what was held.
const RELEASES: &str = "vec4 main(vec2 at) {
    float held = texelFetch(gl_Keys, ivec2(at), 0).x;
    return vec4(texelFetch(gl_Releases, ivec2(at), 0).y > held, held, 0, 1);
}";

pub fn wire(plan: &mut Plan) -> Result<(), Error> {
    let size = Some([256, 1].map(Formula::fixed));
    let buffer = Buffer { source: Source::Prelude, prelude: RELEASES.into(), size, eight_bits: false };
    let releases = plan.buffer(buffer, plan.survey.start())?;
    plan.setup.wire("gl_Releases", releases, &[]);
    plan.setup.wire("gl_Keys", Input::Keyboard, &[]);
    Ok(())
}

/// Runs of keys whose JavaScript codes follow one another, each with its first code.
const KEYS: [(u8, &str); 11] = [
    (8, "Backspace Tab"),
    (13, "Enter"),
    (16, "Shift Ctrl Alt Pause Caps"),
    (27, "Escape"),
    (32, "Space PageUp PageDown End Home LeftArrow UpArrow RightArrow DownArrow"),
    (45, "Insert Delete"),
    (91, "LeftWindow RightWindows Select"),
    (106, "NumpadMultiply NumpadAdd"),
    (109, "NumpadSubtract NumpadPeriod NumpadDivide F1 F2 F3 F4 F5 F6 F7 F8 F9 F10 F11 F12"),
    (186, "SemiColon Equal Comma Dash Period ForwardSlash GraveAccent"),
    (219, "OpenBracket BackSlash CloseBraket SingleQuote"),
];

pub fn declarations() -> String {
    let named = KEYS.iter().flat_map(|&(first, names)| names.split(' ').map(String::from).zip(first..));
    let typed = (b'0'..=b'9').chain(b'A'..=b'Z').map(|code| (char::from(code).to_string(), code));
    let numpad = (0..10).map(|digit| (format!("Numpad{digit}"), 96 + digit));
    let constants =
        named.chain(typed).chain(numpad).map(|(name, code)| format!("const int Key_{name} = {code};"));
    let test = |(row, name)| {
        format!("bool isKey{name}(int key) {{ return texelFetch(iKeyboard, ivec2(key, {row}), 0).x > 0.; }}")
    };
    let released = "bool isKeyReleased(int key) { return texelFetch(gl_Releases, ivec2(key, 0), 0).x > 0.; }";
    constants
        .chain(["Down", "Pressed", "Toggled"].iter().enumerate().map(test))
        .chain([released.into()])
        .collect()
}
