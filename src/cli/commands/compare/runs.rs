use std::io::{self, BufReader, Read, Write};
use std::time::Instant;

use tetra::{Console, Error, Options, Program, Runner};

use super::trial::{Trial, both_ran_out_of_steps, different_errors};
use crate::terminal::Failure;

const MOST_OUTPUT: usize = 256 << 20;

/// Runs with each of `engines`, the interpreter first. Also returns the error that the interpreter ended with.
pub fn compare(program: &Program, engines: &[Options]) -> Result<(Vec<Trial>, Option<Error>), Failure> {
    let mut input_so_far = Vec::new();
    let mut reference: Option<(Vec<u8>, Option<Error>)> = None;
    let mut trials = Vec::new();
    for options in engines {
        let started = Instant::now();
        let runner = Runner::new(program, options)?;
        let mut trial = Trial::new(options, started.elapsed(), runner.fallback());

        let mut input = BufReader::new(Replay { seen: &mut input_so_far, position: 0 });
        let mut output = Capture(Vec::new());
        let error = trial.timed(|| runner.run(&mut Console::new(&mut input, &mut output))).err();
        match &reference {
            None => reference = Some((output.0, error)),
            Some((expected_output, expected_error)) => {
                let mut outputs = [&expected_output[..], &output.0[..]];
                if both_ran_out_of_steps(expected_error.as_ref(), error.as_ref()) {
                    outputs = outputs.map(|text| &text[..expected_output.len().min(output.0.len())]);
                }
                trial.check(|| different_line(outputs[0], outputs[1]));
                trial.check(|| different_errors(expected_error.as_ref(), error.as_ref()));
            }
        }
        trials.push(trial);
    }
    Ok((trials, reference.and_then(|(_, error)| error)))
}

fn different_line(expected: &[u8], found: &[u8]) -> Option<String> {
    if expected == found {
        return None;
    }
    let common = expected.iter().zip(found).take_while(|(a, b)| a == b).count();
    let index = expected[..common].iter().filter(|&&byte| byte == b'\n').count();
    let [expected, found] = [expected, found].map(|text| {
        let line = text.split_inclusive(|&byte| byte == b'\n').nth(index).map(String::from_utf8_lossy);
        line.map_or("nothing".into(), |line| format!("{:?}", line.trim_end_matches('\n')))
    });
    Some(format!("output line {} is {found}, where the interpreter has {expected}", index + 1))
}

/// Standard input, recorded as it is asked for, so that every engine reads the same.
struct Replay<'a> {
    seen: &'a mut Vec<u8>,
    position: usize,
}

impl Read for Replay<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let mut count = (&self.seen[self.position..]).read(buffer)?;
        if count == 0 {
            count = io::stdin().read(buffer)?;
            self.seen.extend(&buffer[..count]);
        }
        self.position += count;
        Ok(count)
    }
}

/// Output kept in memory, which a program that prints for ever must not fill.
struct Capture(Vec<u8>);

impl Write for Capture {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        if self.0.len() > MOST_OUTPUT {
            return Err(io::Error::other(format!("`compare` holds at most {} MB of it", MOST_OUTPUT >> 20)));
        }
        self.0.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

#[test]
fn the_first_different_line_is_named() {
    assert_eq!(different_line(b"a\nb\n", b"a\nb\n"), None);
    assert_eq!(
        different_line(b"a\nx = 1\nc\n", b"a\nx = 2\nd\n").unwrap(),
        r#"output line 2 is "x = 2", where the interpreter has "x = 1""#
    );
    assert_eq!(
        different_line(b"a\nb\n", b"a\n").unwrap(),
        r#"output line 2 is nothing, where the interpreter has "b""#
    );
}
