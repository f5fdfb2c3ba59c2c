//! Statements that compute a value.

use super::writer::{Access, FLOAT, Kind, Shape, Writer, emit};

/// The values on which an instruction raises no error.
#[derive(Clone, Copy)]
enum Domain {
    Positive,
    WithinOne,
    NonZero,
}

impl Writer<'_> {
    pub fn computation(&mut self) {
        let shape = self.shape();
        let is_float = usize::from(shape.kind == Kind::Float);
        let has_bits = usize::from(matches!(shape.kind, Kind::Int | Kind::Uint));
        let write = self.dice.weighted::<fn(&mut Self, Shape)>(&[
            (12, Self::binary),
            (3, Self::division),
            (4, Self::keeping_kind),
            (3, Self::comparison),
            (2, Self::selection),
            (3, Self::conversion),
            (8 * is_float, Self::function),
            (5 * is_float, Self::formula),
            (4 * is_float, Self::geometry),
            (is_float, Self::wholes),
            (8 * has_bits, Self::bits),
        ]);
        write(self, shape);
    }

    fn guarded(&mut self, shape: Shape, domain: Domain) -> String {
        if !self.is_careful() {
            return self.value(shape);
        }
        let suffix = shape.kind.suffix();
        match (domain, shape.kind) {
            (Domain::NonZero, _) if self.dice.percent(35) => {
                format!("{}{suffix}", self.dice.word("1 2 3 4 7 16 10"))
            }
            _ => {
                let source = self.computed(shape);
                let name = self.temporary("ld", &source);
                self.confine(&name, shape.kind, domain);
                name
            }
        }
    }

    fn confine(&mut self, name: &str, kind: Kind, domain: Domain) {
        match (domain, kind) {
            (Domain::WithinOne, _) => emit!(self, "clamp {name}, -1.0, 1.0"),
            (_, Kind::Float) => {
                emit!(self, "abs {name}, {name}");
                emit!(self, "add {name}, {}", self.dice.word("0.25 1 1e-3"));
            }
            _ => emit!(self, "select {name}, {name}, {name}, 3{}", kind.suffix()),
        }
    }

    fn binary(&mut self, shape: Shape) {
        let mut other = self.or_scalar(shape);
        if shape.kind == Kind::Float && other.length == 1 && self.dice.percent(15) {
            other.kind = self.kind();
        }
        let (sources, place) = (self.joined(other), self.place(shape, Access::Update));
        emit!(self, "{} {place}, {sources}", self.dice.word("add add add sub sub mul mul min max"));
    }

    fn division(&mut self, shape: Shape) {
        let other = self.or_scalar(shape);
        let (divisor, place) = (self.guarded(other, Domain::NonZero), self.place(shape, Access::Update));
        emit!(self, "{} {place}, {divisor}", self.dice.word("div div mod rem"));
    }

    fn keeping_kind(&mut self, shape: Shape) {
        match self.dice.below(6) {
            0 | 1 => {
                let place = self.place(shape, Access::Update);
                emit!(self, "{} {place}", self.dice.word("inc dec neg"));
            }
            2 => {
                let (low, high) = (self.partner(shape), self.partner(shape));
                let place = self.place(shape, Access::Update);
                emit!(self, "clamp {place}, {low}, {high}");
            }
            _ => {
                let mnemonic = self.dice.word("ld ld ld abs abs sign floor ceil trunc round");
                let sources = self.joined(shape);
                self.assign(mnemonic, shape, &sources);
            }
        }
    }

    /// A new variable with a 0 or 1 for each element of a value of this shape.
    pub fn flags(&mut self, shape: Shape) -> String {
        let source = self.computed(shape);
        let name = self.temporary("ld", &source);
        let other = self.partner(shape);
        emit!(self, "{} {name}, {other}", self.dice.word("lt le gt ge lt gt step eq ne and or"));
        if self.dice.percent(15) {
            emit!(self, "not {name}");
        }
        name
    }

    fn comparison(&mut self, shape: Shape) {
        if self.dice.percent(75) {
            let name = self.flags(shape);
            return self.define(&name, Kind::Float.times(shape.length), Access::Write);
        }
        let (source, other) = (self.computed(shape), self.partner(shape));
        let name = self.temporary("ld", &source);
        match self.dice.below(3) {
            0 => emit!(self, "test {name}"),
            1 => emit!(self, "test {name}, {other}"),
            _ => emit!(self, "same {name}, {other}"),
        }
        self.define(&name, FLOAT, Access::Write);
    }

    fn selection(&mut self, shape: Shape) {
        let tested = self.or_scalar(shape);
        let condition = if self.dice.percent(80) { self.flags(tested) } else { self.value(tested) };
        let (chosen, otherwise) = (self.value(shape), self.partner(shape));
        self.assign("select", shape, &format!("{condition}, {chosen}, {otherwise}"));
    }

    fn conversion(&mut self, shape: Shape) {
        let from = match self.kind() {
            Kind::Long if shape.length > 1 => Kind::Int,
            kind => kind,
        };
        let mnemonic = match (from, shape.kind) {
            (Kind::Long, to) | (_, to @ Kind::Long) => to.conversion(),
            (_, to) if self.dice.percent(70) => to.conversion(),
            (_, to) => ["asfloat", "asint", "asuint"][to as usize],
        };
        let sources = self.joined(from.times(shape.length));
        self.assign(mnemonic, shape, &sources);
    }

    fn function(&mut self, shape: Shape) {
        let (mnemonics, source) = match self.dice.below(10) {
            0 | 1 => ("sqrt sqrt inversesqrt log log2", self.guarded(shape, Domain::Positive)),
            2 => ("asin acos atanh", self.guarded(shape, Domain::WithinOne)),
            3 | 4 => ("exp exp2 tan sinh cosh asinh acosh isnan isinf", self.joined(shape)),
            _ => ("sin sin cos cos fract fract atan tanh", self.joined(shape)),
        };
        let mnemonic = self.dice.word(mnemonics);
        self.assign(mnemonic, shape, &source);
    }

    fn formula(&mut self, shape: Shape) {
        let (b, c) = (self.partner(shape), self.partner(shape));
        let mnemonic = self.dice.word("fma fma mix mix smoothstep pow atan2");
        if mnemonic == "fma" {
            let a = self.value(shape);
            return self.assign(mnemonic, shape, &format!("{a}, {b}, {c}"));
        }
        let place = self.place(shape, Access::Update);
        match mnemonic {
            "smoothstep" if self.is_careful() => {
                let (low, high) = (self.temporary("ld", &b), self.temporary("ld", &c));
                emit!(self, "min {low}, 0.25");
                emit!(self, "max {high}, 0.75");
                emit!(self, "smoothstep {place}, {low}, {high}");
            }
            "pow" => {
                if self.is_careful() {
                    self.confine(&place, Kind::Float, Domain::Positive);
                }
                emit!(self, "pow {place}, {b}");
            }
            "atan2" => emit!(self, "atan2 {place}, {b}"),
            _ => emit!(self, "{mnemonic} {place}, {b}, {c}"),
        }
    }

    fn geometry(&mut self, _: Shape) {
        let mnemonic = self.dice.word("length length normalize dot dot cross reflect refract mul");
        let shape = Kind::Float.times(if mnemonic == "cross" { 3 } else { self.dice.within(2..=4) });
        let result = if matches!(mnemonic, "length" | "dot") { FLOAT } else { shape };
        let first = self.value(shape);
        let rest = match mnemonic {
            "length" | "normalize" => return self.assign(mnemonic, result, &first),
            "mul" => self.value(Kind::Float.times(shape.length * shape.length)),
            "refract" => format!("{}, {}", self.value(shape), self.value(FLOAT)),
            _ => self.value(shape),
        };
        if mnemonic != "mul" && self.dice.percent(50) {
            return self.assign(mnemonic, result, &format!("{first}, {rest}"));
        }
        let name = self.temporary("ld", &first);
        emit!(self, "{mnemonic} {name}, {rest}");
        self.define(&name, result, Access::Write);
    }

    /// Arithmetic that keeps the whole mark, or needs it.
    fn wholes(&mut self, _: Shape) {
        let flag = self.flags(FLOAT);
        let name = self.temporary("select", &format!("{flag}, 37, -11"));
        for _ in 0..self.dice.within(1..=3) {
            let mnemonic = self.dice.word("add mul div mod rem bitand bitor bitxor shiftl shiftr");
            emit!(self, "{mnemonic} {name}, {}", self.dice.within(1..=9));
        }
        if self.dice.percent(40) {
            self.maybe(|writer| emit!(writer, "add {name}, 0.0"));
            emit!(self, "div {name}, 2");
        }
        self.define(&name, FLOAT, Access::Write);
    }

    fn bits(&mut self, shape: Shape) {
        let place = self.place(shape, Access::Update);
        match self.dice.word("bitand bitor bitxor bitxor bitnot shiftl shiftr shiftr") {
            "bitnot" => emit!(self, "bitnot {place}"),
            mnemonic => {
                let other_kind = mnemonic.starts_with("shift") && self.dice.percent(30);
                let other = self.partner(if other_kind { Kind::Int.times(shape.length) } else { shape });
                emit!(self, "{mnemonic} {place}, {other}");
            }
        }
    }

    /// Reads or writes a vector at a run-time index. Most are too long to keep in registers.
    pub fn array_access(&mut self) {
        let found = self.find(|variable| variable.shape.length > 6).filter(|_| self.dice.percent(80));
        let Some(array) = found else { return self.new_array() };
        let shape = array.shape.kind.times(self.dice.weighted(&[(6, 1), (1, 2), (1, 3)]));
        let is_writable = array.access >= Access::Update && array.shared == self.scope.shared;
        let part = self.part(&array, shape.length, false);
        match self.dice.below(10) {
            0..5 if is_writable => {
                let value = self.partner(shape);
                emit!(self, "{} {part}, {value}", self.dice.word("ld ld add mul max"));
            }
            5 if is_writable => {
                let value = self.value(shape.kind.times(1));
                emit!(self, "{} {}, {value}", self.dice.word("add mul"), array.name);
            }
            6 => self.assign("ld", array.shape, &array.name),
            _ => self.assign("ld", shape, &part),
        }
    }

    pub fn new_array(&mut self) {
        let kind = self.dice.weighted(&[(4, Kind::Float), (1, Kind::Int), (1, Kind::Uint)]);
        let shape = kind.times(self.dice.pick(&[7, 16, 17, 20, 33, 70]));
        let sources = match self.dice.below(3) {
            0 => Vec::from_iter((0..shape.length).map(|_| self.literal(kind))).join(", "),
            1 if shape.length <= 20 => self.joined(shape),
            _ => self.value(kind.times(1)),
        };
        let name = self.temporary("ld", &sources);
        emit!(self, "dim {name}, {}", shape.length);
        self.define(&name, shape, Access::Write);
    }
}
