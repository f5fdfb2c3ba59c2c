//! The checks of what reads users' files.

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
    options.host = Host::all().nth(usize::from(first) % Host::all().count());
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
