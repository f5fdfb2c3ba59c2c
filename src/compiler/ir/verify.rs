//! Checks the rules that docs/ir.md lists, so that a stage that breaks one is the stage that fails.
//!
//! Scopes take one visit for each value. The pinned values in scope form a stack, so of those that
//! a value depends on, it is enough to remember the innermost: while that is in scope, all are.

use cranelift_entity::SecondaryMap;

use super::{Edge, Function, Label, Node, Statement, Type, Value};
use crate::compiler::syntax::name;
use crate::compiler::trace::{Verdict, Verify, require};

struct Verifier<'a> {
    function: &'a Function,
    /// The pinned values in scope, outermost first.
    scope: Vec<Value>,
    /// For each value that has been checked: the innermost pinned value that it depends on, if any.
    innermost: SecondaryMap<Value, Option<Option<Value>>>,
    /// Where each pinned value is or was in `scope`.
    depths: SecondaryMap<Value, usize>,
    /// Whether each label is that of a block around this statement.
    is_open: SecondaryMap<Label, bool>,
    /// The exit of the routine around this statement.
    exit: Option<Label>,
}

impl Verify for Function {
    fn verify(&self) -> Verdict {
        let (scope, innermost, depths, is_open, exit) = Default::default();
        let mut verifier = Verifier { function: self, scope, innermost, depths, is_open, exit };
        self.body.iter().try_for_each(|statement| verifier.statement(statement))
    }
}

impl Verifier<'_> {
    fn define(&mut self, values: &[Value]) -> Verdict {
        for &value in values {
            require(self.function.is_pinned(value), || {
                format!("{value} floats, yet a statement defines it")
            })?;
            require(self.innermost[value].is_none(), || format!("{value} is defined twice"))?;
            (self.innermost[value], self.depths[value]) = (Some(Some(value)), self.scope.len());
            self.scope.push(value);
        }
        Ok(())
    }

    fn in_scope(&self, value: Value) -> Verdict {
        let Some(pin) = self.innermost[value].flatten() else { return Ok(()) };
        require(self.scope.get(self.depths[pin]) == Some(&pin), || format!("{pin} is used outside its scope"))
    }

    fn has_type(&self, value: Value, wanted: Type) -> Verdict {
        let (of, node) = (self.function.type_of(value), self.function.node(value));
        require(!matches!(node, Node::Table(_) | Node::Texel { .. }), || {
            format!("{value} is not one number")
        })?;
        require(of.fits(wanted), || format!("{value} is {}, where {} is wanted", name(of), name(wanted)))
    }

    /// Checks a statement's use of a value, and all that the value depends on.
    fn operand(&mut self, root: Value) -> Verdict {
        let (function, mut pending, mut fresh) = (self.function, vec![root], Vec::new());
        while let Some(value) = pending.pop() {
            if self.innermost[value].is_some() {
                self.in_scope(value)?;
                continue;
            }
            require(!function.is_pinned(value), || format!("{value} is used outside its scope"))?;
            self.innermost[value] = Some(None);
            fresh.push(value);
            function.for_each_operand(function.node(value), |operand| pending.push(operand));
        }
        fresh.sort_unstable();
        for value in fresh {
            let (mut innermost, mut is_ordered) = (None, true);
            function.for_each_operand(function.node(value), |operand| {
                let pins = [innermost, self.innermost[operand].flatten()];
                innermost = pins.into_iter().flatten().max_by_key(|&pin| self.depths[pin]);
                is_ordered &= operand < value;
            });
            require(is_ordered, || format!("{value} has an operand that is not older than it"))?;
            self.innermost[value] = Some(innermost);
            self.node(value)?;
        }
        Ok(())
    }

    fn node(&self, value: Value) -> Verdict {
        let (function, of) = (self.function, self.function.type_of(value));
        let all = |operands: &[Value], types: [Type; 3]| {
            operands.iter().zip(types).try_for_each(|(&operand, wanted)| self.has_type(operand, wanted))
        };
        match *function.node(value) {
            Node::Apply(primitive, operands) => {
                all(&operands[..primitive.arity()], Type::of_operands(primitive, of))
            }
            Node::When(operands) => all(&operands, [Type::Bool, of, of]),
            Node::Fetch { index: word, .. }
            | Node::Texel { index: word, .. }
            | Node::Neighbour { value: word, .. } => self.has_type(word, Type::Int),
            Node::Word { texel, position } => {
                let is_texel = matches!(function.node(texel), Node::Texel { .. });
                require(is_texel && position < 4, || format!("{value} is no word of a texel"))
            }
            Node::Table(table) => {
                function.tables[table].iter().try_for_each(|&element| self.has_type(element, Type::Float))
            }
            Node::Pick { table, index } => {
                require(matches!(function.node(table), Node::Table(_)), || {
                    format!("{table} is not a table")
                })?;
                self.has_type(index, Type::Int)
            }
            _ => Ok(()),
        }
    }

    fn edge(&mut self, edge: Edge) -> Verdict {
        let arrival = &self.function.edges[edge];
        let (parameters, arguments) = (&self.function.parameters[arrival.label], &arrival.arguments);
        require(parameters.len() == arguments.len(), || {
            format!("{} takes {} arguments, not {}", arrival.label, parameters.len(), arguments.len())
        })?;
        for (&parameter, &argument) in parameters.iter().zip(arguments) {
            self.operand(argument)?;
            self.has_type(argument, self.function.type_of(parameter))?;
        }
        Ok(())
    }

    /// Checks statements in a scope of their own, which starts with `parameters`.
    fn body(&mut self, parameters: &[Value], statements: &[Statement], repeat: Option<Edge>) -> Verdict {
        let outer = self.scope.len();
        self.define(parameters)?;
        statements.iter().try_for_each(|statement| self.statement(statement))?;
        repeat.into_iter().try_for_each(|edge| self.edge(edge))?;
        self.scope.truncate(outer);
        Ok(())
    }

    fn cannot_run_off(&self, body: &[Statement]) -> Verdict {
        let ends = match body.last() {
            Some(&(Statement::Jump { condition, .. } | Statement::Trap { condition })) => {
                self.function.constant(condition) == Some(1)
            }
            last => matches!(last, Some(Statement::Loop { .. } | Statement::Return(_) | Statement::Halt)),
        };
        require(ends, || "a list of statements can run off its end".into())
    }

    fn statement(&mut self, statement: &Statement) -> Verdict {
        let (function, mut operands) = (self.function, Vec::new());
        statement.for_each_operand(|operand| operands.push(operand));
        operands.into_iter().try_for_each(|operand| self.operand(operand))?;
        statement.edge().into_iter().try_for_each(|edge| self.edge(edge))?;
        match *statement {
            Statement::Block { label, ref body } => {
                self.cannot_run_off(body)?;
                self.is_open[label] = true;
                self.body(&[], body, None)?;
                self.is_open[label] = false;
                self.define(&function.parameters[label])?;
            }
            Statement::Loop { entry, ref body, .. } => {
                let head = function.edges[entry].label;
                self.cannot_run_off(body)?;
                match body.split_last() {
                    Some((&Statement::Jump { edge, .. }, rest)) if function.edges[edge].label == head => {
                        self.body(&function.parameters[head], rest, Some(edge))?;
                    }
                    _ => return Err(format!("the loop {head} does not end in a jump to its head")),
                }
            }
            Statement::Routine { entry, exit, ref body } => {
                self.cannot_run_off(body)?;
                self.exit = Some(exit);
                self.body(&function.parameters[entry], body, None)?;
                self.exit = None;
            }
            Statement::Jump { condition, edge } => {
                let label = function.edges[edge].label;
                require(self.is_open[label], || format!("{label} is not a block around the jump to it"))?;
                self.has_type(condition, Type::Bool)?;
            }
            Statement::Trap { condition } => self.has_type(condition, Type::Bool)?,
            Statement::Load { array, index, .. } | Statement::Store { array, index, .. } => {
                require(function.arrays.is_valid(array), || format!("there is no array {array}"))?;
                self.has_type(index, Type::Int)?;
            }
            Statement::Return(edge) => {
                require(self.exit == Some(function.edges[edge].label), || {
                    "a return is outside its routine".into()
                })?;
            }
            Statement::Output(_) | Statement::Paired { .. } | Statement::Host { .. } => {}
            Statement::Call { .. } | Statement::Halt => {}
        }
        self.define(statement.results())
    }
}
