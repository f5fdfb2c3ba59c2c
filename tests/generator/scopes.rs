//! Statements about names, frames and the value stack, rather than numbers.

use super::writer::{Access, FLOAT, Kind, Writer, emit};

impl Writer<'_> {
    pub fn block_frame(&mut self) {
        emit!(self, "push_frame");
        self.nested(|writer| {
            writer.scope.open_blocks += 1;
            for _ in 0..writer.dice.below(3) {
                writer.shadow();
            }
            writer.statements(4);
        });
        emit!(self, "pop_frame");
    }

    /// Hides a variable behind a new one in the innermost frame.
    pub fn shadow(&mut self) {
        let Some(hidden) = self.find_target(Access::Update, |_| true) else { return };
        let index = self.scope.variables.iter().position(|variable| variable.name == hidden.name);
        let index = index.expect("it was found there");
        // Functions read the shadow of a global in its stead.
        let shape = if index < self.globals { hidden.shape } else { self.shape() };
        let sources = self.joined(shape);
        let value = self.temporary("ld", &sources);
        emit!(self, "decl {}", hidden.name);
        emit!(self, "ld {}, {value}", hidden.name);
        let variable = &mut self.scope.variables[index];
        (variable.shape, variable.access) = (shape, Access::Write);
    }

    /// Gives a variable another kind or length.
    pub fn reshape(&mut self) {
        let own = self.scope.first_own..self.scope.variables.len();
        let Some(index) = (!own.is_empty()).then(|| own.start + self.dice.below(own.len())) else { return };
        let variable = self.scope.variables[index].clone();
        if variable.access != Access::Write || variable.shared != self.scope.shared {
            return;
        }
        let (name, old) = (variable.name, variable.shape);
        let resized = old.kind.times(self.dice.within(1..=if old.length > 1 { old.length } else { 4 }));
        self.scope.variables[index].shape = match self.dice.below(3) {
            0 if old.kind != Kind::Long => {
                emit!(self, "dim {name}, {}", resized.length);
                resized
            }
            1 if old.kind != Kind::Long && old.length == 1 => {
                let sources = self.joined(resized);
                emit!(self, "mul {name}, {sources}");
                resized
            }
            _ => {
                let shape = self.shape();
                let sources = self.joined(shape);
                emit!(self, "ld {name}, {sources}");
                shape
            }
        };
    }

    /// A name whose first assignment is in a branch.
    pub fn partly_defined(&mut self) {
        let (name, shape) = (self.name(), self.shape());
        let assign = |writer: &mut Self, shape| {
            let sources = writer.joined(shape);
            emit!(writer, "ld {name}, {sources}");
        };
        if self.dice.percent(30) {
            emit!(self, "decl {name}");
        }
        match self.dice.below(3) {
            0 => self.either(|writer, _| assign(writer, shape)),
            1 => {
                // The shapes differ, but nothing reads them.
                self.either(|writer, _| {
                    let other = writer.shape();
                    assign(writer, other);
                });
                assign(self, shape);
            }
            _ => {
                let (flag, skip, end) = (self.flags(FLOAT), self.label("skip"), self.label("end"));
                emit!(self, "jmpz {flag}, {skip}");
                self.nested(|writer| assign(writer, shape));
                emit!(self, "{skip}:");
                self.block();
                if !self.dice.percent(2 * self.style.carelessness) {
                    emit!(self, "jmpz {flag}, {end}");
                }
                self.nested(|writer| writer.reveal(&name, shape));
                return emit!(self, "{end}:");
            }
        }
        self.define(&name, shape, Access::Write);
    }

    pub fn value_stack(&mut self) {
        let shapes = Vec::from_iter((0..self.dice.within(1..=3)).map(|_| self.shape()));
        for &shape in &shapes {
            let push = |writer: &mut Self| {
                let sources = writer.joined(shape);
                emit!(writer, "push {sources}");
            };
            if self.dice.percent(25) { self.either(|writer, _| push(writer)) } else { push(self) }
        }
        self.nested(|writer| {
            writer.scope.exits.clear();
            writer.scope.holds_stack = true;
            let depth = writer.name();
            emit!(writer, "depth {depth}");
            writer.define(&depth, FLOAT, Access::Write);
            writer.statements(3);
        });
        for &shape in shapes.iter().rev() {
            let place = self.place(shape, Access::Write);
            emit!(self, "pop {place}");
        }
    }

    /// Something that the compiler may leave to the interpreter, but must not get wrong.
    pub fn dynamic_case(&mut self) {
        let name = self.temporary("ld", "1.5");
        match self.dice.below(4) {
            0 => {
                self.maybe(|writer| emit!(writer, "ld {name}, 3.0, 4.0"));
                emit!(self, "length {name}, {name}");
            }
            1 => {
                self.maybe(|writer| emit!(writer, "ld {name}, 7i"));
                emit!(self, "div {name}, 2i");
                emit!(self, "tofloat {name}, {name}");
            }
            2 => {
                emit!(self, "push_frame");
                self.maybe(|writer| emit!(writer, "decl {name}"));
                emit!(self, "ld {name}, 2.5");
                emit!(self, "pop_frame");
            }
            _ => {
                let (condition, top, middle) = (self.condition(), self.label("top"), self.label("middle"));
                emit!(self, "{condition} {middle}");
                emit!(self, "{top}:");
                emit!(self, "mul {name}, 2.0");
                emit!(self, "{middle}:");
                emit!(self, "inc {name}");
                emit!(self, "jmp_lt {name}, 20.0, {top}");
            }
        }
        self.reveal(&name, FLOAT);
    }
}
