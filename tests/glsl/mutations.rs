//! The fuzzers' checks of the hosts' parsers, on their seeds with a few changes. `TETRA_COUNT` sets how many are tried.

#[expect(dead_code, reason = "the other languages have tests of their own")]
#[path = "../../fuzz/src/parsers.rs"]
mod parsers;

use std::fs;

use crate::support::setting;

const PIECES: [&str; 20] = [
    "\n",
    "\"",
    "'",
    "(",
    ")",
    "{",
    "}",
    "[",
    "]",
    ",",
    ";",
    "#",
    "/*",
    "//",
    "\\\n",
    "é",
    "-",
    "0",
    "4294967296",
    "1e99",
];

/// Cuts, copies or inserts a piece.
fn mutate(bytes: &mut Vec<u8>, random: &mut fastrand::Rng) {
    let at = random.usize(..=bytes.len());
    let end = bytes.len().min(at + random.usize(..12));
    let piece = match random.u8(..3) {
        0 => Vec::new(),
        1 => PIECES[random.usize(..PIECES.len())].into(),
        _ => bytes.iter().skip(random.usize(..=bytes.len())).take(random.usize(..24)).copied().collect(),
    };
    bytes.splice(at..if piece.is_empty() || random.bool() { end } else { at }, piece);
}

fn try_mutations(target: &str, check: fn(&[u8])) {
    let folder = fs::read_dir(format!("{}/fuzz/seeds/{target}", env!("CARGO_MANIFEST_DIR"))).unwrap();
    let mut seeds = Vec::from_iter(folder.map(|entry| fs::read(entry.unwrap().path()).unwrap()));
    seeds.sort();
    for number in (setting("TETRA_SEED", 0)..).take(setting("TETRA_COUNT", 300) as usize) {
        let (mut bytes, mut random) =
            (seeds[number as usize % seeds.len()].clone(), fastrand::Rng::with_seed(number));
        (0..random.u8(..4)).for_each(|_| mutate(&mut bytes, &mut random));
        let outcome = std::panic::catch_unwind(|| check(&bytes));
        assert!(outcome.is_ok(), "seed {number}:\n{}", String::from_utf8_lossy(&bytes));
    }
}

#[test]
fn a_hosts_file_gives_a_program_or_a_message() {
    try_mutations("hosts", parsers::parse_for_host);
}

#[test]
fn an_isf_header_gives_a_program_or_a_message() {
    try_mutations("isf_header", parsers::parse_isf_header);
}

#[test]
fn events_can_be_replayed_or_give_a_message() {
    try_mutations("events", parsers::replay_events);
}
