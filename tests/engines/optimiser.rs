//! `Program::optimised` shortens a program and changes nothing that can be seen.
//!
//! `TETRA_COUNT` and `TETRA_SEED` choose the random programs, as in `generated`.

use fastrand::Rng;
use tetra::{Engine, Error, LoadOptions, Program};

use crate::generated::setting;
use crate::generator::outcome::observe;
use crate::generator::{Dice, Sample, Usage, shrink};

fn parse(name: &str, text: &str) -> Result<Program, Error> {
    Program::parse(name, text, &LoadOptions::default())
}

fn sample(usage: Usage, text: impl Into<String>) -> Sample {
    Sample { usage, text: text.into(), input: String::new(), size: (1, 1), times: vec![0.0] }
}

/// All of an error but what the manual lets change.
fn shown(error: &Error) -> String {
    if error.message().contains("colour") {
        return error.message().into();
    }
    let is_kept = |note: &&String| !note.starts_with("did you mean") && !note.starts_with("in `main`");
    format!("{error} {:?}", Vec::from_iter(error.notes().iter().filter(is_kept)))
}

/// The instruction counts before and after, or how the results differ. An endless program gives neither.
fn compare(name: &str, sample: &Sample) -> Option<Result<[usize; 2], String>> {
    let program = parse(name, &sample.text).ok()?;
    let run = |program: &Program| observe(sample, program, Engine::Interpreter).unwrap();
    let expected = Some(run(&program)).filter(|outcome| !outcome.ran_out_of_steps())?;
    let optimised = program.optimised();
    assert_eq!(parse("printed.tetra", &optimised.to_string()).unwrap().to_string(), optimised.to_string());
    Some(match expected.difference(&run(&optimised), shown) {
        Some(difference) => Err(format!("{difference}\n{sample}\nbecame\n{optimised}")),
        None => Ok([program.instruction_count(), optimised.instruction_count()]),
    })
}

fn check(quick_count: u64, make: impl Fn(u64) -> Sample) {
    let (first, count) = (setting("TETRA_SEED", 0), setting("TETRA_COUNT", quick_count));
    let compare = |sample: &Sample| compare("generated.tetra", sample);
    let (mut before, mut after, mut compared) = (0, 0, 0);
    for seed in first..first + count {
        match compare(&make(seed)) {
            Some(Ok([old, new])) => (before, after, compared) = (before + old, after + new, compared + 1),
            Some(Err(_)) => {
                let small = shrink(make(seed), |sample| matches!(compare(sample), Some(Err(_))));
                panic!("seed {seed}: {}", compare(&small).unwrap().unwrap_err());
            }
            None => {}
        }
    }
    println!("{compared} of {count} programs compared: {before} instructions before, {after} after");
    assert!(compared * 10 >= count * 8 && after * 10 <= before * 9);
}

#[test]
fn generated_programs_do_the_same() {
    check(500, |seed| Sample::generate(Usage::Run, &mut Dice::new(seed, &[])));
}

#[test]
fn generated_shaders_draw_the_same() {
    check(150, |seed| Sample::generate(Usage::Render, &mut Dice::new(seed, &[])));
}

/// A program whose few names meet in every way that frames allow, which the generator mostly avoids.
fn tangle(seed: u64) -> Sample {
    const LINES: [&str; 37] = [
        "ld V, X",
        "ld V, X",
        "ld V, X",
        "ld V, X",
        "ld V, V",
        "ld V, V",
        "ld V, X, X",
        "ld V.y, X",
        "ld V, V[V]",
        "add V, X",
        "add V, X",
        "div V, X",
        "lt V, X",
        "eq V, X",
        "floor V, X",
        "dot V, X, X",
        "ldc V, X",
        "decl V",
        "decl V\nld V, X",
        "push_frame",
        "push_frame\nld V, X\npop_frame",
        "pop_frame",
        "push X",
        "push X\npop V",
        "depth V",
        "print V",
        "print V",
        "echo X",
        "call F",
        "call F",
        "call F",
        "jmpnz V, L",
        "jmpz V, L",
        "dec $fuel\njmp_gt $fuel, 0, B",
        "jmp L",
        "ld V, $retval",
        "dec $fuel\njmp_lt $fuel, 0, L\ncall f",
    ];
    let mut random = Rng::with_seed(seed);
    let usage = if seed.is_multiple_of(4) { Usage::Render } else { Usage::Run };
    let names = &["$a", "$b", "$arg0", "$c", "$retval"][..random.usize(2..6)];
    let mut text = "ld $fuel, 4\n".to_owned();
    let functions = ["root", "main", "f", "g", "h"];
    for (number, function) in functions.iter().enumerate() {
        let mut lines =
            Vec::from_iter((0..random.usize(2..12)).map(|_| LINES[random.usize(..LINES.len())].to_owned()));
        for label in ["next", "back"] {
            lines.insert(random.usize(..=lines.len()), format!("{function}_{label}:"));
        }
        let assigned = names.iter().filter(|_| random.u8(..8) < if number == 0 { 5 } else { 3 });
        lines.splice(
            0..0,
            assigned.map(|name| format!("ld {name}, {}", seed % 3 + number as u64)).collect::<Vec<_>>(),
        );
        let endings =
            if number == 0 { ["halt", "halt", "", "jmp main"] } else { ["ret", "ret X", "ret X, X, 1", ""] };
        lines.extend([format!("{function}_end:"), endings[random.usize(..4)].into()]);
        text += &format!("{function}:\n");
        for c in (lines.join("\n") + "\n").chars() {
            text += &match c {
                'X' if random.bool() => ["0", "1", "2.5", "7"][random.usize(..4)].into(),
                'V' | 'X' => names[random.usize(..names.len())].into(),
                'F' => ["f", "g", "h", "leaf"][random.usize(number.saturating_sub(1)..4)].into(),
                'L' if text.contains(&format!("{function}_next:")) => format!("{function}_end"),
                'L' => format!("{function}_next"),
                'B' => format!("{function}_back"),
                _ => c.to_string(),
            };
        }
    }
    text += "leaf:\nret 1, 2, 3\n";
    sample(usage, text)
}

#[test]
fn tangled_frames_do_the_same() {
    check(3000, tangle);
}

#[test]
fn every_case_does_the_same() {
    let files = [
        include_str!("cases/original.cases"),
        include_str!("cases/decided.cases"),
        include_str!("cases/errors.cases"),
    ];
    let programs = files.iter().flat_map(|file| file.split("\n=== ").skip(1));
    let mut compared = 0;
    for (_, text) in programs.filter_map(|case| case.split("\n--- ").next()?.split_once('\n')) {
        let sample = sample(Usage::Run, text);
        compared += compare("case.tetra", &sample)
            .map(|result| result.unwrap_or_else(|how| panic!("{how}")))
            .iter()
            .count();
    }
    assert!(compared > 100);
}

/// Both programs are lines separated by ` | `.
#[track_caller]
fn becomes(text: &str, expected: &str) {
    let optimised = parse("test.tetra", &text.replace(" | ", "\n")).unwrap().optimised().to_string();
    assert_eq!(Vec::from_iter(optimised.lines().map(str::trim)).join(" | "), expected);
}

#[test]
fn constants_fold() {
    becomes("ld $a, 7 | div $a, 2 | ld $v, $a, 4.0 | length $l, $v | print $l", "ld $l, 5.0 | print $l");
    becomes(
        "ld $arg0, 2i | call f | echo $retval | halt | f: | ld $x, $arg0 | inc $x | ret $x",
        "call f | echo 3i | halt | f: | ret 3i",
    );
    becomes("push 1l | push 2l | pop $b | pop $a | sub $a, $b | echo $a", "echo -1l");
}

#[test]
fn copies_and_dead_writes_go() {
    let read = "read_float $x";
    becomes(
        &format!("{read} | ld $y, $x | sin $unused, $y | ld $t, $y | mul $t, $y | ld $z, $t | print $z"),
        &format!("{read} | ld $z, $x | mul $z, $x | print $z"),
    );
    becomes(
        &format!("{read} | ld $c, $x | ge $c, 1 | jmpnz $c, end | print 1 | end:"),
        &format!("{read} | jmp_ge $x, 1, end | print 1 | end:"),
    );
}

#[test]
fn jumps_are_threaded_and_unreachable_code_goes() {
    becomes("ld $n, 0 | jmpz $n, a | print 1 | a: | jmp b | print 2 | b: | nop | print 3", "print 3");
    becomes(
        "top: | read_int $n | jmpz $n, a | jmp b | a: | print 1 | b: | jmp top",
        "top: | read_int $n | jmpnz $n, top | print 1 | jmp top",
    );
}

#[test]
fn what_might_fail_or_be_seen_from_another_frame_stays() {
    for text in [
        "ld $a, 1 | ld $b, 0 | div $a, $b",
        "ld $unused, $undefined",
        "read_float $x | sqrt $unused, $x",
        ".uniform $u, 1 | add $u, 1 | print $u",
        // The global makes `g` write the variable of `f`.
        "ld $x, 1 | call f | halt | f: | ld $x, 2 | call g | print $x | ret | g: | ld $x, 3 | ret",
        "print 1 | halt | call main | main:",
    ] {
        becomes(text, text);
    }
}

#[test]
fn glsl_shrinks_and_draws_the_same() {
    let text = "const float SCALE = 3.0;
        float ring(vec2 p, float radius) { float d = length(p) - radius; return abs(d); }
        void split(float x, out float whole, out vec2 rest) { whole = floor(x); rest = vec2(x - whole); }
        void mainImage(out vec4 colour, vec2 position) {
            vec2 p = position / iResolution.y, unused = p * p, rest;
            float radius = 0.5, sum = 0.0, whole;
            bool debug = false;
            for (int i = 0; i < 3; i++) sum += ring(p * SCALE, radius * 2.0);
            split(sum, whole, rest);
            if (debug) sum = 0.0;
            colour = vec4(whole, rest, fwidth(sum));
        }";
    let sample = Sample { size: (6, 4), ..sample(Usage::Render, text) };
    let [before, after] = compare("rings.glsl", &sample).unwrap().unwrap();
    assert!(after * 4 <= before * 3, "{before} instructions became {after}");
}
