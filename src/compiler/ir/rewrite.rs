//! Rewrites a function into a new one, a value at a time.
//!
//! A pass supplies a rule. It is asked about each live floating value, operands first, and may give
//! the new function's replacement for it. Every other value is copied. All of them are made through
//! the [`Dag`], so what a replacement lets its users fold is folded, and dead values are left behind.

use cranelift_entity::SecondaryMap;
use cranelift_entity::packed_option::PackedOption;

use super::{Dag, Edge, Function, LiveValues, Node, Statement, Value};

pub(crate) struct Rewriter<'a> {
    pub old: &'a Function,
    /// Where a rule makes its replacements. Values of the two functions must not be mixed.
    pub new: Dag,
    live: &'a LiveValues,
    /// What each old value has become.
    values: SecondaryMap<Value, PackedOption<Value>>,
    added_arguments: SecondaryMap<Edge, Vec<Value>>,
}

/// `rule` takes an old value, and gives a new one or `None` to keep it.
pub(crate) fn rewrite(
    old: &Function,
    live: &LiveValues,
    mut rule: impl FnMut(&mut Rewriter, Value) -> Option<Value>,
) -> Function {
    let (new, values) = (Dag::with_capacity(live.count()), SecondaryMap::with_capacity(old.nodes.len()));
    let mut rewriter = Rewriter { old, new, live, values, added_arguments: SecondaryMap::new() };
    rewriter.copy_pinned();
    for value in live.iter().filter(|&value| !old.is_pinned(value)) {
        let replacement = rule(&mut rewriter, value).or(rewriter.values[value].expand());
        let replacement =
            replacement.unwrap_or_else(|| rewriter.copy_with(value, |this, operand| this.copied(operand)));
        rewriter.values[value] = replacement.into();
    }
    let body = rewriter.statements(&old.body);
    let survives = |&(instruction, value)| Some((instruction, rewriter.values[value].expand()?));
    let origins = old.origins.iter().filter_map(survives).collect();
    Function { body, origins, arrays: old.arrays.clone(), ..rewriter.new.function }
}

impl Rewriter<'_> {
    /// What a live old value has become. One that the rule has not come to yet is copied as it is.
    pub fn value(&mut self, old: Value) -> Value {
        // Chains of values can be far longer than the stack is deep.
        let (mut pending, mut next) = (Vec::new(), Some(old));
        while let Some(value) = next {
            if self.values[value].is_none() {
                let waiting = pending.len();
                self.old.for_each_operand(self.old.node(value), |operand| {
                    if self.values[operand].is_none() {
                        pending.push(operand);
                    }
                });
                if pending.len() == waiting {
                    self.values[value] = self.copy_with(value, |this, operand| this.copied(operand)).into();
                } else {
                    pending.insert(waiting, value);
                }
            }
            next = pending.pop();
        }
        self.copied(old)
    }

    /// Passes a new value along an old edge, for a parameter that the rule has added to its label.
    pub fn add_argument(&mut self, edge: Edge, argument: Value) {
        self.added_arguments[edge].push(argument);
    }

    fn copied(&self, old: Value) -> Value {
        self.values[old].expect("it has been copied")
    }

    /// Makes an old floating value again, on the new operands that `operand` gives for its own.
    pub fn copy_with(&mut self, old: Value, mut operand: impl FnMut(&mut Self, Value) -> Value) -> Value {
        let function = self.old;
        let mut new = |value| operand(self, value);
        let node = match *function.node(old) {
            Node::Apply(primitive, operands) => Node::Apply(primitive, operands.map(new)),
            Node::When(operands) => Node::When(operands.map(new)),
            Node::Fetch { channel, index } => Node::Fetch { channel, index: new(index) },
            Node::Texel { channel, index } => Node::Texel { channel, index: new(index) },
            Node::Word { texel, position } => Node::Word { texel: new(texel), position },
            Node::Neighbour { axis, second, value } => Node::Neighbour { axis, second, value: new(value) },
            Node::Pick { table, index } => Node::Pick { table: new(table), index: new(index) },
            Node::Table(table) => {
                let elements: Vec<Value> = function.tables[table].iter().copied().map(new).collect();
                return self.new.table(&elements);
            }
            leaf => leaf,
        };
        self.new.make(node)
    }

    /// Labels keep their numbers, and lose their dead parameters.
    fn copy_pinned(&mut self) {
        for (label, parameters) in self.old.parameters.iter() {
            self.new.function.parameters.push(Vec::new());
            for &parameter in parameters.iter().filter(|&&parameter| self.live.contains(parameter)) {
                self.values[parameter] = self.new.parameter(label, self.old.type_of(parameter)).into();
            }
        }
        for &result in self.old.statements().flat_map(Statement::results) {
            let node = match *self.old.node(result) {
                Node::Returned(parameter) => Node::Returned(self.copied(parameter)),
                outcome => outcome,
            };
            self.values[result] = self.new.pinned(node, self.old.type_of(result)).into();
        }
    }

    fn edge(&mut self, edge: Edge) -> Edge {
        let arrival = &self.old.edges[edge];
        let pairs = self.old.parameters[arrival.label].iter().zip(&arrival.arguments);
        let live = pairs.filter(|&(&parameter, _)| self.live.contains(parameter));
        let added = self.added_arguments[edge].iter().copied();
        let arguments = live.map(|(_, &argument)| self.copied(argument)).chain(added).collect();
        self.new.edge(arrival.label, arguments)
    }

    fn list(&self, values: &[Value]) -> Vec<Value> {
        values.iter().map(|&value| self.copied(value)).collect()
    }

    fn statements(&mut self, old: &[Statement]) -> Vec<Statement> {
        let mut new = Vec::with_capacity(old.len());
        for statement in old {
            let body = self.statements(statement.body());
            new.push(match *statement {
                Statement::Block { label, .. } => Statement::Block { label, body },
                Statement::Loop { entry, origin, .. } => {
                    Statement::Loop { entry: self.edge(entry), body, origin }
                }
                Statement::Routine { entry, exit, .. } => Statement::Routine { entry, exit, body },
                Statement::Jump { condition, edge } => {
                    Statement::Jump { condition: self.copied(condition), edge: self.edge(edge) }
                }
                Statement::Trap { condition } if self.copied(condition) == self.new.truth(false) => continue,
                Statement::Trap { condition } => Statement::Trap { condition: self.copied(condition) },
                Statement::Load { outcome, array, index } => {
                    Statement::Load { outcome: self.copied(outcome), array, index: self.copied(index) }
                }
                Statement::Store { array, index, value } => {
                    Statement::Store { array, index: self.copied(index), value: self.copied(value) }
                }
                Statement::Paired { outcome, axis } => {
                    Statement::Paired { outcome: self.copied(outcome), axis }
                }
                Statement::Output(ref values) => Statement::Output(self.list(values)),
                Statement::Host { site, ref arguments, outcome } => {
                    Statement::Host { site, arguments: self.list(arguments), outcome: self.copied(outcome) }
                }
                Statement::Call { edge, ref results, origin } => {
                    Statement::Call { edge: self.edge(edge), results: self.list(results), origin }
                }
                Statement::Return(edge) => Statement::Return(self.edge(edge)),
                Statement::Halt => Statement::Halt,
            });
        }
        new
    }
}
