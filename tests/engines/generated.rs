//! Generated programs do the same on every engine.
//!
//! `TETRA_COUNT` sets how many programs each test makes, and `TETRA_SEED` the first one's seed.
//! A count of 1 prints the program.
//!
//! ```sh
//! TETRA_COUNT=500000 TETRA_SEED=1000 cargo test --release --test engines generated -- --nocapture
//! ```

use std::collections::{BTreeMap, HashSet};
use std::{env, fmt};

use tetra::{Backend, Engine, Error, LoadOptions, Options, Program};

use crate::generator::outcome::{Verdict, compare_engines};
use crate::generator::{Dice, Sample, Usage, shrink};

/// A test stops once it has reported this many programs.
const MOST_DIFFERENCES: usize = 3;

/// Shares of fewer programs than this mean little.
const FEWEST_FOR_SHARES: u64 = 100;

const PROGRAMS_PER_REPORT: u64 = 10_000;

pub fn setting(name: &str, default: u64) -> u64 {
    env::var(name).map_or(default, |text| text.parse().unwrap_or_else(|_| panic!("{name} is not a number")))
}

#[derive(Default)]
struct Tally {
    programs: u64,
    /// How many ended well, with a varied result.
    rich: u64,
    errors: Causes,
    fallbacks: Causes,
}

/// For each message, without its names and numbers: how often it came, and the first seed.
#[derive(Default)]
struct Causes(BTreeMap<String, (u64, u64)>);

impl Causes {
    fn add(&mut self, cause: Option<Error>, seed: u64) {
        let Some(cause) = cause else { return };
        let unquoted = Vec::from_iter(cause.message().split('`').step_by(2)).join("_");
        let has_words = unquoted.contains(' ');
        let general =
            if has_words { unquoted.replace(|c: char| c.is_ascii_digit(), "") } else { "fail".into() };
        self.0.entry(general).or_insert((0, seed)).0 += 1;
    }

    fn total(&self) -> u64 {
        self.0.values().map(|(count, _)| count).sum()
    }
}

impl fmt::Display for Causes {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(f, "{}", self.total())?;
        self.0.iter().try_for_each(|(cause, (count, seed))| writeln!(f, "{count:>8}  {cause} (seed {seed})"))
    }
}

/// Shrinks the sample, keeping to the same kind of difference on the same engine.
fn report(seed: u64, sample: Sample) -> String {
    let difference = |sample: &Sample| match compare_engines(sample) {
        Verdict::Differs(engine, how) => Some((engine, how)),
        _ => None,
    };
    let kind = |sample: &Sample| difference(sample).map(|(engine, how)| (engine, how.starts_with("panic")));
    let original = kind(&sample);
    let small = shrink(sample, |candidate| kind(candidate) == original);
    match difference(&small) {
        Some((engine, how)) => format!("seed {seed} on {engine:?}, {how}\n{small}"),
        None => format!("seed {seed} differs only sometimes\n{small}"),
    }
}

/// The least shares, in percent, of programs that compile, that end well with a varied result, and that
/// raise an error.
struct Shares {
    compiled: u64,
    rich: u64,
    failing: u64,
}

const STRUCTURED: Shares = Shares { compiled: 85, rich: 60, failing: 3 };
const TANGLED: Shares = Shares { compiled: 50, rich: 50, failing: 3 };
const PATTERNED: Shares = Shares { compiled: 100, rich: 90, failing: 0 };

fn check(generate: fn(Usage, &mut Dice) -> Sample, usage: Usage, quick_count: u64, least: Shares) {
    let (first, count) = (setting("TETRA_SEED", 0), setting("TETRA_COUNT", quick_count));
    let (mut tally, mut differences) = (Tally::default(), 0);
    for seed in first..first + count {
        let sample = generate(usage, &mut Dice::new(seed, &[]));
        if count == 1 {
            println!("{sample}");
        }
        match compare_engines(&sample) {
            Verdict::Same { fallback, error, is_rich } => {
                tally.rich += u64::from(is_rich);
                tally.errors.add(error, seed);
                tally.fallbacks.add(fallback, seed);
            }
            Verdict::Invalid(cause) => panic!("the program of seed {seed} is invalid: {cause}\n{sample}"),
            Verdict::Differs(..) => {
                println!("{}", report(seed, sample));
                differences += 1;
                assert!(differences < MOST_DIFFERENCES, "the engines differ, as printed above");
            }
        }
        tally.programs += 1;
        if tally.programs % PROGRAMS_PER_REPORT == 0 {
            println!("{usage:?}: {} programs, {differences} differences", tally.programs);
        }
    }
    let Tally { rich, errors, fallbacks, .. } = tally;
    println!(
        "{usage:?}: {count} programs, {rich} with a varied result\nerrors: {errors}fallbacks: {fallbacks}"
    );
    assert_eq!(differences, 0, "the engines differ, as printed above");
    if count >= FEWEST_FOR_SHARES {
        assert!(rich * 100 >= count * least.rich, "too few programs end well with a varied result");
        assert!(errors.total() * 100 >= count * least.failing, "too few programs raise an error");
        assert!((count - fallbacks.total()) * 100 >= count * least.compiled, "too few programs compiled");
    }
}

#[test]
fn programs_print_the_same() {
    check(Sample::generate, Usage::Run, 1000, STRUCTURED);
}

#[test]
fn shaders_draw_the_same() {
    check(Sample::generate, Usage::Render, 300, STRUCTURED);
}

#[test]
fn tangled_programs_print_the_same() {
    check(Sample::tangled, Usage::Run, 1000, TANGLED);
}

#[test]
fn tangled_shaders_draw_the_same() {
    check(Sample::tangled, Usage::Render, 300, TANGLED);
}

#[test]
fn patterned_shaders_draw_the_same() {
    check(Sample::patterned, Usage::Render, 500, PATTERNED);
}

#[test]
fn patterned_shaders_hold_both_kinds_of_election() {
    let mut options = Options::default();
    options.engine = Engine::Jit(Backend::Avx2);
    let listing = |seed| {
        let text = Sample::patterned(Usage::Render, &mut Dice::new(seed, &[])).text;
        let program = Program::parse("generated.tetra", &text, &LoadOptions::default()).unwrap();
        tetra::emit_after(&program, &options, "grid").unwrap()
    };
    let listings = Vec::from_iter((0..100).map(listing));
    for election in ["elect grid", "elect leaders"] {
        let count = listings.iter().filter(|listing| listing.contains(election)).count();
        assert!(count >= 25, "only {count} in 100 have `{election}`");
    }
}

#[test]
fn the_generator_writes_every_instruction() {
    let sample =
        |seed| [Usage::Run, Usage::Render].map(|usage| Sample::generate(usage, &mut Dice::new(seed, &[])));
    let text = String::from_iter((0..300).flat_map(sample).map(|sample| sample.text));
    let written = HashSet::<&str>::from_iter(text.lines().filter_map(|line| line.split(' ').next()));
    let rows = include_str!("../../docs/instructions.md").lines().filter_map(|line| line.strip_prefix("| `"));
    let mnemonics = Vec::from_iter(rows.filter_map(|row| row.split([' ', '`']).next()));
    assert!(mnemonics.len() > 100);
    assert_eq!(Vec::from_iter(mnemonics.into_iter().filter(|name| !written.contains(name))), [""; 0]);
}

#[test]
fn shrinking_keeps_only_what_fails() {
    let sample = Sample::generate(Usage::Run, &mut Dice::new(1, &[]));
    let fails = |sample: &Sample| sample.text.contains("print $hash") && sample.text.contains("ld $hash");
    assert_eq!(shrink(sample, fails).text, "ld $hash, 1u\nprint $hash\n");
}
