//! Expressions, evaluated from left to right.

use smallvec::SmallVec;

use super::Emitter;
use super::value::{Run, Value};
use crate::front::glsl::tree::{Expr, ExprKind};
use crate::front::glsl::types::{Leaves, Scalar, Type};
use crate::program::{Label, Literal, Name, Opcode, Operand};

impl<'a> Emitter<'a> {
    /// Evaluates an expression that is not a struct.
    pub(super) fn value(&mut self, expr: &Expr<'a>) -> Value {
        self.leaves(expr).pop().unwrap_or_default()
    }

    pub(super) fn leaves(&mut self, expr: &Expr<'a>) -> Leaves<Value> {
        if let (Some(&[channel]), Type::Sampler(_)) = (expr.constant, expr.ty) {
            self.builder.name_channel(channel as usize, expr.location);
        }
        if let (Some(numbers), Type::Vector(..) | Type::Matrix { .. } | Type::Sampler(_)) =
            (expr.constant, expr.ty)
        {
            return [Value::constant(expr.ty.scalar().unwrap_or(Scalar::Int), numbers)].into();
        }
        let outer = std::mem::replace(&mut self.listing.location, expr.location);
        let leaves = match (expr.kind, expr.operands) {
            (ExprKind::Variable(_) | ExprKind::Field(_) | ExprKind::Index, _) => {
                let reference = self.reference(expr);
                self.read(&reference)
            }
            (ExprKind::Target, _) => self.read(&self.targets.last().cloned().unwrap_or_default()),
            (ExprKind::Join, operands) => self.join(expr.ty, operands),
            (ExprKind::Shuffle(elements), [base]) => {
                [self.value(base).pick(elements.iter().map(|&n| n.into()))].into()
            }
            (ExprKind::Operation(Opcode::Print), [value]) => self.print(value),
            (ExprKind::Operation(Opcode::Fail), [condition]) => self.assertion(condition),
            (ExprKind::Operation(opcode), _) => [self.operation(opcode, expr)].into(),
            (ExprKind::MatrixProduct, [left, right]) => [self.matrix_product(left, right)].into(),
            (ExprKind::Differ, operands) => [self.differ(operands)].into(),
            (ExprKind::Conditional, [condition, yes, no]) => self.conditional(condition, yes, no),
            (ExprKind::Sequence, [earlier @ .., last]) => {
                earlier.iter().for_each(|part| self.perform(part));
                self.leaves(last)
            }
            (ExprKind::Assign { gives_old }, [target, value]) => {
                self.assignment(target, value, Some(gives_old))
            }
            (ExprKind::Call(function), arguments) => self.call(function, arguments),
            _ => unreachable!("the checker gives each kind its operands"),
        };
        self.listing.location = outer;
        leaves
    }

    /// Evaluates an expression for its effects alone.
    pub(super) fn perform(&mut self, expr: &Expr<'a>) {
        match (expr.kind, expr.operands) {
            (ExprKind::Assign { .. }, [target, value]) => drop(self.assignment(target, value, None)),
            (ExprKind::Sequence, parts) => parts.iter().for_each(|part| self.perform(part)),
            _ => drop(self.leaves(expr)),
        }
    }

    /// Evaluates operands in order, keeping each from the effects of those after it. In `x += f()`, though,
    /// `x` is read last.
    pub(super) fn all_leaves(&mut self, operands: &[Expr<'a>]) -> SmallVec<[Leaves<Value>; 3]> {
        let last_writer = operands.iter().rposition(|operand| operand.writes).unwrap_or(0);
        let is_target = |operand: &Expr| matches!(operand.kind, ExprKind::Target);
        let mut all = SmallVec::new();
        for (index, operand) in operands.iter().enumerate() {
            let leaves = if is_target(operand) { Leaves::new() } else { self.leaves(operand) };
            all.push(if index < last_writer { self.copies(leaves) } else { leaves });
        }
        if let Some(index) = operands.iter().position(is_target) {
            all[index] = self.leaves(&operands[index]);
        }
        all
    }

    pub(super) fn values<const N: usize>(&mut self, operands: &[Expr<'a>]) -> [Value; N] {
        let mut values = self.all_leaves(operands).into_iter().flatten();
        std::array::from_fn(|_| values.next().unwrap_or_default())
    }

    /// A new temporary, set by an instruction that does not read its target.
    pub(super) fn result(
        &mut self,
        opcode: Opcode,
        length: u32,
        sources: impl IntoIterator<Item = Operand>,
    ) -> Value {
        let name = self.temporary();
        self.listing.assign(opcode, name, sources);
        Value::temporary(name, length)
    }

    /// A temporary that holds `value` and may be overwritten.
    pub(super) fn scratch(&mut self, value: Value) -> Name {
        value.spent().unwrap_or_else(|| {
            let name = self.temporary();
            self.listing.load(name, value);
            name
        })
    }

    /// The same numbers, safe from later changes to variables.
    pub(super) fn copy(&mut self, value: Value) -> Value {
        let length = value.len();
        if value.is_constant() { value } else { Value::temporary(self.scratch(value), length) }
    }

    pub(super) fn copies(&mut self, leaves: Leaves<Value>) -> Leaves<Value> {
        leaves.into_iter().map(|value| self.copy(value)).collect()
    }

    /// The same numbers, side by side in one variable.
    pub(super) fn run(&mut self, value: Value) -> Run {
        let length = value.len();
        value.run().unwrap_or_else(|| Run::whole(self.scratch(value), length))
    }

    /// The same numbers, for an instruction that does not join its sources.
    pub(super) fn operand(&mut self, value: Value) -> Operand {
        let mut operands = value.operands();
        if operands.len() == 1 { operands.remove(0) } else { self.scratch(value).into() }
    }

    fn join(&mut self, ty: Type, operands: &[Expr<'a>]) -> Leaves<Value> {
        let mut parts = self.all_leaves(operands);
        if let Type::Struct(_) = ty {
            return parts.into_iter().flatten().collect();
        }
        (0..ty.leaf_count())
            .map(|leaf| parts.iter_mut().map(|part| std::mem::take(&mut part[leaf])).collect())
            .collect()
    }

    fn differ(&mut self, operands: &[Expr<'a>]) -> Value {
        let mut sides = self.all_leaves(operands);
        let mut any = None;
        for (left, right) in sides.remove(0).into_iter().zip(sides.remove(0)) {
            let unequal = self.update(Opcode::Ne, left, right);
            let differs = self.result(Opcode::Test, 1, unequal.operands());
            any = Some(match any {
                Some(any) => self.update(Opcode::Or, any, differs),
                None => differs,
            });
        }
        any.unwrap_or_default()
    }

    fn conditional(&mut self, condition: &Expr<'a>, yes: &Expr<'a>, no: &Expr<'a>) -> Leaves<Value> {
        if yes.is_cheap() && no.is_cheap() && yes.ty.size() <= 16 {
            let condition = self.value(condition);
            let sides = self.leaves(yes).into_iter().zip(self.leaves(no));
            return sides
                .map(|(yes, no)| self.elementwise(Opcode::Select, [condition.clone(), yes, no]))
                .collect();
        }
        let (otherwise, end) = (self.builder.fresh_label("else"), self.builder.fresh_label("end_if"));
        self.jump_if(condition, false, otherwise);
        let names: Leaves<Name> = (0..yes.ty.leaf_count()).map(|_| self.temporary()).collect();
        for (side, next) in [(yes, otherwise), (no, end)] {
            for (&name, value) in names.iter().zip(self.leaves(side)) {
                self.listing.load(name, value);
            }
            if next != end {
                self.listing.jump(Opcode::Jmp, [], end);
            }
            self.listing.place(next);
        }
        names
            .into_iter()
            .zip(yes.ty.leaves())
            .map(|(name, leaf)| Value::temporary(name, leaf.length))
            .collect()
    }

    /// `gives_old` is `None` if nothing uses the result.
    fn assignment(&mut self, target: &Expr<'a>, value: &Expr<'a>, gives_old: Option<bool>) -> Leaves<Value> {
        let mut reference = self.reference(target);
        if value.writes || gives_old.is_some() {
            self.pin(&mut reference);
        }
        let old = (gives_old == Some(true)).then(|| {
            let old = self.read(&reference);
            self.copies(old)
        });
        self.targets.push(reference);
        let new = self.leaves(value);
        let reference = self.targets.pop().unwrap_or_default();
        self.write(&reference, new);
        if gives_old == Some(false) { self.read(&reference) } else { old.unwrap_or_default() }
    }

    /// Jumps if the condition is `wanted`.
    pub(super) fn jump_if(&mut self, condition: &Expr<'a>, wanted: bool, label: Label) {
        match (condition.constant, condition.kind) {
            (Some(&[truth]), _) if (truth != 0) == wanted => {
                return self.listing.jump(Opcode::Jmp, [], label);
            }
            (Some(_), _) => return,
            (_, ExprKind::Operation(Opcode::Not)) => {
                return self.jump_if(&condition.operands[0], !wanted, label);
            }
            (_, ExprKind::Operation(opcode)) => {
                if let Some(jump) = comparing_jump(opcode, wanted, condition.operands[0].ty) {
                    let sources = self.values::<2>(condition.operands).map(|value| self.operand(value));
                    return self.listing.jump(jump, sources, label);
                }
            }
            _ => {}
        }
        let truth = self.value(condition);
        self.listing.jump(if wanted { Opcode::Jmpnz } else { Opcode::Jmpz }, truth.operands(), label);
    }

    fn print(&mut self, expr: &Expr<'a>) -> Leaves<Value> {
        for value in self.leaves(expr) {
            // Tetra prints a variable's name, and a temporary's would mean nothing.
            let mut sources = value.operands();
            if expr.constant.is_some() || !matches!(expr.kind, ExprKind::Variable(_)) {
                let name = self.spare_name("value");
                self.listing.load(name, value);
                sources = [Operand::from(name)].into_iter().collect();
            }
            self.listing.perform(Opcode::Print, sources);
        }
        Leaves::new()
    }

    fn assertion(&mut self, condition: &Expr<'a>) -> Leaves<Value> {
        let holds = self.builder.fresh_label("holds");
        self.jump_if(condition, true, holds);
        self.listing.perform(Opcode::Fail, [Literal::Text(String::from("`st_assert` failed").into()).into()]);
        self.listing.place(holds);
        Leaves::new()
    }
}

/// The one jump that is taken when a comparison gives `wanted`. With a NaN, "not less" is not "at least".
fn comparing_jump(comparison: Opcode, wanted: bool, ty: Type) -> Option<Opcode> {
    use Opcode::*;
    let (holds, fails) = match comparison {
        Eq => return Some(if wanted { JmpEq } else { JmpNe }),
        Ne => return Some(if wanted { JmpNe } else { JmpEq }),
        Lt => (JmpLt, JmpGe),
        Le => (JmpLe, JmpGt),
        Gt => (JmpGt, JmpLe),
        Ge => (JmpGe, JmpLt),
        _ => return None,
    };
    if wanted { Some(holds) } else { (ty != Type::FLOAT).then_some(fails) }
}
