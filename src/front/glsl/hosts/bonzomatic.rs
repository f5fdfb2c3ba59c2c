//! Bonzomatic: desktop GLSL for live coding, with the last frame and three spectra of the music.

use super::{Plan, Rules};
use crate::front::glsl::setup::{Buffer, Source};
use crate::program::diagnostic::Error;
use crate::program::{Formula, Input};

pub const RULES: Rules = Rules {
    names: &["bonzomatic"],
    recognises: |file| file.declares(&["fGlobalTime", "v2Resolution"]),
    plan,
};

const SPECTRA: [&str; 3] = ["texFFT", "texFFTSmoothed", "texFFTIntegrated"];

/// Undoes the decibels and the window of an audio channel, which has the lower half of the 1,024 bins.
const MAGNITUDE: &str = "vec4 main(vec2 at) {
    float level = texelFetch(SOUND, ivec2(at), 0).x;
    return vec4(level > 0. ? 4. / .42 * pow(10., 3.5 * level - 5.) : 0., 0, 0, 1);
}";

const SMOOTHED: &str = "vec4 main(vec2 at) {
    return mix(texelFetch(gl_Spectrum0, ivec2(at), 0), texelFetch(gl_Spectrum1, ivec2(at), 0), .9);
}";

/// What is summed is smoothed a little, and kept in the second component.
const INTEGRATED: &str = "vec4 main(vec2 at) {
    vec2 last = texelFetch(gl_Spectrum2, ivec2(at), 0).xy;
    float level = mix(texelFetch(gl_Spectrum0, ivec2(at), 0).x, last.y, .6);
    return vec4(mod(last.x + level, 1024.), level, 0, 1);
}";

fn plan(plan: &mut Plan) -> Result<(), Error> {
    plan.prelude("#undef GL_ES");
    plan.setup
        .supply("float fGlobalTime = iTime; float fFrameTime = iTimeDelta; vec2 v2Resolution = iResolution");
    (plan.setup.prefers_main, plan.setup.sampling) = (true, &["linear", "repeat", "noflip", "srgb"]);
    plan.feedback(&["texPreviousFrame"], true, &["repeat"])?;

    // Music that is given to any of the three feeds them all.
    let Some((sound, _)) = plan.options.textures.iter().rfind(|(name, _)| SPECTRA.contains(&name.as_str()))
    else {
        SPECTRA.iter().for_each(|name| plan.setup.wire(name, Input::Audio, &[]));
        return Ok(());
    };
    let magnitude = format!("uniform sampler2D {sound}; {}", MAGNITUDE.replace("SOUND", sound));
    for (number, prelude) in [magnitude, SMOOTHED.into(), INTEGRATED.into()].into_iter().enumerate() {
        let size = Some([1024, 1].map(Formula::fixed));
        let input = plan.buffer(
            Buffer { source: Source::Prelude, prelude, size, eight_bits: false },
            plan.survey.start(),
        )?;
        plan.setup.wire(&format!("gl_Spectrum{number}"), input.clone(), &[]);
        plan.setup.wire(SPECTRA[number], input, &["repeat"]);
    }
    Ok(())
}
