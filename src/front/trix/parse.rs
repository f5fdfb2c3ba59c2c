use super::HEAP_SIZE;
use crate::front::translation::{Line, words};
use crate::program::diagnostic::{Error, Sources};
use crate::program::{Literal, Opcode};

pub(super) const REGISTERS: [(&str, usize); 4] = [("r0", 0), ("r1", 1), ("r2", 2), ("r3", 3)];

pub(super) struct Segment<'a> {
    pub line: Line<'a>,
    pub name: &'a str,
    pub statements: Vec<(Line<'a>, Statement<'a>)>,
}

/// Where a word comes from.
#[derive(Clone, Copy)]
pub(super) enum Source {
    Word(i32),
    Register(usize),
}

#[derive(Clone, Copy)]
pub(super) enum Statement<'a> {
    Label(&'a str),
    Push(Source),
    /// Into a register, or nowhere.
    Pop(Option<usize>),
    Peek,
    Duplicate,
    Integers(Opcode),
    Floats(Opcode),
    Set {
        register: usize,
        word: i32,
    },
    Load {
        register: usize,
        address: Source,
    },
    Store {
        register: usize,
        address: Source,
    },
    Jump(Opcode, &'a str),
    Call(&'a str),
    Break,
    SystemCall,
}

type Reader = for<'a> fn(&mut Operands<'a>) -> Result<Statement<'a>, Error>;

const INSTRUCTIONS: [(&str, Reader); 26] = [
    ("LBL", |line| Ok(Statement::Label(line.next("a label")?))),
    ("PUSH", |line| Ok(Statement::Push(line.register_or(Operands::number)?))),
    ("IPUSH", |line| Ok(Statement::Push(Source::Word(line.integer()?)))),
    ("FPUSH", |line| Ok(Statement::Push(Source::Word(line.float()?)))),
    ("PUSHR", |line| Ok(Statement::Push(Source::Register(line.register()?)))),
    ("POP", |_| Ok(Statement::Pop(None))),
    ("PEEK", |_| Ok(Statement::Peek)),
    ("DUP", |_| Ok(Statement::Duplicate)),
    ("I_ADD", |_| Ok(Statement::Integers(Opcode::Add))),
    ("I_SUB", |_| Ok(Statement::Integers(Opcode::Sub))),
    ("I_MUL", |_| Ok(Statement::Integers(Opcode::Mul))),
    ("I_DIV", |_| Ok(Statement::Integers(Opcode::Div))),
    ("F_ADD", |_| Ok(Statement::Floats(Opcode::Add))),
    ("F_SUB", |_| Ok(Statement::Floats(Opcode::Sub))),
    ("F_MUL", |_| Ok(Statement::Floats(Opcode::Mul))),
    ("F_DIV", |_| Ok(Statement::Floats(Opcode::Div))),
    ("LI", |line| Ok(Statement::Set { register: line.register()?, word: line.number()? })),
    ("LS", |line| Ok(Statement::Pop(Some(line.register()?)))),
    ("LW", |line| Ok(Statement::Load { register: line.register()?, address: line.address()? })),
    ("SW", |line| Ok(Statement::Store { register: line.register()?, address: line.address()? })),
    ("JMP", |line| Ok(Statement::Jump(Opcode::Jmp, line.next("a label")?))),
    ("JZ", |line| Ok(Statement::Jump(Opcode::Jmpz, line.next("a label")?))),
    ("JNZ", |line| Ok(Statement::Jump(Opcode::Jmpnz, line.next("a label")?))),
    ("CALL", |line| Ok(Statement::Call(line.next("a segment")?.trim_start_matches(':')))),
    ("BREAK", |_| Ok(Statement::Break)),
    ("SYSCALL", |_| Ok(Statement::SystemCall)),
];

pub(super) fn parse(sources: &Sources) -> Result<Vec<Segment<'_>>, Error> {
    let mut segments: Vec<Segment> = Vec::new();
    for line in Line::all(sources) {
        let text = line.before(';');
        let Some(first) = words(text).next() else { continue };
        if let Some(rest) = text.strip_prefix(':') {
            let mut operands = Operands::new(line, &text[..1], words(rest));
            segments.push(Segment { line, name: operands.next("a segment's name")?, statements: Vec::new() });
            operands.finish()?;
            continue;
        }
        let mut operands = Operands::new(line, first, words(text).skip(1));
        let statement = line.look_up("instruction", first, &INSTRUCTIONS)?(&mut operands)?;
        operands.finish()?;
        let outside = || line.error(first, "this instruction is in no segment; start one with `:main`");
        segments.last_mut().ok_or_else(outside)?.statements.push((line, statement));
    }
    Ok(segments)
}

/// What follows a mnemonic.
struct Operands<'a> {
    line: Line<'a>,
    mnemonic: &'a str,
    rest: std::vec::IntoIter<&'a str>,
}

impl<'a> Operands<'a> {
    fn new(line: Line<'a>, mnemonic: &'a str, words: impl Iterator<Item = &'a str>) -> Self {
        Self { line, mnemonic, rest: Vec::from_iter(words).into_iter() }
    }

    fn peek(&self) -> &'a str {
        self.rest.as_slice().first().unwrap_or(&"")
    }

    fn next(&mut self, wanted: &str) -> Result<&'a str, Error> {
        self.rest
            .next()
            .ok_or_else(|| self.line.error(self.mnemonic, format!("`{}` needs {wanted}", self.mnemonic)))
    }

    fn finish(mut self) -> Result<(), Error> {
        let extra = |word| self.line.error(word, format!("unexpected `{word}`; a comment starts with `;`"));
        self.rest.next().map(extra).map_or(Ok(()), Err)
    }

    fn register(&mut self) -> Result<usize, Error> {
        let word = self.next("a register")?;
        let unknown = |_| self.line.error(word, format!("unknown register `{word}`; they are r0 to r3"));
        self.line.look_up("register", word, &REGISTERS).map_err(unknown)
    }

    fn register_or(&mut self, word: fn(&mut Self) -> Result<i32, Error>) -> Result<Source, Error> {
        if self.peek().starts_with(['r', 'R']) {
            self.register().map(Source::Register)
        } else {
            word(self).map(Source::Word)
        }
    }

    /// A signed or unsigned integer.
    fn integer(&mut self) -> Result<i32, Error> {
        let word = self.next("an integer")?;
        match format!("{word}l").parse() {
            Ok(Literal::Long(value)) if (i32::MIN.into()..=u32::MAX.into()).contains(&value) => {
                Ok(value as i32)
            }
            _ => Err(self.line.error(word, format!("`{word}` is not a 32-bit integer"))),
        }
    }

    /// A float's bits.
    fn float(&mut self) -> Result<i32, Error> {
        let word = self.next("a number")?;
        let value = Literal::parse_float(word).map_err(|cause| self.line.error(word, cause))?;
        Ok(value.to_bits() as i32)
    }

    /// An integer or a float, by how it is written.
    fn number(&mut self) -> Result<i32, Error> {
        let digits = self.peek().trim_start_matches(['-', '+', '\u{2212}']);
        let is_integer = digits.contains(['x', 'X']) || digits.bytes().all(|byte| byte.is_ascii_digit());
        if is_integer && !digits.is_empty() { self.integer() } else { self.float() }
    }

    fn address(&mut self) -> Result<Source, Error> {
        let word = self.peek();
        match self.register_or(Self::integer)? {
            Source::Word(address) if address as u32 >= HEAP_SIZE => {
                Err(self.line.error(word, outside_heap()))
            }
            address => Ok(address),
        }
    }
}

pub(super) fn outside_heap() -> String {
    format!("a heap address must be from 0 to {}", HEAP_SIZE - 1)
}
