//! The IR's text. Values float, so each is shown before the first statement that needs it, and all
//! are numbered afresh in that order. Equal functions then have equal texts.

use std::fmt::{self, Write};

use cranelift_entity::SecondaryMap;

use super::{Edge, Function, Label, Node, Statement, Value};
use crate::compiler::syntax::{constant, list, name, number};

struct Printer<'a> {
    function: &'a Function,
    text: String,
    depth: usize,
    values: SecondaryMap<Value, Option<u32>>,
    labels: SecondaryMap<Label, Option<u32>>,
    value_count: u32,
    label_count: u32,
    is_shown: SecondaryMap<Value, bool>,
}

/// Deeper statements are not indented further, which would take quadratic space.
const DEEPEST_INDENT: usize = 40;

impl fmt::Display for Function {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for (array, length) in self.arrays.iter() {
            writeln!(f, "array {array}[{length}]")?;
        }
        let (text, depth, values, labels, value_count, label_count, is_shown) = Default::default();
        let mut printer =
            Printer { function: self, text, depth, values, labels, value_count, label_count, is_shown };
        printer.statements(&self.body);
        f.write_str(&printer.text)
    }
}

impl Printer<'_> {
    fn line(&mut self, line: &str) {
        _ = writeln!(self.text, "{:1$}{line}", "", 4 * self.depth.min(DEEPEST_INDENT));
    }

    fn value(&mut self, value: Value) -> String {
        match *self.function.node(value) {
            Node::Constant(of, bits) => constant(of, bits).to_string(),
            _ => format!("v{}", number(&mut self.values[value], &mut self.value_count)),
        }
    }

    fn values(&mut self, values: &[Value]) -> String {
        list(values.iter().map(|&value| self.value(value)))
    }

    fn typed(&mut self, value: Value) -> String {
        format!("{}: {}", self.value(value), name(self.function.type_of(value)))
    }

    fn label(&mut self, label: Label) -> String {
        format!("l{}", number(&mut self.labels[label], &mut self.label_count))
    }

    fn signature(&mut self, label: Label) -> String {
        let parameters = self.function.parameters[label].iter();
        format!("{}({})", self.label(label), list(parameters.map(|&parameter| self.typed(parameter))))
    }

    fn edge(&mut self, edge: Edge) -> String {
        let arrival = &self.function.edges[edge];
        format!("{}({})", self.label(arrival.label), self.values(&arrival.arguments))
    }

    fn condition(&mut self, condition: Value) -> String {
        match self.function.constant(condition) {
            Some(1) => String::new(),
            _ => format!(" if {}", self.value(condition)),
        }
    }

    /// Shows the floating values that `statement` is the first to need.
    fn operands(&mut self, statement: &Statement) {
        let (function, mut pending, mut fresh) = (self.function, Vec::new(), Vec::new());
        statement.for_each_operand(|operand| pending.push(operand));
        pending.extend(statement.edge().iter().flat_map(|&edge| &function.edges[edge].arguments));
        while let Some(value) = pending.pop() {
            if !function.is_pinned(value) && function.constant(value).is_none() && !self.is_shown[value] {
                self.is_shown[value] = true;
                fresh.push(value);
                function.for_each_operand(function.node(value), |operand| pending.push(operand));
            }
        }
        fresh.sort_unstable();
        for value in fresh {
            let line = format!("{} = {}", self.value(value), self.node(function.node(value)));
            self.line(&line);
        }
    }

    fn node(&mut self, node: &Node) -> String {
        match *node {
            Node::Apply(primitive, operands) => {
                format!("{} {}", name(primitive), self.values(&operands[..primitive.arity()]))
            }
            Node::When(operands) => format!("when {}", self.values(&operands)),
            Node::FrameInput(input) => format!("frame {input}"),
            Node::PixelInput(input) => format!("pixel {input}"),
            Node::TextureLength(channel) => format!("length {channel}"),
            Node::Fetch { channel, index } => format!("fetch {channel}, {}", self.value(index)),
            Node::Texel { channel, index } => format!("texel {channel}, {}", self.value(index)),
            Node::Word { texel, position } => format!("word {position}, {}", self.value(texel)),
            Node::Neighbour { axis, second, value } => {
                format!("neighbour {}, {}, {}", name(axis), u8::from(second), self.value(value))
            }
            Node::Table(table) => format!("table {}", self.values(&self.function.tables[table])),
            Node::Pick { table, index } => format!("pick {}", self.values(&[table, index])),
            Node::Constant(..) | Node::Parameter(..) | Node::Returned(_) | Node::Outcome => {
                unreachable!("these have no line of their own")
            }
        }
    }

    fn statements(&mut self, statements: &[Statement]) {
        for statement in statements {
            self.operands(statement);
            let line = self.statement(statement);
            self.line(&line);
            if line.ends_with('{') {
                self.depth += 1;
                self.statements(statement.body());
                self.depth -= 1;
                self.line("}");
            }
        }
    }

    fn statement(&mut self, statement: &Statement) -> String {
        match *statement {
            Statement::Block { label, .. } => format!("block {} {{", self.signature(label)),
            Statement::Loop { entry, origin, .. } => {
                let entry = &self.function.edges[entry];
                let origin = origin.map(|origin| format!(" at {origin}")).unwrap_or_default();
                format!(
                    "loop {} = ({}){origin} {{",
                    self.signature(entry.label),
                    self.values(&entry.arguments)
                )
            }
            Statement::Jump { condition, edge } => {
                format!("jump {}{}", self.edge(edge), self.condition(condition))
            }
            Statement::Trap { condition } => format!("trap{}", self.condition(condition)),
            Statement::Load { outcome, array, index } => {
                format!("load ({}) = {array}[{}]", self.typed(outcome), self.value(index))
            }
            Statement::Store { array, index, value } => {
                format!("store {array}[{}], {}", self.value(index), self.value(value))
            }
            Statement::Paired { outcome, axis } => {
                format!("paired ({}) = {}", self.typed(outcome), name(axis))
            }
            Statement::Output(ref values) => format!("output {}", self.values(values)),
            Statement::Host { site, ref arguments, outcome } => {
                format!("host ({}) = {site}({})", self.typed(outcome), self.values(arguments))
            }
            Statement::Routine { entry, exit, .. } => {
                format!("routine {} -> {} {{", self.signature(entry), self.signature(exit))
            }
            Statement::Call { edge, ref results, origin } => {
                format!("call ({}) = {} at {origin}", self.values(results), self.edge(edge))
            }
            Statement::Return(edge) => format!("return {}", self.edge(edge)),
            Statement::Halt => "halt".into(),
        }
    }
}
