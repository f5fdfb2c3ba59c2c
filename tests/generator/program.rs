//! Whole programs: where their values come from, and how their results show.

use std::fmt;

use super::Dice;
use super::calls::{Convention, Function};
use super::writer::{Access, FLOAT, Kind, Scope, Shape, Style, Writer, emit};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Usage {
    /// A program that reads numbers and prints.
    Run,
    Render,
}

/// A program, and what to run it on.
#[derive(Clone, Debug)]
pub struct Sample {
    pub usage: Usage,
    pub text: String,
    pub input: String,
    pub size: (u32, u32),
    /// `iTime` of each frame.
    pub times: Vec<f32>,
}

impl Sample {
    pub fn generate(usage: Usage, dice: &mut Dice) -> Self {
        let has_buffer = usage == Usage::Render && dice.percent(20);
        let (mut text, mut input) = (String::new(), String::new());
        for &heading in if has_buffer { &[".pass buffer_a\n", ".pass image\n"][..] } else { &[""] } {
            let mut writer = Writer::new(dice, usage, has_buffer);
            input = writer.pass();
            text += heading;
            for line in writer.lines.iter().chain(&writer.appendix) {
                text.extend([line.trim_end(), "\n"]);
            }
        }
        // An odd width never fills the lanes of its last block.
        let size = (dice.pick(&[3, 5, 7, 9, 11, 19]), dice.pick(&[1, 2, 3, 5, 6]));
        let frames = if has_buffer || dice.percent(30) { 2 } else { 1 };
        let times = Vec::from_iter((0..frames).map(|_| dice.below(200) as f32 * 0.037));
        Self { usage, text, input, size, times }
    }
}

/// The program, under a comment that says how to run it.
impl fmt::Display for Sample {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.usage {
            Usage::Run => writeln!(f, "# input: {}", self.input)?,
            Usage::Render => writeln!(f, "# {}x{} at times {:?}", self.size.0, self.size.1, self.times)?,
        }
        f.write_str(&self.text)
    }
}

impl<'a> Writer<'a> {
    fn new(dice: &'a mut Dice, usage: Usage, textures: bool) -> Self {
        let is_shader = usage == Usage::Render;
        let style = Style {
            ieee: dice.percent(45),
            carelessness: dice.weighted(&[(13, 0), (3, 8), (4, 35)]),
            oddness: dice.weighted(&[(4, 0), (4, 3), (2, 20)]),
            integers: dice.pick(&[0, 15, 30, 70]),
            longs: dice.percent(if is_shader { 4 } else { 50 }),
            derivatives: is_shader && dice.percent(25),
            textures,
            dynamic: dice.percent(3),
            has_main: is_shader && dice.percent(40),
            has_alpha: dice.percent(70),
            convention: dice.pick(&[Convention::Loose, Convention::Global, Convention::Declared]),
        };
        Self {
            dice,
            usage,
            style,
            scope: Scope { rounds: 1, ..Scope::default() },
            lines: Vec::new(),
            appendix: Vec::new(),
            functions: Vec::new(),
            globals: 0,
            statements_left: 0,
            cost: 0,
            names: 0,
        }
    }

    /// Writes a whole pass, and gives the input that it reads.
    fn pass(&mut self) -> String {
        if self.style.ieee {
            emit!(self, ".ieee");
        }
        if self.style.textures {
            self.channels();
        }
        emit!(self, "ld $hash, 1u");
        if self.style.convention == Convention::Global {
            emit!(self, "decl $arg0, $arg1, $arg2");
        }
        self.scope.shared = true;
        let input = if self.usage == Usage::Run { self.read_inputs() } else { self.read_uniforms() };
        self.some_globals();
        self.scope.shared = false;
        if self.usage == Usage::Render {
            self.read_pixel();
        }
        self.some_globals();
        self.globals = self.scope.variables.len();
        self.scope.first_own = self.globals;

        for _ in 0..self.dice.weighted(&[(3, 0), (3, 1), (2, 2), (1, 4)]) {
            self.function_definition();
        }
        if self.style.has_main {
            emit!(self, "ld $retval, 0.25, 0.5, 0.75{}", if self.style.has_alpha { ", 0.5" } else { "" });
            emit!(self, "main:");
            self.scope.function = Some(Function::main());
        }
        self.statements_left = self.dice.pick(&[4, 10, 20, 35]);
        while self.statements_left > 0 {
            self.statement();
        }
        for variable in self.scope.variables.clone() {
            if variable.access != Access::Read && self.dice.percent(50) {
                self.reveal(&variable.name, variable.shape);
            }
        }
        self.finish();
        input
    }

    /// The compiler folds constants, so values that it cannot know come from the input.
    fn read_inputs(&mut self) -> String {
        let kinds = [Kind::Float, Kind::Float, Kind::Int, Kind::Float, Kind::Float, Kind::Int];
        let mut words = Vec::new();
        for kind in kinds.into_iter().take(self.dice.within(3..=6)) {
            let name = self.name();
            emit!(self, "{} {name}", if kind == Kind::Int { "read_int" } else { "read_float" });
            self.define(&name, kind.times(1), Access::Read);
            words.push(self.number(kind));
        }
        if self.dice.percent(self.style.carelessness / 8) {
            words.pop();
        }
        words.join(" ")
    }

    fn read_uniforms(&mut self) -> String {
        let literals = [(); 3].map(|()| self.literal(Kind::Float));
        emit!(self, ".uniform $setting, {}", literals.join(", "));
        for (name, length) in [("$setting", 3), ("$iFrame", 1), ("$iResolution", 2), ("$iTime", 1)] {
            self.define(name, Kind::Float.times(length), Access::Read);
        }
        let wave = self.temporary("sin", "$iTime");
        self.define(&wave, FLOAT, Access::Write);
        String::new()
    }

    fn read_pixel(&mut self) {
        let (point, seed) = (self.temporary("ld", "$fragCoord"), self.name());
        emit!(self, "div {point}, $iResolution");
        emit!(self, "dot {seed}, $fragCoord, {point}");
        self.define("$fragCoord", Kind::Float.times(2), Access::Read);
        self.define(&point, Kind::Float.times(2), Access::Read);
        self.define(&seed, FLOAT, Access::Read);
    }

    fn some_globals(&mut self) {
        for _ in 0..self.dice.within(1..=3) {
            let shape = self.shape();
            self.new_variable(shape);
        }
        if self.dice.percent(15) {
            self.new_array();
        }
    }

    pub(super) fn reveal_recent(&mut self) {
        if let Some(variable) = self.find(|variable| variable.access != Access::Read) {
            self.reveal(&variable.name, variable.shape);
        }
    }

    /// Makes a value part of the result. It goes into a hash of bits, which a NaN cannot swamp.
    pub(super) fn reveal(&mut self, name: &str, shape: Shape) {
        if self.dice.percent(if self.usage == Usage::Run { 60 } else { 3 }) {
            return emit!(self, "{} {name}", self.dice.word("echo echo echo print print debug"));
        }
        let bits = self.temporary(if shape.kind == Kind::Long { "touint" } else { "asuint" }, name);
        emit!(self, "mul $hash, 2654435761u");
        if shape.length == 1 {
            return emit!(self, "add $hash, {bits}");
        }
        for element in (0..shape.length).step_by(if shape.length > 20 { 3 } else { 1 }) {
            emit!(self, "{} $hash, {bits}[{element}]", ["add", "bitxor", "sub"][element % 3]);
        }
    }

    /// Ends the current function, or the program, with its result.
    pub(super) fn finish(&mut self) {
        match (self.scope.function.clone(), self.usage) {
            (Some(function), _) if !function.is_main() => self.return_from(&function),
            (_, Usage::Run) => {
                emit!(self, "print $hash");
                emit!(self, "halt");
            }
            (main, Usage::Render) => {
                let colour = self.colour();
                if main.is_some() {
                    return emit!(self, "ret {colour}");
                } else if self.scope.open_blocks == 0 {
                    emit!(self, "ld $retval, {colour}");
                } else {
                    emit!(self, "push {colour}");
                    (0..self.scope.open_blocks).for_each(|_| emit!(self, "pop_frame"));
                    emit!(self, "pop $retval");
                }
                emit!(self, "halt");
            }
        }
    }

    /// Each half of the hash as a fraction, then any floats.
    fn colour(&mut self) -> String {
        let halves = self.temporary("ld", "$hash, $hash");
        emit!(self, "shiftr {halves}.x, 16u");
        emit!(self, "bitand {halves}, 65535u");
        emit!(self, "div {halves}, 65535.0");
        format!("{halves}, {}", self.computed(Kind::Float.times(1 + usize::from(self.style.has_alpha))))
    }
}
