//! Sequences of statements, branches, and ways to leave early.

use super::Usage;
use super::writer::{Exit, FLOAT, Kind, Writer, emit};

const DEEPEST_NESTING: usize = 6;

impl Writer<'_> {
    pub fn statements(&mut self, most: usize) {
        for _ in 0..self.dice.within(1..=most) {
            self.statement();
        }
        if self.dice.percent(60) {
            self.reveal_recent();
        }
    }

    pub fn statement(&mut self) {
        self.statements_left = self.statements_left.saturating_sub(1);
        let nests = usize::from(self.statements_left > 0 && self.scope.depth < DEEPEST_NESTING);
        let (style, scope) = (&self.style, &self.scope);
        let write = self.dice.weighted::<fn(&mut Self)>(&[
            (50, Self::computation),
            (1, |writer| emit!(writer, "nop")),
            (4, Self::array_access),
            (2, Self::reshape),
            (3, Self::reveal_recent),
            (8 * usize::from(!self.functions.is_empty()), Self::call),
            (3 * usize::from(scope.function.is_some()), Self::write_to_caller),
            (12 * usize::from(!scope.exits.is_empty()), Self::leave_block),
            (2 * usize::from(!scope.holds_stack), Self::leave_early),
            (8 * usize::from(style.derivatives), Self::derivative),
            (8 * usize::from(style.textures), Self::texture),
            (3 * usize::from(style.carelessness > 0), Self::mistake),
            (3 * usize::from(style.dynamic), Self::dynamic_case),
            (10 * nests, Self::branch),
            (10 * nests, Self::any_loop),
            (3 * nests, Self::labelled_block),
            (2 * nests, Self::detour),
            (3 * nests, Self::block_frame),
            (3 * nests, Self::partly_defined),
            (nests, Self::value_stack),
            (6 * nests, Self::shared_work),
        ]);
        write(self);
    }

    pub fn block(&mut self) {
        self.nested(|writer| writer.statements(3));
    }

    /// A conditional jump, all but its label.
    pub fn condition(&mut self) -> String {
        self.nested(|writer| {
            writer.scope.shared |= writer.dice.percent(20);
            let shape = if writer.dice.percent(70) { FLOAT } else { writer.shape() };
            let comparison = writer.dice.word("jmp_lt jmp_le jmp_gt jmp_ge");
            match writer.dice.below(20) {
                0 => format!("{} {},", writer.dice.word("jmpz jmpnz"), writer.value(shape)),
                1..4 => format!("{} {},", writer.dice.word("jmpz jmpnz"), writer.flags(shape)),
                4 | 5 => {
                    let mnemonic = writer.dice.word("jmp_eq jmp_ne jmpz jmpnz");
                    format!("{mnemonic} {}, {},", writer.computed(shape), writer.partner(shape))
                }
                6..12 => format!("{comparison} {}, 0.5,", writer.fraction_of(1)),
                _ => format!("{comparison} {}, {},", writer.computed(shape), writer.partner(shape)),
            }
        })
    }

    /// Code that runs on some paths.
    pub fn maybe(&mut self, write: impl FnOnce(&mut Self)) {
        let (condition, end) = (self.condition(), self.label("end"));
        emit!(self, "{condition} {end}");
        self.nested(write);
        emit!(self, "{end}:");
    }

    /// Code that runs on few paths.
    fn seldom(&mut self, write: impl FnOnce(&mut Self)) {
        let (fraction, end) = (self.fraction_of(1), self.label("end"));
        let flag = self.temporary("ld", &fraction);
        emit!(self, "gt {flag}, {}", self.dice.word("0.7 0.9 0.95"));
        emit!(self, "jmpz {flag}, {end}");
        self.nested(write);
        emit!(self, "{end}:");
    }

    pub fn either(&mut self, mut write: impl FnMut(&mut Self, bool)) {
        let (condition, otherwise, end) = (self.condition(), self.label("else"), self.label("end"));
        emit!(self, "{condition} {otherwise}");
        self.nested(|writer| write(writer, true));
        emit!(self, "jmp {end}");
        emit!(self, "{otherwise}:");
        self.nested(|writer| write(writer, false));
        emit!(self, "{end}:");
    }

    fn branch(&mut self) {
        if self.dice.percent(50) {
            self.maybe(|writer| writer.statements(3));
        } else {
            self.either(|writer, _| writer.statements(3));
        }
    }

    pub fn allow_exit(&mut self, label: &str) {
        self.scope.exits.push(Exit { label: label.into(), open_blocks: self.scope.open_blocks });
    }

    /// Code with several ways out, each to its own landing. Nested, these give every flow that has
    /// no loop.
    fn labelled_block(&mut self) {
        let landings = Vec::from_iter((0..self.dice.within(1..=3)).map(|_| self.label("landing")));
        for (passed, landing) in landings.iter().enumerate() {
            self.nested(|writer| {
                landings[passed..].iter().for_each(|label| writer.allow_exit(label));
                if passed == 0 && writer.dice.percent(50) {
                    writer.any_loop();
                }
                writer.leave_block();
                writer.statements(2);
            });
            emit!(self, "{landing}:");
        }
    }

    /// A `break`, a `continue` or a jump to a landing, of any enclosing level.
    pub fn leave_block(&mut self) {
        let exit = self.dice.pick(&self.scope.exits);
        let blocks = self.scope.open_blocks - exit.open_blocks;
        if blocks == 0 && self.dice.percent(50) {
            let condition = self.condition();
            return emit!(self, "{condition} {}", exit.label);
        }
        self.maybe(|writer| {
            writer.statements(1);
            (0..blocks).for_each(|_| emit!(writer, "pop_frame"));
            emit!(writer, "jmp {}", exit.label);
        });
    }

    /// A branch whose code stands far away, and so comes back by a backward jump that is no loop.
    fn detour(&mut self) {
        let (condition, away, back) = (self.condition(), self.label("away"), self.label("back"));
        emit!(self, "{condition} {away}");
        emit!(self, "{back}:");
        let start = self.lines.len();
        emit!(self, "{away}:");
        self.block();
        emit!(self, "jmp {back}");
        self.appendix.extend(self.lines.drain(start..));
    }

    fn leave_early(&mut self) {
        let in_call = self.scope.function.is_some();
        let is_shader = self.usage == Usage::Render;
        match self.dice.below(8) {
            0 | 1 if is_shader => self.seldom(|writer| emit!(writer, "discard")),
            // With `main`, no call replaces the colour that the root code leaves in `$retval`.
            2 if !is_shader || self.style.has_main => self.seldom(|writer| emit!(writer, "halt")),
            _ if in_call => self.maybe(Self::finish),
            _ => self.seldom(Self::finish),
        }
    }

    fn shared_work(&mut self) {
        let was_shared = std::mem::replace(&mut self.scope.shared, true);
        for _ in 0..self.dice.within(1..=4) {
            self.statement();
        }
        self.scope.shared = was_shared;
    }

    /// An error that is certain once it is reached.
    fn mistake(&mut self) {
        self.seldom(|writer| {
            let (vector, int) = (writer.computed(Kind::Float.times(2)), writer.computed(Kind::Int.times(1)));
            let (vector, int) = (writer.temporary("ld", &vector), writer.temporary("ld", &int));
            let line = writer.dice.pick(&[
                "fail \"reached\"".into(),
                format!("fail {vector}"),
                format!("add {vector}, $undefined"),
                format!("add {vector}, 1.0, 2.0, 3.0"),
                format!("add {int}, 1u"),
                format!("div {int}, 0i"),
                format!("ld {int}, {vector}.z"),
                format!("ld {vector}.x, {int}"),
                format!("shiftl {vector}, 1"),
                format!("normalize {vector}, {int}"),
                format!("pop {int}"),
            ]);
            writer.push_line(line);
        });
    }
}
