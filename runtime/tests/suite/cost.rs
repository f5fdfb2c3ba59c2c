//! Each operation is one instruction for every pixel, so the hot functions' lengths are pinned.

use tetra_runtime::{Arithmetic, integer, maths};

use crate::machine::{Machine, float_input, input};

#[test]
fn hot_functions_stay_short() {
    let (x, y) = (float_input(0.3), float_input(0.7));
    let counts = [
        ("sin", Machine::count(|m| maths::sin(m, x)), 14),
        ("cos", Machine::count(|m| maths::cos(m, x)), 13),
        ("sin and cos", Machine::count(|m| (maths::sin(m, x), maths::cos(m, x))), 19),
        ("exp", Machine::count(|m| maths::exp(m, x)), 17),
        ("exp2", Machine::count(|m| maths::exp2(m, x)), 16),
        ("log", Machine::count(|m| maths::log(m, x)), 26),
        ("log2", Machine::count(|m| maths::log2(m, x)), 25),
        ("pow", Machine::count(|m| maths::pow(m, x, y)), 46),
        ("constant power", Machine::count(|m| maths::pow(m, x, m.float(2.2))), 42),
        ("constant base", Machine::count(|m| maths::pow(m, m.float(0.5), y)), 17),
        ("atan2", Machine::count(|m| maths::atan2(m, y, x)), 25),
        ("min", Machine::count(|m| maths::min(m, x, y)), 3),
        ("max with a constant", Machine::count(|m| maths::max(m, x, m.float(0.0))), 1),
        ("min of a constant", Machine::count(|m| maths::min(m, m.float(1.0), x)), 1),
        ("max of zero", Machine::count(|m| maths::max(m, m.float(0.0), x)), 2),
        ("unsigned by 8", Machine::count(|m| integer::div_unsigned(m, input(99), m.int(8))), 1),
        ("signed by 8", Machine::count(|m| integer::div_signed(m, input(99), m.int(8))), 4),
    ];
    for (name, count, expected) in counts {
        assert_eq!(count, expected, "{name}");
    }
}
