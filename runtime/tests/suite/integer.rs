//! Integer operations against Rust's own.

use fastrand::Rng;
use tetra_runtime::{Arithmetic, Direct, integer};

use crate::machine::{Machine, input};

/// Every power of two and its neighbours, with both signs.
fn edges() -> impl Iterator<Item = u32> {
    let near_powers = (0..32).flat_map(|shift| [(1u32 << shift) - 1, 1 << shift, (1 << shift) + 1]);
    near_powers.flat_map(|word| [word, word.wrapping_neg()])
}

fn any_length(rng: &mut Rng) -> u32 {
    let word = rng.u32(..) >> rng.u32(..32);
    if rng.bool() { word } else { word.wrapping_neg() }
}

fn expected_divisions(a: u32, b: u32) -> [u32; 5] {
    if b == 0 {
        return [u32::MAX; 5];
    }
    let (i, j) = (i64::from(a.cast_signed()), i64::from(b.cast_signed()));
    [(i / j) as u32, (i % j) as u32, ((i % j + j) % j) as u32, a / b, a % b]
}

fn check_divisions(a: u32, b: u32) {
    use integer::*;
    let m = Machine::default();
    for divisor in [input(b), m.word(b)] {
        let functions = [div_signed, rem_signed, mod_signed, div_unsigned, rem_unsigned];
        let actual = functions.map(|function| function(&m, input(a), divisor).word());
        assert_eq!(actual, expected_divisions(a, b), "{a} by {divisor:?}");
    }
}

#[test]
fn division_is_exact_at_the_edges() {
    edges().for_each(|a| edges().for_each(|b| check_divisions(a, b)));
}

#[test]
fn division_is_exact_around_multiples() {
    let mut rng = Rng::with_seed(1);
    let divisors: Vec<u32> = (1..5000).chain((0..20_000).map(|_| any_length(&mut rng).max(1))).collect();
    for b in divisors {
        for a in [any_length(&mut rng), u32::MAX, 1 << 31] {
            let multiple = a / b * b;
            [a, multiple, multiple.wrapping_sub(1)].into_iter().for_each(|a| check_divisions(a, b));
        }
    }
}

#[test]
fn unsigned_comparison_matches_rust() {
    for (a, b) in edges().flat_map(|a| edges().map(move |b| (a, b))) {
        assert_eq!(integer::uint_lt(&Direct, a.into(), b.into()), (a < b).into());
        assert_eq!(integer::uint_max(&Direct, a.into(), b.into()), a.max(b).into());
    }
}

#[test]
fn unsigned_conversions_match_rust() {
    let mut rng = Rng::with_seed(2);
    for word in edges().chain((0..50_000).map(|_| any_length(&mut rng))) {
        assert_eq!(integer::uint_to_float(&Direct, word.into()), Direct.float(word as f32));
        let x = word as f32 + 0.75;
        assert_eq!(integer::float_to_uint(&Direct, Direct.float(x)), (x as u32).into());
    }
}

#[test]
fn floats_out_of_range_convert_to_fixed_values() {
    let cases =
        [(-0.5, 0), (-3.5, -3), (5e9, -1), (f32::INFINITY, -1), (-5e9, i32::MIN), (f32::NAN, i32::MIN)];
    for (x, expected) in cases {
        assert_eq!(integer::float_to_uint(&Direct, Direct.float(x)), Direct.int(expected), "{x}");
    }
}
