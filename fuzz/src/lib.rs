//! What the fuzz targets check. A panic is a finding.

#[expect(dead_code, reason = "only the tests keep statistics")]
#[path = "../../tests/generator/mod.rs"]
mod generator;
mod parsers;

use generator::outcome::{Verdict, compare_engines};
use generator::{Dice, Sample, Usage, shrink};
pub use parsers::{parse, parse_for_host, parse_isf_header, replay_events};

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
