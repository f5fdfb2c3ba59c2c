use tetra::{Console, Engine, Error, Program, Runner};

use crate::support::{brief, documented, example, jit, options, parse, run};

/// Lines separated by ` | `. They follow `:main`, so the first is line 2.
pub fn program(code: &str) -> Result<Program, Error> {
    parse("test.trix", format!(":main\n{}", code.replace(" | ", "\n")))
}

#[track_caller]
fn check_with(code: &str, input: &str, expected: &str) {
    let found = program(code).map_or_else(|error| brief(&error), |program| run(&program, input));
    assert_eq!(found.trim_end().replace('\n', " | "), expected, "{code}");
}

#[track_caller]
fn check(code: &str, expected: &str) {
    check_with(code, "", expected);
}

pub const HEAP_LOOPS: &str = "li r1 1000 | lbl _fill | sw r1 r1 | pushr r1 | push 1 | i_sub | dup | ls r1 | \
    jnz _fill | li r1 1000 | push 0 | lbl _sum | lw r2 r1 | pushr r2 | i_add | pushr r1 | push 1 | i_sub | \
    dup | ls r1 | jnz _sum | peek";

const PRINT_FLOAT: &str = "li r0 4 | syscall";

#[test]
fn words_are_raw_bits() {
    check("ipush -5 | peek | IPUSH 0xFFFFFFFF | PEEK | push 7 | peek", "-5 | -1 | 7");
    check(
        "fpush 1 | peek | push 1.0 | peek | li r1, 1e0 | push R1 | peek",
        "1065353216 | 1065353216 | 1065353216",
    );
    check(&format!("ipush 0x3dcccccd | {PRINT_FLOAT}"), "0.1");
    check("push -0.0 | jz _over | push 1 | peek | lbl _over", "1");
}

#[test]
fn the_stack_and_registers_hold_words() {
    check("push 1 | push 2 | pop | dup | i_add | peek", "2");
    check("pushr r3 | peek | li r3 8 | push 9 | ls r2 | pushr r3 | peek | pushr r2 | peek", "0 | 8 | 9");
}

#[test]
fn arithmetic_is_second_op_top() {
    for (operation, integer, float) in
        [("add", "-5", "-5"), ("sub", "-9", "-9"), ("mul", "-14", "-14"), ("div", "-3", "-3.5")]
    {
        check(&format!("push -7 | push 2 | i_{operation} | peek"), integer);
        check(&format!("fpush -7 | fpush 2 | f_{operation} | {PRINT_FLOAT}"), float);
    }
    check("push 2147483647 | push 1 | i_add | peek | push -1 | i_div | peek", "-2147483648 | -2147483648");
}

#[test]
fn the_heap_starts_at_zero_and_keeps_words() {
    let show = "pushr r2 | peek";
    check(
        &format!(
            "li r2 1 | lw r2 9 | {show} | li r1 5 | call store | lw r2 65535 | {show} | :store | sw r1 65535"
        ),
        "0 | 5",
    );
    check(&format!("li r1 7 | li r3 300 | sw r1 r3 | lw r2 300 | {show} | lw r2 r1 | {show}"), "7 | 0");
}

#[test]
fn jumps_pop_and_labels_are_local() {
    for (code, taken) in [
        ("jmp", true),
        ("push 0 | jz", true),
        ("push 3 | jz", false),
        ("push 3 | jnz", true),
        ("push 0 | jnz", false),
    ] {
        check(&format!("push 9 | {code} _over | push 1 | lbl _over | peek"), if taken { "9" } else { "1" });
    }
    check("call other | jmp _a | push 0 | lbl _a | peek | :other | jmp _A | push 1 | lbl _a | push 2", "2");
    check("jmp _a | :other | lbl _a", "2:5: unknown label `_a`");
}

#[test]
fn break_and_a_segments_end_return_or_halt() {
    check(
        "call a | call :b | break | peek | :a | push 1 | peek | break | peek | :b | push 2 | peek | :c | peek",
        "1 | 2",
    );
    let down = ":down | peek | dup | jz _end | push 1 | i_sub | call down | lbl _end";
    check(&format!("push 2 | call down | {down}"), "2 | 1 | 0");
    assert_eq!(run(&parse("test.trix", ":first\npeek\n:MAIN\npush 1\npeek").unwrap(), ""), "1\n");
    assert!(!program("call a | :a").unwrap().is_shader());
}

#[test]
fn system_calls_read_and_print() {
    check_with("li r0 1 | syscall | li r0 2 | syscall", " -42\n", "-42");
    check_with(&format!("li r0 3 | syscall | {PRINT_FLOAT}"), "3.1415927", "3.1415927");
    check("call quit | push 1 | peek | :quit | li r0 0 | syscall", "");
    check("li r0 0 | call choose | push 1 | syscall | :choose | li r0 2", "1");
    let chosen_by_input = "lbl _next | li r0 1 | syscall | ls r0 | syscall | jmp _next";
    check_with(chosen_by_input, "1 7 2 3 2.5 4 0", "7 | 2.5");
    check_with(chosen_by_input, "5", "6:1: unknown system call: r0 must be from 0 to 4");
}

#[test]
fn bad_or_missing_input_is_an_error() {
    for (number, input) in [(1, ""), (1, "2.5"), (1, "4294967296"), (3, ""), (3, "abc")] {
        let outcome = run(&program(&format!("li r0 {number} | syscall")).unwrap(), input);
        assert!(
            outcome.starts_with("3:1: ") && outcome.contains(input) && outcome.contains("input"),
            "{outcome}"
        );
    }
}

#[test]
fn run_time_errors_name_their_line() {
    for code in ["pop", "peek", "dup", "ls r1", "f_add"] {
        check(code, "2:1: the stack is empty");
    }
    check("push 1 | push 0 | i_div", "4:1: division by zero");
    check("push 1.0 | push 0.0 | f_div", "4:1: division by zero");
    check("li r1 -1 | lw r0 r1", "3:1: a heap address must be from 0 to 65535");
    check("li r0 9 | syscall", "3:1: unknown system call: r0 must be from 0 to 4");
}

#[test]
fn mistakes_name_their_place_and_cause() {
    check("i_mod", "2:1: unknown instruction `i_mod`");
    check("li r4 1", "2:4: unknown register `r4`; they are r0 to r3");
    check("li r0", "2:1: `li` needs a number");
    check("pop r0", "2:5: unexpected `r0`; a comment starts with `;`");
    check("ipush 1.5", "2:7: `1.5` is not a 32-bit integer");
    check("push 4294967296", "2:6: `4294967296` is not a 32-bit integer");
    check("sw r0 65536", "2:7: a heap address must be from 0 to 65535");
    check("call other", "2:6: unknown segment `other`");
    check("lbl _a | lbl _a", "3:5: the label `_a` is defined twice");
    check(":main", "2:2: the segment `main` is defined twice");
    let refusal = |text| brief(&parse("test.trix", text).unwrap_err());
    assert_eq!(refusal("push 1"), "1:1: this instruction is in no segment; start one with `:main`");
    assert_eq!(refusal(":start"), "1:1: there is no `:main` segment to start at");
}

#[test]
fn context_windows_take_turns_and_share_nothing() {
    let count = "lbl _up | pushr r1 | push 1 | i_add | dup | ls r1 | push 200000 | i_sub | jnz _up";
    let slow = program(&format!("push 5 | li r2 7 | sw r2 0 | {count} | peek")).unwrap();
    let quick = program("pushr r2 | peek | lw r2 0 | pushr r2 | peek | pop | pop | pop").unwrap();
    for engine in [Engine::Interpreter, jit()] {
        let runners = [&slow, &quick].map(|program| Runner::new(program, &options(engine)).unwrap());
        let mut output = Vec::new();
        let results = Runner::run_in_turn(&runners, &mut Console::new(&mut &b""[..], &mut output));
        assert_eq!(String::from_utf8(output).unwrap(), "0\n0\n5\n");
        assert_eq!(
            (&results[0], brief(results[1].as_ref().unwrap_err()).as_str()),
            (&Ok(()), "9:1: the stack is empty")
        );
    }
}

#[test]
fn the_examples_run() {
    assert_eq!(run(&example("gcd.trix"), "1071 462"), "21\n");
    assert_eq!(run(&documented("trixbinary.md", "trix"), ""), "3\n2\n1\n");
}

#[test]
fn loops_fill_and_sum_the_heap() {
    check(HEAP_LOOPS, "500500");
}
