//! The programs in `cases/` give their expected results on the interpreter and the JIT.
//!
//! A case is `=== name`, a program, and then any of these:
//!
//! | Section | Meaning |
//! |---|---|
//! | `--- in` | the lines that follow are its input |
//! | `--- out` | the lines that follow are exactly what it prints; by default nothing |
//! | `--- error N cause` | it ends with an error on line N, whose message holds `cause` if given |
//! | `--- dynamic` | the JIT may leave it to the interpreter; every other case must compile |

use tetra::{Console, Engine, Error, LoadOptions, Program, Runner};

use crate::{engines, options_for};

#[derive(Default)]
struct Case {
    name: String,
    program: String,
    input: String,
    output: String,
    error: Option<(u32, String)>,
    is_dynamic: bool,
}

impl Case {
    fn parse(text: &str) -> Self {
        let mut sections =
            text.split("\n--- ").map(|section| section.split_once('\n').unwrap_or((section, "")));
        let (name, program) = sections.next().expect("a split has a first part");
        let mut case = Self { name: name.into(), program: program.into(), ..Self::default() };
        for (heading, body) in sections {
            match Vec::from_iter(heading.splitn(3, ' '))[..] {
                ["in"] => case.input = body.into(),
                ["out"] => case.output = body.trim_end().to_owned() + "\n",
                ["dynamic"] => case.is_dynamic = true,
                ["error", line, ref cause @ ..] => {
                    case.error = Some((line.parse().expect("a line number"), cause.concat()));
                }
                _ => panic!("`{name}` has an unknown section `{heading}`"),
            }
        }
        assert!(!case.output.is_empty() || case.error.is_some(), "`{name}` expects nothing");
        case
    }

    /// Gives the error that the program raised, or how it fell short.
    fn check(&self, engine: Engine) -> Result<Option<Error>, String> {
        let (mut printed, mut fallback) = (Vec::new(), None);
        let result =
            Program::parse("case.tetra", &self.program, &LoadOptions::default()).and_then(|program| {
                let runner = Runner::new(&program, &options_for(engine))?;
                fallback = runner.fallback().cloned();
                assert_eq!(
                    runner.engine() == Engine::Interpreter,
                    engine == Engine::Interpreter || fallback.is_some()
                );
                runner.run(&mut Console::new(&mut self.input.as_bytes(), &mut printed))
            });
        let (printed, error) = (String::from_utf8_lossy(&printed), result.err());
        let is_expected = match (&error, &self.error) {
            (Some(error), Some((line, cause))) => {
                error.line() == Some(*line) && error.message().contains(cause)
            }
            (error, expected) => error.is_none() && expected.is_none(),
        };
        match fallback {
            _ if !is_expected => {
                Err(format!("expected the error {:?}, found {:?}", self.error, error.map(|e| e.to_string())))
            }
            _ if printed != self.output => Err(format!("expected\n{}but it printed\n{printed}", self.output)),
            Some(cause) if !self.is_dynamic => Err(format!("it did not compile: {cause}")),
            Some(cause) if cause.line().is_none() => Err(format!("its fallback names no line: {cause}")),
            _ => Ok(error),
        }
    }
}

fn check_all(file: &str) {
    let cases = Vec::from_iter(file.replace("\r\n", "\n").split("\n=== ").skip(1).map(Case::parse));
    assert!(!cases.is_empty());
    let mut failures = Vec::new();
    for case in cases {
        let reference = case.check(Engine::Interpreter);
        let failure = engines().into_iter().find_map(|engine| match case.check(engine) {
            Err(failure) => Some(format!("{engine:?}: {failure}")),
            found => (found != reference).then(|| format!("{engine:?}: its error is not the interpreter's")),
        });
        failures.extend(failure.map(|failure| format!("=== {}\n{failure}", case.name)));
    }
    assert!(failures.is_empty(), "{} cases failed:\n{}", failures.len(), failures.join("\n"));
}

macro_rules! case_files {
    ($($name:ident),*) => {$(
        #[test]
        fn $name() {
            check_all(include_str!(concat!("cases/", stringify!($name), ".cases")));
        }
    )*};
}

case_files!(original, decided, classics, extensions, integers, errors);
