//! Reads the IR's text back, for tests. It builds just what the text says, and simplifies nothing.

use rustc_hash::FxHashMap;

use super::{Array, Dag, Edge, Function, Label, Node, Statement, Value};
use crate::compiler::tokens::{self, Tokens};
use crate::program::semantics::Axis;

struct Parser<'a> {
    dag: Dag,
    values: FxHashMap<&'a str, Value>,
    labels: FxHashMap<&'a str, Label>,
    /// Each routine's exit, by its entry.
    exits: FxHashMap<Label, Label>,
}

impl Function {
    pub fn parse(text: &str) -> Self {
        let (values, labels, exits) = Default::default();
        let mut parser = Parser { dag: Dag::new(), values, labels, exits };
        // A call can come before the routine that it calls.
        for mut line in tokens::lines(text) {
            if line.accept("routine") {
                let entry = parser.signature(&mut line);
                line.expect("->");
                let exit = parser.signature(&mut line);
                parser.exits.insert(entry, exit);
            }
        }
        let body = parser.statements(&mut tokens::lines(text));
        Self { body, ..parser.dag.function }
    }
}

impl<'a> Parser<'a> {
    fn value(&mut self, line: &mut Tokens<'a>) -> Value {
        let word = line.next();
        match (self.values.get(word), tokens::constant(word)) {
            (Some(&value), _) => value,
            (_, Some((of, bits))) => self.dag.constant(of, bits),
            _ => line.fail(&format!("`{word}` is not defined")),
        }
    }

    fn label(&mut self, line: &mut Tokens<'a>) -> Label {
        *self.labels.entry(line.next()).or_insert_with(|| self.dag.function.parameters.push(Vec::new()))
    }

    fn signature(&mut self, line: &mut Tokens<'a>) -> Label {
        let label = self.label(line);
        line.list(|line| self.values.insert(line.next(), self.dag.parameter(label, line.type_name())));
        label
    }

    fn edge(&mut self, line: &mut Tokens<'a>) -> Edge {
        let (label, arguments) = (self.label(line), line.list(|line| self.value(line)));
        self.dag.edge(label, arguments)
    }

    fn condition(&mut self, line: &mut Tokens<'a>) -> Value {
        if line.accept("if") { self.value(line) } else { self.dag.truth(true) }
    }

    /// `(v1: float) =`
    fn outcome(&mut self, line: &mut Tokens<'a>) -> Value {
        line.expect("(");
        let (name, outcome) = (line.next(), self.dag.pinned(Node::Outcome, line.type_name()));
        line.expect(")");
        line.expect("=");
        self.values.insert(name, outcome);
        outcome
    }

    /// `a0[v1]`
    fn element(&mut self, line: &mut Tokens<'a>) -> (Array, Value) {
        let array = Array::from_u32(line.numbered("a"));
        line.expect("[");
        let index = self.value(line);
        line.expect("]");
        (array, index)
    }

    fn statements(&mut self, lines: &mut impl Iterator<Item = Tokens<'a>>) -> Vec<Statement> {
        let mut statements = Vec::new();
        while let Some(mut line) = lines.next() {
            match line.next() {
                "}" => break,
                "array" => {
                    line.next();
                    line.expect("[");
                    self.dag.function.arrays.push(line.number());
                }
                name if line.accept("=") => {
                    let value = self.definition(&mut line);
                    self.values.insert(name, value);
                }
                keyword => statements.push(self.statement(keyword, &mut line, lines)),
            }
        }
        statements
    }

    fn definition(&mut self, line: &mut Tokens<'a>) -> Value {
        let node = match line.next() {
            "when" => Node::When([(); 3].map(|()| self.value(line))),
            "frame" => Node::FrameInput(line.number()),
            "pixel" => Node::PixelInput(line.number()),
            "length" => Node::TextureLength(line.number()),
            "fetch" => Node::Fetch { channel: line.number(), index: self.value(line) },
            "texel" => Node::Texel { channel: line.number(), index: self.value(line) },
            "word" => Node::Word { position: line.number(), texel: self.value(line) },
            "neighbour" => {
                let (axis, second) = (line.one_of(&[Axis::X, Axis::Y]), line.number::<u8>() == 1);
                Node::Neighbour { axis, second, value: self.value(line) }
            }
            "pick" => Node::Pick { table: self.value(line), index: self.value(line) },
            "table" => {
                let elements = line.until("", |line| self.value(line));
                return self.dag.table(&elements);
            }
            word => {
                let primitive = tokens::primitive(word).unwrap_or_else(|| line.fail("unknown operation"));
                let mut operands = [self.value(line); 3];
                operands[1..primitive.arity()].fill_with(|| self.value(line));
                Node::Apply(primitive, operands)
            }
        };
        line.expect("");
        self.dag.intern(node)
    }

    fn statement(
        &mut self,
        keyword: &str,
        line: &mut Tokens<'a>,
        lines: &mut impl Iterator<Item = Tokens<'a>>,
    ) -> Statement {
        match keyword {
            "block" => Statement::Block { label: self.signature(line), body: self.statements(lines) },
            "loop" => {
                let head = self.signature(line);
                line.expect("=");
                let arguments = line.list(|line| self.value(line));
                let origin = line.accept("at").then(|| line.number());
                Statement::Loop {
                    entry: self.dag.edge(head, arguments),
                    origin,
                    body: self.statements(lines),
                }
            }
            "routine" => {
                let entry = self.label(line);
                Statement::Routine { entry, exit: self.exits[&entry], body: self.statements(lines) }
            }
            "jump" => Statement::Jump { edge: self.edge(line), condition: self.condition(line) },
            "trap" => Statement::Trap { condition: self.condition(line) },
            "load" => {
                let (outcome, (array, index)) = (self.outcome(line), self.element(line));
                Statement::Load { outcome, array, index }
            }
            "store" => {
                let (array, index) = self.element(line);
                Statement::Store { array, index, value: self.value(line) }
            }
            "paired" => {
                Statement::Paired { outcome: self.outcome(line), axis: line.one_of(&[Axis::X, Axis::Y]) }
            }
            "output" => Statement::Output(line.until("", |line| self.value(line))),
            "host" => {
                let (outcome, site) = (self.outcome(line), line.number());
                Statement::Host { site, arguments: line.list(|line| self.value(line)), outcome }
            }
            "call" => self.call(line),
            "return" => Statement::Return(self.edge(line)),
            "halt" => Statement::Halt,
            _ => line.fail("unknown statement"),
        }
    }

    fn call(&mut self, line: &mut Tokens<'a>) -> Statement {
        let names = line.list(Tokens::next);
        line.expect("=");
        let edge = self.edge(line);
        line.expect("at");
        let exit = self.exits[&self.dag.function.edges[edge].label];
        let mut results = Vec::new();
        for (name, parameter) in names.into_iter().zip(self.dag.function.parameters[exit].clone()) {
            let result = self.dag.pinned(Node::Returned(parameter), self.dag.function.type_of(parameter));
            self.values.insert(name, result);
            results.push(result);
        }
        Statement::Call { edge, results, origin: line.number() }
    }
}
