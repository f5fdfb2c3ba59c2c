//! Zeros, infinities, NaN, denormals, and results that must be exact.

use std::f32::consts::{FRAC_PI_2, PI};

use tetra_runtime::{Arithmetic, Direct, maths};

use crate::accuracy::{FUNCTIONS, Unary, binary, ulps, unary};
use crate::machine::{Machine, Value, float_input};

/// A NaN whose payload would show if it reached an exponent.
const ODD_NAN: f32 = f32::from_bits(0x7f80_01ff);

fn specials() -> impl Iterator<Item = f32> {
    let magnitudes = [
        0.0,
        1e-45,
        1e-40,
        f32::MIN_POSITIVE,
        0.5,
        1.0,
        2.0,
        200.0,
        f32::MAX,
        f32::INFINITY,
        f32::NAN,
        ODD_NAN,
    ];
    magnitudes.into_iter().flat_map(|x| [x, -x])
}

fn special_pairs() -> impl Iterator<Item = (f32, f32)> {
    specials().flat_map(|a| specials().map(move |b| (a, b)))
}

fn same(a: f32, b: f32) -> bool {
    a.to_bits() == b.to_bits() || (a.is_nan() && b.is_nan())
}

/// Close, and the very same where the answer is zero, infinite or NaN.
fn agrees(actual: f32, expected: f64, tolerance: f64) -> bool {
    let rounded = expected as f32;
    if rounded == 0.0 || !rounded.is_finite() {
        same(actual, rounded)
    } else {
        ulps(actual, expected) <= tolerance
    }
}

#[test]
fn unary_functions_follow_ieee() {
    for (name, function, reference) in FUNCTIONS {
        for x in specials() {
            let actual = unary(function, x);
            assert!(agrees(actual, reference(x.into()), 4.0), "{name}({x:e}) gave {actual:e}");
        }
    }
}

#[test]
fn trigonometry_is_nan_only_for_arguments_that_are_not_finite() {
    for function in [maths::sin as Unary, maths::cos, maths::tan] {
        for x in specials() {
            assert_eq!(unary(function, x).is_nan(), !x.is_finite(), "at {x:e}");
        }
    }
}

#[test]
fn landmarks_are_exact() {
    let cases: [(Unary, f32, f32); 15] = [
        (maths::sin, 0.0, 0.0),
        (maths::sin, FRAC_PI_2, 1.0),
        (maths::cos, 0.0, 1.0),
        (maths::cos, PI, -1.0),
        (maths::tan, 0.0, 0.0),
        (maths::asin, 1.0, FRAC_PI_2),
        (maths::acos, -1.0, PI),
        (maths::exp, 0.0, 1.0),
        (maths::cosh, 0.0, 1.0),
        (maths::tanh, 10.0, 1.0),
        (maths::tanh, -1e30, -1.0),
        (maths::sign, -1e-45, -1.0),
        (maths::sign, f32::INFINITY, 1.0),
        (maths::sign, 0.0, 0.0),
        (maths::fract, -1.25, 0.75),
    ];
    for (index, (function, x, expected)) in cases.into_iter().enumerate() {
        assert_eq!(unary(function, x), expected, "case {index}");
    }
    assert_eq!(binary(maths::modulo, -1.0, 3.0), 2.0);
    assert_eq!(binary(maths::modulo, 5.5, -2.0), -0.5);
}

#[test]
fn powers_of_two_are_exact() {
    for exponent in -149..128 {
        let (power, exponent) = (2f64.powi(exponent) as f32, exponent as f32);
        assert_eq!(unary(maths::exp2, exponent), power);
        assert_eq!(unary(maths::log2, power), exponent);
        assert_eq!(binary(maths::pow, 2.0, exponent), power);
    }
}

#[test]
fn atan2_follows_ieee() {
    for (y, x) in special_pairs() {
        let actual = binary(maths::atan2, y, x);
        assert!(agrees(actual, f64::from(y).atan2(x.into()), 4.0), "atan2({y:e}, {x:e}) gave {actual:e}");
    }
}

#[test]
fn pow_follows_ieee_but_for_negative_bases() {
    for (x, y) in special_pairs() {
        let expected = match (x, y) {
            (1.0, _) | (_, 0.0) => 1.0,
            _ if x < 0.0 => f64::NAN,
            _ => f64::from(x).abs().powf(y.into()),
        };
        let actual = binary(maths::pow, x, y);
        assert!(agrees(actual, expected, 200.0), "pow({x:e}, {y:e}) gave {actual:e}");
    }
}

#[test]
fn min_and_max_drop_nan() {
    for (a, b) in special_pairs() {
        let expected = match (a.is_nan(), b.is_nan()) {
            (true, _) => [b, b],
            (_, true) => [a, a],
            _ => [a.min(b), a.max(b)],
        };
        // Adding zero hides which of two zeros was chosen.
        assert!(same(binary(maths::min, a, b) + 0.0, expected[0] + 0.0), "min({a:e}, {b:e})");
        assert!(same(binary(maths::max, a, b) + 0.0, expected[1] + 0.0), "max({a:e}, {b:e})");
    }
}

#[test]
fn classification_matches_rust() {
    for x in specials() {
        assert_eq!(maths::is_nan(&Direct, Direct.float(x)), x.is_nan().into());
        assert_eq!(maths::is_inf(&Direct, Direct.float(x)), x.is_infinite().into());
    }
}

#[test]
fn known_operands_change_no_bits() {
    type Binary = fn(&Machine<'static>, Value, Value) -> Value;
    let m = Machine::default();
    for (name, function) in [("min", maths::min as Binary), ("max", maths::max), ("pow", maths::pow)] {
        for (a, b) in special_pairs() {
            let long_way = function(&m, float_input(a), float_input(b)).float();
            for (x, y) in
                [(m.float(a), float_input(b)), (float_input(a), m.float(b)), (m.float(a), m.float(b))]
            {
                assert!(same(function(&m, x, y).float(), long_way), "{name}({x:?}, {y:?})");
            }
        }
    }
}
