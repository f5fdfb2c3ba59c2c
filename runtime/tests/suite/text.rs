//! The print format.

use tetra_runtime::text;

#[test]
fn floats_have_one_to_four_decimals() {
    let cases = [
        (2.0, "2.0f"),
        (-2.5, "-2.5f"),
        (3.14029, "3.1403f"),
        (0.012, "0.012f"),
        (9.99996, "10.0f"),
        (0.03125, "0.0313f"),
        (-0.03125, "-0.0313f"),
        // Just below a half in binary, but exactly one at seven digits.
        (0.00005, "0.0001f"),
        (12345.678, "12345.68f"),
        (16_777_216.0, "16777220.0f"),
        (1e20, "100000000000000000000.0f"),
        (-0.0, "0.0f"),
        (-0.00004, "0.0f"),
        (1e-45, "0.0f"),
    ];
    for (value, expected) in cases {
        assert_eq!(text::float(value), expected);
    }
}

#[test]
fn wholes_have_no_point() {
    assert_eq!([12.0, -7.0, -0.0, 4_294_967_296.0].map(text::whole), ["12", "-7", "0", "4294967296"]);
}

#[test]
fn values_that_are_not_finite_have_names() {
    for print in [text::float, text::whole] {
        let values = [f32::NAN, -f32::NAN, f32::INFINITY, f32::NEG_INFINITY];
        assert_eq!(values.map(print), ["nan", "nan", "inf", "-inf"]);
    }
}
