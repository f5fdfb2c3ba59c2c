//! Literals, values of a wanted shape, and places to put them.

use super::writer::{Access, FLOAT, Kind, Shape, Variable, Writer, emit};

const ODD_FLOATS: &str = "0.0 -0.0 inf -inf nan 1e-40 -1e-40 1e-6 1.000001 3e38 -3e38 16777216.0 8388607.5 \
    2147483648.0 -2147483904.0 4294967296.0 1e19 0.5 -0.5 2.5 88.8 -104.0 1e5";
const ODD_INTS: &str = "0 -1 31 32 33 2147483647 -2147483648 16777217 65536";
const ODD_UINTS: &str = "0 31 32 2147483647 2147483648 4294967295 16777217 2654435769";
const ODD_LONGS: &str =
    "0 -1 4294967296 2147483648 9223372036854775807 -9223372036854775808 9007199254740993";

impl Writer<'_> {
    pub fn kind(&mut self) -> Kind {
        if !self.dice.percent(self.style.integers) {
            return Kind::Float;
        }
        self.dice.weighted(&[
            (3, Kind::Int),
            (2, Kind::Uint),
            (2 * usize::from(self.style.longs), Kind::Long),
        ])
    }

    pub fn shape(&mut self) -> Shape {
        match self.kind() {
            Kind::Long => Kind::Long.times(1),
            kind => kind.times(self.short_length()),
        }
    }

    pub fn short_length(&mut self) -> usize {
        self.dice.weighted(&[(16, 1), (6, 2), (6, 3), (3, 4), (1, 6)])
    }

    /// A number as the assembler and `read_float` or `read_int` take it, but for its suffix.
    pub fn number(&mut self, kind: Kind) -> String {
        if self.dice.percent(self.style.oddness) {
            return self.dice.word([ODD_FLOATS, ODD_INTS, ODD_UINTS, ODD_LONGS][kind as usize]).into();
        }
        match kind {
            Kind::Float if self.dice.percent(20) => self.dice.word("0.0 1.0 1.0 -1.0 2.0 0.5 4.0").into(),
            Kind::Float if self.dice.percent(70) => {
                format!("{:?}", (self.dice.below(250) as f32 - 100.0) / 50.0)
            }
            Kind::Uint => self.dice.below(18).to_string(),
            _ => (self.dice.below(14) as i32 - 4).to_string(),
        }
    }

    pub fn literal(&mut self, kind: Kind) -> String {
        self.number(kind) + kind.suffix()
    }

    /// One operand of exactly this shape.
    pub fn value(&mut self, shape: Shape) -> String {
        if shape.length == 1 && self.dice.percent(25) {
            self.literal(shape.kind)
        } else {
            self.computed(shape)
        }
    }

    /// As `value`, but never a literal.
    pub fn computed(&mut self, shape: Shape) -> String {
        let holds_it =
            |other: &Variable| other.shape.kind == shape.kind && other.shape.length >= shape.length;
        if let Some(variable) = self.find(holds_it).filter(|_| self.dice.percent(90)) {
            return self.part(&variable, shape.length, true);
        } else if shape.length > 1 {
            let pieces = self.pieces(shape);
            return self.temporary("ld", &pieces);
        }
        let other = self.find(|_| true).expect("every program starts with a shared variable");
        let element = self.part(&other, 1, true);
        let scaled = self.temporary("ld", &element);
        if other.shape.kind == Kind::Float && shape.kind != Kind::Float {
            emit!(self, "mul {scaled}, {}", self.dice.word("3.0 10.0 1000.0"));
        }
        self.temporary(shape.kind.conversion(), &scaled)
    }

    /// Several operands that join to a vector of this shape.
    fn pieces(&mut self, shape: Shape) -> String {
        let (mut pieces, mut missing) = (Vec::new(), shape.length);
        while missing > 0 {
            let length = self.dice.within(1..=missing.min(shape.length - 1).min(4));
            pieces.push(self.value(shape.kind.times(length)));
            missing -= length;
        }
        pieces.join(", ")
    }

    /// The sources of an instruction that joins them.
    pub fn joined(&mut self, shape: Shape) -> String {
        if shape.length > 1 && self.dice.percent(25) { self.pieces(shape) } else { self.value(shape) }
    }

    /// `shape`, or a scalar that broadcasts to it.
    pub fn or_scalar(&mut self, shape: Shape) -> Shape {
        if self.dice.percent(35) { shape.kind.times(1) } else { shape }
    }

    /// An operand that goes by element with one of this shape.
    pub fn partner(&mut self, shape: Shape) -> String {
        let shape = self.or_scalar(shape);
        self.value(shape)
    }

    /// `length` of the variable's elements. With `repeats`, a swizzle may name one twice.
    pub fn part(&mut self, variable: &Variable, length: usize, repeats: bool) -> String {
        let (name, size) = (&variable.name, variable.shape.length);
        if size == length && (size == 1 || self.dice.percent(80)) {
            return name.clone();
        } else if length <= 4 && size <= 6 && self.dice.percent(60) {
            let mut letters = Vec::from_iter(self.dice.word("xyzw xyzw rgba stpq").chars().take(size));
            let letter = |_| match self.dice.below(letters.len()) {
                index if repeats => letters[index],
                index => letters.remove(index),
            };
            return format!("{name}.{}", String::from_iter((0..length).map(letter)));
        }
        let starts = size - length + 1;
        let at_run_time = self.dice.percent(if size > 6 { 70 } else { 20 });
        let start = if at_run_time { self.index(starts) } else { self.dice.below(starts).to_string() };
        if length == 1 { format!("{name}[{start}]") } else { format!("{name}[{start}:{length}]") }
    }

    /// A variable that indexes one of `count` places, unless this code is careless.
    pub fn index(&mut self, count: usize) -> String {
        let source = self.find(|variable| variable.shape.length == 1).expect("a shared scalar always exists");
        let index = self.temporary("ld", &source.name);
        if source.shape.kind == Kind::Float {
            emit!(self, "mul {index}, {}", self.dice.word("1 3.0 7.3"));
        }
        if !self.is_careful() {
            return index;
        } else if source.shape.kind == Kind::Float && self.dice.percent(40) {
            emit!(self, "clamp {index}, 0, {}.5", count - 1);
            return index;
        }
        let kind = self.dice.pick(&[Kind::Int, Kind::Uint]);
        emit!(self, "{} {index}, {index}", kind.conversion());
        emit!(self, "mod {index}, {count}{}", kind.suffix());
        index
    }

    /// Somewhere that holds a value of this shape and may be changed: a variable, a part of one, or
    /// else a new variable.
    pub fn place(&mut self, shape: Shape, access: Access) -> String {
        let holds_it = |other: Shape| other.kind == shape.kind && other.length >= shape.length;
        match self.find_target(access, holds_it).filter(|_| self.dice.percent(75)) {
            Some(variable) => self.part(&variable, shape.length, false),
            None => self.new_variable(shape),
        }
    }

    pub fn new_variable(&mut self, shape: Shape) -> String {
        let sources = self.joined(shape);
        let name = self.temporary("ld", &sources);
        self.define(&name, shape, Access::Write);
        name
    }

    /// Writes an instruction that gives its target a value of this shape without reading it.
    pub fn assign(&mut self, mnemonic: &str, shape: Shape, sources: &str) {
        if self.dice.percent(50) {
            let place = self.place(shape, Access::Write);
            return emit!(self, "{mnemonic} {place}, {sources}");
        }
        let name = self.temporary(mnemonic, sources);
        self.define(&name, shape, Access::Write);
    }

    /// A float from 0 to `limit`, or NaN.
    pub fn fraction_of(&mut self, limit: usize) -> String {
        let source = self.computed(FLOAT);
        let name = self.temporary("ld", &source);
        emit!(self, "mul {name}, {}", self.dice.word("0.37 1.7 5.3"));
        emit!(self, "fract {name}, {name}");
        emit!(self, "mul {name}, {limit}");
        name
    }
}
