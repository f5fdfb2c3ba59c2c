//! What the page is told about a shader that has compiled.

use serde_json::{Value, json};
use tetra::{PassInfo, Stage, Uniform, UniformKind};

use super::protocol::{Outcome, Problem};
use super::shader::{Loaded, Shader};

pub fn summarise(shader: &Shader) -> Value {
    let Loaded { program, options, language } = &*shader.loaded;
    let uniforms = program.uniforms();
    let mut warnings = Vec::from_iter(program.warnings().iter().map(Problem::from));
    if program.instruction_count() == 0 {
        warnings.push("the text has no instructions".to_owned().into());
    }
    json!({
        "seconds": shader.compile_time.as_secs_f64(),
        "instructions": program.instruction_count(),
        "hasBuffers": program.has_buffers(),
        "isShader": program.is_shader(),
        "language": language.to_string(),
        "host": program.host().map(|host| host.name()),
        "isTransition": program.is_transition(),
        "readsDate": program.reads("iDate"),
        "readsKeyboard": program.reads_keyboard(),
        "passes": Vec::from_iter(program.passes().iter().map(slots)),
        "uniforms": Vec::from_iter(uniforms.iter().map(|uniform| control(uniform, &options.globals))),
        "fallback": shader.easel.renderer.fallback().map(Problem::from),
        "warnings": warnings,
    })
}

/// What a pass's first four channels read, and what its source calls them.
fn slots(pass: &PassInfo) -> Value {
    let channels = [0, 1, 2, 3].map(|number| pass.channels.iter().find(|it| it.number == number));
    json!({
        "name": pass.name,
        "channels": channels.map(|channel| channel?.input.as_ref()),
        "samplers": channels.map(|channel| Some(&channel?.name)),
    })
}

/// A control starts where `--set` puts it.
fn control(uniform: &Uniform, settings: &[(String, String)]) -> Value {
    let setting = settings.iter().rfind(|(name, _)| name.trim_start_matches('$') == uniform.name);
    let value = setting.and_then(|(_, text)| numbers(text)).filter(|it| it.len() == uniform.default.len());
    json!({
        "name": uniform.name,
        "typeName": uniform.type_name,
        "kind": match uniform.kind {
            UniformKind::Int => "int",
            UniformKind::Uint => "uint",
            UniformKind::Bool => "bool",
            _ => "float",
        },
        "value": value.as_ref().unwrap_or(&uniform.default),
        "range": uniform.range,
        "step": uniform.step,
        "isColour": uniform.is_colour,
        "warning": uniform.warning.as_ref().filter(|_| setting.is_none()).map(Problem::from),
    })
}

fn numbers(text: &str) -> Option<Vec<f64>> {
    let number = |word: &str| match (word, word.strip_prefix("0x")) {
        ("true" | "false", _) => Some(f64::from(word == "true")),
        (_, Some(digits)) => u32::from_str_radix(digits.trim_end_matches(['i', 'u']), 16).ok().map(f64::from),
        _ => word.trim_end_matches(['f', 'i', 'u']).parse().ok(),
    };
    text.split(|c: char| c == ',' || c.is_whitespace()).filter(|word| !word.is_empty()).map(number).collect()
}

/// The Tetra text and each source line's stage.
pub fn explain(Loaded { program, options, .. }: &Loaded) -> Outcome {
    let explanation = tetra::explain(program, options)?;
    let files = explanation.lines.chunk_by(|a, b| a.file == b.file).map(|lines| {
        let stage_name = |stage| if stage == Stage::PerFrame { "frame" } else { "pixel" };
        let lines_json: Vec<_> = lines
            .iter()
            .map(
                |line| json!({ "number": line.line, "text": line.text, "stage": line.stage.map(stage_name) }),
            )
            .collect();
        json!({ "name": lines[0].file, "lines": lines_json })
    });
    Ok(json!({ "files": files.collect::<Vec<_>>(), "tetra": program.to_string() }))
}
