//! twigl's short modes. Geek declares `r`, `m`, `t` and `b`, geeker does not, and geekest is only the body of `main`.

use super::{Plan, Rules, Survey};
use crate::program::diagnostic::Error;

pub const RULES: Rules = Rules { names: &["twigl"], recognises, plan };

const UNIFORMS: &str =
    "vec2 r = iResolution; vec2 m = iMouse.xy / iResolution; float t = iTime; float f = iFrame; float s";

fn recognises(file: &Survey) -> bool {
    let is_geek = file.uniform("r").is_some_and(|uniform| uniform.ty == "vec2") && file.defines("main");
    let has_colour = file.assumes("o") || file.assumes("o0") || file.mentions(&["gl_FragColor"]);
    let is_geeker = has_colour && (is_body(file) || ["FC", "r", "t"].iter().any(|name| file.assumes(name)));
    !file.mentions(&["mainImage", "mainSound", "include", "iResolution"])
        && (is_geek || is_geeker && file.uniforms.is_empty())
}

/// Whether the colour is set outside any function.
fn is_body(file: &Survey) -> bool {
    !file.mentions(&["void", "main"])
}

fn plan(plan: &mut Plan) -> Result<(), Error> {
    let file = plan.survey;
    plan.setup.supply(UNIFORMS);
    plan.setup.prefers_main = true;
    plan.setup.refusals.push(("b1", "is a second render target, and only one is supported"));
    plan.feedback(&["b", "b0"], false, &[])?;
    if file.assumes("o0") {
        plan.prelude("out vec4 o0; vec4 o1;");
    } else if file.assumes("o") && !file.mentions(&["gl_FragColor"]) {
        plan.prelude("out vec4 o;");
    }
    let is_body = !file.defines("main");
    if is_body
        || ["FC", "hsv", "rotate2D", "rotate3D", "snoise2D", "snoise3D", "PI"]
            .iter()
            .any(|name| file.assumes(name))
    {
        plan.prelude(include_str!("twigl.glsl"));
    }
    if is_body {
        plan.prelude("void main() {");
        plan.setup.epilogue = "}";
    }
    Ok(())
}
