//! Cuts a failing sample down to something that a person can read.

use super::Sample;

/// A sample that still `fails`, and no longer would with any one line less.
pub fn shrink(mut sample: Sample, fails: impl Fn(&Sample) -> bool) -> Sample {
    let attempt = |sample: &mut Sample, lines: &[&str]| {
        let candidate = Sample { text: lines.join("\n") + "\n", ..sample.clone() };
        fails(&candidate).then(|| *sample = candidate).is_some()
    };
    loop {
        let before = sample.text.clone();
        let mut lines = Vec::from_iter(before.lines());
        // Later lines depend on earlier ones, so cutting from the end frees the most.
        for run in [256, 64, 16, 8, 4, 3, 2, 1] {
            let mut end = lines.len();
            while end > 0 {
                let start = end.saturating_sub(run);
                let rest = [&lines[..start], &lines[end..]].concat();
                if attempt(&mut sample, &rest) {
                    (lines, end) = (rest, start);
                } else {
                    end -= run.div_ceil(2).min(end);
                }
            }
        }
        // A constant in place of a computed value frees the lines that computed it.
        for index in (0..lines.len()).rev() {
            for simpler in constant_forms(lines[index]) {
                let text = sample.text.clone();
                let mut changed = Vec::from_iter(text.lines());
                changed[index] = &simpler;
                if attempt(&mut sample, &changed) {
                    break;
                }
            }
        }
        if sample.text == before {
            return sample;
        }
    }
}

/// Lines that give the same target a value without reading a variable.
fn constant_forms(line: &str) -> Vec<String> {
    match line.split_once(' ').and_then(|(mnemonic, rest)| Some((mnemonic, rest.split_once(", ")?))) {
        Some((mnemonic, (target, sources))) if sources.contains('$') && !mnemonic.starts_with("jmp") => {
            ["0.5", "1i", "1u", "0.5, 1.5", "0.5, 1.5, 2.5"]
                .map(|value| format!("ld {target}, {value}"))
                .into()
        }
        _ => Vec::new(),
    }
}
