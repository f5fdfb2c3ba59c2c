//! Ghostty: Shadertoy's `mainImage` over a picture of the terminal, with uniforms for the cursor.

use super::{Plan, Rules, Survey};
use crate::program::diagnostic::Error;

pub const RULES: Rules = Rules { names: &["ghostty"], recognises, plan };

/// There is no terminal, so only the user can say where the cursor is. The text is white on black.
const UNIFORMS: &str = "
    vec4 iCurrentCursor; vec4 iPreviousCursor; float iTimeCursorChange = 0.;
    vec4 iCurrentCursorColor = vec4(1); vec4 iPreviousCursorColor = vec4(1);
    int iCurrentCursorStyle = 0; int iPreviousCursorStyle = 0;
    int iCursorVisible = 1; int iCurrentCursorVisible = 1; int iPreviousCursorVisible = 1;
    int iFocus = 1; float iTimeFocus = 0.; vec3[256] iPalette;
    vec3 iForegroundColor = vec3(1); vec3 iBackgroundColor = vec3(0);
    vec3 iCursorColor = vec3(1); vec3 iCursorText = vec3(0);
    vec3 iSelectionForegroundColor = vec3(0); vec3 iSelectionBackgroundColor = vec3(1)";

fn recognises(file: &Survey) -> bool {
    UNIFORMS.split([' ', ';']).any(|word| word.starts_with('i') && word != "int" && file.mentions(&[word]))
}

fn plan(plan: &mut Plan) -> Result<(), Error> {
    plan.setup.defaults(UNIFORMS);
    for (number, style) in ["BLOCK", "BLOCK_HOLLOW", "BAR", "UNDERLINE", "LOCK"].iter().enumerate() {
        plan.prelude(format!("#define CURSORSTYLE_{style} {number}"));
    }
    Ok(())
}
