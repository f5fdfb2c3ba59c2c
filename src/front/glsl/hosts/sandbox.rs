//! GLSL Sandbox, and twigl's classic mode: a `main` with `time`, `resolution` and `mouse`.

use super::{Plan, Rules, Survey};
use crate::program::diagnostic::Error;

pub const RULES: Rules = Rules { names: &["sandbox", "glslsandbox"], recognises, plan };

/// The mouse starts in the middle. `date` is from a player for these shaders, and `frame` from twigl.
const UNIFORMS: &str = "
    float time = iTime; float frame = iFrame; vec4 date = iDate; vec2 resolution = iResolution;
    vec2 mouse = iMouse == vec4(0) ? vec2(.5) : iMouse.xy / iResolution;
    vec2 surfaceSize = vec2(iResolution.x / iResolution.y, 1);
    vec2 surfacePosition = (fragCoord - .5 * iResolution) / iResolution.y";

fn recognises(file: &Survey) -> bool {
    file.declares(&["time", "resolution", "surfacePosition", "backbuffer"]) && file.defines("main")
}

fn plan(plan: &mut Plan) -> Result<(), Error> {
    plan.setup.supply(UNIFORMS);
    plan.setup.prefers_main = true;
    plan.setup.refusals.push(("backbuffer1", "is a second render target, and only one is supported"));
    plan.feedback(&["backbuffer", "backbuffer0", "bb"], true, &["nearest"])
}
