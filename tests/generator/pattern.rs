//! Small shaders that fill a block of pixels, for what its warps do together: work that follows from a
//! column, a row or a lattice cell, and variables that divergent branches and loops pass along.

use super::{Dice, Sample, Usage};

const NAMES: &str = "$a $b $c";

struct Weaver<'a> {
    dice: &'a mut Dice,
    has_buffer: bool,
    statements_left: usize,
    labels: usize,
    /// The labels that a jump can leave for.
    exits: Vec<String>,
    /// What is the same for all pixels.
    shared: Vec<String>,
    text: String,
}

impl Sample {
    pub fn patterned(usage: Usage, dice: &mut Dice) -> Self {
        let (has_buffer, statements_left) = (dice.percent(8), dice.within(1..=6));
        let (exits, shared, text) = (Vec::new(), vec!["$iTime".into()], String::new());
        let mut weaver = Weaver { dice, has_buffer, statements_left, labels: 0, exits, shared, text };
        if has_buffer {
            let (filter, wrap) = (weaver.dice.word("nearest linear"), weaver.dice.word("clamp repeat"));
            weaver.write(".pass buffer_a\nld $retval, $fragCoord, $fragCoord\nsin $retval.zw, $retval.zw");
            weaver.write(&format!(".pass image\n.channel 0, buffer_a, {filter}, {wrap}"));
        }
        weaver.write(".ieee\nld $a, $fragCoord.x\nld $b, $fragCoord.y\nlength $c, $fragCoord");
        while weaver.statements_left > 0 {
            weaver.statement();
        }
        weaver.write("ld $retval, $a, $b, $c");
        let (text, size) = (weaver.text, dice.pick(&[(16, 8), (13, 5), (9, 7), (18, 3)]));
        Self { usage, text, input: String::new(), size, times: vec![1.3] }
    }
}

impl Weaver<'_> {
    fn write(&mut self, lines: &str) {
        self.text.extend([lines, "\n"]);
    }

    fn label(&mut self) -> String {
        self.labels += 1;
        format!("l{}", self.labels)
    }

    fn shared(&mut self) -> String {
        if self.dice.percent(40) {
            self.dice.pick(&self.shared)
        } else {
            format!("{}.37", self.dice.below(9))
        }
    }

    /// Changes `$t`, with nothing else that varies.
    fn stir(&mut self) {
        for _ in 0..self.dice.within(1..=3) {
            let line = match self.dice.below(6) {
                0 => format!("{} $t, {}", self.dice.word("add max min"), self.shared()),
                1 => "exp $t, $t\nfract $t, $t".into(),
                _ => format!("mul $t, {}\n{} $t, $t", self.shared(), self.dice.word("sin cos")),
            };
            self.write(&line);
        }
    }

    /// Jumps for some pixels, which are scattered or lie together, or else for all or none.
    fn jump(&mut self, label: &str) {
        let (name, limit) = (self.dice.word(NAMES), self.dice.within(1..=9));
        let lines = match self.dice.below(5) {
            0 => format!("jmp_lt {}, {limit}", self.dice.pick(&self.shared)),
            1 | 2 => {
                format!("{} $fragCoord.{}, {limit}", self.dice.word("jmp_lt jmp_gt"), self.dice.word("x y"))
            }
            _ => format!("ld $t, {name}\nmod $t, 10.0\njmp_lt $t, {limit}"),
        };
        self.write(&format!("{lines}, {label}"));
    }

    fn block(&mut self, end: &str) {
        self.exits.push(end.into());
        (0..self.dice.within(1..=3)).for_each(|_| self.statement());
        self.exits.pop();
    }

    fn statement(&mut self) {
        self.statements_left = self.statements_left.saturating_sub(1);
        let nests = usize::from(self.statements_left > 0);
        let [name, other] = [(); 2].map(|()| self.dice.word(NAMES));
        let write = self.dice.weighted::<fn(&mut Self, &str, &str)>(&[
            (2, |weaver, name, other| weaver.write(&format!("fma {name}, {name}, 0.75, {other}"))),
            (2, |weaver, name, other| {
                weaver.write(&format!("ld $t, {name}\nld {name}, {other}\nld {other}, $t"))
            }),
            (2, Self::line),
            (3, Self::cell),
            (6 * usize::from(self.has_buffer), Self::texture),
            (3 * usize::from(!self.exits.is_empty()), Self::leave),
            (5 * nests, Self::branch),
            (3 * nests * usize::from(self.shared.len() < 3), Self::repeat),
        ]);
        write(self, name, other);
    }

    fn line(&mut self, name: &str, other: &str) {
        let source = self.dice.pick(&["$fragCoord.x", "$fragCoord.y", other]);
        self.write(&format!("ld $t, {source}"));
        self.stir();
        let mnemonic = self.dice.word("add add ld");
        self.write(&format!("{mnemonic} {name}, $t"));
    }

    fn cell(&mut self, name: &str, other: &str) {
        let (point, scale) = (format!("{other}, $fragCoord.y"), self.dice.word("0.05 0.125 0.2 0.25 -0.1"));
        let (point, rounding) =
            (self.dice.pick(&["$fragCoord", &point]), self.dice.word("floor floor round trunc"));
        self.write(&format!(
            "ld $cell, {point}\nmul $cell, {scale}\n{rounding} $cell, $cell\nfma $t, $cell.y, 7.0, $cell.x"
        ));
        if self.dice.percent(20) {
            self.write(&format!("ld $u, {name}\ngt $u, 3.0\nadd $t, $u"));
        }
        self.write("sin $u, $t\ncos $t, $u");
        self.stir();
        self.write(&format!("add {name}, $u"));
        let mnemonic = self.dice.word("add mul ld");
        self.write(&format!("{mnemonic} {other}, $t"));
    }

    fn texture(&mut self, name: &str, other: &str) {
        let point =
            self.dice.pick(&["$fragCoord", "$fragCoord", &format!("$fragCoord.x, {other}")]).to_owned();
        let (offset, part) = (self.dice.word("0.0 1.0 -2.0 0.3"), self.dice.word("x y zw xyzw"));
        self.write(&format!(
            "ld $at, {point}\nadd $at, {offset}\ndiv $at, $iResolution\ntexture $texel, 0, $at"
        ));
        self.write(&format!("length $t, $texel.{part}\nadd {name}, $t"));
    }

    fn leave(&mut self, _: &str, _: &str) {
        let exit = self.dice.pick(&self.exits);
        self.jump(&exit);
    }

    fn branch(&mut self, _: &str, _: &str) {
        let [otherwise, end] = [(); 2].map(|()| self.label());
        self.jump(&otherwise);
        self.block(&end);
        self.write(&format!("jmp {end}\n{otherwise}:"));
        if self.dice.percent(30) {
            self.block(&end);
        }
        self.write(&format!("{end}:"));
    }

    /// Its end depends on the time, so it is not unrolled.
    fn repeat(&mut self, _: &str, _: &str) {
        let [head, next, end] = [(); 3].map(|()| self.label());
        let (counter, start) = (format!("${head}"), self.dice.within(1..=2));
        self.write(&format!("ld {counter}, -{start}.0\n{head}:\njmp_gt {counter}, $iTime, {end}"));
        self.shared.push(counter.clone());
        self.exits.push(end.clone());
        self.block(&next);
        self.exits.pop();
        self.shared.pop();
        self.write(&format!("{next}:\nadd {counter}, 1.5\njmp {head}\n{end}:"));
    }
}
