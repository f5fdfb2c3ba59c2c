//! glslViewer, The Book of Shaders and lygia: `u_time` and its like, and passes chosen by macros.
//!
//! The oldest of these names are among the front end's own, and work in any file.

use super::survey::comment;
use super::{Plan, Rules, Survey};
use crate::front::glsl::setup::{Buffer, Source};
use crate::program::diagnostic::Error;
use crate::program::{BUFFERS, Formula};

pub const RULES: Rules =
    Rules { names: &["glslviewer", "glslcanvas", "bookofshaders", "lygia"], recognises, plan };

const UNIFORMS: &str = "
    float u_time = iTime; float u_delta = iTimeDelta; int u_frame = int(iFrame); vec4 u_date = iDate;
    vec2 u_resolution = iResolution; vec2 u_mouse = iMouse.xy";

/// The camera and the light of a viewer that has loaded no model.
const DEFAULTS: &str = "
    vec3 u_camera = vec3(0, 0, 2); vec3 u_cameraTarget = vec3(0); float u_cameraDistance = 2.;
    float u_cameraNearClip = .01; float u_cameraFarClip = 1000.;
    vec3 u_light = vec3(0, 10, 10); vec3 u_lightColor = vec3(1); float u_lightIntensity = 1.;
    float u_pixelDensity = 1.; mat3 u_view2d = mat3(1)";

/// The macros of the passes that cannot be run, and what each needs.
const UNSUPPORTED: [(&str, &str); 8] = [
    ("POSTPROCESSING", "a scene"),
    ("BACKGROUND", "a scene"),
    ("FLOOR", "a scene"),
    ("SCENE_BUFFER_0", "a scene"),
    ("PYRAMID_0", "a pyramid"),
    ("CONVOLUTION_PYRAMID_0", "a pyramid"),
    ("PYRAMID_ALGORITHM", "a pyramid"),
    ("FLOOD_0", "a flood"),
];

fn recognises(file: &Survey) -> bool {
    let signs = [
        "u_resolution",
        "u_time",
        "u_mouse",
        "u_tex0",
        "u_camera",
        "u_light",
        "u_buffer0",
        "u_doubleBuffer0",
    ];
    file.declares(&signs) && !file.declares(&["resolution"]) && !file.mentions(&["mainSound"])
}

fn plan(plan: &mut Plan) -> Result<(), Error> {
    let file = plan.survey;
    plan.prelude("#define GLSLVIEWER 300\n#define MODEL_VERTEX_TEXCOORD v_texcoord");
    plan.setup.defaults(DEFAULTS);
    plan.setup.supply(UNIFORMS);
    let from_mesh = ["v_position", "v_normal", "v_color", "v_tangent", "v_lightCoord"];
    plan.setup
        .refusals
        .extend(from_mesh.map(|name| (name, "would come from a mesh, and meshes are not supported")));
    for uniform in file.uniforms.iter().filter(|uniform| uniform.ty == "sampler2D") {
        let name = uniform.name.text;
        if !matches!(name, "u_tex0" | "u_tex1" | "u_tex2" | "u_tex3") {
            plan.setup.supply(&format!("vec2 {name}Resolution = vec2(textureSize({name}, 0))"));
        }
    }
    for (macro_stem, sampler_stem) in [("BUFFER_", "u_buffer"), ("DOUBLE_BUFFER_", "u_doubleBuffer")] {
        for number in 0..=BUFFERS {
            let (test, sampler) = (format!("{macro_stem}{number}"), format!("{sampler_stem}{number}"));
            let is_own = || file.has_directive(|word, name| word == "define" && name == test);
            let Some(at) = file.find(&test).filter(|_| !is_own()) else { continue };
            let size = file.uniform(&sampler).and_then(|uniform| size(comment(uniform.after[1])?));
            let buffer =
                Buffer { source: Source::Again, prelude: format!("#define {test}"), size, eight_bits: false };
            let input = plan.buffer(buffer, at)?;
            plan.setup.wire(&sampler, input, &[]);
        }
    }
    for (test, need) in UNSUPPORTED {
        if let Some(at) = file
            .find(test)
            .filter(|_| file.assumes_macro(test) && plan.options.defines.iter().all(|it| it.0 != test))
        {
            let message =
                format!("the code for `{test}` is not run: it needs {need}, which is not supported");
            plan.warnings.add(|| plan.sources.error(at, message));
        }
    }
    Ok(())
}

/// A comment after a buffer's sampler gives its size, as `512x512`, or its scale, as `0.25`.
fn size(comment: &str) -> Option<[Formula; 2]> {
    let word = comment.split_whitespace().next()?;
    if let Some((width, height)) = word.split_once('x') {
        return Some([width.parse().ok()?, height.parse().ok()?].map(Formula::fixed));
    }
    let scale = word.parse::<f32>().ok().filter(|scale| *scale > 0.0)?;
    Some([format!("$WIDTH * {scale}").parse().ok()?, format!("$HEIGHT * {scale}").parse().ok()?])
}
