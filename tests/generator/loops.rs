//! Loops of every layout. Each has a counter that the body cannot change, so it ends.

use super::writer::{Access, Kind, Writer, emit};

/// The most rounds that nested loops may make together.
const MOST_ROUNDS: usize = 150;

#[derive(Clone, Copy, PartialEq)]
enum Layout {
    /// The test, the body, then the count.
    TopTested,
    /// The count comes before the body, so each `continue` is a backward jump of its own.
    ManyBackEdges,
    BottomTested,
    /// Bottom-tested, but entered by a jump to the test.
    Rotated,
    MiddleTested,
}

impl Writer<'_> {
    pub fn any_loop(&mut self) {
        use Layout::*;
        let is_long = self.dice.percent(12);
        let rounds = if is_long { self.dice.within(17..=70) } else { self.dice.within(1..=6) };
        let rounds = rounds.min(MOST_ROUNDS / self.scope.rounds).max(1);
        let kind = self.kind();
        let (counter, limit) = (self.name(), self.limit(kind, rounds));
        let layout =
            self.dice.pick(&[TopTested, TopTested, ManyBackEdges, BottomTested, Rotated, MiddleTested]);
        let [top, next, test, done] = ["top", "next", "test", "done"].map(|role| self.label(role));
        let zero = if kind == Kind::Float { self.dice.word("0 0.0") } else { "0" };
        emit!(self, "ld {counter}, {zero}{}", kind.suffix());
        self.define(&counter, kind.times(1), Access::Read);
        self.scope.variables.last_mut().expect("just defined").shared |= self.dice.percent(60);

        // A scalar that the first round turns into a vector.
        let sum = (layout == BottomTested && self.dice.percent(50)).then(|| self.temporary("ld", "0"));
        let sum_shape = Kind::Float.times(self.dice.within(2..=4));
        if layout == Rotated {
            emit!(self, "jmp {test}");
        }
        emit!(self, "{top}:");
        self.nested(|writer| {
            writer.scope.rounds *= rounds;
            if let Some(sum) = &sum {
                let term = writer.value(sum_shape);
                emit!(writer, "add {sum}, {term}");
            }
            writer.allow_exit(&done);
            if layout == MiddleTested {
                writer.statements(2);
            }
            if !matches!(layout, BottomTested | Rotated) {
                writer.leave_at(&counter, &limit, &done);
            }
            if layout == ManyBackEdges {
                emit!(writer, "inc {counter}");
            }
            writer.allow_exit(if layout == ManyBackEdges { &top } else { &next });
            writer.statements(4);
        });
        if layout != ManyBackEdges {
            emit!(self, "{next}:");
            let stride = self.dice.weighted(&[(6, 1), (1, 2), (1, 3)]);
            emit!(self, "add {counter}, {stride}{}", kind.suffix());
        }
        if matches!(layout, BottomTested | Rotated) {
            emit!(self, "{test}:");
            emit!(self, "jmp_lt {counter}, {limit}, {top}");
        } else {
            emit!(self, "jmp {top}");
        }
        emit!(self, "{done}:");
        if let Some(sum) = sum {
            self.define(&sum, sum_shape, Access::Write);
        }
    }

    /// Where the count stops: at a constant, at a value that all pixels share, or at each one's own.
    fn limit(&mut self, kind: Kind, rounds: usize) -> String {
        if self.dice.percent(40) {
            return format!("{rounds}{}", kind.suffix());
        }
        self.nested(|writer| {
            writer.scope.shared |= writer.dice.percent(35);
            let limit = writer.fraction_of(rounds + 1);
            // This also drops a NaN.
            emit!(writer, "min {limit}, {rounds}");
            emit!(writer, "{} {limit}, {limit}", kind.conversion());
            limit
        })
    }

    fn leave_at(&mut self, counter: &str, limit: &str, done: &str) {
        if self.dice.percent(60) {
            return emit!(self, "jmp_ge {counter}, {limit}, {done}");
        }
        let flag = self.temporary("ld", counter);
        emit!(self, "lt {flag}, {limit}");
        emit!(self, "jmpz {flag}, {done}");
    }
}
