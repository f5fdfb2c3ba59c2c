//! gl-transitions: `vec4 transition(vec2 uv)` between two pictures, with defaults in comments.

use super::survey::comment;
use super::{Plan, Rules, Survey};
use crate::front::glsl::setup::{Supply, Value};
use crate::program::diagnostic::Error;

pub const RULES: Rules =
    Rules { names: &["gl-transitions", "gl-transition", "transitions", "transition"], recognises, plan };

const PRELUDE: &str = "
    uniform sampler2D from, to;
    vec4 getFromColor(vec2 at) { return texture(from, at); }
    vec4 getToColor(vec2 at) { return texture(to, at); }";

fn recognises(file: &Survey) -> bool {
    file.defines("transition")
        && !file.defines("main")
        && (file.assumes("progress") || !file.mentions(&["mainImage"]))
}

fn plan(plan: &mut Plan) -> Result<(), Error> {
    plan.prelude(PRELUDE);
    let setup = &mut plan.setup;
    setup.epilogue = "void main() { gl_FragColor = transition(gl_PictureCoord); }";
    (setup.prefers_main, setup.sampling) = (true, &["linear", "clamp"]);
    setup.supply_progress();
    setup.supply("float ratio = iResolution.x / iResolution.y");
    for uniform in &plan.survey.uniforms {
        // As in `uniform float a /* = 1. */, b; // = 2.; // remarks`.
        if let Some(text) = uniform.after.iter().find_map(|text| comment(text)?.strip_prefix('=')) {
            let value = Value::Default(text.split(';').next().unwrap_or(text).into());
            setup.supplies.push(Supply { name: uniform.name.text.into(), ty: None, value });
        }
    }
    Ok(())
}
