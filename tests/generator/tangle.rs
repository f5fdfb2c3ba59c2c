//! Small programs with no structure, in which a few names are written, hidden and read at random.
//! They test which variable each name reaches, where the other programs keep their names apart.

use super::{Dice, Sample, Usage};

/// Every backward jump and every recursive call spends this global, so the program ends.
const FUEL: &str = "$fuel";

struct Tangler<'a> {
    dice: &'a mut Dice,
    usage: Usage,
    functions: usize,
    /// In percent: how many values are not float scalars.
    variety: usize,
    /// In percent: how many calls may recur, and how many `decl` leave their name with no value.
    knots: usize,
    lines: Vec<String>,
}

impl Sample {
    pub fn tangled(usage: Usage, dice: &mut Dice) -> Self {
        let (functions, variety) = (dice.within(1..=4), dice.pick(&[0, 0, 15]));
        let knots = dice.pick(&[15, 15, 15, 15, 15, 90]);
        let mut tangler = Tangler { dice, usage, functions, variety, knots, lines: Vec::new() };
        let source = if usage == Usage::Run { "read_float $seed" } else { "length $seed, $fragCoord" };
        tangler.lines.push(format!("{source}\nmod $seed, 4.0\nld {FUEL}, 12\nld $sum, 0.0"));
        (0..functions).for_each(|function| tangler.function(function));
        let text = tangler.lines.join("\n") + "\n";
        Self { usage, text, input: format!("{}.37", dice.below(50)), size: (5, 3), times: vec![1.3] }
    }
}

impl Tangler<'_> {
    fn name(&mut self) -> &'static str {
        if self.dice.percent(6) { "$retval" } else { self.dice.word("$a $b $c") }
    }

    fn value(&mut self) -> String {
        match self.dice.below(5) {
            _ if self.dice.percent(self.variety) => self.dice.pick(&["1.0, 2.0", "3i"]).into(),
            0 => self.name().into(),
            1 => "$seed".into(),
            2 => format!("{}.5", self.dice.below(9)),
            _ => self.dice.below(90).to_string(),
        }
    }

    /// Function 0 is the root. Each is a row of labelled pieces, with some inside block frames.
    fn function(&mut self, number: usize) {
        self.lines.push(format!("f{number}:"));
        let mut depths = vec![0];
        for _ in 0..self.dice.within(2..=7) {
            let last: usize = depths[depths.len() - 1];
            depths.push(self.dice.pick(&[last, last, last + 1, last.saturating_sub(1)]));
        }
        depths.push(0);
        let (mut open, outer_blocks) = (0, if number == 0 { self.define_most_names() } else { 0 });
        for (piece, &depth) in depths.iter().enumerate() {
            self.lines.extend((open..depth).map(|_| "push_frame".into()));
            self.lines.extend((depth..open).map(|_| "pop_frame".into()));
            open = depth;
            self.lines.push(format!("f{number}_{piece}:"));
            for _ in 0..self.dice.within(1..=3) {
                self.statement(number);
            }
            let level = (0..depths.len()).filter(|&other| depths[other] == depth);
            let other = self.dice.pick(&Vec::from_iter(level));
            if self.dice.percent(if other > piece { 80 } else { 25 }) {
                self.branch(&format!("f{number}_{other}"), other <= piece);
            }
        }
        self.lines.extend((0..outer_blocks).map(|_| "pop_frame".into()));
        let ending = match (number, self.usage) {
            (0, Usage::Run) => "print $seed\nhalt".into(),
            (0, Usage::Render) => "ld $retval, $sum, $seed, $fuel\nhalt".into(),
            _ if self.dice.percent(20) => "ret".into(),
            _ => format!("ret {}", self.value()),
        };
        self.lines.push(ending);
    }

    /// As globals or, inside a block, as locals that a function's write does not reach. Gives the
    /// number of blocks that it opened.
    fn define_most_names(&mut self) -> usize {
        let mut blocks = 0;
        for (value, name) in ["$a", "$b", "$c", "$retval"].into_iter().enumerate() {
            if self.dice.percent(25) {
                self.lines.push("push_frame".into());
                blocks += 1;
            }
            if self.dice.percent(95) {
                self.lines.push(format!("ld {name}, {value}"));
            }
        }
        blocks
    }

    fn branch(&mut self, label: &str, is_backward: bool) {
        let line = if is_backward {
            format!("sub {FUEL}, 3\njmp_gt {FUEL}, $seed, {label}")
        } else if self.usage == Usage::Render && self.dice.percent(20) {
            format!("jmp_lt $iTime, {}, {label}", self.dice.within(1..=2))
        } else {
            format!("fma $seed, $seed, 7.3, 0.31\nmod $seed, 4.0\njmp_lt $seed, 2.0, {label}")
        };
        self.lines.push(line);
    }

    fn statement(&mut self, function: usize) {
        let (name, value, callee) = (self.name(), self.value(), self.dice.below(self.functions));
        let line = match self.dice.below(20) {
            0..3 => format!("ld {name}, {value}"),
            3 | 4 => format!("ldc {name}, {value}"),
            5 | 6 => format!("{} {name}, {value}", self.dice.word("add sub max")),
            7 | 8 => format!("decl {name}\nld {name}, {value}"),
            9 if self.dice.percent(self.knots) => format!("decl {name}"),
            10..15 if callee > function => format!("call f{callee}"),
            10..15 if callee > 0 && self.usage == Usage::Run && self.dice.percent(self.knots) => {
                let skip = format!("spent{}", self.lines.len());
                format!("sub {FUEL}, 3\njmp_lt {FUEL}, $seed, {skip}\ncall f{callee}\n{skip}:")
            }
            _ if self.usage == Usage::Run => format!("print {name}"),
            _ => format!("length $size, {name}\nfma $sum, $sum, 0.7, $size"),
        };
        self.lines.push(line);
    }
}
