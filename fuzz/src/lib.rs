//! What the fuzz targets check. A panic is a finding.

#[expect(dead_code, reason = "only the tests keep statistics")]
#[path = "../../tests/generator/mod.rs"]
mod generator;

use generator::outcome::{Verdict, compare_engines};
use generator::{Dice, Sample, Usage, shrink};
use tetra::{Events, Frame, Host, Language, LoadOptions, Program};

fn load(language: Language, bytes: &[u8]) -> Result<Program, tetra::Error> {
    let mut options = LoadOptions::default();
    options.language = Some(language);
    Program::parse("input", bytes, &options)
}

/// Any bytes give either a message, or a program whose Tetra text assembles to the same program.
pub fn parse(language: Language, bytes: &[u8]) {
    check(load(language, bytes));
}

/// The same for GLSL, with the first byte choosing the host.
pub fn parse_for_host(bytes: &[u8]) {
    let Some((&first, source)) = bytes.split_first() else { return };
    let mut options = LoadOptions::default();
    options.host = Host::all().cycle().nth(first.into());
    check(Program::parse("input.glsl", source, &options));
}

/// The same for the JSON of an ISF file whose GLSL is sound.
pub fn parse_isf_header(bytes: &[u8]) {
    let mut options = LoadOptions::default();
    options.host = "isf".parse().ok();
    let source = [b"/*", bytes, b"*/ void main() { gl_FragColor = vec4(PASSINDEX); }"].concat();
    check(Program::parse("input.fs", source, &options));
}

/// Any bytes give either a message, or events that can be replayed.
pub fn replay_events(bytes: &[u8]) {
    let events = match Events::parse("input.json", bytes) {
        Ok(events) => events,
        Err(error) => return check(Err(error)),
    };
    for time in [-1.0, 0.0, 0.5, 3.0, 1e30] {
        let mut frame = Frame::new(3, 2);
        frame.time = time;
        events.apply(&mut frame);
        assert!(frame.uniforms.keys().all(|name| events.uniforms().any(|known| known == name)));
    }
}

fn check(loaded: Result<Program, tetra::Error>) {
    match loaded {
        Err(error) => assert!(!error.message().is_empty() && error.report().ends_with('\n')),
        Ok(program) => {
            assert!(program.uniforms().iter().all(|uniform| !uniform.default.is_empty()));
            let text = program.to_string();
            let again = load(Language::Tetra, text.as_bytes());
            assert_eq!(again.unwrap_or_else(|error| panic!("{}{text}", error.report())).to_string(), text);
        }
    }
}

/// The engines agree on the program that the generator makes when the bytes choose for it.
pub fn compare_generated(bytes: &[u8]) {
    let Some((&first, script)) = bytes.split_first() else { return };
    let usage = if first % 2 == 0 { Usage::Run } else { Usage::Render };
    let generate = if first < 192 { Sample::generate } else { Sample::tangled };
    let sample = generate(usage, &mut Dice::new(first.into(), script));
    if let Verdict::Invalid(cause) = require_agreement(&sample) {
        panic!("the generated program is invalid: {cause}\n{sample}");
    }
}

/// The engines agree on the bytes as Tetra text, both run and rendered. This reaches what the
/// generator never writes.
pub fn compare_written(bytes: &[u8]) {
    let text = String::from_utf8_lossy(bytes).into_owned();
    // A cube pass has a fixed size, far too large to draw thousands of times.
    if text.to_ascii_lowercase().contains("cube_a") {
        return;
    }
    let input = "3 -2 0 7 1.5 nan".to_owned();
    let sample = Sample { usage: Usage::Run, text, input, size: (3, 3), times: vec![1.5] };
    require_agreement(&sample);
    require_agreement(&Sample { usage: Usage::Render, ..sample });
}

fn require_agreement(sample: &Sample) -> Verdict {
    match compare_engines(sample) {
        Verdict::Differs(engine, how) => {
            let small =
                shrink(sample.clone(), |smaller| matches!(compare_engines(smaller), Verdict::Differs(..)));
            panic!("{engine:?} differs, {how}\nThis much of the program differs too:\n{small}");
        }
        verdict => verdict,
    }
}
