use super::word;
use crate::program::diagnostic::{Error, ErrorKind};
use crate::program::{Literal, Program};

/// Puts a Tetra program together in code. Mistakes are reported by [`finish`](Self::finish).
///
/// Each call adds one line to a listing, and errors point into that listing, at run time too.
///
/// ```
/// use tetra::{Builder, Operand};
///
/// let i = Operand::variable("i");
/// let program = Builder::new("count")
///     .instruction("ld", [&i, &0.into()])
///     .label("again")
///     .instruction("inc", [&i])
///     .instruction("jmp_lt", [&i, &10.into(), &Operand::label("again")])
///     .instruction("print", [&i])
///     .finish()?;
/// assert_eq!(program.to_string().lines().nth(3), Some("    jmp_lt $i, 10i, again"));
/// # Ok::<(), tetra::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Builder {
    name: String,
    listing: String,
    mistake: Option<Error>,
}

/// An operand for a [`Builder`]. `From` makes literals: an `f32` gives a float, an `i32` an int, a `u32` a uint,
/// an `i64` a long and a `&str` a string.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Operand(String);

impl Builder {
    /// `name` stands for the file's name in errors.
    pub fn new(name: &str) -> Self {
        Self { name: name.to_owned(), listing: String::new(), mistake: None }
    }

    /// Adds an instruction, or a directive such as `.uniform`. The operands are in the order of the text.
    pub fn instruction<'a>(
        &mut self,
        mnemonic: &str,
        operands: impl IntoIterator<Item = &'a Operand>,
    ) -> &mut Self {
        self.add_word("    ", mnemonic);
        for (number, Operand(text)) in operands.into_iter().enumerate() {
            self.add_word(if number == 0 { " " } else { ", " }, text);
        }
        self.listing.push('\n');
        self
    }

    /// Puts a label before the next instruction.
    pub fn label(&mut self, name: &str) -> &mut Self {
        self.add_word("", &format!("{name}:"));
        self.listing.push('\n');
        self
    }

    /// Checks the instructions and makes the program.
    pub fn finish(&self) -> Result<Program, Error> {
        self.mistake.clone().map_or_else(|| super::assemble(self.name.as_ref(), &self.listing), Err)
    }

    /// Keeps a name from being read as more than a name.
    fn add_word(&mut self, separator: &str, text: &str) {
        if text.contains('\n') || word::split(text).first().is_none_or(|word| word.text != text) {
            self.mistake.get_or_insert_with(|| {
                Error::new(ErrorKind::Source, format!("{}: {text:?} is not one word", self.name))
            });
        }
        self.listing.extend([separator, text]);
    }
}

impl Operand {
    /// A variable or some of its elements, without the `$`: `v`, `v[2]`, `v[$i:3]` or `v.zx`.
    pub fn variable(name: &str) -> Self {
        Self(format!("${name}"))
    }

    /// Where a jump or a call goes, or a directive's keyword.
    pub fn label(name: &str) -> Self {
        Self(name.to_owned())
    }

    /// A float with the whole mark, as `2` is in text.
    pub fn whole(value: i32) -> Self {
        Self(value.to_string())
    }
}

macro_rules! literals {
    ($($type:ty => $literal:path),*) => {$(
        impl From<$type> for Operand {
            fn from(value: $type) -> Self {
                Self($literal(value).to_string())
            }
        }
    )*};
}

literals!(f32 => Literal::Float, i32 => Literal::Int, u32 => Literal::Uint, i64 => Literal::Long, &str => Literal::text);
