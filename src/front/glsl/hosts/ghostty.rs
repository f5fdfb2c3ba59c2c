//! Ghostty: Shadertoy's `mainImage` over a picture of the terminal, with uniforms for the cursor.

use super::{Plan, Rules};
use crate::program::diagnostic::Error;

pub const RULES: Rules = Rules { names: &["ghostty"], recognises: |file| file.mentions(&SIGNS), plan };

const SIGNS: [&str; 7] = [
    "iCurrentCursor",
    "iPreviousCursor",
    "iCurrentCursorColor",
    "iPreviousCursorColor",
    "iCurrentCursorStyle",
    "iCurrentCursorVisible",
    "iTimeCursorChange",
];

/// There is no terminal, so only the user can say where the cursor is.
const UNIFORMS: &str = "
    vec4 iCurrentCursor; vec4 iPreviousCursor; float iTimeCursorChange = 0.;
    vec4 iCurrentCursorColor = vec4(1); vec4 iPreviousCursorColor = vec4(1);
    int iCurrentCursorStyle = 0; int iPreviousCursorStyle = 0;
    int iCurrentCursorVisible = 1; int iPreviousCursorVisible = 1";

fn plan(plan: &mut Plan) -> Result<(), Error> {
    plan.setup.defaults(UNIFORMS);
    for (number, style) in ["BLOCK", "BLOCK_HOLLOW", "BAR", "UNDERLINE", "LOCK"].iter().enumerate() {
        plan.prelude(format!("#define CURSORSTYLE_{style} {number}"));
    }
    Ok(())
}
