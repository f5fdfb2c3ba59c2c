//! Makes statements. Jumps come first and their block later: when a label is reached, everything
//! from the first jump to it on is wrapped in a block, or turned into selects if it is small.
//!
//! ```text
//! jump l0 if c              block l0(v) {                  v = select c, a, b
//! (work for b)       =>         jump l0(a) if c      or
//! jump l0                       jump l0(b)
//!                           }
//! ```

use rustc_hash::FxHashMap;
use smallvec::SmallVec;
use tetra_runtime::Primitive::{And, Not, Select};

use super::{Array, Builder, Dag, Edge, Function, Label, Node, Statement, Type, Value};

/// The most work that is done needlessly to save a branch.
const CHEAP_BRANCH: u64 = 24;

/// The builder's state when a statement began.
#[derive(Clone, Copy, Debug)]
pub(super) struct Watermark {
    edges: u32,
    values: u32,
    cost: u64,
}

/// A point to come back to.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Checkpoint {
    statements: usize,
    mark: Watermark,
}

impl Checkpoint {
    pub fn precedes(&self, edge: Edge) -> bool {
        edge.as_u32() >= self.mark.edges
    }

    pub fn cost(&self) -> u64 {
        self.mark.cost
    }
}

/// A place where edges meet, ready to [`merge`](Builder::merge) their values.
pub(crate) struct Join {
    edges: Vec<Edge>,
    form: Form,
}

enum Form {
    /// The condition under which each edge was taken.
    Selects(Vec<Value>),
    Block {
        label: Label,
        first_value: u32,
        parameters: FxHashMap<SmallVec<[Value; 4]>, Value>,
    },
}

impl Join {
    /// Whether values that are the same on all edges, and all numbered below `limit`, need no merging.
    pub fn passes_values_below(&self, limit: u32) -> bool {
        match self.form {
            Form::Selects(_) => true,
            Form::Block { first_value, .. } => limit <= first_value,
        }
    }
}

impl Dag {
    fn mark(&self) -> Watermark {
        Watermark {
            edges: self.function.edges.len() as u32,
            values: self.function.nodes.len() as u32,
            cost: self.cost,
        }
    }

    fn push_with<T>(&mut self, make: impl FnOnce(&mut Self) -> (Statement, T)) -> T {
        let mark = self.mark();
        let (statement, made) = make(self);
        self.statements.push((mark, statement));
        made
    }

    fn take_body(&mut self, start: usize) -> Vec<Statement> {
        self.statements.drain(start..).map(|(_, statement)| statement).collect()
    }

    /// Removes the jumps to `label` from `start` on, and returns their conditions. What stays becomes
    /// conditional on none of them having been taken.
    fn flatten(&mut self, start: usize, label: Label) -> Vec<Value> {
        let (cost, mut staying, mut conditions) = (self.cost, self.truth(true), Vec::new());
        for (mark, mut statement) in self.statements.split_off(start) {
            let (Statement::Jump { condition, .. } | Statement::Trap { condition }) = &mut statement else {
                unreachable!("only jumps and traps are flattened")
            };
            let own = *condition;
            *condition = self.binary(And, staying, own);
            match statement {
                Statement::Jump { edge, .. } if self.function.edges[edge].label == label => {
                    conditions.push(own);
                    let passed = self.unary(Not, own);
                    staying = self.binary(And, staying, passed);
                }
                _ => self.statements.push((mark, statement)),
            }
        }
        self.cost = cost;
        conditions
    }
}

impl Builder {
    pub fn push(&self, statement: Statement) {
        self.dag.borrow_mut().push_with(|_| (statement, ()));
    }

    pub fn label(&self) -> Label {
        self.dag.borrow_mut().function.parameters.push(Vec::new())
    }

    pub fn parameter(&self, label: Label, of: Type) -> Value {
        self.dag.borrow_mut().parameter(label, of)
    }

    /// Adds a statement that carries `arguments` to `label`.
    pub fn leave(
        &self,
        label: Label,
        arguments: Vec<Value>,
        statement: impl FnOnce(Edge) -> Statement,
    ) -> Edge {
        self.dag.borrow_mut().push_with(|dag| {
            let edge = dag.edge(label, arguments);
            (statement(edge), edge)
        })
    }

    /// A jump whose arguments come when its label is [joined](Self::join).
    pub fn jump(&self, condition: Value, label: Label) -> Edge {
        self.leave(label, Vec::new(), |edge| Statement::Jump { condition, edge })
    }

    /// Adds a statement that gives a value.
    pub fn with_outcome(&self, of: Type, statement: impl FnOnce(Value) -> Statement) -> Value {
        self.dag.borrow_mut().push_with(|dag| {
            let outcome = dag.pinned(Node::Outcome, of);
            (statement(outcome), outcome)
        })
    }

    pub fn array(&self, length: usize) -> Array {
        self.dag.borrow_mut().function.arrays.push(length)
    }

    pub fn call(&self, entry: Label, arguments: Vec<Value>, exit: Label, origin: usize) -> Vec<Value> {
        self.dag.borrow_mut().push_with(|dag| {
            let returned = dag.function.parameters[exit].clone().into_iter();
            let results: Vec<_> =
                returned.map(|it| dag.pinned(Node::Returned(it), dag.function.type_of(it))).collect();
            (Statement::Call { edge: dag.edge(entry, arguments), results: results.clone(), origin }, results)
        })
    }

    pub fn checkpoint(&self) -> Checkpoint {
        let dag = self.dag.borrow();
        Checkpoint { statements: dag.statements.len(), mark: dag.mark() }
    }

    /// Whether a jump that was made since `checkpoint` may or may not be taken, and its label is yet to come.
    pub fn has_open_branch(&self, checkpoint: Checkpoint) -> bool {
        let dag = self.dag.borrow();
        dag.statements[checkpoint.statements..].iter().any(|(_, statement)| {
            matches!(*statement, Statement::Jump { condition, .. } if dag.function.constant(condition).is_none())
        })
    }

    /// Drops the statements made since `checkpoint`.
    pub fn roll_back(&self, checkpoint: Checkpoint) {
        let mut dag = self.dag.borrow_mut();
        dag.statements.truncate(checkpoint.statements);
        dag.cost = checkpoint.mark.cost;
    }

    /// Makes the statements since `checkpoint` a loop, entered with `first` and repeated with `next`.
    pub fn close_loop(
        &self,
        checkpoint: Checkpoint,
        head: Label,
        first: Vec<Value>,
        next: Vec<Value>,
        origin: Option<usize>,
    ) {
        let dag = &mut *self.dag.borrow_mut();
        let mut body = dag.take_body(checkpoint.statements);
        body.push(Statement::Jump { condition: dag.truth(true), edge: dag.edge(head, next) });
        let entry = dag.edge(head, first);
        dag.statements.push((checkpoint.mark, Statement::Loop { entry, body, origin }));
    }

    /// Takes out the statements made since `checkpoint`, as the body of a routine.
    pub fn close_routine(&self, checkpoint: Checkpoint, entry: Label, exit: Label) -> Statement {
        Statement::Routine { entry, exit, body: self.dag.borrow_mut().take_body(checkpoint.statements) }
    }

    /// Goes on at the label that `edges` lead to. The last statement must not fall through.
    pub fn join(&self, edges: Vec<Edge>) -> Join {
        let dag = &mut *self.dag.borrow_mut();
        let label = dag.function.edges[edges[0]].label;
        let start = dag.statements.partition_point(|(mark, _)| mark.edges <= edges[0].as_u32()) - 1;
        let mark = dag.statements[start].0;
        let is_flat = |(_, statement): &(_, Statement)| {
            matches!(statement, Statement::Jump { .. } | Statement::Trap { .. })
        };
        if dag.cost - mark.cost <= CHEAP_BRANCH && dag.statements[start..].iter().all(is_flat) {
            return Join { form: Form::Selects(dag.flatten(start, label)), edges };
        }
        let body = dag.take_body(start);
        dag.statements.push((mark, Statement::Block { label, body }));
        Join {
            edges,
            form: Form::Block { label, first_value: mark.values, parameters: FxHashMap::default() },
        }
    }

    /// The value that is `values[i]` after edge `i`. `None` means that any will do, but one is `Some`.
    pub fn merge(&self, join: &mut Join, of: Type, values: &[Option<Value>]) -> Value {
        let dag = &mut *self.dag.borrow_mut();
        let last = values.iter().rev().flatten().copied().next().expect("some edge has a value");
        match &mut join.form {
            Form::Selects(conditions) => {
                let (cost, mut merged) = (dag.cost, last);
                for (&condition, value) in conditions.iter().zip(values).rev() {
                    if let Some(value) = value.filter(|&value| value != merged) {
                        merged = dag.apply(Select, [condition, value, merged]);
                    }
                }
                // Most of these turn out to be dead, so they do not count against an outer branch.
                dag.cost = cost;
                merged
            }
            Form::Block { first_value, .. }
                if dag.latest_pin(last) <= *first_value
                    && values.iter().flatten().all(|&value| value == last) =>
            {
                last
            }
            Form::Block { label, parameters, .. } => {
                let arguments =
                    values.iter().map(|value| value.unwrap_or_else(|| dag.constant(of, 0))).collect();
                *parameters.entry(arguments).or_insert_with_key(|arguments| {
                    for (&edge, &argument) in join.edges.iter().zip(arguments) {
                        dag.function.edges[edge].arguments.push(argument);
                    }
                    dag.parameter(*label, of)
                })
            }
        }
    }

    pub fn finish(self, routines: Vec<Statement>, origins: Vec<(usize, Value)>) -> Function {
        let mut dag = self.dag.into_inner();
        let body = routines.into_iter().chain(dag.take_body(0)).collect();
        Function { body, origins, ..dag.function }
    }
}
