//! Derivatives and textures.

use super::writer::{FLOAT, Kind, Writer, emit};

impl Writer<'_> {
    pub fn derivative(&mut self) {
        let shape = Kind::Float.times(self.short_length());
        let (mnemonic, sources) = (self.dice.word("dfdx dfdy"), self.joined(shape));
        self.assign(mnemonic, shape, &sources);
    }

    pub fn channels(&mut self) {
        for channel in 0..2 {
            let input = self.dice.weighted(&[(1, "keyboard"), (6 + 100 * (1 - channel), "buffer_a")]);
            let (filter, wrap) = (self.dice.word("nearest linear mipmap"), self.dice.word("clamp repeat"));
            emit!(self, ".channel {channel}, {input}, {filter}, {wrap}");
        }
    }

    pub fn texture(&mut self) {
        let channel = if self.dice.percent(8) { self.index(4) } else { self.dice.word("0 0 1 1i").into() };
        let (point, level) = (Kind::Float.times(2), self.dice.word("0 0i 1 2"));
        let at = self.value(point);
        let (mnemonic, rest) = match self.dice.below(10) {
            0..3 => ("texture", at),
            3 => ("texture", format!("{at}, {}", self.value(FLOAT))),
            4 | 5 => ("texture_lod", format!("{at}, {}", self.value(FLOAT))),
            6 => ("texture_grad", format!("{at}, {}, {}", self.value(point), self.value(point))),
            7 => return self.assign("texture_size", Kind::Int.times(3), &format!("{channel}, {level}")),
            _ => ("texel", format!("{at}, {level}")),
        };
        self.assign(mnemonic, Kind::Float.times(4), &format!("{channel}, {rest}"));
    }
}
