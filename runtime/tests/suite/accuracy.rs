//! Error bounds against `f64`. Each test prints the worst case that it found.

use fastrand::Rng;
use tetra_runtime::{Bits, Direct, maths};

pub type Unary = fn(&Direct, Bits) -> Bits;
pub type Reference = fn(f64) -> f64;

/// The functions that are within four units in the last place everywhere.
pub const FUNCTIONS: [(&str, Unary, Reference); 14] = [
    ("asin", maths::asin, f64::asin),
    ("acos", maths::acos, f64::acos),
    ("atan", maths::atan, f64::atan),
    ("sinh", maths::sinh, f64::sinh),
    ("cosh", maths::cosh, f64::cosh),
    ("tanh", maths::tanh, f64::tanh),
    ("asinh", maths::asinh, f64::asinh),
    ("acosh", maths::acosh, f64::acosh),
    ("atanh", maths::atanh, |x| (x.ln_1p() - (-x).ln_1p()) / 2.0),
    ("exp", maths::exp, f64::exp),
    ("exp2", maths::exp2, f64::exp2),
    ("log", maths::log, f64::ln),
    ("log2", maths::log2, f64::log2),
    ("inverse_sqrt", maths::inverse_sqrt, |x| 1.0 / x.sqrt()),
];

pub fn unary(function: Unary, x: f32) -> f32 {
    f32::from_bits(function(&Direct, x.to_bits().into()) as u32)
}

pub fn binary(function: fn(&Direct, Bits, Bits) -> Bits, a: f32, b: f32) -> f32 {
    f32::from_bits(function(&Direct, a.to_bits().into(), b.to_bits().into()) as u32)
}

/// The error in units in the last place. It is infinite if only one side is NaN.
pub fn ulps(actual: f32, expected: f64) -> f64 {
    if actual.is_nan() || expected.is_nan() {
        return if actual.is_nan() == expected.is_nan() { 0.0 } else { f64::INFINITY };
    }
    // Infinity counts as the float after the greatest.
    let bounded = |value: f64| value.clamp(-2f64.powi(128), 2f64.powi(128));
    let exponent = expected.abs().log2().floor().clamp(-126.0, 127.0);
    (bounded(actual.into()) - bounded(expected)).abs() / (exponent - 23.0).exp2()
}

/// Every `TETRA_STRIDE`th float, and as many again between -4 and 4.
fn floats() -> impl Iterator<Item = f32> {
    let stride = std::env::var("TETRA_STRIDE").map_or(40_009, |text| text.parse().expect("a number"));
    let central = |bits: u32| bits.cast_signed() as f32 / (1 << 29) as f32;
    (0..=u32::MAX).step_by(stride).flat_map(move |bits| [f32::from_bits(bits), central(bits)])
}

fn assert_within<T: Copy + std::fmt::Debug>(
    name: &str,
    bound: f64,
    arguments: impl Iterator<Item = T>,
    error: impl Fn(T) -> f64,
) {
    let errors = arguments.map(|argument| (error(argument).abs(), argument));
    let (worst, argument) = errors.max_by(|a, b| a.0.total_cmp(&b.0)).expect("there are arguments");
    println!("{name}: {worst:.2e} at {argument:?}");
    assert!(worst <= bound, "{name} is off by {worst:e} at {argument:?}");
}

#[test]
fn most_functions_are_within_four_ulps_everywhere() {
    for (name, function, reference) in FUNCTIONS {
        assert_within(name, 4.0, floats(), |x| ulps(unary(function, x), reference(x.into())));
    }
}

#[test]
fn sine_and_cosine_are_close_up_to_a_million() {
    for (name, function, reference) in
        [("sin", maths::sin as Unary, f64::sin as Reference), ("cos", maths::cos, f64::cos)]
    {
        for (limit, bound) in [(1e5, 3e-7), (1e6, 1e-6)] {
            let angles = floats().filter(|x| x.abs() <= limit);
            assert_within(name, bound, angles, |x| f64::from(unary(function, x)) - reference(x.into()));
        }
    }
}

#[test]
fn small_sines_are_relatively_close() {
    let angles = floats().filter(|x| (1e-37..3.0).contains(&x.abs()));
    assert_within("small sin", 4.0, angles, |x| ulps(unary(maths::sin, x), f64::from(x).sin()));
}

#[test]
fn sine_and_cosine_never_exceed_one() {
    let around_peak = (-20_000..20_000).map(|step| std::f32::consts::FRAC_PI_2 + step as f32 * f32::EPSILON);
    for x in floats().filter(|x| x.is_finite()).chain(around_peak) {
        assert!(unary(maths::sin, x).abs() <= 1.0 && unary(maths::cos, x).abs() <= 1.0, "at {x}");
    }
}

#[test]
fn sine_hashes_stay_uniform_for_large_arguments() {
    for scale in [1e2, 1e5, 1e7, -1e7, 1e8, 1e10] {
        let mut rng = Rng::with_seed(1);
        let mut buckets = [0; 10];
        for _ in 0..10_000 {
            let hash = unary(maths::fract, unary(maths::sin, scale * (1.0 + rng.f32())) * 43758.547);
            buckets[(hash * 10.0) as usize] += 1;
        }
        assert!(buckets.iter().all(|count| (850..1150).contains(count)), "{buckets:?} at {scale}");
    }
}

#[test]
fn tangent_is_within_four_ulps_even_at_its_poles() {
    let poles_and_zeros = (1..60_000).map(|n| (f64::from(n) * std::f64::consts::FRAC_PI_2) as f32);
    let angles = floats().filter(|x| x.abs() <= 1e5).chain(poles_and_zeros);
    assert_within("tan", 4.0, angles, |x| ulps(unary(maths::tan, x), f64::from(x).tan()));
}

#[test]
fn atan2_is_within_four_ulps() {
    let mut rng = Rng::with_seed(2);
    let points = floats().flat_map(|y| [(y, f32::from_bits(rng.u32(..))), (y, y * (rng.f32() * 8.0 - 4.0))]);
    assert_within("atan2", 4.0, points, |(y, x)| {
        ulps(binary(maths::atan2, y, x), f64::from(y).atan2(x.into()))
    });
}

#[test]
fn pow_is_relatively_close() {
    for (doublings, bound) in [(16.0, 2e-6), (80.0, 1e-5), (126.0, 1.6e-5)] {
        let mut rng = Rng::with_seed(3);
        let bases = floats().filter(|&x| x > 0.0 && x.is_finite() && x != 1.0);
        let cases = bases.map(|x| (x, (rng.f32() * 2.0 - 1.0) * doublings / x.log2()));
        assert_within("pow", bound, cases, |(x, y)| {
            f64::from(binary(maths::pow, x, y)) / f64::from(x).powf(y.into()) - 1.0
        });
    }
}
