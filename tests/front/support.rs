use tetra::{Backend, Console, Engine, Error, LoadOptions, Options, Program, Runner};

pub fn parse(name: &str, text: impl AsRef<[u8]>) -> Result<Program, Error> {
    Program::parse(name, text, &LoadOptions::default())
}

pub fn example(name: &str) -> Program {
    Program::load(format!("{}/examples/{name}", env!("CARGO_MANIFEST_DIR")), &LoadOptions::default()).unwrap()
}

/// The program in the first block of a docs page that is fenced as `language`.
pub fn documented(page: &str, language: &str) -> Program {
    let page = std::fs::read_to_string(format!("{}/docs/{page}", env!("CARGO_MANIFEST_DIR"))).unwrap();
    let (_, block) = page.split_once(&format!("```{language}")).unwrap();
    parse(&format!("page.{language}"), block.split("```").next().unwrap()).unwrap()
}

pub fn options(engine: Engine) -> Options {
    let mut options = Options::default();
    options.engine = engine;
    options.max_steps = Some(1_000_000);
    options
}

pub fn jit() -> Engine {
    Engine::Jit(Backend::fastest())
}

/// `line:column: cause`.
pub fn brief(error: &Error) -> String {
    format!("{}:{}: {}", error.line().unwrap(), error.column().unwrap(), error.message())
}

/// What a run prints, then any error. The engines must agree, and so must the program's Tetra text.
#[track_caller]
pub fn run(program: &Program, input: &str) -> String {
    let run_on = |program: &Program, engine| {
        let mut output = Vec::new();
        let runner = Runner::new(program, &options(engine)).unwrap();
        let result = runner.run(&mut Console::new(&mut input.as_bytes(), &mut output));
        (String::from_utf8(output).unwrap(), result.err())
    };
    let (output, error) = run_on(program, Engine::Interpreter);
    let outcome = |output: &str, error: &Option<Error>| {
        output.to_owned() + &error.as_ref().map(brief).unwrap_or_default()
    };
    let (jit_output, jit_error) = run_on(program, jit());
    assert_eq!(outcome(&jit_output, &jit_error), outcome(&output, &error), "the JIT differs");
    let (text_output, text_error) =
        run_on(&parse("printed.tetra", program.to_string()).unwrap(), Engine::Interpreter);
    assert_eq!(
        (&text_output, text_error.is_some()),
        (&output, error.is_some()),
        "the printed program differs"
    );
    outcome(&output, &error)
}
