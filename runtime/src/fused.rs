//! Multiplying and adding with one rounding.

/// `a * b + c`, rounded once on every system. MinGW's `fmaf` rounds twice.
#[inline(always)]
pub fn fma(a: f32, b: f32, c: f32) -> f32 {
    if cfg!(all(windows, not(target_arch = "aarch64"))) { by_doubles(a, b, c) } else { a.mul_add(b, c) }
}

/// The product is exact in a double. An inexact sum is rounded to odd, which can be rounded again without harm.
#[inline]
fn by_doubles(a: f32, b: f32, c: f32) -> f32 {
    let (product, c) = (f64::from(a) * f64::from(b), f64::from(c));
    let sum = product + c;
    let added = sum - product;
    let lost = (product - (sum - added)) + (c - added);
    match sum.to_bits() & 1 {
        0 if lost > 0.0 => sum.next_up() as f32,
        0 if lost < 0.0 => sum.next_down() as f32,
        _ => sum as f32,
    }
}

#[test]
fn doubles_round_once() {
    // The product is halfway between two floats, and only the tiny addend says which is nearer.
    let near_one = 1.0 + 2f32.powi(-12);
    let below = 1.0 + 2f32.powi(-11);
    assert_eq!([1e-30, -1e-30].map(|c| by_doubles(near_one, near_one, c)), [below.next_up(), below]);
    if cfg!(windows) {
        return;
    }
    let mut random = fastrand::Rng::with_seed(1);
    // Few digits make ties, zeros and infinities common.
    let mut number = || f32::from_bits(random.u32(..) & u32::MAX << random.u32(0..32));
    for [a, b, c] in (0..1_000_000).map(|_| [number(), number(), number()]) {
        let (found, expected) = (by_doubles(a, b, c), a.mul_add(b, c));
        assert!(
            found.to_bits() == expected.to_bits() || found.is_nan() && expected.is_nan(),
            "{a:e} {b:e} {c:e}"
        );
    }
}
