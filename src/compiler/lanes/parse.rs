//! Reads lane code's text back, for tests. What the text does not show, such as tables, is left empty.

use rustc_hash::FxHashMap;

use super::print::letter;
use super::{
    Access, Address, Area, Definition, Election, Group, Instruction, Kernel, Label, Operation, Queue,
    Register, RegisterData, Routine, Shape, Source, Status, Test,
};
use crate::compiler::ir::Type;
use crate::compiler::syntax::name;
use crate::compiler::tokens::{self, Tokens};

#[derive(Default)]
struct Parser<'a> {
    kernel: Kernel,
    registers: FxHashMap<&'a str, Register>,
    labels: FxHashMap<&'a str, Label>,
}

impl Kernel {
    pub fn parse(text: &str) -> Self {
        let (mut parser, mut lines) = (Parser::default(), tokens::lines(text));
        let mut header = lines.next().expect("a kernel has a first line");
        header.expect("kernel");
        let [lanes, warps, words] = ["lanes", "warps", "words"].map(|field| {
            header.expect(field);
            header.number()
        });
        (parser.kernel.shape, parser.kernel.workspace_words) = (Shape { lanes, warps }, words);
        for mut line in lines {
            if line.accept("routine") {
                line.next();
                let parameters = line.list(|line| parser.declaration(line));
                line.expect("->");
                let results = line.list(Tokens::type_name);
                parser.kernel.routines.push(Routine { parameters, results, instructions: Vec::new() });
                continue;
            }
            let instruction = parser.instruction(&mut line);
            line.expect("");
            match parser.kernel.routines.last_mut() {
                Some(routine) => routine.instructions.push(instruction),
                None => parser.kernel.instructions.push(instruction),
            }
        }
        parser.kernel
    }
}

/// `[3]`
fn subscript<T: std::str::FromStr>(line: &mut Tokens) -> T {
    line.expect("[");
    let number = line.number();
    line.expect("]");
    number
}

fn group(word: &str) -> Option<Group> {
    Group::ALL.into_iter().find(|&group| name(group) == word)
}

fn operation(word: &str) -> Option<Operation> {
    let after = |prefix| word.strip_prefix(prefix);
    Some(match word {
        "and_not" => Operation::AndNot,
        "copy" => Operation::Copy,
        _ if let Some(&[product, addend]) = after("fma").map(str::as_bytes) => {
            Operation::Fma { negate_product: product == b'-', negate_addend: addend == b'-' }
        }
        _ if let Some(&[a, b, c, d]) = after("shuffle_").map(str::as_bytes) => {
            Operation::Shuffle([a, b, c, d].map(|digit| digit - b'0'))
        }
        _ if let Some(comparison) = after("not_") => Operation::Inverted(tokens::primitive(comparison)?),
        _ if let Some(extreme) = after("numeric_") => Operation::DroppingNan(tokens::primitive(extreme)?),
        _ => Operation::Primitive(tokens::primitive(word)?),
    })
}

impl<'a> Parser<'a> {
    fn slot(&mut self, source: Source) -> (Type, Definition) {
        self.kernel.slots.push(source);
        (Type::Float, Definition::Slot(self.kernel.slots.len() as u32 - 1))
    }

    fn register(&mut self, line: &mut Tokens<'a>) -> Register {
        let (of, definition) = match line.next() {
            word if let Some(&register) = self.registers.get(word) => return register,
            "frame" => self.slot(Source::Input(subscript(line))),
            "length" => self.slot(Source::TextureLength(subscript(line))),
            "hoisted" => self.slot(Source::Export(subscript(line))),
            "pool" => {
                let word: String = subscript(line);
                let (_, bits) = tokens::constant(&word).unwrap_or_else(|| line.fail("expected a constant"));
                self.slot(Source::Constant(bits as u32))
            }
            "lane" => (Type::Int, Definition::LaneNumbers),
            word if let area = word.trim_end_matches("_mask")
                && (area == "private" || group(area).is_some()) =>
            {
                let (of, definition) = (
                    if area == word { Type::Float } else { Type::Bool },
                    Definition::Private(subscript(line)),
                );
                return self.kernel.registers.push(RegisterData {
                    of,
                    definition,
                    is_varying: true,
                    group: group(area),
                });
            }
            word if let Some((of, bits)) = tokens::constant(word) => (of, Definition::Constant(bits)),
            word => line.fail(&format!("`{word}` is not defined")),
        };
        self.kernel.register(of, definition, false)
    }

    /// `v1: float`
    fn declaration(&mut self, line: &mut Tokens<'a>) -> Register {
        let (name, of) = (line.next(), line.type_name());
        let definition = if name.starts_with('m') { Definition::Mutable } else { Definition::Single };
        let group = Group::ALL.into_iter().find(|&group| name.starts_with(letter(group)));
        let data = RegisterData { of, definition, is_varying: !name.starts_with('u'), group };
        *self.registers.entry(name).or_insert_with(|| self.kernel.registers.push(data))
    }

    fn label(&mut self, line: &mut Tokens<'a>) -> Label {
        *self.labels.entry(line.next()).or_insert_with(|| self.kernel.label(Vec::new()))
    }

    fn queue(&mut self, line: &mut Tokens<'a>) -> Queue {
        let queue = Queue(line.numbered("q"));
        self.kernel.queue_count = self.kernel.queue_count.max(queue.0 + 1);
        queue
    }

    fn address(&mut self, line: &mut Tokens<'a>) -> Address {
        let access = line.one_of(&[Access::Lanes, Access::Broadcast, Access::Gather]);
        let area = match line.peek().starts_with("texture") {
            true => Area::Texture(line.numbered("texture")),
            false if let Some(group) = group(line.peek()) => {
                line.next();
                Area::Group(group)
            }
            false => line.one_of(&[Area::Workspace, Area::Private, Area::Tables]),
        };
        line.expect("[");
        let (offset, index) = (line.number(), line.accept("+").then(|| self.register(line)));
        line.expect("]");
        Address { area, access, offset, index }
    }

    fn instruction(&mut self, line: &mut Tokens<'a>) -> Instruction {
        let whole = line.clone();
        match line.next() {
            "texels" => {
                let words = line.list(|line| (!line.accept("_")).then(|| self.declaration(line)));
                line.expect("=");
                let to = words.try_into().unwrap_or_else(|_| line.fail("a texel has four words"));
                Instruction::ReadTexels { to, address: self.address(line) }
            }
            "write" => Instruction::Write { address: self.address(line), from: self.register(line) },
            "jump" => Instruction::Jump {
                label: self.label(line),
                arguments: line.list(|line| self.register(line)),
            },
            "if" => {
                let test = match line.next() {
                    "any" => Test::Any(self.register(line)),
                    "none" => Test::None(self.register(line)),
                    "idle" => Test::Idle,
                    _ => line.fail("unknown test"),
                };
                line.expect("jump");
                Instruction::Branch {
                    test,
                    label: self.label(line),
                    arguments: line.list(|line| self.register(line)),
                }
            }
            "fuel" if line.accept("at") => Instruction::Fuel(line.number()),
            "exit" => Instruction::Exit(line.one_of(&[Status::Finished, Status::Faulted, Status::Stopped])),
            "slice" if line.accept("{") => Instruction::BeginSlice,
            "}" => Instruction::EndSlice(line.accept("suspend").then(|| {
                let queue = self.queue(line);
                line.expect("if");
                line.expect("none");
                (self.register(line), queue)
            })),
            "suspend" => Instruction::Suspend(self.queue(line)),
            "resume" => Instruction::Resume(self.queue(line)),
            "elect" => {
                self.kernel.queue_count = self.kernel.queue_count.max(Queue::RESERVED);
                Instruction::Elect(if line.accept("grid") {
                    Election::Grid
                } else {
                    line.expect("leaders");
                    Election::Leaders((!line.peek().is_empty()).then(|| self.register(line)))
                })
            }
            "rejoin" => Instruction::Rejoin,
            "host" => Instruction::Host { site: line.number(), offset: line.number() },
            "call" => {
                let results = line.list(|line| self.declaration(line));
                line.expect("=");
                Instruction::Call {
                    routine: line.number(),
                    arguments: line.list(|line| self.register(line)),
                    results,
                }
            }
            "return" => Instruction::Return(line.list(|line| self.register(line))),
            word => {
                *line = whole;
                if word.starts_with('l') { self.head(line) } else { self.assignment(line) }
            }
        }
    }

    fn head(&mut self, line: &mut Tokens<'a>) -> Instruction {
        let label = self.label(line);
        self.kernel.labels[label].parameters = line.list(|line| self.declaration(line));
        self.kernel.labels[label].is_divergent = line.accept("divergent");
        if line.accept("settles") {
            self.kernel.labels[label].settled = line.until("", |line| self.register(line));
        }
        Instruction::Label(label)
    }

    fn assignment(&mut self, line: &mut Tokens<'a>) -> Instruction {
        let to = self.declaration(line);
        line.expect("=");
        match line.next() {
            "undefined" => Instruction::Undefined(to),
            "read" => Instruction::Read { to, address: self.address(line) },
            word => {
                let operation = operation(word).unwrap_or_else(|| line.fail("unknown operation"));
                let mut from = [self.register(line); 3];
                from[1..operation.arity()].fill_with(|| self.register(line));
                Instruction::Compute { operation, to, from }
            }
        }
    }
}
