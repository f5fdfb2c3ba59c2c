use tetra::{Error, Program};

use crate::support::{brief, documented, example, parse, run};

/// Code lines separated by ` | `, with each operand's value in place of its entry. Data goes last.
pub fn program(code: &str) -> Result<Program, Error> {
    let (mut lines, mut data) = (String::new(), String::new());
    for (number, line) in code.split(" | ").enumerate() {
        match line.find('(') {
            Some(open) => {
                lines += &format!("{}@{number}\n", &line[..open - 1]);
                data += &format!("@{number}: {}\n", &line[open - 1..]);
            }
            None => lines += &format!("{line}\n"),
        }
    }
    parse("test.gbc", lines + &data)
}

pub const COUNTED_LOOP: &str = concat!(
    r#"PUSH F(0) | PUSH I(0) | SET S("i") | #again: GET S("i") | ADD | GET S("i") | PUSH I(1) | ADD | "#,
    r#"SET S("i") | GET S("i") | PUSH I(1000) | JNE S("again")"#,
);

#[track_caller]
fn check(code: &str, expected: &str) {
    let found = program(code).map_or_else(|error| brief(&error), |program| run(&program, ""));
    assert_eq!(found.trim_end().replace('\n', " | "), expected, "{code}");
}

#[test]
fn the_stack_is_printed_bottom_first() {
    check(r#"PUSH I(-1) | NOOP | push F(0.1) | PUSH S("a; \n")b")"#, r#"-1 | 0.1 | a; \n")b"#);
    check("NOOP", "");
    check("", "");
    let count = r#"PUSH I(0) | SET S("n") | #up: GET S("n") | GET S("n") | PUSH I(1) | ADD | SET S("n")"#;
    let numbers = Vec::from_iter((0..500).map(|number| number.to_string())).join(" | ");
    check(&format!(r#"{count} | GET S("n") | PUSH I(500) | JNE S("up")"#), &numbers);
}

#[test]
fn arithmetic_is_second_op_top() {
    let cases = [
        ("I(7)", "I(2)", ["9", "5", "14", "3"]),
        ("I(-7)", "I(2)", ["-5", "-9", "-14", "-3"]),
        ("I(7)", "F(2)", ["9", "5", "14", "3.5"]),
        ("F(0.5)", "I(2)", ["2.5", "-1.5", "1", "0.25"]),
        (
            "I(-9223372036854775808)",
            "I(-1)",
            ["9223372036854775807", "-9223372036854775807", "-9223372036854775808", "-9223372036854775808"],
        ),
    ];
    for (a, b, results) in cases {
        for (operation, result) in ["ADD", "SUB", "MUL", "DIV"].iter().zip(results) {
            check(&format!("PUSH {a} | PUSH {b} | {operation}"), result);
        }
    }
    check(r#"PUSH S("gl") | PUSH S("VM") | ADD"#, "glVM");
}

#[test]
fn jumps_compare_type_and_value() {
    let cases = [
        ("I(1)", "I(1)", true),
        ("I(1)", "F(1)", false),
        ("F(0)", "F(0.000001)", false),
        ("I(4294967296)", "I(0)", false),
        (r#"S("a")"#, r#"S("a")"#, true),
        (r#"S("1")"#, "I(1)", false),
    ];
    for (a, b, same) in cases {
        for (jump, taken) in [("JE", same), ("JNE", !same)] {
            let code = format!(r#"PUSH {a} | PUSH {b} | {jump} S("over") | PUSH I(0) | #over:"#);
            check(&code, if taken { "" } else { "0" });
        }
    }
    check(r#"J S("OVER") | PUSH I(0) | #over: PUSH I(1)"#, "1");
}

#[test]
fn a_run_ends_at_a_top_level_return_or_the_end_of_the_code() {
    check("PUSH I(1) | RET | PUSH I(2)", "1");
    check(r#"CALL S("f") | PUSH I(1) | #f: PUSH I(2)"#, "2");
}

#[test]
fn names_belong_to_one_frame() {
    let set = r#"PUSH I(1) | SET S("n")"#;
    check(&format!(r#"{set} | CALL S("f") | GET S("n") | RET | #f: PUSH I(2) | SET S("n") | RET"#), "1");
    check(&format!(r#"{set} | CALL S("f") | #f: GET S("n")"#), "4:5: `n` is not set in this frame");
    let sideways = format!(r#"{set} | CALL S("f") | #shared: GET S("n") | RET | #f: J S("shared")"#);
    check(&sideways, "4:10: `n` is not set in this frame");
}

#[test]
fn any_string_is_a_name() {
    let names = ["left", "right", "retval", "iTime", "a b", "a_b", "", "N", "n"];
    let set =
        names.iter().enumerate().map(|(value, name)| format!(r#"PUSH I({value}) | SET S("{name}") | "#));
    let get = names.iter().map(|name| format!(r#"GET S("{name}") | "#));
    let call = r#"CALL S("end") | "#.to_owned();
    let function = "RET | #end: | #main: PUSH I(4) | PUSH I(5) | ADD | RET";
    let code = String::from_iter(set.chain([call]).chain(get)) + function;
    check(&code, "9 | 0 | 1 | 2 | 3 | 4 | 5 | 6 | 7 | 8");
    assert!(!program(&code).unwrap().is_shader());
}

#[test]
fn calls_recurse() {
    let base = |n| format!(r#"GET S("n") | PUSH I({n}) | JE S("base")"#);
    let recurse = |less| format!(r#"GET S("n") | PUSH I({less}) | SUB | CALL S("fib")"#);
    let body = [base(0), base(1), recurse(1), recurse(2)].join(" | ");
    let code = format!(
        r#"PUSH I(20) | CALL S("fib") | RET | #fib: SET S("n") | {body} | ADD | RET | #base: GET S("n") | RET"#
    );
    check(&code, "6765");
}

#[test]
fn run_time_errors_name_their_line() {
    check("PUSH I(1) | ADD", "2:1: the stack is empty");
    check(r#"SET S("n")"#, "1:1: the stack is empty");
    check("PUSH I(1) | PUSH I(0) | DIV", "3:1: division by zero");
    check("PUSH F(1) | PUSH F(0) | DIV", "3:1: division by zero");
    check(r#"PUSH S("a") | PUSH S("b") | SUB"#, "3:1: this instruction does not take a string");
    check(r#"PUSH S("a") | PUSH I(1) | ADD"#, "3:1: kinds differ: string and integer");
}

#[test]
fn mistakes_name_their_place_and_cause() {
    check("POP", "1:1: unknown instruction `POP`");
    check("PUSH", "1:1: `PUSH` takes a data entry, such as `@0`");
    check("PUSH 1", "1:6: expected a data entry, such as `@0`, found `1`");
    check("PUSH @9", "1:6: there is no data entry `@9`");
    check("ADD @0", "1:5: `ADD` takes no operand");
    check("GET I(1)", "1:5: `GET` takes a name, but `@0` is not a string");
    check(r#"J S("nowhere")"#, "1:3: unknown label `nowhere`");
    check("#a: | #a:", "2:2: the label `a` is defined twice");
    check("# note", "1:1: a label is written `#name:`, and a comment starts with `;`");
    check("PUSH I(1.5)", "2:5: `1.5` is not a 64-bit integer");
    check("PUSH F(x)", "2:5: `x` is not a number");
    check("PUSH S(a)", "2:5: a value is `I(integer)`, `F(float)` or `S(\"string\")`");
    assert_eq!(brief(&parse("test.gbc", "@0: I(1)\n@0: I(2)").unwrap_err()), "2:1: `@0` is defined twice");
}

#[test]
fn the_examples_run() {
    assert_eq!(run(&example("collatz.gbc"), ""), "steps from 27 to 1:\n111\n");
    assert_eq!(run(&documented("glvm.md", "glvm"), ""), "36.25\n");
}

#[test]
fn a_counted_loop_sums() {
    check(COUNTED_LOOP, "499500");
}

#[test]
fn a_long_string_cannot_be_used_without_end() {
    let source = format!("@0: S(\"{}\")\n{}", "a".repeat(1_000_000), "PUSH @0\n".repeat(100));
    assert!(parse("test.gbc", source).unwrap_err().message().contains("limit of 64 MiB"));
}
